//! What options of the generator add to a `Model`.

/// The methods that read files of earlier versions.
#[cfg(feature = "convert")]
#[doc(hidden)]
#[macro_export]
macro_rules! __earlier_versions {
    ($model:ident { versions: [$(($name:literal, $bytes:expr, $table:expr $(,)?)),* $(,)?] $(,)? } $(,)?) => {
        impl $model {
            /// Reads a file of this version of the schema, or of an earlier one, which it converts in memory. Instances keep their ids, and `issues()` lists what was lost or filled.
            ///
            /// # Errors
            /// If the file cannot be read or is refused, or fits several versions with different meanings.
            pub fn open_any(path: impl ::core::convert::AsRef<::std::path::Path>) -> $crate::Result<Self> {
                Self::from_any_source($crate::Source::open(path, &$crate::ReadOptions::new())?).map(|(model, _)| model)
            }

            /// Like [`Self::open_any`] for bytes, a reader or other options, and with the report. The option `strict` concerns the file, and not what converting it loses.
            ///
            /// # Errors
            /// If the file is refused, or fits several versions with different meanings.
            pub fn from_any_source(source: $crate::Source) -> $crate::Result<(Self, $crate::convert::Report)> {
                static VERSIONS: ::std::sync::OnceLock<::std::vec::Vec<$crate::__generated::EarlierVersion>> = ::std::sync::OnceLock::new();
                let versions = VERSIONS.get_or_init(|| {
                    ::std::vec![$($crate::__generated::EarlierVersion {
                        name: $name,
                        dictionary: $crate::__generated::decode($bytes),
                        table: $table,
                    }),*]
                });
                $crate::TypedModel::load_any(source, versions).map(|(model, report)| (Self(model), report))
            }
        }
    };
}

/// Says which feature the methods for earlier versions need.
#[cfg(not(feature = "convert"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __earlier_versions {
    ($($any:tt)*) => {
        ::core::compile_error!(
            "`Config::earlier_version` needs the feature `convert` of express-runtime"
        );
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __serde_model {
    ($model:ident $(,)?) => {
        /// A map of `schema`, `header` and `instances`.
        impl ::serde::Serialize for $model {
            fn serialize<S: ::serde::Serializer>(
                &self,
                serializer: S,
            ) -> ::core::result::Result<S::Ok, S::Error> {
                <$crate::Model as ::serde::Serialize>::serialize(self, serializer)
            }
        }

        impl<'de> ::serde::Deserialize<'de> for $model {
            fn deserialize<D: ::serde::Deserializer<'de>>(
                deserializer: D,
            ) -> ::core::result::Result<Self, D::Error> {
                let model = $crate::Model::deserialize_with(deserializer, Self::schema())?;
                ::core::convert::TryFrom::try_from(model).map_err(::serde::de::Error::custom)
            }
        }
    };
}
