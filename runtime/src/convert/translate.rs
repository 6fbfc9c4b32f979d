//! Copies the words of each record into the layout and the numbering of the target.
//!
//! References are not looked at, and what does not fit is copied as it is: the builder's check
//! finds both, and `repair` deals with them.

use std::convert::Infallible;
use std::sync::OnceLock;

use express_dictionary::mapping::Topic;
use express_dictionary::reflect::{EntityDef, Type};
use express_dictionary::{EntityIndex, SymbolIndex, Table};
use express_host::threads;
use foldhash::HashMap;

use super::plan::{Plan, RenamedItems, is_stricter_aggregate, renamed_items};
use super::proof::Proof;
use super::repair::Work;
use super::rewrite::Context;
use super::step::Draft;
use super::{Conventions, Mapping, Step};
use crate::population::builder::Builder;
use crate::population::check::decimal_comma;
use crate::population::{Handle, fault};
use crate::store::computed::ComplexShapes;
use crate::store::tape::{Cell, Kind, Tape};
use crate::store::{Segment, ShapeIndex, Slot, State};

/// What the threads share.
pub(super) struct Shared<'a> {
    pub mapping: &'a Mapping<'a>,
    pub conventions: &'a Conventions,
    proof: Proof<'a>,
    keeps_undecided: bool,
    /// The usual plan of each entity, and whether that is proven.
    plans: Table<EntityIndex, OnceLock<Option<(Plan<'a>, bool)>>>,
    /// The plan of each shape of complex records whose entities the source has.
    complex_plans: HashMap<ShapeIndex, Option<Plan<'a>>>,
    /// For the name of each type of the source, the items in its values that get another name.
    pub items: Table<SymbolIndex, RenamedItems>,
    /// Whether a name is that of a type whose values need a review.
    pub is_stricter: Table<SymbolIndex, bool>,
    /// For each name of the source, the same in the target.
    pub symbols: Table<SymbolIndex, Option<SymbolIndex>>,
    /// Whether a name is that of a type which is the same in the target.
    is_unchanged: Table<SymbolIndex, bool>,
}

impl Shared<'_> {
    /// Copies a record at once, unless it has a name that the target lacks or a type that changed.
    #[inline]
    fn copy_plain(&self, plan: &Plan<'_>, root: Cell<'_>, words: &mut Tape) -> bool {
        if !plan.holds_names {
            words.copy(root);
            return true;
        }
        words.copy_renaming(root, |kind, name| {
            self.symbols[name].filter(|_| kind == Kind::Item || self.is_unchanged[name])
        })
    }
}

