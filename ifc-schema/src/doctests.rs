//! Runs the examples as doctests.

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
