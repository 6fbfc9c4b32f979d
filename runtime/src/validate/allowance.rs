//! The rules that a validation leaves out.

use express_dictionary::code::Rule;
use express_dictionary::{Dictionary, Named};
use express_host::spelling::did_you_mean;
use foldhash::HashSet;

use super::{Finding, FindingKind};
use crate::Result;
use crate::error::{Error, ErrorKind};

#[derive(Default)]
pub(super) struct Allowance {
    /// As findings name them.
    rules: HashSet<String>,
    /// The addresses of the WHERE and global rules among them.
    addresses: HashSet<usize>,
    /// `Entity.Attribute`, for findings about the structure.
    attributes: HashSet<String>,
}

impl Allowance {
    /// # Errors
    /// If a pattern matches nothing.
    pub fn new(dictionary: &Dictionary, patterns: &[String]) -> Result<Self> {
        let mut allowance = Self::default();
        if patterns.is_empty() {
            return Ok(allowance);
        }
        let rules = rules(dictionary);
        for pattern in patterns {
            let lower = pattern.to_ascii_lowercase();
            let is_meant = |name: &str| matches(&lower, &name.to_ascii_lowercase());
            let mut is_used = false;
            for &(owner, label, rule) in &rules {
                let name = format!("{owner}.{label}");
                if is_meant(&name) || is_meant(owner) {
                    allowance.addresses.extend(rule.map(address));
                    allowance.rules.insert(name);
                    is_used = true;
                }
            }
            if let Some((entity, attribute)) = pattern.split_once('.')
                && let Some(entity) = dictionary.entity(entity)
                && let Some(attribute) = entity.attribute(attribute)
                && attribute.declared_in().name() == entity.name()
            {
                allowance
                    .attributes
                    .insert(format!("{}.{}", entity.name(), attribute.name()));
                is_used = true;
            }
            if !is_used {
                let names: Vec<String> = rules
                    .iter()
                    .flat_map(|(owner, label, _)| [format!("{owner}.{label}"), (*owner).to_owned()])
                    .collect();
                let advice: String = did_you_mean(pattern, names.iter().map(String::as_str));
                let message: String = format!(
                    "schema {} has no rule that matches {pattern:?}{advice}",
                    dictionary.name()
                );
                return Err(Error::new(ErrorKind::NotFound, message));
            }
        }
        Ok(allowance)
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    #[inline]
    pub fn skips(&self, rule: &Rule) -> bool {
        !self.addresses.is_empty() && self.addresses.contains(&address(rule))
    }

    pub fn skips_name(&self, name: &str) -> bool {
        self.rules.contains(name)
    }

    /// Whether a finding is about an attribute that is allowed to be wrong.
    pub fn excuses(&self, finding: &Finding) -> bool {
        matches!(
            finding.kind,
            FindingKind::Structure | FindingKind::Unevaluated
        ) && finding
            .rule()
            .is_some_and(|it| self.attributes.contains(it))
    }
}

pub(super) fn address<T>(it: &T) -> usize {
    std::ptr::from_ref(it).addr()
}

/// Every rule's owner and label; and the rule, unless it is a UNIQUE one.
fn rules(dictionary: &Dictionary) -> Vec<(&str, &str, Option<&Rule>)> {
    let code = &dictionary.program().code;
    let of_entities = code
        .entities
        .enumerated()
        .map(|(it, own)| (dictionary.name_of(Named::Entity(it)), &own.rules));
    let of_types = code
        .types
        .enumerated()
        .map(|(it, own)| (dictionary.name_of(Named::Type(it)), own));
    let globals = code
        .globals
        .iter()
        .map(|(it, own)| (code.algorithms[*it].name.as_str(), own));
    let mut all = Vec::new();
    for (owner, rules) in of_entities.chain(of_types).chain(globals) {
        all.extend(
            rules
                .iter()
                .map(|rule| (owner, rule.label.as_str(), Some(rule))),
        );
    }
    for (entity, own) in code.entities.enumerated() {
        let owner = dictionary.name_of(Named::Entity(entity));
        all.extend(
            own.uniques
                .iter()
                .map(|(label, _)| (owner, label.as_str(), None)),
        );
    }
    all
}

/// Whether `name` fits a pattern in which `*` stands for any text.
fn matches(pattern: &str, name: &str) -> bool {
    let Some((head, tail)) = pattern.split_once('*') else {
        return pattern == name;
    };
    let (middle, last) = tail.rsplit_once('*').unwrap_or(("", tail));
    let inside = name.strip_prefix(head).and_then(|it| it.strip_suffix(last));
    let after = |rest: &'_ str, piece: &str| rest.find(piece).map(|at| at + piece.len());
    inside.is_some_and(|inside| {
        let mut pieces = middle.split('*');
        pieces
            .try_fold(0, |at, piece| Some(at + after(&inside[at..], piece)?))
            .is_some()
    })
}
