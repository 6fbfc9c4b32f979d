//! IFC's compressed spelling of a UUID.

use std::fmt;
use std::str::FromStr;

use express_runtime::{Error, ErrorKind, Result, ToValue, Value};
use uuid::Uuid;

/// IFC's own base 64, which differs from that of RFC 4648.
const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const LENGTH: usize = 22;

/// The GlobalId of an object or a relationship: a UUID, written in 22 characters.
///
/// ```
/// use ifc_schema::GlobalId;
///
/// let id: GlobalId = "3tCgZT92j6fw8fXgwCL3Jm".parse()?;
/// assert_eq!(id.to_uuid().to_string(), "f732a8dd-242b-46a7-a229-86ae8c5434f0");
/// assert_eq!(GlobalId::from(id.to_uuid()), id);
/// assert_eq!(GlobalId::random().to_string().len(), 22);
/// # Ok::<(), ifc_schema::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(Uuid);

impl GlobalId {
    /// A new one, from a random (version 4) UUID.
    pub fn random() -> Self {
        Self(Uuid::new_v4())
    }

    /// The UUID that it spells.
    pub fn to_uuid(self) -> Uuid {
        self.0
    }

    /// The GlobalId for a UUID in its usual notation, with or without hyphens or braces.
    ///
    /// # Errors
    /// If the text is no UUID.
    pub fn parse_uuid(text: &str) -> Result<Self> {
        Uuid::parse_str(text)
            .map(Self)
            .map_err(|cause| Error::new(ErrorKind::Syntax, format!("{text:?} is no UUID: {cause}")))
    }
}

impl From<Uuid> for GlobalId {
    fn from(uuid: Uuid) -> Self {
        Self(uuid)
    }
}

impl From<GlobalId> for Uuid {
    fn from(id: GlobalId) -> Self {
        id.0
    }
}

impl FromStr for GlobalId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |cause: String| {
            Error::new(
                ErrorKind::Syntax,
                format!("{text:?} is no GlobalId: {cause}"),
            )
        };
        let length = text.chars().count();
        if length != LENGTH {
            return Err(refuse(format!("it has {length} characters, not {LENGTH}")));
        }
        let mut number = 0_u128;
        for character in text.chars() {
            let digit = DIGITS
                .iter()
                .position(|&digit| char::from(digit) == character)
                .ok_or_else(|| refuse(format!("{character:?} is not one of its digits")))?;
            number = number
                .checked_mul(64)
                .ok_or_else(|| refuse("it must begin with 0, 1, 2 or 3".to_owned()))?
                + digit as u128;
        }
        Ok(Self(Uuid::from_u128(number)))
    }
}

impl fmt::Display for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit = |place| char::from(DIGITS[(self.0.as_u128() >> (6 * place)) as usize % 64]);
        f.pad(&(0..LENGTH).rev().map(digit).collect::<String>())
    }
}

impl fmt::Debug for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl ToValue for GlobalId {
    fn to_value(&self) -> Value {
        Value::String(self.to_string())
    }
}
