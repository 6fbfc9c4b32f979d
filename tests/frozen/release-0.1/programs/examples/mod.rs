//! The examples of ifc-schema and express-runtime. Each `main` takes its arguments from a test.

mod author_building;
mod count_records;
mod fire_rating;
mod rename;
mod take_off;
mod walls_by_storey;
