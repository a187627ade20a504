//! Lays a panel flat. Its border is free to take any shape, since the faces are trimmed to it, so the
//! chart needs no corners and has no singular points. On it, u runs forward.

mod align;
mod flatten;
mod pockets;
mod ties;

use crate::Error;
use crate::net::Lines;
use crate::scaffold::{HalfEdge, Panel, Scaffold};
use align::Course;
use flatten::{Facet, Flattening};
use loftsman_brep::DisjointSets;
use loftsman_lines::Kind;
use loftsman_nurbs::polyline::{least_by, sides};
use loftsman_nurbs::{Vec2, Vec3, range};
use rustc_hash::FxHashMap;

/// Lengths along the ship count this much beside lengths across it. Less gives a bulb or a skeg more
/// room, and turns the lengthwise lines further from the u axis.
pub(crate) const SQUEEZE: f64 = 0.5;

/// What a pocket's area counts for beside the hull's.
const POCKET: f64 = 0.05;

/// An edge draws the chart as firmly as a strip of this share of the hull's length resists shear.
const EDGE_WIDTH: f64 = 0.03;

/// The rounds of the search: how many steps each may take, and the share of their weights that the
/// courses and the tied knuckles have in it. Raising them at once would turn triangles over.
const ROUNDS: [(usize, f64, f64); 3] = [(4, 0.1, 3.0), (4, 1.0, 100.0), (4, 1.0, 1e4)];

/// The steps that are allowed for undoing the conformal map's uneven scale.
const FIRST_STEPS: usize = 12;

pub(crate) struct Chart {
    /// The place of each of the panel's vertices, by its number in the scaffold.
    pub at: FxHashMap<usize, Vec2>,
    /// For each tied edge, the parameter that is constant along it.
    pub ties: FxHashMap<usize, usize>,
}

