use ifc_tools::{CompareOptions, Comparison, compare};

use crate::house;

fn after(edits: &[(&str, &str)]) -> Comparison {
    compare(&house(&[]), &house(edits), &CompareOptions::new()).unwrap()
}

#[track_caller]
fn check(edits: &[(&str, &str)], expected: &[&str]) {
    let found = after(edits);
    assert_eq!((found.added.len(), found.removed.len()), (0, 0));
    let each = |it: &ifc_tools::Changed| {
        Vec::from_iter(
            it.changes
                .iter()
                .map(|change| format!("#{} {change}", it.new.id)),
        )
    };
    assert_eq!(
        found.changed.iter().flat_map(each).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn each_kind_of_edit_is_found_alone() {
    check(
        &[("'Front'", "'Back'")],
        &[r#"#23 attribute Name: "Front" -> "Back""#],
    );
    check(
        &[("240.,$)", "300.,$)")],
        &["#20 property Qto_WallBaseQuantities.Width: 240 -> 300"],
    );
    check(
        &[("(#20,#21),#40", "(#20),#40")],
        &["#21 property Pset_WallCommon.IsExternal: true -> none"],
    );
    check(
        &[("(#20),#30)", "(#20),#31)")],
        &[
            r#"#20 property Pset_WallCommon.FireRating: "2HR" -> none"#,
            r#"#20 type: "Solid" -> "Spare""#,
        ],
    );
    check(
        &[("(#21),#12", "(#21),#11")],
        &[r#"#21 container: "Level 2" -> "Level 1""#],
    );
    check(
        &[("#21),#50", "#21),#51")],
        &[
            r#"#20 material: "Brick" -> "Wood""#,
            r#"#21 material: "Brick" -> "Wood""#,
        ],
    );
    check(
        &[("(1000.,", "(1500.,")],
        &["#20 placement origin: (1000, 2000, 0) -> (1500, 2000, 0)"],
    );
    check(
        &[("5000.", "6000.")],
        &["#20 shape IfcBlock.XLength: 5000 -> 6000"],
    );
}

#[test]
fn ids_order_and_noise_make_no_difference() {
    check(
        &[
            ("#6", "#96"),
            ("(#11,#12)", "(#12,#11)"),
            ("5000.", "5000.0000001"),
            ("1000.", "999.9999999"),
        ],
        &[],
    );
    let loose = CompareOptions::new().tolerance(2.0);
    assert!(
        compare(&house(&[]), &house(&[("5000.", "5001.")]), &loose)
            .unwrap()
            .changed
            .is_empty()
    );
}

#[test]
fn releases_make_no_difference() {
    let (converted, _) = ifc_schema::convert::to_release(house(&[]), "ifc4x3").unwrap();
    let found = compare(&house(&[]), &converted, &CompareOptions::new()).unwrap();
    assert_eq!(found.to_string(), "0 added, 0 removed, 0 changed\n");
}

#[test]
fn a_new_global_id_is_a_suggestion() {
    let found = after(&[("0000000000000000000023", "1000000000000000000023")]);
    let json = serde_json::to_value(&found).unwrap();
    assert_eq!(json["added"][0], "1000000000000000000023");
    assert_eq!(json["removed"][0], "0000000000000000000023");
    assert_eq!(json["suggestions"][0]["old_global_id"], json["removed"][0]);
    assert!(found.changed.is_empty() && found.to_string().contains("suggestion: "));
}

#[test]
fn a_repeated_property_and_the_place_on_the_map_count() {
    let with = |widths: [u32; 2], eastings: u32| {
        let [a, b] = widths;
        let records = format!(
            "#44=IFCQUANTITYLENGTH('Width',$,$,{a}.,$);#46=IFCQUANTITYLENGTH('Width',$,$,{b}.,$);
             #80=IFCMAPCONVERSION(#4,#81,{eastings}.,0.,0.,$,$,$);#81=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);"
        );
        house(&[
            ("(#44)", "(#44,#46)"),
            ("#44=IFCQUANTITYLENGTH('Width',$,$,240.,$);", &records),
        ])
    };
    let changes = |new| {
        let found = compare(&with([1, 5], 10), &new, &CompareOptions::new()).unwrap();
        Vec::from_iter(
            found
                .changed
                .iter()
                .flat_map(|it| &it.changes)
                .map(|it| it.to_string()),
        )
    };
    assert_eq!(changes(with([5, 1], 10)), [""; 0]);
    assert_eq!(
        changes(with([2, 5], 10)),
        ["property Qto_WallBaseQuantities.Width: 1 -> 2"]
    );
    assert_eq!(
        changes(with([1, 5], 90)),
        ["placement IfcMapConversion.Eastings: 10 -> 90"]
    );
}
