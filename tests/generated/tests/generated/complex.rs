//! Authoring and copying complex instances.

use express_runtime::{Complex, ErrorKind, Id};
use generated_tests::shapes::view::SurfaceSubtype;
use generated_tests::shapes::*;

use crate::file;

fn record<T: express_runtime::Entity<Model = Model>>(parts: Complex<T>) -> Result<String, String> {
    let mut model = Model::new();
    let id = model
        .add_complex(parts)
        .map_err(|error| error.to_string())?;
    assert_eq!(model.issues(), []);
    Ok(model.instance(id).unwrap().to_string())
}

#[test]
fn a_part_takes_only_its_own_attributes() {
    let knotted = Knotted::new("s".into(), 3, vec![0.0]);
    assert_eq!(
        record(Complex::new(knotted).with(Rational::partial(vec![2.0], None))).unwrap(),
        "#1=(KNOTTED((0.))NAMED('s')RATIONAL((2.),$)SURFACE(3));"
    );
}

#[test]
fn a_derived_attribute_needs_no_value() {
    assert_eq!(
        record(LengthUnit::partial().and(SiUnit::new("m".into()))).unwrap(),
        "#1=(LENGTH_UNIT()SI_UNIT('m')UNIT(*));"
    );
}

#[test]
fn parts_that_are_missing_or_disagree_are_refused() {
    let knots = || Knotted::partial(vec![]).with(Surface::partial(3));
    let error = record(knots()).unwrap_err();
    assert!(
        error.ends_with("gives name; add a part for named"),
        "{error}"
    );
    assert_eq!(
        record(knots().with(Named::partial("s".into()))).unwrap(),
        "#1=KNOTTED('s',3,());"
    );

    let error = record(knots().and(Rational::new("s".into(), 2, vec![]))).unwrap_err();
    assert!(error.ends_with("disagree on degree: 3 and 2"), "{error}");
    let error = record(Surface::partial(3).with(Named::partial("s".into()))).unwrap_err();
    assert!(error.starts_with("surface is abstract"), "{error}");
}

#[test]
fn a_copy_through_a_supertype_is_whole() {
    let records =
        "#1=RATIONAL('s',3,(2.),#2);#2=HOLDER((),$,$);#3=(LENGTH_UNIT()SI_UNIT('m')UNIT(*));
        #4=(KNOTTED(('a'))NAMED('s')RATIONAL((2.),$)SURFACE(3));";
    let mut model = Model::from_bytes(file(Model::schema(), records)).unwrap();
    let copy = model.instance(1).unwrap().to_complex::<Surface>().unwrap();
    let id: Id<Surface> = model.add_complex(copy).unwrap();
    let view = model.get(id).unwrap();
    assert_eq!(view.to_string(), "#5=RATIONAL('s',3,(2.),#2);");
    assert!(matches!(
        Vec::from_iter(view.subtypes())[..],
        [SurfaceSubtype::Rational(_)]
    ));

    let unit = model.instance(3).unwrap();
    assert_eq!(
        record(unit.to_complex::<Unit>().unwrap()).unwrap(),
        "#1=(LENGTH_UNIT()SI_UNIT('m')UNIT(*));"
    );
    assert_eq!(
        unit.to_complex::<Surface>().unwrap_err().kind(),
        ErrorKind::WrongEntity
    );
    let faulty = model.instance(4).unwrap().to_complex::<Rational>();
    assert_eq!(faulty.unwrap_err().kind(), ErrorKind::Fault);
}
