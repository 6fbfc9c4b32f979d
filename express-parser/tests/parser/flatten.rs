//! Long forms, of imports and of subsets.

use express_parser::{FlattenError, Sources, flatten};

use crate::{LANGUAGE, record, unit};

fn long(text: &str, only: Option<&[&str]>) -> String {
    flatten(&Sources::from_text("short.exp", text), only)
        .unwrap()
        .text
}

#[test]
fn imports_become_declarations() {
    insta::assert_snapshot!(long(
        "(* The catalogue. *)
        SCHEMA top '{ 1 0 10303 999 2 }';
        USE FROM goods (item AS article, note, colour, subject);
        USE FROM tools (tool);
        TYPE shade = ENUMERATION BASED_ON colour WITH (pink); END_TYPE;
        TYPE more = SELECT BASED_ON subject WITH (tool); END_TYPE;
        END_SCHEMA;

        SCHEMA goods;
        CONSTANT prefix : STRING := 'GOODS.'; END_CONSTANT;
        TYPE label = STRING; END_TYPE;
        TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
        TYPE subject = EXTENSIBLE GENERIC_ENTITY SELECT (item, box); END_TYPE;
        TYPE place = SELECT (box); END_TYPE;
        -- What is sold.
        ENTITY item SUPERTYPE OF (ONEOF (box, bundle));
          name : label; -- in English
          stored : OPTIONAL place;
        WHERE
          a : SIZEOF(USEDIN(SELF, 'GOO' + 'DS.NOTE.' + 'ABOUT')) < 2;
          b : NOT ('GOODS.BOX' IN TYPEOF(SELF)) OR (SELF.volume > 0);
          c : (name <> 'GOODS') AND (name <> 'goods.stp') AND is_a('GOODS', SELF);
        END_ENTITY;
        (*\"goods.item.stored\" Where it lies. *)
        (*\"box\" Not imported. *)
        ENTITY box SUBTYPE OF (item); volume : REAL; END_ENTITY;
        ENTITY bundle SUBTYPE OF (item); END_ENTITY;
        ENTITY note; about : subject; WHERE 'GOODS.ITEM' IN TYPEOF(about); END_ENTITY;
        FUNCTION is_a(home : STRING; it : item) : LOGICAL;
          it.volume := 0;
          RETURN ((home + '.NOTE' IN TYPEOF(it)) OR (prefix + 'NOTE' IN TYPEOF(it)));
        END_FUNCTION;
        END_SCHEMA;

        SCHEMA tools;
        TYPE label = INTEGER; END_TYPE;
        ENTITY tool; mark : label; WHERE 'TOOLS.LABEL' IN TYPEOF(mark); END_ENTITY;
        END_SCHEMA;",
        None
    ));
}

#[test]
fn a_subset_does_without_what_it_need_not_have() {
    insta::assert_snapshot!(long(
        "SCHEMA site;
        TYPE label = STRING; END_TYPE;
        TYPE datum = SELECT (label, roof); END_TYPE;
        ENTITY part ABSTRACT SUPERTYPE OF (ONEOF (wall, roof));
          tag : datum;
        INVERSE
          notes : SET OF note FOR about;
          placed : placement FOR placed;
        END_ENTITY;
        ENTITY wall SUBTYPE OF (part);
        INVERSE
          doors : SET OF door FOR host;
          signs : SET OF sign FOR host;
        WHERE
          few : SIZEOF(doors) < 9;
          flat : slope(SELF) = 0;
        END_ENTITY;
        ENTITY roof SUBTYPE OF (part); pitch : REAL; END_ENTITY;
        ENTITY door; host : wall; INVERSE keys : SET OF key FOR opens; END_ENTITY;
        ENTITY key; opens : door; END_ENTITY;
        ENTITY sign; host : wall; END_ENTITY;
        ENTITY note; about : part; END_ENTITY;
        ENTITY placement; placed : part; END_ENTITY;
        FUNCTION slope(it : part) : REAL;
          IF 'SITE.ROOF' IN TYPEOF(it) THEN RETURN (it\\roof.pitch); END_IF;
          RETURN (0);
        END_FUNCTION;
        END_SCHEMA;",
        Some(&["WALL"])
    ));
}

#[test]
fn an_extension_that_narrows_an_attribute_stays_a_kind_of_its_base() {
    let text = long(
        "SCHEMA top;
        TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
        TYPE warm = ENUMERATION BASED_ON colour WITH (pink); END_TYPE;
        TYPE cool = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;
        ENTITY thing; tint : colour; END_ENTITY;
        ENTITY stove SUBTYPE OF (thing); SELF\\thing.tint : warm; END_ENTITY;
        END_SCHEMA;",
        None,
    );
    for expected in [
        "TYPE colour = ENUMERATION OF (red, pink, blue);",
        "TYPE cool = ENUMERATION OF (red, blue);",
        "TYPE warm = colour;\nWHERE\n  SELF IN [colour.red, colour.pink];",
    ] {
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn a_name_from_another_schema_does_not_hide_an_item() {
    let text = long(
        "SCHEMA top; USE FROM lib; CONSTANT red : INTEGER := 1; END_CONSTANT; END_SCHEMA;
        SCHEMA lib; TYPE colour = ENUMERATION OF (red); WHERE SELF <> red; END_TYPE; END_SCHEMA;",
        None,
    );
    assert!(text.contains("SELF <> colour.red;"), "{text}");
}

#[test]
fn the_whole_language_keeps_its_records_and_is_its_own_long_form() {
    let text = long(LANGUAGE, None);
    let (short, flat) = (unit(LANGUAGE), crate::sources(&text));
    let flat = express_parser::check(&flat).unwrap();
    assert_eq!(flat.entities().len(), short.entities().len());
    for name in ["wheel", "frame", "thing"] {
        assert_eq!(record(&flat, name), record(&short, name));
    }
    assert_eq!(long(&text, None), text);
}

#[test]
fn a_subset_names_only_what_is_there() {
    let error = flatten(
        &crate::sources("ENTITY shelf; END_ENTITY;"),
        Some(&["shelv"]),
    );
    let Err(FlattenError::NotFound(error)) = error else {
        panic!()
    };
    assert_eq!(
        error.to_string(),
        "nothing is named `shelv`; did you mean `shelf`?"
    );
}

#[test]
fn a_name_means_in_the_long_form_what_it_meant() {
    let text = long(
        "SCHEMA top; USE FROM mid (r, part); ENTITY tag; END_ENTITY; END_SCHEMA;
        SCHEMA mid; REFERENCE FROM base (lim AS most); USE FROM base (p AS part);
        ENTITY tag; END_ENTITY;
        ENTITY r; lim : INTEGER; WHERE w : lim < most; x : 'MID.TAG' IN TYPEOF(SELF); END_ENTITY;
        END_SCHEMA;
        SCHEMA base; CONSTANT lim : INTEGER := 3; END_CONSTANT; ENTITY p; END_ENTITY;
        RULE small FOR (p); LOCAL part : INTEGER := 1; END_LOCAL; WHERE w : SIZEOF(p) <= part; END_RULE;
        END_SCHEMA;",
        None,
    );
    for kept in [
        "lim < base_dot_lim",
        "'MID.TAG'",
        "SIZEOF(part) <= part_",
        "part_ : INTEGER",
    ] {
        assert!(text.contains(kept), "{kept}\n{text}");
    }
}
