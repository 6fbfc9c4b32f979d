//! Expressions and types as one line of EXPRESS.

use super::{
    Aggregate, AggregateKind, EntityId, Expr, SupertypeExpr, Type, Underlying, Unit, Width,
};
use crate::Span;

impl Unit {
    /// An expression on one line, without remarks.
    pub fn expr_text(&self, expr: &Expr) -> String {
        self.span_text(expr.span)
    }

    /// The source that a span covers, on one line and without remarks.
    pub fn span_text(&self, span: Span) -> String {
        crate::format::one_line(self.sources.slice(span))
    }

    /// A type on one line, such as `LIST [1:3] OF IfcLengthMeasure`.
    pub fn type_text(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real(None) => "REAL".to_owned(),
            Type::Real(Some(precision)) => format!("REAL({})", self.expr_text(precision)),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::String(width) => self.width_text("STRING", width.as_deref()),
            Type::Binary(width) => self.width_text("BINARY", width.as_deref()),
            Type::Entity(id) => self[*id].name.clone(),
            Type::Defined(id) => self[*id].name.clone(),
            Type::Aggregate(aggregate) => self.aggregate_text(aggregate),
            Type::Generic(label) => labelled("GENERIC", label.as_deref()),
            Type::GenericEntity(label) => labelled("GENERIC_ENTITY", label.as_deref()),
        }
    }

    /// What a defined type is made from, on one line. An enumeration or a select lists its whole
    /// domain, extensions included.
    pub fn underlying_text(&self, underlying: &Underlying) -> String {
        let (extensible, keywords, names): (_, _, Vec<&str>) = match underlying {
            Underlying::Type(ty) => return self.type_text(ty),
            Underlying::Enumeration(it) => {
                let keywords = if it.items.is_empty() {
                    "ENUMERATION"
                } else {
                    "ENUMERATION OF"
                };
                (
                    it.extensible,
                    keywords,
                    it.items.iter().map(|item| &*item.name).collect(),
                )
            }
            Underlying::Select(it) => {
                let keywords = if it.generic_entity {
                    "GENERIC_ENTITY SELECT"
                } else {
                    "SELECT"
                };
                (
                    it.extensible,
                    keywords,
                    it.members.iter().map(|&id| self.name_of(id)).collect(),
                )
            }
        };
        let extensible = if extensible { "EXTENSIBLE " } else { "" };
        if names.is_empty() {
            return format!("{extensible}{keywords}");
        }
        format!("{extensible}{keywords} ({})", names.join(", "))
    }

    /// A supertype expression on one line, such as `ONEOF (car, boat) ANDOR rental`.
    pub fn supertype_text(&self, expr: &SupertypeExpr) -> String {
        self.supertype_text_with(expr, &|id| self[id].name.clone())
    }

    pub(crate) fn supertype_text_with(
        &self,
        expr: &SupertypeExpr,
        name: &dyn Fn(EntityId) -> String,
    ) -> String {
        let joined = |operands: &[SupertypeExpr], separator: &str| {
            let text = |operand: &SupertypeExpr| match operand {
                SupertypeExpr::And(_) | SupertypeExpr::AndOr(_) if separator != ", " => {
                    format!("({})", self.supertype_text_with(operand, name))
                }
                _ => self.supertype_text_with(operand, name),
            };
            operands
                .iter()
                .map(text)
                .collect::<Vec<_>>()
                .join(separator)
        };
        match expr {
            SupertypeExpr::Entity(id) => name(*id),
            SupertypeExpr::OneOf(operands) => format!("ONEOF ({})", joined(operands, ", ")),
            SupertypeExpr::And(operands) => joined(operands, " AND "),
            SupertypeExpr::AndOr(operands) => joined(operands, " ANDOR "),
        }
    }

    fn width_text(&self, keyword: &str, width: Option<&Width>) -> String {
        let Some(width) = width else {
            return keyword.to_owned();
        };
        let fixed = if width.fixed { " FIXED" } else { "" };
        format!("{keyword}({}){fixed}", self.expr_text(&width.expr))
    }

    fn aggregate_text(&self, aggregate: &Aggregate) -> String {
        let keyword = labelled(aggregate.kind.keyword(), aggregate.label.as_deref());
        let bounds = aggregate
            .bounds
            .as_ref()
            .map_or_else(String::new, |bounds| {
                format!(
                    " [{}:{}]",
                    self.expr_text(&bounds.lower),
                    self.expr_text(&bounds.upper)
                )
            });
        let optional = if aggregate.optional { "OPTIONAL " } else { "" };
        let unique = if aggregate.unique { "UNIQUE " } else { "" };
        format!(
            "{keyword}{bounds} OF {optional}{unique}{}",
            self.type_text(&aggregate.element)
        )
    }
}

impl AggregateKind {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::List => "LIST",
            Self::Set => "SET",
            Self::Bag => "BAG",
            Self::Aggregate => "AGGREGATE",
        }
    }
}

fn labelled(keyword: &str, label: Option<&str>) -> String {
    label.map_or_else(
        || keyword.to_owned(),
        |label| format!("{keyword} : {label}"),
    )
}
