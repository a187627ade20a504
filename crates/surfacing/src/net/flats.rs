//! The flat of side and the flat of bottom.

use super::Trace;
use loftsman_nurbs::Vec3;

/// Points this close to a plane, as a share of the hull's length, lie in it.
const ON_PLANE: f64 = 5e-7;

/// A flat is at least this wide on two stations, as a share of the hull's length.
const LEAST_WIDTH: f64 = 5e-3;

/// A plane of constant y or z that the hull touches over an area.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flat {
    pub axis: usize,
    pub level: f64,
    /// +1 if the water is on the side of higher coordinates, else -1.
    pub outward: f64,
    pub thickness: f64,
}

impl Flat {
    /// How far a point stands out of the plane, toward the water.
    pub fn height(&self, point: Vec3) -> f64 {
        (point[self.axis] - self.level) * self.outward
    }

    pub fn holds(&self, point: Vec3) -> bool {
        self.height(point).abs() <= self.thickness
    }
}

pub(super) fn find<'a>(stations: impl Iterator<Item = &'a Trace> + Clone, length: f64, noise: f64) -> Vec<Flat> {
    let thickness = (ON_PLANE * length).max(noise / 4.0);
    let flat = |(axis, outward): (usize, f64)| {
        // Each level chord, as its coordinate, its length and its station.
        let mut runs: Vec<(f64, f64, usize)> = Vec::new();
        for (station, trace) in stations.clone().enumerate() {
            let given: Vec<Vec3> = trace.nodes.iter().filter(|node| node.given).map(|node| node.position).collect();
            let level = given.windows(2).filter(|pair| (pair[0][axis] - pair[1][axis]).abs() <= thickness);
            runs.extend(level.map(|pair| (pair[0][axis], (pair[1] - pair[0]).norm(), station)));
        }
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let same_level = runs.chunk_by(|a, b| b.0 - a.0 <= thickness / 100.0);
        let level = crate::polyline::least(same_level, |group| -group.iter().map(|run| run.1).sum::<f64>())?[0].0;
        let mut widths = vec![0.0; stations.clone().count()];
        runs.iter().filter(|run| (run.0 - level).abs() <= thickness).for_each(|run| widths[run.2] += run.1);
        let wide = widths.iter().filter(|&&width| width > LEAST_WIDTH * length).count();
        (wide >= 2 && (axis == 2 || level > thickness)).then_some(Flat { axis, level, outward, thickness })
    };
    [(1, 1.0), (2, -1.0)].into_iter().filter_map(flat).collect()
}
