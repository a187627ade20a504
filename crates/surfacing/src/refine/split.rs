//! Splits compartments where that saves control points: a knot that one corner needs would
//! otherwise run across the whole face.

use crate::layout::halves;
use crate::polyline::least;
use crate::spline::{LocalSpline, Rect};
use std::collections::BTreeMap;

/// A further seam must save this many control points.
const WORTHWHILE: f64 = 45.0;

const MOST_FACES: usize = 48;

/// A face is at least this many spans wide.
const NARROWEST: usize = 2;

struct Face {
    compartment: usize,
    rect: Rect,
    /// The saving, the axis and the knot of the best split.
    best: Option<(f64, usize, f64)>,
}

/// The faces' rectangles, each with the index of its compartment, leaving room for `reserved` more.
pub(super) fn economical(
    spline: &LocalSpline,
    compartments: impl Iterator<Item = Rect>,
    reserved: usize,
) -> Vec<(usize, Rect)> {
    let face = |compartment: usize, rect: Rect| Face { compartment, rect, best: best_split(spline, &rect) };
    let mut faces: Vec<Face> = compartments.enumerate().map(|(index, rect)| face(index, rect)).collect();
    while faces.len() + reserved < MOST_FACES {
        let splits = faces.iter().enumerate().filter_map(|(index, face)| Some((index, face.best?)));
        let Some((index, (_, axis, knot))) =
            least(splits, |(_, best)| -best.0).filter(|(_, best)| best.0 >= crate::tune("worth", WORTHWHILE))
        else {
            break;
        };
        let Face { compartment, rect, .. } = faces[index];
        faces.splice(index..=index, halves(rect, axis, knot).map(|half| face(compartment, half)));
    }
    faces.into_iter().map(|face| (face.compartment, face.rect)).collect()
}

fn best_split(spline: &LocalSpline, rect: &Rect) -> Option<(f64, usize, f64)> {
    // For each inner knot, how far its functions reach in the other direction.
    let mut reach: [BTreeMap<u64, [f64; 2]>; 2] = Default::default();
    for function in spline.functions.iter().filter(|function| function.overlaps(rect)) {
        for axis in 0..2 {
            let [low, high] = function.support()[1 - axis];
            for knot in function.knots[axis].into_iter().filter(|&knot| rect[axis][0] < knot && knot < rect[axis][1]) {
                reach[axis]
                    .entry(knot.to_bits())
                    .and_modify(|so_far| *so_far = [so_far[0].min(low), so_far[1].max(high)])
                    .or_insert([low, high]);
            }
        }
    }
    let points = |along: usize, across: usize| ((along + 4) * (across + 4)) as f64;
    let whole = points(reach[0].len(), reach[1].len());
    let splits = (0..2).flat_map(|axis| {
        let (count, crossing) = (reach[axis].len(), &reach[1 - axis]);
        let inner = reach[axis].keys().enumerate().filter(move |(i, _)| i + 1 >= NARROWEST && i + NARROWEST <= count);
        inner.map(move |(i, &bits)| {
            let knot = f64::from_bits(bits);
            let below = crossing.values().filter(|reach| reach[0] < knot).count();
            let above = crossing.values().filter(|reach| reach[1] > knot).count();
            (whole - points(i, below) - points(count - 1 - i, above), axis, knot)
        })
    });
    least(splits, |split| -split.0)
}
