//! From the project's coordinates to those of its map.

use express_runtime::{ErrorKind, Instance, Model, Result, ValueRef};

use super::attribute::Attributes;
use super::placement::{Matrix, Vector, axes, column};
use super::{InstanceQuery, PropertySet, extent};

/// Where IFC2X3, which has no entity for it, holds the map conversion by convention.
const PROPERTY_SET: &str = "ePSet_MapConversion";

/// What the conversion is read from.
enum Conversion<'m> {
    Operation(Instance<'m>),
    Properties(PropertySet<'m>),
}

impl Conversion<'_> {
    fn number(&self, name: &str) -> Result<Option<f64>> {
        match self {
            Self::Operation(operation) => Ok(operation.optional(name)?.as_f64()),
            Self::Properties(set) => set
                .property(name)?
                .map_or(Ok(None), |it| Ok(it.value()?.as_f64())),
        }
    }
}

pub(super) fn position(model: &Model, placement: &Matrix) -> Result<Option<Vector>> {
    let Some(conversion) = find(model)? else {
        return Ok(None);
    };
    let or = |name: &str, default: f64| conversion.number(name).map(|it| it.unwrap_or(default));
    // Some exporters write a scale of zero for none.
    let scale: f64 = conversion
        .number("Scale")?
        .filter(|&it| it != 0.0)
        .unwrap_or(1.0);
    let [x, y, z] = in_context(model, &conversion, column(placement, 3))?;
    let [x, y, z] = [
        x * or("FactorX", 1.0)?,
        y * or("FactorY", 1.0)?,
        z * or("FactorZ", 1.0)?,
    ]
    .map(|it| it * scale);
    let (sin, cos): (f64, f64) = or("XAxisOrdinate", 0.0)?
        .atan2(or("XAxisAbscissa", 0.0)?)
        .sin_cos();
    Ok(Some([
        or("Eastings", or("FirstCoordinate", 0.0)?)? + cos * x - sin * y,
        or("Northings", or("SecondCoordinate", 0.0)?)? + sin * x + cos * y,
        or("OrthogonalHeight", or("Height", 0.0)?)? + z,
    ]))
}

fn find(model: &Model) -> Result<Option<Conversion<'_>>> {
    if let Some(operation) = extent(model, "IfcCoordinateOperation").next() {
        if let ValueRef::Typed("IfcPlaneAngleMeasure", _) = operation.optional("FirstCoordinate")? {
            return Err(operation.refusal(
                ErrorKind::Unevaluated,
                "gives a longitude and a latitude, not a place on a map",
            ));
        }
        return Ok(Some(Conversion::Operation(operation)));
    }
    for holder in extent(model, "IfcProject")
        .take(1)
        .chain(extent(model, "IfcSite").take(1))
    {
        let is_conversion = |set: &PropertySet<'_>| set.name().eq_ignore_ascii_case(PROPERTY_SET);
        if let Some(set) = holder.property_sets()?.into_iter().find(is_conversion) {
            return Ok(Some(Conversion::Properties(set)));
        }
    }
    Ok(None)
}

/// A point relative to the world coordinate system of the context that the conversion starts from.
fn in_context(model: &Model, conversion: &Conversion<'_>, point: Vector) -> Result<Vector> {
    let context: Option<Instance<'_>> = match conversion {
        Conversion::Operation(operation) => operation.reference("SourceCRS")?,
        Conversion::Properties(_) => extent(model, "IfcGeometricRepresentationContext").next(),
    };
    let Some(system) = context.map_or(Ok(None), |it| it.reference("WorldCoordinateSystem"))? else {
        return Ok(point);
    };
    let system: Matrix = axes(system)?;
    Ok([0, 1, 2].map(|axis| {
        (0..3)
            .map(|i| system[i][axis] * (point[i] - system[i][3]))
            .sum()
    }))
}
