//! One way in which a model breaks its schema.

use std::collections::BTreeMap;
use std::fmt;

use crate::error::Error;
use crate::issue::{Issue, IssueKind, Severity};

/// What a [`Finding`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FindingKind {
    /// The file's text or header is not as ISO 10303-21 says.
    Syntax,
    /// A record does not fit the declarations of its entities.
    Structure,
    /// A WHERE rule of an entity or a type is FALSE.
    Where,
    /// Two instances share the values of a UNIQUE rule.
    Unique,
    /// A global rule is FALSE.
    Global,
    /// A rule or a bound could not be evaluated, so nothing is known of it.
    Unevaluated,
}

impl FindingKind {
    /// Its name in lower case, such as `where`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Structure => "structure",
            Self::Where => "where",
            Self::Unique => "unique",
            Self::Global => "global",
            Self::Unevaluated => "unevaluated",
        }
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One way in which a model breaks its schema. It displays on one line, and then on further lines
/// the rule's expression and the values that broke it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub(super) severity: Severity,
    pub(super) kind: FindingKind,
    pub(super) rule: Option<String>,
    pub(super) instance: Option<u64>,
    pub(super) line: Option<u64>,
    pub(super) message: String,
    pub(super) key: Option<String>,
    /// What stands for an instance that has no key, in a baseline.
    pub(super) fingerprint: Option<String>,
    pub(super) expression: Option<String>,
    pub(super) values: Vec<(String, String)>,
}

impl Finding {
    pub(super) fn new(kind: FindingKind, rule: Option<String>, message: String) -> Self {
        let (instance, line, key, expression, values) = Default::default();
        Self {
            severity: Severity::Error,
            kind,
            rule,
            instance,
            line,
            message,
            key,
            fingerprint: None,
            expression,
            values,
        }
    }

    /// Makes it a warning, since the error is that of the unknown entity.
    pub(super) fn follow_from_unknown_entity(&mut self) {
        self.severity = Severity::Warning;
        self.message += ", which follows from a record of an unknown entity";
    }

    /// [`Severity::Warning`] for text that has one clear meaning and for what follows from an unknown
    /// entity, and otherwise [`Severity::Error`].
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What it is about.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// `Name.Label`, where the name is that of the declaring entity, type or global rule; a rule
    /// without a label has its position, from 1. For a fault in an attribute, `Entity.Attribute`.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// The id of the instance concerned. For a rule of a type, that which holds the value.
    pub fn instance_id(&self) -> Option<u64> {
        self.instance
    }

    /// The line in the file that was read, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The instance's values for its first UNIQUE rule, which identify it outside the file too.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The rule's expression in EXPRESS.
    pub fn expression(&self) -> Option<&str> {
        self.expression.as_deref()
    }

    /// Parts of the expression, each with the value that it had.
    pub fn values(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.values
            .iter()
            .map(|(part, value)| (part.as_str(), value.as_str()))
    }

    /// Findings in groups of one severity, kind and rule, sorted by these. No group is empty.
    pub fn group(findings: &[Self]) -> Vec<Vec<&Self>> {
        let mut groups = BTreeMap::<_, Vec<&Self>>::new();
        for finding in findings {
            let key = (finding.severity, finding.kind, finding.rule());
            groups.entry(key).or_default().push(finding);
        }
        groups.into_values().collect()
    }
}

impl From<Issue> for Finding {
    fn from(issue: Issue) -> Self {
        let kind = if issue.kind <= IssueKind::LeftOut || issue.kind == IssueKind::Unreadable {
            FindingKind::Syntax
        } else {
            FindingKind::Structure
        };
        let message = match issue.count {
            ..=1 => issue.message.clone(),
            count => format!("{} (and {} more like it)", issue.message, count - 1),
        };
        Self {
            severity: issue.severity(),
            instance: issue.instance,
            line: issue.line,
            ..Self::new(kind, None, message)
        }
    }
}

/// The refusal of a file, for a report that lists it like any other finding.
impl From<&Error> for Finding {
    fn from(refusal: &Error) -> Self {
        let finding = Self::new(FindingKind::Syntax, None, refusal.message().to_owned());
        Self {
            instance: refusal.instance_id(),
            line: refusal.line(),
            ..finding
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity)?;
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(key) = &self.key {
            write!(f, " [{key}]")?;
        }
        if let Some(expression) = &self.expression {
            write!(f, "\n  rule: {expression}")?;
        }
        self.values()
            .try_for_each(|(part, value)| write!(f, "\n  {part} is {value}"))
    }
}
