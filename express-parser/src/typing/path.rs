//! Qualifiers: attributes, groups and indices (12.3.1, 12.5.1, 12.6.1, 12.7).

use super::value_type::ValueType;
use super::{Checker, Known, Value};
use crate::Span;
use crate::diagnostic::{Code, Diagnostic};
use crate::schema::{AttributeId, AttributeKind, EntityId, Expr, Qualifier, Unit};
use crate::syntax::lexer::{self, Lexed};
use crate::syntax::token::Kind;

/// A qualifier by its place in a path. Only a warning needs to know where it stands.
#[derive(Clone, Copy)]
struct Step {
    path: Span,
    base: Span,
    position: usize,
}

impl Checker<'_> {
    pub(super) fn path(&mut self, base: &Expr, qualifiers: &[Qualifier], span: Span) -> Value {
        let mut value: Value = self.expr(base);
        for (position, qualifier) in qualifiers.iter().enumerate() {
            let step: Step = Step {
                path: span,
                base: base.span,
                position,
            };
            let next: Option<Value> = match qualifier {
                Qualifier::Attribute(name) => self.attribute(&value, name, step),
                Qualifier::Group(entity) => self.group(&value, *entity, step),
                Qualifier::Index(index) => self.index(&value, &[index], step),
                Qualifier::Range(first, last) => self.index(&value, &[first, last], step),
            };
            value = next.unwrap_or(Value::new(ValueType::Any, span));
        }
        Value { span, ..value }
    }

    /// The value of any one of these attributes.
    pub(super) fn value_of(&self, attributes: &[AttributeId], span: Span) -> Value {
        let all = attributes.iter().map(|&id| &self.unit[id]);
        let is_stored: bool = all
            .clone()
            .all(|it| matches!(it.kind, AttributeKind::Explicit));
        Value {
            ty: ValueType::either(all.map(|it| ValueType::of(&it.ty))),
            span,
            known: if is_stored {
                Known::Stored
            } else {
                Known::Nothing
            },
        }
    }

    fn attribute(&mut self, base: &Value, name: &str, step: Step) -> Option<Value> {
        let unit: &Unit = self.unit;
        if let ValueType::Entity(entity) = base.ty
            && let Some(id) = unit.find_attribute(entity, name)
        {
            return Some(self.value_of(&[id], step.path));
        }
        // The instance may be of a subtype, or of several entities at once.
        let named: &[AttributeId] = self.attributes.get(&name.to_ascii_lowercase())?;
        let may_have =
            |id: &AttributeId| self.are_comparable(&base.ty, &ValueType::Entity(unit[*id].entity));
        let possible: Vec<AttributeId> = named.iter().copied().filter(may_have).collect();
        if !possible.is_empty() {
            return Some(self.value_of(&possible, step.path));
        }
        let owner: &str = &unit[unit[named[0]].entity].name;
        let help: String = match self.must(&base.ty, ValueType::is_aggregate) {
            true => "take one member with an index, or test each with QUERY".to_owned(),
            false => format!("`{owner}` has such an attribute; for this value it is always `?`"),
        };
        let found: String = self.describe(&base.ty);
        let message: String = format!("no value of {found} has an attribute `{name}`");
        let (_, place) = self.spans_of(step);
        if !self.doubted.iter().any(|&it| place.contains(it)) {
            self.report_step(Code::NoSuchPart, message, base, step, help);
        }
        None
    }

    fn group(&mut self, base: &Value, entity: EntityId, step: Step) -> Option<Value> {
        let part: ValueType = ValueType::Entity(entity);
        if !self.are_comparable(&base.ty, &part) {
            let (found, name) = (self.describe(&base.ty), &self.unit[entity].name);
            let message: String = format!("no value of {found} is an instance of `{name}`");
            let help: String = self.advice(&base.ty, &part).to_owned();
            self.report_step(Code::NoSuchPart, message, base, step, help);
        }
        Some(Value::new(part, step.path))
    }

    /// One index, or the two of a range.
    fn index(&mut self, base: &Value, indices: &[&Expr], step: Step) -> Option<Value> {
        for index in indices {
            let index: Value = self.expr(index);
            if !self.is_assignable(&index.ty, &ValueType::Integer) {
                let found: String = self.describe(&index.ty);
                let message: String = format!("an index should be `INTEGER`, but is {found}");
                let warning: Diagnostic = self.warning(Code::IndexType, message, &index);
                self.report(
                    warning.also(self.spans_of(step).0, self.label(base)),
                    "members are counted from 1, or from the lower bound of an ARRAY",
                );
            }
        }
        let mut parts: Vec<ValueType> = vec![ValueType::String, ValueType::Binary];
        parts.retain(|it| self.are_comparable(&base.ty, it));
        if indices.len() == 1 {
            parts.extend(self.as_aggregate(&base.ty).map(|(_, member)| member));
        }
        if parts.is_empty() {
            let (what, help): (&str, &str) = match indices.len() {
                1 => (
                    "an index",
                    "only an aggregate, a string or a binary has indices",
                ),
                _ => ("a range", "only a string or a binary has ranges"),
            };
            let message: String = format!("{} cannot take {what}", self.describe(&base.ty));
            self.report_step(Code::IndexType, message, base, step, help.to_owned());
            return None;
        }
        let mut part: Value = Value::new(ValueType::either(parts), step.path);
        if matches!(base.known, Known::Stored) && self.must(&base.ty, ValueType::is_aggregate) {
            part.known = Known::Stored;
        }
        Some(part)
    }

    fn report_step(&mut self, code: Code, message: String, base: &Value, step: Step, help: String) {
        let (before, place) = self.spans_of(step);
        let warning: Diagnostic =
            Diagnostic::new(code, place, message).label("it has no such part");
        self.report(warning.also(before, self.label(base)), help);
    }

    /// What stands before a qualifier, and the qualifier itself.
    fn spans_of(&self, step: Step) -> (Span, Span) {
        let rest: Span = Span {
            start: step.base.end,
            end: step.path.end,
        };
        let lexed: Lexed<'_> = lexer::lex_text(self.unit.sources.slice(rest), rest.start);
        let (mut depth, mut starts): (usize, Vec<usize>) = (0, Vec::new());
        for (at, token) in lexed.tokens.iter().enumerate() {
            if depth == 0 && matches!(token.kind, Kind::Dot | Kind::Backslash | Kind::OpenBracket) {
                starts.push(at);
            }
            depth = depth.saturating_add_signed(token.kind.nesting());
        }
        let end_before = |at: usize| match at.checked_sub(1) {
            Some(previous) => lexed.tokens[previous].span.end,
            None => step.base.end,
        };
        let Some(&first) = starts.get(step.position) else {
            return (step.base, step.path);
        };
        let next: usize = *starts.get(step.position + 1).unwrap_or(&lexed.tokens.len());
        let before: Span = Span {
            start: step.path.start,
            end: end_before(first),
        };
        let place: Span = Span {
            start: lexed.tokens[first].span.start,
            end: end_before(next),
        };
        (before, place)
    }
}
