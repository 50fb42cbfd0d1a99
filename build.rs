//! With the feature `header`, generates the C header into `OUT_DIR`. A test compares it with the committed
//! `include/spindecay.h`, which is what users get.

fn main() {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    #[cfg(feature = "header")]
    generate_header().expect("the header cannot be generated");
}

#[cfg(feature = "header")]
fn generate_header() -> Result<(), Box<dyn std::error::Error>> {
    use std::env;
    use std::path::PathBuf;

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
