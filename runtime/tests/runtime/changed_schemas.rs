//! A random schema changes at random, and a model of it is converted: each value is then in its right
//! attribute, or is reported as lost.
//!
//! Entities and attributes have numbers here, which stay the same whatever becomes of their names.

use std::collections::{BTreeMap, BTreeSet};

use express_runtime::convert::{ChangeKind, draft_table, to_schema};
use express_runtime::{Dictionary, Model, ReadOptions, Source, ToValue, Value};
use fastrand::Rng;

use crate::workshop::{dictionary, text};

const TYPES: &str = "TYPE mm = REAL; END_TYPE; TYPE note = STRING; END_TYPE; TYPE size = SELECT (mm, note); END_TYPE;";

/// Each type of attribute, with the next wider one.
const WIDER: [(&str, &str); 7] = [
    ("INTEGER", "REAL"),
    ("REAL", "LIST OF REAL"),
    ("STRING(9)", "STRING"),
    ("mm", "size"),
    ("LIST [2:2] OF INTEGER", "LIST OF REAL"),
    ("BOOLEAN", "LOGICAL"),
    ("anchor", "SET OF anchor"),
];

#[derive(Clone)]
struct Entity {
    name: String,
    supertype: Option<usize>,
}

#[derive(Clone)]
struct Attribute {
    number: usize,
    name: String,
    owner: usize,
    ty: &'static str,
    is_optional: bool,
}

#[derive(Clone, Default)]
struct Schema {
    entities: BTreeMap<usize, Entity>,
    /// In the order of declaration.
    attributes: Vec<Attribute>,
    /// The highest number so far.
    last: usize,
}

impl Schema {
    fn random(rng: &mut Rng) -> Self {
        let mut schema = Self::default();
        for number in 0..rng.usize(2..7) {
            let supertype = (number > 0 && rng.u8(..4) > 0).then(|| rng.usize(..number));
            schema.entities.insert(
                number,
                Entity {
                    name: format!("e{number}"),
                    supertype,
                },
            );
        }
        for _ in 0..rng.usize(4..16) {
            let is_optional = rng.bool();
            schema.add(rng, is_optional);
        }
        schema
    }

    fn add(&mut self, rng: &mut Rng, is_optional: bool) {
        self.last += 1;
        let (number, owner, ty) = (
            self.last,
            self.entity(rng),
            WIDER[rng.usize(..WIDER.len())].0,
        );
        let ty = if is_optional || ty != "anchor" {
            ty
        } else {
            "INTEGER"
        };
        let attribute = Attribute {
            number,
            name: format!("a{number}"),
            owner,
            ty,
            is_optional,
        };
        self.attributes
            .insert(rng.usize(..=self.attributes.len()), attribute);
    }

    fn entity(&self, rng: &mut Rng) -> usize {
        *self
            .entities
            .keys()
            .nth(rng.usize(..self.entities.len()))
            .unwrap()
    }

    fn change(&mut self, rng: &mut Rng) {
        self.last += 1;
        let (one, other, entity) = (
            rng.usize(..self.attributes.len()),
            rng.usize(..self.attributes.len()),
            self.entity(rng),
        );
        let attribute = &mut self.attributes[one];
        match rng.u8(..10) {
            0 => attribute.name = format!("renamed{}", self.last),
            1 => {
                attribute.owner = self.entities[&attribute.owner]
                    .supertype
                    .unwrap_or(attribute.owner)
            }
            2 => {
                attribute.ty = WIDER
                    .iter()
                    .find(|it| it.0 == attribute.ty)
                    .map_or(attribute.ty, |it| it.1)
            }
            3 => attribute.is_optional = true,
            4 => self.attributes.swap(one, other),
            5 if self.attributes.len() > 1 => drop(self.attributes.remove(one)),
            6 => self.entities.get_mut(&entity).unwrap().name = format!("renamed{}", self.last),
            7 => {
                let stays = |it: &Attribute| it.owner != entity;
                if self.attributes.iter().any(stays)
                    && self
                        .entities
                        .values()
                        .all(|it| it.supertype != Some(entity))
                {
                    self.entities.remove(&entity);
                    self.attributes.retain(stays);
                }
            }
            kind => self.add(rng, kind == 8),
        }
    }

    fn lineage(&self, entity: usize) -> Vec<usize> {
        std::iter::successors(Some(entity), |it| self.entities[it].supertype).collect()
    }

    fn dictionary(&self) -> Dictionary {
        let mut text = format!("SCHEMA random; {TYPES} ENTITY anchor; END_ENTITY;");
        for (number, Entity { name, supertype }) in &self.entities {
            let supertype = supertype.map(|it| format!("SUBTYPE OF ({})", self.entities[&it].name));
            text += &format!("ENTITY {name} {};", supertype.unwrap_or_default());
            for Attribute {
                name,
                ty,
                is_optional,
                ..
            } in self.attributes.iter().filter(|it| it.owner == *number)
            {
                text += &format!(
                    "{name} : {} {ty};",
                    if *is_optional { "OPTIONAL" } else { "" }
                );
            }
            text += "END_ENTITY;";
        }
        dictionary(&(text + "END_SCHEMA;"))
    }

    /// The table that says what was renamed in `new`.
    fn renames(&self, new: &Self) -> String {
        let mut table = String::new();
        for (number, entity) in self.entities.iter() {
            if let Some(renamed) = new.entities.get(number).filter(|it| it.name != entity.name) {
                table += &format!("entity {} => as {}\n", entity.name, renamed.name);
            }
        }
        for attribute in &self.attributes {
            let mut namesakes = new
                .attributes
                .iter()
                .filter(|it| it.number == attribute.number);
            let target = self
                .lineage(attribute.owner)
                .into_iter()
                .find(|it| new.entities.contains_key(it));
            let has_place = |it: &Attribute| {
                target.is_some_and(|target| new.lineage(target).contains(&it.owner))
            };
            if let Some(renamed) = namesakes.find(|it| it.name != attribute.name && has_place(it)) {
                table += &format!(
                    "attribute {}.{} => as {}\n",
                    self.entities[&attribute.owner].name, attribute.name, renamed.name
                );
            }
        }
        table
    }
}

