//! The FUNCTIONs and CONSTANTs that get a Rust function.

use std::collections::HashMap;

use express_dictionary::{AlgorithmIndex, Dictionary, DomainIndex, Index};
use express_host::sort;
use express_parser::schema::{Declaration, Unit};

use super::names::snake_names;
use super::scope::Scope;
use crate::Config;
use crate::config::When;

pub(crate) struct Callable {
    pub declaration: Declaration,
    /// Its position among the dictionary's algorithms, or among its constants.
    pub index: usize,
    pub name: String,
    /// With their names in Rust.
    pub parameters: Vec<(String, DomainIndex)>,
    pub returns: DomainIndex,
}

#[derive(Default)]
pub(crate) struct Callables {
    pub functions: Vec<Callable>,
    pub constants: Vec<Callable>,
    /// For each EXPRESS name in lower case, the Rust function's path from the module's root.
    pub paths: HashMap<String, String>,
}

impl Callables {
    /// Leaves out what is local to an algorithm, and what needs a type that a subset lacks.
    pub fn new(config: &Config, unit: &Unit, dictionary: &Dictionary, scope: &Scope) -> Self {
        if config.functions == When::Never {
            return Self::default();
        }
        let code = &dictionary.program().code;
        let functions = unit
            .functions()
            .filter(|(_, it)| it.local_to.is_none())
            .filter_map(|(id, function)| {
                let algorithm = &code.algorithms[AlgorithmIndex::at(id.index())];
                let parameters = &algorithm.variables[..function.parameters.len()];
                let names = snake_names(
                    parameters.iter().map(|(name, _)| (name.as_str(), "")),
                    &["model"],
                );
                let parameters = names
                    .into_iter()
                    .zip(parameters)
                    .map(|(name, (_, domain))| Some((name, (*domain)?)));
                let callable = Callable {
                    declaration: id.into(),
                    index: id.index(),
                    name: String::new(),
                    parameters: parameters.collect::<Option<_>>()?,
                    returns: algorithm.returns?,
                };
                Some((callable, function.schema))
            });
        let constants = unit
            .constants()
            .filter(|(_, it)| it.local_to.is_none())
            .map(|(id, constant)| {
                let callable = Callable {
                    declaration: id.into(),
                    index: id.index(),
                    name: String::new(),
                    parameters: Vec::new(),
                    returns: code.constants[id.index()].domain,
                };
                (callable, constant.schema)
            });

        let mut paths = HashMap::new();
        let [functions, constants] = [
            ("functions", Vec::from_iter(functions)),
            ("constants", Vec::from_iter(constants)),
        ]
        .map(|(module, all)| {
            let express = all
                .iter()
                .map(|(it, schema)| (unit.name_of(it.declaration), unit[*schema].name.as_str()));
            let names = snake_names(express, &[]);
            let named = all
                .into_iter()
                .zip(names)
                .map(|((callable, _), name)| Callable { name, ..callable });
            let mut kept = Vec::from_iter(named.filter(|it| {
                it.domains()
                    .all(|domain| scope.has_domain(dictionary, domain))
            }));
            sort::by(&mut kept, |first, second| first.name.cmp(&second.name));
            for callable in &kept {
                let path = format!("{module}::{}", callable.name.trim_start_matches("r#"));
                paths
                    .entry(unit.name_of(callable.declaration).to_ascii_lowercase())
                    .or_insert(path);
            }
            kept
        });
        Self {
            functions,
            constants,
            paths,
        }
    }
}

impl Callable {
    fn domains(&self) -> impl Iterator<Item = DomainIndex> {
        self.parameters
            .iter()
            .map(|(_, domain)| *domain)
            .chain([self.returns])
    }
}
