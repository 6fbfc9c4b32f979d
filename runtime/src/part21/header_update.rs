//! The header records to write, given what a user has changed.

use crate::model::Header;
use crate::model::header::HEADER_RECORDS;
use crate::model::origin::{HeaderRecord, HeaderSection};

/// A record to write.
pub(super) enum Written<'h> {
    AsRead(&'h HeaderRecord),
    New(HeaderRecord),
}

impl HeaderSection {
    /// The three mandatory records in their order, with `header`'s changes, and then any others. One
    /// that was missing gets the time stamp and the level of a new model of `schema`.
    pub(super) fn mended(&self, header: &Header, schema: &str) -> Vec<Written<'_>> {
        let (old, new) = (self.typed().values(), header.values());
        let (blank, defaults) = (Header::default().values(), Header::new(schema).values());
        let mandatory = HEADER_RECORDS.iter().enumerate().map(|(index, (name, _))| {
            let (old, new, record) = (&old[index], &new[index], self.record(name));
            let value = |at: usize| {
                let written = record.filter(|it| it.garbled.is_none());
                match written.and_then(|it| it.values.get(at)) {
                    Some(value) if old[at] == new[at] => value.clone(),
                    None if new[at] == blank[index][at] => defaults[index][at].clone(),
                    _ => new[at].clone(),
                }
            };
            match record {
                Some(record) if old == new => Written::AsRead(record),
                _ => Written::New(HeaderRecord {
                    name: (*name).into(),
                    values: (0..new.len()).map(value).collect(),
                    ..HeaderRecord::default()
                }),
            }
        });
        let is_mandatory = |record: &&HeaderRecord| {
            let mut firsts = HEADER_RECORDS.iter().filter_map(|it| self.record(it.0));
            firsts.any(|first| first.range == record.range)
        };
        let others = self.records.iter().filter(|record| !is_mandatory(record));
        mandatory.chain(others.map(Written::AsRead)).collect()
    }
}
