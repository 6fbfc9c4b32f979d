//! Options of the generator, drawn from a seed.

use express_codegen::Config;
use fastrand::Rng;

/// Options for a schema that declares `names`.
pub fn config(seed: u64, names: &[&str]) -> Config {
    // Close seeds give alike first draws.
    let mut rng = Rng::with_seed(seed).fork();
    let mut config = match rng.u8(..3) {
        0 => Config::new(),
        1 => Config::new().serde(true),
        _ => Config::new().serde_feature("always-on"),
    };
    config = config.exported(rng.bool());
    if rng.u8(..3) == 0 {
        config = config.only(rng.choose_multiple(names.iter().copied(), 4));
    }
    if rng.bool() {
        config = config.runtime_path("crate::renamed_runtime");
    }
    if rng.bool() {
        config = config.accept_schemas(["another"]);
    }
    if rng.bool() {
        config = config.derive(names[rng.usize(..names.len())], "Clone");
    }
    if rng.u8(..4) == 0 {
        config = config.attribute("*", "#[must_use]");
    }
    if rng.bool() {
        let name: String = format!("R{}", "e".repeat(rng.usize(1..120)));
        config = config.rename(names[rng.usize(..names.len())], name);
    }
    if rng.bool() {
        config = config.derive_where_possible("*", "Copy, Default, Eq, Hash, Ord, PartialOrd");
    } else {
        config = config.derive_where_possible(format!("{}*", &names[0][..1]), "Hash, Ord, Copy");
    }
    match rng.u8(..4) {
        0 => config,
        1 => config.functions_feature("always-on"),
        _ => config.functions(true),
    }
}
