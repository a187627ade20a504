//! The flat of side, the flat of bottom and the parallel midbody.

use super::Trace;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::{distance, least_by};

/// Points this close to a plane, as a share of the hull's length, lie in it.
const ON_PLANE: f64 = 5e-7;

/// A flat is at least this wide on two stations, as a share of the hull's length.
const LEAST_WIDTH: f64 = 5e-3;

/// A point this far off, as a share of the hull's length, speaks against a flat or a parallel midbody.
const DISSENT: f64 = 2e-5;

/// A plane of constant y or z that the hull touches over an area.
#[derive(Clone, Debug)]
pub(crate) struct Flat {
    pub axis: usize,
    pub level: f64,
    /// +1 if the water is on the side of higher coordinates, else -1.
    pub outward: f64,
    thickness: f64,
    /// Each station's x, and the range of the remaining coordinate over which it lies in the plane.
    runs: Vec<(f64, [f64; 2])>,
    /// The ranges of x in which the hull stands out of the plane somewhere.
    passed: Vec<[f64; 2]>,
}

impl Flat {
    /// How far a point stands out of the plane, toward the water.
    pub fn height(&self, point: Vec3) -> f64 {
        (point[self.axis] - self.level) * self.outward
    }

    /// Whether the given points around `x` say that the hull goes no further than the plane.
    pub fn bounds_hull_at(&self, x: f64) -> bool {
        !self.passed.iter().any(|&[aft, fore]| aft <= x && x <= fore)
    }

    /// Whether the flat has any width on one of the stations around `x`.
    pub fn reaches(&self, x: f64) -> bool {
        let next = self.runs.partition_point(|run| run.0 < x);
        self.runs[next.saturating_sub(1)..self.runs.len().min(next + 1)].iter().any(|(_, [low, high])| low < high)
    }

    pub fn holds(&self, point: Vec3) -> bool {
        self.height(point).abs() <= self.thickness
    }

    /// Whether `point` is within `slack` of the plane, where the stations on both sides lie in it.
    pub fn covers(&self, point: Vec3, slack: f64) -> bool {
        let next = self.runs.partition_point(|run| run.0 < point.x);
        let inside = |run: &(f64, [f64; 2])| (run.1[0]..=run.1[1]).contains(&point[3 - self.axis]);
        0 < next
            && next < self.runs.len()
            && self.height(point).abs() <= slack
            && self.runs[next - 1..=next].iter().all(inside)
    }
}

fn thickness(length: f64, noise: f64) -> f64 {
    (ON_PLANE * length).max(noise / 4.0)
}

/// `between` are the given points of all other curves, which must not say otherwise, and `outlines`
/// those of the rim and the knuckles.
pub(super) fn find(stations: &[Trace], between: &[Vec3], outlines: &[Vec3], length: f64, noise: f64) -> Vec<Flat> {
    let thickness = thickness(length, noise);
    let given: Vec<Vec<Vec3>> = stations.iter().map(|station| station.given().collect()).collect();
    let flat = |(axis, outward): (usize, f64)| {
        let level_chords = given
            .iter()
            .flat_map(|points| points.windows(2))
            .filter(|pair| (pair[0][axis] - pair[1][axis]).abs() <= thickness);
        let mut chords: Vec<(f64, f64)> =
            level_chords.map(|pair| (pair[0][axis], (pair[1] - pair[0]).norm())).collect();
        chords.sort_by(|a, b| a.0.total_cmp(&b.0));
        let same_level = chords.chunk_by(|a, b| b.0 - a.0 <= thickness / 100.0);
        let level = least_by(same_level, |group| -group.iter().map(|chord| chord.1).sum::<f64>())?[0].0;
        let in_plane = |p: &Vec3| (p[axis] - level).abs() <= thickness;
        let widest_run = |points: &Vec<Vec3>| {
            let runs =
                points.split(|p| !in_plane(p)).filter_map(|run| Some([run.first()?[3 - axis], run.last()?[3 - axis]]));
            (
                points[0].x,
                least_by(runs.map(|[a, b]| [a.min(b), a.max(b)]), |run| run[0] - run[1]).unwrap_or([1.0, -1.0]),
            )
        };
        let runs: Vec<(f64, [f64; 2])> = given.iter().map(widest_run).collect();
        let wide = runs.iter().filter(|(_, run)| run[1] - run[0] > LEAST_WIDTH * length).count();
        let beyond =
            given.iter().flatten().chain(between).chain(outlines).filter(|p| (p[axis] - level) * outward > thickness);
        let to_next_stations = |point: &Vec3| {
            let aft = runs.iter().rfind(|run| run.0 < point.x - thickness).map_or(f64::NEG_INFINITY, |run| run.0);
            [aft, runs.iter().find(|run| run.0 > point.x + thickness).map_or(f64::INFINITY, |run| run.0)]
        };
        let mut passed: Vec<[f64; 2]> = beyond.map(to_next_stations).collect();
        passed.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        passed.dedup();
        let flat = Flat { axis, level, outward, thickness, runs, passed };
        let heights: Vec<f64> = between
            .iter()
            .filter(|&&point| flat.covers(point, LEAST_WIDTH * length))
            .map(|&point| flat.height(point))
            .collect();
        let dissent = heights.iter().filter(|height| height.abs() > DISSENT * length).count();
        (wide >= 2 && (axis == 2 || level > thickness) && 4 * dissent <= heights.len()).then_some(flat)
    };
    [(1, 1.0), (2, -1.0)].into_iter().filter_map(flat).collect()
}

/// The lowest and the highest x of the longest run of stations that have one shape.
pub(super) fn parallel_midbody(stations: &[Trace], between: &[Vec3], length: f64, noise: f64) -> Option<[f64; 2]> {
    let thickness = thickness(length, noise);
    let same = |a: &Trace, b: &Trace| {
        let shift = Vec3::x() * (b.nodes[0].position.x - a.nodes[0].position.x);
        let shared = |p: Vec3| distance(b.given(), p).min(b.nearest(p).distance) <= 2.0 * thickness;
        shift.x > 0.0 && a.given().all(|p| shared(p + shift))
    };
    let x = |station: usize| stations[station].nodes[0].position.x;
    let run = |start: usize| {
        start
            ..(start + 1..stations.len()).find(|&end| !same(&stations[start], &stations[end])).unwrap_or(stations.len())
    };
    // The two stations beside the middle of a symmetric hull have one shape too.
    let confirmed = |run: &std::ops::Range<usize>| {
        let (aft, fore) = (x(run.start), x(run.end - 1));
        let mut inside = between.iter().filter(|point| aft < point.x && point.x < fore).peekable();
        let on_it =
            |point: &Vec3| stations[run.start].nearest(Vec3::new(aft, point.y, point.z)).distance < DISSENT * length;
        // Stations are left out only where there is nothing new to show.
        let beside =
            [run.start.checked_sub(1).map(|before| aft - x(before)), stations.get(run.end).map(|_| x(run.end) - fore)];
        let is_gap = beside.into_iter().flatten().all(|spacing| fore - aft > 1.5 * spacing);
        run.len() > 2 || ((is_gap || inside.peek().is_some()) && run.len() > 1 && inside.all(on_it))
    };
    let runs = (0..stations.len()).map(run).filter(confirmed).map(|run| [x(run.start), x(run.end - 1)]);
    least_by(runs, |[aft, fore]| aft - fore)
}
