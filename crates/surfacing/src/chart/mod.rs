//! Lays the half hull flat on the unit square: u runs forward, v from the keel to the deck, and
//! every lengthwise knuckle is a line of constant v.

mod bulges;
mod corners;
mod ends;
mod harmonic;
mod levels;
mod mesh;
mod straighten;

pub(crate) use corners::Corners;
pub(crate) use ends::End;
pub(crate) use levels::Level;

use crate::Error;
use crate::net::Lines;
use crate::polyline::{interpolate, least};
use harmonic::Laplacian;
use loftsman_nurbs::{Vec2, Vec3, chord_parameters};
use mesh::Mesh;

/// Lengths along the ship count this much beside lengths across it. Lower values keep the chart's
/// lines closer to stations and let it reach further into a bulb or a boss.
const SQUEEZE: f64 = 0.4;

/// The rows of rough points in a triangle at the rim.
const RIM_FILLING: usize = 3;

/// The parameter that is constant on each side, and its value: keel, bow, deck and stern.
pub(crate) const SIDES: [(usize, f64); 4] = [(1, 0.0), (0, 1.0), (1, 1.0), (0, 0.0)];

/// The simplest binary fraction within `play` of `value`. Knots fall on these, so a line there adds none.
pub(crate) fn on_knot(value: f64, play: f64) -> f64 {
    let rounded = |halvings: i32| (value * 2f64.powi(halvings)).round() / 2f64.powi(halvings);
    (1..30).map(rounded).find(|near| (near - value).abs() < play).unwrap_or(value)
}

fn squeezed(p: Vec3) -> Vec3 {
    Vec3::new(p.x * SQUEEZE, p.y, p.z)
}

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub ends: [End; 2],
    pub corners: Corners,
    /// The parameters of every node of the rim.
    pub rim: Vec<Vec2>,
    /// The parameters of every node of every station.
    pub stations: Vec<Vec<Vec2>>,
    /// Points of waterlines between the stations.
    pub bulges: Vec<(Vec3, Vec2)>,
    /// Rough points between the stations.
    pub filling: Vec<(Vec3, Vec2)>,
    pub levels: Vec<Level>,
}

impl Chart {
    pub fn new(lines: &Lines) -> Result<Self, Error> {
        let ends = [0, 1].map(|end| End::find(lines, end));
        let corners = Corners::choose(lines, &ends);
        let mesh = Mesh::new(lines, &corners);
        let laplacian = Laplacian::new(&mesh)?;
        let count = mesh.points.len();
        let sides: [Vec<usize>; 4] =
            std::array::from_fn(|side| corners.side(side).filter_map(|node| mesh.rim_vertex[node]).collect());
        let pinned = |values: [Option<Vec<f64>>; 4]| {
            let mut pins = vec![None; count];
            for (side, values) in sides.iter().zip(values) {
                side.iter().zip(values.unwrap_or_default()).for_each(|(&vertex, value)| pins[vertex] = Some(value));
            }
            pins
        };
        let constant = |side: usize, value: f64| Some(vec![value; sides[side].len()]);

        // With two sides free the map is conformal, which suits necks and noses but starves tips.
        let free_u = laplacian.solve(&pinned([None, constant(1, 1.0), None, constant(3, 0.0)]))?;
        let free_v = laplacian.solve(&pinned([constant(0, 0.0), None, constant(2, 1.0), None]))?;
        let amidships =
            least(&lines.stations, |station| (2.0 * station.trace.ends()[0].x - lines.span[0] - lines.span[1]).abs());
        let halfway: Vec<usize> =
            amidships.iter().flat_map(|station| station.ends).filter_map(|node| mesh.rim_vertex[node]).collect();
        let spaced = |side: usize, free: &[f64]| Some(space_side(&sides[side], &mesh.points, free, side < 2, &halfway));
        let u = laplacian.solve_evenly(&pinned([
            spaced(0, &free_u),
            constant(1, 1.0),
            spaced(2, &free_u),
            constant(3, 0.0),
        ]))?;
        let mut v_pins = pinned([constant(0, 0.0), spaced(1, &free_v), constant(2, 1.0), spaced(3, &free_v)]);
        let mut v = laplacian.solve_evenly(&v_pins)?;

        if !lines.parallel.is_empty() {
            pin_parallel_stations(lines, &mesh, &v, &mut v_pins);
            v = laplacian.solve_evenly(&v_pins)?;
        }
        let mut levels = levels::find(lines, &corners, &mesh, &v);
        let v = straighten::straightened(&levels, &mesh, &u, &v);
        let at: Vec<Vec2> = u.iter().zip(&v).map(|(u, v)| Vec2::new(u.clamp(0.0, 1.0), v.clamp(0.0, 1.0))).collect();
        let rim = spread(lines.rim.positions(), &mesh.rim_vertex, &at);
        let stations: Vec<Vec<Vec2>> = lines
            .stations
            .iter()
            .zip(&mesh.station_vertex)
            .map(|(station, vertices)| spread(station.trace.positions(), vertices, &at))
            .collect();
        levels.iter_mut().for_each(|level| levels::place_nodes(level, lines, &stations));
        // The rim gets fine knots at its kinks, so the triangles there are filled more densely.
        let rim_vertices = mesh.rim_vertex.iter().flatten().max().map_or(0, |last| last + 1);
        let inside = |corners: &[usize; 3]| {
            let rows = if corners.iter().any(|&vertex| vertex < rim_vertices) { RIM_FILLING } else { 1 };
            let shares = (0..rows).flat_map(move |i| {
                (0..rows - i).map(move |j| [i, j, rows - 1 - i - j].map(|k| (k as f64 + 1.0 / 3.0) / rows as f64))
            });
            let point = |shares: [f64; 3]| -> (Vec3, Vec2) {
                (
                    (0..3).map(|k| mesh.points[corners[k]] * shares[k]).sum(),
                    (0..3).map(|k| at[corners[k]] * shares[k]).sum(),
                )
            };
            shares.map(point).collect::<Vec<_>>()
        };
        // A triangle that cuts across a knuckle lies on neither of its sides.
        let straddles = |corners: &[usize; 3]| {
            let spans = |v: f64| corners.iter().any(|&i| at[i].y < v) && corners.iter().any(|&i| at[i].y > v);
            levels.iter().any(|level| {
                spans(level.v)
                    && level
                        .nodes
                        .first()
                        .zip(level.nodes.last())
                        .is_some_and(|(first, last)| corners.iter().any(|&i| (first.1..=last.1).contains(&at[i].x)))
            })
        };
        let bulges = mesh.on_waterlines.clone().map(|vertex| (mesh.points[vertex], at[vertex])).collect();
        Ok(Self {
            ends,
            corners,
            rim,
            stations,
            bulges,
            filling: mesh.triangles.iter().filter(|triangle| !straddles(triangle)).flat_map(inside).collect::<Vec<_>>(),
            levels,
        })
    }
}

