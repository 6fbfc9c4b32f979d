//! Keeps a product in its place when the placement that it is relative to must go.

use express_runtime::{Instance, Model, Result, Value};

use crate::query::attribute::Attributes;
use crate::query::placement::{Matrix, column, relative_to};

/// New axes for a local placement, relative to another.
pub struct Rebase {
    pub placement: u64,
    pub base: Option<u64>,
    matrix: Matrix,
}

impl Rebase {
    /// For a local placement that is relative to one whose products all go.
    pub fn plan<'m>(
        placement: Instance<'m>,
        stays: &dyn Fn(Instance<'m>) -> bool,
    ) -> Result<Option<Self>> {
        let is_base = |above: Instance<'m>| {
            let products: Vec<Instance<'m>> = above.references("PlacesObject").unwrap_or_default();
            products.into_iter().any(stays)
        };
        if !placement.is_a("IfcLocalPlacement")
            || placement.reference("PlacementRelTo")?.is_none_or(is_base)
        {
            return Ok(None);
        }
        let (matrix, base): (Matrix, Option<Instance<'m>>) = relative_to(placement, &is_base)?;
        Ok(Some(Self {
            placement: placement.instance_id(),
            base: base.map(|it| it.instance_id()),
            matrix,
        }))
    }

    pub fn apply(&self, model: &mut Model) -> Result<()> {
        let mut part = |entity: &str, attribute: &str, index: usize| {
            model
                .create(entity, &[(attribute, &column(&self.matrix, index))])
                .map(Value::Reference)
        };
        let location: Value = part("IfcCartesianPoint", "Coordinates", 3)?;
        let (z, x): (Value, Value) = (
            part("IfcDirection", "DirectionRatios", 2)?,
            part("IfcDirection", "DirectionRatios", 0)?,
        );
        let axes: u64 = model.create(
            "IfcAxis2Placement3D",
            &[("Location", &location), ("Axis", &z), ("RefDirection", &x)],
        )?;
        model.set(self.placement, "RelativePlacement", Value::Reference(axes))?;
        model.set(
            self.placement,
            "PlacementRelTo",
            self.base.map(Value::Reference),
        )
    }
}
