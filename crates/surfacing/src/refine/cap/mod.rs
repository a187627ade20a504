//! Refines a cap's Hermite-Coons patches as one spline in the cap's own polar parameters.

mod pole;
mod seams;
mod seed;

use super::budget::affordable;
use super::mend::pull_distant;
use crate::Error;
use crate::fit::{Problem, Sample, System, folds, wanted_lines};
use crate::hull::Part;
use crate::layout::{Cap, CapPiece};
use crate::patches::Patch;
use crate::skin::{Skin, Stage, press_flats, unflat_note};
use crate::spline::{KnotLine, LocalSpline, Rect, Sites, holds};
use loftsman_nurbs::Vec2;

/// The two halves are one C2 surface up to this share of the way out; beyond it they need a crease
/// in their parameters, to reach the corner of the seam. With it goes whether curvature is matched
/// at the seams. Each pair is tried if the one before it fails.
const ATTEMPTS: [(f64, bool); 3] = [(0.5, true), (0.5, false), (0.0, false)];

/// Rounds in which knots may be added, and steps after them.
const ROUNDS: [usize; 2] = [5, 2];

/// Further rounds, with knots, for as long as a seam, the centreline, a flat or a point misses its limit.
const MENDING_ROUNDS: usize = 4;

/// Knots are added until the seams are within this angle, in radians.
const WANTED_ANGLE: f64 = 1e-4;

/// A cap is given up if its seams end above the first of these angles, in radians, or are above the
/// second once they are firmly held.
const SOUND_ANGLE: f64 = 5e-4;
const HOPELESS_ANGLE: f64 = 0.2;

/// A cap is wrinkled if its curvature jumps by this much, times its size.
const WRINKLED: f64 = 1.0;

/// How firmly the inner seam is held in the first rounds, while its normals are still to be found.
const FIRMNESS: [f64; 2] = [1e-7, 1e-4];

/// A cap is this much fairer than the hull, because its skewed spans ripple more easily.
const FAIRER: f64 = 8.0;

/// It resists stretching this much more too.
const STIFFER: f64 = 2.0;

const POLE: Rect = [[0.0, 1.0], [0.0, 0.0]];

/// The weight of the hull's spline at the seam, beside a given point's.
const COPY_WEIGHT: f64 = 0.1;

/// The rays and the rings on which the rest of the hull's spline is sampled.
const COPY_GRID: [usize; 2] = [48, 14];

struct CapFit<'a> {
    skin: &'a Skin,
    cap: &'a Cap,
    spline: LocalSpline,
    /// Made when a step needs it.
    system: Option<System>,
    samples: Vec<Sample>,
    joined: f64,
    /// Whether the ring of control points around the pole has been fixed in one plane.
    pole_is_flat: bool,
}

/// A cap that has come out sound.
pub(super) struct Capped {
    pub parts: Vec<Part>,
    /// Says so if a flat on it is not planar.
    pub note: Option<String>,
    pub is_wrinkled: bool,
}

pub(super) fn refine(skin: &Skin, cap: &Cap, seeds: &[Patch], budget: usize) -> Result<Option<Capped>, Error> {
    for (joined, matches_curvature) in ATTEMPTS {
        let mut fit = CapFit {
            skin,
            cap,
            spline: seed::spline(skin, cap, seeds, joined)?,
            joined,
            system: None,
            samples: Vec::new(),
            pole_is_flat: false,
        };
        if fit.run(budget, matches_curvature).is_ok() && fit.is_sound() {
            let part = |piece: CapPiece| {
                let surface = fit.spline.surface(&piece.rect)?;
                Ok(Part { name: piece.name, method: piece.method, surface, like_chart: cap.keeps_orientation() })
            };
            let parts = cap.pieces().map(part).collect::<Result<_, Error>>()?;
            return Ok(Some(Capped {
                parts,
                note: unflat_note(fit.samples.iter(), &fit.spline),
                is_wrinkled: fit.wrinkle() > WRINKLED,
            }));
        }
    }
    Ok(None)
}

