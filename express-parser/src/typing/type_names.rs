//! The strings that name types and roles (15.25, 15.26). A wrong one is no error to an evaluator: it
//! just never matches.

use std::cell::Cell;
use std::collections::HashMap;

use super::value_type::ValueType;
use super::{Checker, Known, Value};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::schema::{
    AggregateKind, AttributeId, AttributeKind, BinaryOp, EntityId, Named, Type, TypeId, Underlying,
    Unit,
};

/// After this many strings the run stops looking for similar names, which is slow.
const SUGGESTIONS: u32 = 1000;

pub(super) struct TypeNames<'u> {
    unit: &'u Unit,
    /// By `SCHEMA.NAME`, as TYPEOF gives it.
    qualified: HashMap<String, Named>,
    suggestions_left: Cell<u32>,
}

impl<'u> TypeNames<'u> {
    pub fn new(unit: &'u Unit) -> Self {
        Self {
            unit,
            qualified: unit.qualified_names(),
            suggestions_left: Cell::new(SUGGESTIONS),
        }
    }

    fn has_schema_of(&self, text: &str) -> bool {
        let schema: Option<&str> = text.split_once('.').map(|it| it.0);
        let mut all = self.unit.schemas();
        schema.is_some_and(|name| all.any(|(_, it)| it.name.eq_ignore_ascii_case(name)))
    }

    /// A short form may test for the types of a schema that only some of its users import.
    fn is_foreign(&self, text: &str) -> bool {
        self.unit.schemas().len() > 1 && text.contains('.') && !self.has_schema_of(text)
    }

    /// The name that `text` most likely stands for, whatever its case, spaces and schema.
    fn similar(&self, text: &str) -> Option<(String, Named)> {
        let text: String = text.replace(' ', "").to_ascii_uppercase();
        if let Some(&named) = self.qualified.get(&text) {
            return Some((text, named));
        }
        let name: &str = text.rsplit('.').next()?;
        let target = self.unit.find(name).or_else(|| {
            let left: u32 = self.suggestions_left.get().checked_sub(1)?;
            self.suggestions_left.set(left);
            let entities = self.unit.entities().map(|(_, it)| it.name.as_str());
            let types = self.unit.types().map(|(_, it)| it.name.as_str());
            self.unit.find(closest(name, entities.chain(types))?)
        })?;
        let (schema, name) = (self.unit.schema_of(target), self.unit.name_of(target));
        let text: String = format!("{}.{name}", self.unit[schema].name).to_ascii_uppercase();
        Some((text, target.named()?))
    }

    /// The entity and the attribute of `SCHEMA.ENTITY.ATTRIBUTE`, in any case.
    fn role(&self, text: &str) -> Option<(EntityId, AttributeId)> {
        let (entity, attribute) = text.rsplit_once('.')?;
        let &Named::Entity(entity) = self.qualified.get(&entity.to_ascii_uppercase())? else {
            return None;
        };
        Some((entity, self.unit.find_attribute(entity, attribute)?))
    }

    fn similar_role(&self, text: &str) -> Option<String> {
        let (entity, attribute) = text.rsplit_once('.')?;
        let (name, Named::Entity(entity)) = self.similar(entity)? else {
            return None;
        };
        let (unit, attribute): (&Unit, &str) = (self.unit, attribute.trim());
        let all = unit[entity].all_attributes().map(|id| &*unit[id].name);
        let attribute: &str = match unit.find_attribute(entity, attribute) {
            Some(_) => attribute,
            None => closest(attribute, all)?,
        };
        Some(format!("{name}.{}", attribute.to_ascii_uppercase()))
    }
}

