//! Divides the control points that move into two halves, which can be worked on side by side.

use crate::spline::{LocalSpline, Rect};

/// How many parameter lines are tried each way.
const TRIES: usize = 48;

/// The free control points on the two sides of a parameter line, and those that reach across it.
pub(super) struct Dissection {
    pub halves: [Vec<u32>; 2],
    pub shared: Vec<u32>,
    /// The line's axis and value.
    pub line: (usize, f64),
}

impl Dissection {
    pub fn new(spline: &LocalSpline, free: &[bool]) -> Self {
        let controls = || (0..free.len()).filter(|&control| free[control]);
        let supports: Vec<Rect> = controls().map(|control| spline.support(control)).collect();
        let line @ (axis, value) = best_line(&supports).unwrap_or((0, f64::INFINITY));
        let [mut low, mut high, mut shared] = [Vec::new(), Vec::new(), Vec::new()];
        for (control, support) in controls().zip(supports) {
            match support[axis] {
                [_, end] if end <= value => low.push(control as u32),
                [start, _] if start >= value => high.push(control as u32),
                _ => shared.push(control as u32),
            }
        }
        Self { halves: [low, high], shared, line }
    }
}

/// The line that few `supports` reach across, and that leaves about as many on each side.
fn best_line(supports: &[Rect]) -> Option<(usize, f64)> {
    let picked = supports.iter().step_by(supports.len() / TRIES + 1).enumerate();
    let lines = picked.flat_map(|(turn, support)| [0, 1].map(|axis| (axis, support[axis][turn % 2])));
    let with_cost = |line @ (axis, value): (usize, f64)| {
        let count = |(low, high): (usize, usize), support: &Rect| {
            (low + usize::from(support[axis][1] <= value), high + usize::from(support[axis][0] >= value))
        };
        let (low, high) = supports.iter().fold((0, 0), count);
        let (across, fewer) = ((supports.len() - low - high) as f64, low.min(high) as f64);
        (fewer > across).then(|| (line, (across + 0.01 * supports.len() as f64) / fewer.powi(4)))
    };
    loftsman_nurbs::polyline::least_by(lines.filter_map(with_cost), |(_, cost)| *cost).map(|(line, _)| line)
}
