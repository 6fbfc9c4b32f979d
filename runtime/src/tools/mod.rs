//! Work on many records that is too slow by name. It serves ifc-tools, and changes with it.

mod digest;
mod subset;

pub use self::digest::{Digest, Digests};
pub use self::subset::subset;
