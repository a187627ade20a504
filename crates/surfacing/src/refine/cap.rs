//! Refines a cap's Hermite-Coons patches as one spline in the cap's own polar parameters.

use crate::fit::{Bound, Problem, Sample, Slope, System, folds, wanted_lines};
use crate::hull::Part;
use crate::layout::{Cap, CapPiece};
use crate::patches::Patch;
use crate::polyline::angle;
use crate::skin::{Skin, Stage, mirror_slopes, sites_along};
use crate::spline::{KnotLine, LocalSpline, within};
use crate::tune;
use crate::{Error, Method};
use loftsman_nurbs::{Curve, Vec2, Vec3};

/// The spans from the pole to the seam that the cap starts with.
const RADIAL_SPANS: usize = 8;

/// The two halves are one C2 surface up to this share of the way out. Beyond it they need a crease
/// in their parameters, to reach the corner of the seam.
const JOINED: f64 = 0.5;

/// Rounds in which knots may be added, and steps after them.
const ROUNDS: [usize; 2] = [5, 2];

/// The angle at a seam, in radians, that costs as much as one tolerance.
const SEAM_ANGLE: f64 = 2e-5;

/// Knots are added until the seams are within this angle, in radians.
const WANTED_ANGLE: f64 = 1e-4;

/// A cap is given up if its seams end above the first of these angles, in radians, or are above the
/// second once they are firmly held.
const SOUND_ANGLE: f64 = 5e-4;
const HOPELESS_ANGLE: f64 = 0.2;

/// How firmly the inner seam is held in the first rounds, while its normals are still to be found.
const FIRMNESS: [f64; 2] = [1e-7, 1e-4];

const POLE: crate::spline::Rect = [[0.0, 1.0], [0.0, 0.0]];

/// The rays and the rings on which the rest of the hull's spline is sampled.
const COPY_GRID: [usize; 2] = [48, 14];

struct CapFit<'a> {
    skin: &'a Skin,
    cap: &'a Cap,
    spline: LocalSpline,
    samples: Vec<Sample>,
    pole_normal: Option<Vec3>,
}

pub(super) fn refine(skin: &Skin, cap: &Cap, seeds: &[Patch]) -> Result<Vec<Part>, Error> {
    let mut fit = CapFit::from_seeds(skin, cap, seeds)?;
    fit.gather_samples();
    let mut system = System::new(&fit.spline);
    for round in 0..ROUNDS[0] + ROUNDS[1] {
        let (slopes, bounds) = (fit.slopes(round), fit.bounds());
        let stage = Stage::Settling { step: round.saturating_sub(ROUNDS[0]) };
        system.step(
            &mut fit.spline,
            &Problem {
                samples: &fit.samples,
                slopes: &slopes,
                bounds: &bounds,
                singular: &[POLE],
                ..stage.problem(&skin.lines)
            },
        )?;
        fit.samples.iter_mut().for_each(|sample| sample.project(&fit.spline));
        if round + 1 == FIRMNESS.len() {
            fit.flatten_pole();
        }
        if tune("v", 0.0) > 0.0 {
            let w = fit
                .samples
                .iter()
                .max_by(|a, b| (a.distance / a.allowed).total_cmp(&(b.distance / b.allowed)))
                .unwrap();
            let k = fit.kinks().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            eprintln!(
                "cap fn {} worst {:.1} at {:.3?} kink {:.4} at {:.3?} {:?} t {}",
                fit.spline.functions.len(),
                w.distance / w.allowed,
                w.at,
                k.0.to_degrees(),
                k.1,
                fit.pole_normal,
                std::time::UNIX_EPOCH.elapsed().unwrap().subsec_millis()
            );
        }
        if round >= FIRMNESS.len() && fit.kinks().any(|kink| kink.0 > HOPELESS_ANGLE) {
            break;
        }
        let lines =
            if (1..ROUNDS[0]).contains(&round) { fit.wanted_lines(round >= FIRMNESS.len()) } else { Vec::new() };
        if !lines.is_empty() {
            fit.spline.insert(&lines);
            system = System::new(&fit.spline);
        }
    }
    if !fit.is_sound() {
        // The hull's own spline is as exact here; it only has a corner where the rim has none.
        return Ok(vec![Part {
            name: cap.name(),
            method: Method::Girths,
            surface: skin.spline.surface(&cap.rect())?,
            like_chart: true,
        }]);
    }
    let part = |piece: CapPiece| {
        Ok(Part {
            name: piece.name,
            method: piece.method,
            surface: fit.spline.surface(&piece.rect)?,
            like_chart: cap.keeps_orientation(),
        })
    };
    cap.pieces().map(part).collect()
}

/// One half of the cap's seam as the hull's spline has it, running with t.
fn seam_half(skin: &Skin, cap: &Cap, half: usize) -> Result<Curve, Error> {
    let mut strip = cap.rect();
    strip[half] = [cap.inner[half] - 1e-12, cap.inner[half] + 1e-12];
    let surface = skin.spline.surface(&strip)?;
    let curve = if half == 0 { surface.column(cap.inner.x) } else { surface.row(cap.inner.y) };
    let rising = cap.seam(0.5 * half as f64)[1 - half] < cap.seam(0.5 * (half + 1) as f64)[1 - half];
    Ok(if rising { curve } else { curve.reversed() })
}