impl CapFit<'_> {
    fn run(&mut self, budget: usize, matches_curvature: bool) -> Result<(), Error> {
        self.gather_samples();
        for round in 0..ROUNDS[0] + ROUNDS[1] {
            let firm = round >= FIRMNESS.len();
            self.step(round, Sites::Few, firm && matches_curvature)?;
            if round + 1 == FIRMNESS.len() {
                self.flatten_pole();
            }
            if firm {
                if self.kinks(Sites::Few).any(|kink| kink.0 > HOPELESS_ANGLE) {
                    return Ok(());
                }
                self.samples.iter_mut().filter(|sample| sample.given).for_each(Sample::reweigh);
            }
            if (1..ROUNDS[0]).contains(&round) {
                // Until the seams have had their say, the samples get only a part; the last part is for mending.
                self.insert(self.wanted_lines(firm), if firm { 9 * budget / 10 } else { 2 * budget / 3 });
            }
        }
        for _ in 0..MENDING_ROUNDS {
            let mut lines = self.lines_for_kinks(SOUND_ANGLE, Sites::Many);
            let distant = pull_distant(&mut self.samples, self.skin.lines.tolerance);
            lines.extend(wanted_lines(&self.spline, &distant, 0.0, usize::MAX));
            let unflat = press_flats(&mut self.samples, &self.spline, self.skin.lines.tolerance);
            if lines.is_empty() && distant.is_empty() && unflat.is_empty() {
                break;
            }
            self.insert(lines, budget);
            self.step(ROUNDS[0] + ROUNDS[1], Sites::Many, matches_curvature)?;
        }
        Ok(())
    }

    fn step(&mut self, round: usize, sites: Sites, matches_curvature: bool) -> Result<(), Error> {
        let weights = Stage::Settling { step: round.saturating_sub(ROUNDS[0]) }.problem(&self.skin.lines);
        let problem = Problem {
            samples: &self.samples,
            slopes: &self.slopes(round, sites),
            bends: &if matches_curvature { self.bends() } else { Vec::new() },
            bounds: &seed::bounds(self.skin, self.cap, &self.spline, self.pole_is_flat),
            singular: &[POLE],
            fairness: weights.fairness.times(FAIRER),
            stiffness: weights.stiffness * STIFFER,
            ..weights
        };
        self.system.get_or_insert_with(|| System::new(&self.spline)).step(&mut self.spline, &problem)?;
        self.samples.iter_mut().for_each(|sample| sample.project(&self.spline));
        Ok(())
    }

    /// The net's samples that fall on the cap, and points of the hull's spline between them.
    fn gather_samples(&mut self) {
        let (skin, cap, finder) = (self.skin, self.cap, self.spline.finder());
        let rect = cap.rect();
        let inside = |sample: &&Sample| holds(&rect, sample.at);
        let mut samples: Vec<Sample> = skin
            .samples
            .iter()
            .filter(inside)
            .map(|sample| Sample { allowed: sample.allowed.max(1.2 * sample.distance), ..*sample })
            .collect();
        for i in 0..(COPY_GRID[0] + 1) * COPY_GRID[1] {
            let (t, s) = (
                (i % (COPY_GRID[0] + 1)) as f64 / COPY_GRID[0] as f64,
                ((i / (COPY_GRID[0] + 1)) as f64 + 0.7) / COPY_GRID[1] as f64,
            );
            // The chart is singular at the pole, so its spline is trusted less there.
            let at = cap.along_ray(&skin.spline, t, s);
            samples.push(Sample::new(skin.spline.point(at), at, COPY_WEIGHT * s * s, skin.lines.tolerance / s));
        }
        for sample in &mut samples {
            let edge = (0..2).find(|&edge| sample.at[cap.edge_axis(edge)] == cap.corner[cap.edge_axis(edge)]);
            *sample = Sample { at: finder.near(sample.target), bounds: [[0.0, 1.0]; 2], ..*sample };
            *sample = edge.map_or(*sample, |edge| sample.held(0, edge as f64));
            sample.project(&self.spline);
        }
        self.samples = samples;
    }

    /// Whether the seams are smooth, nothing is folded and the cap is as near the net as the hull was.
    fn is_sound(&self) -> bool {
        let near = |sample: &Sample| !sample.given || sample.distance <= 3.0 * sample.allowed;
        self.pole_is_flat
            && self.kinks(Sites::Many).all(|kink| kink.0 <= SOUND_ANGLE)
            && self.samples.iter().all(near)
            && folds(&self.spline).next().is_none()
    }

    /// Knots for the seams, if wanted, and then for the samples.
    fn wanted_lines(&self, for_seams: bool) -> Vec<KnotLine> {
        let mut lines = if for_seams { self.lines_for_kinks(WANTED_ANGLE, Sites::Few) } else { Vec::new() };
        lines.extend(wanted_lines(&self.spline, &self.samples, 1.0, usize::MAX));
        lines
    }

    /// Knots where a seam is off by more than `angle`, or the round centreline is not square enough.
    fn lines_for_kinks(&self, angle: f64, sites: Sites) -> Vec<KnotLine> {
        let on_seams = self.kinks(sites).filter(|kink| kink.0 > angle).map(|(_, at, axis)| (at, axis));
        let halving = |(at, axis): (Vec2, usize)| KnotLine { extent: [0.0, 1.0], ..self.spline.halving_line(axis, at) };
        on_seams.chain(self.centreline_kinks(sites)).map(halving).collect()
    }

    /// Adds `lines`, taken in order, as far as `budget` control points go.
    fn insert(&mut self, lines: Vec<KnotLine>, budget: usize) {
        let faces: Vec<Rect> = self.cap.pieces().map(|piece| piece.rect).collect();
        let lines = affordable(&self.spline, &faces, lines, budget);
        if !lines.is_empty() {
            self.spline.insert(&lines);
            self.system = None;
        }
    }
}
