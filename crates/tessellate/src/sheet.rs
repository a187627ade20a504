//! The mesh of one face while it is being made.

use crate::Vertex;
use crate::grid::Grid;
use crate::links::SharedPoint;
use crate::mesh::edge_key;
use crate::plan::Plan;
use crate::poles::Pole;
use crate::sag::Tolerance;
use crate::stitch::stitch;
use loftsman_brep::Topology;
use loftsman_nurbs::{Surface, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// What a vertex on the rim shares with others.
#[derive(Clone, Copy)]
pub(crate) struct Weld {
    /// The same number on every face that has this point.
    pub id: u32,
    pub position: Vec3,
    pub pole: Option<Pole>,
}

/// The links with their points, and the weld number of each link's first inner point.
pub(crate) struct Skeleton {
    pub topology: Topology,
    pub points: Vec<Vec<SharedPoint>>,
    pub first_ids: Vec<u32>,
}

pub(crate) struct Sheet<'a> {
    pub surface: &'a Surface,
    pub tolerance: &'a Tolerance,
    /// The rim's vertices come first. All lie on the surface until the welds are applied.
    pub vertices: Vec<Vertex>,
    pub welds: Vec<Weld>,
    pub rings: Vec<Range<u32>>,
    /// The rim's edges, which the neighbours use too and which therefore stay whole.
    pub fixed: FxHashSet<[u32; 2]>,
    pub triangles: Vec<[u32; 3]>,
    /// The triangles still to be measured.
    pub suspects: Vec<usize>,
    /// The mean cells per unit in u and v.
    pub scale: Vec2,
    pub sag: f64,
    pub missed: usize,
}

impl<'a> Sheet<'a> {
    /// A sheet with the rim of `face` and no triangles.
    pub fn new(face: usize, surface: &'a Surface, skeleton: &Skeleton, tolerance: &'a Tolerance) -> Self {
        let (mut vertices, mut welds, mut rings) = (Vec::new(), Vec::new(), Vec::new());
        for ring in &skeleton.topology.loops[face] {
            let start = vertices.len();
            for &(index, side) in ring {
                let (link, points) = (&skeleton.topology.links[index], &skeleton.points[index]);
                let (steps, forward) = (points.len() - 1, link.uses[side].forward);
                // Each link gives its first point; its last is the next link's first.
                for k in (0..steps).map(|k| if forward { k } else { steps - k }) {
                    let corner = link.ends[usize::from(!forward)];
                    let (id, position) = if link.collapsed || k == 0 || k == steps {
                        (corner as u32, skeleton.topology.vertices[corner])
                    } else {
                        (skeleton.first_ids[index] + k as u32 - 1, points[k].position())
                    };
                    vertices.push(points[k].sides[side]);
                    welds.push(Weld { id, position, pole: None });
                }
            }
            rings.push(start as u32..vertices.len() as u32);
        }
        let (fixed, triangles, suspects) = Default::default();
        Self {
            surface,
            tolerance,
            vertices,
            welds,
            rings,
            fixed,
            triangles,
            suspects,
            scale: Vec2::zeros(),
            sag: 0.0,
            missed: 0,
        }
    }

    pub fn rim(&self) -> impl Iterator<Item = [u32; 2]> {
        self.rings.iter().flat_map(|ring| ring.clone().map(|k| [k, if k + 1 == ring.end { ring.start } else { k + 1 }]))
    }

    pub fn pole(&self, vertex: u32) -> Option<Pole> {
        self.welds.get(vertex as usize)?.pole
    }

    /// The vertex itself, or the one that stands for its collapsed edge.
    pub fn leader(&self, vertex: u32) -> u32 {
        self.pole(vertex).map_or(vertex, |pole| pole.leader)
    }

    /// Names an edge in space.
    pub fn key(&self, a: u32, b: u32) -> [u32; 2] {
        edge_key(self.leader(a), self.leader(b))
    }

    /// Lays the grids inside the rim and stitches them to it and to each other.
    pub fn fill(&mut self, plan: &Plan) -> Option<()> {
        let mut walls: Vec<[u32; 2]> = self.rim().collect();
        self.scale = plan.scale();
        self.find_poles(plan);
        self.fixed = walls.iter().map(|&[a, b]| self.key(a, b)).collect();
        let mut chosen: Vec<u32> = (0..self.vertices.len() as u32).collect();
        let segments: Vec<[Vec2; 2]> =
            walls.iter().map(|wall| wall.map(|end| self.vertices[end as usize].uv)).collect();
        let grids: Vec<Grid> =
            plan.blocks.par_iter().map(|block| Grid::new(self.surface, block, &segments, self.tolerance)).collect();
        // The eighth is room for stitching and refining.
        let count = grids.iter().map(|grid| grid.vertices.len()).sum::<usize>() + walls.len();
        self.vertices.reserve(count + count / 8);
        self.triangles.reserve(2 * count + count / 4);
        for grid in grids {
            let (offset, first) = (self.vertices.len() as u32, self.triangles.len());
            self.vertices.extend_from_slice(&grid.vertices);
            self.triangles.extend(grid.triangles.iter().map(|triangle| triangle.map(|corner| corner + offset)));
            self.suspects.extend(grid.suspects.iter().map(|suspect| suspect + first));
            self.sag = self.sag.max(grid.sag);
            chosen.extend(grid.shore.iter().map(|vertex| vertex + offset));
            walls.extend(grid.banks.iter().map(|bank| bank.map(|end| end + offset)));
        }
        for triangle in stitch(&self.vertices, &chosen, &walls, self.scale)? {
            let [a, b, c] = triangle.map(|corner| self.leader(corner));
            if a != b && b != c && c != a {
                self.suspects.push(self.triangles.len());
                self.triangles.push(triangle);
            }
        }
        self.order_fans();
        Some(())
    }

    /// The inner edges that join two points of the rim, each by its weld numbers and by its ends.
    pub fn shortcuts(&self) -> Vec<([u32; 2], [u32; 2])> {
        let on_rim = |vertex: u32| (vertex as usize) < self.welds.len();
        let edges = self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let inner = edges.filter(|&[a, b]| {
            on_rim(a) && on_rim(b) && self.leader(a) < self.leader(b) && !self.fixed.contains(&self.key(a, b))
        });
        inner.map(|[a, b]| (edge_key(self.welds[a as usize].id, self.welds[b as usize].id), [a, b])).collect()
    }
}
