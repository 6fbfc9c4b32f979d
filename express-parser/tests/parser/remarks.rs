//! Which item each remark describes.

use express_parser::schema::Underlying;

use crate::{entity, underlying, unit};

#[test]
fn a_remark_describes_what_it_stands_above_or_beside() {
    let unit = unit(
        "
        (* above (* nested *) *)
        ENTITY e; -- beside
          -- above x
          x : REAL; -- beside x
          y : REAL; (* beside y *)
        WHERE
          -- above the rule
          x > 0;
        END_ENTITY; -- e
        TYPE t = ENUMERATION OF ( -- the type
          a, -- first
          -- second
          b -- last
        ); END_TYPE;
        FUNCTION f(a : REAL; b : REAL) : REAL;
          (* below *)
          RETURN (a); -- a statement
        END_FUNCTION;",
    );
    let e = entity(&unit, "e");
    assert_eq!(e.remarks, ["above (* nested *)", "beside"]);
    assert_eq!(unit[e.attributes[0]].remarks, ["above x", "beside x"]);
    assert_eq!(unit[e.attributes[1]].remarks, ["beside y"]);
    assert_eq!(e.where_rules[0].remarks, ["above the rule"]);
    assert_eq!(unit[unit.find_type("t").unwrap()].remarks, ["the type"]);
    let Underlying::Enumeration(t) = underlying(&unit, "t") else {
        panic!("not an enumeration")
    };
    assert_eq!(t.items[0].remarks, ["first"]);
    assert_eq!(t.items[1].remarks, ["second", "last"]);
    assert_eq!(unit.functions().next().unwrap().1.remarks, ["below"]);
}

#[test]
fn a_tagged_remark_describes_what_it_names() {
    let unit = unit(
        r#"
        (*"example.E" the entity *)
        ENTITY other; END_ENTITY;
        ENTITY e; x : REAL; y : REAL; --"x" relative
        WHERE wr1 : x > y; END_ENTITY;
        (*"e.wr1" the rule *) --"nothing" is named"#,
    );
    let e = entity(&unit, "e");
    assert_eq!(e.remarks, ["the entity"]);
    assert_eq!(unit[e.attributes[0]].remarks, ["relative"]);
    assert_eq!(e.where_rules[0].remarks, ["the rule"]);
    assert!(entity(&unit, "other").remarks.is_empty() && unit[e.attributes[1]].remarks.is_empty());
}
