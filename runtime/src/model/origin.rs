//! How a model lay in its file, as plain bytes and ranges, so that saving can keep all of that.

use std::ops::Range;

use crate::value::Value;

#[derive(Debug, Clone, Default)]
pub(crate) struct Origin {
    /// Whether the file was UTF-16, and then whether big-endian.
    pub utf16_order: Option<bool>,
    /// `None` for a new model.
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
    /// The end marker.
    pub end: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) enum Section {
    /// Records: the section's parameters, if any, and the offset of what closes it.
    Data {
        parameters: Option<Value>,
        end: usize,
    },
    /// A section that is not interpreted.
    Kept(Range<usize>),
}

/// One record of the header, as it stands.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct HeaderRecord {
    pub name: String,
    pub values: Vec<Value>,
    pub range: Range<usize>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct HeaderSection {
    pub records: Vec<HeaderRecord>,
    /// The offset of what closes it, and the offset after that.
    pub end: usize,
    pub after: usize,
}

impl HeaderSection {
    pub fn record(&self, name: &str) -> Option<&HeaderRecord> {
        self.records.iter().find(|record| record.name == name)
    }
}
