//! Stretches the chart's v so that each knuckle lies on its level.

use super::Level;
use super::mesh::Mesh;
use crate::polyline::interpolate;

/// Beyond a knuckle's open end, its shift of the chart dies away over this much of u. A sudden end
/// would pinch the chart there.
const RUN_OUT: f64 = 0.3;

/// A run-out gives way where it would squeeze the chart to less than this share.
const LEAST_SQUEEZE: f64 = 0.2;

/// A knuckle as it runs on the chart without levels.
struct Course {
    level: f64,
    vertices: Vec<usize>,
    u: Vec<f64>,
    v: Vec<f64>,
}

impl Course {
    fn new(level: &Level, mesh: &Mesh, u: &[f64], v: &[f64]) -> Self {
        let crossings = level.crossings.iter().filter_map(|&[station, node]| mesh.station_vertex[station][node]);
        let mut vertices: Vec<usize> =
            crossings.chain(level.on_rim.iter().filter_map(|&node| mesh.rim_vertex[node?])).collect();
        vertices.sort_by(|&a, &b| u[a].total_cmp(&u[b]));
        let [u, v] = [u, v].map(|values| vertices.iter().map(|&vertex| values[vertex]).collect());
        Self { level: level.v, vertices, u, v }
    }

    /// How far `u` lies beyond the ends.
    fn beyond(&self, u: f64) -> f64 {
        (self.u[0] - u).max(u - self.u[self.u.len() - 1]).max(0.0)
    }

    /// The knuckle's v at `u`, and where that is to go.
    fn stop(&self, u: f64) -> (f64, f64) {
        let from = interpolate(&self.u, &self.v, u);
        let faded = (self.beyond(u) / RUN_OUT).min(1.0);
        (from, self.level + (from - self.level) * faded * faded * (3.0 - 2.0 * faded))
    }
}

/// The vertices' new v. At each u it is stretched evenly between the knuckles, so nothing turns over.
pub(super) fn straightened(levels: &[Level], mesh: &Mesh, u: &[f64], v: &[f64]) -> Vec<f64> {
    let courses: Vec<Course> =
        levels.iter().map(|level| Course::new(level, mesh, u, v)).filter(|course| course.u.len() > 1).collect();
    let stretched = |(&u, &v): (&f64, &f64)| {
        let mut nearest: Vec<&Course> = courses.iter().filter(|course| course.beyond(u) < RUN_OUT).collect();
        nearest.sort_by(|a, b| a.beyond(u).total_cmp(&b.beyond(u)));
        let mut stops = vec![(0.0, 0.0), (1.0, 1.0)];
        for course in nearest {
            let (from, to) = course.stop(u);
            let least = if course.beyond(u) > 0.0 { LEAST_SQUEEZE } else { 0.0 };
            if stops.iter().all(|other| from != other.0 && (to - other.1) / (from - other.0) > least) {
                stops.push((from, to));
            }
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (keys, values): (Vec<f64>, Vec<f64>) = stops.into_iter().unzip();
        interpolate(&keys, &values, v)
    };
    let mut v: Vec<f64> = u.iter().zip(v).map(stretched).collect();
    for course in &courses {
        course.vertices.iter().for_each(|&vertex| v[vertex] = course.level);
    }
    v
}
