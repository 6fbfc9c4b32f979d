//! Typed references to instances.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

/// A reference to an instance of `T` or of a subtype: its `#number` in the file.
///
/// It converts to and from `u64`. A model checks the type whenever it follows an `Id`.
pub struct Id<T>(u64, PhantomData<fn() -> T>);

impl<T> Id<T> {
    /// The reference `#number`.
    pub const fn new(number: u64) -> Self {
        Self(number, PhantomData)
    }

    /// The number after the `#`.
    pub const fn number(self) -> u64 {
        self.0
    }

    /// The same reference, as one to a supertype.
    pub const fn upcast<U>(self) -> Id<U>
    where
        T: SubtypeOf<U>,
    {
        Id::new(self.0)
    }
}

/// An entity that is `T`, or a subtype of it at any depth.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a subtype of `{T}`",
    label = "this must be a `{T}`, or one of its subtypes",
    note = "`upcast` and `add_as` go only toward a supertype; to go down, get the view and `cast` it"
)]
pub trait SubtypeOf<T> {}

impl<T> SubtypeOf<T> for T {}

/// Something that names an instance: an [`Id`], or a plain `u64`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not name an instance",
    label = "this must be an `Id`, or the number after the `#` as a `u64`",
    note = "a view gives its `instance_id()`, and `model.add(..)` gives a struct its `Id`"
)]
pub trait AsId: Copy {
    /// The number after the `#`.
    fn as_number(self) -> u64;
}

impl AsId for u64 {
    fn as_number(self) -> u64 {
        self
    }
}

impl<T> AsId for Id<T> {
    fn as_number(self) -> u64 {
        self.0
    }
}

impl<T> From<u64> for Id<T> {
    fn from(number: u64) -> Self {
        Self::new(number)
    }
}

impl<T> From<Id<T>> for u64 {
    fn from(id: Id<T>) -> Self {
        id.0
    }
}

// Derives would ask the same traits of `T`.
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> PartialOrd for Id<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Id<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Display for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
