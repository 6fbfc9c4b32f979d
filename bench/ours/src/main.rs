//! `bench-ours RELEASE WORK MODEL PLANTED_ID [OUT]` prints the seconds taken, a tab, and the result.
//!
//! The clock starts before the file is read and stops before anything is freed.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::time::Instant;

use express_runtime::WriteOptions;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The same program for the types of each release.
macro_rules! program {
    ($release:ident) => {
        fn $release(work: &str, path: &str, planted: u64, rest: &[String]) -> Result<()> {
            use ifc_schema::$release::view::IfcAxis2PlacementView as Axes;
            use ifc_schema::$release::{IfcCartesianPoint, IfcLocalPlacement, IfcProduct, Model};

            /// The same walk as the peers', through the typed views.
            fn walk(model: &Model) -> Result<String> {
                let (mut points, mut placements, mut sum) = (0, 0, 0.0);
                for point in model.all::<IfcCartesianPoint>() {
                    points += 1;
                    sum += point.coordinates()?.sum::<f64>();
                }
                for product in model.all::<IfcProduct>() {
                    let mut next = product.object_placement();
                    while let Some(local) = next.and_then(|any| any.cast::<IfcLocalPlacement>()) {
                        placements += 1;
                        let location = match local.relative_placement()? {
                            Axes::IfcAxis2Placement2D(axes) => axes.location()?,
                            Axes::IfcAxis2Placement3D(axes) => axes.location()?,
                        };
                        sum += location.coordinates()?.sum::<f64>();
                        next = local.placement_rel_to();
                    }
                }
                Ok(format!("{points} {placements} {sum:.6e}"))
            }

            let mut start = Instant::now();
            let model = Model::open(path)?;
            if !model
                .issues()
                .iter()
                .any(|issue| issue.instance_id() == Some(planted))
            {
                return Err(format!("the fault planted in #{planted} was not found").into());
            }
            let mut result = model.len().to_string();
            if !rest.is_empty() {
                start = Instant::now();
            }
            match (work, rest) {
                ("load", []) => {}
                ("walk", []) => result = walk(&model)?,
                ("write", [out]) => buffered(out, |file| Ok(model.write_to(file)?))?,
                ("normalize", [out]) => {
                    let options = WriteOptions::new().normalize(true);
                    buffered(out, |file| Ok(model.write_with(file, &options)?))?;
                }
                ("save", [out]) => model.save(out)?,
                _ => return Err(format!("unknown work: {work} {rest:?}").into()),
            }
            println!("{}\t{result}", start.elapsed().as_secs_f64());
            Ok(())
        }
    };
}

program!(ifc2x3);
program!(ifc4);

fn buffered(path: &str, write: impl FnOnce(&mut BufWriter<File>) -> Result<()>) -> Result<()> {
    let mut file = BufWriter::with_capacity(1 << 16, File::create(path)?);
    write(&mut file)?;
    Ok(file.flush()?)
}

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [release, work, path, planted, rest @ ..] = args.as_slice() else {
        return Err("usage: bench-ours RELEASE WORK MODEL PLANTED_ID [OUT]".into());
    };
    match release.as_str() {
        "ifc2x3" => ifc2x3(work, path, planted.parse()?, rest),
        "ifc4" => ifc4(work, path, planted.parse()?, rest),
        _ => Err(format!("unknown release: {release}").into()),
    }
}
