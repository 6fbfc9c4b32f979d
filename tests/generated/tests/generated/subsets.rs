//! Selects that a subset cuts, and the files of other schemas.

use express_runtime::{ErrorKind, Id, IssueKind, ReadOptions, Source};
use generated_tests::shapes::view::{InnerView, OuterView};
use generated_tests::shapes::*;

use crate::file;

const RECORDS: &str = "#1=LEFT_OUT();#2=SPECIAL('s');#3=(LEFT_OUT()NAMED('n'));
#4=HOLDER((#1,#2,#3,SIZE(2.)),#1,$);";

fn model() -> Model {
    Model::from_bytes(file(Model::schema(), RECORDS)).unwrap()
}

#[test]
fn other_holds_only_what_fits_no_variant() {
    let model = model();
    let holder = model.get(Id::<Holder>::new(4)).unwrap();
    let members = Vec::from_iter(holder.members().unwrap());
    use OuterView::{Named, Other, Size};
    assert!(
        matches!(members[..], [Other(_), Named(_), Named(_), Size(2.0)]),
        "{members:?}"
    );
    assert_eq!(
        holder.favourite(),
        Some(InnerView::Other(model.instance(1).unwrap()))
    );
}

#[test]
fn an_edit_keeps_what_the_subset_has_no_type_for() {
    let mut model = model();
    let edit = |holder: &mut Holder| {
        assert_eq!(holder.members[0], Outer::Other(Id::new(1)));
        holder.members.push(holder.favourite.take().unwrap().into());
    };
    model.edit(Id::new(4), edit).unwrap();
    let holder = model.get(Id::<Holder>::new(4)).unwrap();
    assert_eq!(holder.to_string(), "#4=HOLDER((#1,#2,#3,SIZE(2.),#1),$,$);");

    let owned = holder.to_struct().unwrap();
    let json = serde_json::to_string(&owned).unwrap();
    assert_eq!(serde_json::from_str::<Holder>(&json).unwrap(), owned);
}

fn open(schema: &str, options: &ReadOptions) -> express_runtime::Result<Model> {
    let text = file(Model::schema(), RECORDS).replace("SHAPES", schema);
    Model::from_source(Source::from_bytes(text, options)?)
}

#[test]
fn the_schemas_that_the_config_names_are_accepted() {
    for schema in [
        "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }",
        "AP214IS",
        "SKETCH",
    ] {
        let model = open(schema, &ReadOptions::new()).unwrap();
        assert_eq!(model.len(), 4);
        assert_eq!(
            Vec::from_iter(model.issues().iter().map(|it| it.kind())),
            [IssueKind::SchemaName]
        );
    }
}

#[test]
fn any_other_is_refused_until_the_options_name_it() {
    let options = ReadOptions::new().accept_schemas(["AP203"]);
    assert_eq!(open("CONFIG_CONTROL_DESIGN", &options).unwrap().len(), 4);
    let error = open("IFC4", &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongSchema);
    for words in [
        "also accepts AP214, sketch",
        "`accept_schemas`",
        "`any_schema`",
    ] {
        assert!(error.message().contains(words), "{error}");
    }
}
