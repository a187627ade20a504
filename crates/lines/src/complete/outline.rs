//! The order in which the profile meets the ends of the station pieces.
//!
//! Here, as in the modules that build on this, the planes are ordered toward the end in hand, which
//! lies toward +x. The stern is done as the bow of the mirrored hull.

use super::planes::Plane;
use crate::geometry::least_by;

/// One end of one piece. The profile runs outward through lower ends and back through upper ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stop {
    pub plane: usize,
    pub piece: usize,
    pub upper: bool,
}

/// The stops from the keel of the `middle` plane on, and the last plane that reaches the deck.
pub fn trace(planes: &[Plane], middle: usize) -> (Vec<Stop>, usize) {
    let is_open = |plane: usize, piece: usize| piece + 1 == planes[plane].pieces.len() && planes[plane].reaches_deck();
    let links: Vec<Vec<(usize, usize)>> = planes.windows(2).map(|pair| links(&pair[0], &pair[1])).collect();
    let outward = |plane: usize, piece: usize| {
        links.get(plane).into_iter().flatten().filter(move |link| link.0 == piece).map(|link| link.1)
    };
    let inward =
        |plane: usize, piece: usize| links[plane - 1].iter().filter(move |link| link.1 == piece).map(|link| link.0);
    let mut stops = vec![Stop { plane: middle, piece: 0, upper: false }];
    let most_stops = 2 * planes.iter().map(|plane| plane.pieces.len()).sum::<usize>();
    while let Some(&Stop { plane, piece, upper }) = stops.last().filter(|_| stops.len() <= most_stops) {
        let next = if upper {
            match inward(plane, piece).max() {
                None => Stop { plane, piece, upper: false },
                Some(inner) => match outward(plane - 1, inner).filter(|&other| other > piece).min() {
                    Some(above) => Stop { plane, piece: above, upper: false },
                    None => Stop { plane: plane - 1, piece: inner, upper },
                },
            }
        } else {
            match outward(plane, piece).min() {
                None => Stop { plane, piece, upper: true },
                Some(outer) => match inward(plane + 1, outer).filter(|&other| other < piece).max() {
                    Some(below) => Stop { plane, piece: below, upper: true },
                    None => Stop { plane: plane + 1, piece: outer, upper },
                },
            }
        };
        if next.upper && (is_open(next.plane, next.piece) || next.plane == middle) {
            return (stops, next.plane);
        }
        stops.push(next);
    }
    (stops, middle)
}

/// Which pieces of `inner` go on in which pieces of `outer`.
fn links(inner: &Plane, outer: &Plane) -> Vec<(usize, usize)> {
    let heights = |plane: &Plane, piece: usize| {
        let top = plane.end(piece, true);
        [plane.end(piece, false).z, if top.y > 0.0 { f64::INFINITY } else { top.z }]
    };
    let gap = |i: usize, j: usize| {
        let (a, b) = (heights(inner, i), heights(outer, j));
        a[0].max(b[0]) - a[1].min(b[1])
    };
    let mut links = Vec::new();
    for j in 0..outer.pieces.len() {
        let before = links.len();
        links.extend((0..inner.pieces.len()).filter(|&i| gap(i, j) < 0.0).map(|i| (i, j)));
        if links.len() == before && outer.pieces.len() == 1 {
            links.extend(least_by(0..inner.pieces.len(), |&i| gap(i, j)).map(|i| (i, j)));
        }
    }
    links
}
