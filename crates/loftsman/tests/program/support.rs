//! Running the program in a folder of its own.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_loftsman");

/// The root of the checkout.
pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The Python that has OpenCASCADE and gmsh.
pub fn python() -> Command {
    let installed = ["target/venv/bin/python", "target/venv/Scripts/python.exe", "target/judge/bin/python"];
    let found = installed.into_iter().map(|path| repository().join(path)).find(|path| path.exists());
    let python = std::env::var_os("LOFTSMAN_PYTHON").map(PathBuf::from).or(found);
    let mut command = Command::new(python.expect("no Python with OpenCASCADE: run the tests through tests/run"));
    command.arg("-B");
    command
}

/// A temporary folder to run the program in.
pub struct Scratch(tempfile::TempDir);

/// How the program ended.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into()
    }

    /// Writes the sample as `NAME.csv`.
    pub fn sample(&self, name: &str) -> &Self {
        self.run(&format!("sample {name} -o {name}.csv")).ok();
        self
    }

    /// The program with `arguments`, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{arguments}: {err}");
        Run { code: output.status.code().unwrap(), out, err }
    }
}

impl Run {
    /// Asserts exit code 0.
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, 0, "{}{}", self.out, self.err);
        self
    }

    /// Asserts exit code 2 and an error that has all the `words`.
    #[track_caller]
    pub fn refused(self, words: &[&str]) {
        assert_eq!(self.code, 2, "{}{}", self.out, self.err);
        for word in words {
            assert!(self.err.contains(word), "no {word:?} in: {}", self.err);
        }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

/// Asserts that a JSON number is within `tolerance` of `expected`.
#[track_caller]
pub fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    let close = found.as_f64().is_some_and(|found| (found - expected).abs() <= tolerance);
    assert!(close, "{found} is not within {tolerance} of {expected}");
}
