//! What several rules add to the target.

use express_runtime::convert::{ChangeKind, Step};
use express_runtime::{Instance, ToValue, Value};

use super::read::Read;
use crate::convert::conventions::new_identity;

/// Attributes by name.
pub(super) type Named<'a> = [(&'a str, &'a dyn ToValue)];

pub(super) fn item(name: &str) -> Value {
    Value::Enumeration(name.to_owned())
}

pub(super) fn links<'m>(instances: impl IntoIterator<Item = Instance<'m>>) -> Vec<Value> {
    instances.into_iter().map(Read::link).collect()
}

/// A GlobalId for what is made from `origin`. `purpose` tells several of those apart.
fn identity(origin: Instance<'_>, purpose: &str) -> String {
    let own = origin.word("GlobalId").unwrap_or_default();
    new_identity(&format!("{own} #{} {purpose}", origin.instance_id()))
}

pub(super) trait Write<'m> {
    /// Adds an instance, and gives a reference to it.
    fn make(&mut self, entity: &str, attributes: &Named<'_>) -> Value;
    /// Adds a subtype of `IfcRoot` that stands for something in `origin`, with the same owner.
    fn make_root(&mut self, origin: Instance<'m>, entity: &str, attributes: &Named<'_>) -> Value;
    fn point(&mut self, coordinates: &[f64]) -> Value;
    fn direction(&mut self, ratios: &[f64]) -> Value;
    /// Gives an attribute that takes one value the first, and a copy of the instance each other.
    fn split(&mut self, instance: Instance<'m>, attribute: &'m str, values: &[Value]);
    /// Sets an attribute that the target demands, and says what it was set to.
    fn supply(
        &mut self,
        instance: Instance<'m>,
        attribute: &'m str,
        value: impl ToValue,
        what: &str,
    );
    /// Reports what happened, in words that go on from the name of the instance's entity.
    fn tell(&mut self, kind: ChangeKind, instance: Instance<'m>, text: &str);
}

impl<'m> Write<'m> for Step<'m> {
    fn make(&mut self, entity: &str, attributes: &Named<'_>) -> Value {
        Value::Reference(self.add(entity, attributes))
    }

    fn make_root(&mut self, origin: Instance<'m>, entity: &str, attributes: &Named<'_>) -> Value {
        let purpose: String = attributes
            .iter()
            .map(|(_, value)| value.to_value().to_string())
            .collect();
        let global_id = identity(origin, &format!("{entity} {purpose}"));
        let owner = self
            .drafted(origin, "OwnerHistory")
            .unwrap_or_else(|| origin.value("OwnerHistory"));
        let root: &Named<'_> = &[("GlobalId", &global_id), ("OwnerHistory", &owner)];
        self.make(entity, &[root, attributes].concat())
    }

    fn point(&mut self, coordinates: &[f64]) -> Value {
        self.make("IfcCartesianPoint", &[("Coordinates", &coordinates)])
    }

    fn direction(&mut self, ratios: &[f64]) -> Value {
        self.make("IfcDirection", &[("DirectionRatios", &ratios)])
    }

    fn split(&mut self, instance: Instance<'m>, attribute: &'m str, values: &[Value]) {
        let Some((first, others)) = values.split_first() else {
            return;
        };
        for value in others {
            let global_id = identity(instance, &value.to_string());
            let changes: &[(&str, &dyn ToValue)] = &[(attribute, value), ("GlobalId", &global_id)];
            self.copy(
                instance,
                &changes[..1 + usize::from(instance.is_a("IfcRoot"))],
            );
            self.tell(
                ChangeKind::Replaced,
                instance,
                &format!(" became one instance for each {attribute}"),
            );
        }
        self.set(instance, attribute, first);
    }

    fn supply(
        &mut self,
        instance: Instance<'m>,
        attribute: &'m str,
        value: impl ToValue,
        what: &str,
    ) {
        self.set(instance, attribute, value);
        self.tell(
            ChangeKind::Filled,
            instance,
            &format!(".{attribute} is now {what}"),
        );
    }

    fn tell(&mut self, kind: ChangeKind, instance: Instance<'m>, text: &str) {
        self.note(kind, instance, format!("{}{text}", instance.type_name()));
    }
}