/// A side's parameters: a blend of the conformal ones with arc length, which agree at a `halfway` vertex.
fn space_side(side: &[usize], points: &[Vec3], conformal: &[f64], rising: bool, halfway: &[usize]) -> Vec<f64> {
    /// The share of arc length. More gives tips their due; less keeps the chart's lines square.
    const ARC_SHARE: f64 = 0.4;
    let arc = chord_parameters(&side.iter().map(|&vertex| squeezed(points[vertex])).collect::<Vec<_>>());
    let (start, end) = if rising { (0.0, 1.0) } else { (1.0, 0.0) };
    let last = side.len() - 1;
    let middle = side[1..last].iter().position(|vertex| halfway.contains(vertex)).map(|i| i + 1);
    let stops: Vec<(f64, f64)> = [(0.0, start)]
        .into_iter()
        .chain(middle.map(|i| (arc[i], conformal[side[i]])))
        .chain([(arc[last], end)])
        .collect();
    let (keys, values): (Vec<f64>, Vec<f64>) = stops.into_iter().unzip();
    let mut reached: f64 = start;
    let blend = |(&vertex, &arc): (&usize, &f64)| {
        let value = conformal[vertex].clamp(0.0, 1.0);
        reached = if rising { reached.max(value) } else { reached.min(value) };
        reached + ARC_SHARE * (interpolate(&keys, &values, arc) - reached)
    };
    side.iter().zip(&arc).map(blend).collect()
}

/// Parameters for every node of a curve, from those of the nodes that are mesh vertices.
fn spread(positions: impl Iterator<Item = Vec3>, vertices: &[Option<usize>], at: &[Vec2]) -> Vec<Vec2> {
    let arc = chord_parameters(&positions.map(squeezed).collect::<Vec<_>>());
    let (keys, values): (Vec<f64>, Vec<Vec2>) =
        vertices.iter().zip(&arc).filter_map(|(vertex, &arc)| Some((arc, at[(*vertex)?]))).unzip();
    arc.iter().map(|&arc| interpolate(&keys, &values, arc)).collect()
}

/// Gives all stations of the parallel midbody the v of its middle one, so that the chart's lines run
/// straight there.
fn pin_parallel_stations(lines: &Lines, mesh: &Mesh, v: &[f64], pins: &mut [Option<f64>]) {
    let vertices = |station: usize| {
        let girth = chord_parameters(&lines.stations[station].trace.positions().collect::<Vec<_>>());
        let whole = girth[girth.len() - 1];
        girth
            .into_iter()
            .zip(&mesh.station_vertex[station])
            .filter_map(move |(girth, vertex)| Some((girth / whole, (*vertex)?)))
    };
    let (keys, values): (Vec<f64>, Vec<f64>) =
        vertices((lines.parallel.start + lines.parallel.end) / 2).map(|(share, vertex)| (share, v[vertex])).unzip();
    for (share, vertex) in lines.parallel.clone().flat_map(vertices) {
        pins[vertex].get_or_insert(interpolate(&keys, &values, share));
    }
}
