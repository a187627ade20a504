//! Refines a cap's Hermite-Coons patches as one spline in the cap's own polar parameters.

mod seams;
mod seed;

use crate::fit::{Problem, Sample, System, folds, wanted_lines};
use crate::hull::Part;
use crate::layout::{Cap, CapPiece};
use crate::patches::Patch;
use crate::skin::{Skin, Stage};
use crate::spline::{KnotLine, LocalSpline, Rect, holds};
use crate::{Error, Method};
use loftsman_nurbs::{Vec2, Vec3};
use std::f64::consts::{FRAC_PI_2, PI};

/// The two halves are one C2 surface up to this share of the way out; beyond it they need a crease
/// in their parameters, to reach the corner of the seam. With it goes whether curvature is matched
/// at the seams. Each pair is tried if the one before it fails.
const ATTEMPTS: [(f64, bool); 3] = [(0.5, true), (0.5, false), (0.0, false)];

/// Rounds in which knots may be added, and steps after them.
const ROUNDS: [usize; 2] = [5, 2];

/// Knots are added until the seams are within this angle, in radians.
const WANTED_ANGLE: f64 = 1e-4;

/// A cap is given up if its seams end above the first of these angles, in radians, or are above the
/// second once they are firmly held.
const SOUND_ANGLE: f64 = 5e-4;
const HOPELESS_ANGLE: f64 = 0.2;

/// How firmly the inner seam is held in the first rounds, while its normals are still to be found.
const FIRMNESS: [f64; 2] = [1e-7, 1e-4];

/// A cap is this much fairer than the hull, because its skewed spans ripple more easily.
const FAIRER: f64 = 8.0;

const POLE: Rect = [[0.0, 1.0], [0.0, 0.0]];

/// The weight of the hull's spline at the seam, beside a given point's.
const COPY_WEIGHT: f64 = 0.1;

/// The rays and the rings on which the rest of the hull's spline is sampled.
const COPY_GRID: [usize; 2] = [48, 14];

struct CapFit<'a> {
    skin: &'a Skin,
    cap: &'a Cap,
    spline: LocalSpline,
    samples: Vec<Sample>,
    joined: f64,
    /// Whether the ring of control points around the pole has been fixed in one plane.
    pole_is_flat: bool,
}

pub(super) fn refine(skin: &Skin, cap: &Cap, seeds: &[Patch], budget: usize) -> Result<Vec<Part>, Error> {
    for (joined, matches_curvature) in ATTEMPTS {
        let mut fit = CapFit {
            skin,
            cap,
            spline: seed::spline(skin, cap, seeds, joined)?,
            joined,
            samples: Vec::new(),
            pole_is_flat: false,
        };
        if fit.run(budget, matches_curvature).is_ok() && fit.is_sound() {
            let part = |piece: CapPiece| {
                let surface = fit.spline.surface(&piece.rect)?;
                Ok(Part { name: piece.name, method: piece.method, surface, like_chart: cap.keeps_orientation() })
            };
            return cap.pieces().map(part).collect();
        }
    }
    // The hull's own spline is as exact here; it only has a corner where the rim has none.
    let surface = skin.spline.surface(&cap.rect())?;
    Ok(vec![Part { name: cap.name(), method: Method::Girths, surface, like_chart: true }])
}

