//! Runs Loftsman and its peers on the same work and prints the ratios. docs/figures.md has the method.

mod against_curvo;
mod against_python;
mod against_release;
mod bench;
mod editing;
mod processes;
mod reading;
mod sag;
mod table;

use anyhow::{Result, bail};
use bench::Bench;
use clap::{Parser, ValueEnum};
use std::path::PathBuf;

#[derive(Parser)]
#[command(about)]
struct Arguments {
    /// A folder of nets: NAME.csv or NAME/net.csv [default: the samples]
    #[arg(long, value_name = "FOLDER")]
    hulls: Option<PathBuf>,
    /// The hull whose surfaces are meshed and checked, and whose net is made denser [default: the first]
    #[arg(long, value_name = "NAME")]
    hull: Option<String>,
    /// An earlier release of the program, to time `build` beside
    #[arg(long, value_name = "FILE")]
    release: Option<PathBuf>,
    /// A hull to build beside the release, and to surface again after an edit; may be repeated [default: the hull]
    #[arg(long, value_name = "NAME")]
    speed: Vec<String>,
    /// An IGES file of untrimmed surfaces to mesh besides; may be repeated
    #[arg(long, value_name = "FILE")]
    untrimmed: Vec<PathBuf>,
    /// An IGES file of trimmed faces to mesh; may be repeated [default: the hull, cut at a waterline]
    #[arg(long, value_name = "FILE")]
    trimmed: Vec<PathBuf>,
    /// A folder of more nets, each of which is only built; may be repeated
    #[arg(long, value_name = "FOLDER")]
    fleet: Vec<PathBuf>,
    /// A STEP file to read; may be repeated [default: the hull, closed]
    #[arg(long, value_name = "FILE")]
    step: Vec<PathBuf>,
    /// An STL file to read, plain or gzipped; may be repeated [default: the hull, closed]
    #[arg(long, value_name = "FILE")]
    stl: Vec<PathBuf>,
    /// A file of surfaces or a mesh to heal; may be repeated [default: the hull]
    #[arg(long, value_name = "FILE")]
    heal: Vec<PathBuf>,
    /// Run only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// The loftsman program [default: built in release mode]
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    /// A Python with the packages of requirements.txt [default: installed under target/]
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    /// Only mesh this file and print the count and the time; the scaling part measures its memory
    #[arg(long, hide = true, requires = "sag")]
    mesh_alone: Option<PathBuf>,
    #[arg(long, hide = true)]
    sag: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Build,
    Release,
    Heal,
    Scaling,
    Edit,
    Read,
    Mesh,
    Trimmed,
    Curvo,
    Interpolate,
    Check,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if let (Some(file), Some(sag)) = (&arguments.mesh_alone, arguments.sag) {
        return processes::mesh_alone(file, sag);
    }
    if arguments.only.contains(&Part::Release) && arguments.release.is_none() {
        bail!("the release part needs that release's program; name it with --release FILE");
    }
    let bench = Bench::new(&arguments)?;
    let mut speed = arguments.speed.iter().map(|name| bench.hull(name)).collect::<Result<Vec<_>>>()?;
    if speed.is_empty() {
        speed.push(&bench.chosen);
    }
    let mut untrimmed = arguments.untrimmed.clone();
    untrimmed.push(bench.build_hull("hull.igs", &[])?);
    let own = &untrimmed[untrimmed.len() - 1];
    table::heading();
    // The parts that measure memory come first: a child's peak starts at its parent's size.
    for part in Part::value_variants().iter().filter(|part| arguments.only.is_empty() || arguments.only.contains(part))
    {
        match part {
            Part::Build => processes::builds(&bench, &arguments.fleet)?,
            Part::Release => {
                arguments.release.iter().try_for_each(|release| against_release::compare(&bench, release, &speed))?
            }
            Part::Edit => editing::compare(&speed)?,
            Part::Heal if arguments.heal.is_empty() => processes::healing(&bench, std::slice::from_ref(own))?,
            Part::Heal => processes::healing(&bench, &arguments.heal)?,
            Part::Read => reading::compare(&bench, &arguments.step, &arguments.stl)?,
            Part::Scaling => processes::scaling(&bench, own)?,
            Part::Mesh => untrimmed.iter().try_for_each(|file| against_python::mesh(&bench, file, false))?,
            Part::Trimmed if arguments.trimmed.is_empty() => against_python::mesh(&bench, &bench.cut_hull()?, true)?,
            Part::Trimmed => arguments.trimmed.iter().try_for_each(|file| against_python::mesh(&bench, file, true))?,
            Part::Curvo => against_curvo::compare(&untrimmed[0])?,
            Part::Interpolate => against_python::interpolate(&bench)?,
            Part::Check => against_python::check(&bench, own)?,
        }
    }
    Ok(())
}
