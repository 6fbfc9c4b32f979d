use serde_json::json;

use crate::{Folder, SHOP};

#[test]
fn differences_are_reported_with_status_0() {
    let new = SHOP.replace("OPTIONAL ", "").replace("book", "novel");
    let folder = Folder::with(&[("old.exp", SHOP), ("new.exp", &new)]);
    assert!(
        folder
            .run("diff old.exp new.exp")
            .output()
            .contains("### item\n\n- attribute `price` made mandatory")
    );
    let document = folder.run("diff old.exp new.exp --json").json();
    assert_eq!(
        (&document["added"], &document["removed"]),
        (&json!(["novel"]), &json!(["book"]))
    );
    let change = &document["changed"][0]["changes"][0];
    assert_eq!(
        (&change["change"], &change["breaks_files"]),
        (&json!("made mandatory"), &json!(true))
    );
    assert!(
        folder
            .run("diff old.exp old.exp")
            .output()
            .ends_with("No differences.\n")
    );
}
