//! Runs the grammar on one piece, and gives its parse tree over token indexes.

use std::ops::Range;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use self::generated::Grammar;
pub(crate) use self::generated::Rule;
use super::lexer::Lexed;
use super::token::Kind;
use super::{expected, split};
use crate::Span;
use crate::diagnostic::Diagnostic;

/// What pest's derive makes of `express.pest`. It is committed, so that no user compiles that generator.
#[allow(dead_code, clippy::all, reason = "pest wrote it")]
mod generated {
    pub struct Grammar;
    include!("express.generated.rs");
}

/// A parse tree in preorder. Its buffers serve one piece after another.
#[derive(Default)]
pub(crate) struct Tree {
    entries: Vec<Entry>,
    /// The piece as the grammar reads it.
    input: String,
    /// For each offset in `input` at which a token starts, the index of that token.
    token_at: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Entry {
    rule: Rule,
    start: u32,
    end: u32,
    /// The number of entries in its subtree, itself included.
    size: u32,
}

/// A rule that matched.
#[derive(Clone, Copy)]
pub(crate) struct Node<'t, 's> {
    pub lexed: &'t Lexed<'s>,
    pub rule: Rule,
    /// The index of its first token.
    pub start: usize,
    /// The index after its last token.
    pub end: usize,
    descendants: &'t [Entry],
}

/// The children of a node that are still to be read.
#[derive(Clone)]
pub(crate) struct Children<'t, 's> {
    lexed: &'t Lexed<'s>,
    entries: &'t [Entry],
}

impl Tree {
    pub fn parse<'t, 's>(
        &'t mut self,
        lexed: &'t Lexed<'s>,
        piece: &Range<usize>,
    ) -> Result<Node<'t, 's>, Diagnostic> {
        if let Some(fault) = lexed.fault_in(piece) {
            return Err(fault);
        }
        split::check_nesting(lexed, piece)?;
        self.spell(lexed, piece);
        let pairs = Grammar::parse(Rule::piece, &self.input).map_err(|error| {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let rules = match error.variant {
                ErrorVariant::ParsingError { positives, .. } => positives,
                ErrorVariant::CustomError { .. } => Vec::new(),
            };
            expected::explain(lexed, piece, self.token_at[at] as usize, &rules)
        })?;

        self.entries.clear();
        let mut open = Vec::new();
        for event in pairs.tokens() {
            match event {
                pest::Token::Start { rule, .. } | pest::Token::End { rule, .. }
                    if expected::is_token(rule) => {}
                pest::Token::Start { rule, pos } => {
                    open.push(self.entries.len());
                    self.entries.push(Entry {
                        rule,
                        start: self.token_at[pos.pos()],
                        end: 0,
                        size: 0,
                    });
                }
                pest::Token::End { pos, .. } => {
                    let index = open.pop().expect("pest ends only what it started");
                    let size = (self.entries.len() - index) as u32;
                    let entry = &mut self.entries[index];
                    (entry.end, entry.size) = (self.token_at[pos.pos()], size);
                }
            }
        }
        Ok(Children {
            lexed,
            entries: &self.entries,
        }
        .expect())
    }

    fn spell(&mut self, lexed: &Lexed, piece: &Range<usize>) {
        self.input.clear();
        for index in piece.start..=piece.end {
            if self.token_at.len() <= self.input.len() {
                self.token_at.resize(self.input.len() * 2 + 1024, 0);
            }
            self.token_at[self.input.len()] = index as u32;
            if index < piece.end {
                self.input.push_str(lexed.tokens[index].kind.spelling());
                self.input.push(' ');
            }
        }
    }
}

impl<'t, 's> Node<'t, 's> {
    pub fn children(self) -> Children<'t, 's> {
        Children {
            lexed: self.lexed,
            entries: self.descendants,
        }
    }

    /// The kind of its first token.
    pub fn first(self) -> Kind {
        self.lexed.tokens[self.start].kind
    }

    /// The kind of the token before it.
    pub fn previous(self) -> Kind {
        self.lexed.tokens[self.start - 1].kind
    }

    pub fn span(self) -> Span {
        let tokens = &self.lexed.tokens;
        Span {
            start: tokens[self.start].span.start,
            end: tokens[self.end - 1].span.end,
        }
    }
}

impl<'t, 's> Children<'t, 's> {
    /// The next child, which the grammar guarantees.
    pub fn expect(&mut self) -> Node<'t, 's> {
        self.next().expect("the grammar requires this child")
    }

    /// The next child, if it matched `rule`.
    pub fn optional(&mut self, rule: Rule) -> Option<Node<'t, 's>> {
        match self.entries {
            [first, ..] if first.rule == rule => self.next(),
            _ => None,
        }
    }

    /// The next children, for as long as they matched `rule`.
    pub fn repeated(&mut self, rule: Rule) -> impl Iterator<Item = Node<'t, 's>> {
        std::iter::from_fn(move || self.optional(rule))
    }

    pub fn is_done(&self) -> bool {
        self.entries.is_empty()
    }
}

impl<'t, 's> Iterator for Children<'t, 's> {
    type Item = Node<'t, 's>;

    fn next(&mut self) -> Option<Self::Item> {
        let &[
            Entry {
                rule,
                start,
                end,
                size,
            },
            ..,
        ] = self.entries
        else {
            return None;
        };
        let descendants = &self.entries[1..size as usize];
        self.entries = &self.entries[size as usize..];
        Some(Node {
            lexed: self.lexed,
            rule,
            start: start as usize,
            end: end as usize,
            descendants,
        })
    }
}
