//! What a table cannot say, because it spans instances or computes a value.
//!
//! A table's `rules` statement names those that its step runs, in order. They read by name, so a
//! rule also serves the schemas near its source.

#![allow(
    clippy::mutable_key_type,
    reason = "an instance hashes by its place in the model"
)]

mod classifications;
mod curves;
mod dates;
mod materials;
mod objects;
mod placements;
mod properties;
mod read;
mod relationships;
mod representations;
mod resources;
mod schedules;
mod structural;
mod styles;
mod tessellations;
mod vector;
mod write;

use express_runtime::convert::Step;
use express_runtime::{Error, ErrorKind, Result};

pub(super) type Rule = fn(&mut Step<'_>);

macro_rules! rules {
    ($($module:ident: $($rule:ident)+;)+) => {
        /// The rule that a table calls by this name.
        pub(super) fn named(name: &str) -> Result<Rule> {
            match name {
                $($(stringify!($rule) => Ok($module::$rule),)+)+
                _ => Err(Error::new(ErrorKind::NotFound, format!("there is no rule {name}"))),
            }
        }
    };
}

rules! {
    classifications: classification_notations classification_roots;
    curves: bezier_curves plain_curves sweep_ranges;
    dates: dates_as_instances dates_as_text durations_as_measures durations_as_text;
    materials: material_lists profile_associations;
    objects: change_dates incomplete_objects owner_histories project_defaults proxy_names
        spatial_zones virtual_elements;
    placements: default_positions grid_placements linear_placements mirrored_profiles
        placements_on_grids plan_norths scaled_conversions unused_placements world_placements;
    properties: attributes_as_properties fractional_counts material_properties
        overriding_properties profile_attributes profile_properties service_lives;
    relationships: adhering_features mixed_nests nested_ports ports_on_elements sets_of_sets
        surface_features;
    representations: representation_types zero_lengths;
    resources: constraint_parts cost_values references_in_sources references_to_sources
        time_series_references;
    schedules: lags_as_measures task_times time_controls time_lags;
    structural: member_axes plain_stiffnesses rigid_supports;
    styles: assigned_styles flat_styles repeat_factors texture_maps;
    tessellations: faceted_geometry;
}
