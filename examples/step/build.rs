fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new()
        .module("ap242")
        .only(include_str!("subset.txt").split_whitespace())
        .accept_schemas(["AP203", "AP203E2", "AP214"])
        .compile(&["ap242.exp"])
}
