//! The embedded dictionaries agree with IfcOpenShell's schemas, and their types with the `.exp` text.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::Dictionary;
use ifc_schema::runtime::reflect::{EntityDef, TypeKind};
use serde_json::{Value as Json, json};

use crate::Data;

pub fn check(data: &Data) -> Result<String> {
    let releases = [
        ("IFC2X3_TC1", ifc_schema::ifc2x3::Model::schema()),
        ("IFC4_ADD2_TC1", ifc_schema::ifc4::Model::schema()),
        ("IFC4X3_ADD2", ifc_schema::ifc4x3::Model::schema()),
    ];
    let mut figures = Vec::new();
    for (name, dictionary) in releases {
        let expected: Json = serde_json::from_slice(&std::fs::read(
            data.path(&format!("expected/{name}.json"))?,
        )?)?;
        let entities =
            compare(&expected["entities"], dictionary.entities().map(entity)).context(name)?;
        let types = compare(&expected["types"], types(dictionary)).context(name)?;
        let text = std::fs::read_to_string(data.path(&format!("schemas/ifc/{name}.exp"))?)?;
        let declared = compare_with_text(dictionary, &text).context(name)?;
        figures.push(format!(
            "{name} {entities} entities, {types} types, {declared} declared types"
        ));
    }
    Ok(figures.join("; "))
}

fn compare(expected: &Json, ours: impl Iterator<Item = Json>) -> Result<usize> {
    let mut ours: BTreeMap<_, _> = ours.map(|row| (row["name"].to_string(), row)).collect();
    let expected = expected.as_array().context("not a list")?;
    for row in expected {
        let mut row = row.clone();
        for key in ["inverses", "items", "members"] {
            if let Some(list) = row.get_mut(key).and_then(Json::as_array_mut) {
                list.sort_by_key(|entry| {
                    entry
                        .get("name")
                        .unwrap_or(entry)
                        .as_str()
                        .map(str::to_owned)
                });
            }
        }
        let found = ours.remove(&row["name"].to_string());
        ensure!(
            found.as_ref() == Some(&row),
            "expected {row}, found {found:?}"
        );
    }
    ensure!(ours.is_empty(), "not expected: {:?}", ours.keys());
    Ok(expected.len())
}

fn entity(entity: EntityDef<'_>) -> Json {
    let attributes = entity.attributes().map(
        |it| json!({ "name": it.name(), "optional": it.is_optional(), "derived": it.is_derived() }),
    );
    let inverses: BTreeSet<_> = entity
        .inverse_attributes()
        .map(|inverse| inverse.name())
        .collect();
    json!({
        "name": entity.name(),
        "abstract": entity.is_abstract(),
        "supertypes": entity.supertypes().map(EntityDef::name).collect::<Json>(),
        "attributes": attributes.collect::<Json>(),
        "inverses": inverses.iter().map(|name| json!({ "name": name })).collect::<Json>(),
    })
}

fn types(dictionary: &Dictionary) -> impl Iterator<Item = Json> {
    dictionary.defined_types().map(|ty| match ty.kind() {
        TypeKind::Enumeration(items) => {
            json!({ "name": ty.name(), "kind": "enumeration", "items": BTreeSet::from_iter(items) })
        }
        TypeKind::Select(members) => {
            json!({ "name": ty.name(), "kind": "select", "members": BTreeSet::from_iter(members) })
        }
        _ => json!({ "name": ty.name(), "kind": "defined" }),
    })
}

/// Looks each defined type and attribute up in the text with its spaces taken out, using no parser.
fn compare_with_text(dictionary: &Dictionary, text: &str) -> Result<usize> {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let mut bodies = BTreeMap::new();
    for declaration in text.split("\nENTITY ").skip(1) {
        let name = declaration
            .split([';', ' ', '\r', '\n'])
            .next()
            .unwrap_or_default();
        bodies.insert(
            name,
            squeezed(declaration.split("END_ENTITY").next().unwrap_or_default()),
        );
    }
    let (text, mut count) = (squeezed(text), 0);
    for ty in dictionary.defined_types() {
        if let TypeKind::Defined(underlying) = ty.kind() {
            let declaration = squeezed(&format!("TYPE {} = {underlying};", ty.name()));
            ensure!(
                text.contains(&declaration),
                "the schema has no `{declaration}`"
            );
            count += 1;
        }
    }
    for entity in dictionary.entities() {
        let all = entity
            .attributes()
            .chain(entity.derived_attributes())
            .chain(entity.inverse_attributes());
        for attribute in all.filter(|attribute| attribute.declared_in() == entity) {
            let optional = if attribute.is_optional() {
                "OPTIONAL"
            } else {
                ""
            };
            let end = match attribute.inverse_of() {
                Some(through) => format!("FOR {};", through.name()),
                None if attribute.is_derived() => ":=".to_owned(),
                None => ";".to_owned(),
            };
            let declaration = squeezed(&format!(
                "{} : {optional} {} {end}",
                attribute.name(),
                attribute.express_type()
            ));
            ensure!(
                bodies[entity.name()].contains(&declaration),
                "{} has no `{declaration}`",
                entity.name()
            );
            count += 1;
        }
    }
    Ok(count)
}
