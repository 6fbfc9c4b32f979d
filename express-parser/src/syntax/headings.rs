//! Finds the schemas of files, and what they import, without parsing them.

use super::lexer::{self, Lexed};
use super::token::Kind;
use crate::{SourceFile, Sources, Span};

/// A schema, as far as its words tell.
#[derive(Debug)]
pub(crate) struct Heading {
    pub name: String,
    /// From its first word to that of the next schema, or to the end of the file.
    pub span: Span,
    /// The schemas that it imports from.
    pub imports: Vec<String>,
}

pub(crate) fn of(file: &SourceFile) -> Vec<Heading> {
    let (lexed, mut headings): (Lexed<'_>, Vec<Heading>) = (lexer::lex(file), Vec::new());
    let end: Span = lexed.span(file.text().len(), 0);
    let pairs = lexed.tokens.windows(2);
    for pair in pairs.filter(|it| it[1].kind == Kind::Name) {
        let name = || lexed.slice(pair[1].span).to_owned();
        match (pair[0].kind, headings.last_mut()) {
            (Kind::Schema, last) => {
                if let Some(last) = last {
                    last.span.end = pair[0].span.start;
                }
                headings.push(Heading {
                    name: name(),
                    span: pair[0].span.to(end),
                    imports: Vec::new(),
                });
            }
            (Kind::From, Some(last)) => last.imports.push(name()),
            _ => {}
        }
    }
    headings
}

impl Sources {
    /// The name of each schema, in the order of the files, and then those in
    /// [included](Self::include) folders. Errors elsewhere in a file do not matter.
    pub fn schema_names(&self) -> impl Iterator<Item = &str> {
        let files = self.files().iter().chain(self.included_files());
        files.flat_map(|file| file.headings().iter().map(|it| it.name.as_str()))
    }

    /// The files that hold the schemas of these names and all that they import. Where several files
    /// declare a schema, the first is taken, unless one that is taken already has it.
    pub fn needed_for(&self, names: &[&str]) -> Self {
        let (files, mut wanted) = (self.files(), names.to_vec());
        let mut is_taken = vec![false; files.len()];
        while let Some(name) = wanted.pop() {
            let declares = |&at: &usize| {
                let mut declared = files[at].headings().iter();
                declared.any(|it| it.name.eq_ignore_ascii_case(name))
            };
            let candidates: Vec<usize> = (0..files.len()).filter(declares).collect();
            if let Some(&first) = candidates.first()
                && !candidates.iter().any(|&at| is_taken[at])
            {
                is_taken[first] = true;
                let imports = files[first].headings().iter().flat_map(|it| &it.imports);
                wanted.extend(imports.map(String::as_str));
            }
        }
        self.only(&is_taken)
    }
}
