//! ISO 10303-28, the XML encoding, of which ifcXML is one configuration.
//!
//! The reader takes every form that a value may have, so it needs no table. The writer follows the
//! dictionary's [`layout`].

mod cursor;
pub(crate) mod encoding;
mod escape;
mod ids;
mod inverses;
pub mod layout;
pub(crate) mod load;
mod notes;
pub(crate) mod opening;
mod pieces;
mod read;
mod types;
pub(crate) mod write;

/// The root element of the default configuration, in which every attribute is an element that
/// holds its value.
const DEFAULT_ROOT: &str = "iso_10303_28";
/// The element of an instance of several entities.
const COMPLEX: &str = "complexEntity";
/// What follows a type's name in the element of a typed value.
const WRAPPER: &str = "-wrapper";
/// What precedes it in the element of an inner list.
const ROW: &str = "Seq-";

/// Our own processing instructions, which other readers pass over. One stands for a character that
/// XML forbids, and one parts the strings of a header entry.
const CHARACTER: &str = "express-character";
const NEXT: &str = "express-next";

/// Whether text could be a name in EXPRESS, and so in Part 21.
fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text
            .bytes()
            .all(|it| it.is_ascii_alphanumeric() || it == b'_')
}
