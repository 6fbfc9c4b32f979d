//! Following references backwards, and going between the typed and the untyped layer.

use express_runtime::{ErrorKind, Id, Instance, ReadOptions, Source, used_in};
use generated_tests::library;
use generated_tests::shapes::{self, Holder, Model, Named, Rational, Surface};

use crate::{LIBRARY_MODEL, file};

fn model() -> Model {
    let records = "#1=NAMED('n');#2=HOLDER((#1,#1),$,$);#3=HOLDER((),#1,#1);#4=LENGTH_UNIT(#1);
        #5=(KNOTTED(())NAMED('s')RATIONAL((),#2)SURFACE(3));";
    Model::from_bytes(file(Model::schema(), records)).unwrap()
}

fn ids<'m>(views: impl Iterator<Item: Into<Instance<'m>>>) -> Vec<u64> {
    views.map(|it| it.into().instance_id()).collect()
}

#[test]
fn used_in_gives_each_referrer_of_one_entity_once() {
    let model = model();
    let named = model.get(Id::<Named>::new(1)).unwrap();
    assert_eq!(ids(named.used_in::<Holder>()), [2, 3]);
    assert_eq!(ids(named.used_in::<shapes::Unit>()), [4]);
    assert_eq!(ids(model.instance(2).unwrap().used_in::<Surface>()), [5]);
}

#[test]
fn the_macro_looks_at_one_attribute() {
    let mut model = model();
    let named = model.get(Id::<Named>::new(1)).unwrap();
    assert_eq!(ids(used_in!(named, Holder.members)), [2]);
    assert_eq!(ids(used_in!(named, Holder.r#ref)), [3]);
    assert_eq!(ids(used_in!(&named, shapes::LengthUnit.dimensions)), [4]);
    assert_eq!(
        ids(used_in!(model.instance(2).unwrap(), Rational.owner)),
        [5]
    );

    model.set(2, "ref", Id::<Named>::new(1)).unwrap();
    assert_eq!(
        ids(used_in!(model.instance(1).unwrap(), Holder.r#ref)),
        [2, 3]
    );
}

#[test]
fn the_types_of_another_schema_find_nothing() {
    let library = library::Model::from_bytes(LIBRARY_MODEL).unwrap();
    for instance in library.instances() {
        assert_eq!(instance.used_in::<Named>().count(), 0);
        assert_eq!(used_in!(instance, Holder.members).count(), 0);
    }
}

#[test]
fn a_view_displays_as_its_record() {
    let model = model();
    assert_eq!(
        format!("{}", model.get(Id::<Named>::new(1)).unwrap()),
        "#1=NAMED('n');"
    );
}

#[test]
fn an_untyped_model_of_the_same_schema_becomes_typed() {
    let dictionary = express_codegen::dictionary(&["../../schemas/examples/library.exp"]).unwrap();
    let source = Source::from_bytes(LIBRARY_MODEL, &ReadOptions::new()).unwrap();
    let untyped = express_runtime::Model::from_source(source, &dictionary).unwrap();
    assert_eq!(
        Model::try_from(untyped.clone()).unwrap_err().kind(),
        ErrorKind::WrongSchema
    );

    let title = |model: &express_runtime::Model| {
        let book = model.instances_of("book").unwrap().next().unwrap();
        book.attribute("title").unwrap().as_str().unwrap().as_ptr()
    };
    let before = title(&untyped);
    let typed = library::Model::try_from(untyped).unwrap();
    assert_eq!(title(&typed), before);
    assert_eq!(
        typed
            .instances()
            .filter(|it| it.is::<library::Book>())
            .count(),
        3
    );
}

#[test]
fn another_version_under_the_same_name_does_not() {
    let old = express_codegen::dictionary(&["../inputs/generator/tools-v1.exp"]).unwrap();
    let error =
        generated_tests::tools::Model::try_from(express_runtime::Model::new(&old)).unwrap_err();
    assert!(
        error.message().contains("another version of tools"),
        "{error}"
    );
}
