//! Which owned values lie in place, and which behind a pointer.

use express_dictionary::{
    Aggregate, AggregateKind, Bound, Dictionary, Domain, Named, TypeBody, TypeIndex,
};

/// The longest ARRAY that is a Rust array: serde and `Default` stop there.
const ARRAY_MAX: u64 = 32;

/// The length of an aggregate that is a Rust array.
pub(crate) fn fixed_length(of: &Aggregate) -> Option<u64> {
    match (of.kind, &of.lower, &of.upper) {
        (AggregateKind::Array, Bound::Constant(lower), Bound::Constant(upper))
            if lower <= upper =>
        {
            Some(upper.abs_diff(*lower))
                .filter(|&span| span < ARRAY_MAX)
                .map(|span| span + 1)
        }
        _ => None,
    }
}

/// Whether a type holds a value of its own type without a pointer between; counting the way
/// through selects or not.
pub(crate) fn holds_itself(dictionary: &Dictionary, ty: TypeIndex, through_selects: bool) -> bool {
    let (mut seen, mut pending) = (Vec::new(), vec![ty]);
    while let Some(next) = pending.pop() {
        let held = match &dictionary.type_data(next).body {
            TypeBody::Defined(domain) => {
                let mut domain = dictionary.domain(*domain);
                while let Domain::Aggregate(of) = domain
                    && fixed_length(of).is_some()
                {
                    domain = dictionary.domain(of.element);
                }
                if let Domain::Named(named) = domain {
                    std::slice::from_ref(named)
                } else {
                    &[]
                }
            }
            TypeBody::Select(_) if through_selects => &dictionary.closure(next).leaves[..],
            _ => &[],
        };
        for &named in held {
            if let Named::Type(held) = named
                && !seen.contains(&held)
            {
                seen.push(held);
                pending.push(held);
            }
        }
    }
    seen.contains(&ty)
}
