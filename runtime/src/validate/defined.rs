//! Checks a value against a TYPE declaration: what it stands for, and its WHERE rules.

use express_dictionary::{DomainIndex, Form, Named, TypeBody, TypeIndex};

use super::value::Site;
use super::{Finding, Validator};
use crate::eval::Outcome;
use crate::eval::datum::Datum;
use crate::store::tape::{Cell, Kind};

impl<'m> Validator<'_, 'm> {
    /// A value under the name of a type is checked as one of that type.
    pub(super) fn as_written(&mut self, site: Site<'m>, cell: Cell<'m>) {
        if let Some(ty) = self.written_type(cell) {
            self.typed(site, cell.inner(), ty);
        }
    }

    fn written_type(&self, cell: Cell<'m>) -> Option<TypeIndex> {
        let symbol = cell.symbol().filter(|_| cell.kind() == Kind::Typed)?;
        self.evaluator.dictionary.symbols().get(symbol).ty
    }

    pub(super) fn typed(&mut self, site: Site<'m>, mut cell: Cell<'m>, ty: TypeIndex) {
        let dictionary = self.evaluator.dictionary;
        let form = dictionary.type_form(ty);
        match (form, self.written_type(cell)) {
            (Form::Select(select), _) => {
                self.as_written(site, cell);
                self.nested_selects(site, cell, select);
            }
            (_, Some(written)) if dictionary.type_chain(written).any(|it| it == ty) => {
                return self.as_written(site, cell);
            }
            _ => cell = cell.bare(),
        }
        for ty in dictionary.type_chain(ty) {
            if let TypeBody::Defined(domain) = dictionary.type_data(ty).body
                && dictionary.named_type(domain).is_none()
            {
                self.value(site, cell, domain);
            }
            if self.has_rules(ty) && is_of_kind(cell, form) {
                for finding in self.type_rules(site, cell, ty) {
                    self.report_once(site, finding);
                }
            }
        }
    }

    fn has_rules(&self, ty: TypeIndex) -> bool {
        self.runs_rules && !self.evaluator.code.types[ty].is_empty()
    }

    pub(super) fn read(
        &mut self,
        site: Site<'m>,
        cell: Cell<'m>,
        domain: DomainIndex,
    ) -> Outcome<Datum<'m>> {
        self.evaluator.begin(
            Datum::Unset,
            self.evaluator
                .limits
                .steps
                .saturating_add(cell.size() as u64 * 4),
        );
        self.evaluator.read(site.instance.slot, cell, domain)
    }

    fn type_rules(&mut self, site: Site<'m>, cell: Cell<'m>, ty: TypeIndex) -> Vec<Finding> {
        let mut this = match self.read(
            site,
            cell,
            self.evaluator.definition(ty).unwrap_or(DomainIndex::NONE),
        ) {
            Ok(this) => this,
            Err(failure) => return vec![self.unevaluated(site, &failure.reason())],
        };
        if cell.kind() != Kind::Typed {
            this.set_tag(ty);
        }
        let rules = self.evaluator.code.types[ty].iter();
        rules
            .filter_map(|rule| self.rule(Named::Type(ty), rule, this.clone(), &|| site.label()))
            .collect()
    }

    /// A select's values are those of its members (8.4.2), so one way through the selects inside
    /// it must break no rule.
    fn nested_selects(&mut self, site: Site<'m>, cell: Cell<'m>, select: TypeIndex) {
        let dictionary = self.evaluator.dictionary;
        if !self.evaluator.program.has_select_rules
            || !dictionary
                .closure(select)
                .nested
                .iter()
                .any(|&ty| self.has_rules(ty))
        {
            return;
        }
        let Ok(value) = self.read(site, cell, DomainIndex::NONE) else {
            return;
        };
        let (mut pending, mut seen, mut refusal) = (vec![select], vec![select], Vec::new());
        while let Some(ty) = pending.pop() {
            let members = match &dictionary.type_data(ty).body {
                TypeBody::Select(members) => members.clone(),
                _ => Vec::from_iter(dictionary.underlying(ty).map(Named::Type)),
            };
            for member in members {
                match member {
                    _ if !self.evaluator.is_of(&value, member) => {}
                    Named::Type(nested) if seen.contains(&nested) => {}
                    Named::Type(nested)
                        if matches!(dictionary.type_form(nested), Form::Select(_)) =>
                    {
                        seen.push(nested);
                        match if self.has_rules(nested) {
                            self.type_rules(site, cell, nested)
                        } else {
                            Vec::new()
                        } {
                            findings if findings.is_empty() => pending.push(nested),
                            findings => refusal.extend(findings),
                        }
                    }
                    _ => return,
                }
            }
        }
        refusal
            .into_iter()
            .for_each(|finding| self.report_once(site, finding));
    }
}

fn is_of_kind(cell: Cell<'_>, form: Form) -> bool {
    matches!(
        (form, cell.kind()),
        (Form::Integer, Kind::Integer)
            | (Form::Real | Form::Number, Kind::Integer | Kind::Real)
            | (Form::Boolean | Form::Logical, Kind::Logical)
            | (Form::String, Kind::String)
            | (Form::Binary, Kind::Binary)
            | (Form::Enumeration(_), Kind::Item)
            | (Form::Aggregate(..), Kind::List)
            | (Form::Select(_), Kind::Reference | Kind::Typed)
            | (Form::Entity(_), Kind::Reference)
    )
}