impl Checker<'_> {
    /// Lints the strings that an operator looks for in TYPEOF.
    pub(super) fn lint_type_test(&mut self, op: BinaryOp, left: &Value, right: &Value) {
        match (&left.known, &right.known) {
            (Known::Text(text), Known::TypesOf(subject)) if op == BinaryOp::In => {
                self.type_name(text, left, Some(subject));
            }
            // A variable may hold TYPEOF or ROLESOF.
            (Known::Text(text), _) if op == BinaryOp::In && self.looks_qualified(text) => {
                match text.matches('.').count() {
                    1 => self.type_name(text, left, None),
                    _ => drop(self.role(text, left)),
                }
            }
            (Known::Members(members), Known::TypesOf(subject))
            | (Known::TypesOf(subject), Known::Members(members))
                if op != BinaryOp::Add =>
            {
                for member in members {
                    if let Known::Text(text) = &member.known {
                        self.type_name(text, member, Some(subject));
                    }
                }
            }
            _ => {}
        }
    }

    fn looks_qualified(&self, text: &str) -> bool {
        !text.contains(char::is_lowercase) && self.names.has_schema_of(text)
    }

    fn type_name(&mut self, text: &str, string: &Value, subject: Option<&Value>) {
        let named: Option<Named> = self.names.qualified.get(text).copied();
        let Some(ty) = named.map(ValueType::named).or_else(|| built_in_type(text)) else {
            let upper: String = text.to_ascii_uppercase();
            let similar: Option<String> = match built_in_type(&upper) {
                Some(_) => Some(upper),
                None => self.names.similar(text).map(|it| it.0),
            };
            let form: &str = "TYPEOF gives names such as 'SCHEMA.ENTITY', in upper case";
            return self.report_unnamed(text, string, "type", similar, form);
        };
        if let Some(subject) = subject.filter(|subject| !self.may_have_type(subject, &ty)) {
            let found: String = self.describe(&subject.ty);
            let message: String = format!("no value of {found} has the type '{text}'");
            let warning: Diagnostic = Diagnostic::new(Code::ImpossibleType, string.span, message)
                .label("TYPEOF never gives this")
                .also(subject.span, self.label(subject));
            self.report(warning, self.advice(&subject.ty, &ty));
        }
    }

    fn may_have_type(&self, subject: &Value, ty: &ValueType) -> bool {
        if !self.are_comparable(&subject.ty, ty) {
            return false;
        }
        // A stored value is of a defined type by name, and not because the underlying types agree.
        match (&subject.known, &subject.ty, ty) {
            (Known::Stored, &ValueType::Defined(declared), &ValueType::Defined(tested))
                if self.unit.select_of(Named::Type(tested)).is_none() =>
            {
                let is_kin =
                    |id: TypeId| self.is_defined_as(id, tested) || self.is_defined_as(tested, id);
                match self.unit.select_of(Named::Type(declared)) {
                    Some(select) if self.further_members(select).is_some() => true,
                    Some(select) => {
                        let mut leaves = select.leaves.iter();
                        leaves.any(|it| matches!(*it, Named::Type(leaf) if is_kin(leaf)))
                    }
                    None => is_kin(declared) || self.must(ty, ValueType::is_item),
                }
            }
            _ => true,
        }
    }

    fn is_defined_as(&self, id: TypeId, base: TypeId) -> bool {
        let next = |id: &TypeId| match self.unit[*id].underlying {
            Underlying::Type(Type::Defined(next)) => Some(next),
            _ => None,
        };
        std::iter::successors(Some(id), next).any(|it| it == base)
    }

    /// What USEDIN gives.
    pub(super) fn users(&mut self, used: &Value, role: &Value) -> ValueType {
        let found: Option<(EntityId, AttributeId)> = match &role.known {
            Known::Text(text) if !text.is_empty() => self.role(text, role),
            _ => None,
        };
        let Some((entity, attribute)) = found else {
            return ValueType::aggregate(AggregateKind::Bag, ValueType::AnyEntity);
        };
        let declared: ValueType = ValueType::of(&self.unit[attribute].ty);
        if !self.may_hold(&declared, &used.ty) {
            let (name, found) = (&self.unit[attribute].name, self.describe(&used.ty));
            let message: String = format!("attribute `{name}` never refers to {found}");
            let warning: Diagnostic = Diagnostic::new(Code::ImpossibleType, role.span, message)
                .label(format!("this holds {}", self.describe(&declared)))
                .also(used.span, self.label(used));
            self.report(warning, "USEDIN is always empty here; name another role");
        }
        ValueType::aggregate(AggregateKind::Bag, ValueType::Entity(entity))
    }

    /// Whether a value of `holder` may be `held`, or contain it at any depth.
    fn may_hold(&self, holder: &ValueType, held: &ValueType) -> bool {
        /// A type may contain itself. Deeper than this, anything may lie.
        const DEPTH: usize = 8;
        let inner = |ty: &ValueType| Some(self.as_aggregate(ty)?.1);
        let mut levels = std::iter::successors(Some(holder.clone()), inner).enumerate();
        levels.any(|(depth, ty)| depth == DEPTH || self.are_comparable(&ty, held))
    }

    fn role(&mut self, text: &str, string: &Value) -> Option<(EntityId, AttributeId)> {
        let found: Option<(EntityId, AttributeId)> = self.names.role(text);
        let (similar, form): (Option<String>, &str) = match found {
            Some((_, id)) if matches!(self.unit[id].kind, AttributeKind::Inverse { .. }) => (
                None,
                "an INVERSE attribute uses nothing; name the attribute that it is the inverse of",
            ),
            Some(_) => return found,
            None => (
                self.names.similar_role(text),
                "a role is written 'SCHEMA.ENTITY.ATTRIBUTE'",
            ),
        };
        self.report_unnamed(text, string, "role", similar, form);
        None
    }

    fn report_unnamed(
        &mut self,
        text: &str,
        string: &Value,
        what: &str,
        similar: Option<String>,
        form: &str,
    ) {
        if similar.is_some() || !self.names.is_foreign(text) {
            let message: String = format!("'{}' names no {what}", text.escape_debug());
            let warning: Diagnostic = Diagnostic::new(Code::NamesNothing, string.span, message);
            let help: Option<String> = similar.map(|it| format!("did you mean '{it}'?"));
            self.report(
                warning.label("this never matches"),
                help.as_deref().unwrap_or(form),
            );
        }
    }
}

/// The types that TYPEOF names without a schema.
fn built_in_type(name: &str) -> Option<ValueType> {
    let aggregate = |kind: AggregateKind| ValueType::aggregate(kind, ValueType::Any);
    Some(match name {
        "INTEGER" => ValueType::Integer,
        "REAL" => ValueType::Real,
        "NUMBER" => ValueType::Number,
        "BOOLEAN" => ValueType::Boolean,
        "LOGICAL" => ValueType::Logical,
        "STRING" => ValueType::String,
        "BINARY" => ValueType::Binary,
        "ARRAY" => aggregate(AggregateKind::Array),
        "BAG" => aggregate(AggregateKind::Bag),
        "LIST" => aggregate(AggregateKind::List),
        "SET" => aggregate(AggregateKind::Set),
        _ => return None,
    })
}
