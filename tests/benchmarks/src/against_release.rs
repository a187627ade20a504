//! `build` beside an earlier release of Loftsman.

use crate::bench::{Bench, median};
use crate::processes::{Cost, interleaved};
use crate::table::{Target, megabytes, race, row};
use anyhow::Result;
use std::path::{Path, PathBuf};

const FASTER: Target = Target::AtLeast(1.5);
const BUSY_CORES: Target = Target::AtLeast(1.5);
const BYTES: f64 = 150e6;

pub fn compare(bench: &Bench, release: &Path, hulls: &[&(String, PathBuf)]) -> Result<()> {
    for (name, net) in hulls {
        let runs = interleaved(bench, [(&bench.program, net), (release, net)])?;
        let [ours, theirs] = runs.each_ref().map(|runs| Cost::of(runs));
        race(&format!("`build` {name}, whole process"), ours.seconds, "release", theirs.seconds, FASTER);
        let [busy, their_busy] = runs.map(|runs| median(runs.iter().map(|run| run.cpu_seconds / run.seconds)));
        row("... cores busy", &format!("{busy:.2}"), &format!("{their_busy:.2}"), busy, BUSY_CORES);
        let beside = format!("{}; budget {}", megabytes(theirs.bytes), megabytes(BYTES));
        row("... peak memory", &megabytes(ours.bytes), &beside, ours.bytes / BYTES, Target::AtMost(1.0));
    }
    Ok(())
}
