//! Writes a derived value as a record would hold it, so that views read it like any other.

use express_dictionary::{DomainIndex, Form, Member, Named, TypeIndex};

use super::datum::{Built, Datum};
use super::{Evaluator, Outcome};
use crate::population::Handle;
use crate::store::tape::{Kind, Tape};
use crate::value::Bits;

impl<'m> Evaluator<'m> {
    /// The attribute's first declaration decides whether a type name is written.
    pub(super) fn encode_attribute(
        &mut self,
        tape: &mut Tape,
        value: &Datum<'m>,
        member: &Member,
    ) -> Outcome<()> {
        let declared = self.dictionary.attribute(member.origin).domain;
        let is_generic = self.dictionary.form(declared) == Form::Generic;
        self.encode(
            tape,
            value,
            if is_generic { member.domain } else { declared },
        )
    }

    pub(super) fn encode(
        &mut self,
        tape: &mut Tape,
        value: &Datum<'m>,
        mut domain: DomainIndex,
    ) -> Outcome<()> {
        self.step()?;
        if domain != DomainIndex::NONE
            && let Form::Select(select) = self.dictionary.form(domain)
            && let Some(ty) = self.leaf(value, select)
        {
            tape.typed(self.dictionary.symbols().types[ty]);
            domain = self.definition(ty).unwrap_or(DomainIndex::NONE);
        }
        match value {
            Datum::Unset => tape.null(),
            Datum::Logical(value, _) => tape.logical(*value),
            Datum::Integer(value, _)
                if domain != DomainIndex::NONE && self.dictionary.form(domain) == Form::Real =>
            {
                tape.real(*value as f64)
            }
            Datum::Integer(value, _) => tape.integer(*value),
            Datum::Real(value, _) => tape.real(*value),
            Datum::Str(..) | Datum::Text(..) => {
                let text = value.as_str().unwrap_or_default();
                self.spend(text.len() / 4)?;
                tape.inline(Kind::String, text);
            }
            Datum::Binary(bits, _) => {
                self.spend(bits.len() / 4)?;
                tape.inline(
                    Kind::Binary,
                    &bits
                        .chars()
                        .map(|bit| bit == '1')
                        .collect::<Bits>()
                        .to_hex(),
                );
            }
            Datum::Item(item, _) => tape.item(*item),
            Datum::Instance(slot) => match slot.as_constructed() {
                Some(index) => tape.constructed(index),
                None => tape.reference(Handle::new(self.population, *slot).id()),
            },
            Datum::Built(built) => tape.constructed(self.keep(built)?),
            Datum::Stored(..) | Datum::Aggregate(..) => {
                let element = self.element(domain);
                let (mark, size) = (tape.open(), self.size(value)?);
                for position in 0..size {
                    let member = self.member(value, position)?;
                    self.encode(tape, &member, element)?;
                }
                tape.close(mark, size);
            }
        }
        Ok(())
    }

    /// The type under which a select holds a value: its own, or else the first that fits.
    fn leaf(&self, value: &Datum<'m>, select: TypeIndex) -> Option<TypeIndex> {
        let own = value
            .tag()
            .filter(|_| self.is_of(value, Named::Type(select)));
        let mut types =
            self.dictionary
                .closure(select)
                .leaves
                .iter()
                .filter_map(|leaf| match leaf {
                    Named::Type(ty) => Some(*ty),
                    Named::Entity(_) => None,
                });
        let fits = |&ty: &TypeIndex| match (self.dictionary.type_form(ty), value) {
            (Form::Enumeration(ty), Datum::Item(item, _)) => {
                self.dictionary.symbols().position(ty, *item).is_some()
            }
            (Form::Integer, Datum::Integer(..))
            | (Form::Real | Form::Number, Datum::Integer(..) | Datum::Real(..))
            | (Form::Boolean | Form::Logical, Datum::Logical(..))
            | (Form::String, Datum::Str(..) | Datum::Text(..))
            | (Form::Binary, Datum::Binary(..))
            | (Form::Aggregate(..), Datum::Stored(..) | Datum::Aggregate(..)) => true,
            _ => false,
        };
        own.or_else(|| types.find(fits))
    }

    fn keep(&mut self, built: &Built<'m>) -> Outcome<u32> {
        let shape = self.population.shape(built.shape);
        let (mut record, mut outcome) = (Tape::default(), Ok(()));
        record.record(self.dictionary, shape, |tape, position| {
            match &shape.explicit[position] {
                member if member.derived || outcome.is_err() => tape.derived(),
                member => outcome = self.encode_attribute(tape, &built.values[position], member),
            }
        });
        outcome.map(|()| self.population.computed.keep_instance(built.shape, record))
    }
}
