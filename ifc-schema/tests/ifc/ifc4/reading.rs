//! Views of each kind of attribute.

use ifc_schema::ifc4::view::{IfcNamedUnitSubtype, IfcUnitView, IfcValueView};
use ifc_schema::ifc4::{IfcNamedUnit, IfcPixelTexture, IfcPropertySingleValue, IfcSIUnit, IfcWall};
use ifc_schema::{ErrorKind, Id};

use super::{SAMPLE, load};

#[test]
fn views_read_every_kind_of_value() {
    fn is_send_and_sync(_: &(impl Send + Sync)) {}
    let model = load(SAMPLE);
    is_send_and_sync(&model);
    assert_eq!(model.issues(), []);
    let property = model.all::<IfcPropertySingleValue>().next().unwrap();
    assert_eq!(property.name().unwrap(), r"It's; #5=A(); /* \ ä§");
    assert_eq!(
        (property.nominal_value(), property.description()),
        (Some(IfcValueView::IfcBoolean(true)), None)
    );
    let Some(IfcUnitView::IfcNamedUnit(unit)) = property.unit() else {
        panic!("{property:?}")
    };
    assert!(matches!(unit.subtype(), IfcNamedUnitSubtype::IfcSIUnit(_)));
    assert_eq!(
        unit.cast::<IfcSIUnit>().unwrap().upcast::<IfcNamedUnit>(),
        unit
    );
    assert!(!unit.is::<IfcWall>());
    #[cfg(feature = "ifc4x3")]
    assert!(!unit.is::<ifc_schema::ifc4x3::IfcSIUnit>());
    let pixels = model
        .get(Id::<IfcPixelTexture>::new(5))
        .unwrap()
        .pixel()
        .unwrap();
    assert_eq!(
        pixels.map(|bits| bits.to_string()).collect::<Vec<_>>(),
        ["11111111", "11"]
    );
    assert_eq!(
        model.get(Id::<IfcWall>::new(5)).unwrap_err().kind(),
        ErrorKind::WrongEntity
    );
}
