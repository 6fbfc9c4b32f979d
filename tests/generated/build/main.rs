//! Generates every module of this crate.

mod options;
mod random;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use express_codegen::Config;

const LIBRARY: &str = "../../schemas/examples/library.exp";

/// Schemas of kinds that broke other tools.
const INPUTS: [&str; 7] = [
    "diamond-inheritance",
    "empty-tail-remark",
    "mixed-case-keywords-and-names",
    "query-over-select",
    "redeclared-attribute-stays-explicit",
    "rust-keywords-as-names",
    "select-of-entity-set-type",
];

fn main() -> Result<(), Box<dyn Error>> {
    Config::new().compile(&[LIBRARY])?;
    Config::new()
        .serde(true)
        .compile(&["../../runtime/tests/runtime/workshop.exp"])?;
    Config::new().compile(&INPUTS.map(|name| format!("../inputs/express/{name}.exp")))?;
    Config::new().compile(&["schemas/units.exp", "schemas/shop.exp"])?;
    Config::new()
        .module("customized")
        .runtime_path("crate::renamed_runtime")
        .serde(true)
        .derive("@type", "PartialOrd")
        .derive("is*", "Hash, Eq")
        .attribute("work.title", "#[serde(rename = \"heading\")]")
        .rename("copy", "Exemplar")
        .rename("work.creators", "credits")
        .rename("condition.as_new", "Mint")
        .compile(&[LIBRARY])?;
    Config::new()
        .module("subset")
        .only(["shelf", "member"])
        .serde(true)
        .compile(&[LIBRARY])?;
    Config::new()
        .earlier_version_with_table("schemas/versions/kit-1.exp", "schemas/versions/kit-1.txt")
        .earlier_version("schemas/versions/kit-2.exp")
        .compile(&["schemas/versions/kit.exp"])?;
    Config::new()
        .functions(true)
        .derive_where_possible("*", "Copy, Default, Hash, Ord")
        .compile(&["schemas/calculator.exp"])?;
    generator_inputs()?;
    random_schemas()
}

/// The schemas for which an earlier generator gave wrong code.
fn generator_inputs() -> Result<(), express_codegen::Error> {
    let input = |name: &str| format!("../inputs/generator/{name}.exp");
    let whole = [
        "long-select-name",
        "schema-named-for-a-device",
        "complex-subtype",
    ];
    Config::new()
        .earlier_version(input("tools-v1"))
        .compile(&[input("tools-v2")])?;
    Config::new().serde(true).compile(&whole.map(input))?;
    Config::new()
        .only(["assignment", "face_style"])
        .compile(&[input("subset-select")])?;
    Config::new()
        .serde(true)
        .compile(&["../frozen/long-names/long_names.exp"])?;
    Config::new()
        .only(["holder", "surface+", "length_unit", "si_unit", "named"])
        .accept_schemas(["AP214", "sketch"])
        .serde(true)
        .compile(&["schemas/shapes.exp"])
}

/// `RANDOM_SEEDS=100..140` tries other seeds than the usual ones.
fn random_schemas() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-env-changed=RANDOM_SEEDS");
    let seeds = env::var("RANDOM_SEEDS").unwrap_or_else(|_| "0..12".into());
    let (start, end) = seeds
        .split_once("..")
        .ok_or("RANDOM_SEEDS is not START..END")?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut modules = Vec::new();
    for seed in start.parse()?..end.parse::<u64>()? {
        let path = out.join(format!("random_{seed}.exp"));
        let (text, names) = random::schema(seed);
        fs::write(&path, text)?;
        options::config(seed, &names)
            .generate(&[path])?
            .write_to(&out)?;
        modules.push(format!("random_{seed}"));
    }
    Ok(fs::write(
        out.join("random.rs"),
        format!("random!({});", modules.join(", ")),
    )?)
}
