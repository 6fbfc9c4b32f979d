//! How a model lay in its file, as plain bytes and ranges, so that saving can keep all of that.

use std::ops::Range;

use encoding_rs::Encoding;

use crate::issue::Issue;
use crate::store::tape::Slip;
use crate::value::Value;

#[derive(Debug, Clone, Default)]
pub(crate) struct Origin {
    /// Whether the file was UTF-16, and then whether big-endian.
    pub utf16_order: Option<bool>,
    /// What the user said that unescaped characters are in.
    pub code_page: Option<&'static Encoding>,
    /// The warning that unescaped characters were likely misread.
    pub doubt: Option<Issue>,
    /// Whether the text is XML. Nothing of that is ever copied to a saved file.
    pub is_xml: bool,
    /// `None` for a new model, and for XML.
    pub outline: Option<Outline>,
    #[cfg(feature = "zip")]
    pub archive: Option<Archive>,
}

/// The archive that a model came in, kept so that saving keeps its other files.
#[cfg(feature = "zip")]
#[derive(Debug, Clone)]
pub(crate) struct Archive {
    pub bytes: std::sync::Arc<[u8]>,
    /// The number of the model's entry.
    pub model: usize,
}

/// The parts of the text.
#[derive(Debug, Clone, Default)]
pub(crate) struct Outline {
    pub header: HeaderSection,
    pub sections: Vec<Section>,
    /// The text of each record that has a slip, in order.
    pub mended: Vec<Range<usize>>,
    /// Text that is neither a record nor a section, in order.
    pub strays: Vec<Range<usize>>,
    /// The end marker.
    pub end: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) enum Section {
    /// Records, and the offset of what closes them.
    Data { head: DataHead, end: usize },
    /// A section that is not interpreted.
    Kept(Range<usize>),
}

/// What opens a section of records.
#[derive(Debug, Clone, Default)]
pub(crate) struct DataHead {
    /// Its name, and a list with the name of its schema.
    pub parameters: Option<Value>,
    pub range: Range<usize>,
    /// Whether the parameters differ from the text.
    pub is_changed: bool,
}

/// One record of the header, as it stands.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct HeaderRecord {
    pub name: String,
    pub values: Vec<Value>,
    /// Why it cannot be read, if so. Its one value is then all its text.
    pub garbled: Option<Slip>,
    pub range: Range<usize>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct HeaderSection {
    pub records: Vec<HeaderRecord>,
    /// The offset of what closes it, and the offset after that.
    pub end: usize,
    pub after: usize,
}

#[cfg(feature = "convert")]
impl Outline {
    /// Makes each section that names a schema name this one.
    pub fn name_schema(&mut self, schema: &str) {
        for section in &mut self.sections {
            if let Section::Data { head, .. } = section
                && let Some(Value::List(values)) = &mut head.parameters
                && let Some(names) = values.get_mut(1)
            {
                *names = Value::List(vec![Value::String(schema.to_owned())]);
                head.is_changed = true;
            }
        }
    }
}

impl HeaderSection {
    pub fn record(&self, name: &str) -> Option<&HeaderRecord> {
        self.records.iter().find(|record| record.name == name)
    }
}
