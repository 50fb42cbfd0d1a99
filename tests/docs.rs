//! Every code block in the README and the manual is run, parsed, or an excerpt of something that the tests build.
//!
//! | Info string | Check |
//! |---|---|
//! | `sh` | A page's blocks run in order, in a scratch folder with `examples/` and the command on the path. |
//! | `sh build` | Each line stands in a script or a CMake file. |
//! | `card` | It is a valid card. |
//! | a language | It is an excerpt of a source file; a line of `...` separates its pieces. |
//! | `text` | None: it is output. |
#![cfg(all(feature = "cli", unix))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Every file in or under these paths of the project.
fn files(paths: &[&str]) -> Vec<PathBuf> {
    let (mut pending, mut found): (Vec<PathBuf>, _) =
        (paths.iter().map(|p| Path::new(ROOT).join(p)).collect(), Vec::new());
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => found.push(path),
        }
    }
    found
}

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files(&["README.md", "docs"])
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Each block's info string and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn without_spacing(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn shell_blocks_run() {
    let commands = Path::new(env!("CARGO_BIN_EXE_spindecay")).parent().unwrap();
    let path = format!("{}:{}", commands.display(), std::env::var("PATH").unwrap());
    let mut scripts = 0;
    for (page, text) in pages() {
        let script: String = blocks(&text).filter(|&(info, _)| info == "sh").map(|(_, code)| code).collect();
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("examples")).unwrap();
        for example in files(&["examples"]) {
            fs::copy(&example, folder.path().join("examples").join(example.file_name().unwrap())).unwrap();
        }
        let mut shell = Command::new("bash");
        let output = shell
            .args(["-eo", "pipefail", "-c", &script])
            .env("PATH", &path)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}: {}", page.display(), String::from_utf8_lossy(&output.stderr));
        scripts += usize::from(!script.is_empty());
    }
    assert!(scripts > 0);
}

#[test]
fn other_blocks_are_valid_cards_or_excerpts_of_what_is_built() {
    let texts = |paths| -> Vec<String> {
        files(paths)
            .into_iter()
            .filter_map(|path| fs::read_to_string(path).ok())
            .map(|text| without_spacing(&text))
            .collect()
    };
    let recipes = texts(&[".ci", "scripts", "validation", "cpp_tests", "examples"][..]);
    let sources = texts(&["cpp_tests", "examples", "fortran_shim", "include", "src", "tests"][..]);
    let occurs_in =
        |texts: &[String], piece: &str| texts.iter().any(|text| text.contains(&without_spacing(piece)));
    let mut faults = Vec::new();
    for (page, text) in pages() {
        for (info, code) in blocks(&text) {
            let lines: Vec<&str> = code.lines().collect();
            let is_good = match info {
                "sh" | "text" => true,
                "sh build" => lines.iter().all(|line| occurs_in(&recipes, line)),
                "card" => spindecay::Settings::from_card(code)
                    .and_then(|card| spindecay::Decayer::new(&card))
                    .is_ok(),
                "c" | "cpp" | "fortran" | "cmake" | "python" | "rust" => lines
                    .split(|line| line.trim() == "...")
                    .all(|piece| occurs_in(&sources, &piece.join("\n"))),
                _ => false,
            };
            faults.extend((!is_good).then(|| format!("{}: ```{info}\n{code}", page.display())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn links_lead_to_files_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    for (page, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.parent().unwrap().join(target).exists(), "{} links to {target}", page.display());
        }
        let name = page.strip_prefix(ROOT).unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(name), "the README lacks {name}");
    }
}
