//! Reads an instance's explicit, derived and inverse attributes, checked.

use express_dictionary::{
    AggregateKind, AttributeIndex, AttributeKind, Domain, EntityIndex, Form, Member,
};

use super::borrowed::ValueRef;
use super::instance::Instance;
use super::iter::Inverse;
use super::read::Read;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{IssueKind, shortened};
use crate::population::check::Checker;
use crate::population::{fault, respell};
use crate::store::tape::{Cell, Kind, Tape};

impl<'m> Instance<'m> {
    /// The value of an explicit, DERIVE or INVERSE attribute, by its name in any letter case.
    /// Where two supertypes have an attribute of one name, ask for `"supertype.name"`.
    ///
    /// # Errors
    /// If there is no such attribute, or its value is faulty.
    pub fn attribute(&self, name: &str) -> Result<ValueRef<'m>> {
        let member = self.handle().member_named(name)?;
        if let AttributeKind::Inverse(..) = self.model.dictionary().attribute(member.attribute).kind
        {
            return match member.form {
                Form::Aggregate(..) => Ok(ValueRef::List(
                    self.inverse::<Self>(member.attribute).into_list(),
                )),
                _ => self
                    .single_inverse(member.attribute)
                    .map(ValueRef::Instance),
            };
        }
        self.read(member.origin, self.value(member.origin)?)
    }

    /// The checked value of the explicit or derived attribute first declared as `origin`.
    #[inline]
    pub(crate) fn value(&self, origin: AttributeIndex) -> Result<Cell<'m>> {
        let (shape, root, suspect) = self.handle().open();
        let shape = self.model.population.shape(shape);
        if let Some(position) = shape.position(origin)
            && !suspect
            && !shape.explicit[position].derived
            && let Some(cell) = root.attribute(shape, position)
        {
            return Ok(cell);
        }
        self.unusual_value(origin)
    }

    #[inline(never)]
    fn unusual_value(&self, origin: AttributeIndex) -> Result<Cell<'m>> {
        let member = self.handle().member(origin)?;
        let Some(position) = self
            .handle()
            .shape()
            .position(origin)
            .filter(|_| !member.derived)
        else {
            return Ok(self
                .model
                .population
                .computed
                .keep_value(self.derived(member)?));
        };
        if let Some(fault) = fault::hiding(self.handle(), position) {
            return Err(fault.into());
        }
        let absent = || {
            fault::of_attribute(
                self.handle(),
                member,
                IssueKind::AttributeCount,
                "is not in the record",
            )
        };
        let cell = self.handle().cell(position).ok_or_else(absent)?;
        match Checker::new(&self.model.population).attribute(member, cell) {
            Ok(()) => Ok(cell),
            Err(misfit) => Err(fault::of_value(self.handle(), member, misfit).into()),
        }
    }

    /// Evaluates a derived attribute, and checks the result against its type.
    pub(crate) fn derived(&self, member: &Member) -> Result<Tape> {
        let tape = crate::eval::derive(self.handle(), member)?;
        let mut checker = Checker::new(&self.model.population);
        if tape.cell().kind() != Kind::Null {
            let fit = checker.derived(member, tape.cell());
            fit.map_err(|misfit| fault::of_value(self.handle(), member, misfit))?;
        }
        Ok(respell::apply(tape.cell(), &mut checker.misspelt).unwrap_or(tape))
    }

    /// Reads a checked value as a Rust type.
    #[inline]
    pub(crate) fn read<'c, T: Read<'c>>(&self, origin: AttributeIndex, cell: Cell<'c>) -> Result<T>
    where
        'm: 'c,
    {
        T::read(self.model, cell).ok_or_else(|| self.unreadable(origin, cell))
    }

    /// Why a value that conforms to the schema has no value in its Rust type.
    #[cold]
    pub(crate) fn unreadable(&self, origin: AttributeIndex, cell: Cell<'_>) -> Error {
        let name = &self.model.dictionary().attribute(origin).name;
        let text = match cell.kind() {
            Kind::Null => format!("has no value for {name}"),
            _ => {
                let value = shortened(&cell.to_value(self.model.dictionary()).to_string());
                format!("has {name} = {value}, which the generated type cannot hold")
            }
        };
        self.handle().error(ErrorKind::Fault, &text)
    }

    pub(crate) fn inverse<V>(&self, attribute: AttributeIndex) -> Inverse<'m, V> {
        let dictionary = self.model.dictionary();
        let data = dictionary.attribute(attribute);
        let AttributeKind::Inverse(entity, through) = data.kind else {
            return Inverse::new(self.model, None, EntityIndex::NONE, false);
        };
        let repeats = matches!(dictionary.domain(data.domain), Domain::Aggregate(of) if of.kind == AggregateKind::Bag);
        Inverse::new(
            self.model,
            self.handle().links_by(through..=through),
            entity,
            repeats,
        )
    }

    pub(crate) fn single_inverse(&self, attribute: AttributeIndex) -> Result<Self> {
        let mut referrers = self.inverse::<Self>(attribute);
        match (referrers.next(), referrers.count()) {
            (Some(only), 0) => Ok(only),
            (first, more) => {
                let name = &self.model.dictionary().attribute(attribute).name;
                let found = usize::from(first.is_some()) + more;
                Err(self.handle().error(
                    ErrorKind::Fault,
                    &format!("must have exactly one {name}, but has {found}"),
                ))
            }
        }
    }
}
