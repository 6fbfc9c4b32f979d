//! Indices into the dictionary's tables. Each table has its own type, so that none is taken for another.

use std::marker::PhantomData;
use std::ops::{self, Deref};

use crate::codec::Codec;

/// The index of a [`Table`].
pub trait Index: Copy {
    /// The index of the row at a position.
    fn at(position: usize) -> Self;
    /// The position of its row.
    fn position(self) -> usize;
}

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            /// Stands for one that is not there.
            pub const NONE: Self = Self(u32::MAX);
        }

        impl Index for $name {
            #[inline(always)]
            fn at(position: usize) -> Self {
                Self(position as u32)
            }

            #[inline(always)]
            fn position(self) -> usize {
                self.0 as usize
            }
        }

        impl Codec for $name {
            fn put(&self, out: &mut Vec<u8>) {
                self.0.put(out);
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                u32::take(input).map(Self)
            }
        }
    )*};
}

indices! {
    /// An ENTITY declaration.
    EntityIndex,
    /// An attribute, or a redeclaration of one.
    AttributeIndex,
    /// A TYPE declaration.
    TypeIndex,
    /// A type expression.
    DomainIndex,
    /// A function, a procedure, or the body of a global rule.
    AlgorithmIndex,
    /// A name that a file can hold.
    SymbolIndex,
}

/// Rows that only an `I` can index. It derefs to the slice of them.
#[derive(Debug, Clone, PartialEq)]
pub struct Table<I, T>(Vec<T>, PhantomData<I>);

impl<I: Index, T> Table<I, T> {
    /// Adds a row.
    pub fn push(&mut self, row: T) -> I {
        self.0.push(row);
        I::at(self.0.len() - 1)
    }

    /// A row, unless the index is `NONE` or lies past the end.
    #[inline(always)]
    pub fn get(&self, index: I) -> Option<&T> {
        self.0.get(index.position())
    }

    /// The index of each row.
    pub fn indices(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::at)
    }

    /// Each row with its index.
    pub fn enumerated(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.indices().zip(&self.0)
    }

    /// A table with a row for each row of this one.
    pub fn map<U>(&self, make: impl FnMut(&T) -> U) -> Table<I, U> {
        self.0.iter().map(make).collect()
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<R: IntoIterator<Item = T>>(rows: R) -> Self {
        Self(Vec::from_iter(rows), PhantomData)
    }
}

impl<I, T> Deref for Table<I, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I: Index, T> ops::Index<I> for Table<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: I) -> &T {
        &self.0[index.position()]
    }
}

impl<I: Index, T> ops::IndexMut<I> for Table<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.0[index.position()]
    }
}

impl<I, T: Codec> Codec for Table<I, T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Vec::take(input).map(|rows| Self(rows, PhantomData))
    }
}
