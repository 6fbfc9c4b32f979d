//! The text that opens a release's page: where to start, an example, the types by subject, and the tree under `IfcRoot`.

use std::collections::BTreeMap;

use express_runtime::Dictionary;
use express_runtime::reflect::EntityDef;

const START: &str = include_str!("overview.md");

/// Its links are addresses, which cost the compiler nothing.
pub fn page(module: &str, dictionary: &Dictionary, subjects: &BTreeMap<&str, Vec<&str>>) -> String {
    let mut text: String = START.replace('\r', "").replace("MODULE", module);
    let lists = subjects
        .iter()
        .map(|(title, names)| subject(title, names, dictionary));
    text = text.replace("SUBJECTS\n", &lists.collect::<String>());
    dictionary
        .entity("IfcRoot")
        .into_iter()
        .for_each(|root| branch(root, 0, &mut text));
    text
}

/// A subject's entities and then its types, folded, since the lists are long.
fn subject(title: &str, names: &[&str], dictionary: &Dictionary) -> String {
    let entities = names
        .iter()
        .filter_map(|it| dictionary.entity(it))
        .map(link);
    let types = names
        .iter()
        .filter_map(|it| dictionary.defined_type(it))
        .map(|ty| {
            let kind: &str = if ty.underlying().is_some() {
                "struct"
            } else {
                "enum"
            };
            format!("[{0}]({kind}.{0}.html)", ty.name())
        });
    let lists = [
        ("Entities", Vec::from_iter(entities)),
        ("Types", Vec::from_iter(types)),
    ];
    let lines = lists.iter().filter(|(_, links)| !links.is_empty());
    let lines: String = lines
        .map(|(label, links)| format!("- **{label}:** {}\n", links.join(", ")))
        .collect();
    let title: String = title.replace('&', "&amp;").replace('<', "&lt;");
    format!(
        "<details><summary>{title} ({})</summary>\n\n{lines}\n</details>\n\n",
        names.len()
    )
}

fn link(entity: EntityDef<'_>) -> String {
    let style: &str = if entity.is_abstract() { "*" } else { "" };
    format!("{style}[{0}](struct.{0}.html){style}", entity.name())
}

/// Subtypes without any of their own share their supertype's line.
fn branch(entity: EntityDef<'_>, depth: usize, text: &mut String) {
    let mut subtypes: Vec<EntityDef<'_>> = entity.subtypes().collect();
    subtypes.sort_by_key(|it| it.name());
    let (leaves, others): (Vec<_>, Vec<_>) = subtypes
        .into_iter()
        .partition(|it| it.subtypes().next().is_none());
    let leaves: String = Vec::from_iter(leaves.into_iter().map(link)).join(", ");
    let colon: &str = if leaves.is_empty() { "" } else { ": " };
    *text += &format!(
        "{}- **{}**{colon}{leaves}\n",
        "  ".repeat(depth),
        link(entity)
    );
    others
        .into_iter()
        .for_each(|it| branch(it, depth + 1, text));
}
