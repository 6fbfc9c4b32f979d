//! Faulty templates for a schema of a few entities.

use express_codegen::{Sources, lower};

use super::{Files, Psets};

const SCHEMA: &str = "SCHEMA mini;
    TYPE IfcLabel = STRING(255); END_TYPE;
    TYPE IfcBoolean = BOOLEAN; END_TYPE;
    TYPE IfcValue = SELECT (IfcLabel, IfcBoolean); END_TYPE;
    ENTITY IfcObjectDefinition; END_ENTITY;
    ENTITY IfcTypeObject SUBTYPE OF (IfcObjectDefinition); END_ENTITY;
    ENTITY IfcWall SUBTYPE OF (IfcObjectDefinition); END_ENTITY;
    ENTITY IfcWallType SUBTYPE OF (IfcTypeObject); END_ENTITY;
    END_SCHEMA;";

const TEMPLATES: &str = "
    #1=IFCPROPERTYSETTEMPLATE('',$,'Pset_Wall','Prose of [the] set',.PSET_TYPEDRIVENOVERRIDE.,'DOMAIN/IfcWall',(#2,#3,#4,#5));
    #2=IFCSIMPLEPROPERTYTEMPLATE('',$,'Type',$,.P_SINGLEVALUE.,'IfcLabel ',$,$,$,$,$,$);
    #3=IFCSIMPLEPROPERTYTEMPLATE('','LoadBearing','Prose',.P_SINGLEVALUE.,'IfcBoolean',$,$,$,$,$,$);
    #4=IFCSIMPLEPROPERTYTEMPLATE('',$,'New',$,.P_SINGLEVALUE.,$,$,$,$,$,$,$);
    #5=IFCSIMPLEPROPERTYTEMPLATE('',$,'Poles',$,.P_ENUMERATEDVALUE.,'IfcLabel',$,#6,$,$,$,$);
    #6=IFCPROPERTYENUMERATION('PEnum_Poles',(IFCLABEL('1P'),IFCLABEL('1P'),IFCLABEL('SELF')),$);
    #7=IFCPROPERTYSETTEMPLATE('',$,'Pset_Any',$,.PSET_OCCURRENCEDRIVEN.,'',(#3));";

fn read(records: &str) -> anyhow::Result<Psets> {
    let schema = express_parser::check(&Sources::from_text("mini.exp", SCHEMA)).unwrap();
    let file = format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    );
    Psets::read(file.as_bytes(), lower(&schema))
}

fn code(with_prose: bool) -> String {
    let mut files = Files::from([("mini/mod.rs".into(), Vec::new())]);
    read(TEMPLATES)
        .unwrap()
        .add_to(&mut files, "mini", &|_| None, with_prose)
        .unwrap();
    files
        .values()
        .map(|bytes| String::from_utf8_lossy(bytes))
        .collect()
}

#[test]
fn each_fault_is_reported_and_no_set_is_dropped() {
    let psets = read(TEMPLATES).unwrap();
    assert_eq!(psets.sets.len(), 2);
    let faults: Vec<_> = psets.faults().collect();
    let expected = [
        "Pset_Any: one of the entities that it applies to is empty",
        "Pset_Any: it names no entity",
        "Pset_Any: LoadBearing lacks the attribute OwnerHistory",
        "Pset_Wall: it applies to \"DOMAIN/IfcWall\"; read as IfcWall",
        "Pset_Wall: Type has the type \"IfcLabel \"",
        "Pset_Wall: LoadBearing lacks",
        "Pset_Wall: New has no type",
        "Pset_Wall: Poles has the item \"1P\"",
    ];
    assert_eq!(faults.len(), expected.len(), "{faults:#?}");
    for (fault, start) in faults.iter().zip(expected) {
        assert!(fault.starts_with(start), "{fault}");
    }
}

#[test]
fn names_are_valid_and_a_type_driven_set_applies_to_the_type() {
    let code = code(false);
    for part in [
        "pub fn r#type(&self) -> Result<Option<String>>",
        "pub fn load_bearing(&self) -> Result<Option<bool>>",
        "pub fn new_(&self) -> Result<Option<Value>>",
        "    _1p,\n",
        "    Self_,\n",
        "applicable: [\"IfcWall\", \"IfcWallType\"]",
    ] {
        assert!(code.contains(part), "{part} is not in {code}");
    }
}

#[test]
fn descriptions_come_only_with_prose() {
    assert!(!code(false).contains("Prose"));
    assert!(code(true).contains("/// Prose of \\[the\\] set"));
}

#[test]
fn a_template_that_holds_itself_is_refused() {
    let records = "#1=IFCPROPERTYSETTEMPLATE('',$,'Pset_A',$,$,'IfcWall',(#2));
        #2=IFCCOMPLEXPROPERTYTEMPLATE('',$,'Loop',$,$,$,(#2));";
    assert!(
        read(records)
            .err()
            .unwrap()
            .to_string()
            .contains("holds itself")
    );
}
