//! Reads an instance's explicit, derived and inverse attributes, checked.

use crate::dictionary::data::{AggregateKind, AttributeIndex, Domain, Role};
use crate::dictionary::form::Form;
use crate::dictionary::shape::Member;
use crate::store::check::Checker;
use crate::store::fault;
use crate::store::tape::{Cell, Kind, Tape};
use crate::typed::read::Read;
use crate::{Error, ErrorKind, Instance, Inverse, IssueKind, Result, ValueRef};

impl<'m> Instance<'m> {
    /// The value of an explicit, DERIVE or INVERSE attribute, by its name in any letter case.
    /// Where two supertypes have an attribute of one name, ask for `"supertype.name"`.
    ///
    /// # Errors
    /// If there is no such attribute, or its value is faulty.
    pub fn attribute(&self, name: &str) -> Result<ValueRef<'m>> {
        let member = self.member_named(name)?;
        if let Role::Inverse(..) = self.dictionary().attribute(member.attribute).role {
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

    pub(crate) fn member_named(&self, name: &str) -> Result<&'m Member> {
        let dictionary = self.dictionary();
        self.shape().find(dictionary, name).map_err(|candidates| {
            let qualified = |member: &&Member| {
                let attribute = dictionary.attribute(member.attribute);
                format!(
                    "{}.{}",
                    dictionary.entity_data(attribute.entity).name,
                    attribute.name
                )
            };
            let text = match candidates
                .iter()
                .map(qualified)
                .collect::<Vec<_>>()
                .join(" or ")
            {
                choices if choices.is_empty() => format!("has no attribute {name}"),
                choices => format!("has several attributes {name}; ask for {choices}"),
            };
            self.error(ErrorKind::NotFound, &text)
        })
    }

    /// The checked value of the explicit or derived attribute first declared as `origin`.
    #[inline]
    pub(crate) fn value(&self, origin: AttributeIndex) -> Result<Cell<'m>> {
        let (shape, root, suspect) = self.open();
        let shape = self.model.shape(shape);
        if let Some(position) = shape.position(origin)
            && !suspect
            && !shape.explicit[position].derived
            && let Some(cell) = shape.cell(root, position)
        {
            return Ok(cell);
        }
        self.unusual_value(origin)
    }

    #[inline(never)]
    fn unusual_value(&self, origin: AttributeIndex) -> Result<Cell<'m>> {
        let member = self.member(origin)?;
        let Some(position) = self.shape().position(origin).filter(|_| !member.derived) else {
            return Ok(self.model.computed.keep_value(self.derived(member)?));
        };
        let absent = || {
            fault::of_attribute(
                *self,
                member,
                IssueKind::AttributeCount,
                "is not in the record",
            )
        };
        let cell = self.cell(position).ok_or_else(absent)?;
        match Checker::new(self.model).attribute(member, cell) {
            Ok(()) => Ok(cell),
            Err(misfit) => Err(fault::of_value(*self, member, misfit).into()),
        }
    }

    pub(crate) fn member(&self, origin: AttributeIndex) -> Result<&'m Member> {
        self.shape().member(origin).ok_or_else(|| {
            self.error(
                ErrorKind::WrongEntity,
                &format!(
                    "has no attribute {}",
                    self.dictionary().attribute(origin).name
                ),
            )
        })
    }

    /// Evaluates a derived attribute, and checks the result against its type.
    pub(crate) fn derived(&self, member: &Member) -> Result<Tape> {
        let tape = crate::eval::derive(*self, member)?;
        let mut checker = Checker::new(self.model);
        if tape.cell().kind() != Kind::Null {
            let fit = checker.derived(member, tape.cell());
            fit.map_err(|misfit| fault::of_value(*self, member, misfit))?;
        }
        Ok(if checker.respellings.is_empty() {
            tape
        } else {
            checker.respelt(tape.cell())
        })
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
        let name = &self.dictionary().attribute(origin).name;
        let text = match cell.kind() {
            Kind::Null => format!("has no value for {name}"),
            _ => {
                let value = fault::shortened(&cell.to_value(self.dictionary()).to_string());
                format!("has {name} = {value}, which the generated type cannot hold")
            }
        };
        self.error(ErrorKind::Fault, &text)
    }

    pub(crate) fn inverse<V>(&self, attribute: AttributeIndex) -> Inverse<'m, V> {
        let dictionary = self.dictionary();
        let data = dictionary.attribute(attribute);
        let Role::Inverse(entity, through) = data.role else {
            return Inverse::new(self.model, None, 0, false);
        };
        let repeats = matches!(dictionary.domain(data.domain), Domain::Aggregate(of) if of.kind == AggregateKind::Bag);
        Inverse::new(
            self.model,
            self.links_by(through..=through),
            entity,
            repeats,
        )
    }

    pub(crate) fn single_inverse(&self, attribute: AttributeIndex) -> Result<Self> {
        let mut referrers = self.inverse::<Self>(attribute);
        match (referrers.next(), referrers.count()) {
            (Some(only), 0) => Ok(only),
            (first, more) => {
                let name = &self.dictionary().attribute(attribute).name;
                let found = usize::from(first.is_some()) + more;
                Err(self.error(
                    ErrorKind::Fault,
                    &format!("must have exactly one {name}, but has {found}"),
                ))
            }
        }
    }

    /// An error whose message goes on from the instance's name.
    pub(crate) fn error(&self, kind: ErrorKind, text: &str) -> Error {
        Error::new(kind, format!("{} {text}", self.label()))
            .about(Some(self.instance_id()), self.line())
    }
}
