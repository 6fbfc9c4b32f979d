//! Read, edit, validate and save IFC files, with a Rust type for every entity of the standard.
//!
//! These pages are a reference to IFC as well. Search for a name in any spelling, such as `IFCWALL`
//! or `GlobalId`, or start from [`IfcWall`](ifc4x3/struct.IfcWall.html).
//!
//! | Module and feature | Release | `FILE_SCHEMA` |
//! | --- | --- | --- |
//! | [`ifc4x3`](ifc4x3/index.html) (default) | IFC 4.3 ADD2 | `IFC4X3_ADD2` |
//! | [`ifc4`](ifc4/index.html) | IFC4 ADD2 TC1 | `IFC4` |
//! | [`ifc2x3`](ifc2x3/index.html) | IFC2X3 TC1 | `IFC2X3` |
//!
//! Each entity has two types. A *view*, such as `view::IfcWallView`, reads an instance where it lies
//! and allocates nothing. A *struct*, such as `IfcWall`, is an owned value for adding and editing.
//! An [`Id`] is a typed `#number`.
//!
//! # Reading
//!
//! `Model::open("house.ifc")` reads a file; this example has its file inline. An OPTIONAL attribute
//! reads as an `Option`, and a mandatory one as a `Result`, because real files leave them out.
//!
//! ```
//! # #[cfg(feature = "ifc4x3")] {
//! use ifc_schema::ifc4x3::{IfcWall, Model};
//!
//! let model = Model::from_bytes(
//!     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4X3_ADD2')); ENDSEC; DATA;
//!      #1=IFCBUILDINGSTOREY('0u4wgLe6n0ABVaiXyikbkA',$,'Ground floor',$,$,$,$,$,$,0.);
//!      #2=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,.SOLIDWALL.);
//!      #3=IFCRELCONTAINEDINSPATIALSTRUCTURE('1Hc2Nq8Lr5xu7Yw0pTfZ3d',$,$,$,(#2),#1);
//!      ENDSEC; END-ISO-10303-21;",
//! )?;
//!
//! let wall = model.all::<IfcWall>().next().unwrap(); // `all` finds subtypes too
//! assert_eq!(wall.global_id()?, "2O2Fr$t4X7Zf8NOew3FLOH");
//! assert_eq!(wall.name(), Some("North wall"));
//!
//! // An INVERSE attribute follows references backwards.
//! let relation = wall.contained_in_structure().next().unwrap();
//! assert_eq!(relation.relating_structure()?.name(), Some("Ground floor"));
//! # }
//! # Ok::<(), ifc_schema::Error>(())
//! ```
//!
//! A faulty record does not stop a file from loading: `model.issues()` lists it.
//!
//! `Model::open` refuses a file of another release, and `Model::open_any` converts it, so one
//! program reads them all. [`open`] keeps a file in its own release, and gives an [`AnyModel`].
//!
//! # Editing
//!
//! `new` takes an entity's mandatory attributes, `add` gives the instance its id, and `edit` writes
//! back only the fields that changed. `model.save("line.ifc")` leaves untouched records as they were.
//!
//! ```
//! # #[cfg(feature = "ifc4x3")] {
//! use ifc_schema::ifc4x3::{IfcCartesianPoint, IfcPolyline, Model};
//!
//! let mut model = Model::new();
//! let start = model.add(IfcCartesianPoint::from([0.0, 0.0]));
//! let end = model.add(IfcCartesianPoint::from([5.0, 0.0]));
//! model.add(IfcPolyline::new(vec![start, end]));
//! model.edit(end, |point| point.coordinates[1] = 2.0.into())?;
//!
//! let mut file = Vec::new();
//! model.write_to(&mut file)?;
//! assert!(String::from_utf8_lossy(&file).contains("#2=IFCCARTESIANPOINT((5.,2.));"));
//! # }
//! # Ok::<(), ifc_schema::Error>(())
//! ```
//!
//! # Validating
//!
//! `validate` checks each record's structure, and every WHERE, UNIQUE and global rule of the
//! schema. Each entity's page lists its rules.
//!
//! ```
//! # #[cfg(feature = "ifc4x3")] {
//! use ifc_schema::ifc4x3::{IfcWall, IfcWallTypeEnum, Model};
//!
//! let mut model = Model::new();
//! let mut wall = IfcWall::new("2O2Fr$t4X7Zf8NOew3FLOH".into());
//! wall.predefined_type = Some(IfcWallTypeEnum::Userdefined);
//! let wall = model.add(wall);
//!
//! // A user-defined type needs a name.
//! let findings = model.validate();
//! assert_eq!(findings[0].rule(), Some("IfcWall.CorrectPredefinedType"));
//!
//! model.edit(wall, |wall| wall.object_type = Some("Gabion".into()))?;
//! assert!(model.validate().is_empty());
//! # }
//! # Ok::<(), ifc_schema::Error>(())
//! ```
//!
//! # More
//!
//! | For | See |
//! | --- | --- |
//! | An element's container, type, material and properties, in one call | [`query`] and the [`prelude`] |
//! | Starting a project, and relating elements | [`author`] |
//! | Converting between releases, with a report | [`convert`](convert/index.html), a default feature |
//! | Making and converting identifiers | [`GlobalId`] |
//! | A struct for each standard property set | The feature `psets` |
//! | Reading and writing ifcXML | The feature `xml` |
//! | Selectors, extracts, comparison, IDS and mvdXML | The crate `ifc-tools` |
//! | A broken rule in plain words | The feature `rule-summaries` |
//! | Calling the standard's functions, such as `IfcCrossProduct` | The feature `functions` |
//! | `Serialize` and `Deserialize`, for structs and whole models | The feature `serde` |
//!
//! The types are generated from the EXPRESS schemas of buildingSMART International, with which this
//! crate is not affiliated. The summary that opens each item's page is model-written, by a language model from the
//! standard's documentation. It is not normative: where the two differ, the standard decides.

#![cfg_attr(docsrs, feature(doc_cfg))]

#[macro_use]
mod release;

pub mod author;
#[cfg(feature = "convert")]
pub mod convert;
#[cfg(all(doctest, feature = "ifc4x3"))]
mod doctests;
mod global_id;
pub mod prelude;
#[cfg(feature = "psets")]
pub mod pset;
pub mod query;
#[cfg(feature = "rule-summaries")]
mod rule_summary;

/// The runtime that the generated types are built on.
pub use express_runtime as runtime;
pub use express_runtime::{
    Bits, Complex, Error, ErrorKind, Header, Id, Instance, Issue, IssueKind, Logical, ReadOptions,
    Result, Severity, Source, ToValue, Value, ValueRef, WriteOptions,
};

pub use self::global_id::GlobalId;
pub use self::release::{open, open_with};
#[cfg(feature = "rule-summaries")]
pub use self::rule_summary::rule_summary;

include!("generated/releases.rs");
