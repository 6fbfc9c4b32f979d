//! Text from a model, on its way to a terminal.

/// The text on one line, without the characters that a terminal would obey.
pub(crate) fn safe(text: &str) -> String {
    text.replace("\r\n", " ").replace(char::is_control, " ")
}