impl<'a> CapFit<'a> {
    /// The spline nearest to the Hermite-Coons patches that has the hull's seam and one pole.
    fn from_seeds(skin: &'a Skin, cap: &'a Cap, seeds: &[Patch]) -> Result<Self, Error> {
        let halves = [seam_half(skin, cap, 0)?, seam_half(skin, cap, 1)?];
        let mut around = vec![0.0];
        for (half, curve) in halves.iter().enumerate() {
            let [start, end] = curve.domain();
            around.extend(
                curve.knots().breaks()[1..].iter().map(|knot| (half as f64 + (knot - start) / (end - start)) / 2.0),
            );
        }
        let mut spline =
            LocalSpline::new([around, (0..=RADIAL_SPANS).map(|i| i as f64 / RADIAL_SPANS as f64).collect()]);
        spline.insert(&[KnotLine { axis: 0, knot: 0.5, extent: [JOINED, 1.0], crease: true }]);
        let seed = |at: Vec2| {
            let holds =
                |piece: &CapPiece| (0..2).all(|axis| (piece.rect[axis][0]..=piece.rect[axis][1]).contains(&at[axis]));
            let found = cap.pieces().zip(seeds).find(|(piece, _)| holds(piece));
            found.map_or(Vec3::zeros(), |(piece, patch)| {
                let unit = Vec2::from_fn(|axis, _| {
                    (at[axis] - piece.rect[axis][0]) / (piece.rect[axis][1] - piece.rect[axis][0])
                });
                patch.surface.point(unit.x, unit.y)
            })
        };
        let pole = skin.spline.point(cap.corner);
        let mut on_seam: Vec<usize> =
            (0..spline.functions.len()).filter(|&i| spline.functions[i].lies_on(1, 1.0)).collect();
        on_seam.sort_by(|&a, &b| spline.functions[a].centre().x.total_cmp(&spline.functions[b].centre().x));
        for (function, point) in spline.functions.iter().zip(&mut spline.points) {
            *point = if function.lies_on(1, 0.0) { pole } else { seed(function.centre()) };
        }
        on_seam
            .iter()
            .zip(halves[0].points().iter().chain(&halves[1].points()[1..]))
            .for_each(|(&i, &point)| spline.points[i] = point);
        // Two knots more each way than the seam has leave room to turn the tangents onto its normals.
        let extra: Vec<KnotLine> = [0.125, 0.25, 0.375, 0.625, 0.75, 0.875]
            .into_iter()
            .filter(|&t| {
                let span = spline.elements[spline.locate(Vec2::new(t, 0.5))].rect[0];
                (t - span[0]).min(span[1] - t) > 0.05
            })
            .map(|t| KnotLine::simple(0, t, [0.0, 1.0]))
            .collect();
        spline.insert(&extra);

        let sites = spline
            .elements
            .iter()
            .flat_map(|element| [0.2, 0.8].map(|a| [0.2, 0.8].map(|b| within(&element.rect, a, b))))
            .flatten();
        let samples: Vec<Sample> = sites.map(|at| Sample::new(seed(at), at, 1.0, f64::INFINITY).fixed()).collect();
        let mut fit = Self { skin, cap, spline, samples, pole_normal: None };
        let (bounds, stage) = (fit.bounds(), Stage::Following { slack: 1.0 });
        System::new(&fit.spline).step(
            &mut fit.spline,
            &Problem { samples: &fit.samples, bounds: &bounds, singular: &[POLE], ..stage.problem(&skin.lines) },
        )?;
        Ok(fit)
    }

