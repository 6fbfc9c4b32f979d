//! Reads aggregates, and lists of lists in each of their forms.

use express_dictionary::Form;

use super::Reader;
use super::element::Element;
use crate::store::tape::{Cell, Cells, Tape};
use crate::xml::ROW;
use crate::xml::notes::Note;
use crate::xml::types::Due;

impl<'t> Reader<'t> {
    /// An element with a child for each member, or with members parted by spaces.
    pub(super) fn list(&mut self, element: &Element<'t>, due: Due, is_optional: bool) {
        if !element.reference.is_empty() {
            let target = self.instance(element, None);
            return self.reference(target);
        }
        match self.text() {
            None => self.nested(element.offset, |reader| reader.members(element, due)),
            Some(_) if self.cursor.has_ended => self.words.null(),
            Some(text) if !text.trim_ascii().is_empty() => {
                self.tokens(&text, due, element.size, element.offset);
            }
            Some(_) if element.is_nil => self.words.null(),
            Some(_)
                if is_optional && element.size.is_empty() && due.counts(self.dictionary).0 > 0 =>
            {
                self.note(Note::EmptyAggregate, element.offset);
                self.words.null();
            }
            Some(_) => self.tokens("", due, "", element.offset),
        }
    }

    pub(super) fn tokens(&mut self, text: &str, due: Due, size: &str, offset: usize) {
        let leaf: Due = due.leaf(self.dictionary);
        let (mark, mut count): (usize, usize) = (self.words.open(), 0);
        for token in text.split_ascii_whitespace() {
            self.scalar(token, leaf.form, "", offset);
            count += 1;
        }
        self.words.close(mark, count);
        if due.member(self.dictionary).is_some_and(Due::is_aggregate) {
            self.regroup(mark - 1, due, size, None, offset);
        }
    }

    fn members(&mut self, element: &Element<'t>, due: Due) {
        let member: Due = due.member(self.dictionary).unwrap_or(due);
        let is_flat: bool = member.is_aggregate() && !self.holds_rows(member);
        let member: Due = if is_flat {
            member.leaf(self.dictionary)
        } else {
            member
        };
        let (mark, first): (usize, usize) = (self.words.open(), self.positions.len());
        while let Some(child) = self.child() {
            self.member(&child, member);
            self.positions.push(child.position);
        }
        self.words.close(mark, self.positions.len() - first);
        if !self.positions[first..].is_sorted() {
            self.sort(mark - 1, first);
        }
        if is_flat {
            let row: Option<usize> = first_row(&self.positions[first..]);
            self.regroup(mark - 1, due, element.size, row, element.offset);
        }
        self.positions.truncate(first);
    }

    /// Whether the children of a list of lists are its inner lists.
    fn holds_rows(&mut self, row: Due) -> bool {
        let Some(&child) = self.peek() else {
            return true;
        };
        let is_typed: bool = matches!(row.leaf(self.dictionary).form, Form::Select(_));
        let form: Option<Form> = self
            .type_named(child.name)
            .map(|ty| self.dictionary.type_form(ty));
        child.name.starts_with(ROW)
            || child.name.starts_with("List-")
            || (!is_typed && (child.is_aggregate || matches!(form, Some(Form::Aggregate(..)))))
    }

    /// Puts the members of the last list in the order of their `pos`, if each has one of its own.
    #[cold]
    fn sort(&mut self, start: usize, first: usize) {
        let list: Tape = Tape(self.words.0[start..].to_vec());
        let positions = self.positions[first..].iter().copied();
        let mut members: Vec<(Option<[u32; 2]>, Cell<'_>)> =
            positions.zip(list.cell().members()).collect();
        members.sort_by_key(|&(position, _)| position);
        if members[0].0.is_none() || members.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return;
        }
        self.words.0.truncate(start);
        let mark: usize = self.words.open();
        members.iter().for_each(|&(_, cell)| self.words.copy(cell));
        self.words.close(mark, members.len());
    }

    /// Cuts the last list, which is flat, into the inner lists that `due` has. Their lengths come
    /// from `arraySize`, from the schema, or from the `pos` of the members.
    fn regroup(&mut self, start: usize, due: Due, size: &str, row: Option<usize>, offset: usize) {
        let flat: Tape = Tape(self.words.0.split_off(start));
        let count: usize = flat.cell().members().len();
        let rows: Vec<Due> = due.rows(self.dictionary).collect();
        let sizes = size
            .split_ascii_whitespace()
            .skip(1)
            .map(|it| it.parse::<usize>().ok());
        let stated: Option<Vec<usize>> = sizes.map(|it| it.filter(|&it| it > 0)).collect();
        let lengths: Option<Vec<usize>> = stated
            .filter(|it| it.len() == rows.len())
            .or_else(|| {
                rows.iter()
                    .map(|it| it.fixed_count(self.dictionary))
                    .collect()
            })
            .or(row.filter(|_| rows.len() == 1).map(|row| vec![row]));
        match &lengths {
            Some(lengths)
                if !count.is_multiple_of(
                    lengths
                        .iter()
                        .fold(1, |all: usize, &it| all.saturating_mul(it)),
                ) =>
            {
                self.note(Note::ShortRow, offset);
            }
            None if count / 2 >= rows[0].counts(self.dictionary).0.max(1) => {
                self.note(Note::UnknownRowLength, offset);
            }
            _ => {}
        }
        let lengths: Vec<usize> = lengths.unwrap_or_else(|| vec![usize::MAX; rows.len()]);
        group(
            &mut flat.cell().members(),
            usize::MAX,
            &lengths,
            &mut self.words,
        );
    }
}

/// Appends a list of at most `most` members, each of which is a list if `inner` has a length for it.
fn group(cells: &mut Cells<'_>, most: usize, inner: &[usize], out: &mut Tape) {
    let (mark, mut count): (usize, usize) = (out.open(), 0);
    while count < most && cells.len() > 0 {
        match inner.split_first() {
            Some((&length, deeper)) => group(cells, length, deeper, out),
            None => cells.next().into_iter().for_each(|cell| out.copy(cell)),
        }
        count += 1;
    }
    out.close(mark, count);
}

/// How many members share the first of two indices with the first member.
fn first_row(positions: &[Option<[u32; 2]>]) -> Option<usize> {
    let [row, _] = (*positions.first()?).filter(|&[_, column]| column != u32::MAX)?;
    Some(positions.iter().flatten().filter(|it| it[0] == row).count())
}
