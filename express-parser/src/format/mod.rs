//! The formatter. It moves tokens and remarks and never rewrites them, so it cannot lose one.
//!
//! `lines` marks where the parse tree starts a line, `wrap` breaks the lines that are too long,
//! and `spelling` decides the case of words and the spaces between them.

mod lines;
mod spelling;
mod wrap;

pub(crate) use spelling::{canonical, one_line};

use crate::syntax::tree::Tree;
use crate::syntax::{lexer, split};
use crate::{Diagnostics, SourceFile, Sources, check_syntax, threads};

/// Formats each file of `sources`, or reports their syntax errors. Imports need not be there.
///
/// The result depends on the tokens and remarks alone, and on whether each remark starts its line.
///
/// ```
/// use express_parser::{Sources, format};
///
/// let sources = Sources::from_text("a.exp", "schema a;type t=real;end_type;end_schema;");
/// assert_eq!(format(&sources)?, ["SCHEMA a;\n\nTYPE t = REAL;\nEND_TYPE;\n\nEND_SCHEMA;\n"]);
/// # Ok::<(), express_parser::Diagnostics>(())
/// ```
pub fn format(sources: &Sources) -> Result<Vec<String>, Diagnostics> {
    check_syntax(sources)?;
    Ok(threads::on_large_stack(|| {
        sources.files().iter().map(format_file).collect()
    }))
}

fn format_file(file: &SourceFile) -> String {
    let lexed = lexer::lex(file);
    let pieces = threads::map(&split::pieces(&lexed), |tree: &mut Tree, piece| {
        lines::of_piece(
            tree.parse(&lexed, piece)
                .expect("the syntax has been checked"),
        )
    });
    wrap::print(&lexed, &pieces.concat())
}
