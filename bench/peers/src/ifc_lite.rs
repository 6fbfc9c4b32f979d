//! Calls of ifc-lite-core.

use ifc_lite_core::{AttributeValue, DecodedEntity, EntityDecoder, EntityScanner, IfcType};

use crate::{Result, walk};

/// Finds the records without looking into them.
pub fn scan(text: &[u8]) -> usize {
    let mut scanner = EntityScanner::new(text);
    std::iter::from_fn(|| scanner.next_entity()).count()
}

/// Decodes and keeps every record.
pub fn load(text: &[u8]) -> Result<Vec<DecodedEntity>> {
    let mut scanner = EntityScanner::new(text);
    let decoder = EntityDecoder::new(text);
    std::iter::from_fn(|| scanner.next_entity())
        .map(|(_, _, start, end)| Ok(decoder.decode_at_uncached(start, end)?))
        .collect()
}

impl walk::Record for DecodedEntity {
    fn id(&self) -> usize {
        self.id as usize
    }

    fn is_point(&self) -> bool {
        self.ifc_type == IfcType::IfcCartesianPoint
    }

    fn is_local_placement(&self) -> bool {
        self.ifc_type == IfcType::IfcLocalPlacement
    }

    fn reference(&self, slot: usize) -> Option<usize> {
        self.get_ref(slot).map(|id| id as usize)
    }

    fn coordinate_sum(&self) -> f64 {
        self.get_list(0)
            .into_iter()
            .flatten()
            .filter_map(AttributeValue::as_float)
            .sum()
    }
}
