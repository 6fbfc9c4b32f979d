//! One difference within a declaration.

use std::fmt;

/// What a change can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breaks {
    /// Whether a file that conforms to the old schema may not conform to the new one.
    pub files: bool,
    /// Whether a program written against types generated from the old schema may not compile.
    pub code: bool,
}

impl Breaks {
    pub(super) const NOTHING: Self = Self {
        files: false,
        code: false,
    };
    pub(super) const FILES: Self = Self {
        files: true,
        code: false,
    };
    pub(super) const CODE: Self = Self {
        files: false,
        code: true,
    };
    pub(super) const BOTH: Self = Self {
        files: true,
        code: true,
    };
}

/// One difference. `Display` describes it in a line of Markdown.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// What it happened to: `attribute`, `inverse`, `derived attribute`, `supertypes`, `item`,
    /// `member`, `rule`, `definition` and so on.
    pub part: &'static str,
    /// The name of that part, if it has one. After a renaming, the new one.
    pub name: Option<String>,
    /// What it was: a name, a position, a type or an expression.
    pub old: Option<String>,
    /// What it is now.
    pub new: Option<String>,
    /// What it can break.
    pub breaks: Breaks,
}

/// What happened to a part of a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangeKind {
    /// It is new.
    Added,
    /// It is gone.
    Removed,
    /// It has another name, in the same place and with a like type.
    Renamed,
    /// It stands elsewhere among the others.
    Moved,
    /// It has another type.
    Retyped,
    /// It became OPTIONAL.
    MadeOptional,
    /// It is no longer OPTIONAL.
    MadeMandatory,
    /// It became derived.
    MadeDerived,
    /// It is no longer derived.
    MadeExplicit,
    /// It became ABSTRACT.
    MadeAbstract,
    /// It is no longer ABSTRACT.
    MadeConcrete,
    /// It differs in another way.
    Changed,
    /// Only some subtypes have it now, and declare it themselves. `new` names them.
    MovedToSubtypes,
}

impl ChangeKind {
    /// Its name in reports, such as `made optional`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Renamed => "renamed",
            Self::Moved => "moved",
            Self::Retyped => "retyped",
            Self::MadeOptional => "made optional",
            Self::MadeMandatory => "made mandatory",
            Self::MadeDerived => "made derived",
            Self::MadeExplicit => "made explicit",
            Self::MadeAbstract => "made abstract",
            Self::MadeConcrete => "made concrete",
            Self::Changed => "changed",
            Self::MovedToSubtypes => "moved to subtypes",
        }
    }
}

impl Change {
    pub(super) fn new(part: &'static str, kind: ChangeKind, breaks: Breaks) -> Self {
        Self {
            kind,
            part,
            name: None,
            old: None,
            new: None,
            breaks,
        }
    }

    pub(super) fn named(self, name: &str) -> Self {
        Self {
            name: Some(name.to_owned()),
            ..self
        }
    }

    pub(super) fn between(
        self,
        old: impl Into<Option<String>>,
        new: impl Into<Option<String>>,
    ) -> Self {
        Self {
            old: old.into(),
            new: new.into(),
            ..self
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = if self.kind == ChangeKind::Renamed {
            &self.old
        } else {
            &self.name
        };
        f.write_str(self.part)?;
        subject.iter().try_for_each(|name| write!(f, " `{name}`"))?;
        write!(f, " {}", self.kind.as_str())?;
        match (&self.old, &self.new) {
            (Some(_), Some(new)) if self.kind == ChangeKind::Renamed => write!(f, " to `{new}`"),
            (Some(old), Some(new)) if self.kind == ChangeKind::Moved => {
                write!(f, " from position {old} to {new}")
            }
            (Some(old), Some(new)) => write!(f, " from {} to {}", code_span(old), code_span(new)),
            (Some(text), None) | (None, Some(text)) => write!(f, ": {}", code_span(text)),
            (None, None) => Ok(()),
        }
    }
}

/// A string literal can hold backticks and line ends, which would end a plain code span.
fn code_span(text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace('\n', " "))
}
