//! An inspection as JSON. `docs/schema-commands.md` describes the keys.

use serde::Serialize;

use super::{Inspection, Listing, is_optional, names, parameter_texts};
use crate::schema::{self, AttributeId, AttributeKind, Declaration, Underlying, Unit, WhereRule};

#[derive(Serialize)]
struct Document<'u> {
    schemas: Vec<Schema<'u>>,
}

#[derive(Default, Serialize)]
struct Schema<'u> {
    name: &'u str,
    imports: Vec<&'u str>,
    entities: Vec<Entity<'u>>,
    types: Vec<DefinedType<'u>>,
    functions: Vec<Algorithm<'u>>,
    procedures: Vec<Algorithm<'u>>,
    rules: Vec<GlobalRule<'u>>,
    constants: Vec<Constant<'u>>,
    subtype_constraints: Vec<Constraint<'u>>,
}

#[derive(Serialize)]
struct Entity<'u> {
    name: &'u str,
    r#abstract: bool,
    supertypes: Vec<String>,
    subtypes: Vec<String>,
    attributes: Vec<Attribute<'u>>,
    derived: Vec<Attribute<'u>>,
    inverses: Vec<Attribute<'u>>,
    unique: Vec<UniqueRule<'u>>,
    r#where: Vec<DomainRule<'u>>,
}

#[derive(Serialize)]
struct Attribute<'u> {
    name: &'u str,
    r#type: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    optional: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derived: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expression: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#for: Option<&'u str>,
    declared_by: &'u str,
}

#[derive(Serialize)]
struct UniqueRule<'u> {
    label: Option<&'u str>,
    attributes: Vec<&'u str>,
}

#[derive(Serialize)]
struct DomainRule<'u> {
    label: Option<&'u str>,
    expression: String,
}

#[derive(Serialize)]
struct DefinedType<'u> {
    name: &'u str,
    kind: &'static str,
    r#type: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<Vec<&'u str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    members: Option<Vec<String>>,
    r#where: Vec<DomainRule<'u>>,
}

#[derive(Serialize)]
struct Algorithm<'u> {
    name: &'u str,
    parameters: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    returns: Option<String>,
}

#[derive(Serialize)]
struct GlobalRule<'u> {
    name: &'u str,
    r#for: Vec<String>,
    r#where: Vec<DomainRule<'u>>,
}

#[derive(Serialize)]
struct Constant<'u> {
    name: &'u str,
    r#type: String,
    expression: String,
}

#[derive(Serialize)]
struct Constraint<'u> {
    name: &'u str,
    r#for: &'u str,
    r#abstract: bool,
    total_over: Vec<String>,
    expression: Option<String>,
}

impl Inspection<'_> {
    /// The description as a JSON document. Needs the feature `json`.
    pub fn to_json(&self) -> String {
        let document = Document {
            schemas: self.listings.iter().map(schema).collect(),
        };
        serde_json::to_string_pretty(&document)
            .expect("strings, lists and structs always serialize")
    }
}

fn schema<'u>(
    &Listing {
        unit,
        schema,
        ref declarations,
    }: &Listing<'u>,
) -> Schema<'u> {
    let imports = schema
        .imports
        .iter()
        .map(|&id| unit[id].name.as_str())
        .collect();
    let mut out = Schema {
        name: &schema.name,
        imports,
        ..Schema::default()
    };
    for &declaration in declarations {
        let name = unit.name_of(declaration);
        match declaration {
            Declaration::Entity(id) => out.entities.push(entity(unit, &unit[id])),
            Declaration::Type(id) => out.types.push(defined_type(unit, &unit[id])),
            Declaration::Function(id) => out.functions.push(Algorithm {
                name,
                parameters: parameter_texts(unit, &unit[id].parameters),
                returns: Some(unit.type_text(&unit[id].returns)),
            }),
            Declaration::Procedure(id) => out.procedures.push(Algorithm {
                name,
                parameters: parameter_texts(unit, &unit[id].parameters),
                returns: None,
            }),
            Declaration::Rule(id) => out.rules.push(GlobalRule {
                name,
                r#for: names(unit, &unit[id].entities),
                r#where: domain_rules(unit, &unit[id].where_rules),
            }),
            Declaration::Constant(id) => out.constants.push(Constant {
                name,
                r#type: unit.type_text(&unit[id].ty),
                expression: unit.expr_text(&unit[id].value),
            }),
            Declaration::Constraint(id) => out.subtype_constraints.push(Constraint {
                name,
                r#for: unit.name_of(unit[id].entity),
                r#abstract: unit[id].is_abstract,
                total_over: names(unit, &unit[id].total_over),
                expression: unit[id].expr.as_ref().map(|it| unit.supertype_text(it)),
            }),
        }
    }
    out
}

fn entity<'u>(unit: &'u Unit, entity: &'u schema::Entity) -> Entity<'u> {
    let slot = |slot: &schema::Slot| Attribute {
        optional: Some(is_optional(unit, slot)),
        derived: Some(slot.derived),
        ..attribute(unit, slot.effective)
    };
    let unique = |rule: &'u schema::UniqueRule| UniqueRule {
        label: rule.label.as_deref(),
        attributes: rule
            .attributes
            .iter()
            .map(|&id| unit[id].name.as_str())
            .collect(),
    };
    Entity {
        name: &entity.name,
        r#abstract: entity.is_abstract,
        supertypes: names(unit, &entity.supertypes),
        subtypes: names(unit, &entity.subtypes),
        attributes: entity.slots.iter().map(slot).collect(),
        derived: entity
            .derived
            .iter()
            .map(|&id| attribute(unit, id))
            .collect(),
        inverses: entity
            .inverses
            .iter()
            .map(|&id| attribute(unit, id))
            .collect(),
        unique: entity.unique_rules.iter().map(unique).collect(),
        r#where: domain_rules(unit, &entity.where_rules),
    }
}

fn attribute(unit: &Unit, id: AttributeId) -> Attribute<'_> {
    let attribute = &unit[id];
    let (expression, r#for) = match &attribute.kind {
        AttributeKind::Explicit => (None, None),
        AttributeKind::Derived(value) => (Some(unit.expr_text(value)), None),
        AttributeKind::Inverse { attribute, .. } => (None, Some(unit[*attribute].name.as_str())),
    };
    let declared_by = unit.name_of(unit[attribute.original].entity);
    Attribute {
        name: &attribute.name,
        r#type: unit.type_text(&attribute.ty),
        optional: None,
        derived: None,
        expression,
        r#for,
        declared_by,
    }
}

fn defined_type<'u>(unit: &'u Unit, defined: &'u schema::DefinedType) -> DefinedType<'u> {
    let (kind, items, members) = match &defined.underlying {
        Underlying::Type(_) => ("defined", None, None),
        Underlying::Enumeration(it) => (
            "enumeration",
            Some(it.items.iter().map(|item| item.name.as_str()).collect()),
            None,
        ),
        Underlying::Select(it) => ("select", None, Some(names(unit, &it.members))),
    };
    DefinedType {
        name: &defined.name,
        kind,
        r#type: unit.underlying_text(&defined.underlying),
        items,
        members,
        r#where: domain_rules(unit, &defined.where_rules),
    }
}

fn domain_rules<'u>(unit: &Unit, rules: &'u [WhereRule]) -> Vec<DomainRule<'u>> {
    let rule = |rule: &'u WhereRule| DomainRule {
        label: rule.label.as_deref(),
        expression: unit.expr_text(&rule.expr),
    };
    rules.iter().map(rule).collect()
}
