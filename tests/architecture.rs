//! The shape of `src/`: imports go one way, and folders stay small. Unit tests may import anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each imports only from those before it.
const LAYERS: &str = "error kinematics text model amplitude spin event settings steps rates decay setup production \
                      weights summary decayer shower_record formats report files capi command fuzzing";
const MOST_FILES: usize = 16;

/// A module's or an item's path from the crate's root.
type ItemPath = Vec<String>;

#[derive(Default)]
struct Module {
    text: String,
    imports: Vec<ItemPath>,
    reexports: Vec<ItemPath>,
}

struct Source {
    modules: BTreeMap<ItemPath, Module>,
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Every folder in or under this one, with its own files.
fn folders(folder: &Path) -> Vec<(PathBuf, Vec<PathBuf>)> {
    let (inner, files): (Vec<_>, Vec<_>) =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).partition(|path| path.is_dir());
    inner.iter().flat_map(|inner| folders(inner)).chain([(folder.to_owned(), files)]).collect()
}

/// The paths of a tree such as `a::{b, c::{d, e}}`.
fn expand(tree: &str) -> Vec<ItemPath> {
    let (mut paths, mut path, mut prefixes) = (Vec::new(), ItemPath::new(), Vec::new());
    let spaced = tree.replace("::", " ").replace('{', " { ").replace('}', " , } ").replace(',', " , ");
    for word in spaced.split_whitespace().chain([","]) {
        let prefix = prefixes.last().copied().unwrap_or(0);
        match word {
            "{" => prefixes.push(path.len()),
            "}" => {
                prefixes.pop();
                path.truncate(prefixes.last().copied().unwrap_or(0));
            }
            "," if path.len() > prefix => {
                paths.push(path.clone());
                path.truncate(prefix);
            }
            "," => {}
            name => path.push(name.into()),
        }
    }
    paths
}

fn absolute(module: &[String], path: ItemPath) -> ItemPath {
    let mut whole = module.to_vec();
    for name in path {
        match name.as_str() {
            "crate" => whole.clear(),
            "super" => drop(whole.pop()),
            "self" => {}
            _ => whole.push(name),
        }
    }
    whole
}

impl Module {
    fn read(name: &[String], text: &str) -> Self {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = code.lines().map(|line| line.split("//").next().unwrap());
        let mut module = Self { text: lines.collect::<Vec<_>>().join("\n"), ..Self::default() };
        for statement in module.text.split(';') {
            let is_keyword = |&(at, _): &(usize, &str)| {
                let before = statement[..at].rsplit('\n').next().unwrap().trim();
                before.is_empty() || before == "pub" || before.starts_with("pub(") && before.ends_with(')')
            };
            if let Some((at, _)) = statement.match_indices("use ").find(is_keyword) {
                let is_public = statement[..at].rsplit('\n').next().unwrap().contains("pub");
                let paths = expand(&statement[at + 4..]).into_iter().map(|path| absolute(name, path));
                if is_public { &mut module.reexports } else { &mut module.imports }.extend(paths);
            } else {
                let words =
                    statement.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
                let paths = words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
                module.imports.extend(paths.flat_map(expand).map(|path| absolute(name, path)));
            }
        }
        module
    }

    fn defines(&self, item: &str) -> bool {
        let words: Vec<&str> =
            self.text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').collect();
        let keywords = ["struct", "enum", "fn", "const", "type", "trait", "static"];
        words.windows(2).any(|pair| keywords.contains(&pair[0]) && pair[1] == item)
    }
}

impl Source {
    fn of(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let module = |(file, text): (String, String)| {
            let parts = file.strip_suffix(".rs")?.split('/').filter(|part| !["mod", "lib"].contains(part));
            let name: ItemPath = parts.map(String::from).collect();
            let is_test = name.iter().any(|part| part == "tests" || part == "main");
            (!is_test).then(|| (name.clone(), Module::read(&name, &text)))
        };
        Self { modules: files.into_iter().filter_map(module).collect() }
    }

