//! An inspection as text.

use std::fmt::{self, Formatter};

use super::{Inspection, Listing, is_optional, names, parameter_texts};
use crate::schema::{AttributeId, AttributeKind, Declaration, Entity, Underlying, Unit, WhereRule};

impl fmt::Display for Inspection<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, listing) in self.listings.iter().enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            if self.in_detail {
                listing
                    .declarations
                    .iter()
                    .try_for_each(|&it| detail(f, listing, it))?;
            } else {
                overview(f, listing)?;
            }
        }
        Ok(())
    }
}

fn overview(
    f: &mut Formatter,
    &Listing {
        unit,
        schema,
        ref declarations,
    }: &Listing,
) -> fmt::Result {
    writeln!(
        f,
        "SCHEMA {} ({})",
        schema.name,
        unit.sources().locate(schema.span)
    )?;
    section(
        f,
        "imports from",
        schema.imports.iter().map(|&id| unit[id].name.clone()),
    )?;
    for (one, many) in Declaration::NOUNS {
        let of_kind: Vec<_> = declarations
            .iter()
            .copied()
            .filter(|it| it.noun() == one)
            .collect();
        let title = format!(
            "{} {}",
            of_kind.len(),
            if of_kind.len() == 1 { one } else { many }
        );
        section(f, &title, names(unit, &of_kind))?;
    }
    Ok(())
}

fn detail(
    f: &mut Formatter,
    &Listing { unit, schema, .. }: &Listing,
    declaration: Declaration,
) -> fmt::Result {
    let is_abstract = matches!(declaration, Declaration::Entity(id) if unit[id].is_abstract);
    let keyword = declaration.noun().to_ascii_uppercase().replace(' ', "_");
    let place = unit.sources().locate(unit.span_of(declaration));
    let prefix = if is_abstract { "ABSTRACT " } else { "" };
    writeln!(
        f,
        "{prefix}{keyword} {} (schema {}, {place})",
        unit.name_of(declaration),
        schema.name
    )?;
    match declaration {
        Declaration::Entity(id) => entity(f, unit, &unit[id]),
        Declaration::Type(id) => {
            match &unit[id].underlying {
                Underlying::Type(ty) => section(f, "defined as", [unit.type_text(ty)])?,
                Underlying::Enumeration(it) => {
                    section(f, "items", it.items.iter().map(|item| item.name.clone()))?
                }
                Underlying::Select(it) => {
                    section(f, "members", names(unit, &it.members))?;
                    let indirect: Vec<_> = it
                        .leaves
                        .iter()
                        .copied()
                        .filter(|leaf| !it.members.contains(leaf))
                        .collect();
                    section(f, "through nested selects", names(unit, &indirect))?;
                }
            }
            section(
                f,
                "WHERE",
                unit[id].where_rules.iter().map(|it| rule(unit, it)),
            )
        }
        Declaration::Constant(id) => section(
            f,
            "value",
            [format!(
                "{} := {}",
                unit.type_text(&unit[id].ty),
                unit.expr_text(&unit[id].value)
            )],
        ),
        Declaration::Function(id) => {
            section(f, "parameters", parameter_texts(unit, &unit[id].parameters))?;
            section(f, "returns", [unit.type_text(&unit[id].returns)])
        }
        Declaration::Procedure(id) => {
            section(f, "parameters", parameter_texts(unit, &unit[id].parameters))
        }
        Declaration::Rule(id) => {
            section(f, "for", names(unit, &unit[id].entities))?;
            section(
                f,
                "WHERE",
                unit[id].where_rules.iter().map(|it| rule(unit, it)),
            )
        }
        Declaration::Constraint(id) => {
            section(f, "for", names(unit, &[unit[id].entity]))?;
            section(f, "total over", names(unit, &unit[id].total_over))?;
            section(
                f,
                "subtypes",
                unit[id].expr.iter().map(|it| unit.supertype_text(it)),
            )
        }
    }
}

fn entity(f: &mut Formatter, unit: &Unit, entity: &Entity) -> fmt::Result {
    let owned_by = |text: String, owner: &Entity| {
        if std::ptr::eq(owner, entity) {
            text
        } else {
            format!("{text}  -- {}", owner.name)
        }
    };
    let attribute = |id: AttributeId, optional: bool| {
        let attribute = &unit[id];
        let source = match &attribute.kind {
            AttributeKind::Explicit => String::new(),
            AttributeKind::Derived(value) => format!(" := {}", unit.expr_text(value)),
            AttributeKind::Inverse { attribute, .. } => format!(" FOR {}", unit[*attribute].name),
        };
        let optional = if optional { "OPTIONAL " } else { "" };
        owned_by(
            format!(
                "{} : {optional}{}{source}",
                attribute.name,
                unit.type_text(&attribute.ty)
            ),
            &unit[attribute.entity],
        )
    };
    section(
        f,
        "supertypes",
        names(unit, &entity.lineage[..entity.lineage.len() - 1]),
    )?;
    section(f, "subtypes", names(unit, &entity.subtypes))?;
    let slots = entity.slots.iter().zip(1..);
    section(
        f,
        "attributes, in Part 21 order",
        slots.map(|(slot, position)| {
            format!(
                "{position:>2} {}",
                attribute(slot.effective, !slot.derived && is_optional(unit, slot))
            )
        }),
    )?;
    section(
        f,
        "DERIVE",
        entity.derived.iter().map(|&id| attribute(id, false)),
    )?;
    section(
        f,
        "INVERSE",
        entity.inverses.iter().map(|&id| attribute(id, false)),
    )?;
    let owners = || entity.lineage.iter().map(|&id| &unit[id]);
    let owned_by = &owned_by;
    section(
        f,
        "UNIQUE",
        owners().flat_map(|owner| {
            owner.unique_rules.iter().map(move |it| {
                owned_by(
                    unit.span_text(it.span).trim_end_matches(';').to_owned(),
                    owner,
                )
            })
        }),
    )?;
    section(
        f,
        "WHERE",
        owners().flat_map(|owner| {
            owner
                .where_rules
                .iter()
                .map(move |it| owned_by(rule(unit, it), owner))
        }),
    )
}

fn rule(unit: &Unit, rule: &WhereRule) -> String {
    let text = unit.expr_text(&rule.expr);
    rule.label
        .as_ref()
        .map_or_else(|| text.clone(), |label| format!("{label} : {text}"))
}

/// A title and its lines, or nothing if there are none.
fn section(f: &mut Formatter, title: &str, lines: impl IntoIterator<Item = String>) -> fmt::Result {
    for (index, line) in lines.into_iter().enumerate() {
        if index == 0 {
            writeln!(f, "  {title}")?;
        }
        writeln!(f, "    {line}")?;
    }
    Ok(())
}
