//! The build script of the manual.

fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new().compile(&["schemas/library.exp"])
}
