//! Refuses to write what would not read back.

use express_dictionary::{Dictionary, Shape};

use super::read_back;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::model::Model;
use crate::options::WriteOptions;
use crate::population::{Handle, Population};
use crate::store::tape::{Cell, Kind};
use crate::store::{MAX_NESTING, Slot, State};

pub(crate) fn check_writable(model: &Model, options: &WriteOptions) -> Result<()> {
    if let Some(doubt) = model.origin.doubt.as_ref().filter(|_| options.normalize) {
        let message = format!(
            "normalising would make a guess permanent: {}. Name the file's encoding, even if it is windows-1252",
            doubt.message
        );
        return Err(Error::new(ErrorKind::Unwritable, message).about(doubt.instance, doubt.line));
    }
    let population = &model.population;
    let segments = population.store.segments.iter().enumerate();
    for (index, segment) in segments.filter(|(_, segment)| segment.changed) {
        for (position, _) in segment.live().filter(|(_, it)| it.state == State::Edited) {
            let instance = Handle::new(population, Slot::new(index, position));
            if let Some(reason) = obstacle(instance) {
                let text = format!("cannot be written: {reason}");
                return Err(instance.error(ErrorKind::Unwritable, &text));
            }
        }
    }
    read_back::check(model, options)
}

fn obstacle(instance: Handle<'_>) -> Option<String> {
    if let Some(name) = unnameable(instance.dictionary(), instance.shape()) {
        return Some(format!(
            "in a file of this schema, {name} means another entity; import this one with AS"
        ));
    }
    // An entity's name and the list around the parts do not count as nesting.
    let wrappers = match instance.shape().is_complex() {
        true => 2,
        false => usize::from(instance.root().kind() == Kind::Typed),
    };
    let what = unwritable(instance.population, instance.root(), MAX_NESTING + wrappers)?;
    Some(format!("it holds {what}"))
}

/// The name of an entity that a record would spell, if another declaration has that name.
fn unnameable<'d>(dictionary: &'d Dictionary, shape: &Shape) -> Option<&'d str> {
    let symbols = dictionary.symbols();
    let spelt = if shape.is_complex() {
        &shape.parts
    } else {
        &shape.leaves
    };
    spelt.iter().find_map(|&entity| {
        let symbol = symbols.get(*symbols.entities.get(entity)?);
        (symbol.entity != Some(entity)).then_some(&*symbol.upper)
    })
}

fn unwritable(population: &Population, cell: Cell<'_>, depth: usize) -> Option<String> {
    let is_odd = |text: &str| {
        text.is_empty()
            || text
                .bytes()
                .any(|byte| !byte.is_ascii_graphic() || b"(),;'/".contains(&byte))
    };
    match cell.kind() {
        Kind::Real if cell.is_non_finite() => cell
            .real()
            .map(|real| format!("{real}, for which Part 21 has no spelling")),
        Kind::Reference => cell
            .id()
            .filter(|id| population.reserved.contains_key(id))
            .map(|id| format!("#{id}, which is reserved but was never inserted")),
        // Unreadable text can only have come from a file, and goes back as it came.
        Kind::UnknownItem => cell
            .text()
            .filter(|text| is_odd(text))
            .map(|text| format!("{text:?}, which is no value")),
        Kind::Typed | Kind::List if depth == 0 => {
            Some(format!("values nested more than {MAX_NESTING} deep"))
        }
        Kind::Typed if is_odd(cell.keyword(&population.dictionary)) => {
            Some("a type name that is no name".to_owned())
        }
        Kind::Typed => unwritable(population, cell.inner(), depth - 1),
        _ => cell
            .members()
            .find_map(|member| unwritable(population, member, depth - 1)),
    }
}
