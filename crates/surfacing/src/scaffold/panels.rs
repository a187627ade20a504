//! Groups the cells into panels: the parts of the hull that the sharp knuckles separate.

use super::cells::{Cell, Side};
use super::strands::Strand;
use crate::net::Features;
use loftsman_brep::DisjointSets;
use rustc_hash::FxHashMap;

/// An edge of the features, run in the direction that has its panel on the left as seen from the water.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HalfEdge {
    pub edge: usize,
    pub backward: bool,
}

pub(crate) struct Panel {
    /// Anticlockwise as seen from the water.
    pub triangles: Vec<[usize; 3]>,
    /// For each triangle, the area that it lies in.
    pub triangle_areas: Vec<usize>,
    /// Its borders. A knuckle that does not separate it from another panel appears once each way.
    pub loops: Vec<Vec<HalfEdge>>,
    /// For each loop, a name for the area that it borders. Faint knuckles divide a panel into such areas.
    pub areas: Vec<usize>,
    /// The fillets within it.
    pub fillets: Vec<HalfEdge>,
}

/// The panels, and the panel beside each step of each strand.
pub(super) fn find(
    features: &Features,
    strands: &[Strand],
    cells: &[Cell],
    triangles: Vec<Vec<[usize; 3]>>,
) -> (Vec<Panel>, Vec<Vec<Option<usize>>>) {
    let corners = || cells.iter().enumerate().flat_map(|(cell, sides)| (0..sides.len()).map(move |side| (cell, side)));
    let side_at = |(cell, side): (usize, usize)| cells[cell][side];
    let key = |side: Side, turned: bool| (side.strand, side.step, side.backward != turned);
    let places: FxHashMap<_, (usize, usize)> = corners().map(|corner| (key(side_at(corner), false), corner)).collect();
    let opposite = |corner: (usize, usize)| places.get(&key(side_at(corner), true)).copied();
    let is_feature = |side: Side| features.edges.get(side.strand).is_some_and(|edge| !edge.is_fillet);

    let [mut groups, mut areas] = [(); 2].map(|_| DisjointSets::new(cells.len()));
    for corner in corners() {
        let joins = features.edges.get(side_at(corner).strand).is_none_or(|edge| edge.tied);
        if let Some(other) = opposite(corner).filter(|_| joins) {
            groups.join(corner.0, other.0);
            if !is_feature(side_at(corner)) {
                areas.join(corner.0, other.0);
            }
        }
    }
    let (mut panels, mut panel_of) = (Vec::<Panel>::new(), vec![usize::MAX; cells.len()]);
    for (cell, triangles) in triangles.into_iter().enumerate().filter(|&(cell, _)| !cells[cell].is_empty()) {
        let first = groups.root(cell);
        if first == cell {
            panel_of[cell] = panels.len();
            panels.push(Panel {
                triangles: Vec::new(),
                triangle_areas: Vec::new(),
                loops: Vec::new(),
                areas: Vec::new(),
                fillets: Vec::new(),
            });
        }
        panel_of[cell] = panel_of[first];
        panels[panel_of[cell]].triangle_areas.extend(triangles.iter().map(|_| areas.root(cell)));
        panels[panel_of[cell]].triangles.extend(triangles);
    }

    let mut beside: Vec<Vec<Option<usize>>> = strands.iter().map(|strand| vec![None; strand.stops.len()]).collect();
    let mut walked: Vec<HalfEdge> = Vec::new();
    for start in corners() {
        let side = side_at(start);
        beside[side.strand][side.step] = Some(panel_of[start.0]);
        let half = |side: Side| HalfEdge { edge: side.strand, backward: side.backward };
        if !is_feature(side) || walked.contains(&half(side)) {
            continue;
        }
        let (first, mut corner) = (walked.len(), start);
        loop {
            if is_feature(side_at(corner)) {
                if !walked[first..].contains(&half(side_at(corner))) {
                    walked.push(half(side_at(corner)));
                }
            } else {
                corner = opposite(corner).unwrap_or(corner);
            }
            corner.1 = (corner.1 + 1) % cells[corner.0].len();
            if corner == start {
                break;
            }
        }
        panels[panel_of[start.0]].loops.push(walked[first..].to_vec());
        panels[panel_of[start.0]].areas.push(areas.root(start.0));
    }
    for edge in (0..features.edges.len()).filter(|&edge| features.edges[edge].is_fillet) {
        beside[edge][0].into_iter().for_each(|panel| panels[panel].fillets.push(HalfEdge { edge, backward: false }));
    }
    (panels, beside)
}
