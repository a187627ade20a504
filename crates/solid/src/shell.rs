use crate::joints::{self, Tolerance};
use crate::outline::lift;
use crate::{Error, edges};
use loftsman_brep::{Link, Orientation, Part, Topology};
use loftsman_nurbs::{Curve, Face, Vec2, Vec3};
use rayon::prelude::*;

/// A point-like edge that spans less of its face's parameters than this is a leftover between two
/// corners that nearly meet, not the side of a triangular patch.
const LEFTOVER: f64 = 1e-4;

/// Faces with the vertices and edges that they share. Edges are split at T-junctions, so each
/// joins the same faces along all its length, and neighbours face the same way.
#[derive(Clone, Debug, PartialEq)]
pub struct Shell {
    faces: Vec<Face>,
    vertices: Vec<Vec3>,
    edges: Vec<Edge>,
    loops: Vec<Vec<Vec<Coedge>>>,
    parts: Vec<Part>,
    gap: f64,
    widest: Vec3,
}

/// A curve between two vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The indices of the vertices at its start and its end.
    pub ends: [usize; 2],
    /// `None` for a collapsed edge, which is one point in space.
    pub curve: Option<Curve>,
}

/// One face's use of an edge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coedge {
    /// The index of the edge.
    pub edge: usize,
    /// Whether the face's loop runs from the edge's start to its end.
    pub forward: bool,
    /// The edge in the face's parameters, with the direction and the parameter of the edge's curve.
    pub trim: Curve,
}

fn is_leftover(face: &Face, trim: &Curve) -> bool {
    let spans = Vec2::from([face.surface.u(), face.surface.v()].map(|knots| knots.at(1.0) - knots.at(0.0)));
    trim.points().iter().all(|point| (point - trim.ends()[0]).xy().component_div(&spans).norm() < LEFTOVER)
}

impl Shell {
    /// Finds how `faces` join, and turns those that face against their neighbours. Gaps up to a
    /// ten-thousandth of the model's size are bridged; [`gap`](Self::gap) tells the widest.
    pub fn sew(mut faces: Vec<Face>) -> Result<Self, Error> {
        let (mut topology, tolerance) = joints::find(&faces)?;
        if joints::orient(&mut faces, &topology, false)? > 0 {
            topology = Topology::new(&faces, tolerance.join);
        }
        Self::new(faces, &topology, tolerance)
    }

    pub(crate) fn new(faces: Vec<Face>, topology: &Topology, tolerance: Tolerance) -> Result<Self, Error> {
        let Orientation { parts, turned, conflict, .. } = Orientation::new(topology);
        let against = turned.iter().position(|&turned| turned).map(|face| faces[face].surface.points()[0]);
        if let Some(place) = conflict.or(against) {
            return Err(Error::Overlap(place));
        }
        let vertices = topology.vertices.clone();
        let mut shell =
            Self { faces, vertices, edges: Vec::new(), loops: Vec::new(), parts, gap: 0.0, widest: Vec3::zeros() };
        let joined: Vec<_> = topology.links.par_iter().map(|link| shell.edge(link, tolerance.fit())).collect();
        let mut trims = Vec::new();
        for (link, joined) in topology.links.iter().zip(joined) {
            let (edge, own, gap) = joined?;
            if gap > shell.gap {
                (shell.gap, shell.widest) = (gap, link.stations[link.stations.len() / 2].point);
            }
            shell.edges.push(edge);
            trims.push(own);
        }
        let coedge = |&(edge, side): &(usize, usize)| {
            let (link, trim): (&Link, &Curve) = (&topology.links[edge], &trims[edge][side]);
            let part = link.uses[side];
            let kept = !link.collapsed || !is_leftover(&shell.faces[part.face], trim);
            kept.then(|| Coedge { edge, forward: part.forward, trim: trim.clone() })
        };
        let ring = |uses: &Vec<(usize, usize)>| uses.iter().filter_map(coedge).collect();
        shell.loops = topology.loops.iter().map(|rings| rings.iter().map(ring).collect()).collect();
        Ok(shell)
    }

    /// A link's edge, the trim of each use, and the widest gap between those.
    fn edge(&self, link: &Link, accuracy: f64) -> Result<(Edge, Vec<Curve>, f64), Error> {
        let curve = (!link.collapsed).then(|| edges::spatial(&self.faces, link, accuracy)).transpose()?;
        let (mut trims, mut gap) = (Vec::new(), 0.0);
        for (side, part) in link.uses.iter().enumerate() {
            let (trim, along) = match &curve {
                Some(curve) => edges::paced_trim(&self.faces, link, side, curve, accuracy)?,
                None => (edges::own_trim(&self.faces, part)?, 0.0),
            };
            let corners = trim.ends().map(|uv| lift(&self.faces[part.face].surface, uv));
            gap =
                (0..2).map(|end| (corners[end] - self.vertices[link.ends[end]]).norm()).fold(along.max(gap), f64::max);
            trims.push(trim);
        }
        Ok((Edge { ends: link.ends, curve }, trims, gap))
    }

    /// The faces, in the order in which they were given.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// Where edges end.
    pub fn vertices(&self) -> &[Vec3] {
        &self.vertices
    }

    /// Every edge, once.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// For each face its outer loop, anticlockwise seen from its front, and then its holes.
    pub fn loops(&self) -> &[Vec<Vec<Coedge>>] {
        &self.loops
    }

    /// The sets of faces that hang together.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The largest distance that was found between an edge or a vertex and one of its faces.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// What to tell the user if the [`gap`](Self::gap) is wider than the 0.001 mm at which CAD joins.
    pub fn warning(&self) -> Option<String> {
        let (gap, place) = (self.gap * 1e3, crate::error::place(&self.widest));
        (gap > 1e-3).then(|| format!("faces were joined across gaps of up to {gap:.4} mm, the widest near {place}"))
    }
}
