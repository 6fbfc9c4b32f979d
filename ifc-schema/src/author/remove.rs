//! Removes instances with all that depends on them, and all that only they used.

use std::collections::BTreeSet;

use express_runtime::reflect::AttributeDef;
use express_runtime::{ErrorKind, Instance, Model, Result, Value};

use super::change::{Change, ids};
use super::guard::each_reference;
use super::rebase::Rebase;
use crate::query::attribute::Attributes;
use crate::query::ownership::{
    PARTS, anchor, inverse, mandatory_inverses, placements_need_products, with_children,
};

/// What stays when its last user goes, since a project keeps it for others to use.
const LASTING: [&str; 14] = [
    "IfcObjectDefinition",
    "IfcRepresentationContext",
    "IfcMaterial",
    "IfcMaterialLayerSet",
    "IfcMaterialProfileSet",
    "IfcMaterialConstituentSet",
    "IfcClassification",
    "IfcExternalReference",
    "IfcExternalInformation",
    "IfcDocumentInformation",
    "IfcLibraryInformation",
    "IfcPropertyTemplateDefinition",
    "IfcApproval",
    "IfcConstraint",
];

impl Change<'_> {
    pub(super) fn remove_object(&mut self, id: u64) -> Result<()> {
        let object: Instance<'_> = self.instance(id)?;
        if !object.is_a("IfcObjectDefinition") || object.is_a("IfcProject") {
            let text: &str =
                "is no object or type that can be removed with its parts; use `remove`";
            return Err(object.refusal(ErrorKind::WrongEntity, text));
        }
        let objects: Vec<Instance<'_>> = with_children(&[object], &PARTS)?;
        let gone: BTreeSet<u64> = BTreeSet::from_iter(ids(objects.iter().copied()));
        let axes = objects
            .iter()
            .flat_map(Instance::referents)
            .filter(|it| it.is_a("IfcGridAxis"));
        if let Some(user) = axes
            .flat_map(|it| it.referrers())
            .find(|it| !gone.contains(&it.instance_id()))
        {
            return Err(user.refusal(
                ErrorKind::Referenced,
                "lies on the grid that would be removed",
            ));
        }
        let (mut rebases, mut unused): (Vec<Rebase>, Vec<u64>) = Default::default();
        for object in objects
            .iter()
            .filter(|_| placements_need_products(self.model()))
        {
            let stays = |it: Instance<'_>| !gone.contains(&it.instance_id());
            for placement in object
                .references("ObjectPlacement")?
                .iter()
                .flat_map(Instance::referrers)
            {
                if inverse(placement, "PlacesObject").into_iter().any(stays) {
                    rebases.extend(Rebase::plan(placement, &stays)?);
                    unused.extend(ids(placement.referents()));
                }
            }
        }
        rebases.iter().try_for_each(|it| self.rebase(it))?;
        self.take_out(gone, unused)
    }

    /// Removes the instances that are `gone`, and the `unused` if nothing else uses them.
    pub(super) fn take_out(&mut self, gone: BTreeSet<u64>, unused: Vec<u64>) -> Result<()> {
        let mut removal: Removal<'_> = Removal {
            model: self.model(),
            pending: Vec::from_iter(gone.iter().copied()),
            gone,
            touched: BTreeSet::new(),
        };
        removal.spread(BTreeSet::from_iter(unused))?;
        let mut cuts: Vec<(u64, String, Value)> = Vec::new();
        for &id in removal.touched.difference(&removal.gone) {
            let values: Vec<(String, Value)> = removal.cut(self.instance(id)?).unwrap_or_default();
            cuts.extend(values.into_iter().map(|(name, value)| (id, name, value)));
        }
        let gone: Vec<u64> = Vec::from_iter(removal.gone);
        cuts.into_iter()
            .try_for_each(|(id, name, value)| self.set(id, &name, value))?;
        self.remove_all(&gone)
    }
}

