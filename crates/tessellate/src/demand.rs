//! How small the cells of a grid must be, probed all over a face.

use crate::sag::Tolerance;
use crate::spacing::subdivide;
use loftsman_nurbs::{Face, Jet, KnotVector};

/// The share of the sag that a grid is planned for. A higher one saves cells, but more of them then
/// fail their measurement and are cut.
const PLANNED_SAG: f64 = 0.93;
/// The same for the angle and the longest edge.
const PLANNED_ANGLE: f64 = 0.93;
/// How far a grid line may curve away from its chord, beside the cell's width. Far more would tilt
/// or fold the triangles in thin cells.
const SWAY: f64 = 0.25;
/// ... and beside the sag, however thin the cell is.
const LEAST_SWAY: f64 = 0.05;
/// The least share of a tolerance that one direction leaves to the other.
const LEAST_SHARE: f64 = 0.3;

/// What the surface at one place asks of a cell with the sides a and b in u and v. Pairs hold u, then v.
#[derive(Clone, Copy, Default)]
pub(crate) struct Probe {
    /// `bend[0] a² ≤ 1`, and so for b; on a dome the two share that one.
    bend: [f64; 2],
    is_dome: bool,
    /// `twist a b ≤ 1`.
    twist: f64,
    /// `turn[0] a² + turn[1] b² ≤ 1`, for the angle and the longest edge.
    turn: [f64; 2],
    /// `sway[0] a² ≤ max(1, room[0] b)`, and so for b.
    sway: [f64; 2],
    room: [f64; 2],
}

impl Probe {
    /// The probe, and the cells per unit that it wants if it alone decides.
    #[inline]
    fn new(jet: &Jet, tolerance: &Tolerance, extent: [f64; 2]) -> (Self, [f64; 2]) {
        let ([e, f, g], cross) = (jet.metric(), jet.du.cross(&jet.dv));
        let area = cross.norm();
        if area <= 1e-12 * (e + g) || area.is_nan() {
            return Default::default();
        }
        let (per_area, speed) = (1.0 / area, [e.sqrt(), g.sqrt()]);
        let (normal, per_speed) = (cross * per_area, [1.0 / speed[0], 1.0 / speed[1]]);
        let [l, m, n] = [jet.duu.dot(&normal), jet.duv.dot(&normal), jet.dvv.dot(&normal)];
        let per_sag = 1.0 / (8.0 * PLANNED_SAG * tolerance.sag_between(jet.point, jet.point));
        let per_turn = (per_area / (PLANNED_ANGLE * tolerance.angle)).powi(2);
        let per_length = (PLANNED_ANGLE * tolerance.max_edge).powi(-2);
        let turn = |a: f64, b: f64, own: f64| {
            ((g * a * a - 2.0 * f * a * b + e * b * b) * per_turn).max((own + f.abs()) * per_length)
        };
        let sideways = [jet.du.cross(&jet.duu).norm(), jet.dv.cross(&jet.dvv).norm()];
        let probe = Self {
            bend: [l.abs() * per_sag, n.abs() * per_sag],
            is_dome: l * n > 0.0,
            twist: 2.0 * m.abs() * per_sag,
            turn: [turn(l, m, e), turn(m, n, g)],
            sway: [0, 1].map(|axis| sideways[axis] * per_speed[axis] * per_sag / LEAST_SWAY),
            room: [0, 1].map(|axis| 8.0 * SWAY * area * per_speed[axis] * per_sag / LEAST_SWAY),
        };
        let shared = if probe.is_dome { 2.0 } else { 1.0 };
        let mut wanted = [0, 1].map(|k| (shared * probe.bend[k]).max(2.0 * probe.turn[k]).sqrt().max(1.0 / extent[k]));
        if probe.twist > wanted[0] * wanted[1] {
            // Twist alone does not say which way to cut, so the cells stay square where they can.
            wanted[0] = (probe.twist * speed[0] * per_speed[1]).sqrt().max(wanted[0]).min(probe.twist / wanted[1]);
            wanted[1] = probe.twist / wanted[0];
        }
        let swaying = |k: usize| (probe.sway[k] * (wanted[1 - k] / probe.room[k]).min(1.0)).sqrt();
        (probe, [0, 1].map(|k| wanted[k].max(swaying(k))))
    }

    /// The square of the cells per unit wanted along `axis`, if they are `other` long the other way.
    #[inline]
    pub fn given(&self, axis: usize, other: f64) -> f64 {
        let left = |taken: f64| (1.0 - taken * other * other).max(LEAST_SHARE);
        let bend = if self.is_dome { self.bend[axis] / left(self.bend[1 - axis]) } else { self.bend[axis] };
        let sway = self.sway[axis] / (self.room[axis] * other).max(1.0);
        bend.max(self.turn[axis] / left(self.turn[1 - axis])).max(sway).max((self.twist * other).powi(2))
    }
}

/// Probes on a grid over the part of a surface that a face uses; u varies fastest.
pub(crate) struct Demand {
    pub lines: [Vec<f64>; 2],
    pub probes: Vec<Probe>,
    /// The cells per unit in u and v that each probe wants.
    pub wanted: Vec<[f64; 2]>,
}

impl Demand {
    /// Probes at the knots and between them, on at least `intervals` each way.
    pub fn new(face: &Face, tolerance: &Tolerance, intervals: usize) -> Self {
        let lines = [(0, face.surface.u()), (1, face.surface.v())]
            .map(|(axis, knots)| probe_lines(face, axis, knots, intervals));
        let extent = lines.each_ref().map(|lines| lines[lines.len() - 1] - lines[0]);
        // The outer probes stand a little inside, off any collapsed edge.
        let [u, v] = lines.clone().map(|mut lines| {
            let last = lines.len() - 1;
            lines[0] += 0.02 * (lines[1] - lines[0]);
            lines[last] -= 0.02 * (lines[last] - lines[last - 1]);
            lines
        });
        let mut found = (Vec::with_capacity(u.len() * v.len()), Vec::with_capacity(u.len() * v.len()));
        face.surface.grid_jets(&u, &v, |_, _, jet| {
            let (probe, wanted) = Probe::new(&jet, tolerance, extent);
            found.0.push(probe);
            found.1.push(wanted);
        });
        Self { lines, probes: found.0, wanted: found.1 }
    }

    /// Where the probe on line `along` of `axis` and line `across` of the other axis is stored.
    #[inline]
    pub fn index(&self, axis: usize, along: usize, across: usize) -> usize {
        if axis == 0 { across * self.lines[0].len() + along } else { along * self.lines[0].len() + across }
    }
}

fn probe_lines(face: &Face, axis: usize, knots: &KnotVector, intervals: usize) -> Vec<f64> {
    let [start, end] = knots.domain();
    let used =
        face.trims.iter().flat_map(|trim| &trim.curves).flat_map(|curve| curve.points()).map(|point| point[axis]);
    let (low, high) = used.fold((end, start), |(low, high), t| (low.min(t), high.max(t)));
    let (low, high) = if low.max(start) < high.min(end) { (low.max(start), high.min(end)) } else { (start, end) };
    let inner = knots.breaks().into_iter().filter(|&knot| low < knot && knot < high);
    let breaks: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
    // A cubic's second derivative is straight between knots, so many spans need no probes between.
    let mut lines = subdivide(&breaks, intervals.div_ceil(breaks.len() - 1).max(knots.degree().div_ceil(3)));
    lines.dedup();
    lines
}