    fn of_project() -> Self {
        let files = folders(&root()).into_iter().flat_map(|(_, files)| files);
        let name = |file: &Path| file.strip_prefix(root()).unwrap().to_str().unwrap().to_owned();
        Self::of(files.map(|file| (name(&file), String::from_utf8_lossy(&fs::read(file).unwrap()).into())))
    }

    /// The module that defines an item, behind any re-exports.
    fn home(&self, path: &[String]) -> ItemPath {
        let length = (0..=path.len()).rfind(|&length| self.modules.contains_key(&path[..length])).unwrap();
        let (name, module) = (&path[..length], &self.modules[&path[..length]]);
        let Some(item) = path.get(length) else { return name.to_vec() };
        let passes_on = |source: &&ItemPath| match source.split_last() {
            Some((last, from)) if last == "*" => {
                self.modules.get(from).is_some_and(|from| from.defines(item))
            }
            _ => source.last() == Some(item) && !source.starts_with(&path[..=length]),
        };
        let source = module.reexports.iter().chain(&module.imports).find(passes_on);
        let inner = source.filter(|source| self.modules.contains_key(&source[..source.len() - 1]));
        inner.map_or(name.to_vec(), |source| {
            self.home(&[&source[..source.len() - 1], &path[length..]].concat())
        })
    }

    fn imported_by(&self, name: &ItemPath) -> BTreeSet<ItemPath> {
        self.modules[name].imports.iter().map(|path| self.home(path)).filter(|home| home != name).collect()
    }

    /// Each import of a later layer.
    fn backward_imports(&self) -> Vec<String> {
        let layer = |name: &ItemPath| LAYERS.split_whitespace().position(|layer| name[0] == layer);
        let mut faults = Vec::new();
        for name in self.modules.keys().filter(|name| !name.is_empty()) {
            assert!(layer(name).is_some(), "{} is in no layer", name[0]);
            for home in
                self.imported_by(name).iter().filter(|home| !home.is_empty() && layer(home) > layer(name))
            {
                faults.push(format!("{} imports {}", name.join("/"), home.join("/")));
            }
        }
        faults
    }

    /// Each import that lies on a circle.
    fn circles(&self) -> Vec<String> {
        let imports: BTreeMap<_, _> =
            self.modules.keys().map(|name| (name, self.imported_by(name))).collect();
        let leads_to = |start, goal| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
            while let Some(name) = pending.pop() {
                if seen.insert(name) {
                    pending.extend(&imports[name]);
                }
            }
            seen.contains(goal)
        };
        let pairs = imports.iter().flat_map(|(&name, homes)| homes.iter().map(move |home| (name, home)));
        let on_circles = pairs.filter(|&(name, home)| leads_to(home, name));
        on_circles.map(|(name, home)| format!("{} imports {}", name.join("/"), home.join("/"))).collect()
    }
}

#[test]
fn a_folder_imports_only_from_those_before_it() {
    let faults = Source::of_project().backward_imports();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let faults = Source::of_project().circles();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_folder_has_too_many_files() {
    for (folder, files) in folders(&root()) {
        assert!(files.len() <= MOST_FILES, "{} has {} files", folder.display(), files.len());
    }
}

#[test]
fn the_checks_see_faults_behind_reexports() {
    let files = [
        ("lib.rs", "mod model; mod event;"),
        ("model/mod.rs", "mod mass;\npub(crate) use mass::*;"),
        ("model/mass.rs", "use crate::{\n event::{Row, self},\n};\npub struct Mass;"),
        ("event/mod.rs", "mod rows;\npub use self::rows::Row;"),
        ("event/rows.rs", "pub struct Row(crate::model::Mass);"),
    ];
    let source = Source::of(files.map(|(file, text)| (file.into(), text.into())));
    assert_eq!(source.backward_imports(), ["model/mass imports event", "model/mass imports event/rows"]);
    assert_eq!(source.circles(), ["event/rows imports model/mass", "model/mass imports event/rows"]);
}
