//! Loose points to curves.

use super::Sketch;
use crate::{Problem, Report, limits};
use loftsman_lines::internal::{extent, order_section, path_length, quantile, range, short};
use loftsman_lines::{Kind, NetPoint};

/// Shares of the hull's extent within which points are in one plane: as computed, and as measured.
const SAME_PLANE: [f64; 2] = [1e-7, 3e-4];

/// Among the points of waterlines and buttocks, this many with one x are a station and no coincidence.
const MIXED: usize = 8;

/// The points by plane across `axis`, each plane in the order of the file.
fn planes(points: &[NetPoint], axis: usize, share: f64) -> Vec<Vec<NetPoint>> {
    let gap = share * extent(points.iter().map(|p| p.position[axis]));
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[a].position[axis].total_cmp(&points[b].position[axis]));
    let plane = |indices: &[usize]| {
        let mut indices = indices.to_vec();
        indices.sort_unstable();
        indices.into_iter().map(|i| points[i]).collect::<Vec<_>>()
    };
    let planes = order.chunk_by(|&a, &b| points[b].position[axis] - points[a].position[axis] <= gap).map(plane);
    planes.filter(|plane| extent(plane.iter().map(|p| p.position[axis])) <= 5.0 * gap).collect()
}

/// The share of the points that lie in planes of at least `least` points.
fn coverage(planes: &[Vec<NetPoint>], least: usize, count: usize) -> f64 {
    planes.iter().map(Vec::len).filter(|&length| length >= least).sum::<usize>() as f64 / count as f64
}

/// Whether the points are several stations, one after another.
pub fn are_stations(points: &[NetPoint]) -> bool {
    let planes = planes(points, 0, SAME_PLANE[0]);
    planes.len() > 1 && coverage(&planes, 3, points.len()) > 0.8
}

/// Sorts `points` into stations, or failing that into waterlines, and adds those to the sketch.
pub fn add(sketch: &mut Sketch, points: &[NetPoint], report: &mut Report) -> Result<(), Problem> {
    let count = points.len();
    let attempts = [
        (0, SAME_PLANE[0], 3, 0.7),
        (0, SAME_PLANE[0], MIXED, 0.25),
        (0, SAME_PLANE[1], 3, 0.7),
        (0, SAME_PLANE[0], 2, 0.9),
        (2, SAME_PLANE[0], 4, 0.9),
        (0, SAME_PLANE[0], 4, 0.25),
    ];
    let fits = |&(axis, share, least, needed): &(usize, f64, usize, f64)| {
        let planes = planes(points, axis, share);
        (planes.len() > 1 && coverage(&planes, least, count) >= needed).then_some((axis, least, planes))
    };
    let Some((axis, least, planes)) = attempts.iter().find_map(fits) else {
        let cure = "give at least two stations, with x along the hull and several points at each x, or part the curves by empty lines";
        return Err(Problem::whole("its points do not lie on stations or waterlines", cure));
    };
    if axis == 2 {
        for mut plane in planes {
            plane.iter_mut().for_each(|p| p.position.y = p.position.y.abs());
            plane.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
            sketch.add(format!("WL{}", short(plane[0].position.z)), Kind::Diagonal, plane);
        }
        return Ok(());
    }
    let usual = quantile(planes.iter().flat_map(|plane| plane.iter().map(|_| plane.len() as f64)), 0.5);
    let on_centre = 1e-3 * range(points.iter().map(|p| p.position.y.abs()))[1];
    let is_mixed = coverage(&planes, 3, count) < 0.9 && least > 2;
    let (mut sorter, mut left) = (Sorter::default(), count);
    for mut plane in planes {
        let x = quantile(plane.iter().map(|p| p.position.x), 0.5);
        let central = plane.iter().filter(|p| p.position.y.abs() <= on_centre).count();
        let is_large = plane.len() as f64 >= (usual / 3.0).max(2.0);
        let is_station = if is_mixed {
            is_large && plane.len() >= least.max(4)
        } else {
            is_large || (central > 0 && plane.len() > 2)
        };
        if !is_station {
            plane.retain(|p| p.position.y.abs() <= on_centre);
            plane.truncate(1);
        }
        left -= plane.len();
        plane.iter_mut().for_each(|p| p.position.x = x);
        sorter.order(&mut plane)?;
        sketch.add(format!("ST{}", short(x)), Kind::Station, plane);
    }
    sorter.tell(report);
    if left > 0 {
        report.leave_out(format!("{left} points that are on no station"), None);
    }
    Ok(())
}

/// Orders the points of stations that are not in order.
#[derive(Default)]
pub struct Sorter {
    stations: usize,
    points: usize,
}

impl Sorter {
    pub fn order(&mut self, station: &mut Vec<NetPoint>) -> Result<(), Problem> {
        /// A station of more points than this is in order unless it wanders badly.
        const DENSE: usize = 200;
        let given = path_length(station);
        let [breadth, height] = [1, 2].map(|axis| extent(station.iter().map(|p| p.position[axis])));
        if given <= (breadth + height) * if station.len() > DENSE { 3.0 } else { 1.0 + 1e-9 } {
            return Ok(());
        }
        self.points += station.len();
        limits::UNSORTED_POINTS.check(station.len())?;
        limits::ALL_UNSORTED_POINTS.check(self.points)?;
        let [port, starboard] = range(station.iter().map(|p| p.position.y));
        let sides = if (-port).min(starboard) > 0.2 * breadth { 2.0 } else { 1.0 };
        let mut sorted = station.clone();
        sorted.retain(|p| sides == 1.0 || p.position.y >= 0.0);
        sorted.iter_mut().for_each(|p| p.position.y = p.position.y.abs());
        order_section(&mut sorted);
        if given > 1.01 * sides * path_length(&sorted) {
            *station = sorted;
            self.stations += 1;
        }
        Ok(())
    }

    pub fn tell(&self, report: &mut Report) {
        if self.stations > 0 {
            report.note(format!("the points of {} stations were put in order from keel to deck", self.stations));
        }
    }
}
