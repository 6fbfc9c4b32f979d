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

/// Declares the releases of the manifest; `generated/releases.rs` calls it.
macro_rules! releases {
    ($($module:ident $feature:literal $variant:ident $schema:literal $path:literal $doc:literal;)*) => {
        $(
            #[cfg(feature = $feature)]
            #[doc = $doc]
            pub mod $module {
                include!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/", $path));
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
                match source.header().choose_schema([$(($schema, $feature)),*]) {
                    $(
                        #[cfg(feature = $feature)]
                        Some($feature) => $module::Model::from_source(source).map(Self::$variant),
                    )*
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

        /// The dictionary of the release that a header names, whichever other features are on.
        #[cfg(feature = "dictionaries")]
        pub fn dictionary_for(header: &Header) -> Option<express_runtime::Dictionary> {
            let rows: &[(&str, &[u8])] = &[$((
                $schema,
                include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/generated/", $feature, "/dictionary.bin")),
            )),*];
            header.choose_schema(rows.iter().copied()).map(express_runtime::__generated::decode)
        }
    };
}
