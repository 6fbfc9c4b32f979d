//! Checks a value against what its type asks beyond loading: bounds, widths, uniqueness and rules.
//!
//! A value of the wrong kind is a fault of its record already, and is passed over here.

use foldhash::HashMap;

use super::plan::is_plain;
use super::{Finding, FindingKind, Validator};
use crate::dictionary::data::{
    Aggregate, AggregateKind, Bound, Domain, DomainIndex, Named, TypeBody, TypeIndex,
};
use crate::dictionary::form::Form;
use crate::dictionary::shape::{Member, NONE};
use crate::eval::datum::Datum;
use crate::eval::{Equality, Outcome};
use crate::store::tape::{Cell, Kind, Target};
use crate::{Bits, Instance, Logical};

/// The attribute that holds a value.
#[derive(Clone, Copy)]
pub(super) struct Site<'m> {
    pub instance: Instance<'m>,
    pub member: &'m Member,
    /// Where the findings about the instance's attributes begin.
    pub first_finding: usize,
}

impl Site<'_> {
    fn label(&self) -> String {
        format!(
            "{}: {}",
            self.instance.label(),
            self.instance
                .dictionary()
                .attribute(self.member.attribute)
                .name
        )
    }
}

impl<'m> Validator<'_, 'm> {
    pub(super) fn value(&mut self, site: Site<'m>, cell: Cell<'m>, domain: DomainIndex) {
        let dictionary = self.evaluator.dictionary;
        match (dictionary.domain(domain), cell.kind()) {
            (_, Kind::Null | Kind::Derived) => {}
            (Domain::Named(Named::Type(ty)), _) => self.typed(site, cell, *ty),
            (_, Kind::Typed) => self.as_written(site, cell),
            (Domain::Aggregate(of), Kind::List) => self.aggregate(site, cell, of),
            (Domain::Generic, Kind::List) => cell
                .members()
                .for_each(|member| self.value(site, member, domain)),
            // No string has more characters than bytes.
            (&Domain::String(Bound::Constant(width), false), _)
                if cell
                    .plain_bytes()
                    .is_some_and(|bytes| bytes.len() as i64 <= width) => {}
            (Domain::String(width, fixed), Kind::String) => {
                self.width(
                    site,
                    cell.text().map_or(0, |text| text.chars().count()),
                    (width, *fixed),
                    "character",
                );
            }
            (Domain::Binary(width, fixed), Kind::Binary) => {
                self.width(
                    site,
                    cell.text().map_or(0, |text| Bits::from_part21(text).len()),
                    (width, *fixed),
                    "bit",
                );
            }
            _ => {}
        }
    }

    /// A value under the name of a type is checked as one of that type.
    fn as_written(&mut self, site: Site<'m>, cell: Cell<'m>) {
        if let Some(ty) = self.written_type(cell) {
            self.typed(site, cell.inner(), ty);
        }
    }

    fn written_type(&self, cell: Cell<'m>) -> Option<TypeIndex> {
        let symbol = cell.symbol().filter(|_| cell.kind() == Kind::Typed)?;
        self.evaluator.dictionary.symbols().get(symbol).ty
    }

    fn typed(&mut self, site: Site<'m>, mut cell: Cell<'m>, ty: TypeIndex) {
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
        self.runs_rules && !self.evaluator.code.types[ty as usize].is_empty()
    }

    fn read(&mut self, site: Site<'m>, cell: Cell<'m>, domain: DomainIndex) -> Outcome<Datum<'m>> {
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
        let mut this = match self.read(site, cell, self.evaluator.definition(ty).unwrap_or(NONE)) {
            Ok(this) => this,
            Err(stop) => return vec![self.unevaluated(site, &stop.reason())],
        };
        if cell.kind() != Kind::Typed {
            this.set_tag(ty);
        }
        let rules = self.evaluator.code.types[ty as usize].iter();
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
        let Ok(value) = self.read(site, cell, NONE) else {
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

    fn aggregate(&mut self, site: Site<'m>, cell: Cell<'m>, of: &'m Aggregate) {
        let mut bounds = (self.bound(site, &of.lower), self.bound(site, &of.upper));
        if of.kind == AggregateKind::Array {
            let size = bounds
                .0
                .zip(bounds.1)
                .map(|(first, last)| last.saturating_sub(first).saturating_add(1));
            bounds = (size, size);
        }
        self.count(site, cell.members().len(), bounds, |plural| {
            format!("member{plural}")
        });
        if of.unique || of.kind == AggregateKind::Set {
            match self.repeated(site, cell, of.element) {
                Ok(None) => {}
                Ok(Some(member)) => self.misfit(
                    site,
                    &format!(
                        "holds {} twice, but its members must differ",
                        self.evaluator.show(&member)
                    ),
                ),
                Err(stop) => self.report_once(site, self.unevaluated(site, &stop.reason())),
            }
        }
        if !is_plain(self.evaluator.dictionary, of.element) {
            cell.members()
                .for_each(|member| self.value(site, member, of.element));
        }
    }

    /// A member that is instance equal to an earlier one (8.2.4). In a select, values of two types differ.
    fn repeated(
        &mut self,
        site: Site<'m>,
        list: Cell<'m>,
        element: DomainIndex,
    ) -> Outcome<Option<Datum<'m>>> {
        if are_distinct_references(list) {
            return Ok(None);
        }
        let mut earlier = HashMap::<_, Vec<Datum<'m>>>::default();
        for cell in list.members() {
            let member = self.read(site, cell, element)?;
            let Some(fingerprint) = self.evaluator.fingerprint(&member, Equality::Instance)? else {
                continue;
            };
            let alike = earlier.entry((fingerprint, member.tag())).or_default();
            for other in &*alike {
                if self.evaluator.equal(&member, other, Equality::Instance)? == Logical::True {
                    return Ok(Some(member));
                }
            }
            alike.push(member);
        }
        Ok(None)
    }

    fn width(&mut self, site: Site<'m>, length: usize, (width, fixed): (&Bound, bool), unit: &str) {
        let width = self.bound(site, width);
        self.count(site, length, (width.filter(|_| fixed), width), |plural| {
            format!("{unit}{plural}")
        });
    }

    #[inline]
    pub(super) fn count(
        &mut self,
        site: Site<'m>,
        count: usize,
        bounds: (Option<i64>, Option<i64>),
        unit: impl FnOnce(&str) -> String,
    ) {
        let due = match bounds {
            (lower, upper)
                if lower.is_none_or(|it| it <= count as i64)
                    && upper.is_none_or(|it| it >= count as i64) =>
            {
                return;
            }
            (Some(lower), Some(upper)) if lower == upper => format!("exactly {lower}"),
            (Some(lower @ 1..), Some(upper)) => format!("{lower} to {upper}"),
            (_, Some(upper)) => format!("at most {upper}"),
            (lower, None) => format!("at least {}", lower.unwrap_or(0)),
        };
        self.misfit(
            site,
            &format!(
                "has {count} {}, but must have {due}",
                unit(if count == 1 { "" } else { "s" })
            ),
        );
    }

    #[inline(always)]
    pub(super) fn bound(&mut self, site: Site<'m>, bound: &Bound) -> Option<i64> {
        match *bound {
            Bound::None => None,
            Bound::Constant(value) => Some(value),
            Bound::Computed(..) => self.computed_bound(site, bound),
        }
    }

    fn computed_bound(&mut self, site: Site<'m>, bound: &Bound) -> Option<i64> {
        self.evaluator.begin(
            Datum::Instance(site.instance.slot),
            self.evaluator.limits.steps,
        );
        self.evaluator.bound(bound).unwrap_or_else(|stop| {
            self.report_once(site, self.unevaluated(site, &stop.reason()));
            None
        })
    }

    fn misfit(&mut self, site: Site<'m>, text: &str) {
        let rule = Some(self.attribute_rule(site.member));
        self.report_once(
            site,
            Finding::new(
                FindingKind::Structure,
                rule,
                format!("{} {text}", site.label()),
            ),
        );
    }

    fn unevaluated(&self, site: Site<'m>, reason: &str) -> Finding {
        let message = format!("{} cannot be checked: {reason}", site.label());
        Finding::new(
            FindingKind::Unevaluated,
            Some(self.attribute_rule(site.member)),
            message,
        )
    }

    /// Of the members of one attribute that fail in the same way, only the first is reported.
    fn report_once(&mut self, site: Site<'m>, finding: Finding) {
        let mut recent = self.found[site.first_finding..].iter().rev().take(64);
        if !recent.any(|(_, other)| other.message == finding.message) {
            self.report(site.instance, finding);
        }
    }
}

/// Settles the usual case without reading any instance.
fn are_distinct_references(list: Cell<'_>) -> bool {
    let (mut few, mut many) = ([0; 8], Vec::new());
    let ids = few.get_mut(..list.members().len()).unwrap_or_else(|| {
        many.resize(list.members().len(), 0);
        &mut many
    });
    for (id, member) in ids.iter_mut().zip(list.members()) {
        let Some(Target::Id(target)) = member.target() else {
            return false;
        };
        *id = target;
    }
    ids.sort_unstable();
    ids.windows(2).all(|pair| pair[0] != pair[1])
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
