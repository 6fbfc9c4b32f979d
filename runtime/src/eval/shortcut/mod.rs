//! Faster ways to the value that plain evaluation gives, chosen by the shape of the code.
//!
//! `outline` reads a function as a few loops and conditions, and `shapes` recognises walks over a
//! graph in that. `graph` runs them. `join` indexes the source of a query, and `hoist` marks what a
//! loop need work out only once. A shortcut gives way to plain evaluation wherever a value is not as
//! it expects, so that it never has to know what an odd case means.

mod graph;
mod hoist;
mod join;
mod outline;
mod shapes;
mod tree;

use std::sync::OnceLock;

use express_dictionary::code::Statement;
use express_dictionary::{AlgorithmIndex, Dictionary, Table};

pub(crate) use self::graph::Gathered;
pub(super) use self::join::Joins;
use self::shapes::Shape;

/// What is known of a schema's algorithms. Each is looked at when it is first called.
pub(super) struct Shortcuts {
    shapes: Table<AlgorithmIndex, OnceLock<Option<Shape>>>,
    bodies: Table<AlgorithmIndex, OnceLock<Option<Vec<Statement>>>>,
}

impl Shortcuts {
    pub fn of(dictionary: &Dictionary) -> &Self {
        let program = dictionary.program();
        program.analysis(|| Self {
            shapes: program.code.algorithms.map(|_| OnceLock::new()),
            bodies: program.code.algorithms.map(|_| OnceLock::new()),
        })
    }

    #[inline]
    fn shape(&self, dictionary: &Dictionary, function: AlgorithmIndex) -> Option<&Shape> {
        let find = || shapes::of(dictionary, function);
        self.shapes[function].get_or_init(find).as_ref()
    }

    /// An algorithm's statements, if there is something to hoist out of its loops.
    #[inline]
    pub fn body(&self, dictionary: &Dictionary, index: AlgorithmIndex) -> Option<&[Statement]> {
        let find = || hoist::body(&dictionary.program().code, index);
        self.bodies[index].get_or_init(find).as_deref()
    }
}
