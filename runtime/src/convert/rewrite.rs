//! Writes a record value by value, where it cannot be copied at once.

use express_dictionary::reflect::AttributeDef;
use express_dictionary::{Form, SymbolIndex};

use super::ChangeKind::{Lost, Moved, Replaced};
use super::plan::{Carry, Plan, name};
use super::step::Draft;
use super::translate::{Shared, Translator};
use crate::Value;
use crate::population::Handle;
use crate::population::check::Checker;
use crate::store::State;
use crate::store::tape::{Cell, Kind, Tape};

/// What the copying of a value knows of its place.
#[derive(Clone, Copy)]
pub(super) struct Context<'c, 'a> {
    carry: Option<&'c Carry<'a>>,
    /// The items of the value's enumeration that get another name.
    items: &'c [(SymbolIndex, SymbolIndex)],
    /// The name of the type to put around the values that lie this many aggregates deeper.
    type_name: Option<(&'a str, usize)>,
}

impl Context<'_, '_> {
    pub const NONE: Self = Self {
        carry: None,
        items: &[],
        type_name: None,
    };
}

impl<'a> Translator<'_, 'a> {
    pub fn remove(&mut self, instance: Handle<'a>, draft: Option<&Draft<'a>>) {
        let (source, shape, root) = (
            self.shared.mapping.source,
            instance.shape(),
            instance.root(),
        );
        let from = name(source, shape);
        match draft
            .and_then(|it| it.substitute.as_ref())
            .filter(|it| **it != Value::Null)
        {
            Some(substitute) => {
                self.work.substitutes.insert(self.id, substitute.clone());
                for (attribute, cell) in
                    AttributeDef::all(source, &shape.explicit).zip(root.members())
                {
                    self.drop_value(&from, (attribute, cell), draft, false);
                }
            }
            None => {
                let message = format!(
                    "{from} has no counterpart in {}",
                    self.shared.mapping.target.name()
                );
                self.work.log.note(Lost, self.id, message);
                self.work.unused.extend(root.references());
            }
        }
    }

    pub fn attributes(
        &mut self,
        plan: &Plan<'a>,
        instance: Handle<'a>,
        draft: Option<&Draft<'a>>,
        words: &mut Tape,
    ) {
        let (root, target) = (instance.root(), self.shared.mapping.target);
        let given = draft.map_or(&[][..], |it| &it.values);
        debug_assert!(
            given
                .iter()
                .all(|(name, _)| plan.to.find(target, name).is_ok()),
            "{given:?}"
        );
        if !plan.has_same_layout || !given.is_empty() {
            self.state = State::Edited;
        }
        if !plan.old_name.eq_ignore_ascii_case(&plan.new_name) {
            self.work.log.note(
                Replaced,
                self.id,
                format!("{} became {}", plan.old_name, plan.new_name),
            );
            self.work.labels.extend(
                plan.is_stand_in
                    .then(|| (self.id, None, plan.old_name.clone())),
            );
        }
        for &(position, attribute, may_label) in &plan.dropped {
            instance.cell(position).inspect(|&cell| {
                self.drop_value(&plan.old_name, (attribute, cell), draft, may_label)
            });
        }
        if instance.is_suspect() {
            self.note_faults(plan, instance);
        }

        if plan.from.is_complex() {
            return words.record(target, plan.to, |words, at| {
                self.attribute(plan, instance, at, given, words)
            });
        }
        // A record with too few or too many values stays one, as far as that costs no value.
        let (found, due) = (root.members().len(), instance.shape().explicit.len());
        let is_absent =
            |carry: &&Option<Carry<'a>>| carry.as_ref().is_none_or(|it| it.position >= found);
        let missing = plan
            .carries
            .iter()
            .rev()
            .take(due.saturating_sub(found))
            .take_while(is_absent)
            .count();
        let mark = words.open();
        for at in 0..plan.carries.len() - missing {
            self.attribute(plan, instance, at, given, words);
        }
        let surplus = root
            .members()
            .skip(due)
            .map(|cell| self.copy(cell, Context::NONE, words))
            .count();
        words.close(mark, plan.carries.len() - missing + surplus);
    }

    /// Appends the value of the target's attribute at a position. `given` has the values that rules have set.
    fn attribute(
        &mut self,
        plan: &Plan<'a>,
        instance: Handle<'a>,
        position: usize,
        given: &[(&str, Value)],
        words: &mut Tape,
    ) {
        let (target, member) = (self.shared.mapping.target, &plan.to.explicit[position]);
        let drafted = given
            .iter()
            .rfind(|(name, _)| *name == target.attribute(member.attribute).name);
        let carried = plan.carries[position]
            .as_ref()
            .and_then(|it| Some((it, instance.cell(it.position)?)));
        match (drafted, carried) {
            _ if member.derived => words.derived(),
            (Some((_, value)), old) => {
                let cleared = old.iter().filter(|_| *value == Value::Null);
                self.work
                    .unused
                    .extend(cleared.flat_map(|(_, cell)| cell.references()));
                self.work.review.push(self.id);
                words.attribute(target, member, value);
            }
            (None, Some((carry, cell))) if cell.kind() != Kind::Null => {
                self.carry(plan, carry, cell, words)
            }
            _ => words.null(),
        }
    }

