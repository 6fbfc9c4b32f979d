//! Valid schemas, drawn from a seed, whose names are awkward for Rust.

use std::collections::BTreeSet;

use fastrand::Rng;

/// No two are the same in EXPRESS, but many meet each other, or something else, in Rust.
const NAMES: &str = "
    box ref match crate move fn let impl struct enum trait async dyn gen try yield super static
    const loop pub mut union macro self_ Self__ type_ box_
    option result vec some none ok err default clone copy debug iterator into send sized drop
    string_ from_ str f64 i64 bool u8 std core alloc serde express_runtime
    model view id instance new instance_id cast upcast is subtype_ other all as_str to_struct
    attribute deref logical_ bits list_ value_ inverse_ entity_ error dictionary generated
    t m f foo len next fmt eq hash from_x to_x into_x is_x as_x
    a_b a__b ab a_b_ x_1 x1 x_1_ HTTPServer http_server Http_Server_ IfcSIUnit ALLCAPS
    thing thing_view ThingView thing_subtype thing_kind model_view instance_view";

const SIMPLE: [&str; 8] = [
    "INTEGER",
    "REAL",
    "NUMBER",
    "BOOLEAN",
    "LOGICAL",
    "STRING",
    "STRING(8) FIXED",
    "BINARY",
];

const AGGREGATES: [&str; 7] = [
    "LIST [1:?] OF",
    "SET OF",
    "BAG [0:2] OF",
    "ARRAY [1:2] OF",
    "ARRAY [-1:1] OF OPTIONAL",
    "ARRAY [1:40] OF",
    "LIST OF UNIQUE",
];

/// How many names of random length join `NAMES`.
const DRAWN_NAMES: usize = 100;

const LONGEST_NAME: usize = 120;

/// The text of a schema named `random_SEED`, and the names of its entities and types.
pub fn schema(seed: u64) -> (String, Vec<&'static str>) {
    let mut rng = Rng::with_seed(seed);
    let names: Vec<&str> = names(&mut rng);
    let mut types: Vec<&str> = names.clone();
    rng.shuffle(&mut types);
    types.truncate(28);
    let entities = types.split_off(14);
    let mut draw = Draw {
        rng,
        names,
        types,
        entities,
        ancestors: Vec::new(),
        attributes: Vec::new(),
    };
    let types: String = (0..draw.types.len())
        .map(|index| draw.defined_type(index))
        .collect();
    let entities: String = (0..draw.entities.len())
        .map(|index| draw.entity(index))
        .collect();
    let (constants, functions) = draw.algorithms();
    let text =
        format!("SCHEMA random_{seed};\n{constants}{types}{entities}{functions}END_SCHEMA;\n");
    (text, [draw.entities, draw.types].concat())
}

/// The awkward names, and some of 1 to 120 characters.
fn names(rng: &mut Rng) -> Vec<&'static str> {
    let mut names: Vec<&str> = NAMES.split_whitespace().collect();
    for _ in 0..DRAWN_NAMES {
        // No keyword of EXPRESS begins with one of these letters.
        let mut name = String::from(['j', 'K', 'y', 'z'][rng.usize(..4)]);
        for _ in 1..rng.usize(1..=LONGEST_NAME) {
            name.push(match rng.u8(..10) {
                0 => '_',
                1 => rng.alphanumeric(),
                _ => rng.lowercase(),
            });
        }
        if !names.iter().any(|it| it.eq_ignore_ascii_case(&name)) {
            names.push(name.leak());
        }
    }
    names
}

struct Draw {
    rng: Rng,
    names: Vec<&'static str>,
    types: Vec<&'static str>,
    entities: Vec<&'static str>,
    /// For each entity so far, itself and all its supertypes.
    ancestors: Vec<BTreeSet<usize>>,
    attributes: Vec<Attribute>,
}

struct Attribute {
    owner: usize,
    name: &'static str,
    /// The type of an explicit attribute that no subtype has redeclared yet.
    open: Option<String>,
    /// The entity that an explicit attribute refers to.
    target: Option<&'static str>,
}

