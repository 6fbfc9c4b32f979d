//! What the first release of each format generated from the example schema.
//!
//! Users keep such code, so it must compile and work as it stands. It is never generated again.

/// The output of express-codegen 0.1.0, with serde.
#[path = "../format-1/library/mod.rs"]
pub mod format_1;

/// The first output with a file for each declaration, with serde.
#[path = "../format-2/library/mod.rs"]
pub mod format_2;

/// The first output whose dictionary has scopes, from `tests/inputs/rules/short-form-scope.exp`.
#[path = "../scopes/catalogue_mim/mod.rs"]
pub mod scopes;

/// The output of express-codegen 0.1.1 for long names, with serde. The runtime of that release rejected it.
#[path = "../long-names/long_names/mod.rs"]
pub mod long_names;

/// The output of express-codegen 0.1.2 for a subset, with serde and with other schemas to accept.
#[path = "../format-3/shapes/mod.rs"]
pub mod format_3_subset;

/// Its output with functions, and with standard traits derived where possible.
#[path = "../format-3/calculator/mod.rs"]
pub mod format_3_functions;

/// Its output with two earlier versions, one of which has a table.
#[path = "../format-3/kit/mod.rs"]
pub mod format_3_versions;
