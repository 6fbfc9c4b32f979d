//! A schema's FUNCTIONs and CONSTANTs, called from Rust.

use express_codegen::Config;
use express_runtime::{ErrorKind, ValueRef};
use generated_tests::calculator::view::{PointView, ThingView};
use generated_tests::calculator::{Metres, Model, Point, Side, constants, functions};

fn with_a_point() -> Model {
    let mut model = Model::new();
    model.add(Point::new(vec![Metres(3.0), Metres(4.0)]));
    model
}

fn point(model: &Model) -> PointView<'_> {
    model.all::<Point>().next().unwrap()
}

#[test]
fn a_constructed_result_is_an_argument_of_the_next_call() {
    let model = with_a_point();
    let twice = functions::scaled(&model, point(&model), 2.0)
        .unwrap()
        .unwrap();
    assert_eq!(Vec::from_iter(twice.coordinates().unwrap()), [6.0, 8.0]);
    assert_eq!(functions::norm(&model, twice).unwrap(), Some(10.0));
    assert_eq!(model.len(), 1);
}

#[test]
fn none_is_the_indeterminate_value() {
    let model = with_a_point();
    assert_eq!(functions::norm(&model, None).unwrap(), None);
    let same = functions::scaled(&model, point(&model), None).unwrap();
    assert_eq!(functions::norm(&model, same).unwrap(), Some(5.0));
}

#[test]
fn each_kind_of_value_is_passed_with_its_type() {
    let model = with_a_point();
    assert_eq!(
        functions::trace(&model, &[&[1, 2], &[30, 40]]).unwrap(),
        Some(41)
    );
    assert_eq!(
        functions::other(&model, Side::Left).unwrap(),
        Some(Side::Right)
    );
    for (thing, text) in [
        (ThingView::Metres(1.0), Some("a length")),
        (ThingView::Label("é"), Some("the label é")),
        (ThingView::Side(Side::Right), None),
        (ThingView::Point(point(&model)), None),
    ] {
        assert_eq!(functions::describe(&model, thing.clone()).unwrap(), text);
        assert_eq!(functions::same(&model, thing.clone()).unwrap(), Some(thing));
    }
    let pair = ThingView::Pair(constants::primes(&model).unwrap());
    assert_eq!(functions::describe(&model, pair).unwrap(), Some("a pair"));
    let first = functions::first(&model, &[ValueRef::String("a"), ValueRef::Integer(2)]).unwrap();
    assert_eq!(first.unwrap().as_str(), Some("a"));
}

#[test]
fn constants_have_their_values() {
    let model = Model::new();
    assert_eq!(constants::golden(&model).unwrap(), 1.618);
    assert_eq!(
        Vec::from_iter(constants::primes(&model).unwrap()),
        [2, 3, 5]
    );
    assert_eq!(
        functions::norm(&model, constants::origin(&model).unwrap()).unwrap(),
        Some(0.0)
    );
}

#[test]
fn a_call_without_a_meaning_is_an_error() {
    let (model, other) = (with_a_point(), with_a_point());
    assert_eq!(
        functions::endless(&model, 0).unwrap_err().kind(),
        ErrorKind::Unevaluated
    );
    for (error, cause) in [
        (
            functions::norm(&model, point(&other)).unwrap_err(),
            "belongs to another model",
        ),
        (
            functions::scaled(&model, point(&model), f64::NAN).unwrap_err(),
            "not a finite number",
        ),
        (
            functions::mistaken(&model, ValueRef::Integer(1)).unwrap_err(),
            "its value is no point",
        ),
    ] {
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_rule_links_to_what_it_names_only_with_the_option() {
    let page = |config: Config, name: &str| {
        let output = config.generate(&["schemas/calculator.exp"]).unwrap();
        let file = output.files().find(|(path, _)| path.ends_with(name));
        file.map(|(_, text)| String::from_utf8_lossy(text).into_owned())
    };
    let linked = page(Config::new().functions(true), "entities/point.rs").unwrap();
    assert!(
        linked.contains("[`norm`](functions::norm())")
            && linked.contains("[`golden`](constants::golden())")
    );
    let functions = page(Config::new().functions(true), "functions.rs").unwrap();
    assert!(
        functions.contains("/// The distance from the origin.")
            && functions.contains("///   RETURN (SQRT("),
        "{functions}"
    );
    assert!(
        !page(Config::new(), "entities/point.rs")
            .unwrap()
            .contains("functions::")
    );
    assert_eq!(page(Config::new(), "functions.rs"), None);
}
