//! The long form of a schema: one schema that declares all that the root imports (annex G).
//!
//! It is made of the declarations' own text, with remarks, and changed only where it must be.

mod declaration;
mod heading;
mod names;
mod strings;

use std::collections::HashMap;
use std::fmt;

use self::names::Names;
use crate::interface::{self, Failure};
use crate::resolve::Grouping;
use crate::schema::{Declaration, Schema, Unit};
use crate::syntax::lexer::{self, Lexed};
use crate::{Diagnostics, NotFound, Sources, Span, check, format, threads};

/// What [`flatten`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LongForm {
    /// One schema with the root's name, formatted.
    pub text: String,
    /// The same declarations as they were read, with their warnings and notes.
    pub unit: Unit,
}

/// Why there is no long form. `Debug` prints what `Display` does.
#[non_exhaustive]
pub enum FlattenError {
    /// A declaration that is needed has errors.
    Schema(Diagnostics),
    /// The root neither declares nor imports a name that the subset lists.
    NotFound(NotFound),
}

/// Writes the root schema of `sources` and all that it imports as one schema. Extensible types are
/// completed, selects and supertype expressions list only what is there, and strings that name a type
/// get the root's name.
///
/// With `only`, the schema is a subset: those declarations, and what they need.
///
/// ```
/// use express_parser::{Sources, flatten};
///
/// let text = "
///     SCHEMA shop; USE FROM goods (book); END_SCHEMA;
///     SCHEMA goods; ENTITY book; END_ENTITY; ENTITY pen; END_ENTITY; END_SCHEMA;";
/// let long = flatten(&Sources::from_text("shop.exp", text), None)?;
/// assert_eq!(long.text, "SCHEMA shop;\n\nENTITY book;\nEND_ENTITY;\n\nEND_SCHEMA;\n");
/// # Ok::<(), express_parser::FlattenError>(())
/// ```
pub fn flatten(sources: &Sources, only: Option<&[&str]>) -> Result<LongForm, FlattenError> {
    let (unit, draft): (Unit, String) = threads::on_large_stack(|| {
        let unit: Unit = interface::units(sources, Grouping::All, only)?.remove(0);
        let draft: String = Writer::new(&unit).schema();
        Ok((unit, draft))
    })
    .map_err(|failure: Failure| match failure {
        Failure::Schema(errors) => FlattenError::Schema(errors),
        Failure::NotFound(name) => FlattenError::NotFound(name),
    })?;
    let name: String = format!("the long form of {}", unit.name());
    let text: String = format(&Sources::from_text(&name, &draft))?.remove(0);
    // Names from several schemas now share one scope, where one may hide another.
    check(&Sources::from_text(name, &text))?;
    Ok(LongForm { text, unit })
}

struct Writer<'u> {
    unit: &'u Unit,
    names: Names<'u>,
    /// The tokens of each file, by where it starts.
    files: HashMap<u32, Lexed<'u>>,
}

/// A stretch of the source, and what stands for it in the long form.
type Edit = (Span, String);

impl<'u> Writer<'u> {
    fn new(unit: &'u Unit) -> Self {
        let files = unit.sources.files().iter();
        Self {
            unit,
            names: Names::new(unit),
            files: files.map(|it| (it.start(), lexer::lex(it))).collect(),
        }
    }

    fn schema(&self) -> String {
        let root: &Schema = &self.unit[self.unit.root];
        let mut text: String = self.heading(root);
        let mut all: Vec<(Span, Declaration)> = self.unit.layout.extents.clone();
        all.sort_by_cached_key(|&(_, it)| (rank(it), self.names.of(it).to_ascii_lowercase()));
        for same_kind in all.chunk_by(|a, b| rank(a.1) == rank(b.1)) {
            let each = same_kind
                .iter()
                .map(|&(extent, it)| self.declaration(it, extent));
            let each: String = each.collect();
            text += &match same_kind[0].1 {
                Declaration::Constant(_) => format!("CONSTANT\n{each}END_CONSTANT;\n"),
                _ => each,
            };
        }
        text + &self.tagged_remarks() + "END_SCHEMA;\n"
    }

    /// The file in which a span lies, and the position of its first token there.
    fn tokens_at(&self, span: Span) -> (&Lexed<'u>, usize) {
        let file = self.unit.sources.file_of(span);
        let lexed: &Lexed<'u> = &self.files[&file.expect("a unit has its files").start()];
        let first: usize = lexed
            .tokens
            .partition_point(|it| it.span.start < span.start);
        (lexed, first)
    }
}

/// The order of published long forms.
fn rank(declaration: Declaration) -> u8 {
    match declaration {
        Declaration::Constant(_) => 0,
        Declaration::Type(_) => 1,
        Declaration::Entity(_) => 2,
        Declaration::Constraint(_) => 3,
        Declaration::Rule(_) => 4,
        Declaration::Function(_) => 5,
        Declaration::Procedure(_) => 6,
    }
}

impl From<Diagnostics> for FlattenError {
    fn from(errors: Diagnostics) -> Self {
        Self::Schema(errors)
    }
}

impl fmt::Display for FlattenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Schema(errors) => write!(f, "{errors}"),
            Self::NotFound(name) => write!(f, "{name}"),
        }
    }
}

impl fmt::Debug for FlattenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for FlattenError {}
