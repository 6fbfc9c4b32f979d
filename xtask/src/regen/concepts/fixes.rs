//! Mends the names that the published graphs get wrong. A fix that is not needed is an error.

use anyhow::{Result, ensure};
use express_codegen::__concepts::{Graph, Node};
use express_runtime::Dictionary;

use super::tree::stem;

/// An entity, what the graphs call an attribute of it or of a subtype, and what the schema calls that.
const RENAMED: [[&str; 3]; 4] = [
    ["IfcClassification", "Location", "Specification"],
    ["IfcProperty", "Description", "Specification"],
    ["IfcTendonType", "SheethDiameter", "SheathDiameter"],
    ["IfcThirdOrderPolynomialSpiral", "QubicTerm", "CubicTerm"],
];

/// Gives a line for each place that it mends.
pub(super) fn apply(
    graphs: &mut [(String, Graph)],
    dictionary: &Dictionary,
) -> Result<Vec<String>> {
    let mut mended: Vec<String> = Vec::new();
    for [entity, wrong, right] in RENAMED {
        let count: usize = mended.len();
        let is_wrong = |node: &&mut Node| {
            let pair = dictionary
                .entity(stem(&node.name))
                .zip(dictionary.entity(entity));
            node.attribute.as_deref() == Some(wrong)
                && pair.is_some_and(|(own, it)| {
                    own.is_subtype_of(it) && own.attribute(wrong).is_none()
                })
        };
        for (name, graph) in graphs.iter_mut() {
            let nodes = graph
                .steps
                .iter_mut()
                .map(|it| &mut it.from)
                .chain(graph.bindings.iter_mut().map(|it| &mut it.0));
            for node in nodes.filter(is_wrong) {
                mended.push(format!("{name}: {}.{wrong} is read as {right}", node.name));
                node.attribute = Some(right.to_owned());
            }
        }
        ensure!(
            mended.len() > count,
            "no concept graph needs {entity}.{wrong} mended any more; remove that fix from {}",
            file!()
        );
    }
    Ok(mended)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fix_that_is_not_needed_fails() {
        let schema = express_parser::Sources::from_text("s.exp", "SCHEMA s; END_SCHEMA;");
        let dictionary = express_codegen::lower(&express_parser::check(&schema).unwrap());
        let error = apply(&mut [], &dictionary).unwrap_err();
        assert!(error.to_string().contains("IfcClassification.Location"));
    }
}
