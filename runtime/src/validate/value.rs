//! Checks a value against what its type asks beyond loading: bounds, widths, uniqueness and rules.
//!
//! A value of the wrong kind is a fault of its record already, and is passed over here.

use express_dictionary::{Aggregate, AggregateKind, Bound, Domain, DomainIndex, Member, Named};
use foldhash::HashMap;

use super::plan::is_plain;
use super::{Finding, FindingKind, Validator};
use crate::eval::datum::Datum;
use crate::eval::{Equality, Outcome};
use crate::population::Handle;
use crate::store::tape::{Cell, Kind, Target};
use crate::value::{Bits, Logical};

/// The attribute that holds a value.
#[derive(Clone, Copy)]
pub(super) struct Site<'m> {
    pub instance: Handle<'m>,
    pub member: &'m Member,
    /// Where the findings about the instance's attributes begin.
    pub first_finding: usize,
}

impl Site<'_> {
    pub(super) fn label(&self) -> String {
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
                    cell.text().map_or(0, |text| Bits::from_hex(text).len()),
                    (width, *fixed),
                    "bit",
                );
            }
            _ => {}
        }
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
                Err(failure) => self.report_once(site, self.unevaluated(site, &failure.reason())),
            }
        }
        if !is_plain(self.evaluator.dictionary, of.element) {
            cell.members()
                .for_each(|member| self.value(site, member, of.element));
        }
    }

    /// A member that is instance equal to an earlier one (8.2.4).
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
            let alike = earlier.entry(fingerprint).or_default();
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
        self.evaluator.bound(bound).unwrap_or_else(|failure| {
            self.report_once(site, self.unevaluated(site, &failure.reason()));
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

    pub(super) fn unevaluated(&self, site: Site<'m>, reason: &str) -> Finding {
        let message = format!("{} cannot be checked: {reason}", site.label());
        Finding::new(
            FindingKind::Unevaluated,
            Some(self.attribute_rule(site.member)),
            message,
        )
    }

    /// Of the members of one attribute that fail in the same way, only the first is reported.
    pub(super) fn report_once(&mut self, site: Site<'m>, finding: Finding) {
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
