//! Types as data.

use express_runtime::reflect::{AggregateKind, Bound, Type};

use crate::workshop::dictionary;

const SCHEMA: &str = "SCHEMA s;
    TYPE code = STRING(8) FIXED; END_TYPE;
    TYPE key = code; END_TYPE;
    TYPE inner = SELECT (key, box); END_TYPE;
    TYPE outer = SELECT (inner, code); END_TYPE;
    ENTITY box;
      n : INTEGER;
      cells : ARRAY [0:n] OF OPTIONAL SET [2:?] OF key;
    END_ENTITY;
    END_SCHEMA;";

#[test]
fn an_aggregate_gives_its_kind_bounds_and_element() {
    let schema = dictionary(SCHEMA);
    let cells = schema.entity("box").unwrap().attribute("cells").unwrap();
    let Type::Aggregate(array) = cells.data_type() else {
        panic!()
    };
    let Type::Aggregate(set) = array.element() else {
        panic!()
    };
    assert_eq!(
        (array.kind(), set.kind()),
        (AggregateKind::Array, AggregateKind::Set)
    );
    assert_eq!(array.bounds(), (Bound::Constant(0), Bound::Computed("n")));
    assert_eq!(set.bounds(), (Bound::Constant(2), Bound::Open));
    assert!(array.has_optional_members() && !array.is_unique() && set.is_unique());
    assert_eq!(
        set.element(),
        Type::Defined(schema.defined_type("key").unwrap())
    );
    assert_eq!(
        set.element().resolved(),
        Type::String {
            width: Bound::Constant(8),
            fixed: true
        }
    );
}

#[test]
fn a_declaration_gives_what_it_renames_or_selects() {
    let schema = dictionary(SCHEMA);
    let [code, key, inner, outer] =
        ["code", "key", "inner", "outer"].map(|it| schema.defined_type(it).unwrap());
    assert_eq!(
        (key.underlying(), outer.underlying()),
        (Some(Type::Defined(code)), None)
    );
    assert!(outer.members().eq([inner, code].map(Type::Defined)));
    let entity = Type::Entity(schema.entity("box").unwrap());
    assert!(
        outer
            .leaves()
            .eq([Type::Defined(key), entity, Type::Defined(code)])
    );
    assert_ne!(key, dictionary(SCHEMA).defined_type("key").unwrap());
}