impl Step<'_> {
    /// The records of the target, and what is left to do once they are checked.
    pub(super) fn translate(self, conventions: &Conventions) -> (Builder, Work) {
        let (population, mapping) = (&self.source.population, self.mapping);
        let (proof, is_xml): (Proof<'_>, bool) = (Proof::new(&self), self.source.origin.is_xml);
        let is_unchanged = mapping.source.symbols().all().map(|it| {
            mapping
                .source
                .defined_type(&it.upper)
                .is_some_and(|ty| proof.is_unchanged(ty))
        });
        let (shapes, mut complex_plans) = (ComplexShapes::default(), HashMap::default());
        let others = self
            .census
            .others
            .iter()
            .map(|&it| Handle::new(population, it));
        for instance in others.filter(|it| !it.shape().is_unknown()) {
            let plan = || Plan::complex(mapping, instance.shape(), &shapes);
            complex_plans
                .entry(instance.shape_index())
                .or_insert_with(plan);
        }
        let items = mapping.source.symbols().all().map(|it| {
            let ty = mapping.source.defined_type(&it.upper);
            ty.map(|ty| renamed_items(mapping, Type::Defined(ty)))
                .unwrap_or_default()
        });
        let shared = Shared {
            complex_plans,
            keeps_undecided: self.keeps_undecided,
            items,
            is_stricter: mapping.source.symbols().all().map(|it| {
                mapping
                    .source
                    .defined_type(&it.upper)
                    .is_some_and(|ty| is_stricter_aggregate(mapping, ty))
            }),
            mapping,
            conventions,
            proof,
            is_unchanged,
            plans: mapping.source.data().entities.map(|_| OnceLock::new()),
            symbols: mapping
                .source
                .symbols()
                .all()
                .map(|it| mapping.target.symbols().find_upper(it.upper.as_bytes())),
        };
        let mut drafts: Vec<(Slot, &Draft<'_>)> = self
            .drafts
            .iter()
            .map(|(slot, draft)| (*slot, draft))
            .collect();
        drafts.sort_unstable_by_key(|&(slot, _)| slot);

        let segments = population.store.segments.iter().enumerate();
        let parts = threads::map(
            population.threads,
            segments,
            |(index, segment): (usize, &Segment)| {
                let (mut translator, mut builder) =
                    (Translator::new(&shared), Builder::like(segment));
                let mut drafts = drafts
                    [drafts.partition_point(|(slot, _)| slot.segment() < index)..]
                    .iter()
                    .peekable();
                for (position, record) in segment.records.iter().enumerate() {
                    let instance = Handle::new(population, Slot::new(index, position));
                    let draft = drafts
                        .next_if(|(slot, _)| *slot == instance.slot)
                        .map(|&(_, draft)| draft);
                    // In XML, a record goes on after those that are nested in it.
                    let next = segment
                        .records
                        .get(position + 1)
                        .filter(|_| record.state == State::Read && !is_xml);
                    translator.most_bytes =
                        next.map_or(usize::MAX, |next| (next.start - record.start) as usize);
                    translator.add(
                        &mut builder,
                        (record.id, record.state, segment.offset(record)),
                        instance,
                        draft,
                    );
                }
                (builder, translator.work)
            },
        );

        let (mut builder, mut work) = (Builder::default(), Work::default());
        for (records, left) in parts {
            builder.append(records);
            work.append(left);
        }
        builder.append(self.added);
        let mut translator = Translator::new(&shared);
        translator.is_detached = true;
        for (id, slot, draft) in &self.copies {
            translator.add(
                &mut builder,
                (*id, State::Edited, None),
                Handle::new(population, *slot),
                Some(draft),
            );
        }
        // The report speaks of the originals.
        translator.work.log = self.log;
        work.append(translator.work);
        work.last_id = self.last_id;
        (builder, work)
    }
}

pub(super) struct Translator<'s, 'a> {
    pub shared: &'s Shared<'a>,
    pub work: Work,
    /// Whether the new records have no text for their words to point into.
    pub is_detached: bool,
    /// The id of the record at hand, and how it stands to its text.
    pub id: u64,
    pub state: State,
    /// A number of bytes that none of its strings exceeds.
    most_bytes: usize,
    /// Whether it is known to pass the builder's check.
    is_sound: bool,
}

impl<'s, 'a> Translator<'s, 'a> {
    fn new(shared: &'s Shared<'a>) -> Self {
        Self {
            shared,
            work: Work::default(),
            is_detached: false,
            id: 0,
            state: State::Read,
            most_bytes: usize::MAX,
            is_sound: false,
        }
    }

    #[inline]
    fn add(
        &mut self,
        builder: &mut Builder,
        (id, state, offset): (u64, State, Option<usize>),
        instance: Handle<'a>,
        draft: Option<&Draft<'a>>,
    ) {
        (self.id, self.state, self.is_sound) = (id, state, false);
        let Ok(_) = builder.add::<Infallible>(offset, |words| {
            let shape = (state != State::Removed)
                .then(|| self.record(instance, draft, words))
                .flatten();
            if shape.is_none() {
                // The entry stays, so that saving knows which text to leave out.
                words.null();
                self.state = State::Removed;
            }
            Ok((id, shape.unwrap_or(ShapeIndex::UNKNOWN)))
        });
        builder.describe_last(self.state, self.is_sound);
    }

    /// Appends a record's words and gives its shape, unless it goes.
    #[inline]
    fn record(
        &mut self,
        instance: Handle<'a>,
        draft: Option<&Draft<'a>>,
        words: &mut Tape,
    ) -> Option<ShapeIndex> {
        let Shared {
            mapping,
            plans,
            proof,
            ..
        } = self.shared;
        let (shape, root, is_suspect) = instance.open();
        let Some(plan) = plans.get(shape.entity()) else {
            return self.unusual_record(instance, draft, words);
        };
        let from = EntityDef::new(mapping.source, shape.entity());
        if is_suspect && !has_certain_values(instance) {
            return Some(self.as_written(from, root, words));
        }
        let usual = plan.get_or_init(|| {
            let plan = Plan::simple(mapping, from, mapping.entity(from)?);
            let is_proven = plan.is_proven(proof);
            Some((plan, is_proven))
        });
        if let Some((plan, is_proven)) = usual
            && plan.is_plain
            && draft.is_none()
            && !is_suspect
            && self.most_bytes <= plan.longest_text
            && self.shared.copy_plain(plan, root, words)
        {
            self.is_sound = *is_proven;
            return Some(plan.index);
        }
        let usual = usual.as_ref().map(|(plan, _)| plan);
        let retyped = draft
            .and_then(|it| it.entity)
            .map(|to| Plan::simple(mapping, from, to));
        match (retyped.as_ref().or(usual), draft) {
            (
                Some(plan),
                None
                | Some(Draft {
                    substitute: None, ..
                }),
            ) => {
                self.attributes(plan, instance, draft, words);
                Some(plan.index)
            }
            (None, None)
                if self.shared.keeps_undecided
                    && mapping.table.get(Topic::Entity, from.name()).is_none() =>
            {
                Some(self.as_written(from, root, words))
            }
            _ => {
                self.remove(instance, draft);
                None
            }
        }
    }

    /// Appends a record that stays as it is written, and so keeps the name of its entity.
    fn as_written(&mut self, from: EntityDef<'a>, root: Cell<'a>, words: &mut Tape) -> ShapeIndex {
        self.work.faulty.insert(self.id, None);
        let entity = self.shared.mapping.target.entity_index(from.name());
        if entity.is_none() {
            words.typed_unknown(from.name());
        }
        self.copy(root, Context::NONE, words);
        entity.map_or(ShapeIndex::UNKNOWN, ShapeIndex::from)
    }

    /// Like [`Self::record`] for a complex record, and for one of an unknown entity.
    #[inline(never)]
    fn unusual_record(
        &mut self,
        instance: Handle<'a>,
        draft: Option<&Draft<'a>>,
        words: &mut Tape,
    ) -> Option<ShapeIndex> {
        let (shape, root, is_suspect) = instance.open();
        match self
            .shared
            .complex_plans
            .get(&shape)
            .filter(|_| !is_suspect || has_sound_layout(instance))
        {
            Some(Some(plan)) => {
                self.attributes(plan, instance, draft, words);
                Some(plan.index)
            }
            Some(None) => {
                self.remove(instance, None);
                None
            }
            // Its values cannot be told apart, so it stays as it is written.
            None => {
                self.work
                    .faulty
                    .extend(is_suspect.then_some((self.id, None)));
                self.copy(root, Context::NONE, words);
                Some(if shape == ShapeIndex::UNKNOWN {
                    shape
                } else {
                    ShapeIndex::COMPLEX
                })
            }
        }
    }
}

/// Whether each value of a complex record is known to belong to the attribute at its position.
pub(super) fn has_sound_layout(instance: Handle<'_>) -> bool {
    fault::layout(instance).is_empty() && decimal_comma(instance).is_none()
}

/// The same for a simple record, which may lack values at its end.
pub(super) fn has_certain_values(instance: Handle<'_>) -> bool {
    instance.root().garbled().is_none()
        && decimal_comma(instance).is_none()
        && !instance.has_uncertain_values()
}
