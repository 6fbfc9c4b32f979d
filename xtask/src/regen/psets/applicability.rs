//! Works out the entities that a set applies to.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use express_runtime::Dictionary;
use express_runtime::reflect::{EntityDef, TypeKind};

use super::read::Template;

/// An entity, and the predefined type that the set is limited to.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub entity: String,
    pub kind: Option<String>,
}

/// What a set applies to.
pub struct Applicability {
    pub targets: BTreeSet<Target>,
    /// The entities on which it compiles, none a subtype of another. An IFC2X3 set for a type such
    /// as `IfcPumpType` compiles on the general occurrence too, whose type is checked at run time.
    pub scope: BTreeSet<String>,
}

pub fn of(
    set: &Template,
    dictionary: &Dictionary,
    faults: &mut Vec<String>,
) -> Result<Applicability> {
    let mut targets = BTreeSet::new();
    let mut add = |entity: EntityDef, kind: Option<&str>| {
        targets.insert(Target {
            entity: entity.name().to_owned(),
            kind: kind.map(str::to_owned),
        });
    };
    // A template without a type does not rule types out.
    let is_type_driven = set.kind.contains("TYPEDRIVEN") || set.kind.is_empty();
    if set.kind.is_empty() {
        faults.push("it has no template type; taken as type-driven".to_owned());
    }
    let mut names_any = false;
    for written in set.usage.split(',') {
        if written.trim().is_empty() {
            faults.push("one of the entities that it applies to is empty; left out".to_owned());
            continue;
        }
        let Some((entity, kind)) = parse(written, dictionary, faults) else {
            continue;
        };
        names_any = true;
        if !(set.kind.ends_with("TYPEDRIVENONLY") && type_of(entity, dictionary).is_some()) {
            add(entity, kind);
        }
        if let Some(ty) = type_of(entity, dictionary).filter(|_| is_type_driven) {
            add(ty, kind);
        }
    }
    if !names_any {
        faults.push(
            "it names no entity that it applies to; taken to apply to any object or type"
                .to_owned(),
        );
        add(
            dictionary
                .entity("IfcObjectDefinition")
                .context("the schema is no IFC release")?,
            None,
        );
    }
    // Such a set names the element whose performance a history records, and belongs on the history.
    if let Some(history) = dictionary
        .entity("IfcPerformanceHistory")
        .filter(|_| set.kind == "PSET_PERFORMANCEDRIVEN")
    {
        add(history, None);
    }

    let named: Vec<_> = targets
        .iter()
        .filter_map(|target| dictionary.entity(&target.entity))
        .collect();
    let mut entities = named.clone();
    for &ty in &named {
        let is_covered =
            |occurrence: EntityDef| named.iter().any(|entity| entity.is_subtype_of(occurrence));
        entities
            .extend(occurrence_of(ty, dictionary).filter(|&occurrence| !is_covered(occurrence)));
    }
    let is_topmost = |entity: &&EntityDef| {
        !entities
            .iter()
            .any(|other| other != *entity && entity.is_subtype_of(*other))
    };
    let scope = entities
        .iter()
        .filter(is_topmost)
        .map(|entity| entity.name().to_owned())
        .collect();
    Ok(Applicability { targets, scope })
}

/// Reads `Entity`, `Entity/PREDEFINEDTYPE` or `SCHEMA/Entity`.
fn parse<'a, 'd>(
    written: &'a str,
    dictionary: &'d Dictionary,
    faults: &mut Vec<String>,
) -> Option<(EntityDef<'d>, Option<&'a str>)> {
    let parts: Vec<_> = written.split('/').map(str::trim).collect();
    let found = parts
        .iter()
        .enumerate()
        .find_map(|(at, part)| Some((at, dictionary.entity(part)?)));
    let Some((at, entity)) = found else {
        faults.push(format!(
            "it applies to {written:?}, which the schema lacks; left out"
        ));
        return None;
    };
    if at > 0 || written.trim() != written {
        faults.push(format!(
            "it applies to {written:?}; read as {}",
            entity.name()
        ));
    }
    let kind = parts.get(at + 1).copied().filter(|kind| !kind.is_empty());
    if let Some(kind) = kind.filter(|kind| !is_predefined(entity, kind, dictionary)) {
        faults.push(format!("{kind:?} is no predefined type of {}; matched against user-defined types and categories", entity.name()));
    }
    Some((entity, kind))
}

fn is_predefined(entity: EntityDef, kind: &str, dictionary: &Dictionary) -> bool {
    let attribute = entity.attribute("PredefinedType");
    let ty = attribute.and_then(|attribute| dictionary.defined_type(&attribute.express_type()));
    matches!(ty.map(|ty| ty.kind()), Some(TypeKind::Enumeration(items)) if items.iter().any(|item| item.eq_ignore_ascii_case(kind)))
}

fn is_type(entity: EntityDef, dictionary: &Dictionary) -> bool {
    dictionary
        .entity("IfcTypeObject")
        .is_some_and(|root| entity.is_subtype_of(root))
}

/// The entity of an occurrence's types.
fn type_of<'d>(occurrence: EntityDef, dictionary: &'d Dictionary) -> Option<EntityDef<'d>> {
    let name = occurrence.name();
    // IfcObject, IfcProduct, IfcProcess and IfcResource have their `Type` in front.
    let in_front = name.replacen("Ifc", "IfcType", 1);
    let names = [format!("{name}Type"), format!("{name}Style"), in_front];
    names
        .iter()
        .filter_map(|name| dictionary.entity(name))
        .find(|&ty| is_type(ty, dictionary))
}

/// The most specific entity of a type's occurrences.
fn occurrence_of<'d>(ty: EntityDef<'d>, dictionary: &'d Dictionary) -> Option<EntityDef<'d>> {
    let lineage = std::iter::successors(Some(ty), |ty| ty.supertypes().next());
    lineage
        .take_while(|&ty| is_type(ty, dictionary))
        .find_map(|ty| {
            let name = ty.name();
            dictionary.entity(name.strip_suffix("Type").or(name.strip_suffix("Style"))?)
        })
}
