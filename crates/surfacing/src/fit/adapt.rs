//! Chooses where, and in which direction, the spline needs more knots.

use super::Sample;
use crate::spline::{Element, KnotLine, LocalSpline};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec2, Vec3};

/// An element is halved both ways when the lesser need is at least this share of the greater.
const BOTH_WAYS: f64 = 0.5;

/// Knot lines for the elements in which a sample is more than `excess` times too far off, worst
/// first and for at most `most` elements. A span that is `grading` times as long as its neighbour is halved with it.
pub(crate) fn wanted_lines<'a>(
    spline: &LocalSpline,
    samples: impl Iterator<Item = &'a Sample>,
    excess: f64,
    (most, grading): (usize, f64),
) -> Vec<KnotLine> {
    let mut failing: Vec<(usize, &Sample)> =
        samples.filter(|sample| sample.excess() > excess).map(|sample| (spline.locate(sample.spot), sample)).collect();
    failing.sort_by(|(_, a), (_, b)| b.excess().total_cmp(&a.excess()));
    let mut seen = vec![false; spline.elements.len()];
    failing.retain(|&(element, _)| !std::mem::replace(&mut seen[element], true));

    let mut lines = Vec::new();

    for &(index, sample) in failing.iter().take(most) {
        let element = &spline.elements[index];
        let local = element.local(sample.spot.at);
        let Some(miss) = (sample.target - local.point).try_normalize(0.0) else { continue };
        let middle = element.derivatives(Vec2::repeat(0.5));
        let long_enough = |axis: usize| middle[1 - axis][axis].norm() > 2.0 * sample.shortest_span;
        let need = [0, 1]
            .map(|axis| if long_enough(axis) { strain(spline, element, axis, sample.spot.at, miss) } else { -1.0 });
        let strongest = spline.strongest(sample.spot);
        let support = strongest.support();
        for axis in (0..2).filter(|&axis| need[axis] >= 0.0 && need[axis] >= BOTH_WAYS * need[1 - axis]) {
            // The longest span nearby limits the fit most, and halving it keeps the knots graded.
            let knots = &strongest.knots[axis];
            let own = element.rect[axis];
            let longest = least_by(knots.array_windows().copied(), |&[low, high]: &[f64; 2]| low - high).unwrap_or(own);
            let range =
                if longest[1] - longest[0] > grading * (own[1] - own[0]) { vec![own, longest] } else { vec![own] };
            lines.extend(range.into_iter().map(|range| KnotLine {
                axis,
                knot: spline.halving_knot(axis, range),
                extent: support[1 - axis],
            }));
        }
    }
    lines
}

/// How hard the surface works along `axis`: the jumps of its third derivative toward `miss` at the
/// element's two ends, which estimate the error of a cubic.
fn strain(spline: &LocalSpline, element: &Element, axis: usize, at: Vec2, miss: Vec3) -> f64 {
    let third = |at: Vec2| {
        let there = spline.element(element.spot(Vec2::zeros()).moved_to(at));
        let all = there.derivatives(there.unit(at));
        all[3 * (1 - axis)][3 * axis].dot(&miss) / there.size()[axis].powi(3)
    };
    let (size, own) = (element.size()[axis], third(at));
    let jump = |end: usize| {
        let mut beyond = at;
        beyond[axis] = element.rect[axis][end] + size * if end == 0 { -1e-9 } else { 1e-9 };
        let [low, high] = spline.sheets.rects[element.sheet][axis];
        // Between a fillet's close knots, third derivatives are large and say nothing.
        let is_fillet = || spline.sheets.fillets_at([[beyond.x; 2], [beyond.y; 2]]).next().is_some();
        if !(low..high).contains(&beyond[axis]) || is_fillet() { 0.5 * own.abs() } else { (third(beyond) - own).abs() }
    };
    (jump(0) + jump(1)) * size.powi(3)
}
