//! Reads attributes by name, where releases differ in which ones an entity has.

use express_runtime::{Error, ErrorKind, Instance, Result, ValueRef};

/// An attribute that the entity lacks reads as no value; a faulty one is an error.
pub trait Attributes<'m> {
    fn has(self, name: &str) -> bool;

    fn optional(self, name: &str) -> Result<ValueRef<'m>>;

    fn text(self, name: &str) -> Result<Option<&'m str>>;

    fn reference(self, name: &str) -> Result<Option<Instance<'m>>>;

    /// The instances that an attribute refers to, be it an aggregate or not.
    fn references(self, name: &str) -> Result<Vec<Instance<'m>>>;

    /// The numbers in an aggregate, as three: those that it lacks are zero.
    fn vector(self, name: &str) -> Result<[f64; 3]>;

    /// An error whose message goes on from the instance's id and entity.
    fn refusal(self, kind: ErrorKind, text: &str) -> Error;
}

impl<'m> Attributes<'m> for Instance<'m> {
    fn has(self, name: &str) -> bool {
        self.entities()
            .any(|entity| entity.attribute(name).is_some())
    }

    fn optional(self, name: &str) -> Result<ValueRef<'m>> {
        match self.has(name) {
            true => self.attribute(name),
            false => Ok(ValueRef::Null),
        }
    }

    fn text(self, name: &str) -> Result<Option<&'m str>> {
        Ok(self.optional(name)?.as_str())
    }

    fn reference(self, name: &str) -> Result<Option<Self>> {
        Ok(self.optional(name)?.as_instance())
    }

    fn references(self, name: &str) -> Result<Vec<Self>> {
        let value = self.optional(name)?;
        Ok(match value.as_list() {
            Some(members) => members.filter_map(|member| member.as_instance()).collect(),
            None => Vec::from_iter(value.as_instance()),
        })
    }

    fn vector(self, name: &str) -> Result<[f64; 3]> {
        let mut numbers = self.attribute(name)?.as_list().into_iter().flatten();
        Ok([(); 3].map(|()| numbers.next().and_then(|it| it.as_f64()).unwrap_or(0.0)))
    }

    fn refusal(self, kind: ErrorKind, text: &str) -> Error {
        let id = self.instance_id();
        Error::new(kind, format!("#{id} {} {text}", self.type_name())).about(Some(id), self.line())
    }
}
