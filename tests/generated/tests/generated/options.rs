//! The options of `Config` that `build/main.rs` sets.

use std::collections::HashSet;

use generated_tests::{customized, deep, library, shop, subset};
use serde_json::json;

use crate::{LIBRARY_MODEL, text};

#[test]
fn schemas_that_import_each_other_are_one_module() {
    let mut model = shop::Model::new();
    let thing = model.add(shop::UnitsThing::new(1.5.into()));
    let offer = model.add(shop::Offer::new(thing, shop::Packaging::Boxed, 250));
    assert_eq!(
        model.get(offer).unwrap().item().unwrap().weight().unwrap(),
        1.5
    );
    assert!(text(&model).contains("FILE_SCHEMA(('SHOP'))"));
}

#[test]
fn a_file_names_things_as_the_root_schema_does() {
    let mut model = shop::Model::new();
    model.add(shop::UnitsThing::new(1.5.into()));
    let sizes = vec![
        shop::UnitsMass(2.5).into(),
        shop::ShopMass::from("light").into(),
    ];
    let own = shop::ShopThing::new(sizes);
    let id = model.add(own.clone());
    let file = text(&model);
    assert!(file.contains("#1=ARTICLE(1.5);"), "{file}");
    assert!(
        file.contains("#2=THING((NET_MASS(2.5),MASS('light')));"),
        "{file}"
    );

    let model = shop::Model::from_bytes(file).unwrap();
    assert!(model.validate().is_empty(), "{:?}", model.validate());
    assert_eq!(model.all::<shop::UnitsThing>().count(), 1);
    assert_eq!(model.get(id).unwrap().to_struct().unwrap(), own);
}

#[test]
fn an_entity_whose_name_means_another_is_not_saved() {
    let mut model = shop::Model::new();
    model.add(shop::ShopTill::new());
    assert!(text(&model).contains("#1=TILL();"));
    model.add(shop::UnitsTill::new());
    let error = model.write_to(Vec::new()).unwrap_err();
    assert_eq!(error.kind(), express_runtime::ErrorKind::Unwritable);
    assert_eq!(error.instance_id(), Some(2));
}

#[test]
fn a_module_works_twice_and_at_depth() {
    let top = library::Model::from_bytes(LIBRARY_MODEL).unwrap();
    let below = deep::down::library::Model::from_bytes(LIBRARY_MODEL).unwrap();
    assert_eq!(top.all::<library::Loan>().count(), 3);
    assert_eq!(below.all::<deep::down::library::Loan>().count(), 3);
}

#[test]
fn derives_go_to_what_the_selector_matches() {
    use customized::{Isbn, YearNumber};
    assert!(YearNumber::from(1998) < YearNumber::from(2015));
    assert_eq!(HashSet::from([Isbn::from("1"), Isbn::from("1")]).len(), 1);
}

#[test]
fn renames_change_rust_and_not_the_file() {
    let mut model = customized::Model::from_bytes(LIBRARY_MODEL).unwrap();
    let exemplar = model.all::<customized::Exemplar>().next().unwrap();
    assert_eq!(exemplar.copy_of().unwrap().credits().unwrap().len(), 1);
    let id = exemplar.instance_id();
    model
        .edit(id, |exemplar| exemplar.state = customized::Condition::Mint)
        .unwrap();
    assert_eq!(text(&model), LIBRARY_MODEL.replace(".WORN.", ".AS_NEW."));
}

#[test]
fn serde_uses_the_express_spelling_and_added_attributes() {
    let model = customized::Model::from_bytes(LIBRARY_MODEL).unwrap();
    let book = model
        .all::<customized::Book>()
        .nth(1)
        .unwrap()
        .to_struct()
        .unwrap();
    let value = serde_json::to_value(&book).unwrap();
    assert_eq!(value["heading"], json!("Otter Counts to Ten"));
    assert_eq!(value["section"], json!("picture_book"));
    assert_eq!(
        serde_json::from_value::<customized::Book>(value).unwrap(),
        book
    );
}

#[test]
fn a_subset_keeps_the_instances_that_it_has_no_types_for() {
    let model = subset::Model::from_bytes(LIBRARY_MODEL).unwrap();
    assert_eq!(
        model.all::<subset::Shelf>().next().unwrap().mark().unwrap(),
        "A1"
    );
    assert!(model.validate().is_empty(), "{:?}", model.validate());
    assert_eq!(text(&model), LIBRARY_MODEL);
}

#[test]
fn serde_without_its_derive_reads_and_writes_the_same_form() {
    let member = subset::Member::new("Ines".into(), 7);
    let read =
        |value| serde_json::from_value::<subset::Member>(value).map_err(|error| error.to_string());
    assert_eq!(
        serde_json::to_string(&member).unwrap(),
        r#"{"name":"Ines","born":null,"card_number":7}"#
    );
    assert_eq!(
        read(json!({"card_number": 7, "other": [1], "name": "Ines"})),
        Ok(member.clone())
    );
    assert_eq!(read(json!(["Ines", null, 7])), Ok(member.clone()));
    assert_eq!(
        read(json!({"name": "Ines"})),
        Err("missing field `card_number`".into())
    );
    let twice =
        serde_json::from_str::<subset::Member>(r#"{"name":"a","name":"b","card_number":7}"#);
    assert!(
        twice
            .unwrap_err()
            .to_string()
            .starts_with("duplicate field `name`")
    );
    assert_eq!(
        format!("{member:?}"),
        r#"Member { name: Label("Ines"), born: None, card_number: 7 }"#
    );
    assert_ne!(
        subset::Member {
            born: Some(1.into()),
            ..member.clone()
        },
        member
    );
}

#[test]
fn untyped_values_survive_serde() {
    use express_runtime::{Logical, Value};
    let value = Value::List(vec![
        Value::Null,
        Value::typed("a", 1.5),
        Value::Logical(Logical::Unknown),
        Value::Binary("101".parse().unwrap()),
    ]);
    assert_eq!(
        serde_json::from_str::<Value>(&serde_json::to_string(&value).unwrap()).unwrap(),
        value
    );
}

#[test]
fn a_standard_trait_is_derived_wherever_it_is_possible() {
    use generated_tests::calculator::{Label, Metres, Pair, Point, Side, Tag};

    let tags = [
        Tag::new("b".into()),
        Tag::new("a".into()),
        Tag::new("b".into()),
    ];
    assert_eq!(std::collections::HashSet::from(tags.clone()).len(), 2);
    assert_eq!(tags.iter().min(), Some(&Tag::new("a".into())));
    assert_eq!(Tag::default().text, Label::default());
    assert!(Side::Left < Side::Right && Pair(vec![1, 2]).cmp(&Pair(vec![1, 3])).is_lt());
    // It holds reals, so it is neither `Hash` nor `Ord`.
    assert!(Point::default() < Point::new(vec![Metres(1.0)]));

    let config = express_codegen::Config::new().derive_where_possible("*", "Hash, Serialize");
    let error = config.generate(&["schemas/calculator.exp"]).unwrap_err();
    assert!(
        error.to_string().contains("`derive` takes others"),
        "{error}"
    );
}
