//! Where declarations stand in the text, and which others they name. Imports are followed by it, and
//! long forms written.

use express_host::sort;

use super::{AttributeId, Declaration};
use crate::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// The whole text of each declaration of a schema, in order.
    pub extents: Vec<(Span, Declaration)>,
    /// The whole text of each INVERSE attribute, in order.
    pub inverses: Vec<(Span, AttributeId)>,
    /// In order.
    pub references: Vec<Reference>,
    /// What a pruned unit reads in place of a stretch of text.
    pub replacements: Vec<(Span, &'static str)>,
}

/// A place that names a declaration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    /// The name. It is empty before an enumeration item, which stands for a type without naming it.
    pub span: Span,
    pub target: Declaration,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Needed,
    /// In the list of a select.
    Member,
    /// In a supertype expression, or after TOTAL_OVER.
    Subtype,
    /// After the `\` of a group qualifier.
    Group,
}

impl Layout {
    pub fn sort(&mut self) {
        self.extents.sort_unstable();
        self.inverses.sort_unstable();
        sort::by_key(&mut self.references, |it| (it.span, it.target));
        self.references.dedup_by_key(|it| (it.span, it.target));
    }

    /// The declaration of a schema in which a span lies.
    pub fn declaration_at(&self, span: Span) -> Option<Declaration> {
        enclosing(&self.extents, span)
    }

    pub fn inverse_at(&self, span: Span) -> Option<AttributeId> {
        enclosing(&self.inverses, span)
    }

    pub fn references_in(&self, extent: Span) -> &[Reference] {
        let before = |at: u32| self.references.partition_point(|it| it.span.start < at);
        &self.references[before(extent.start)..before(extent.end)]
    }
}

fn enclosing<T: Copy>(extents: &[(Span, T)], span: Span) -> Option<T> {
    let after: usize = extents.partition_point(|(it, _)| it.start <= span.start);
    let &(extent, found) = extents[..after].last()?;
    extent.contains(span).then_some(found)
}
