//! A dictionary with scopes still knows what its root imports.

use frozen_tests::scopes::{Model, Point, Product};

#[test]
fn an_entity_that_is_not_imported_loads_and_is_a_finding() {
    let model = Model::from_bytes(include_str!("../../inputs/rules/short-form-scope.stp")).unwrap();
    assert_eq!(
        (model.all::<Product>().count(), model.all::<Point>().count()),
        (1, 1)
    );
    let findings = model.validate();
    assert_eq!(
        Vec::from_iter(findings.iter().map(|it| it.rule())),
        [Some("point")]
    );
}
