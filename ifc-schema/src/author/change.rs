//! The edits that authoring calls share, made in one transaction.

use express_runtime::{Instance, Model, Result, ToValue, Value};

use super::guard::{Suspicion, Watch};
use super::rebase::Rebase;
use crate::GlobalId;
use crate::query::attribute::Attributes;
use crate::query::extent;

/// Attributes by name, as [`Model::create`] takes them.
pub(super) type Named<'a> = [(&'a str, &'a dyn ToValue)];

/// A model inside a transaction.
pub(crate) struct Change<'m> {
    model: &'m mut Model,
    /// What goes at the end, unless something refers to it then.
    unneeded: Vec<u64>,
    watch: Watch,
}

impl Change<'_> {
    /// Makes the edits, unless they give the model a new finding.
    pub fn run<T>(model: &mut Model, edits: impl Fn(&mut Change<'_>) -> Result<T>) -> Result<T> {
        let mut suspected: Option<Suspicion> = None;
        let first: Result<T> = model.transaction(|model| {
            let (result, watch): (T, Watch) = Change::make(model, &edits)?;
            suspected = watch.suspicion(model);
            suspected
                .as_ref()
                .map_or(Ok(result), |it| Err(it.refusal(0)))
        });
        // Whether those findings are new shows only now that the model is as before.
        match suspected {
            None => first,
            Some(suspicion) => suspicion
                .clear(model)
                .and_then(|()| Change::unchecked(model, edits)),
        }
    }

    pub(super) fn unchecked<T>(
        model: &mut Model,
        edits: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<T> {
        model.transaction(|model| Change::make(model, edits).map(|(result, _)| result))
    }

    fn make<T>(
        model: &mut Model,
        edits: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<(T, Watch)> {
        let mut change: Change<'_> = Change {
            model,
            unneeded: Vec::new(),
            watch: Watch::default(),
        };
        let result: T = edits(&mut change)?;
        for id in std::mem::take(&mut change.unneeded) {
            if change
                .instance(id)
                .is_ok_and(|it| it.referrers().next().is_none())
            {
                change.remove_all(&[id])?;
            }
        }
        Ok((result, change.watch))
    }

    pub(super) fn remove_all(&mut self, ids: &[u64]) -> Result<()> {
        for &id in ids {
            self.watch.around(self.model.instance(id)?);
        }
        self.model.remove_all(ids.iter().copied())
    }

    pub fn model(&self) -> &Model {
        self.model
    }

    pub fn instance(&self, id: u64) -> Result<Instance<'_>> {
        self.model.instance(id)
    }

    pub(super) fn create(&mut self, entity: &str, attributes: &Named) -> Result<u64> {
        let id: u64 = self.model.create(entity, attributes)?;
        self.watch.around(self.model.instance(id)?);
        Ok(id)
    }

    /// Creates a subtype of `IfcRoot`.
    pub(super) fn create_root(&mut self, entity: &str, attributes: &Named) -> Result<u64> {
        let (global_id, owner) = (
            GlobalId::random(),
            self.owner_history()?.map(Value::Reference),
        );
        let identity: &Named = &[("GlobalId", &global_id), ("OwnerHistory", &owner)];
        self.create(entity, &[identity, attributes].concat())
    }

    pub(super) fn create_named(
        &mut self,
        entity: &str,
        name: &str,
        attributes: &Named,
    ) -> Result<u64> {
        let name: &Named = &[("Name", &name)];
        self.create_root(entity, &[name, attributes].concat())
    }

    /// Creates an instance like another, but for its GlobalId and `changes`.
    pub(super) fn copy(&mut self, id: u64, changes: &Named) -> Result<u64> {
        let original = self.instance(id)?;
        let entity = original.type_name().into_owned();
        let values = original
            .explicit_values()
            .map(|(attribute, value)| match attribute.name() {
                name @ "GlobalId" => (name.to_owned(), GlobalId::random().to_value()),
                name => (name.to_owned(), value),
            });
        let kept: Vec<_> = values
            .filter(|(name, _)| changes.iter().all(|(changed, _)| changed != name))
            .collect();
        let kept = kept
            .iter()
            .map(|(name, value)| (name.as_str(), value as &dyn ToValue));
        let copy: u64 = self.create(
            &entity,
            &kept.chain(changes.iter().copied()).collect::<Vec<_>>(),
        )?;
        self.watch.copied(id, copy);
        Ok(copy)
    }

    pub(super) fn set(&mut self, id: u64, attribute: &str, value: impl ToValue) -> Result<()> {
        let (old, new) = (
            self.instance(id)?.attribute(attribute)?.to_value(),
            value.to_value(),
        );
        if old != new {
            self.watch.changed(self.model.instance(id)?, &old, &new);
            self.model.set(id, attribute, new)?;
        }
        Ok(())
    }

    pub(super) fn rebase(&mut self, rebase: &Rebase) -> Result<()> {
        self.watch.around(self.model.instance(rebase.placement)?);
        rebase.apply(self.model)
    }

    /// Removes an instance at the end, unless something refers to it then.
    pub(super) fn discard(&mut self, id: u64) {
        self.unneeded.push(id);
    }

    /// The ids that an attribute refers to.
    pub(super) fn members(&self, id: u64, attribute: &str) -> Result<Vec<u64>> {
        Ok(ids(self.instance(id)?.references(attribute)?))
    }

    /// The model's first owner history, or a new one, if the release demands one on every object.
    pub(super) fn owner_history(&mut self) -> Result<Option<u64>> {
        let root = self.model.dictionary().entity("IfcRoot");
        if root
            .and_then(|root| root.attribute("OwnerHistory"))
            .is_none_or(|owner| owner.is_optional())
        {
            return Ok(None);
        }
        let existing = extent(self.model, "IfcOwnerHistory")
            .next()
            .map(|history| history.instance_id());
        existing
            .map_or_else(|| self.create_owner_history(), Ok)
            .map(Some)
    }
}

pub(super) fn ids<'m>(instances: impl IntoIterator<Item = Instance<'m>>) -> Vec<u64> {
    instances
        .into_iter()
        .map(|instance| instance.instance_id())
        .collect()
}

pub(super) fn references(ids: &[u64]) -> Value {
    Value::List(ids.iter().copied().map(Value::Reference).collect())
}
