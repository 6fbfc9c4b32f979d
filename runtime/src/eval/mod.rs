//! Evaluates the schema's expressions.

use crate::dictionary::shape::Member;
use crate::store::tape::Tape;
use crate::{Error, ErrorKind, Instance, Result};

/// The value of a derived attribute, written as a record would hold it; `$` if indeterminate.
pub(crate) fn derive(instance: Instance<'_>, member: &Member) -> Result<Tape> {
    let name = &instance.dictionary().attribute(member.attribute).name;
    let message = format!(
        "{}: the dictionary holds no expression for {name}",
        instance.label()
    );
    Err(Error::new(ErrorKind::Unevaluated, message))
}