/// A value that no other attribute has, unless it is a truth value.
fn value(ty: &str, serial: i64, model: &mut Model) -> Value {
    match ty {
        "INTEGER" => serial.to_value(),
        "REAL" | "mm" => (serial as f64 + 0.5).to_value(),
        "STRING(9)" => format!("s{serial}").to_value(),
        "BOOLEAN" => (serial % 2 == 0).to_value(),
        "anchor" => Value::Reference(model.create("anchor", &[]).unwrap()),
        _ => Value::List(vec![serial.to_value(), (-serial).to_value()]),
    }
}

/// What a value says, however wide its type is.
fn meaning(value: &Value) -> Vec<Value> {
    match value {
        Value::Integer(integer) => vec![Value::Real(*integer as f64)],
        Value::Typed(_, inner) => meaning(inner),
        Value::List(members) => members.iter().flat_map(meaning).collect(),
        other => vec![other.clone()],
    }
}

/// Gives how many values were kept, and how many were lost.
fn check(seed: u64) -> (usize, usize) {
    let mut rng = Rng::with_seed(seed).fork();
    let old = Schema::random(&mut rng);
    let mut new = old.clone();
    (0..rng.usize(1..7)).for_each(|_| new.change(&mut rng));
    let (source, target) = (old.dictionary(), new.dictionary());

    let (mut model, mut instances) = (Model::new(&source), Vec::new());
    for index in 0..12 {
        let entity = old.entity(&mut rng);
        let own = old.attributes.iter().filter(|it| {
            old.lineage(entity).contains(&it.owner) && (!it.is_optional || rng.bool())
        });
        let values = Vec::from_iter(
            own.map(|it| (it, value(it.ty, index * 100 + it.number as i64, &mut model))),
        );
        let named = Vec::from_iter(
            values
                .iter()
                .map(|(it, value)| (it.name.as_str(), value as &dyn ToValue)),
        );
        instances.push((
            model.create(&old.entities[&entity].name, &named).unwrap(),
            entity,
            values,
        ));
    }
    let read = |model: &Model, schema: &Dictionary| {
        Model::from_source(
            Source::from_bytes(text(model), &ReadOptions::new().strict(true)).unwrap(),
            schema,
        )
        .unwrap()
    };
    let mut table = old.renames(&new);
    // Half of the tables leave new mandatory attributes without a value.
    if rng.bool() {
        let draft = draft_table(&source, &target, &table).unwrap();
        let guesses = draft.contains("guess");
        table.extend(
            draft
                .lines()
                .filter(|it| it.starts_with("# fill") && !guesses)
                .map(|it| format!("{}\n", &it[2..])),
        );
    }
    let (converted, report) = to_schema(read(&model, &source), &target, &table)
        .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let converted = read(&converted, &target);

    let says = |kind: ChangeKind, id: u64, text: &str| {
        report
            .changes
            .iter()
            .any(|it| it.kind == kind && it.ids.contains(&id) && it.message.contains(text))
    };
    let (mut kept, mut lost) = (0, 0);
    for (id, entity, values) in instances {
        let Ok(instance) = converted.instance(id) else {
            assert!(
                says(ChangeKind::Lost, id, "cannot do without")
                    || says(ChangeKind::Lost, id, "no counterpart"),
                "seed {seed}"
            );
            let is_new = |it: &Attribute| {
                !it.is_optional && !values.iter().any(|(old, _)| old.number == it.number)
            };
            assert!(
                !new.entities.contains_key(&entity) || new.attributes.iter().any(is_new),
                "seed {seed}: #{id} could have stayed"
            );
            lost += values.len();
            continue;
        };
        let becomes = old
            .lineage(entity)
            .into_iter()
            .find(|it| new.entities.contains_key(it))
            .unwrap();
        assert_eq!(
            instance.type_name(),
            new.entities[&becomes].name,
            "seed {seed}"
        );
        let mut placed = BTreeSet::new();
        for attribute in new
            .attributes
            .iter()
            .filter(|it| new.lineage(becomes).contains(&it.owner))
        {
            let found = instance.attribute(&attribute.name).unwrap().to_value();
            match values.iter().find(|(it, _)| it.number == attribute.number) {
                Some((_, given)) => assert_eq!(
                    meaning(&found),
                    meaning(given),
                    "seed {seed}: #{id}.{}",
                    attribute.name
                ),
                None => assert!(
                    found == Value::Null
                        || says(ChangeKind::Filled, id, &format!(".{} ", attribute.name)),
                    "seed {seed}"
                ),
            }
            placed.insert(attribute.number);
        }
        for (attribute, _) in &values {
            let is_kept = placed.contains(&attribute.number);
            assert_eq!(
                says(ChangeKind::Lost, id, &format!(".{} ", attribute.name)),
                !is_kept,
                "seed {seed}: #{id}.{}",
                attribute.name
            );
            *(if is_kept { &mut kept } else { &mut lost }) += 1;
        }
    }
    (kept, lost)
}

#[test]
fn each_value_is_in_its_right_attribute_or_is_reported_as_lost() {
    let (kept, lost) = (0..300)
        .map(check)
        .fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
    assert!(
        kept > 5000 && lost > 500,
        "the draws are one-sided: {kept} kept and {lost} lost"
    );
}