impl Chart {
    pub fn new(lines: &Lines, scaffold: &Scaffold, panel: &Panel) -> Result<Self, Error> {
        let vertices_of = |half: &HalfEdge| {
            let mut vertices: Vec<usize> = scaffold.strands[half.edge].stops.iter().map(|stop| stop.1).collect();
            if half.backward {
                vertices.reverse();
            }
            vertices
        };
        let edge = |half: &HalfEdge| &lines.features.edges[half.edge];
        let mut used: Vec<usize> = panel.triangles.as_flattened().to_vec();
        used.extend(panel.loops.iter().flatten().chain(&panel.fillets).flat_map(vertices_of));
        used.sort_unstable();
        used.dedup();
        let own = |vertex: usize| used.partition_point(|&other| other < vertex);
        let squeezed = |&vertex: &usize| scaffold.points[vertex].component_mul(&Vec3::new(SQUEEZE, 1.0, 1.0));
        let points: Vec<Vec3> = used.iter().map(squeezed).collect();
        let facet =
            |corners: [usize; 3], weight: f64| Facet::new(corners, corners.map(|vertex| points[vertex]), weight);
        let mut facets: Vec<Facet> =
            panel.triangles.iter().filter_map(|corners| facet(corners.map(own), 1.0)).collect();
        let parallel = lines.parallel.map(|[aft, fore]| [aft - lines.reach, fore + lines.reach].map(|x| x * SQUEEZE));
        let halves = || panel.loops.iter().flatten().chain(&panel.fillets);
        let knuckles = || halves().filter(|half| edge(half).is_knuckle());
        let mut on_knuckle = vec![false; points.len()];
        knuckles().flat_map(vertices_of).for_each(|vertex| on_knuckle[own(vertex)] = true);
        let mut courses = align::of_shape(&facets, &points, &on_knuckle, lines.length, parallel);

        let facet_sides = facets.iter().enumerate().flat_map(|(index, facet)| {
            (0..3).map(move |i| {
                (
                    (facet.vertices[i], facet.vertices[(i + 1) % 3]),
                    (index, facet.corners[(i + 1) % 3] - facet.corners[i]),
                )
            })
        });
        let facet_sides: FxHashMap<(usize, usize), (usize, Vec2)> = facet_sides.collect();
        let along = |half: &HalfEdge, constant: Option<usize>| -> Vec<Course> {
            let course = |pair: &[usize]| {
                let &(facet, side) = facet_sides.get(&(own(pair[0]), own(pair[1])))?;
                let share = constant.map_or(align::lengthwise(points[own(pair[1])] - points[own(pair[0])]), |_| 1.0);
                let (weight, constant) = (EDGE_WIDTH * lines.length * side.norm() * share, constant.unwrap_or(1));
                Some(Course { facet, direction: side.try_normalize(0.0)?, weight, constant })
            };
            vertices_of(half).windows(2).filter_map(course).collect()
        };
        courses.extend(knuckles().flat_map(|half| along(half, None)));
        for border in &panel.loops {
            let is_profile = |half: &HalfEdge| edge(half).trace.kind == Kind::Profile;
            let mut border = border.clone();
            let first = border.iter().position(|half| !is_profile(half)).unwrap_or(0);
            border.rotate_left(first);
            for run in border.split(|half| !is_profile(half)) {
                let mut run: Vec<usize> = run.iter().flat_map(vertices_of).map(own).collect();
                run.dedup();
                facets.extend(pockets::fill(run, &points).into_iter().filter_map(|corners| facet(corners, POCKET)));
            }
        }

        let mut flattening = Flattening::conformal(facets, points.len(), pins(&points))?;
        scale_to_area(&mut flattening);
        flattening.relax(FIRST_STEPS)?;
        turn_forward(&mut flattening, &points);
        let tied: Vec<&HalfEdge> = halves().filter(|half| edge(half).tied).collect();
        let constant = |half: &HalfEdge| {
            let steps = vertices_of(half).into_iter().map(|vertex| flattening.at[own(vertex)]).collect::<Vec<_>>();
            steps.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<Vec2>().imin()
        };
        let ties: FxHashMap<usize, usize> = tied.iter().map(|half| (half.edge, constant(half))).collect();
        let held: Vec<Course> = tied.iter().flat_map(|half| along(half, Some(ties[&half.edge]))).collect();
        let free = flattening.at.clone();
        for (steps, share, tied_share) in ROUNDS {
            let all =
                courses.iter().map(|course| (course, share)).chain(held.iter().map(|course| (course, tied_share)));
            align::apply(&mut flattening.facets, all);
            flattening.relax(steps)?;
        }

        let mut at = flattening.at;
        for axis in 0..2 {
            let mut tied_lines = DisjointSets::new(at.len());
            for half in tied.iter().filter(|half| ties[&half.edge] == axis) {
                sides(&vertices_of(half)).for_each(|(a, b)| tied_lines.join(own(a), own(b)));
            }
            (0..at.len()).for_each(|vertex| at[vertex][axis] = at[tied_lines.root(vertex)][axis]);
            let roots: Vec<usize> = (0..at.len()).map(|vertex| tied_lines.root(vertex)).collect();
            let on_lines: Vec<Vec<usize>> = (tied.iter().filter(|half| ties[&half.edge] == axis && !half.backward))
                .map(|half| vertices_of(half).into_iter().map(own).collect())
                .collect();
            ties::keep_apart(&on_lines, &roots, axis, &free, &mut at, lines.reach);
            // Knots must not be negative, and the spline reaches beyond the panel.
            let [low, _] = range(at.iter().map(|at| at[axis]));
            at.iter_mut().for_each(|at| at[axis] += lines.length / 8.0 - low);
        }
        if !at.iter().flatten().all(|value| value.is_finite()) {
            return Err(Error::Fit("a panel cannot be laid flat".into()));
        }
        Ok(Self { at: used.iter().copied().zip(at).collect(), ties })
    }
}

/// Two vertices that lie far apart, at their distance along the u axis.
fn pins(points: &[Vec3]) -> [(usize, Vec2); 2] {
    let furthest = |from: usize| least_by(0..points.len(), |&to| -(points[to] - points[from]).norm()).unwrap_or(0);
    let (a, b) = (furthest(0), furthest(furthest(0)));
    [(a, Vec2::zeros()), (b, Vec2::x() * (points[b] - points[a]).norm())]
}

fn scale_to_area(flattening: &mut Flattening) {
    let area: f64 = flattening.facets.iter().map(|facet| facet.area).sum();
    let charted: f64 =
        flattening.facets.iter().map(|facet| facet.area * facet.jacobian(&flattening.at).determinant().abs()).sum();
    flattening.at.iter_mut().for_each(|at| *at *= (area / charted).sqrt());
}

/// Turns the chart so that u runs forward or, on a panel that faces along the ship, upward.
fn turn_forward(flattening: &mut Flattening, points: &[Vec3]) {
    let gradient = |axis: usize| -> Vec2 {
        let of = |facet: &Facet| {
            let own: Vec2 = (0..3).map(|i| facet.gradients[i] * points[facet.vertices[i]][axis]).sum();
            facet.jacobian(&flattening.at) * own * facet.area
        };
        flattening.facets.iter().map(of).sum()
    };
    let forward = least_by([gradient(0), gradient(2) / 2.0, gradient(1) / 4.0], |gradient| -gradient.norm());
    let forward = forward.and_then(|forward| forward.try_normalize(0.0)).unwrap_or(Vec2::x());
    flattening.at.iter_mut().for_each(|at| *at = Vec2::new(forward.dot(at), forward.perp(at)));
}
