//! Units of measure, and their factors to SI.

use express_runtime::{ErrorKind, Instance, Model, Result};

use super::ModelQuery;
use super::attribute::Attributes;
use super::value::unsigned;

/// How many units the definition of one may go through. Real ones take two or three.
const MOST_STEPS: usize = 200;

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// A unit of the project, or of one property.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unit<'m> {
    /// The named, derived or monetary unit.
    pub instance: Instance<'m>,
    /// What it measures, as the schema spells it: `LENGTHUNIT`, `AREAUNIT`. For a currency,
    /// `MONETARYUNIT`.
    pub kind: &'m str,
    /// Such as `millimetre`, `square metre`, `FOOT`, `watt kelvin^-1` or `EUR`.
    pub name: String,
    /// The size of one unit in coherent SI units (metre, kilogram, second, radian and so on).
    /// A currency, or a unit that depends on its context, has none.
    pub factor: Option<f64>,
    /// The SI value of its zero: 273.15 for degrees Celsius, and 0 for most units.
    pub offset: f64,
}

impl<'m> Unit<'m> {
    /// A value in this unit, converted to coherent SI units.
    pub fn to_si(&self, value: f64) -> Option<f64> {
        Some(value * self.factor? + self.offset)
    }

    /// The project's unit for values of a type, for ifc-tools.
    #[doc(hidden)]
    pub fn of_measure(model: &'m Model, measure: &str) -> Result<Option<Self>> {
        of_measure(model, measure)
    }

    #[doc(hidden)]
    pub fn read(instance: Instance<'m>) -> Result<Self> {
        Self::resolve(instance, &mut { MOST_STEPS })
    }

    fn resolve(instance: Instance<'m>, steps: &mut usize) -> Result<Self> {
        let endless = || {
            instance.refusal(
                ErrorKind::Fault,
                "is defined through a cycle of units, or too many",
            )
        };
        *steps = steps.checked_sub(1).ok_or_else(endless)?;
        let name = instance.text("Name")?.or(instance.text("Currency")?);
        let mut unit = Self {
            instance,
            kind: kind(instance)?,
            name: name.unwrap_or_default().to_owned(),
            factor: None,
            offset: 0.0,
        };
        if instance.is_a("IfcSIUnit") {
            unit.scale_by_prefix(instance.text("Prefix")?.unwrap_or_default());
        } else if let Some(measure) = instance.reference("ConversionFactor")? {
            unit.convert(measure, steps)?;
        } else if instance.is_a("IfcDerivedUnit") {
            unit.multiply_elements(steps)?;
        }
        Ok(unit)
    }

    fn scale_by_prefix(&mut self, prefix: &str) {
        let (power, base) = match self.name.as_str() {
            "SQUARE_METRE" => (2, format!("square {prefix}metre")),
            "CUBIC_METRE" => (3, format!("cubic {prefix}metre")),
            name => (1, format!("{prefix}{name}")),
        };
        let scale = PREFIXES.iter().find(|(name, _)| *name == prefix);
        let exponent = scale.map_or(0, |(_, exponent)| exponent * power)
            - if self.name == "GRAM" { 3 } else { 0 };
        // Unlike `powi`, parsing rounds correctly.
        self.factor = format!("1e{exponent}").parse().ok();
        if self.name == "DEGREE_CELSIUS" {
            self.offset = 273.15;
        }
        self.name = base.to_lowercase().replace('_', " ");
    }

    fn convert(&mut self, measure: Instance<'m>, steps: &mut usize) -> Result<()> {
        let size = measure.attribute("ValueComponent")?.as_f64();
        let (Some(size), Some(base)) = (size, measure.reference("UnitComponent")?) else {
            return Err(
                measure.refusal(ErrorKind::Fault, "is a unit's factor, but holds no number")
            );
        };
        let base = Self::resolve(base, steps)?;
        self.factor = base.factor.map(|factor| factor * size);
        // IfcConversionBasedUnitWithOffset: value = base value / factor + offset.
        let offset = self.instance.optional("ConversionOffset")?.as_f64();
        self.offset = base.offset - offset.unwrap_or(0.0) * self.factor.unwrap_or(0.0);
        Ok(())
    }

    fn multiply_elements(&mut self, steps: &mut usize) -> Result<()> {
        let mut names = Vec::new();
        self.factor = Some(1.0);
        for element in self.instance.references("Elements")? {
            let exponent = element.attribute("Exponent")?.as_f64().unwrap_or(1.0);
            for base in element.references("Unit")? {
                let Self { name, factor, .. } = Self::resolve(base, steps)?;
                self.factor = self
                    .factor
                    .zip(factor)
                    .map(|(all, one)| all * one.powf(exponent));
                names.push(if exponent == 1.0 {
                    name
                } else {
                    format!("{name}^{exponent}")
                });
            }
        }
        if self.name.is_empty() {
            self.name = names.join(" ");
        }
        Ok(())
    }
}

fn kind(unit: Instance<'_>) -> Result<&str> {
    Ok(unit.text("UnitType")?.unwrap_or("MONETARYUNIT"))
}

pub(super) fn assigned(model: &Model) -> Result<Vec<Instance<'_>>> {
    let assignment = model
        .project()
        .map_or(Ok(None), |project| project.reference("UnitsInContext"))?;
    assignment.map_or(Ok(Vec::new()), |assignment| assignment.references("Units"))
}

pub(super) fn of_kind<'m>(model: &'m Model, wanted: &str) -> Result<Option<Unit<'m>>> {
    let mut fault = None;
    for unit in assigned(model)? {
        match kind(unit) {
            Ok(kind) if kind.eq_ignore_ascii_case(wanted) => return Unit::read(unit).map(Some),
            Ok(_) => {}
            // It matters only if it may be the one that is wanted.
            Err(error) => fault = Some(error),
        }
    }
    fault.map_or(Ok(None), Err)
}

/// The project's unit for values of a type such as `IfcPositiveLengthMeasure`.
pub(super) fn of_measure<'m>(model: &'m Model, measure: &str) -> Result<Option<Unit<'m>>> {
    let measure = unsigned(measure);
    let Some(stem) = measure
        .strip_prefix("Ifc")
        .and_then(|rest| rest.strip_suffix("Measure"))
    else {
        return Ok(None);
    };
    let stem = match stem {
        "ThermalConductivity" => "ThermalConductance",
        "SectionalAreaIntegral" => "SectionAreaIntegral",
        stem => stem,
    };
    of_kind(model, &format!("{stem}Unit"))
}
