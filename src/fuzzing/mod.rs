//! What the targets in `fuzz/` run. Any bytes must give a result or an error; a panic is a finding.
//!
//! The targets reach private parsers, so they live in the library. They are built only for fuzzing and for tests.

mod event_files;
mod settings;

pub use self::event_files::{hepmc3, les_houches};
pub use self::settings::{card, slha, ufo};

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    /// The seeds include every input that has ever been a finding.
    #[test]
    fn seeds_pass() {
        let targets: [fn(&[u8]); 5] =
            [super::les_houches, super::hepmc3, super::slha, super::card, super::ufo];
        for (name, target) in ["lhef", "hepmc3", "slha", "card", "ufo"].into_iter().zip(targets) {
            for seed in
                fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(name)).unwrap()
            {
                let path = seed.unwrap().path();
                println!("{}", path.display());
                target(&fs::read(path).unwrap());
            }
        }
    }
}
