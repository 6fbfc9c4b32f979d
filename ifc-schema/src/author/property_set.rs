//! Sets or removes a property so that only one object changes.

use std::collections::{BTreeSet, HashSet};

use express_host::spelling::did_you_mean;
use express_runtime::{ErrorKind, Instance, Result, ToValue, Value};

use super::change::{Change, ids, references};
use super::property::{Former, adapted, is_quantity};
use super::template::conform;
use crate::query::attribute::Attributes;
use crate::query::placement::needed;
use crate::query::property_set::{member_list, named};
use crate::query::relation::{PROPERTIES, TEMPLATE};
use crate::query::{InstanceQuery, PropertyValue};

/// Where a property is to go.
#[derive(Default)]
struct Place {
    /// The object's own set of that name.
    set: Option<u64>,
    /// The value that the object has now, its own or its type's.
    former: Option<Former>,
    is_quantity: Option<bool>,
}

impl Change<'_> {
    pub fn set_property(
        &mut self,
        object: u64,
        set_name: &str,
        name: &str,
        value: PropertyValue,
    ) -> Result<()> {
        let place = self.place(object, set_name, name)?;
        let value: PropertyValue = match &place.former {
            Some(former) if former.has_type() => value,
            _ => match conform(self.model(), set_name, name, value.clone()) {
                // A set of the standard's name may be of the other kind.
                new if place.is_quantity.is_some_and(|it| it != is_quantity(&new)) => value,
                new => new,
            },
        };
        let is_quantity = place
            .is_quantity
            .unwrap_or_else(|| is_quantity(&value) || set_name.starts_with("Qto_"));
        let value = adapted(value, place.former.as_ref(), is_quantity);
        let set = match place.set {
            Some(set) => self.unshare(object, set)?,
            // A plain set overrides a type's predefined one too, which an occurrence may not have.
            None => {
                let property = self.write_property(name, &value, place.former.as_ref(), false)?;
                return self.create_set(object, set_name, property, is_quantity);
            }
        };
        let Some(list) = member_list(self.instance(set)?) else {
            return self.set_attribute(set, name, value);
        };

        let mut members = self.members(set, list)?;
        let former = place.former.as_ref();
        let position =
            former.and_then(|former| members.iter().position(|&member| member == former.id));
        let exclusive = match position {
            Some(position) => holders(self.instance(members[position])?) == 1,
            None => false,
        };
        let property = self.write_property(name, &value, former, exclusive)?;
        match position {
            Some(position) if members[position] == property => return Ok(()),
            Some(position) => {
                self.discard_property(std::mem::replace(&mut members[position], property))
            }
            None => members.push(property),
        }
        self.set(set, list, references(&members))
    }

    pub(super) fn remove_property(
        &mut self,
        object: u64,
        set_name: &str,
        name: &str,
    ) -> Result<()> {
        let owner: Instance<'_> = self.instance(object)?;
        let (mut holders, mut is_inherited): (Vec<u64>, bool) = (Vec::new(), false);
        for layer in named(owner, set_name)?.iter().flat_map(|set| &set.layers) {
            match (layer.property(name)?, layer.inherited) {
                (None, _) => {}
                (_, true) => is_inherited = true,
                (_, false) => holders.push(layer.definition.instance_id()),
            }
        }
        if holders.is_empty() {
            let text: String = match is_inherited {
                true => format!("has {set_name}.{name} from its type; remove it there"),
                false => {
                    let mut names: Vec<String> = Vec::new();
                    for set in owner.property_sets()? {
                        names.extend(
                            set.properties()?
                                .iter()
                                .map(|it| format!("{}.{}", set.name(), it.name())),
                        );
                    }
                    let wanted: String = format!("{set_name}.{name}");
                    format!(
                        "has no property {wanted}{}",
                        did_you_mean(&wanted, names.iter().map(String::as_str))
                    )
                }
            };
            return Err(owner.refusal(ErrorKind::NotFound, &text));
        }
        holders.sort_unstable();
        holders.dedup();
        for set in holders {
            let set: u64 = self.unshare(object, set)?;
            let Some(list) = member_list(self.instance(set)?) else {
                self.set(set, name, Value::Null)?;
                continue;
            };
            let members: Vec<Instance<'_>> = self.instance(set)?.references(list)?;
            let (gone, rest): (Vec<_>, Vec<_>) = members
                .into_iter()
                .partition(|it| it.text("Name").is_ok_and(|it| it == Some(name)));
            let (gone, rest): (Vec<u64>, Vec<u64>) = (ids(gone), ids(rest));
            if !rest.is_empty() {
                self.set(set, list, references(&rest))?;
            }
            self.take_out(BTreeSet::from_iter(rest.is_empty().then_some(set)), gone)?;
        }
        Ok(())
    }

    fn place(&self, object: u64, set_name: &str, name: &str) -> Result<Place> {
        let Some(set) = named(self.instance(object)?, set_name)? else {
            return Ok(Place::default());
        };
        let layers = &set.layers;
        let mut own = None;
        for layer in layers.iter().filter(|layer| !layer.inherited) {
            // The set that holds the property now, or else the first.
            if own.is_none() || layer.property(name)?.is_some() {
                own = Some(layer.definition);
            }
        }
        let model = own.or(layers.last().map(|layer| layer.definition));
        let former = set.property(name)?;
        Ok(Place {
            set: own.map(|set| set.instance_id()),
            former: former
                .filter(|former| !former.is_attribute())
                .map(Former::of),
            is_quantity: model.map(|set| set.is_a("IfcElementQuantity")),
        })
    }

    /// The set itself if only this object has it; else a copy, which takes its place.
    fn unshare(&mut self, object: u64, set: u64) -> Result<u64> {
        let definition = self.instance(set)?;
        if definition.is_a(PROPERTIES.entity) {
            // An IFC2X3 override is a relationship with properties of its own.
            if self.members(set, PROPERTIES.related)? == [object] {
                return Ok(set);
            }
            self.unlink(PROPERTIES, set, &HashSet::from([object]))?;
            // There a set has one relationship at most.
            let base: u64 = needed(self.instance(set)?, PROPERTIES.relating)?.instance_id();
            let base: Value = Value::Reference(self.copy(base, &[])?);
            return self.copy(
                set,
                &[
                    (PROPERTIES.related, &references(&[object])),
                    (PROPERTIES.relating, &base),
                ],
            );
        }
        let links = ids(PROPERTIES.below(definition));
        let types = ids(definition.referrers().filter(|ty| ty.is_a("IfcTypeObject")));
        let templates = ids(TEMPLATE.above(definition));
        let mut is_shared = types.iter().any(|&ty| ty != object);
        let mut own_links = Vec::new();
        for link in links {
            let users = self.members(link, PROPERTIES.related)?;
            is_shared |= users.iter().any(|&user| user != object);
            own_links.extend(users.contains(&object).then_some(link));
        }
        if !is_shared {
            return Ok(set);
        }

        let copy = self.copy(set, &[])?;
        let swapped = |sets: Vec<u64>| {
            sets.into_iter()
                .map(|id| if id == set { copy } else { id })
                .collect::<Vec<_>>()
        };
        if types.contains(&object) {
            let sets = swapped(self.members(object, "HasPropertySets")?);
            self.set(object, "HasPropertySets", references(&sets))?;
        }
        for link in own_links {
            let sets = match swapped(self.members(link, PROPERTIES.relating)?).as_slice() {
                &[only] => Value::Reference(only),
                several => Value::typed("IfcPropertySetDefinitionSet", references(several)),
            };
            if self
                .members(link, PROPERTIES.related)?
                .iter()
                .all(|&user| user == object)
            {
                self.set(link, PROPERTIES.relating, sets)?;
            } else {
                self.unlink(PROPERTIES, link, &HashSet::from([object]))?;
                self.copy(
                    link,
                    &[
                        (PROPERTIES.relating, &sets),
                        (PROPERTIES.related, &references(&[object])),
                    ],
                )?;
            }
        }
        for template in templates {
            let sets = [self.members(template, TEMPLATE.related)?, vec![copy]].concat();
            self.set(template, TEMPLATE.related, references(&sets))?;
        }
        Ok(copy)
    }

    fn create_set(
        &mut self,
        object: u64,
        name: &str,
        property: u64,
        is_quantity: bool,
    ) -> Result<()> {
        let (owner, members) = (self.instance(object)?, references(&[property]));
        let [entity, subject, list] = if owner.is_a("IfcObjectDefinition") {
            let set = match is_quantity {
                true => {
                    self.create_named("IfcElementQuantity", name, &[("Quantities", &members)])?
                }
                false => {
                    self.create_named("IfcPropertySet", name, &[("HasProperties", &members)])?
                }
            };
            return self.attach(object, set);
        } else if owner.is_a("IfcMaterialDefinition") {
            ["IfcMaterialProperties", "Material", "Properties"]
        } else if owner.is_a("IfcMaterial") {
            [
                "IfcExtendedMaterialProperties",
                "Material",
                "ExtendedProperties",
            ]
        } else if owner.is_a("IfcProfileDef") && owner.has("HasProperties") {
            ["IfcProfileProperties", "ProfileDefinition", "Properties"]
        } else {
            return Err(owner.refusal(ErrorKind::WrongEntity, "cannot have property sets"));
        };
        self.create(
            entity,
            &[
                ("Name", &name),
                (subject, &Value::Reference(object)),
                (list, &members),
            ],
        )
        .map(drop)
    }

    fn attach(&mut self, object: u64, set: u64) -> Result<()> {
        if !self.instance(object)?.is_a("IfcTypeObject") {
            return self.link(PROPERTIES, &[object], set);
        }
        let sets = [self.members(object, "HasPropertySets")?, vec![set]].concat();
        self.set(object, "HasPropertySets", references(&sets))
    }

    /// Sets a property of a predefined set.
    fn set_attribute(&mut self, set: u64, name: &str, value: PropertyValue) -> Result<()> {
        let definition = self.instance(set)?;
        let value = match value {
            PropertyValue::Single(Value::String(item))
                if matches!(
                    definition.attribute(name)?.to_value(),
                    Value::Enumeration(_)
                ) =>
            {
                Value::Enumeration(item)
            }
            PropertyValue::Single(value) => value,
            PropertyValue::List(values) => Value::List(values),
            PropertyValue::Reference(id) => id.map(Value::Reference).to_value(),
            other => {
                return Err(
                    definition.refusal(ErrorKind::Fault, &format!("cannot hold {other} in {name}"))
                );
            }
        };
        self.set(set, name, value)
    }

    /// Lets a replaced property go, with the members of a complex one, unless others use them.
    fn discard_property(&mut self, property: u64) {
        let (mut pending, mut seen) = (vec![property], HashSet::new());
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                self.discard(next);
                for list in ["HasProperties", "HasQuantities"] {
                    pending.extend(self.members(next, list).unwrap_or_default());
                }
            }
        }
    }
}

/// How many sets and complex properties hold a property.
fn holders(property: Instance<'_>) -> usize {
    property
        .referrers()
        .filter(|&holder| member_list(holder).is_some() || holder.has("HasQuantities"))
        .count()
}
