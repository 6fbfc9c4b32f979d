//! Calls of openbim-step.

use std::fs::File;
use std::io::{BufWriter, Write};

use openbim_step::recovery::ParseOptions;
use openbim_step::{DataRecord, Exchange, Parameter};

use crate::{Result, walk};

/// Parses on all cores.
pub fn load(text: &[u8]) -> Result<Exchange> {
    let threads = std::thread::available_parallelism()?.get();
    Ok(openbim_step::parse_parallel_with(text, ParseOptions::strict(), threads)?.exchange)
}

pub fn save(exchange: &Exchange, path: &str) -> Result<()> {
    let mut file = BufWriter::with_capacity(1 << 16, File::create(path)?);
    openbim_step::writer::write(exchange, &mut file)?;
    Ok(file.flush()?)
}

fn parameter(record: &DataRecord, slot: usize) -> Option<&Parameter> {
    record.as_simple()?.parameters.get(slot)
}

fn is(record: &DataRecord, name: &str) -> bool {
    record
        .as_simple()
        .is_some_and(|simple| simple.name.as_str() == name)
}

impl walk::Record for DataRecord {
    fn id(&self) -> usize {
        self.id.as_str().parse().expect("a small id")
    }

    fn is_point(&self) -> bool {
        is(self, "IFCCARTESIANPOINT")
    }

    fn is_local_placement(&self) -> bool {
        is(self, "IFCLOCALPLACEMENT")
    }

    fn reference(&self, slot: usize) -> Option<usize> {
        match parameter(self, slot)? {
            Parameter::Ref(id) => id.as_str().parse().ok(),
            _ => None,
        }
    }

    fn coordinate_sum(&self) -> f64 {
        let list = parameter(self, 0).and_then(Parameter::as_list);
        list.into_iter()
            .flatten()
            .filter_map(Parameter::as_f64)
            .sum()
    }
}
