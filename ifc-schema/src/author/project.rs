//! The instances that every IFC file starts with.

use express_runtime::{ErrorKind, Result, Value};

use super::change::{Change, references};
use crate::query::ModelQuery;
use crate::query::attribute::Attributes;

/// What [`start_project`](super::Author::start_project) is to make.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NewProject {
    /// The project's name.
    pub name: String,
    /// The site's name; `Site` unless changed.
    pub site: String,
    /// The building's name; `Building` unless changed.
    pub building: String,
    /// The storey's name; `Ground floor` unless changed.
    pub storey: String,
    /// The unit of length. Other units are square metre, cubic metre, radian, kilogram and second.
    pub length_unit: LengthUnit,
}

impl NewProject {
    /// A project of this name, in metres.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            site: "Site".to_owned(),
            building: "Building".to_owned(),
            storey: "Ground floor".to_owned(),
            length_unit: LengthUnit::Metre,
        }
    }
}

/// The unit of length of a [`NewProject`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LengthUnit {
    /// The metre.
    Metre,
    /// The millimetre.
    Millimetre,
}

/// The ids of what [`start_project`](super::Author::start_project) made. `into()` types one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Project {
    /// The `IfcProject`.
    pub project: u64,
    /// The `IfcSite`.
    pub site: u64,
    /// The `IfcBuilding`.
    pub building: u64,
    /// The `IfcBuildingStorey`.
    pub storey: u64,
    /// The storey's `IfcLocalPlacement`, to place elements relative to.
    pub storey_placement: u64,
    /// The three-dimensional `IfcGeometricRepresentationContext`.
    pub context: u64,
    /// Its subcontext for the `Body` representations of elements.
    pub body_context: u64,
    /// The `IfcOwnerHistory`, in a release that demands one of every object.
    pub owner_history: Option<u64>,
}

fn item(name: &str) -> Value {
    Value::Enumeration(name.to_owned())
}

impl Change<'_> {
    pub(super) fn start_project(&mut self, new: &NewProject) -> Result<Project> {
        if let Some(project) = self.model().project() {
            return Err(project.refusal(
                ErrorKind::Fault,
                "is the model's project, and there can be only one",
            ));
        }
        let owner_history = self.owner_history()?;
        let units = Value::Reference(self.create_units(new.length_unit)?);
        let origin =
            Value::Reference(self.create("IfcCartesianPoint", &[("Coordinates", &[0.0; 3])])?);
        let axes = Value::Reference(self.create("IfcAxis2Placement3D", &[("Location", &origin)])?);
        let context = self.create(
            "IfcGeometricRepresentationContext",
            &[
                ("ContextType", &"Model"),
                ("CoordinateSpaceDimension", &3),
                ("Precision", &1e-5),
                ("WorldCoordinateSystem", &axes),
            ],
        )?;
        let body_context = self.create(
            "IfcGeometricRepresentationSubContext",
            &[
                ("ContextIdentifier", &"Body"),
                ("ContextType", &"Model"),
                ("ParentContext", &Value::Reference(context)),
                ("TargetView", &item("MODEL_VIEW")),
            ],
        )?;
        let project = self.create_named(
            "IfcProject",
            &new.name,
            &[
                ("RepresentationContexts", &references(&[context])),
                ("UnitsInContext", &units),
            ],
        )?;

        let (mut whole, mut above) = (project, None);
        let mut add_level = |entity, name: &str| -> Result<(u64, u64)> {
            let placement = self.create(
                "IfcLocalPlacement",
                &[("PlacementRelTo", &above), ("RelativePlacement", &axes)],
            )?;
            above = Some(Value::Reference(placement));
            let level = self.create_named(
                entity,
                name,
                &[
                    ("ObjectPlacement", &above),
                    ("CompositionType", &item("ELEMENT")),
                ],
            )?;
            self.aggregate(&[level], whole)?;
            whole = level;
            Ok((level, placement))
        };
        let (site, _) = add_level("IfcSite", &new.site)?;
        let (building, _) = add_level("IfcBuilding", &new.building)?;
        let (storey, storey_placement) = add_level("IfcBuildingStorey", &new.storey)?;
        Ok(Project {
            project,
            site,
            building,
            storey,
            storey_placement,
            context,
            body_context,
            owner_history,
        })
    }

    fn create_units(&mut self, length: LengthUnit) -> Result<u64> {
        let milli = (length == LengthUnit::Millimetre).then_some("MILLI");
        let mut units = Vec::new();
        for (kind, prefix, name) in [
            ("LENGTHUNIT", milli, "METRE"),
            ("AREAUNIT", None, "SQUARE_METRE"),
            ("VOLUMEUNIT", None, "CUBIC_METRE"),
            ("PLANEANGLEUNIT", None, "RADIAN"),
            ("MASSUNIT", Some("KILO"), "GRAM"),
            ("TIMEUNIT", None, "SECOND"),
        ] {
            units.push(self.create(
                "IfcSIUnit",
                &[
                    ("UnitType", &item(kind)),
                    ("Prefix", &prefix.map(item)),
                    ("Name", &item(name)),
                ],
            )?);
        }
        self.create("IfcUnitAssignment", &[("Units", &references(&units))])
    }

    /// An owner history that names this library, and no person.
    pub(super) fn create_owner_history(&mut self) -> Result<u64> {
        let name = env!("CARGO_PKG_NAME");
        let person = Value::Reference(self.create("IfcPerson", &[("FamilyName", &"Unknown")])?);
        let organization =
            Value::Reference(self.create("IfcOrganization", &[("Name", &"Unknown")])?);
        let user = self.create(
            "IfcPersonAndOrganization",
            &[("ThePerson", &person), ("TheOrganization", &organization)],
        )?;
        let application = self.create(
            "IfcApplication",
            &[
                ("ApplicationDeveloper", &organization),
                ("Version", &env!("CARGO_PKG_VERSION")),
                ("ApplicationFullName", &name),
                ("ApplicationIdentifier", &name),
            ],
        )?;
        self.create(
            "IfcOwnerHistory",
            &[
                ("OwningUser", &Value::Reference(user)),
                ("OwningApplication", &Value::Reference(application)),
                ("ChangeAction", &item("NOCHANGE")),
                ("CreationDate", &unix_time()),
            ],
        )
    }
}

fn unix_time() -> i64 {
    // Asking for the time panics where there is no clock.
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return 0;
    }
    std::time::UNIX_EPOCH
        .elapsed()
        .map_or(0, |time| time.as_secs() as i64)
}
