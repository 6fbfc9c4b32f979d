//! Sums every point's coordinates and follows every product's placement, over untyped records.

/// What the walk needs of a peer's record.
pub trait Record {
    fn id(&self) -> usize;
    fn is_point(&self) -> bool;
    fn is_local_placement(&self) -> bool;
    fn reference(&self, slot: usize) -> Option<usize>;
    /// The sum of the list of numbers in the first slot.
    fn coordinate_sum(&self) -> f64;
}

/// The number of points, the number of placements passed, and the sum of all coordinates seen.
pub fn walk<R: Record>(records: &[R]) -> String {
    let mut by_id: Vec<Option<&R>> = Vec::new();
    for record in records {
        let id = record.id();
        if by_id.len() <= id {
            by_id.resize(id + 1, None);
        }
        by_id[id] = Some(record);
    }
    let follow = |record: &R, slot| *by_id.get(record.reference(slot)?)?;

    let (mut points, mut placements, mut sum) = (0, 0, 0.0);
    for point in records.iter().filter(|record| record.is_point()) {
        points += 1;
        sum += point.coordinate_sum();
    }
    // Only a product has a placement as its sixth attribute.
    for record in records {
        let mut next = follow(record, 5);
        while let Some(placement) = next.filter(|record| record.is_local_placement()) {
            placements += 1;
            let location = follow(placement, 1).and_then(|axes| follow(axes, 0));
            sum += location.map_or(0.0, R::coordinate_sum);
            next = follow(placement, 0);
        }
    }
    format!("{points} {placements} {sum:.6e}")
}
