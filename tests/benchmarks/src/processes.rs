//! Time and peak memory of whole processes.

use crate::bench::{Bench, RUNS, fastest, median, mesh, name, nets, read_iges};
use crate::table::{Target, megabytes, row, time};
use anyhow::{Context, Result, ensure};
use loftsman_lines::{Net, NetCurve, NetPoint, Spline};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

const BUILD_SECONDS: f64 = 1.5;
const BUILD_BYTES: f64 = 300e6;
/// A build that takes more seconds than this is not repeated.
const LONG_RUN: f64 = 5.0;
/// How many builds of the chosen hull healing may take.
const HEALING: Target = Target::AtMost(8.0);
/// How much more time and memory ten times the work may take.
const TENFOLD: Target = Target::AtMost(12.0);
/// The same for the time of a build, whose control points should not grow with the given points.
const TENFOLD_BUILD: Target = Target::AtMost(2.5);

/// What a process took.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The time of all its threads together.
    pub cpu_seconds: f64,
    /// The peak of its memory.
    pub bytes: f64,
}

impl Cost {
    /// The median times and the highest peak of `runs`.
    pub fn of(runs: &[Self]) -> Self {
        Self {
            seconds: median(runs.iter().map(|run| run.seconds)),
            cpu_seconds: median(runs.iter().map(|run| run.cpu_seconds)),
            bytes: runs.iter().map(|run| run.bytes).fold(0.0, f64::max),
        }
    }
}

fn run(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let done = command.stderr(Stdio::null()).spawn().with_context(|| format!("cannot run {command:?}"))?.wait4()?;
    ensure!(done.status.success(), "{command:?} failed");
    let (seconds, used) = (start.elapsed().as_secs_f64(), done.rusage);
    Ok(Cost { seconds, cpu_seconds: (used.utime + used.stime).as_secs_f64(), bytes: used.maxrss as f64 })
}

fn build_once(bench: &Bench, program: &Path, net: &Path) -> Result<Cost> {
    run(Command::new(program).arg("build").arg(net).arg("-o").arg(bench.scratch("timed.igs")).stdout(Stdio::null()))
}

/// The cost of three builds.
fn build(bench: &Bench, net: &Path) -> Result<Cost> {
    let once = || build_once(bench, &bench.program, net);
    let first = once()?;
    Ok(if first.seconds > LONG_RUN { first } else { Cost::of(&[first, once()?, once()?]) })
}

/// The runs of two builds, each a program and a net. They take turns, so that a change in the load meets both.
pub fn interleaved(bench: &Bench, builds: [(&Path, &Path); 2]) -> Result<[Vec<Cost>; 2]> {
    let mut runs = [Vec::new(), Vec::new()];
    for _ in 0..RUNS {
        for (runs, (program, net)) in runs.iter_mut().zip(builds) {
            runs.push(build_once(bench, program, net)?);
        }
    }
    Ok(runs)
}

pub fn builds(bench: &Bench, fleet: &[PathBuf]) -> Result<()> {
    let fleet = fleet.iter().map(|folder| nets(folder)).collect::<Result<Vec<_>>>()?;
    for (name, net) in bench.hulls.iter().chain(fleet.iter().flatten()) {
        let Cost { seconds, bytes, .. } = build(bench, net)?;
        let share = (seconds / BUILD_SECONDS).max(bytes / BUILD_BYTES);
        let ours = format!("{}, {}", time(seconds), megabytes(bytes));
        row(&format!("`build` {name}, whole process"), &ours, "budget 1.5 s, 300 MB", share, Target::AtMost(1.0));
    }
    Ok(())
}

pub fn healing(bench: &Bench, files: &[PathBuf]) -> Result<()> {
    let from_lines = build(bench, &bench.chosen.1)?.seconds;
    let beside = format!("`build` {} {}", bench.chosen.0, time(from_lines));
    for file in files {
        let Cost { seconds, bytes, .. } = build(bench, file)?;
        let ours = format!("{}, {}", time(seconds), megabytes(bytes));
        row(&format!("Heal {}, whole process", name(file)), &ours, &beside, seconds / from_lines, HEALING);
    }
    Ok(())
}

pub fn scaling(bench: &Bench, file: &Path) -> Result<()> {
    let (net, dense_file) = (bench.net()?, bench.scratch("dense.csv"));
    let dense = Net::new(net.curves.iter().map(densify).collect());
    dense.write_csv(File::create(&dense_file)?)?;
    let points = [&net, &dense].map(|net| net.positions().count() as f64);
    let runs = interleaved(bench, [(&bench.program, &bench.chosen.1), (&bench.program, &dense_file)])?;
    let costs = runs.map(|runs| Cost::of(&runs)).map(|cost| [cost.seconds, cost.bytes]);
    grow("`build`", "points", points, costs, TENFOLD_BUILD);

    let alone = |sag: &str| -> Result<(f64, [f64; 2])> {
        let (mut command, answer) = (Command::new(std::env::current_exe()?), bench.scratch("alone.txt"));
        let Cost { bytes, .. } =
            run(command.arg("--mesh-alone").arg(file).args(["--sag", sag]).stdout(File::create(&answer)?))?;
        let text = fs::read_to_string(answer)?;
        let (triangles, seconds) = text.trim().split_once(' ').context("no answer from --mesh-alone")?;
        Ok((triangles.parse()?, [seconds.parse()?, bytes]))
    };
    let (coarse, fine) = (alone("0.001")?, alone("0.0001")?);
    grow("Mesh", "triangles", [coarse.0, fine.0], [coarse.1, fine.1], TENFOLD);
    Ok(())
}

/// Prints how time and memory grow, scaled to exactly ten times the count.
fn grow(work: &str, what: &str, counts: [f64; 2], [small, large]: [[f64; 2]; 2], of_time: Target) {
    for (k, quantity, show, target) in
        [(0, "time", time as fn(f64) -> String, of_time), (1, "memory", megabytes, TENFOLD)]
    {
        let ratio = large[k] / small[k] * 10.0 * counts[0] / counts[1];
        let [before, after] =
            [(small, counts[0]), (large, counts[1])].map(|(cost, count)| format!("{} for {count}", show(cost[k])));
        row(&format!("{work}, ten times the {what}: {quantity}"), &after, &before, ratio, target);
    }
}

/// The curve with nine more points on its spline after each given one.
fn densify(curve: &NetCurve) -> NetCurve {
    let Some(spline) = Spline::through(curve).filter(|spline| spline.parameters().len() == curve.points.len()) else {
        return curve.clone();
    };
    let mut points = vec![curve.points[0]];
    for (span, &end) in spline.parameters().windows(2).zip(&curve.points[1..]) {
        let between = (1..10).map(|k| spline.curve().point(span[0] + (span[1] - span[0]) * f64::from(k) / 10.0));
        points.extend(between.map(|mut point| {
            point.y = point.y.max(0.0);
            NetPoint::new(point, false)
        }));
        points.push(end);
    }
    NetCurve::new(curve.name.clone(), curve.kind, points)
}

pub fn mesh_alone(file: &Path, sag: f64) -> Result<()> {
    let faces = read_iges(file)?.faces;
    let (seconds, triangles) = fastest(|| mesh(&faces, sag).map(|mesh| mesh.triangles.len()));
    println!("{} {seconds}", triangles?);
    Ok(())
}
