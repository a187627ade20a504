//! How small the cells of a grid must be, probed all over a face.

use crate::sag::Tolerance;
use loftsman_brep::cell_lines;
use loftsman_nurbs::{Face, Jet};

/// The fraction of the sag that a grid is planned for. A higher one saves cells, but more of them then
/// fail their measurement and are cut.
const PLANNED_SAG: f64 = 0.93;
/// The same for the angle and the longest edge.
const PLANNED_ANGLE: f64 = 0.93;
/// How far a grid line may curve away from its chord, beside the cell's width. Far more would tilt
/// or fold the triangles in thin cells.
const SWAY: f64 = 0.25;
/// ... and beside the sag, however thin the cell is.
const LEAST_SWAY: f64 = 0.05;
/// The most that the normal is taken to turn from one probe to the next, in radians. At a fold it
/// would ask for cells without end.
const MOST_TURN: f64 = 3.0;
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
    fn new(jet: &Jet, tolerance: &Tolerance, extent: [f64; 2], most_turn: [f64; 2]) -> (Self, [f64; 2]) {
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
        let turn = |a: f64, b: f64, own: f64, most: f64| {
            ((g * a * a - 2.0 * f * a * b + e * b * b) * per_turn).min(most).max((own + f.abs()) * per_length)
        };
        let sideways = [jet.du.cross(&jet.duu).norm(), jet.dv.cross(&jet.dvv).norm()];
        let probe = Self {
            bend: [l.abs() * per_sag, n.abs() * per_sag],
            is_dome: l * n > 0.0,
            twist: 2.0 * m.abs() * per_sag,
            turn: [turn(l, m, e, most_turn[0]), turn(m, n, g, most_turn[1])],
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
        // A cubic's second derivative is straight between knots, so many spans need no probes between.
        let lines = cell_lines(face, intervals);
        let extent = lines.each_ref().map(|lines| lines[lines.len() - 1] - lines[0]);
        // Each probe stands a little inside the wider interval beside it: off a collapsed edge, and
        // off the steep derivatives between two knots that nearly coincide.
        let [steps_u, steps_v] = lines.each_ref().map(|lines| {
            let wider = |k: usize| {
                let (before, after) =
                    (lines[k.saturating_sub(1)] - lines[k], lines[(k + 1).min(lines.len() - 1)] - lines[k]);
                if after >= -before { after } else { before }
            };
            (0..lines.len()).map(wider).collect::<Vec<f64>>()
        });
        let inset =
            |lines: &[f64], steps: &[f64]| lines.iter().zip(steps).map(|(t, step)| t + 0.02 * step).collect::<Vec<_>>();
        let (u, v) = (inset(&lines[0], &steps_u), inset(&lines[1], &steps_v));
        let most = |step: &f64| (MOST_TURN / (tolerance.angle * step)).powi(2);
        let [most_u, most_v] = [steps_u, steps_v].map(|steps| steps.iter().map(most).collect::<Vec<_>>());
        let mut found = (Vec::with_capacity(u.len() * v.len()), Vec::with_capacity(u.len() * v.len()));
        face.surface.grid_jets(&u, &v, |i, j, jet| {
            let (probe, wanted) = Probe::new(&jet, tolerance, extent, [most_u[i], most_v[j]]);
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
