//! Which edition of a standard a schema says that it is.

use super::Unit;

impl Unit {
    /// The part of ISO 10303 and its version, from the root schema's object identifier, as in
    /// `{ iso standard 10303 part(214) version(3) .. }`. That may stand after the schema's name, or
    /// in a remark before the first schema of its file.
    pub fn edition(&self) -> Option<(u32, u32)> {
        let schema = &self[self.root];
        let before = || {
            let file = self.sources.file_of(schema.span)?;
            let text = file
                .text()
                .get(..(schema.span.start - file.start()) as usize)?;
            (!text.to_ascii_uppercase().contains("END_SCHEMA")).then_some(text)
        };
        let text = schema.version.as_deref().or_else(before)?;
        text.split('{').skip(1).find_map(|rest| {
            let arcs = rest.split_once('}')?.0.split(|c: char| !c.is_ascii_digit());
            let numbers = arcs.filter_map(|arc| arc.parse::<u32>().ok());
            let mut numbers = numbers.skip_while(|&number| number != 10303);
            numbers.nth(1).zip(numbers.next())
        })
    }
}
