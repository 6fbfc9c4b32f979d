//! Concept templates: a folder each, whose README holds a `concept { }` graph.

use express_host::sort;

use super::Page;
use super::pages::untitled;
use crate::overlay::{Concept, Graph, Node, Overlay, Section, Step};
use crate::prose::Block;

/// Reads every README below the top folder.
pub(super) fn read(pages: &[Page], overlay: &mut Overlay) {
    let mut pages: Vec<&Page> = pages
        .iter()
        .filter(|page| page.is_readme() && !page.folders.is_empty())
        .collect();
    sort::by_key(&mut pages, |page| &page.folders);
    for (index, page) in pages.iter().enumerate() {
        let encloses = |other: &&Page| page.folders.starts_with(&other.folders);
        let name = page.folders.last().map_or("", String::as_str);
        let mut concept = concept(name, &page.text, &mut overlay.problems);
        concept.parent = pages[..index].iter().rposition(encloses);
        overlay.concepts.push(concept);
    }
}

pub(super) fn concept(name: &str, text: &str, problems: &mut Vec<String>) -> Concept {
    let mut concept = Concept {
        about: Section {
            name: name.to_owned(),
            text: Vec::new(),
        },
        parent: None,
        graph: Graph::default(),
    };
    for block in untitled(text) {
        let Some(graph) = graph_in(&block) else {
            concept.about.text.push(block);
            continue;
        };
        for line in graph.lines().map(|line| line.trim().trim_end_matches(';')) {
            if !line.is_empty() && statement(line, &mut concept).is_none() {
                problems.push(format!(
                    "the concept `{name}`: `{line}` is neither a step nor a binding"
                ));
            }
        }
    }
    concept
}

fn graph_in(block: &Block) -> Option<&str> {
    let Block::Code(code) = block else {
        return None;
    };
    let body = code
        .trim()
        .strip_prefix("concept")?
        .trim_start()
        .strip_prefix('{')?;
    Some(body.strip_suffix('}').unwrap_or(body))
}

/// `a:x -> b:y`, `a:x[binding="name"]` or `a[label="text"]`.
fn statement(line: &str, concept: &mut Concept) -> Option<()> {
    let Some((subject, setting)) = line.split_once('[') else {
        let (from, to) = line.split_once("->")?;
        concept.graph.steps.push(Step {
            from: node(from)?,
            to: node(to)?,
        });
        return Some(());
    };
    let (key, value) = setting.strip_suffix(']')?.split_once('=')?;
    let value = value
        .trim()
        .strip_prefix('"')?
        .strip_suffix('"')?
        .to_owned();
    match key.trim() {
        "binding" => concept.graph.bindings.push((node(subject)?, value)),
        "label" => concept.graph.constraints.push((node(subject)?.name, value)),
        _ => return None,
    }
    Some(())
}

fn node(text: &str) -> Option<Node> {
    let word = |text: &str| {
        let text = text.trim();
        let fits = text
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
        (fits && !text.is_empty()).then(|| text.to_owned())
    };
    Some(match text.split_once(':') {
        Some((name, attribute)) => Node {
            name: word(name)?,
            attribute: Some(word(attribute)?),
        },
        None => Node {
            name: word(text)?,
            attribute: None,
        },
    })
}
