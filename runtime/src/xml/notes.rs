//! What the reader has to say about a file.

use crate::issue::{Issue, IssueKind, Tally, shortened};

pub(super) type Notes<'t> = Tally<Note<'t>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Note<'t> {
    DecimalComma,
    LoneAmpersand,
    LetterCase,
    EmptyValue,
    EmptyAggregate,
    MissingAggregate,
    BinaryWithFiller,
    InferredType,
    UnknownWrapper(&'t str),
    UnknownRowLength,
    ShortRow,
    /// An XML attribute that says nothing of the model.
    Unused(&'t str),
    Derived(&'t str),
    UnknownAttribute(&'t str),
    UnknownElement(&'t str),
    Repeated(&'t str),
    StrayText,
    ContentOfReference,
    /// A nested inverse whose instance names another partner, or has no such attribute.
    Contradicted,
    /// A nested inverse that leads to no instance.
    DanglingInverse,
}

impl From<Note<'_>> for Issue {
    fn from(note: Note<'_>) -> Self {
        let quoted = |name: &str| format!("`{}`", shortened(name).escape_debug());
        let spelling = |message: &str| (IssueKind::Spelling, message.to_owned());
        let left_out = |what: &str| (IssueKind::LeftOut, format!("left out {what}"));
        let (kind, message): (IssueKind, String) = match note {
            Note::DecimalComma => spelling("a real has a decimal comma"),
            Note::LoneAmpersand => spelling("an `&` stands where `&amp;` is due"),
            Note::LetterCase => spelling("a name is in another letter case than the schema's"),
            Note::EmptyValue => {
                spelling("a number, a logical or an item is empty, and is read as not set")
            }
            Note::EmptyAggregate => spelling(
                "an optional aggregate that needs a member is empty, and is read as not set",
            ),
            Note::MissingAggregate => {
                spelling("a mandatory aggregate that may be empty is missing, and is read as empty")
            }
            Note::BinaryWithFiller => spelling("a binary has the leading digit of Part 21"),
            Note::InferredType => {
                spelling("`xsi:type` is missing; the entity is taken from the attributes")
            }
            Note::UnknownWrapper(name) => spelling(&format!(
                "a value is wrapped in {}, which is no type",
                quoted(name)
            )),
            Note::UnknownRowLength => spelling(
                "a list of lists is flat, and nothing tells where its inner lists end; it is read as one",
            ),
            Note::ShortRow => spelling(
                "a flat list of lists does not divide into its inner lists; the last is shorter",
            ),
            Note::Unused(name) => (
                IssueKind::Uninterpreted,
                format!(
                    "the XML attribute {} is not used, and is not saved",
                    quoted(name)
                ),
            ),
            Note::Derived(name) => (
                IssueKind::Uninterpreted,
                format!(
                    "{} is derived, so its value is not used, and is not saved",
                    quoted(name)
                ),
            ),
            Note::UnknownAttribute(name) => left_out(&format!(
                "the XML attribute {}, which the schema does not have there",
                quoted(name)
            )),
            Note::UnknownElement(name) => left_out(&format!(
                "the element {}, which the schema does not have there",
                quoted(name)
            )),
            Note::Repeated(name) => left_out(&format!(
                "a second value, {}, where one is due",
                quoted(name)
            )),
            Note::StrayText => left_out("text that stands where elements are due"),
            Note::ContentOfReference => {
                left_out("the content of an element that has `ref` or `href`")
            }
            Note::Contradicted => {
                left_out("an inverse attribute whose instance does not, or cannot, refer back")
            }
            Note::DanglingInverse => {
                left_out("an inverse attribute that refers to an instance which does not exist")
            }
        };
        Self::new(kind, message, None)
    }
}
