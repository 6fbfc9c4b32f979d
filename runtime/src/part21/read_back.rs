//! Tries a save out, where a model keeps text whose end depends on what follows it.
//!
//! A lone quote or an open comment in such text can pair up with one further on, once an edit or
//! normalising has changed what lies between. The records there would be gone on the next load.

use std::ops::Range;

use super::load::Opening;
use super::write::write_text;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::model::origin::Origin;
use crate::model::{Instance, Model};
use crate::options::{ReadOptions, WriteOptions};
use crate::store::text::Text;

pub(super) fn check(model: &Model, options: &WriteOptions) -> Result<()> {
    let Some(open) = first_open_text(model).filter(|_| options.normalize || !model.is_as_read())
    else {
        return Ok(());
    };
    let mut text = Vec::new();
    write_text(model, &mut text, options).map_err(|error| Error::io("write", error))?;
    let is_same = |saved: Model| {
        let mut pairs = saved.instances().zip(model.instances());
        let is_kept = |(a, b): (Instance<'_>, Instance<'_>)| {
            let is_garbled = b.handle().root().garbled().is_some();
            a.instance_id() == b.instance_id() && (!is_garbled || a.to_string() == b.to_string())
        };
        saved.len() == model.len() && pairs.all(is_kept)
    };
    if reload(model, Text::new(text)).is_ok_and(is_same) {
        return Ok(());
    }
    let message = "the model cannot be written: a lone quote or an open comment here would take in \
                   the records that follow; mend the text first";
    let line = model.population.text.line(open.start);
    Err(Error::new(ErrorKind::Unwritable, message).about(None, Some(line)))
}

fn first_open_text(model: &Model) -> Option<&Range<usize>> {
    let outline = model.origin.outline.as_ref()?;
    let text = |range: &Range<usize>| &model.population.text[range.clone()];
    let has_marks = |range: &Range<usize>| memchr::memchr2(b'\'', b'/', text(range)).is_some();
    let is_odd = |range: &Range<usize>| memchr::memchr_iter(b'\'', text(range)).count() % 2 == 1;
    let has_garbled = model
        .population
        .suspects()
        .any(|it| it.root().garbled().is_some());
    let records = outline
        .mended
        .iter()
        .filter(|it| has_garbled || has_marks(it));
    let header = outline.header.records.iter();
    let header = header.filter(|it| it.garbled.is_some() || is_odd(&it.range));
    records
        .chain(header.map(|it| &it.range))
        .chain(&outline.strays)
        .next()
}

fn reload(model: &Model, text: Text) -> Result<Model> {
    let options = ReadOptions::new()
        .threads(model.population.threads)
        .max_token_bytes(usize::MAX);
    let origin = Origin {
        code_page: model.origin.code_page,
        ..Origin::default()
    };
    Opening::scan(&text, &origin, &options)?.load(text, origin, model.dictionary(), &options)
}
