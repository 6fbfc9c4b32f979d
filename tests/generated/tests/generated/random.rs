//! The random schemas. The main test is that the crate compiles; CI also runs clippy on it.

use express_runtime::Model;

#[test]
fn every_dictionary_holds_all_declarations() {
    let schemas = generated_tests::random_schemas();
    assert!(!schemas.is_empty());
    for schema in schemas {
        let counts = (schema.entities().count(), schema.defined_types().count());
        assert_eq!(counts, (14, 14), "{}", schema.name());
        assert!(crate::text(&Model::new(schema)).contains(&schema.name().to_uppercase()));
    }
}
