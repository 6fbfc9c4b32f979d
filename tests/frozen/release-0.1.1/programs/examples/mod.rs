//! The examples that are new or changed since release 0.1. Each `main` takes its arguments from a test.

mod author_building;
mod door_in_a_wall;
mod fire_rating;
mod part_list;
mod take_off;
