//! Remarks (7.1.6), and which token each belongs to.

use std::ops::Range;

use super::lexer::Lexed;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Remark<'s> {
    /// The remark with its delimiters.
    pub text: &'s str,
    /// The index of the next token.
    pub before: usize,
    /// Whether it stands on the line of the token before it.
    pub trailing: bool,
}

impl<'s> Remark<'s> {
    pub fn is_tail(&self) -> bool {
        self.text.starts_with("--")
    }

    /// The remark tag (7.1.6.3), which names the item described, and the text after it.
    pub fn tag_and_body(&self) -> (Option<&'s str>, &'s str) {
        let inner = &self.text[2..self.text.len() - if self.is_tail() { 0 } else { 2 }];
        let is_path = |tag: &str| {
            !tag.is_empty()
                && tag
                    .bytes()
                    .all(|it| it.is_ascii_alphanumeric() || b"_.".contains(&it))
        };
        match inner
            .strip_prefix('"')
            .and_then(|rest| rest.split_once('"'))
        {
            Some((tag, body)) if is_path(tag) => (Some(tag), body.trim()),
            _ => (None, inner.trim()),
        }
    }
}

impl<'s> Lexed<'s> {
    /// The remarks that stand just before any of these tokens.
    pub fn remarks_before(&self, tokens: Range<usize>) -> &[Remark<'s>] {
        let rest = &self.remarks[self.remarks.partition_point(|it| it.before < tokens.start)..];
        &rest[..rest.partition_point(|it| it.before < tokens.end)]
    }

    /// The untagged remarks that describe a run of tokens: those on lines of their own before it,
    /// those inside it, and those after it on its last line.
    pub fn remarks_on(&self, tokens: Range<usize>) -> Vec<&'s str> {
        let belongs = |remark: &&Remark| match remark.before {
            before if before == tokens.start => !remark.trailing,
            before if before == tokens.end => remark.trailing,
            _ => true,
        };
        bodies(
            self.remarks_before(tokens.start..tokens.end + 1)
                .iter()
                .filter(belongs),
        )
    }

    /// The untagged remarks on lines of their own just before a token.
    pub fn remarks_above(&self, token: usize) -> Vec<&'s str> {
        self.remarks_on(token..token)
    }
}

fn bodies<'a, 's: 'a>(remarks: impl Iterator<Item = &'a Remark<'s>>) -> Vec<&'s str> {
    let untagged = |remark: &Remark<'s>| match remark.tag_and_body() {
        (None, body) if !body.is_empty() => Some(body),
        _ => None,
    };
    remarks.filter_map(untagged).collect()
}
