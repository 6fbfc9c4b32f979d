//! What is wrong with a file that can be read all the same.

use std::collections::BTreeMap;

use express_host::spelling::did_you_mean;

use super::Element;
use crate::terminal::safe;

/// For each message, its first line and how often it came up.
#[derive(Debug, Default)]
pub(crate) struct Slips(BTreeMap<String, (u64, usize)>);

impl Slips {
    pub fn note(&mut self, line: u64, message: impl Into<String>) {
        let (first, count) = self.0.entry(message.into()).or_insert((line, 0));
        (*first, *count) = (line.min(*first), *count + 1);
    }

    /// Notes the attributes and the children that are not among the words of these lists. Gives a
    /// message on the first such child, since passing over that may change what the file asks.
    pub fn unless_among(
        &mut self,
        element: &Element,
        attributes: &[&str],
        children: &str,
    ) -> Option<String> {
        let (own, attributes) = (
            &element.name,
            attributes.iter().flat_map(|it| it.split(' ')),
        );
        for (name, _) in element
            .attributes
            .iter()
            .filter(|(name, _)| attributes.clone().all(|it| it != name))
        {
            let advice: String = did_you_mean(name, attributes.clone());
            self.note(
                element.line,
                format!("<{own}> has no attribute `{name}`{advice}"),
            );
        }
        let mut first: Option<String> = None;
        for child in element
            .children
            .iter()
            .filter(|child| children.split(' ').all(|it| it != child.name))
        {
            let advice: String = did_you_mean(&child.name, children.split(' '));
            let message: String = format!("<{own}> has no place for <{}>{advice}", child.name);
            first.get_or_insert_with(|| format!("line {}: {message}", child.line));
            self.note(child.line, message);
        }
        first
    }

    /// In the order of their lines.
    pub fn into_warnings(self) -> Vec<String> {
        let mut all: Vec<(String, (u64, usize))> = self.0.into_iter().collect();
        all.sort_by_key(|it| it.1.0);
        let told = |(message, (line, count)): (String, (u64, usize))| match count {
            1 => format!("line {line}: {}", safe(&message)),
            _ => format!(
                "line {line}: {} (and {} more like it)",
                safe(&message),
                count - 1
            ),
        };
        all.into_iter().map(told).collect()
    }
}
