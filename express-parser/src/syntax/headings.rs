//! Finds the schemas of files, and what they import, without parsing them.

use super::lexer;
use super::token::Kind;
use crate::{SourceFile, Sources};

/// The names that a file declares as schemas, and those that it imports from.
#[derive(Debug, Default)]
pub(crate) struct Headings {
    declared: Vec<String>,
    imported: Vec<String>,
}

impl Headings {
    pub fn of(file: &SourceFile) -> Self {
        let (lexed, mut headings) = (lexer::lex(file), Self::default());
        for pair in lexed
            .tokens
            .windows(2)
            .filter(|it| it[1].kind == Kind::Name)
        {
            let names = match pair[0].kind {
                Kind::Schema => &mut headings.declared,
                Kind::From => &mut headings.imported,
                _ => continue,
            };
            names.push(lexed.slice(pair[1].span).to_owned());
        }
        headings
    }
}

impl Sources {
    /// The name of each schema, in the order of the files. Errors elsewhere in a file do not matter.
    pub fn schema_names(&self) -> impl Iterator<Item = &str> {
        let files = self.files().iter();
        files.flat_map(|file| file.headings().declared.iter().map(String::as_str))
    }

    /// The files that hold the schemas of these names and all that they import. Where several files
    /// declare a schema, the first is taken, unless one that is taken already has it.
    pub fn needed_for(&self, names: &[&str]) -> Self {
        let (files, mut wanted) = (self.files(), names.to_vec());
        let mut is_taken = vec![false; files.len()];
        while let Some(name) = wanted.pop() {
            let declares = |&at: &usize| {
                let declared = &files[at].headings().declared;
                declared.iter().any(|it| it.eq_ignore_ascii_case(name))
            };
            let candidates: Vec<usize> = (0..files.len()).filter(declares).collect();
            if let Some(&first) = candidates.first()
                && !candidates.iter().any(|&at| is_taken[at])
            {
                is_taken[first] = true;
                wanted.extend(files[first].headings().imported.iter().map(String::as_str));
            }
        }
        self.only(&is_taken)
    }
}
