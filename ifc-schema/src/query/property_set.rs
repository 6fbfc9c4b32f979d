//! Finds an object's property and quantity sets, and merges them with its type's.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use express_runtime::{Instance, Result, Value};

use super::attribute::Attributes;
use super::relation::PROPERTIES;
use super::{InstanceQuery, Property};

/// The attributes in which the kinds of set list their members.
const MEMBER_LISTS: [&str; 5] = [
    "HasProperties",
    "Quantities",
    "Properties",
    "ExtendedProperties",
    "OverridingProperties",
];

/// The attributes of a predefined set that are not properties.
const BOOKKEEPING: [&str; 7] = [
    "GlobalId",
    "OwnerHistory",
    "Name",
    "Description",
    "Material",
    "ProfileName",
    "ProfileDefinition",
];

/// The properties or quantities that an object has under one name, its type's included.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PropertySet<'m> {
    name: &'m str,
    /// Never empty. A later one overrides an earlier one.
    pub(crate) layers: Vec<Layer<'m>>,
}

/// One instance that adds to a [`PropertySet`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layer<'m> {
    name: &'m str,
    pub definition: Instance<'m>,
    pub inherited: bool,
}

impl<'m> PropertySet<'m> {
    /// Its name; for a set that has none, the name of its entity.
    pub fn name(&self) -> &'m str {
        self.name
    }

    /// Whether it is an `IfcElementQuantity`.
    pub fn is_quantity_set(&self) -> bool {
        self.instances().any(|set| set.is_a("IfcElementQuantity"))
    }

    /// Its properties, each name once. The object's own value wins over its type's.
    ///
    /// # Errors
    /// If the list of members, or the name of one, is faulty.
    pub fn properties(&self) -> Result<Vec<Property<'m>>> {
        Ok(merged(
            self.of_all_layers()?,
            |property| property.name,
            |property| property,
            |old, new| *old = new,
        ))
    }

    /// As [`Self::properties`], but with each of those that a file gives under one name.
    #[doc(hidden)]
    pub fn properties_with_repeats(&self) -> Result<Vec<Property<'m>>> {
        let mut all: Vec<Property<'m>> = self.of_all_layers()?;
        if self.layers[0].inherited {
            let own: HashSet<&str> = all
                .iter()
                .filter(|it| !it.inherited)
                .map(|it| it.name)
                .collect();
            all.retain(|it| !it.inherited || !own.contains(it.name));
        }
        Ok(all)
    }

    /// The property of this name.
    ///
    /// # Errors
    /// As [`Self::properties`].
    pub fn property(&self, name: &str) -> Result<Option<Property<'m>>> {
        for layer in self.layers.iter().rev() {
            if let found @ Some(_) = layer.property(name)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The instances that it is merged from, the type's first.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'m>> {
        self.layers.iter().map(|layer| layer.definition)
    }

    fn of_all_layers(&self) -> Result<Vec<Property<'m>>> {
        let mut all: Vec<Property<'m>> = Vec::new();
        for layer in &self.layers {
            all.extend(layer.properties()?);
        }
        Ok(all)
    }
}

impl<'m> Layer<'m> {
    pub fn property(&self, name: &str) -> Result<Option<Property<'m>>> {
        Ok(self
            .properties()?
            .into_iter()
            .rfind(|property| property.name == name))
    }

    fn properties(&self) -> Result<Vec<Property<'m>>> {
        let property = |name, instance| Property {
            name,
            instance,
            inherited: self.inherited,
        };
        let set = self.definition;
        let Some(list) = member_list(set) else {
            let given = set.explicit_values().filter(|(attribute, value)| {
                *value != Value::Null && !BOOKKEEPING.contains(&attribute.name())
            });
            return Ok(given
                .map(|(attribute, _)| property(attribute.name(), set))
                .collect());
        };
        let named = |member: Instance<'m>| {
            Ok(property(
                member.attribute("Name")?.as_str().unwrap_or_default(),
                member,
            ))
        };
        set.references(list)?.into_iter().map(named).collect()
    }
}

/// The attribute that lists a set's members; none for a predefined set.
pub(crate) fn member_list(set: Instance<'_>) -> Option<&'static str> {
    MEMBER_LISTS.into_iter().find(|list| set.has(list))
}

pub(super) fn all(object: Instance<'_>) -> Result<Vec<PropertySet<'_>>> {
    let start = |layer| PropertySet {
        layers: vec![layer],
        name: layer.name,
    };
    Ok(merged::<Layer, _>(
        layers(object)?,
        |layer| layer.name,
        start,
        |set, layer| set.layers.push(layer),
    ))
}

pub(crate) fn named<'m>(object: Instance<'m>, name: &str) -> Result<Option<PropertySet<'m>>> {
    let mut layers = layers(object)?;
    layers.retain(|layer| layer.name == name);
    let name = layers.first().map(|layer| layer.name);
    Ok(name.map(|name| PropertySet { name, layers }))
}

fn layers(object: Instance<'_>) -> Result<Vec<Layer<'_>>> {
    let mut layers = Vec::new();
    if let Some(ty) = object.type_object()? {
        push_own(ty, true, &mut layers)?;
    }
    push_own(object, false, &mut layers)?;
    Ok(layers)
}

fn push_own<'m>(object: Instance<'m>, inherited: bool, layers: &mut Vec<Layer<'m>>) -> Result<()> {
    let mut push = |named: Instance<'m>, definition| -> Result<()> {
        let entity = || named.entities().next().map(|entity| entity.name());
        let name = named.text("Name")?.or_else(entity).unwrap_or_default();
        layers.push(Layer {
            name,
            definition,
            inherited,
        });
        Ok(())
    };
    if !object.is_a("IfcObjectDefinition") {
        let describes =
            |set: &Instance| set.is_a("IfcMaterialProperties") || set.is_a("IfcProfileProperties");
        return object
            .referrers()
            .filter(describes)
            .try_for_each(|set| push(set, set));
    }
    for set in object.references("HasPropertySets")? {
        push(set, set)?;
    }
    for link in PROPERTIES.above(object) {
        for set in link.references(PROPERTIES.relating)? {
            push(set, set)?;
            // IFC2X3's IfcRelOverridesProperties holds properties itself.
            if link.has("OverridingProperties") {
                push(set, link)?;
            }
        }
    }
    Ok(())
}

/// One result for each name, in the order in which the names first occur.
fn merged<'m, T, R>(
    items: Vec<T>,
    name: impl Fn(&T) -> &'m str,
    start: impl Fn(T) -> R,
    add: impl Fn(&mut R, T),
) -> Vec<R> {
    let mut positions = HashMap::<_, usize>::with_capacity(items.len());
    let mut results = Vec::with_capacity(items.len());
    for item in items {
        match positions.entry(name(&item)) {
            Entry::Occupied(position) => add(&mut results[*position.get()], item),
            Entry::Vacant(position) => {
                position.insert(results.len());
                results.push(start(item));
            }
        }
    }
    results
}
