//! Divides a panel into the sheets of its spline, and chooses the first knots.

use super::Border;
use crate::Error;
use crate::chart::{Chart, SQUEEZE};
use crate::net::Lines;
use crate::region::{Region, Run, is_on};
use crate::scaffold::{HalfEdge, Panel};
use crate::spline::{Fillet, KnotLine, LocalSpline, Rect, Seam, Sheets};
use loftsman_nurbs::polyline::subdivide;
use loftsman_nurbs::range;

/// The first spans, along and across the ship, as shares of its length.
const FIRST_SPANS: [f64; 2] = [0.065, 0.035];

/// A sheet reaches this share of the length beyond its border. The border moves on the chart as the
/// fit goes on: by a third of this on a narrow skeg.
const MARGIN: f64 = 0.018;

/// Open ends this close together, as a share of the length, fade out on one line. Two lines would
/// leave a sliver of a face between them.
const SAME_LINE: f64 = 0.004;

/// A fillet is this many tolerances wide, which rounds a corner of 30° within a third of one. At three
/// times this, the curves beside it ripple.
const FILLET_WIDTH: f64 = 7.0;

/// It reaches this share of the length past an end that meets a knuckle or the rim, since that end slides.
const FILLET_OVERLAP: f64 = 0.005;

/// Two runs that overlap by less than this share of their parameter only meet end to end.
const ROUNDING: f64 = 1e-8;

/// The parameter line across the open end of each knuckle.
pub(super) fn tip_lines(lines: &Lines, chart: &mut Chart) -> Vec<(usize, f64)> {
    let mut found: Vec<(usize, f64)> = Vec::new();
    for (index, edge) in lines.features.edges.iter().enumerate().filter(|(_, edge)| !edge.is_fillet) {
        let Some(axis) = chart.ties.get(&index).map(|constant| 1 - constant) else { continue };
        for end in (0..2).filter(|&end| lines.features.is_tip(edge.ends[end])) {
            let [tip, root] = [end, 1 - end].map(|end| chart.at[&edge.ends[end]][axis]);
            let play = (SAME_LINE * lines.length).min((tip - root).abs() / 4.0);
            match found.iter().find(|line| line.0 == axis && (line.1 - tip).abs() < play) {
                Some(&(_, value)) => drop(chart.at.entry(edge.ends[end]).and_modify(|at| at[axis] = value)),
                None => found.push((axis, tip)),
            }
        }
    }
    found
}

/// The strips that the fillets in a panel take up.
pub(super) fn fillets(lines: &Lines, chart: &Chart, panel: &Panel) -> Vec<Fillet> {
    let fillet = |half: &HalfEdge| {
        let (axis, ends) =
            (chart.ties[&half.edge], lines.features.edges[half.edge].ends.map(|vertex| chart.at[&vertex]));
        let goes_on = lines.features.edges[half.edge].ends.map(|vertex| lines.features.around(vertex).count() > 0);
        let beyond = (ends[1][1 - axis] - ends[0][1 - axis]).signum() * FILLET_OVERLAP * lines.length;
        let end = |end: usize| ends[end][1 - axis] + if goes_on[end] { [-beyond, beyond][end] } else { 0.0 };
        let half_width = FILLET_WIDTH * lines.fine / 2.0;
        Fillet { axis, value: ends[0][axis], half_width, extent: range([end(0), end(1)]) }
    };
    panel.fillets.iter().map(fillet).collect()
}

/// The spline with a sheet for each of the `regions`.
pub(super) fn spline(
    lines: &Lines,
    regions: &[Region],
    borders: &[Border],
    tip_lines: &[(usize, f64)],
    fillets: Vec<Fillet>,
) -> Result<LocalSpline, Error> {
    let smooth = seams(regions, |a, b| a.curve.is_none() && b.curve.is_none());
    let border = |run: &Run| run.curve.map(|index| &borders[index]).filter(|border| border.constant.is_some());
    let ties = seams(regions, |a, b| border(a).zip(border(b)).is_some_and(|(a, b)| a.half.edge == b.half.edge));
    let reach = |(sheet, region): (usize, &Region)| {
        let margin = MARGIN * lines.length;
        let mut rect: Rect = region.rect().map(|[low, high]| [low - margin, high + margin]);
        for seam in &smooth {
            if let Some(side) = seam.sheets.iter().position(|&other| other == sheet) {
                rect[seam.axis][1 - side] = seam.value;
            }
        }
        rect
    };
    let rects: Vec<Rect> = regions.iter().enumerate().map(reach).collect();
    if rects.iter().flatten().any(|[low, high]| low >= high) {
        return Err(Error::Fit("its knuckles end too close together".into()));
    }
    let base = [0, 1].map(|axis| {
        let mut breaks = range(rects.iter().flat_map(|rect| rect[axis])).to_vec();
        breaks.extend(tip_lines.iter().filter(|line| line.0 == axis).map(|line| line.1));
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        let span = FIRST_SPANS[axis] * lines.length * [SQUEEZE, 1.0][axis];
        subdivide(&breaks, |i| ((breaks[i + 1] - breaks[i]) / span).round().max(1.0) as usize)
    });
    let knots = |&Fillet { axis, value, half_width, extent }: &Fillet| {
        // The knots end on those across them. Any longer, they would let the surface bend beyond the fillet.
        let breaks = &base[1 - axis];
        let [first, last] = extent.map(|end| breaks.partition_point(|&knot| knot < end));
        let extent = [breaks[first.saturating_sub(1)], breaks[last.min(breaks.len() - 1)]];
        [-1.0, 0.0, 1.0].map(|side| KnotLine { axis, knot: value + side * half_width, extent })
    };
    let knots: Vec<KnotLine> = fillets.iter().flat_map(knots).collect();
    let mut spline = LocalSpline::new(base, Sheets { rects, smooth, ties, fillets });
    spline.refine(&knots);
    Ok(spline)
}

/// The stretches that two regions have in common, among straight runs that `match`.
fn seams(regions: &[Region], matches: impl Fn(&Run, &Run) -> bool) -> Vec<Seam> {
    let runs = || regions.iter().enumerate().flat_map(|(sheet, region)| region.runs().map(move |run| (sheet, run)));
    let mut seams = Vec::new();
    for ((below, a), (above, b)) in runs().flat_map(|a| runs().map(move |b| (a, b))).filter(|(a, b)| matches(a.1, b.1))
    {
        let ([(_, start), (_, end)], [(_, other_start), (_, other_end)]) = (a.ends(), b.ends());
        let axis = (end - start).abs().imin();
        let [own, other] = [[start, end], [other_start, other_end]].map(|ends| range(ends.map(|at| at[1 - axis])));
        let extent = [own[0].max(other[0]), own[1].min(other[1])];
        let is_below = (end[1 - axis] > start[1 - axis]) == (axis == 0);
        let is_opposite = (other_end - other_start).dot(&(end - start)) < 0.0;
        if is_below
            && is_opposite
            && extent[1] - extent[0] > ROUNDING * extent[1]
            && is_on(other_start[axis], start[axis])
        {
            seams.push(Seam { sheets: [below, above], axis, value: start[axis], extent });
        }
    }
    seams
}
