use serde_json::json;

use crate::{Folder, SHOP};

#[test]
fn json_lists_inherited_attributes_first() {
    let document = Folder::with(&[("shop.exp", SHOP)])
        .run("inspect shop.exp --json")
        .json();
    let schema = &document["schemas"][0];
    assert_eq!(
        schema["types"],
        json!([{"name": "money", "kind": "defined", "type": "REAL", "where": []}])
    );
    assert_eq!(
        schema["entities"][1]["attributes"],
        json!([
            {"name": "price", "type": "money", "optional": true, "derived": false, "declared_by": "item"},
            {"name": "authors", "type": "LIST [1:?] OF STRING", "optional": false, "derived": false, "declared_by": "book"},
        ])
    );
}

#[test]
fn a_name_is_found_in_any_case() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    assert_eq!(
        folder.run("inspect shop.exp --name BOOK").output(),
        "\
ENTITY book (schema shop, shop.exp:4:8)
  supertypes
    item
  attributes, in Part 21 order
     1 price : OPTIONAL money  -- item
     2 authors : LIST [1:?] OF STRING
"
    );
    let document = folder.run("inspect shop.exp --name Money --json").json();
    assert_eq!(document["schemas"][0]["entities"], json!([]));
    assert_eq!(document["schemas"][0]["types"][0]["name"], "money");
    folder
        .run("inspect shop.exp --name bok")
        .assert_fails(1, "did you mean `book`?");
}
