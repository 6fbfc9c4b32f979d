//! Converts models between the releases of IFC.
//!
//! Each release's `Model` has `open_any`, which reads a file of any release into its own types, and
//! `from_any_source` and `convert_from`, which also give the [`Report`]. For a release that is known
//! only at run time there is [`to_release`].
//!
//! ```
//! # #[cfg(feature = "ifc4x3")] {
//! use ifc_schema::convert::ChangeKind;
//! use ifc_schema::ifc4x3::{IfcDoorType, Model};
//! use ifc_schema::{ReadOptions, Source};
//!
//! let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
//!     #7=IFCDOORSTYLE('2O2Fr$t4X7Zf8NOew3FLOH',$,'Oak',$,$,$,$,$,.REVOLVING.,.WOOD.,.F.,.F.);
//!     ENDSEC; END-ISO-10303-21;";
//! let (model, report) = Model::from_any_source(Source::from_bytes(file, &ReadOptions::new())?)?;
//!
//! let door = model.all::<IfcDoorType>().next().unwrap();
//! assert_eq!((door.instance_id().number(), door.name()), (7, Some("Oak")));
//! assert_eq!(report.changes[0].kind, ChangeKind::Replaced);
//! assert_eq!(report.changes[0].message, "IfcDoorStyle became IfcDoorType");
//! assert!(report.has_loss()); // IFC4X3 has no place for `.WOOD.`
//! # }
//! # Ok::<(), ifc_schema::Error>(())
//! ```
//!
//! Instances keep their ids and GlobalIds, and new ones get the same GlobalIds on every run. A
//! faulty record stays a listed fault. The model's `issues()` list what was lost or filled.

mod conventions;
mod route;
mod rules;

#[doc(inline)]
pub use express_runtime::convert::{Change, ChangeKind, Report};
use express_runtime::{Dictionary, Error, ErrorKind, Model, Result, Source};

use self::route::{RELEASES, Release};

/// Converts a model of any IFC schema to the release whose module is called `release`, such as
/// `ifc4`. That release's feature need not be on.
///
/// # Errors
/// If there is no such release, or the model's schema is no IFC.
pub fn to_release(model: Model, release: &str) -> Result<(Model, Report)> {
    let target = RELEASES
        .iter()
        .find(|it| it.module.eq_ignore_ascii_case(release));
    let target = target.ok_or_else(|| {
        let known = Vec::from_iter(releases()).join(", ");
        Error::new(
            ErrorKind::NotFound,
            format!("there is no release `{release}`; there are {known}"),
        )
    })?;
    route::convert(model, target.dictionary())
}

/// The names that [`to_release`] takes.
pub fn releases() -> impl Iterator<Item = &'static str> {
    RELEASES.iter().map(|release| release.module)
}

/// The dictionary of each of [`releases`], for ifc-tools.
#[doc(hidden)]
pub fn dictionaries() -> impl Iterator<Item = &'static Dictionary> {
    RELEASES.iter().map(Release::dictionary)
}

/// Loads a file with the schema of its own release, and converts it to `target` if that is another.
#[allow(dead_code, reason = "only the releases' modules call it")]
pub(crate) fn load(source: Source, target: &Dictionary) -> Result<(Model, Report)> {
    // The target comes first, so that a file which fits it as well as another needs no conversion.
    let others = RELEASES.iter().filter(|it| it.schema != target.name());
    let schemas = [(target.name(), None)].into_iter();
    let schemas = schemas.chain(others.map(|it| (it.schema, Some(it))));
    let dictionary_of =
        |release: Option<&'static Release>| release.map_or(target, |it| it.dictionary());
    let own = source.choose_schema(schemas, |&it| dictionary_of(it).clone());
    let dictionary = dictionary_of(own.flatten());
    route::convert(Model::from_source(source, dictionary)?, target)
}

#[allow(dead_code, reason = "only the releases' modules call it")]
pub(crate) fn copy(model: &Model, target: &Dictionary) -> Result<(Model, Report)> {
    route::convert(model.clone(), target)
}
