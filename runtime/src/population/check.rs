//! Checks a record's values against the types of its attributes.
//!
//! Bounds, widths and uniqueness are left to validation: a record that breaks them still reads.

use express_dictionary::{
    AttributeIndex, Dictionary, DomainIndex, Form, Member, Shape, TypeBody, TypeIndex,
};

use super::handle::Handle;
use super::respell::{Meaning, Misspelt};
use super::{Population, respell};
use crate::store::MAX_NESTING;
use crate::store::tape::{Cell, Kind, Target};
use crate::value::Logical;

/// A value that does not fit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Misfit<'c> {
    pub cell: Cell<'c>,
    /// The type that was due; `NONE` where `*` was.
    pub due: DomainIndex,
}

pub(crate) struct Checker<'m> {
    population: &'m Population,
    dictionary: &'m Dictionary,
    /// The values that fit only by their clear meaning.
    pub misspelt: Vec<Misspelt>,
    /// How many values stood in the place of a derived attribute.
    pub overridden: usize,
    /// Whether a user is setting the values. Then a reference to an id that is reserved and not yet
    /// filled passes, and a value for a derived attribute does not.
    pub is_edit: bool,
    /// Whether a reference to a record of an unknown entity passes.
    pub trusts_unknown: bool,
    /// The attribute's first declaration, whose type decides how values are written.
    declared: AttributeIndex,
}

type Fit<'c> = Result<(), Misfit<'c>>;

impl<'m> Checker<'m> {
    pub fn new(population: &'m Population) -> Self {
        Self {
            population,
            dictionary: &population.dictionary,
            misspelt: Vec::new(),
            overridden: 0,
            is_edit: false,
            trusts_unknown: false,
            declared: AttributeIndex::NONE,
        }
    }

    /// Whether a record conforms. Looks at every value even so, to find all that are misspelt.
    #[inline(always)]
    pub fn record(&mut self, instance: Handle<'m>, shape: &Shape, root: Cell<'_>) -> bool {
        let mut cells = root.members();
        if shape.is_complex() || cells.len() != shape.explicit.len() || cells.len() == 0 {
            return self.unusual_record(instance, shape, root);
        }
        let mut sound = true;
        for member in &shape.explicit {
            let Some(cell) = cells.next() else { break };
            sound &= self.attribute(member, cell).is_ok();
        }
        if !sound && !self.misspelt.is_empty() {
            // An integer that was taken for a real may be half of one.
            self.misspelt.clear();
            self.overridden = 0;
            return self.unusual_record(instance, shape, root);
        }
        sound
    }

    /// The same for a complex record, and for one with a wrong number of values or with none.
    #[inline(never)]
    fn unusual_record(&mut self, instance: Handle<'m>, shape: &Shape, root: Cell<'_>) -> bool {
        let mut sound = match shape.is_complex() || shape.entities.is_empty() {
            true => super::fault::layout(instance).is_empty(),
            false => root.members().len() == shape.explicit.len() && root.garbled().is_none(),
        };
        let trusted = decimal_comma(instance).unwrap_or(usize::MAX);
        sound &= trusted == usize::MAX;
        for (position, member) in shape.explicit.iter().enumerate().take(trusted) {
            let cell = root.attribute(shape, position);
            sound &= cell.is_some_and(|cell| self.attribute(member, cell).is_ok());
        }
        sound
    }

