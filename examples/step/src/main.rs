//! Prints the assembly in an AP203, AP214 or AP242 file, or writes a box.

mod assembly;
mod brep;
mod colour;
mod cuboid;
mod transform;
mod unit;

mod ap242 {
    express_runtime::include_schema!("ap242");
}

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [command, path] if command == "read" => assembly::print(&ap242::Model::open(path)?),
        [command, path] if command == "box" => {
            let model = cuboid::model([40.0, 30.0, 20.0])?;
            if let Some(finding) = model.validate().first() {
                return Err(finding.to_string().into());
            }
            Ok(model.save(path)?)
        }
        _ => Err("usage: step read FILE, or step box FILE".into()),
    }
}