    /// The net's samples that fall on the cap, and points of the hull's spline between them.
    fn gather_samples(&mut self) {
        let (skin, cap, finder) = (self.skin, self.cap, self.spline.finder());
        let rect = cap.rect();
        let inside = |sample: &&Sample| (0..2).all(|axis| (rect[axis][0]..=rect[axis][1]).contains(&sample.at[axis]));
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
            samples.push(Sample::new(skin.spline.point(at), at, tune("copy", 0.3) * s * s, skin.lines.tolerance / s));
        }
        for sample in &mut samples {
            let edge = (0..2).find(|&edge| sample.at[cap.edge_axis(edge)] == cap.corner[cap.edge_axis(edge)]);
            *sample = Sample { at: finder.near(sample.target), bounds: [[0.0, 1.0]; 2], ..*sample };
            *sample = edge.map_or(*sample, |edge| sample.held(0, edge as f64));
            sample.project(&self.spline);
        }
        self.samples = samples;
    }

    fn bounds(&self) -> Vec<[Bound; 3]> {
        let planes = self.cap.sides.map(|side| self.skin.planes_of(side));
        let bound = |(function, point): (&crate::spline::Function, &Vec3)| {
            if function.lies_on(1, 0.0)
                || function.lies_on(1, 1.0)
                || (self.pole_normal.is_some() && function.knots[1][2] == 0.0)
            {
                return [0, 1, 2].map(|axis| Bound::At(point[axis]));
            }
            let mut bounds = [Bound::Free, Bound::AtLeast(0.0), Bound::Free];
            for edge in (0..2).filter(|&edge| function.lies_on(0, edge as f64)) {
                planes[edge].iter().for_each(|&(coordinate, level)| bounds[coordinate] = Bound::At(level));
            }
            bounds
        };
        self.spline.functions.iter().zip(&self.spline.points).map(bound).collect()
    }

    /// The normal that the hull's spline has at the seam's point `t`, turned like the cap's.
    fn seam_normal(&self, t: f64) -> Vec3 {
        self.skin.spline.local(self.cap.seam(t)).normal() * if self.cap.keeps_orientation() { 1.0 } else { -1.0 }
    }

    /// The two sides of the middle seam at `at`.
    fn both_sides(at: Vec2) -> [Vec2; 2] {
        [Vec2::new(0.5 - 1e-13, at.y), at]
    }

    fn is_round(&self, edge: usize) -> impl Fn(f64) -> bool {
        let (round, along) = (self.skin.round_at(self.cap.sides[edge]), 1 - self.cap.edge_axis(edge));
        move |s| round(self.cap.along_ray(&self.skin.spline, edge as f64, s)[along])
    }

    fn slopes(&self, round: usize) -> Vec<Slope> {
        let (spline, tolerance) = (&self.spline, self.skin.lines.tolerance);
        let weight = (tolerance / tune("seam", SEAM_ANGLE)).powi(2);
        let firm = weight * FIRMNESS.get(round).unwrap_or(&1.0);
        let across = |at: Vec2, along: usize, normal: Vec3| {
            Slope::toward(spline, at, normal.cross(&spline.local(at).d[along]), normal, weight)
        };
        let mut slopes: Vec<Slope> =
            sites_along(spline, 1, 1.0).filter_map(|at| across(at, 0, self.seam_normal(at.x))).collect();
        for at in sites_along(spline, 0, 0.5).filter(|at| at.y > JOINED) {
            let normal = Self::both_sides(at).map(|at| spline.local(at).normal()).iter().sum::<Vec3>().normalize();
            slopes.extend(
                Self::both_sides(at)
                    .into_iter()
                    .filter_map(|at| across(at, 1, normal))
                    .map(|slope| Slope { weight: firm, ..slope }),
            );
        }
        for edge in 0..2 {
            let round = self.is_round(edge);
            slopes.extend(
                sites_along(spline, 0, edge as f64)
                    .filter(|at| round(at.y))
                    .flat_map(|at| mirror_slopes(spline, at, 0, tolerance)),
            );
        }
        slopes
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

    /// The angle between the normals, the place and the seam's own axis, along the outer and the middle seam.
    fn kinks(&self) -> impl Iterator<Item = (f64, Vec2, usize)> + '_ {
        let normal = |at: Vec2| self.spline.local(at).normal();
        let outer = sites_along(&self.spline, 1, 1.0).map(move |at| (angle(normal(at), self.seam_normal(at.x)), at, 0));
        outer.chain(
            sites_along(&self.spline, 0, 0.5)
                .map(move |at| (angle(normal(Self::both_sides(at)[0]), normal(at)), at, 1)),
        )
    }

    /// Whether the seams are smooth, nothing is folded and the cap is as near the net as the hull was.
    fn is_sound(&self) -> bool {
        let near = |sample: &Sample| !sample.given || sample.distance <= 2.0 * sample.allowed;
        if tune("v", 0.0) > 0.0 {
            eprintln!("cap near {} folds {:?}", self.samples.iter().all(near), folds(&self.spline).collect::<Vec<_>>());
        }
        self.kinks().all(|kink| kink.0 <= SOUND_ANGLE)
            && self.samples.iter().all(near)
            && folds(&self.spline).next().is_none()
    }

    fn wanted_lines(&self, for_seams: bool) -> Vec<KnotLine> {
        let mut lines = wanted_lines(&self.spline, &self.samples, 1.0, 40);
        for (_, at, axis) in self.kinks().filter(|kink| for_seams && kink.0 > WANTED_ANGLE) {
            let span = self.spline.elements[self.spline.locate(at)].rect[axis];
            lines.push(KnotLine::simple(axis, self.spline.halving_knot(axis, span), [0.0, 1.0]));
        }
        lines
    }

    /// Puts the ring of control points around the pole exactly in its tangent plane.
    fn flatten_pole(&mut self) {
        self.pole_normal = self.best_pole_normal();
        let (Some(normal), pole) = (self.pole_normal, self.skin.spline.point(self.cap.corner)) else { return };
        for (function, point) in self.spline.functions.iter().zip(&mut self.spline.points) {
            if function.knots[1][2] == 0.0 {
                // On the profile the point must stay in the centreplane.
                let push = if point.y == 0.0 && normal.y.abs() < 0.99 {
                    Vec3::new(normal.x, 0.0, normal.z) / normal.xz().norm_squared()
                } else {
                    normal
                };
                *point -= push * normal.dot(&(*point - pole));
                point.y = point.y.max(0.0);
            }
        }
        self.spline.refresh();
    }
}
