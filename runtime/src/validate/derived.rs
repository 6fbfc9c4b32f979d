//! Checks the value of a DERIVE attribute against the WHERE rules of its type.

use express_dictionary::{Dictionary, Domain, DomainIndex, Form, Named, TypeBody, TypeIndex};

use super::Validator;
use super::value::Site;
use crate::eval::Outcome;
use crate::eval::datum::Datum;
use crate::store::MAX_NESTING;

/// Whether a value of this type may have a rule to keep.
pub(super) fn may_have_rules(dictionary: &Dictionary, domain: DomainIndex) -> bool {
    let rules = &dictionary.program().code.types;
    let inside = |domain: &DomainIndex| match *dictionary.domain(*domain) {
        Domain::Aggregate(ref of) => Some(of.element),
        Domain::Named(Named::Type(ty)) => match dictionary.type_data(ty).body {
            TypeBody::Defined(domain) => Some(domain),
            _ => None,
        },
        _ => None,
    };
    let domains = std::iter::successors(Some(domain), inside).take(MAX_NESTING);
    let mut types = domains.filter_map(|it| dictionary.named_type(it));
    types.any(|ty| !rules[ty].is_empty() || matches!(dictionary.type_form(ty), Form::Select(_)))
}

impl<'m> Validator<'_, 'm> {
    pub(super) fn derived(&mut self, site: Site<'m>) {
        let this = Datum::Instance(site.instance.slot);
        let (key, steps) = self.ration(site.member);
        self.evaluator.begin(Datum::Unset, steps);
        let value = self.evaluator.attribute(&this, site.member.origin);
        self.cut_ration(key, steps);
        // Most such values are a dimension, and the same one each time.
        let checked = match value {
            Ok(Datum::Integer(number, tag)) => Some((site.member.domain, tag, number)),
            _ => None,
        };
        if checked.is_some() && checked == self.last_sound {
            return;
        }
        let before = self.found.len();
        match value.and_then(|value| self.derived_value(site, &value, site.member.domain)) {
            Ok(()) if self.found.len() == before && before == site.first_finding => {
                self.last_sound = checked
            }
            Err(failure) if !failure.is_other_member() => {
                self.report_once(site, self.unevaluated(site, &failure.reason()));
            }
            _ => {}
        }
    }

    fn derived_value(
        &mut self,
        site: Site<'m>,
        value: &Datum<'m>,
        domain: DomainIndex,
    ) -> Outcome<()> {
        match *self.evaluator.dictionary.domain(domain) {
            _ if value.is_unset() => {}
            Domain::Named(Named::Type(ty)) => self.derived_of_type(site, value, ty)?,
            Domain::Aggregate(ref of) => {
                for position in 0..value.size().unwrap_or(0) {
                    self.evaluator
                        .begin(Datum::Unset, self.evaluator.limits.steps);
                    let member = self.evaluator.member(value, position)?;
                    self.derived_value(site, &member, of.element)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn derived_of_type(&mut self, site: Site<'m>, value: &Datum<'m>, ty: TypeIndex) -> Outcome<()> {
        let dictionary = self.evaluator.dictionary;
        for rule in &self.evaluator.code.types[ty] {
            if let Some(finding) = self.rule(Named::Type(ty), rule, value.clone(), &|| site.label())
            {
                self.report_once(site, finding);
            }
        }
        let is_leaf = |it: &TypeIndex| !matches!(dictionary.type_form(*it), Form::Select(_));
        match (&dictionary.type_data(ty).body, value.tag().filter(is_leaf)) {
            (&TypeBody::Defined(domain), _) => self.derived_value(site, value, domain),
            (TypeBody::Select(_), Some(held)) => self.derived_of_type(site, value, held),
            _ => Ok(()),
        }
    }
}
