//! Generates the C header into `OUT_DIR`. A test compares it with the committed `include/spindecay.h`.

use std::env;
use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/capi");

    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    let version = env::var("CARGO_PKG_VERSION")?;
    config.after_includes = Some(format!(
        "\n/**\n * The version of this header; `spindecay_version` gives the library's.\n */\n\
         #define SPINDECAY_VERSION \"{version}\""
    ));
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/capi/mod.rs")
        .generate()?
        .write_to_file(PathBuf::from(env::var("OUT_DIR")?).join("spindecay.h"));
    Ok(())
}
