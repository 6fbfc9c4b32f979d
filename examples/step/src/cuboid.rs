//! Writes a product whose shape is a box.
//!
//! A corner of the box has a number from 0 to 7, whose three bits say whether it lies at the far end of
//! the x, y and z axis.

use std::array::from_fn;
use std::collections::HashMap;

use crate::Result;
use crate::ap242::*;

/// A model of a box with these sides, in millimetres.
pub fn model(size: [f64; 3]) -> Result<Model> {
    let mut model = Model::new();
    let context = context(&mut model)?;
    let solid = Builder::new(&mut model, size).solid();
    let shape = model.add_as(AdvancedBrepShapeRepresentation::new(
        "".into(),
        vec![solid],
        context,
    ));
    let definition = product(&mut model, "box");
    let property = model.add_as(ProductDefinitionShape::new("".into(), definition.into()));
    model.add(ShapeDefinitionRepresentation::new(property, shape));
    Ok(model)
}

/// The units and the tolerance. Each unit, and the context itself, is a complex instance.
fn context(model: &mut Model) -> Result<Id<RepresentationContext>> {
    let millimetre = SiUnit {
        prefix: Some(SiPrefix::Milli),
        name: SiUnitName::Metre,
    };
    let length = model.add_complex(Complex::new(millimetre).with(LengthUnit::partial()))?;
    let radian = SiUnit::new(SiUnitName::Radian);
    let angle = model.add_complex(Complex::new(radian).with(PlaneAngleUnit::partial()))?;
    let steradian = SiUnit::new(SiUnitName::Steradian);
    let solid_angle = model.add_complex(Complex::new(steradian).with(SolidAngleUnit::partial()))?;
    let tolerance = model.add(UncertaintyMeasureWithUnit::new(
        LengthMeasure(1e-7).into(),
        length.into(),
        "distance_accuracy_value".into(),
    ));

    let space = GeometricRepresentationContext::new("".into(), "3D".into(), 3.into());
    let units = vec![length.into(), angle.into(), solid_angle.into()];
    let context = Complex::new(space)
        .with(GlobalUnitAssignedContext::partial(units))
        .with(GlobalUncertaintyAssignedContext::partial(vec![tolerance]));
    Ok(model.add_complex(context)?.upcast())
}

fn product(model: &mut Model, name: &str) -> Id<ProductDefinition> {
    let application = model.add(ApplicationContext::new(
        "managed model based 3d engineering".into(),
    ));
    model.add(ApplicationProtocolDefinition::new(
        "international standard".into(),
        "ap242_managed_model_based_3d_engineering".into(),
        2014.into(),
        application,
    ));
    let discipline = model.add(ProductContext::new(
        "".into(),
        application,
        "mechanical".into(),
    ));
    let product = model.add(Product::new(name.into(), name.into(), vec![discipline]));
    model.add(ProductRelatedProductCategory::new(
        "part".into(),
        vec![product],
    ));
    let version = model.add(ProductDefinitionFormation::new("1".into(), product));
    let stage = model.add(ProductDefinitionContext::new(
        "part definition".into(),
        application,
        "design".into(),
    ));
    model.add(ProductDefinition::new("design".into(), version, stage))
}

struct Builder<'m> {
    model: &'m mut Model,
    points: [Id<CartesianPoint>; 8],
    vertices: [Id<Vertex>; 8],
    /// By their corners, the lower first. Two faces share each edge.
    edges: HashMap<(usize, usize), Id<Edge>>,
}

impl<'m> Builder<'m> {
    fn new(model: &'m mut Model, size: [f64; 3]) -> Self {
        let points = from_fn(|corner| {
            let coordinates = (0..3).map(|axis| (size[axis] * (corner >> axis & 1) as f64).into());
            model.add(CartesianPoint::new("".into(), coordinates.collect()))
        });
        let vertices = points.map(|it| model.add_as(VertexPoint::new("".into(), it.upcast())));
        Self {
            model,
            points,
            vertices,
            edges: HashMap::new(),
        }
    }

    fn solid(mut self) -> Id<RepresentationItem> {
        let sides = (0..3).flat_map(|axis| [(axis, false), (axis, true)]);
        let faces = sides
            .map(|(axis, is_far)| self.face(axis, is_far))
            .collect();
        let shell = self.model.add(ClosedShell::new("".into(), faces));
        self.model
            .add_as(ManifoldSolidBrep::new("box".into(), shell))
    }

    /// The face at one end of an axis. Seen from outside, its edges run counterclockwise.
    fn face(&mut self, axis: usize, is_far: bool) -> Id<Face> {
        let (start, u, v) = (
            usize::from(is_far) << axis,
            1 << ((axis + 1) % 3),
            1 << ((axis + 2) % 3),
        );
        let mut corners = [start, start | u, start | u | v, start | v];
        if !is_far {
            corners.reverse();
        }
        let edges = (0..4)
            .map(|at| self.edge(corners[at], corners[(at + 1) % 4]))
            .collect();
        let outline = self.model.add_as(EdgeLoop::new("".into(), edges));
        let bound = self
            .model
            .add_as(FaceOuterBound::new("".into(), outline, true));

        let placement = Axis2Placement3d {
            axis: Some(self.direction(axis)),
            ref_direction: Some(self.direction((axis + 1) % 3)),
            ..Axis2Placement3d::new("".into(), self.points[start])
        };
        let placement = self.model.add(placement);
        let plane = self.model.add_as(Plane::new("".into(), placement));
        self.model
            .add_as(AdvancedFace::new("".into(), vec![bound], plane, is_far))
    }

    fn edge(&mut self, from: usize, to: usize) -> Id<OrientedEdge> {
        let (low, high) = (from.min(to), from.max(to));
        if !self.edges.contains_key(&(low, high)) {
            let direction = self.direction((low ^ high).ilog2() as usize);
            let step = self
                .model
                .add(Vector::new("".into(), direction, 1.0.into()));
            let line = self
                .model
                .add_as(Line::new("".into(), self.points[low], step));
            let edge = EdgeCurve::new(
                "".into(),
                self.vertices[low],
                self.vertices[high],
                line,
                true,
            );
            self.edges.insert((low, high), self.model.add_as(edge));
        }
        let edge = self.edges[&(low, high)];
        self.model
            .add(OrientedEdge::new("".into(), edge, from < to))
    }

    fn direction(&mut self, axis: usize) -> Id<Direction> {
        let ratios = (0..3).map(|it| f64::from(it == axis)).collect();
        self.model.add(Direction::new("".into(), ratios))
    }
}