struct Removal<'m> {
    model: &'m Model,
    gone: BTreeSet<u64>,
    /// Those of `gone` whose neighbours are yet to be looked at.
    pending: Vec<u64>,
    /// What refers to something that goes.
    touched: BTreeSet<u64>,
}

impl Removal<'_> {
    fn spread(&mut self, mut used: BTreeSet<u64>) -> Result<()> {
        while !self.pending.is_empty() || !used.is_empty() {
            let mut referrers: BTreeSet<u64> = BTreeSet::new();
            for id in std::mem::take(&mut self.pending) {
                let instance: Instance<'_> = self.model.instance(id)?;
                referrers.extend(ids(instance.referrers()));
                used.extend(ids(instance.referents()));
            }
            for &id in &referrers {
                let referrer: Instance<'_> = self.model.instance(id)?;
                if !self.gone.contains(&id) && self.cut(referrer).is_none() {
                    if referrer.is_a("IfcObjectDefinition") || referrer.entities().next().is_none()
                    {
                        return Err(referrer.refusal(
                            ErrorKind::Referenced,
                            "cannot do without what would be removed",
                        ));
                    }
                    self.add(id);
                }
            }
            self.touched.append(&mut referrers);
            for id in std::mem::take(&mut used) {
                if !self.gone.contains(&id) && self.is_unused(self.model.instance(id)?) {
                    self.add(id);
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, id: u64) {
        self.gone.insert(id);
        self.pending.push(id);
    }

    fn is_unused(&self, instance: Instance<'_>) -> bool {
        let goes = |it: &Instance<'_>| self.gone.contains(&it.instance_id());
        if instance.is_a("IfcObjectDefinition") {
            // Such as a group in IFC2X3, which cannot be without members.
            let mut inverses = instance
                .entities()
                .flat_map(mandatory_inverses)
                .map(|name| inverse(instance, name));
            return inverses.any(|referrers| !referrers.is_empty() && referrers.iter().all(goes));
        }
        let is_attached =
            |it: Instance<'_>| anchor(it).is_some_and(|name| inverse(it, name).contains(&instance));
        !LASTING.iter().any(|entity| instance.is_a(entity))
            && instance.referrers().all(|it| goes(&it) || is_attached(it))
    }

    /// The attributes of an instance that change, or `None` if it cannot stay.
    fn cut(&self, instance: Instance<'_>) -> Option<Vec<(String, Value)>> {
        instance.entities().next()?;
        let mut changes: Vec<(String, Value)> = Vec::new();
        for (attribute, value) in instance.explicit_values() {
            let mut is_touched: bool = false;
            each_reference(&value, &mut |id| is_touched |= self.gone.contains(&id));
            if is_touched {
                let rest: Option<Value> = self.without_gone(&value);
                let value: Value = rest.or_else(|| {
                    self.may_lack(instance, attribute, &value)
                        .then_some(Value::Null)
                })?;
                changes.push((attribute.name().to_owned(), value));
            }
        }
        Some(changes)
    }

    fn without_gone(&self, value: &Value) -> Option<Value> {
        match value {
            Value::Reference(id) if self.gone.contains(id) => None,
            Value::Typed(name, inner) => Some(Value::typed(name, self.without_gone(inner)?)),
            Value::List(members) => {
                let members: Vec<Value> = members
                    .iter()
                    .filter_map(|it| self.without_gone(it))
                    .collect();
                (!members.is_empty()).then_some(Value::List(members))
            }
            _ => Some(value.clone()),
        }
    }

    /// A relationship goes with either of its objects, and an attachment with its anchor.
    fn may_lack(&self, instance: Instance<'_>, attribute: AttributeDef<'_>, value: &Value) -> bool {
        let is_object = |id: u64| {
            self.model
                .instance(id)
                .is_ok_and(|it| it.is_a("IfcObjectDefinition"))
        };
        let is_end: bool = instance.is_a("IfcRelationship")
            && matches!(*value, Value::Reference(id) if is_object(id));
        attribute.is_optional() && !is_end && anchor(instance) != Some(attribute.name())
    }
}
