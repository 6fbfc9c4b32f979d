//! TYPEOF (ISO 10303-11, 15.25).

use express_dictionary::code::Expr;
use express_dictionary::{AggregateKind, Form, Named};

use super::datum::{Datum, UNTYPED};
use super::{Evaluator, Memo, Outcome};
use crate::value::Logical;

impl<'m> Evaluator<'m> {
    /// How many of some names TYPEOF would give, without making the set.
    pub(super) fn count_types(&mut self, names: &[u32], value: &'m Expr) -> Outcome<usize> {
        let value = self.eval(value)?;
        self.doubt_type(&value)?;
        let named = names
            .iter()
            .filter_map(|&name| self.code.type_names[name as usize].1);
        Ok(named.filter(|&named| self.is_of(&value, named)).count())
    }

    /// Whether a value is of an entity or a defined type, or is a member of a select.
    #[inline]
    pub fn is_of(&self, value: &Datum<'m>, named: Named) -> bool {
        let dictionary = self.dictionary;
        let ty = match named {
            Named::Entity(entity) => {
                return self.shape_of(value).is_some_and(|shape| shape.is(entity));
            }
            Named::Type(ty) => ty,
        };
        match (dictionary.type_form(ty), value.tag()) {
            (Form::Select(select), Some(tag)) => dictionary
                .closure(select)
                .type_leaf(dictionary, tag)
                .is_some(),
            (Form::Select(select), None) => self
                .shape_of(value)
                .is_some_and(|shape| dictionary.closure(select).admits(shape)),
            (_, tag) => tag.is_some_and(|tag| dictionary.type_chain(tag).any(|it| it == ty)),
        }
    }

    pub(super) fn type_of(&mut self, value: &Datum<'m>) -> Outcome<Datum<'m>> {
        self.doubt_type(value)?;
        let simple = self.simple_types(value);
        let memo = Memo::Types(self.shape_index(value), value.tag(), simple);
        if let Some(types) = self.memos.get(&memo) {
            return Ok(types.clone());
        }
        let entities = self
            .shape_of(value)
            .into_iter()
            .flat_map(|shape| &shape.entities);
        let types = self.dictionary.data().types.indices().map(Named::Type);
        let named = entities
            .map(|&entity| Named::Entity(entity))
            .chain(types.filter(|&ty| self.is_of(value, ty)));
        let qualified = named
            .flat_map(|named| self.qualified_names(named))
            .map(|name| Datum::text(&name));
        let names = qualified.chain(
            simple
                .split_whitespace()
                .map(|name| Datum::Str(name, UNTYPED)),
        );
        let types = Datum::aggregate(AggregateKind::Set, names.collect())?;
        self.memos.keep(memo, &types);
        Ok(types)
    }

    /// A value's own simple or aggregation type, and those that it is a specialization of.
    fn simple_types(&self, value: &Datum<'m>) -> &'static str {
        let form = value.tag().map(|tag| self.dictionary.type_form(tag));
        match value {
            Datum::Integer(..) => "INTEGER REAL NUMBER",
            Datum::Real(..) => "REAL NUMBER",
            Datum::Logical(Logical::Unknown, _) => "LOGICAL",
            Datum::Logical(..) if form == Some(Form::Logical) => "LOGICAL",
            Datum::Logical(..) => "BOOLEAN LOGICAL",
            Datum::Str(..) | Datum::Text(..) => "STRING",
            Datum::Binary(..) => "BINARY",
            Datum::Stored(..) | Datum::Aggregate(..) => match self.layout(value).0 {
                AggregateKind::Array => "ARRAY",
                AggregateKind::Bag => "BAG",
                AggregateKind::List | AggregateKind::Any => "LIST",
                AggregateKind::Set => "SET BAG",
            },
            Datum::Unset | Datum::Item(..) | Datum::Instance(_) | Datum::Built(_) => "",
        }
    }

    /// `SCHEMA.NAME` for the schema that declares something, and for each that imports it.
    pub(super) fn qualified_names(&self, named: Named) -> impl Iterator<Item = String> + use<'m> {
        let imported = self
            .code
            .imports
            .iter()
            .filter(move |(_, target)| *target == named);
        [self.dictionary.qualified_name(named)]
            .into_iter()
            .chain(imported.map(|(name, _)| name.clone()))
    }
}