    /// A value where a subtype derives the attribute is ignored, if it is one at all.
    #[cold]
    fn overridden<'c>(&mut self, member: &Member, cell: Cell<'c>) -> Fit<'c> {
        self.declared = member.origin;
        let declared = self.dictionary.attribute(member.origin).domain;
        let form = self.dictionary.form(declared);
        if self.is_edit
            || (cell.kind() != Kind::Null && self.unusual(cell, form, declared).is_err())
        {
            let due = DomainIndex::NONE;
            return Err(Misfit { cell, due });
        }
        self.overridden += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn attribute<'c>(&mut self, member: &Member, cell: Cell<'c>) -> Fit<'c> {
        match cell.kind() {
            Kind::Derived if member.derived => Ok(()),
            _ if member.derived => self.overridden(member, cell),
            Kind::Null if member.optional => Ok(()),
            _ => {
                self.declared = member.origin;
                self.value(cell, member.form, member.domain)?;
                member
                    .also
                    .iter()
                    .try_for_each(|&due| self.unusual(cell, self.dictionary.form(due), due))
            }
        }
    }

    /// Checks what the expression of a derived attribute gave.
    pub fn derived<'c>(&mut self, member: &Member, cell: Cell<'c>) -> Fit<'c> {
        self.declared = member.origin;
        self.unusual(cell, member.form, member.domain)
    }

    /// The cases that make up nearly all of a file.
    #[inline(always)]
    fn value<'c>(&mut self, cell: Cell<'c>, form: Form, due: DomainIndex) -> Fit<'c> {
        let fits = match (form, cell.kind()) {
            (Form::Entity(entity), Kind::Reference) => {
                self.leads_to(cell, |shape| shape.is(entity))
            }
            (Form::Real | Form::Number, Kind::Real) => !cell.is_non_finite(),
            (Form::Integer, Kind::Integer) | (Form::String, Kind::String) => true,
            (Form::Aggregate(element, optional), Kind::List) => {
                return self.members(cell, element, optional);
            }
            _ => return self.unusual(cell, form, due),
        };
        if fits {
            Ok(())
        } else {
            Err(Misfit { cell, due })
        }
    }

    fn members<'c>(&mut self, list: Cell<'c>, element: DomainIndex, optional: bool) -> Fit<'c> {
        let form = self.dictionary.form(element);
        for cell in list.members() {
            if !(optional && cell.kind() == Kind::Null) {
                self.value(cell, form, element)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn leads_to(&self, cell: Cell<'_>, admits: impl FnOnce(&Shape) -> bool) -> bool {
        let shape = match cell.target() {
            Some(Target::Id(id)) => match self.population.store.find(id) {
                Some((_, record)) => record.shape,
                None => match self.population.reserved.get(&id) {
                    Some(&entity) if self.is_edit => entity.into(),
                    _ => return false,
                },
            },
            Some(Target::Constructed(index)) => self.population.computed.get(index).0,
            None => return false,
        };
        let shape = self.population.shape(shape);
        admits(shape) || (self.trusts_unknown && shape.is_unknown())
    }

    /// Checks any value against any type.
    #[inline(never)]
    pub fn unusual<'c>(&mut self, cell: Cell<'c>, form: Form, due: DomainIndex) -> Fit<'c> {
        let symbols = self.dictionary.symbols();
        let fits = match (form, cell.kind()) {
            (Form::Entity(_), Kind::Reference)
            | (Form::Real | Form::Number, Kind::Real)
            | (Form::Integer, Kind::Integer)
            | (Form::String, Kind::String)
            | (Form::Aggregate(..), Kind::List) => return self.value(cell, form, due),
            (Form::Enumeration(ty), Kind::Item) => cell
                .symbol()
                .and_then(|item| symbols.position(ty, item))
                .is_some(),
            (Form::Select(select), Kind::Reference) => {
                self.leads_to(cell, |shape| self.dictionary.closure(select).admits(shape))
            }
            (Form::Generic | Form::GenericEntity, Kind::Reference) => self.leads_to(cell, |_| true),
            (Form::Logical, Kind::Logical)
            | (Form::Binary, Kind::Binary)
            | (Form::Number, Kind::Integer) => true,
            (Form::Boolean, Kind::Logical) => cell.logical() != Some(Logical::Unknown),
            (_, Kind::Typed) => return self.typed(cell, form, due),
            (Form::Generic, Kind::List) => return self.members(cell, due, true),
            (Form::Generic, Kind::Null | Kind::Derived | Kind::UnknownItem | Kind::Unreadable) => {
                false
            }
            (Form::Generic, _) => !cell.is_non_finite(),
            _ => {
                let meaning = respell::clear_meaning(self.dictionary, cell, form);
                self.misspelt
                    .extend(meaning.map(|meaning| Misspelt::new(cell, meaning)));
                meaning.is_some()
            }
        };
        if fits {
            Ok(())
        } else {
            Err(Misfit { cell, due })
        }
    }

    fn typed<'c>(&mut self, cell: Cell<'c>, form: Form, due: DomainIndex) -> Fit<'c> {
        let dictionary = self.dictionary;
        let misfit = Misfit { cell, due };
        let ty = cell
            .symbol()
            .and_then(|symbol| dictionary.symbols().get(symbol).ty)
            .ok_or(misfit)?;
        let own_form = dictionary.type_form(ty);
        match form {
            // The name of a nested select adds nothing to the value inside.
            Form::Select(select) if matches!(own_form, Form::Select(_)) => {
                if ty != select && !dictionary.closure(select).nested.contains(&ty) {
                    return Err(misfit);
                }
                self.unusual(cell.inner(), form, due)
            }
            Form::Select(select) => {
                dictionary
                    .closure(select)
                    .type_leaf(dictionary, ty)
                    .ok_or(misfit)?;
                self.inside(cell, ty, own_form, due)
            }
            Form::Generic => self.inside(cell, ty, own_form, due),
            _ if dictionary.is_related(ty, due) => {
                self.unusual(cell.inner(), form, due)?;
                if !self.is_declared_select() {
                    self.misspelt.push(Misspelt::new(cell, Meaning::Untyped));
                }
                Ok(())
            }
            _ => Err(misfit),
        }
    }

    fn inside<'c>(
        &mut self,
        cell: Cell<'c>,
        ty: TypeIndex,
        form: Form,
        due: DomainIndex,
    ) -> Fit<'c> {
        match self.dictionary.type_data(ty).body {
            TypeBody::Defined(underlying) => self.value(cell.inner(), form, underlying),
            _ => self
                .value(cell.inner(), form, due)
                .map_err(|_| Misfit { cell, due }),
        }
    }

    /// Whether values are written with their type although a subtype has narrowed it to one.
    fn is_declared_select(&self) -> bool {
        let declared = self.dictionary.data().attributes.get(self.declared);
        let forms =
            std::iter::successors(declared.map(|of| self.dictionary.form(of.domain)), |form| {
                match *form {
                    Form::Aggregate(element, _) => Some(self.dictionary.form(element)),
                    _ => None,
                }
            });
        forms
            .take(MAX_NESTING)
            .any(|form| matches!(form, Form::Select(_) | Form::Generic))
    }
}

/// The position at which a real is due, and an integer is followed by digits that have no place in the
/// record. The two are likely one number with a decimal comma.
pub(crate) fn decimal_comma(instance: Handle<'_>) -> Option<usize> {
    let (shape, cells) = (instance.shape(), instance.root().members());
    let is_number = |member: &Member| {
        matches!(
            member.form,
            Form::Real | Form::Number | Form::Integer | Form::Generic
        )
    };
    let (pairs, has_too_many) = (
        cells.clone().zip(cells.clone().skip(1)),
        cells.len() > shape.explicit.len(),
    );
    let members = shape
        .explicit
        .iter()
        .enumerate()
        .filter(|_| !shape.is_complex());
    members
        .zip(pairs)
        .position(|((at, member), (whole, fraction))| {
            matches!(member.form, Form::Real | Form::Number)
                && whole.kind() == Kind::Integer
                && fraction.real().is_some_and(f64::is_sign_positive)
                && (has_too_many || !shape.explicit.get(at + 1).is_some_and(is_number))
        })
}
