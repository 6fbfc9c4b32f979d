//! Where a file that we write departs from its XSD, or may read otherwise elsewhere.

use crate::issue::{Issue, IssueKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Warning<'d> {
    pub cause: Cause,
    /// The entity and the attribute concerned.
    pub name: Option<(&'d str, &'d str)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    NoPlace,
    SecondInverse,
    AsElement,
    UnevenRows,
    Break,
    Forbidden,
    Bounds,
    Width,
    Specialised,
    Fault,
    Abstract,
    Complex,
}

impl From<Warning<'_>> for Issue {
    fn from(Warning { cause, name }: Warning<'_>) -> Self {
        let text: &str = match cause {
            Cause::NoPlace => {
                "has a value for which the XSD has no place; it is written as an element"
            }
            Cause::SecondInverse => {
                "has several instances where the XSD allows one; all are written"
            }
            Cause::AsElement => {
                "has a value that the XSD's XML attribute cannot hold, such as a space in a list; it is written as an element"
            }
            Cause::UnevenRows => {
                "has inner lists that cannot be flattened as the XSD asks; each is written as an element"
            }
            Cause::Break => {
                "has a line break or a tab, which a reader that follows the XSD turns into a space"
            }
            Cause::Forbidden => {
                "has a character that XML forbids; it is written as a processing instruction, which other readers pass over"
            }
            Cause::Bounds => "has more or fewer members than the schema allows",
            Cause::Width => "has a string that is longer or shorter than the schema allows",
            Cause::Specialised => "has a value of a type that its select does not name",
            Cause::Fault => "an instance is written with its fault",
            Cause::Abstract => "an instance is of an abstract entity",
            Cause::Complex => "an instance is of several entities, for which the XSD has no place",
        };
        let subject: String =
            name.map_or(String::new(), |(entity, name)| format!("{entity}.{name} "));
        Self {
            attribute: name.map(|(_, name)| name.to_owned()),
            ..Self::new(IssueKind::OutsideXsd, subject + text, None)
        }
    }
}
