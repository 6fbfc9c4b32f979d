//! The stored form of the dictionary: a format version, then its tables as LEB128 numbers and text.
//!
//! Generated code embeds these bytes, so the layout of a released version never changes. A new
//! version gets a new [`FORMAT`] and a reader for each older one. The scopes, the table for XML and the
//! accepted schemas come last and may be absent; a reader that does not know them stops before them.

use super::{
    Aggregate, AggregateKind, AttributeData, AttributeKind, Bound, Data, Domain, EntityData, Flags,
    Named, Scope, TypeBody, TypeData,
};

/// The newest dictionary format that this runtime reads, and the one it writes.
pub const FORMAT: u32 = 1;

const MAGIC: &[u8] = b"EXPRESS dictionary\0";

/// A value with a stored form.
pub trait Codec: Sized {
    /// Appends the stored form.
    fn put(&self, out: &mut Vec<u8>);
    /// Reads a value off the front of `input`.
    fn take(input: &mut &[u8]) -> Option<Self>;
}

impl Data {
    /// The bytes that generated code embeds.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = MAGIC.to_vec();
        FORMAT.put(&mut out);
        self.name.put(&mut out);
        self.schemas.put(&mut out);
        self.entities.put(&mut out);
        self.attributes.put(&mut out);
        self.types.put(&mut out);
        self.domains.put(&mut out);
        self.code.put(&mut out);
        let has_accepted: bool = !self.accepted.is_empty();
        if !self.scopes.is_empty() || !self.xml.is_empty() || has_accepted {
            self.scopes.put(&mut out);
        }
        if !self.xml.is_empty() || has_accepted {
            self.xml.put(&mut out);
        }
        if has_accepted {
            self.accepted.put(&mut out);
        }
        out
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let input = &mut bytes.strip_prefix(MAGIC)?;
        u32::take(input).filter(|&format| format == FORMAT)?;
        Some(Self {
            name: Codec::take(input)?,
            schemas: Codec::take(input)?,
            entities: Codec::take(input)?,
            attributes: Codec::take(input)?,
            types: Codec::take(input)?,
            domains: Codec::take(input)?,
            code: Codec::take(input)?,
            scopes: optional(input)?,
            xml: optional(input)?,
            accepted: optional(input)?,
        })
    }
}

/// Reads what may be absent at the end.
fn optional<T: Codec + Default>(input: &mut &[u8]) -> Option<T> {
    match input.is_empty() {
        true => Some(T::default()),
        false => T::take(input),
    }
}

impl Codec for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = *input.split_off_first()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }
}

/// Stores a type as the `u64` that it converts to and from.
macro_rules! as_number {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl Codec for $type {
            fn put(&self, out: &mut Vec<u8>) {
                let number: u64 = $to(*self);
                number.put(out);
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                u64::take(input).and_then($from)
            }
        }
    )*};
}

as_number! {
    u32: u64::from, |n| n.try_into().ok();
    usize: |n| n as u64, |n| n.try_into().ok();
    bool: u64::from, |n| Some(n != 0);
    i64: |n: i64| ((n << 1) ^ (n >> 63)) as u64, |n| Some((n >> 1) as i64 ^ -((n & 1) as i64));
    f64: |n: f64| n.to_bits().swap_bytes(), |n| Some(f64::from_bits(n.swap_bytes()));
}

fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    bytes.len().put(out);
    out.extend_from_slice(bytes);
}

fn take_bytes(input: &mut &[u8]) -> Option<Vec<u8>> {
    let length = usize::take(input)?;
    input.split_off(..length).map(<[u8]>::to_vec)
}

impl Codec for Vec<u8> {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self, out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        take_bytes(input)
    }
}

impl Codec for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_bytes(), out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(take_bytes(input)?).ok()
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let length = usize::take(input)?;
        let mut items = Self::with_capacity(length.min(input.len()));
        for _ in 0..length {
            items.push(T::take(input)?);
        }
        Some(items)
    }
}

/// Implements [`Codec`] for a struct from its fields, or for an enum from its numbered variants.
macro_rules! codec {
    (struct $name:ident { $($field:ident),* $(,)? }) => {
        impl $crate::codec::Codec for $name {
            fn put(&self, out: &mut Vec<u8>) {
                $($crate::codec::Codec::put(&self.$field, out);)*
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::codec::Codec::take(input)?),* })
            }
        }
    };
    (enum $name:ident { $($tag:literal => $variant:ident $(($($part:ident),*))?),* $(,)? }) => {
        impl $crate::codec::Codec for $name {
            fn put(&self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$variant $(($($part),*))? => {
                        out.push($tag);
                        $($($crate::codec::Codec::put($part, out);)*)?
                    })*
                }
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                match *input.split_off_first()? {
                    $($tag => {
                        $($(let $part = $crate::codec::Codec::take(input)?;)*)?
                        Some(Self::$variant $(($($part),*))?)
                    })*
                    _ => None,
                }
            }
        }
    };
}

codec!(struct Scope { is_root, entities, rules });
codec!(struct Flags { bytes });
codec!(struct EntityData { name, aliases, in_root, schema, local, is_abstract, supertypes, attributes });
codec!(struct AttributeData { name, entity, kind, domain, optional, origin });
codec!(struct TypeData { name, aliases, in_root, schema, local, extensible, body });
codec!(struct Aggregate { kind, lower, upper, optional, unique, element });
codec!(enum AttributeKind { 0 => Explicit, 1 => Derived, 2 => Inverse(entity, attribute) });
codec!(enum TypeBody { 0 => Defined(domain), 1 => Enumeration(items), 2 => Select(members) });
codec!(enum Named { 0 => Entity(index), 1 => Type(index) });
codec!(enum AggregateKind { 0 => Array, 1 => Bag, 2 => List, 3 => Set, 4 => Any });
codec!(enum Bound { 0 => None, 1 => Constant(value), 2 => Computed(text, expression) });
codec!(enum Domain {
    0 => Integer,
    1 => Real(precision),
    2 => Number,
    3 => Boolean,
    4 => Logical,
    5 => String(width, fixed),
    6 => Binary(width, fixed),
    7 => Named(named),
    8 => Aggregate(aggregate),
    9 => Generic,
    10 => GenericEntity,
});
