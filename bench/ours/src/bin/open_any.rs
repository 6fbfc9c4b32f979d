//! `open_any RELEASE MODEL PLANTED_ID` prints the seconds taken, a tab, and the number of instances.

use std::time::Instant;

use express_runtime::Model;
use ifc_schema::{ifc2x3, ifc4, ifc4x3};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [release, path, planted] = args.as_slice() else {
        return Err("usage: open_any RELEASE MODEL PLANTED_ID".into());
    };
    let (planted, start): (u64, Instant) = (planted.parse()?, Instant::now());
    let finish = |model: &Model| -> Result<()> {
        let issues = model.issues();
        if !issues.iter().any(|it| it.instance_id() == Some(planted)) {
            return Err(format!("the fault planted in #{planted} was not found").into());
        }
        println!("{}\t{}", start.elapsed().as_secs_f64(), model.len());
        Ok(())
    };
    match release.as_str() {
        "ifc2x3" => finish(&*ifc2x3::Model::open_any(path)?),
        "ifc4" => finish(&*ifc4::Model::open_any(path)?),
        "ifc4x3" => finish(&*ifc4x3::Model::open_any(path)?),
        _ => Err(format!("unknown release: {release}").into()),
    }
}
