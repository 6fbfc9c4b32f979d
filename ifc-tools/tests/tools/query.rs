use ifc_tools::{Key, Selector, Table};

use crate::house;

fn table(selector: &str, keys: &[&str]) -> Table {
    let model = house(&[]);
    let found = Selector::parse(selector).unwrap().select(&model).unwrap();
    let keys: Vec<_> = keys.iter().map(|it| Key::parse(it).unwrap()).collect();
    Table::new(&found.instances, &keys)
}

#[test]
fn each_filter_picks_its_elements() {
    for (selector, ids) in [
        ("IfcWall", &[20, 21][..]),
        ("IfcElement, ! IfcWall", &[22, 23]),
        ("IfcDoor+IfcWall, Name=\"North wall\"", &[20, 23]),
        ("0000000000000000000021, 0000000000000000000023", &[21, 23]),
        ("IfcWall, Name=/N.*/", &[20]),
        ("IfcWall, Name!*=orth", &[21]),
        ("IfcDoor, OverallWidth>=900, OverallHeight<2100.5", &[23]),
        ("IfcWall, PredefinedType=SOLIDWALL", &[20]),
        ("Pset_WallCommon.FireRating=2HR", &[20, 30]),
        ("IfcWall, /Pset_.*Common/.FireRating=NULL", &[21]),
        ("IfcElement, Pset_WallCommon.IsExternal!=TRUE", &[22, 23]),
        ("IfcWall, type=Solid", &[20]),
        ("IfcElement, material=masonry", &[20, 21]),
        ("classification=EF_25", &[21]),
        ("IfcElement, location=\"Level 1\"", &[20, 22, 23]),
        ("IfcWall, query:storey.Name=\"Level 2\"", &[21]),
    ] {
        let found: Vec<u64> = table(selector, &[]).rows.iter().map(|it| it.id).collect();
        assert_eq!(found, ids, "{selector}");
    }
}

#[test]
fn a_table_has_three_forms() {
    let table = table("IfcWall", &["Name", "type.Name", "x", "Pset_WallCommon.*"]);
    assert_eq!(
        table.to_string(),
        "Name        type.Name  x     Pset_WallCommon.FireRating  Pset_WallCommon.IsExternal\n\
         North wall  Solid      1000  2HR                         true\n\
         =South                                                   true\n"
    );
    let mut csv = Vec::new();
    table.write_csv(&mut csv).unwrap();
    assert!(csv.ends_with(b"North wall,Solid,1000,2HR,true\n'=South,,,,true\n"));
    let json = serde_json::to_value(&table).unwrap();
    assert_eq!(json["rows"][1]["id"], 21);
    assert_eq!(json["rows"][1]["values"]["Name"], "=South");
    assert_eq!(
        self::table("IfcDoor", &[]).columns,
        ["id", "class", "GlobalId", "Name"]
    );
    assert_eq!(self::table("IfcWall", &["*.*"]).columns.len(), 3);
}

#[test]
fn a_mistake_gets_a_caret_and_advice() {
    let model = house(&[]);
    let error = |text| {
        Selector::parse(text)
            .and_then(|it| it.select(&model))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error("IfcDoor, IfcWal"),
        "there is no such class; did you mean `IfcWall`?\n  IfcDoor, IfcWal\n           ^^^^^^"
    );
    assert!(error("IfcWall, Nmae=x").contains("did you mean `Name`?"));
    assert!(error("IfcWall, Name=North wall").contains("needs double quotes"));
    assert!(error("IfcWall, Name=/(/").contains("no regular expression"));
    let found = Selector::parse("Pset_WalCommon.FireRating=1")
        .unwrap()
        .select(&model)
        .unwrap();
    assert!(found.warnings[0].contains("did you mean `Pset_WallCommon`?"));
}

#[test]
fn no_text_makes_a_selector_panic() {
    let (model, mut random) = (house(&[]), fastrand::Rng::with_seed(1));
    let pieces = [
        "IfcWall", ",", "+", "!", "=", "*", "/", "\"", ".", "é", " ", "Name", "query:", "\\", "<",
        "type", "0",
    ];
    let mut parsed = 0;
    for _ in 0..5000 {
        let text: String = (0..random.usize(1..7))
            .map(|_| *random.choice(&pieces).unwrap())
            .collect();
        match Selector::parse(&text).and_then(|it| it.select(&model)) {
            Ok(_) => parsed += 1,
            Err(error) => assert!(error.to_string().ends_with('^')),
        }
        _ = Key::parse(&text).map(|it| it.get(model.instance(20).unwrap()));
    }
    assert!(parsed > 20);
}