    /// Notes the values that are faulty in the source, so that they are left as they are.
    fn note_faults(&mut self, plan: &Plan<'a>, instance: Handle<'a>) {
        let mut checker = Checker::new(instance.population);
        let mut is_faulty = |carry: &Carry<'a>| {
            let member = &instance.shape().explicit[carry.position];
            instance
                .cell(carry.position)
                .is_none_or(|cell| checker.attribute(member, cell).is_err())
        };
        let carries = plan.carries.iter().enumerate();
        let positions = carries.filter(|(_, carry)| carry.as_ref().is_some_and(&mut is_faulty));
        self.work
            .faulty
            .insert(self.id, Some(positions.map(|(at, _)| at).collect()));
    }

    /// Reports a value without a place, unless it says nothing or a rule has taken it.
    fn drop_value(
        &mut self,
        from: &str,
        (attribute, cell): (AttributeDef<'a>, Cell<'a>),
        draft: Option<&Draft<'a>>,
        may_label: bool,
    ) {
        let Shared {
            mapping,
            conventions,
            ..
        } = self.shared;
        let item = cell
            .symbol()
            .filter(|_| cell.kind() == Kind::Item)
            .map(|it| mapping.source.item_name(it));
        let label = item.or(cell.text()).filter(|_| may_label);
        let is_taken = draft.is_some_and(|it| it.taken.contains(&attribute.name()));
        match (item, label) {
            _ if is_taken || matches!(cell.kind(), Kind::Null | Kind::Derived) => {}
            (Some(item), _)
                if item == conventions.undefined_item
                    || (may_label && item == conventions.other_item) => {}
            (_, Some(text)) => {
                self.work
                    .labels
                    .push((self.id, Some(attribute.name().to_owned()), text.to_owned()))
            }
            _ => {
                let message = format!(
                    "{from}.{} has no place in {}",
                    attribute.name(),
                    mapping.target.name()
                );
                self.work.log.note(Lost, self.id, message);
                self.work.unused.extend(cell.references());
            }
        }
    }

    fn carry(&mut self, plan: &Plan<'a>, carry: &Carry<'a>, cell: Cell<'a>, words: &mut Tape) {
        let (target, old, new) = (
            self.shared.mapping.target,
            carry.old.name(),
            carry.new.name(),
        );
        if !old.eq_ignore_ascii_case(new) {
            self.work.log.note(
                Moved,
                self.id,
                format!("{}.{old} is now {new}", plan.old_name),
            );
        }
        if carry.needs_review {
            self.work.review.push(self.id);
            self.state = State::Edited;
        }
        self.note_integer(cell, target.form(carry.new.domain()), new);
        let context = Context {
            carry: Some(carry),
            items: &carry.items,
            type_name: carry.type_name,
        };
        self.copy(cell, context, words);
    }

    /// The builder's check writes a whole real as the integer that is due.
    fn note_integer(&mut self, cell: Cell<'a>, due: Form, name: &str) {
        if due == Form::Integer && cell.kind() == Kind::Real {
            self.state = State::Edited;
            if cell.real().is_some_and(|real| real.fract() == 0.0) {
                self.work.log.note(
                    Replaced,
                    self.id,
                    format!("{name} is now written as an integer"),
                );
            }
        }
    }

    pub fn copy(&mut self, cell: Cell<'a>, mut context: Context<'_, 'a>, words: &mut Tape) {
        let Shared {
            mapping,
            symbols,
            items,
            ..
        } = self.shared;
        let carry = context.carry;
        match context.type_name.take() {
            Some((name, 0))
                if cell.target().is_none() && !matches!(cell.kind(), Kind::Typed | Kind::Null) =>
            {
                match mapping.target.symbols().find(name) {
                    Some(name) => words.typed(name),
                    None => words.typed_unknown(name),
                }
                self.state = State::Edited;
            }
            Some((name, depth @ 1..)) => context.type_name = Some((name, depth - 1)),
            _ => {}
        }
        match (cell.kind(), cell.symbol()) {
            (Kind::List, _) => {
                let mark = words.open();
                cell.members()
                    .for_each(|member| self.copy(member, context, words));
                words.close(mark, cell.members().len());
            }
            (Kind::Item, Some(item)) => match (
                context.items.iter().find(|(old, _)| *old == item),
                symbols[item],
            ) {
                (Some(&(_, new)), _) => {
                    let message = format!(
                        "the item {} became {}",
                        mapping.source.item_name(item),
                        mapping.target.item_name(new)
                    );
                    self.work.log.note(Replaced, self.id, message);
                    self.state = State::Edited;
                    words.item(new);
                }
                (None, Some(same)) => words.item(same),
                (None, None) => words.inline(Kind::UnknownItem, mapping.source.item_name(item)),
            },
            (Kind::Typed, name) => {
                if name.is_some_and(|it| self.shared.is_stricter[it]) {
                    self.work.review.push(self.id);
                }
                match name.and_then(|name| symbols[name]) {
                    Some(same) => {
                        if let Some(ty) = mapping.target.symbols().get(same).ty {
                            self.note_integer(
                                cell.inner(),
                                mapping.target.type_form(ty),
                                mapping.target.type_keyword(ty),
                            );
                        }
                        words.typed(same);
                    }
                    None => words.typed_unknown(cell.keyword(mapping.source)),
                }
                let items = name.map_or(&[][..], |name| &items[name]);
                self.copy(
                    cell.inner(),
                    Context {
                        carry,
                        items,
                        type_name: None,
                    },
                    words,
                );
            }
            (kind, _) => {
                let longest = carry.map_or(usize::MAX, |it| it.longest_text);
                if kind == Kind::String && longest < usize::MAX && cell.text_len() > longest {
                    self.work.review.push(self.id);
                }
                if let Some(carry) = carry.filter(|it| it.makes_reals && kind == Kind::Integer)
                    && cell
                        .integer()
                        .is_some_and(|it| it as f64 as i128 != i128::from(it))
                {
                    let message = format!("{} was rounded to the nearest real", carry.new.name());
                    self.work.log.note(Lost, self.id, message);
                }
                if self.is_detached {
                    words.verbatim(mapping.target, &cell.to_value(mapping.source));
                } else {
                    words.copy(cell);
                }
            }
        }
    }
}
