//! Finds a model from what follows `import model`.

use std::env;
use std::path::{Path, PathBuf};

const ARCHIVE_ENDINGS: [&str; 3] = [".tgz", ".tar.gz", ".zip"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Location {
    /// A folder or an archive.
    pub path: PathBuf,
    /// `None` takes `restrict_default.dat` if there is one, and `full` takes no card.
    pub restriction: Option<String>,
}

/// The error lists the places that were tried.
pub(crate) fn find(name: &str, folders: &[PathBuf]) -> Result<Location, Vec<PathBuf>> {
    let name = name.trim_end_matches('/');
    let (parent, last) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    // A hyphen may belong to the name, so the longest name comes first.
    let cuts = last.rmatch_indices('-').map(|(at, _)| (&last[..at], Some(&last[at + 1..])));
    let readings: Vec<_> = [(last, None)].into_iter().chain(cuts).collect();
    // The suffix of a copy ends at the first hyphen.
    let originals: Vec<_> = (readings.iter().rev())
        .flat_map(|&(model, restriction)| {
            model.rmatch_indices("__").map(move |(at, _)| (&model[..at], restriction))
        })
        .collect();
    let named_folder = match (parent.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => parent.into(),
    };
    let mut tried = Vec::new();
    for readings in [readings, originals] {
        for folder in [&named_folder].into_iter().chain(folders) {
            for &(model, restriction) in readings.iter().filter(|(model, _)| !model.is_empty()) {
                let stem =
                    ARCHIVE_ENDINGS.iter().find_map(|ending| model.strip_suffix(ending)).unwrap_or(model);
                let mut candidates = vec![folder.join(model), folder.join(stem)];
                candidates.extend(ARCHIVE_ENDINGS.map(|ending| folder.join(format!("{stem}{ending}"))));
                candidates.extend(folder.ends_with(stem).then(|| folder.clone()));
                if let Some(path) = candidates.into_iter().find(|path| is_model(path)) {
                    return Ok(Location { path, restriction: restriction.map(Into::into) });
                }
                if !tried.contains(&folder.join(model)) {
                    tried.push(folder.join(model));
                }
            }
        }
    }
    Err(tried)
}

pub(crate) fn is_model(path: &Path) -> bool {
    let is_archive = ARCHIVE_ENDINGS.iter().any(|ending| path.to_string_lossy().ends_with(ending));
    is_archive && path.is_file() || path.join("particles.py").is_file()
}

/// Where models are sought after the folders that a card names. `beside` is the input file or its folder.
pub(crate) fn default_folders(beside: Option<&Path>) -> Vec<PathBuf> {
    let listed = |variable| {
        let paths = env::var_os(variable).unwrap_or_default();
        env::split_paths(&paths).filter(|path| !path.as_os_str().is_empty()).collect::<Vec<_>>()
    };
    let mut folders = listed("SPINDECAY_MODEL_PATH");
    folders.extend(
        beside.and_then(|path| if path.is_dir() { Some(path) } else { path.parent() }).map(Into::into),
    );
    for program in listed("PATH").into_iter().map(|folder| folder.join("mg5_aMC")) {
        let Ok(target) = program.canonicalize() else { continue };
        for prefix in [&target, &program].into_iter().filter_map(|program| program.ancestors().nth(2)) {
            for models in [prefix.join("models"), prefix.join("MG5_aMC/models")] {
                if models.is_dir() && !folders.contains(&models) {
                    folders.push(models);
                }
            }
        }
    }
    folders
}
