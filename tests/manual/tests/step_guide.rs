//! The snippets of `docs/step.md` need AP242 to compile, so they are quoted from the example that
//! conformance builds.

use std::fs;

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn each_snippet_is_in_the_example() {
    let mut code = fs::read_to_string("../../examples/step/build.rs").unwrap();
    for entry in fs::read_dir("../../examples/step/src").unwrap() {
        code += &fs::read_to_string(entry.unwrap().path()).unwrap();
    }
    let page = fs::read_to_string("../../docs/step.md").unwrap();
    let snippets = Vec::from_iter(page.split("```rust,ignore").skip(1));
    assert!(!snippets.is_empty());
    for snippet in snippets {
        let (snippet, _) = snippet.split_once("```").unwrap();
        assert!(
            without_spaces(&code).contains(&without_spaces(snippet)),
            "{snippet}"
        );
    }
}
