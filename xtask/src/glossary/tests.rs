use std::collections::BTreeSet;

use express_dictionary::Dictionary;
use heck::ToSnakeCase;

use super::*;
use crate::workspace;

/// Words that say nothing of what an item means.
const EMPTY_WORDS: &str = "a an the of to in on at by for from with and or is are be it its this that as which has have not no \
    ifc pset qto type enum select entity attribute rule value set property kind must hold holds";

fn glossary(text: &str) -> Result<Glossary> {
    let mut glossary = Glossary::default();
    glossary
        .add("walls.txt", &format!("# Walls\n{text}"))
        .map(|()| glossary)
}

/// How many different words of a text are neither empty nor in the name.
fn content_words(name: &str, text: &str) -> usize {
    let stem = |word: &str| word.trim_end_matches('s').to_owned();
    // An item of an enumeration runs its words together.
    let (name, text) = (
        name.to_ascii_lowercase().replace('_', ""),
        text.to_snake_case(),
    );
    let words = text
        .split('_')
        .filter(|word| !EMPTY_WORDS.split_whitespace().any(|it| it == *word));
    BTreeSet::from_iter(words.map(stem).filter(|word| !name.contains(word))).len()
}

#[test]
fn every_item_of_the_releases_has_an_entry_that_says_more_than_its_name() {
    let glossary = Glossary::read(&workspace::root().join("schemas/glossary")).unwrap();
    let (mut count, mut problems) = (0, Vec::new());
    for release in ["ifc2x3", "ifc4", "ifc4x3"] {
        let folder = workspace::root()
            .join("ifc-schema/src/generated")
            .join(release);
        let schema = Dictionary::decode(&fs::read(folder.join("dictionary.bin")).unwrap());
        for Item { name, kind } in items(
            &schema,
            &fs::read_to_string(folder.join("templates.txt")).unwrap(),
        ) {
            count += 1;
            match glossary.find(&name, release) {
                None if kind == Kind::Redeclaration => {}
                None => problems.push(format!("{release}: {name} has no entry")),
                Some((entry, _)) if content_words(&name, &entry.text) < 2 => {
                    problems.push(format!("{}: {name}: {}", entry.place, entry.text))
                }
                Some(_) => {}
            }
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
    assert!(count > 20_000, "only {count} items were found");
}

#[test]
fn a_text_that_repeats_the_name_has_no_content() {
    assert_eq!(
        content_words("IfcWallTypeEnum.SOLIDWALL", "A solid wall."),
        0
    );
    assert_eq!(
        content_words(
            "IfcRelVoidsElement",
            "A relationship that voids an element."
        ),
        1
    );
    assert_eq!(
        content_words("IfcQuantityLength.WR22", "A length cannot be negative."),
        2
    );
}

#[test]
fn the_most_specific_key_wins() {
    let glossary = glossary("*.Tag\n    any\nIfc*Type.Tag\n    type\nIfcWall.Tag,\nIfcSlab\n    own\n    text\nIfcWall.Tag [old]\n    old").unwrap();
    let text = |name, release| {
        glossary
            .find(name, release)
            .map(|(entry, _)| entry.text.as_str())
    };
    assert_eq!(text("IfcDoor.Tag", "new"), Some("any"));
    assert_eq!(text("IfcDoorType.Tag", "new"), Some("type"));
    assert_eq!(text("IfcWall.Tag", "new"), Some("own text"));
    assert_eq!(text("IfcWall.Tag", "old"), Some("old"));
    assert_eq!(text("IfcWall.A.Tag", "new"), None);
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    for (text, cause) in [
        ("    text", "walls.txt:2: expected a key"),
        ("\nIfcWall", "walls.txt:3: expected an indented text"),
        ("IfcWall\n    a `b", "walls.txt:2: a backtick"),
        ("IfcWall [a\n    b", "walls.txt:2: expected `]`"),
        ("IfcWall,\n    b", "walls.txt:2: expected a key after"),
        (
            "IfcWall\n    a\nIfcWall\n    b",
            "walls.txt:4: IfcWall has an entry at walls.txt:2",
        ),
    ] {
        let error = format!("{:#}", glossary(text).unwrap_err());
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_item_is_deprecated_from_the_named_release_on() {
    let releases = |sentence: &str| {
        let glossary = glossary(&format!("IfcWall\n    A wall. {sentence}")).unwrap();
        ["ifc2x3", "ifc4", "ifc4x3"].map(|it| glossary.entries[0].deprecates_in(it))
    };
    assert_eq!(
        releases("Deprecated since IFC4: use `IfcSlab`."),
        [false, true, true]
    );
    assert_eq!(
        releases("Deprecated, with no replacement."),
        [false, false, true]
    );
    assert_eq!(
        releases("Deprecated since IFC4 for direct use."),
        [false; 3]
    );
}
