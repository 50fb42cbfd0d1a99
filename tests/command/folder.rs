//! A scratch folder in which the command runs.

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Output};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_spindecay");
const EARLIER_OUTPUT: &str = "an earlier output";

pub struct Folder(TempDir);

pub struct Decayed {
    pub bytes: Vec<u8>,
    pub text: String,
    /// Standard error.
    pub messages: String,
    pub summary: Value,
}

impl Folder {
    /// The input is named `in`, so that only its content can tell its format.
    pub fn with(input: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("in", input);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A shell line, in which `$SPINDECAY` is the program.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).env("SPINDECAY", PROGRAM);
        command
    }

    pub fn succeed(&self, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// The standard output of a shell line, in which `spindecay` is the program.
    pub fn output_of(&self, script: &str) -> String {
        String::from_utf8(self.succeed(&script.replace("spindecay ", "\"$SPINDECAY\" ")).stdout).unwrap()
    }

    pub fn decay(&self, output: &str, flags: &str) -> Decayed {
        let run = self.succeed(&format!("\"$SPINDECAY\" decay in -o {output} --json - {flags}"));
        let bytes = self.read(output);
        Decayed {
            text: String::from_utf8_lossy(&bytes).into(),
            bytes,
            messages: String::from_utf8(run.stderr).unwrap(),
            summary: serde_json::from_slice(&run.stdout).unwrap(),
        }
    }

    /// Runs a line that must fail with these words in its message, and leave every file as it was.
    #[track_caller]
    pub fn assert_fails(&self, line: &str, words: &[&str]) {
        self.write("out", EARLIER_OUTPUT);
        let (names, input) = (self.names(), self.read("in"));
        let run = self.command(line).output().unwrap();
        let message = String::from_utf8_lossy(&run.stderr);
        assert_eq!(run.status.code(), Some(1), "{message}");
        assert_mentions(&message, words);
        assert_eq!(self.names(), names);
        assert!(self.read("in") == input && self.read("out") == EARLIER_OUTPUT.as_bytes());
    }
}

pub fn decay(input: impl AsRef<[u8]>, flags: &str) -> Decayed {
    Folder::with(input).decay("out", flags)
}

#[track_caller]
pub fn assert_refused(input: impl AsRef<[u8]>, flags: &str, words: &[&str]) {
    Folder::with(input).assert_fails(&format!("\"$SPINDECAY\" decay in -o out {flags}"), words);
}

#[track_caller]
pub fn assert_mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "`{word}` is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

pub fn gzip(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn gunzip(bytes: &[u8]) -> String {
    let mut text = String::new();
    MultiGzDecoder::new(bytes).read_to_string(&mut text).unwrap();
    text
}
