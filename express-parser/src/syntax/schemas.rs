//! Puts the pieces of a file together into schemas (production 296).

use std::ops::Range;

use super::ast::{Heading, Name, Schema, TaggedRemark};
use super::build::Piece;
use super::lexer::Lexed;
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic};

pub(super) struct Assembler<'a, 's> {
    lexed: &'a Lexed<'s>,
    found: &'a mut Vec<Diagnostic>,
    schemas: Vec<Schema<'s>>,
    /// Whether the last schema still waits for its END_SCHEMA.
    open: bool,
    /// Whether the last piece had an error, which then explains what is out of place after it.
    after_error: bool,
}

impl<'a, 's> Assembler<'a, 's> {
    pub fn new(lexed: &'a Lexed<'s>, found: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            lexed,
            found,
            schemas: Vec::new(),
            open: false,
            after_error: false,
        }
    }

    pub fn add(
        &mut self,
        range: Range<usize>,
        piece: Result<Piece<'s>, Diagnostic>,
        errors: Vec<Diagnostic>,
    ) {
        self.found.extend(errors);
        let mut within = None;
        match piece {
            Err(error) => return self.add_unparsed(range, error),
            Ok(Piece::SchemaHead(heading, version)) => self.start(heading, version),
            Ok(Piece::SchemaEnd) => {
                self.current(&range);
                self.open = false;
            }
            Ok(Piece::Interface(interface)) => self.current(&range).interfaces.push(interface),
            Ok(Piece::Declarations(declarations)) => {
                within = declarations.first().map(|first| first.heading.name.text);
                self.current(&range).declarations.extend(declarations);
            }
        }
        self.after_error = false;
        let last = usize::from(range.end == self.lexed.tokens.len());
        for remark in self.lexed.remarks_before(range.start..range.end + last) {
            if let ((Some(tag), body), Some(schema)) =
                (remark.tag_and_body(), self.schemas.last_mut())
            {
                let within = within.filter(|_| remark.before > range.start);
                schema
                    .tagged_remarks
                    .push(TaggedRemark { tag, body, within });
            }
        }
    }

    pub fn finish(mut self) -> Vec<Schema<'s>> {
        if self.lexed.tokens.is_empty() {
            let help = "a schema starts with `SCHEMA name;` and ends with `END_SCHEMA;`";
            let error = Diagnostic::new(
                Code::NoSchema,
                self.lexed.span(0, 0),
                "this file has no schema",
            );
            self.found.push(error.help(help.to_owned()));
        }
        self.close();
        self.schemas
    }

    fn add_unparsed(&mut self, range: Range<usize>, error: Diagnostic) {
        let lexed = self.lexed;
        let tokens = &lexed.tokens[range.clone()];
        let first = Name {
            text: lexed.slice(tokens[0].span),
            span: tokens[0].span,
        };
        let mut names = range
            .clone()
            .filter(|&at| may_declare(lexed, &range, at))
            .map(|at| {
                let span = lexed.tokens[at].span;
                Name {
                    text: lexed.slice(span),
                    span,
                }
            });
        if tokens[0].kind == Kind::Schema {
            self.found.push(error);
            self.start(
                Heading {
                    name: names.next().unwrap_or(Name { text: "", ..first }),
                    remarks: Vec::new(),
                },
                None,
            );
        } else if self.open {
            self.found.push(error);
        } else if !self.after_error {
            self.found.push(if tokens[0].kind == Kind::Invalid {
                error
            } else {
                self.outside_schema(&range)
            });
        }
        if let Some(schema) = self.schemas.last_mut() {
            schema.unparsed_names.extend(names.map(|name| name.text));
            schema.unparsed_interface |= tokens
                .iter()
                .any(|it| it.kind == Kind::From || lexed.slice(it.span).starts_with("(*"));
        }
        self.open &= tokens[0].kind != Kind::EndSchema;
        self.after_error = true;
    }

    fn start(&mut self, heading: Heading<'s>, version: Option<String>) {
        self.close();
        self.open = true;
        self.schemas.push(Schema {
            heading,
            version,
            interfaces: Vec::new(),
            declarations: Vec::new(),
            tagged_remarks: Vec::new(),
            unparsed_names: Vec::new(),
            unparsed_interface: false,
        });
    }

    fn close(&mut self) {
        let Some(name) = self.schemas.last().map(|schema| schema.heading.name) else {
            return;
        };
        if self.open && !self.after_error && !name.text.is_empty() {
            let error = Diagnostic::new(
                Code::Syntax,
                name.span,
                format!("schema `{}` has no `END_SCHEMA;`", name.text),
            );
            self.found.push(error.help(
                "add it after the last declaration, or see whether the file is cut off".to_owned(),
            ));
        }
    }

    /// The open schema. Outside one, a nameless schema takes the pieces, so that one error is enough.
    fn current(&mut self, range: &Range<usize>) -> &mut Schema<'s> {
        if !self.open {
            if !self.after_error {
                self.found.push(self.outside_schema(range));
            }
            let name = Name {
                text: "",
                span: self.lexed.tokens[range.start].span,
            };
            self.start(
                Heading {
                    name,
                    remarks: Vec::new(),
                },
                None,
            );
            self.current(range).unparsed_interface = true;
        }
        self.schemas.last_mut().expect("a schema is open")
    }

    fn outside_schema(&self, range: &Range<usize>) -> Diagnostic {
        let span = self.lexed.tokens[range.start].span;
        let help = if self.lexed.text.trim_start().starts_with("ISO-10303-21") {
            "this is a Part 21 data file, not an EXPRESS schema"
        } else {
            "everything but remarks stands between `SCHEMA name;` and `END_SCHEMA;`"
        };
        let message = format!("expected `SCHEMA`, found `{}`", self.lexed.slice(span));
        Diagnostic::new(Code::NoSchema, span, message).help(help.to_owned())
    }
}

/// Whether a token of a piece that did not parse is a name that the piece may declare.
fn may_declare(lexed: &Lexed, piece: &Range<usize>, at: usize) -> bool {
    use Kind::*;
    let is_listed = || matches!(lexed.kind(at + 1), Colon | Comma) || lexed.kind(at - 1) == Renamed;
    lexed.kind(at) == Name
        && match lexed.kind(piece.start) {
            Entity => at == piece.start + 1 || is_listed(),
            Function | Procedure | Rule => {
                matches!(lexed.kind(at - 1), Function | Procedure | Entity | Type)
            }
            _ => true,
        }
}
