//! What there is once for each release, and the choice between them.

use std::path::Path;

use crate::{AnyModel, ReadOptions, Result, Source};

/// Reads a file of any release whose feature is on.
///
/// # Errors
/// If the file cannot be read, is refused, or is in another schema.
pub fn open(path: impl AsRef<Path>) -> Result<AnyModel> {
    open_with(path, &ReadOptions::new())
}

/// Like [`open`], with options.
///
/// # Errors
/// As for [`open`].
pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<AnyModel> {
    AnyModel::from_source(Source::open(path, options)?)
}

/// The ways into a release's `Model` from the others.
#[cfg(feature = "convert")]
#[allow(unused_macros, reason = "no release need be on")]
macro_rules! any_release {
    () => {
        /// # From any release
        impl Model {
            /// Reads a file of any release of IFC, and converts it to this one in memory. Instances
            /// keep their ids, and `issues()` lists what was lost or filled. A file that is in this
            /// release loads just as with [`Self::open`].
            ///
            /// # Errors
            /// If the file cannot be read, is refused, or is no IFC.
            pub fn open_any(path: impl AsRef<std::path::Path>) -> crate::Result<Self> {
                let source = crate::Source::open(path, &crate::ReadOptions::new())?;
                Ok(Self::from_any_source(source)?.0)
            }

            /// Like [`Self::open_any`] for bytes, a reader or other options, and with the report.
            /// The option `strict` concerns the file, and not what converting it loses.
            ///
            /// # Errors
            /// If the file is refused, or is no IFC.
            pub fn from_any_source(
                source: crate::Source,
            ) -> crate::Result<(Self, crate::convert::Report)> {
                crate::convert::load(source, Self::schema()).map(Self::converted)
            }

            /// Converts a copy of a loaded model of any IFC schema.
            ///
            /// # Errors
            /// If its schema is no IFC.
            pub fn convert_from(
                model: &crate::runtime::Model,
            ) -> crate::Result<(Self, crate::convert::Report)> {
                crate::convert::copy(model, Self::schema()).map(Self::converted)
            }

            fn converted<R>((untyped, report): (crate::runtime::Model, R)) -> (Self, R) {
                let mut model = Self::new();
                **model = untyped;
                (model, report)
            }
        }
    };
}

/// Declares the releases of the manifest; `generated/releases.rs` calls it.
macro_rules! releases {
    ($($module:ident $feature:literal $variant:ident $schema:literal $path:literal $doc:literal;)*) => {
        $(
            #[cfg(feature = $feature)]
            #[doc = $doc]
            #[cfg_attr(doc, doc = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/generated/", $feature, "/overview.md")))]
            pub mod $module {
                include!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/", $path));

                impl From<crate::GlobalId> for IfcGloballyUniqueId {
                    fn from(id: crate::GlobalId) -> Self {
                        Self(id.to_string())
                    }
                }

                impl<const N: usize> From<[f64; N]> for IfcCartesianPoint {
                    fn from(coordinates: [f64; N]) -> Self {
                        Self::new(coordinates.map(Into::into).into())
                    }
                }

                impl<const N: usize> From<[f64; N]> for IfcDirection {
                    fn from(ratios: [f64; N]) -> Self {
                        Self::new(ratios.map(Into::into).into())
                    }
                }

                #[cfg(feature = "convert")]
                any_release!();
            }
        )*

        /// A model of whichever release its file is in.
        ///
        /// It derefs to the untyped [`Model`](express_runtime::Model), which reads and changes
        /// instances by name, so one code path serves every release. Match on it for the types.
        #[derive(Debug, Clone)]
        #[non_exhaustive]
        pub enum AnyModel {
            $(
                #[cfg(feature = $feature)]
                #[doc = concat!("A model of the schema `", $schema, "`.")]
                $variant($module::Model),
            )*
        }

        impl AnyModel {
            /// Loads a file whose header has been read; see [`Source`] for bytes and readers.
            ///
            /// # Errors
            /// If the file is refused, or is in no release whose feature is on.
            pub fn from_source(source: Source) -> Result<Self> {
                let at_hand: &[(&str, fn() -> &'static express_runtime::Dictionary)] = &[$(
                    #[cfg(feature = $feature)]
                    ($schema, $module::Model::schema),
                )*];
                let rows = at_hand.iter().map(|row| (row.0, row));
                match source.choose_schema(rows, |row| row.1().clone()) {
                    $(
                        #[cfg(feature = $feature)]
                        Some(($schema, _)) => return $module::Model::from_source(source).map(Self::$variant),
                    )*
                    _ => {}
                }
                match source.header().choose_schema([$(($schema, $feature)),*]) {
                    Some(feature) => Err(source.wrong_schema(&format!("open it with the feature `{feature}` of ifc-schema turned on"))),
                    None => Err(source.wrong_schema(&format!(
                        "ifc-schema has {}; open it with types generated from its own schema",
                        [$($schema),*].join(", ")
                    ))),
                }
            }
        }

        impl std::ops::Deref for AnyModel {
            type Target = express_runtime::Model;

            fn deref(&self) -> &Self::Target {
                match *self {
                    $(#[cfg(feature = $feature)] Self::$variant(ref model) => model,)*
                }
            }
        }

        impl std::ops::DerefMut for AnyModel {
            fn deref_mut(&mut self) -> &mut Self::Target {
                match *self {
                    $(#[cfg(feature = $feature)] Self::$variant(ref mut model) => model,)*
                }
            }
        }

        /// Each release's schema and stored dictionary.
        #[cfg(feature = "dictionaries")]
        static DICTIONARIES: &[(&str, &[u8])] = &[$((
            $schema,
            include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/generated/", $feature, "/dictionary.bin")),
        )),*];

        /// The dictionary of the release that a header names, whichever other features are on. For a
        /// release that lies between two, such as IFC4X1, that of the older.
        #[cfg(feature = "dictionaries")]
        pub fn dictionary_for(header: &Header) -> Option<express_runtime::Dictionary> {
            header.choose_schema(DICTIONARIES.iter().copied()).map(express_runtime::__generated::decode)
        }

        /// Like [`dictionary_for`], with the choice of [`Source::choose_schema`]: of two releases that
        /// are as near, that under which the file has fewer faults.
        #[cfg(feature = "dictionaries")]
        pub fn dictionary_for_source(source: &Source) -> Option<express_runtime::Dictionary> {
            let decode = |bytes: &&[u8]| express_runtime::__generated::decode(bytes);
            source.choose_schema(DICTIONARIES.iter().copied(), decode).as_ref().map(decode)
        }
    };
}
