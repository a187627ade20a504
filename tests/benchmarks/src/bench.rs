//! What every part needs: the programs, the hulls, a scratch folder and a clock.

use crate::Arguments;
use anyhow::{Context, Result, ensure};
use loftsman_lines::Net;
use loftsman_nurbs::Face;
use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use tempfile::TempDir;

const HERE: &str = env!("CARGO_MANIFEST_DIR");
/// Work is repeated for this many seconds, and at least twice. peers.py does the same.
const PATIENCE: f64 = 1.5;
/// Two pieces of our own work are compared by the medians of this many runs, taken in turn.
pub const RUNS: usize = 9;

pub struct Bench {
    pub program: PathBuf,
    python: PathBuf,
    /// Each hull's name and net.
    pub hulls: Vec<(String, PathBuf)>,
    pub chosen: (String, PathBuf),
    scratch: TempDir,
}

impl Bench {
    pub fn new(arguments: &Arguments) -> Result<Self> {
        let root = Path::new(HERE).join("../..");
        let folder = arguments.hulls.clone().unwrap_or(root.join("samples"));
        let hulls = nets(&folder)?;
        let chosen = hulls.iter().find(|(name, _)| arguments.hull.as_ref().is_none_or(|wanted| wanted == name));
        let chosen = chosen.with_context(|| format!("{} holds no such hull", folder.display()))?.clone();
        let program = arguments.program.clone().map_or_else(|| build_program(&root), Ok)?;
        let python = arguments.python.clone().map_or_else(|| install_python(&root), Ok)?;
        Ok(Self { program, python, hulls, chosen, scratch: TempDir::new()? })
    }

    pub fn scratch(&self, file: &str) -> PathBuf {
        self.scratch.path().join(file)
    }

    pub fn net(&self) -> Result<Net> {
        read_net(&self.chosen.1)
    }

    pub fn hull(&self, name: &str) -> Result<&(String, PathBuf)> {
        let names = || self.hulls.iter().map(|hull| hull.0.as_str()).collect::<Vec<_>>().join(", ");
        let found = self.hulls.iter().find(|hull| hull.0 == name);
        found.with_context(|| format!("there is no hull {name}; name one of {}", names()))
    }

    /// The chosen hull in the format that ends `label`.
    pub fn build_hull(&self, label: &str, flags: &[&str]) -> Result<PathBuf> {
        let file = self.scratch(&format!("our {} {label}", self.chosen.0));
        output(Command::new(&self.program).arg("build").arg(&self.chosen.1).arg("-o").arg(&file).args(flags))?;
        Ok(file)
    }

    pub fn cut_hull(&self) -> Result<PathBuf> {
        let [low, high] = self.net()?.bounds().context("the net is empty")?;
        self.build_hull("cut at a waterline.igs", &["--full", "--cut-at", &low.z.midpoint(high.z).to_string()])
    }

    /// Runs one job of peers.py and gives the number that it prints under each of `keys`.
    pub fn peer<const N: usize>(&self, arguments: &[&dyn AsRef<OsStr>], keys: [&str; N]) -> Result<[f64; N]> {
        let mut command = Command::new(&self.python);
        // Either setting would hold SciPy to a slow kernel.
        command
            .arg(Path::new(HERE).join("peers.py"))
            .args(arguments)
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE");
        let answer: serde_json::Value = serde_json::from_str(output(&mut command)?.lines().last().unwrap_or_default())?;
        ensure!(keys.iter().all(|key| answer[key].is_number()), "peers.py answered {answer}");
        Ok(keys.map(|key| answer[key].as_f64().unwrap_or_default()))
    }
}

/// The name and the file of each net in a folder.
pub fn nets(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let mut hulls = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let path = entry?.path();
        let net = if path.is_dir() { path.join("net.csv") } else { path.clone() };
        if net.is_file() && net.extension() == Some("csv".as_ref()) {
            hulls.push((name(&path), net));
        }
    }
    hulls.sort();
    Ok(hulls)
}

fn build_program(root: &Path) -> Result<PathBuf> {
    eprintln!("Building loftsman");
    output(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "-p", "loftsman", "--target-dir", "target"])
            .current_dir(root),
    )?;
    Ok(root.join(format!("target/release/loftsman{EXE_SUFFIX}")))
}

fn install_python(root: &Path) -> Result<PathBuf> {
    eprintln!("Installing the Python peers");
    let (system, bin) = if cfg!(windows) { ("python", "Scripts") } else { ("python3", "bin") };
    let folder = root.join("target/peers");
    let python = folder.join(bin).join(format!("python{EXE_SUFFIX}"));
    if !python.exists() {
        output(Command::new(system).args(["-m", "venv"]).arg(&folder))?;
    }
    output(Command::new(&python).args(["-m", "pip", "install", "-qr"]).arg(Path::new(HERE).join("requirements.txt")))?;
    Ok(python)
}

fn output(command: &mut Command) -> Result<String> {
    let done = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(done.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&done.stderr));
    Ok(String::from_utf8(done.stdout)?)
}

pub fn name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

pub fn read_net(file: &Path) -> Result<Net> {
    let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    Net::from_csv(&text).with_context(|| format!("{} is no net", file.display()))
}

pub fn read_iges(file: &Path) -> Result<loftsman_iges::Document> {
    let bytes = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(loftsman_iges::read(&bytes)?.document)
}

pub fn mesh(faces: &[Face], sag: f64) -> Result<loftsman_tessellate::Mesh> {
    let mut settings = loftsman_tessellate::Settings::default();
    settings.sag = sag;
    Ok(loftsman_tessellate::tessellate(faces, &settings)?)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// The shortest time in seconds that `work` takes, and what it gives.
pub fn fastest<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let result = black_box(work());
        let repeated = best.is_finite();
        best = best.min(start.elapsed().as_secs_f64());
        if repeated && began.elapsed().as_secs_f64() > PATIENCE {
            return (best, result);
        }
    }
}
