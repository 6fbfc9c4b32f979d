//! What a long form has beside declarations: its heading, and the remarks that lie between them.

use super::Writer;
use crate::Span;
use crate::schema::{Declaration, Schema};
use crate::syntax::remark::Remark;
use crate::syntax::token::Kind;

impl Writer<'_> {
    /// `SCHEMA name;` with its version, and the remarks above it, which often name the edition.
    pub(super) fn heading(&self, root: &Schema) -> String {
        let (lexed, name) = self.tokens_at(root.span);
        let mut rest = lexed.tokens[name..].iter();
        let end: Span = rest
            .find(|it| it.kind == Kind::Semicolon)
            .map_or(root.span, |it| it.span);
        let extent: Span = lexed.tokens[name - 1].span.to(end);
        self.with_remarks(extent, lexed.slice(extent))
    }

    /// `text` between the untagged remarks that describe what it stands for.
    pub(super) fn with_remarks(&self, extent: Span, text: &str) -> String {
        let (lexed, first) = self.tokens_at(extent);
        let next: usize = lexed.tokens.partition_point(|it| it.span.end <= extent.end);
        let untagged = |at: usize, is_trailing: bool| {
            let remarks = lexed.remarks_before(at..at + 1).iter();
            let remarks = remarks.filter(move |it| it.trailing == is_trailing);
            remarks.filter(|it| it.tag_and_body().0.is_none())
        };
        let above: String = untagged(first, false)
            .flat_map(|it| [it.text, "\n"])
            .collect();
        let after: String = untagged(next, true).flat_map(|it| [" ", it.text]).collect();
        format!("{above}{text}{after}\n")
    }

    /// The tagged remarks that stand outside declarations and describe one that is kept.
    pub(super) fn tagged_remarks(&self) -> String {
        let mut text: String = String::new();
        for file in self.unit.sources.files() {
            let lexed = &self.files[&file.start()];
            for remark in &lexed.remarks {
                let Some(next) = lexed.tokens.get(remark.before) else {
                    continue;
                };
                let previous: Span = lexed.tokens[remark.before.saturating_sub(1)].span;
                if self
                    .unit
                    .layout
                    .declaration_at(previous.to(next.span))
                    .is_none()
                {
                    text.extend(self.retagged(remark, next.span));
                }
            }
        }
        text
    }

    fn retagged(&self, remark: &Remark<'_>, at: Span) -> Option<String> {
        let tag: &str = remark.tag_and_body().0?;
        let (_, schema) = self.unit.schemas().rfind(|(_, it)| it.span <= at)?;
        let mut path = tag.split('.').peekable();
        path.next_if(|it| it.eq_ignore_ascii_case(&schema.name));
        let name: &str = path.next()?;
        let mut names = schema.names.iter();
        let target: Declaration = names.find(|it| it.name.eq_ignore_ascii_case(name))?.target;
        let path: Vec<&str> = [self.names.of(target)].into_iter().chain(path).collect();
        Some(remark.text.replacen(tag, &path.join("."), 1) + "\n")
    }
}
