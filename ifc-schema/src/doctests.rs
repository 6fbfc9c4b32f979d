//! Runs the examples, and the snippets of the manual, as doctests.

macro_rules! example {
    ($name:ident) => {
        #[doc = concat!("```\n", include_str!(concat!("../examples/", stringify!($name), ".rs")), "```")]
        mod $name {}
    };
}

example!(author_building);
#[cfg(feature = "psets")]
example!(fire_rating);
example!(rename);
example!(walls_by_storey);

#[cfg(feature = "psets")]
#[doc = include_str!("../../docs/ifc-questions.md")]
mod manual {}
