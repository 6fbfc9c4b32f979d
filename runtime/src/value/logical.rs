//! EXPRESS's three-valued LOGICAL.

use std::fmt;

/// A LOGICAL value. The order is the standard's: `False < Unknown < True`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Logical {
    /// `.F.`
    False,
    /// `.U.`
    #[default]
    Unknown,
    /// `.T.`
    True,
}

impl Logical {
    /// The value as a `bool`, unless it is unknown.
    pub fn to_bool(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self == Self::True)
    }

    /// The EXPRESS spelling: `FALSE`, `UNKNOWN` or `TRUE`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::False => "FALSE",
            Self::Unknown => "UNKNOWN",
            Self::True => "TRUE",
        }
    }

    /// The Part 21 spelling, without its dots.
    pub(crate) fn letter(self) -> &'static str {
        &self.as_str()[..1]
    }

    /// Reads either spelling.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        [Self::False, Self::Unknown, Self::True]
            .into_iter()
            .find(|value| {
                name.eq_ignore_ascii_case(value.as_str())
                    || name.eq_ignore_ascii_case(value.letter())
            })
    }
}

impl From<bool> for Logical {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
