//! The small schemas in `tests/inputs/express`, each of a kind that broke another tool.

use express_parser::schema::{Underlying, Unit};
use express_parser::{Diagnostics, Sources, check};

use crate::{entity, names, record, underlying};

fn input(name: &str) -> Result<Unit, Diagnostics> {
    let path = format!(
        "{}/../tests/inputs/express/{name}.exp",
        env!("CARGO_MANIFEST_DIR")
    );
    let unit = check(&Sources::from_paths([path]).unwrap())?;
    assert!(unit.warnings().is_empty(), "{}", unit.warnings());
    Ok(unit)
}

fn attributes<'u>(unit: &'u Unit, name: &str) -> Vec<&'u str> {
    entity(unit, name)
        .slots
        .iter()
        .map(|slot| unit[slot.effective].name.as_str())
        .collect()
}

#[test]
fn empty_tail_remark() {
    assert_eq!(
        attributes(&input("empty-tail-remark").unwrap(), "shelf"),
        ["width", "depth", "height"]
    );
}

#[test]
fn mixed_case_keywords_and_names() {
    let unit = input("mixed-case-keywords-and-names").unwrap();
    assert_eq!((unit.types().len(), unit.entities().len()), (1, 2));
    assert_eq!(record(&unit, "Locker"), ["Id: Tag_Text"]);
    assert_eq!(record(&unit, "Room"), ["store: Locker"]);
    let locker = entity(&unit, "Locker");
    let [rule] = &locker.unique_rules[..] else {
        panic!("not one rule")
    };
    assert_eq!(
        (rule.label.as_deref(), &rule.attributes),
        (Some("ur1"), &locker.attributes)
    );
}

#[test]
fn diamond_inheritance() {
    assert_eq!(
        attributes(&input("diamond-inheritance").unwrap(), "amphibian"),
        ["plate", "wheels", "draught", "seats"]
    );
}

#[test]
fn redeclared_attribute_stays_explicit() {
    assert_eq!(
        record(
            &input("redeclared-attribute-stays-explicit").unwrap(),
            "kennel"
        ),
        ["occupant: dog", "area: REAL"]
    );
}

#[test]
fn query_over_select() {
    assert_eq!(
        entity(&input("query-over-select").unwrap(), "carton")
            .where_rules
            .len(),
        1
    );
}

#[test]
fn rust_keywords_as_names() {
    assert_eq!(
        attributes(&input("rust-keywords-as-names").unwrap(), "box"),
        ["ref", "match", "crate", "move"]
    );
}

#[test]
fn select_of_entity_set_type() {
    let unit = input("select-of-entity-set-type").unwrap();
    let Underlying::Select(select) = underlying(&unit, "lamp_choice") else {
        panic!("not a select")
    };
    assert_eq!(names(&unit, &select.leaves), ["lamp", "lamp_group"]);
}

#[test]
fn inverse_for_missing_attribute() {
    let errors = input("inverse-for-missing-attribute").unwrap_err();
    let found: Vec<_> = errors
        .iter()
        .map(|it| (it.message(), errors.sources().locate(it.span()).line))
        .collect();
    assert_eq!(found, [("entity `loan` has no attribute `book`", 7)]);
}
