//! The unit of length of a representation.

use crate::Result;
use crate::ap242::view::*;
use crate::ap242::*;

/// How many conversions may stand between a unit and the metre. More are taken for a cycle.
const LONGEST_CHAIN: usize = 16;

/// How many millimetres one unit of a representation's coordinates is.
pub fn millimetres(representation: RepresentationView<'_>) -> Result<f64> {
    let context = representation.context_of_items()?;
    let context = context
        .cast::<GlobalUnitAssignedContext>()
        .ok_or("a shape has no units")?;
    for unit in context.units()? {
        if let UnitView::NamedUnit(unit) = unit
            && unit.is::<LengthUnit>()
        {
            return in_millimetres(unit);
        }
    }
    Err("a shape has no unit of length".into())
}

fn in_millimetres(mut unit: NamedUnitView<'_>) -> Result<f64> {
    let mut factor = 1.0;
    for _ in 0..LONGEST_CHAIN {
        if let Some(metre) = unit.cast::<SiUnit>() {
            return Ok(factor * prefixed_metre(metre.prefix())?);
        }
        let Some(converted) = unit.cast::<ConversionBasedUnit>() else {
            break;
        };
        let measure = converted.conversion_factor()?;
        let UnitView::NamedUnit(base) = measure.unit_component()? else {
            break;
        };
        // By name, a number reads alike whichever of the many measure types it has.
        let value = measure.attribute("value_component")?.as_f64();
        (unit, factor) = (
            base,
            factor * value.ok_or("a conversion factor is no number")?,
        );
    }
    Err(format!("{unit} does not convert to metres").into())
}

fn prefixed_metre(prefix: Option<SiPrefix>) -> Result<f64> {
    Ok(match prefix {
        Some(SiPrefix::Kilo) => 1e6,
        None => 1e3,
        Some(SiPrefix::Deci) => 1e2,
        Some(SiPrefix::Centi) => 1e1,
        Some(SiPrefix::Milli) => 1.0,
        Some(SiPrefix::Micro) => 1e-3,
        Some(SiPrefix::Nano) => 1e-6,
        Some(other) => return Err(format!("this program does not know the {other}metre").into()),
    })
}
