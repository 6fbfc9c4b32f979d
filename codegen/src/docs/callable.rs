//! The pages of FUNCTIONs and CONSTANTs, and the links to them.

use express_parser::Sources;
use express_parser::schema::Declaration;

use super::Docs;
use super::comment::{Comment, commas};
use super::links::{Links, Scope};
use crate::prose::{Block, code, from_remarks};

impl Docs<'_> {
    /// The module of functions, or that of constants.
    pub fn callable_module(&self, is_functions: bool, feature: Option<&str>) -> String {
        let mut comment = Comment::default();
        comment.block(if is_functions {
            "The schema's FUNCTIONs, which its rules and derived attributes call.\n\n\
             Arguments and results have the types that [views](view) give, and an aggregate is passed as a slice. \
             `None` is the indeterminate value `?` of EXPRESS. A result may be an instance that the function has constructed: it \
             belongs to no file, and can be passed to another function.\n\n\
             A call fails if an operation has no meaning for its operands, if it runs too long, or if an argument \
             belongs to another model."
        } else {
            "The schema's CONSTANTs.\n\n\
             Each takes a model, which keeps any instance that the constant constructs. An empty model will do."
        });
        if let Some(feature) = feature {
            comment.block(&format!("This module needs the feature {}.", code(feature)));
        }
        comment.finish()
    }

    pub fn callable(&self, declaration: Declaration) -> String {
        let (unit, links) = (self.unit, self.links(Scope::Page(1)));
        let name = unit.name_of(declaration);
        let (kind, remarks, express) = match declaration {
            Declaration::Function(id) => {
                let function = &unit[id];
                let parameters = function.parameters.iter().filter_map(|&it| {
                    Some(format!(
                        "{} : {}",
                        unit[it].name,
                        unit.type_text(unit[it].ty.as_ref()?)
                    ))
                });
                let parameters = Vec::from_iter(parameters).join("; ");
                let parameters = if parameters.is_empty() {
                    parameters
                } else {
                    format!("({parameters})")
                };
                let (returns, body) = (
                    unit.type_text(&function.returns),
                    unit.span_text(function.body.span),
                );
                (
                    "function",
                    &function.remarks,
                    format!("FUNCTION {name}{parameters} : {returns}; {body} END_FUNCTION;"),
                )
            }
            Declaration::Constant(id) => {
                let (ty, value) = (
                    unit.type_text(&unit[id].ty),
                    unit.expr_text(&unit[id].value),
                );
                (
                    "constant",
                    &unit[id].remarks,
                    format!("CONSTANT {name} : {ty} := {value}; END_CONSTANT;"),
                )
            }
            _ => unreachable!("only functions and constants are callable"),
        };
        let entry = self.overlay.entry(name);
        let text = entry.map_or_else(|| from_remarks(remarks), |entry| entry.definition.clone());
        let text = super::text::text(self.summary(name, None), name, text).blocks;
        let mut comment = Comment::default();
        links.prose(None, |prose| {
            let (summary, rest) = prose
                .summary(&text)
                .unwrap_or_else(|| (format!("The {kind} `{name}`."), text.clone()));
            comment.block(&summary);
            comment.block(&prose.blocks(&rest, 1));
            comment.block(&prose.blocks(&[Block::Code(laid_out(&express))], 1));
        });
        comment.block(links.calls(&express, name).trim_start());
        if entry.is_some() {
            comment.block(&self.notice());
        }
        comment.finish()
    }
}

/// A declaration as the formatter prints it.
fn laid_out(declaration: &str) -> String {
    let sources = Sources::from_text("", &format!("SCHEMA s; {declaration} END_SCHEMA;"));
    let Some(text) = express_parser::format(&sources)
        .ok()
        .and_then(|mut texts| texts.pop())
    else {
        return declaration.to_owned();
    };
    let inside = text
        .trim()
        .trim_start_matches("SCHEMA s;")
        .trim_end_matches("END_SCHEMA;");
    inside.trim_matches('\n').to_owned()
}

impl Links<'_> {
    /// A sentence, after a blank, with a link to each function and constant but `own` that some EXPRESS names.
    pub fn calls(self, express: &str, own: &str) -> String {
        let paths = self.docs.names.callables();
        if paths.is_empty() {
            return String::new();
        }
        let mut links: Vec<String> = Vec::new();
        // Every other piece is a string.
        for piece in express.split('\'').step_by(2) {
            let is_separator = |it: char| !(it.is_ascii_alphanumeric() || "_.".contains(it));
            for word in piece
                .split(is_separator)
                .filter_map(|path| path.split('.').next())
            {
                let path = paths
                    .get(&word.to_ascii_lowercase())
                    .filter(|_| !word.eq_ignore_ascii_case(own));
                let link = path.map(|path| format!("[`{word}`]({}())", self.path(path)));
                links.extend(
                    link.filter(|it| !links.iter().any(|other| other.eq_ignore_ascii_case(it))),
                );
            }
        }
        if links.is_empty() {
            String::new()
        } else {
            format!(" See {}.", commas(links))
        }
    }
}