impl CapFit<'_> {
    fn run(&mut self, budget: usize, matches_curvature: bool) -> Result<(), Error> {
        self.gather_samples();
        let mut system = System::new(&self.spline);
        for round in 0..ROUNDS[0] + ROUNDS[1] {
            let (slopes, firm) = (self.slopes(round), round >= FIRMNESS.len());
            let bounds = seed::bounds(self.skin, self.cap, &self.spline, self.pole_is_flat);
            let weights = Stage::Settling { step: round.saturating_sub(ROUNDS[0]) }.problem(&self.skin.lines);
            let bends = if firm && matches_curvature { self.bends() } else { Vec::new() };
            system.step(
                &mut self.spline,
                &Problem {
                    samples: &self.samples,
                    slopes: &slopes,
                    bends: &bends,
                    bounds: &bounds,
                    singular: &[POLE],
                    fairness: weights.fairness.times(FAIRER),
                    ..weights
                },
            )?;
            self.samples.iter_mut().for_each(|sample| sample.project(&self.spline));
            if round + 1 == FIRMNESS.len() {
                self.flatten_pole();
            }
            if firm {
                if self.kinks().any(|kink| kink.0 > HOPELESS_ANGLE) {
                    break;
                }
                self.samples.iter_mut().filter(|sample| sample.given).for_each(Sample::reweigh);
            }
            let lines = if (1..ROUNDS[0]).contains(&round) { self.wanted_lines(firm, budget) } else { Vec::new() };
            if !lines.is_empty() {
                self.spline.insert(&lines);
                system = System::new(&self.spline);
            }
        }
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

    /// The plane that the tangents at the pole lie nearest to; square to the centreplane on a round nose.
    fn best_pole_normal(&self) -> Option<Vec3> {
        let tangent = |t: f64| self.spline.local(Vec2::new(t, 0.0)).d[1].normalize();
        let across = if (0..2).all(|edge| self.is_round(edge)(0.01)) {
            Vec3::y()
        } else {
            (1..8).map(|i| tangent(f64::from(i) / 8.0)).sum()
        };
        (tangent(0.0) - tangent(1.0)).cross(&across).try_normalize(0.0).filter(|normal| normal.x.is_finite())
    }

    /// Whether the seams are smooth, nothing is folded and the cap is as near the net as the hull was.
    fn is_sound(&self) -> bool {
        let near = |sample: &Sample| !sample.given || sample.distance <= 3.0 * sample.allowed;
        self.pole_is_flat
            && self.kinks().all(|kink| kink.0 <= SOUND_ANGLE)
            && self.samples.iter().all(near)
            && folds(&self.spline).next().is_none()
    }

    /// Knots for the seams, if wanted, and then for the samples, as far as `budget` control points go.
    fn wanted_lines(&self, for_seams: bool, budget: usize) -> Vec<KnotLine> {
        let halving = |(_, at, axis)| KnotLine { extent: [0.0, 1.0], ..self.spline.halving_line(axis, at) };
        let mut lines: Vec<KnotLine> =
            self.kinks().filter(|kink| for_seams && kink.0 > WANTED_ANGLE).map(halving).collect();
        lines.extend(wanted_lines(&self.spline, &self.samples, 1.0, usize::MAX));
        // Until the seams have had their say, the samples get only a part.
        let budget = if for_seams { budget } else { 2 * budget / 3 };
        let mut knots = [0, 1].map(|axis| self.spline.inner_knots(&[[0.0, 1.0]; 2], axis));
        lines.retain(|line| {
            let is_new = !knots[line.axis].contains(&line.knot);
            // Each of the faces repeats three rows of its neighbour's.
            let fits = (knots[line.axis].len() + 8) * (knots[1 - line.axis].len() + 7) <= budget;
            if is_new && fits {
                knots[line.axis].push(line.knot);
            }
            fits || !is_new
        });
        lines
    }

    /// Puts the ring of control points around the pole exactly in its tangent plane, and in order.
    fn flatten_pole(&mut self) {
        /// The share of even spacing in the ring's bearings, which keeps any two of them apart.
        const EVEN: f64 = 0.3;
        let (Some(normal), pole) = (self.best_pole_normal(), self.cap.pole_of(&self.skin.spline)) else { return };
        let (functions, points) = (&self.spline.functions, &mut self.spline.points);
        let mut ring: Vec<usize> =
            (0..points.len()).filter(|&i| functions[i].knots[1][2] == 0.0 && functions[i].knots[1][3] > 0.0).collect();
        ring.sort_by(|&a, &b| functions[a].centre().x.total_cmp(&functions[b].centre().x));
        let (first, last) = (points[ring[0]] - pole, points[ring[ring.len() - 1]] - pole);
        let along = (first - last).normalize();
        let normal = (normal - along * along.dot(&normal)).normalize();
        let across = normal.cross(&along) * normal.cross(&along).dot(&(points[ring[ring.len() / 2]] - pole)).signum();
        let bearing = |&i: &usize| FRAC_PI_2 - along.dot(&(points[i] - pole)).atan2(across.dot(&(points[i] - pole)));
        let mut bearings: Vec<f64> = ring.iter().map(bearing).map(|bearing| bearing.clamp(0.0, PI)).collect();
        bearings.sort_by(f64::total_cmp);
        for (&i, bearing) in ring.iter().zip(bearings) {
            let t = functions[i].centre().x;
            // The ends keep to the rim's own plane, as `along` does.
            let bearing = if t == 0.0 || t == 1.0 { PI * t } else { bearing + EVEN * (PI * t - bearing) };
            let sine = if t == 1.0 { 0.0 } else { bearing.sin() };
            points[i] = pole + (along * bearing.cos() + across * sine) * (points[i] - pole).norm();
            points[i].y = points[i].y.max(0.0);
        }
        self.spline.refresh();
        self.pole_is_flat = true;
    }
}
