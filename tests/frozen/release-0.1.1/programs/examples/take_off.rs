//! Writes a quantity take-off as CSV, for a model of any release: `cargo run --example take_off [MODEL]`.

use std::error::Error;
use std::io::{self, Write};

use ifc_schema::prelude::*;
use ifc_schema::query::PropertyValue;
use ifc_schema::runtime::Model;
use ifc_schema::{Instance, Result};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/house.ifc");
const COLUMNS: [&str; 11] = [
    "GlobalId",
    "Entity",
    "Name",
    "Type",
    "Storey",
    "Materials",
    "Set",
    "Quantity",
    "Unit",
    "Value",
    "Value in SI",
];

fn main(mut args: impl Iterator<Item = String>) -> Result<(), Box<dyn Error>> {
    let path: String = args.nth(1).unwrap_or(SAMPLE.to_owned());
    let model = ifc_schema::ifc4x3::Model::open_any(path)?;
    match take_off(&model, io::stdout().lock())? {
        0 => Ok(()),
        faulty => Err(format!("{faulty} products were left out").into()),
    }
}

/// Writes a row for each quantity of each product, and gives the number of faulty products.
fn take_off(model: &Model, out: impl Write) -> Result<usize, Box<dyn Error>> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(COLUMNS)?;
    let mut faulty = 0;
    for product in model.instances_of("IfcProduct")? {
        match rows(product) {
            Ok(rows) => rows.iter().try_for_each(|row| csv.write_record(row))?,
            Err(error) => {
                eprintln!("#{} is left out: {error}", product.instance_id());
                faulty += 1;
            }
        }
    }
    csv.flush()?;
    Ok(faulty)
}

fn rows(product: Instance<'_>) -> Result<Vec<Vec<String>>> {
    let materials = product.materials()?;
    let materials =
        Vec::from_iter(materials.iter().filter_map(|material| material.name)).join("; ");
    let about = [
        product.attribute("GlobalId")?.as_str().unwrap_or_default(),
        &product.type_name(),
        name(Some(product))?,
        name(product.type_object()?)?,
        name(product.storey()?)?,
        &materials,
    ]
    .map(as_text);

    let mut rows = Vec::new();
    for set in product
        .property_sets()?
        .iter()
        .filter(|set| set.is_quantity_set())
    {
        for quantity in set.properties()? {
            let value = quantity.value()?;
            let unit = quantity.unit()?;
            for (name, number, measure) in numbers(quantity.name(), &value) {
                // The members of a complex quantity have no unit in common.
                let unit_name = unit.as_ref().map_or(measure, |unit| &unit.name);
                let si = unit.as_ref().and_then(|unit| unit.to_si(number));
                let labels = [set.name(), &name, unit_name].map(as_text);
                let values = [
                    number.to_string(),
                    si.map(|si| si.to_string()).unwrap_or_default(),
                ];
                rows.push([&about[..], &labels, &values].concat());
            }
        }
    }
    Ok(rows)
}

/// The name, number and measure of a quantity, or of each one within a complex quantity.
fn numbers<'v>(name: &str, value: &'v PropertyValue) -> Vec<(String, f64, &'v str)> {
    match value {
        PropertyValue::Complex { members, .. } => members
            .iter()
            .flat_map(|(member, value)| numbers(&format!("{name}/{member}"), value))
            .collect(),
        _ => Vec::from_iter(value.as_f64().map(|number| {
            (
                name.to_owned(),
                number,
                value.type_name().unwrap_or_default(),
            )
        })),
    }
}

fn name(instance: Option<Instance<'_>>) -> Result<&str> {
    instance.map_or(Ok(""), |named| {
        Ok(named.attribute("Name")?.as_str().unwrap_or_default())
    })
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
fn as_text(text: &str) -> String {
    match text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) {
        true => format!("'{text}"),
        false => text.to_owned(),
    }
}

#[test]
fn names_stay_text_and_numbers_stay_numbers() -> Result<(), Box<dyn Error>> {
    let mut model = ifc_schema::open(SAMPLE)?;
    let walls = Vec::from_iter(
        model
            .instances_of("IfcWall")?
            .map(|wall| wall.instance_id()),
    );
    for (&wall, name) in walls.iter().zip(["=1+1", "+A,\"B\"", "-2", "@SUM(A1)"]) {
        model.set(wall, "Name", name)?;
    }
    model.set_property(walls[0], "Qto_WallBaseQuantities", "Length", -1.5)?;

    let mut out = Vec::new();
    assert_eq!(take_off(&model, &mut out)?, 0);
    let rows = csv::Reader::from_reader(&out[..])
        .into_records()
        .collect::<Result<Vec<_>, _>>()?;
    let names = Vec::from_iter(rows.iter().step_by(2).map(|row| &row[2]));
    assert_eq!(names, ["'=1+1", "'+A,\"B\"", "'-2", "'@SUM(A1)"]);
    assert_eq!(
        Vec::from_iter(rows[0].iter().skip(3)),
        [
            "Brick 240",
            "Ground floor",
            "Brick",
            "Qto_WallBaseQuantities",
            "Length",
            "metre",
            "-1.5",
            "-1.5"
        ]
    );
    Ok(())
}

#[test]
fn reads_each_release_and_no_absent_file() {
    main(crate::args(&[])).unwrap();
    for model in ["models/ifc2x3.ifc", "models/ifc4.ifc"] {
        main(crate::args(&[model])).unwrap();
    }
    assert!(main(crate::args(&["absent.ifc"])).is_err());
}