impl Draw {
    fn shuffled_names(&mut self) -> Vec<&'static str> {
        self.rng.shuffle(&mut self.names);
        self.names.clone()
    }

    fn some<T: Copy>(&mut self, from: &[T], count: std::ops::RangeInclusive<usize>) -> Vec<T> {
        let count = self.rng.usize(count);
        self.rng.choose_multiple(from.iter().copied(), count)
    }

    fn one<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.rng.usize(..from.len())]
    }

    /// A block of constants and some functions, all with the indeterminate value.
    fn algorithms(&mut self) -> (String, String) {
        let mut free: Vec<&str> = self.shuffled_names();
        free.retain(|name| !self.types.contains(name) && !self.entities.contains(name));
        let (mut constants, mut functions) = (String::new(), String::new());
        for name in free.split_off(free.len() - 3) {
            constants += &format!("{name} : {} := ?;\n", self.domain(self.types.len()));
        }
        for name in free.split_off(free.len() - 8) {
            let names: Vec<&str> = self.some(&free, 0..=8);
            let parameters = Vec::from_iter(
                names
                    .iter()
                    .map(|it| format!("{it} : {}", self.domain(self.types.len()))),
            )
            .join("; ");
            let parameters: String = if names.is_empty() {
                parameters
            } else {
                format!("({parameters})")
            };
            functions += &format!(
                "FUNCTION {name}{parameters} : {}; RETURN (?); END_FUNCTION;\n",
                self.domain(self.types.len())
            );
        }
        (format!("CONSTANT\n{constants}END_CONSTANT;\n"), functions)
    }

    /// A type that names only the first `known` defined types.
    fn domain(&mut self, known: usize) -> String {
        match self.rng.u8(..8) {
            0..2 => format!("{} {}", self.one(&AGGREGATES), self.domain(known)),
            2..5 if known > 0 => self.types[self.rng.usize(..known)].to_owned(),
            5..7 => self.entities[self.rng.usize(..self.entities.len())].to_owned(),
            _ => self.one(&SIMPLE).to_owned(),
        }
    }

    fn defined_type(&mut self, index: usize) -> String {
        let earlier = self.types[..index].to_vec();
        let body = match self.rng.u8(..9) {
            0..2 => {
                let names = self.shuffled_names();
                let extensible = self.one(&["", "", "EXTENSIBLE "]);
                format!(
                    "{extensible}ENUMERATION OF ({})",
                    self.some(&names, 1..=12).join(", ")
                )
            }
            2..5 => {
                let members = [earlier, self.entities.clone()].concat();
                format!("SELECT ({})", self.some(&members, 1..=6).join(", "))
            }
            5 => format!("{} {}", self.one(&AGGREGATES), self.domain(index)),
            // A later type, inside an aggregate, makes types that hold themselves.
            7 => format!(
                "{} {}",
                self.one(&AGGREGATES),
                self.one(&self.types.clone())
            ),
            6 if index > 0 => self.one(&earlier).to_owned(),
            _ => self.one(&SIMPLE).to_owned(),
        };
        format!("TYPE {} = {body}; END_TYPE;\n", self.types[index])
    }

    fn entity(&mut self, index: usize) -> String {
        let name = self.entities[index];
        let parents = self.some(&Vec::from_iter(0..index), 0..=2);
        let mut ancestors = BTreeSet::from([index]);
        ancestors.extend(parents.iter().flat_map(|&parent| &self.ancestors[parent]));

        let mut text = format!("ENTITY {name}{}", self.one(&["", "", "", " ABSTRACT"]));
        if !parents.is_empty() {
            let parents: Vec<_> = parents
                .iter()
                .map(|&parent| self.entities[parent])
                .collect();
            text += &format!(" SUBTYPE OF ({})", parents.join(", "));
        }
        text += ";\n";

        // Two supertypes may still bring the same name, which is legal.
        let inherited = self
            .attributes
            .iter()
            .filter(|old| ancestors.contains(&old.owner));
        let taken: Vec<_> = inherited.map(|old| old.name).collect();
        let mut free = self.shuffled_names();
        free.retain(|name| !taken.contains(name));
        let (mut derived, mut inverse) = (String::new(), String::new());

        if let Some((qualified, domain)) = self.redeclared(&ancestors) {
            match self.rng.u8(..3) {
                0 => text += &format!("  {qualified} : {domain};\n"),
                1 => derived += &format!("  {qualified} : {domain} := ?;\n"),
                _ => {
                    let new = self.declare(index, &mut free);
                    text += &format!("  {qualified} RENAMED {new} : {domain};\n");
                }
            }
        }
        for _ in 0..self.rng.u8(..6) {
            let (attribute, domain) = (
                self.declare(index, &mut free),
                self.domain(self.types.len()),
            );
            text += &format!(
                "  {attribute} : {}{domain};\n",
                self.one(&["", "OPTIONAL "])
            );
            let declared = self.attributes.last_mut().expect("just declared");
            declared.target = self
                .entities
                .iter()
                .copied()
                .find(|entity| *entity == domain);
            declared.open = Some(domain);
        }
        for _ in 0..self.rng.u8(..2) {
            let (attribute, domain) = (
                self.declare(index, &mut free),
                self.domain(self.types.len()),
            );
            derived += &format!("  {attribute} : {domain} := ?;\n");
        }
        let referring = self
            .attributes
            .iter()
            .filter(|other| other.target == Some(name));
        for (owner, forward) in Vec::from_iter(referring.map(|other| (other.owner, other.name))) {
            let (attribute, many) = (
                self.declare(index, &mut free),
                self.one(&["", "SET OF ", "BAG OF "]),
            );
            let owner = self.entities[owner];
            inverse += &format!("  {attribute} : {many}{owner} FOR {forward};\n");
        }

        self.ancestors.push(ancestors);
        for (keyword, clause) in [("DERIVE", derived), ("INVERSE", inverse)] {
            if !clause.is_empty() {
                text += &format!("{keyword}\n{clause}");
            }
        }
        text + "END_ENTITY;\n"
    }

    fn declare(&mut self, owner: usize, free: &mut Vec<&'static str>) -> &'static str {
        let name = free.pop().expect("there are more names than attributes");
        self.attributes.push(Attribute {
            owner,
            name,
            open: None,
            target: None,
        });
        name
    }

    /// Now and then an inherited attribute, as `SELF\owner.name`, and its type.
    fn redeclared(&mut self, ancestors: &BTreeSet<usize>) -> Option<(String, String)> {
        let is_candidate =
            |old: &&mut Attribute| old.open.is_some() && ancestors.contains(&old.owner);
        let attribute = self
            .attributes
            .iter_mut()
            .filter(is_candidate)
            .nth(self.rng.usize(..6))?;
        let qualified = format!(
            "SELF\\{}.{}",
            self.entities[attribute.owner], attribute.name
        );
        Some((qualified, attribute.open.take()?))
    }
}
