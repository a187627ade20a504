//! Exchanges the samples within the scope of an edit for those of the edited lines.

use super::samples::of_nodes;
use super::{Scope, Skin};
use crate::fit::Sample;
use crate::net::Lines;
use crate::spline::Spot;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::least_by;
use std::sync::Arc;

/// Gives the skins the `lines`, which have the same features as their own, within `scope`.
pub(crate) fn exchange_samples(skins: &mut [Skin], lines: &Arc<Lines>, scope: &Scope) {
    // The surface there is where the old samples are, so they tell where to look for the new ones' places.
    let mut starts: Vec<(usize, Spot, Vec3)> = Vec::new();
    let nodes: Vec<Sample> = (lines.curves.iter().filter(|trace| trace.positions().any(|point| scope.holds(point))))
        .flat_map(|trace| of_nodes(trace, lines))
        .filter(|sample| scope.holds(sample.target))
        .collect();
    let around = loftsman_nurbs::Bounds::around(nodes.iter().map(|sample| sample.target)).grown(lines.widest_gap());
    for (index, skin) in skins.iter().enumerate() {
        let near = skin.samples.iter().filter(|sample| around.distance_squared(sample.target) == 0.0);
        starts.extend(near.map(|sample| (index, sample.spot, sample.target)));
    }
    starts.sort_by_key(|&(skin, spot, _)| (skin, spot.sheet));
    let sheets: Vec<_> = starts.chunk_by(|a, b| (a.0, a.1.sheet) == (b.0, b.1.sheet)).collect();
    let place = |node: Sample| {
        let on_sheet = |starts: &&[(usize, Spot, Vec3)]| {
            let &(skin, spot, _) = least_by(*starts, |start| (start.2 - node.target).norm_squared())?;
            let mut sample = Sample { spot, ..node };
            sample.project(&skins[skin].spline);
            // Beside a knuckle, the other side's surface runs on close by, but beyond its trim.
            let beyond = if skins[skin].holds(sample.spot) { 0.0 } else { sample.distance + lines.reach };
            Some((skin, sample, sample.distance + beyond))
        };
        least_by(sheets.iter().filter_map(on_sheet), |placed| placed.2)
    };
    let placed: Vec<_> = nodes.into_iter().filter_map(place).collect();
    for (index, skin) in skins.iter_mut().enumerate() {
        let mut samples = skin.edited_borders(lines, scope);
        samples.extend(skin.samples.iter().filter(|sample| !sample.on_border && !scope.holds(sample.target)));
        samples.extend(placed.iter().filter(|placed| placed.0 == index).map(|placed| placed.1));
        skin.straights.retain(|straight| !scope.holds(skin.spline.point(straight.spot)));
        (skin.samples, skin.lines, skin.scope) = (samples, lines.clone(), Some(scope.clone()));
        skin.find_square_corners();
    }
}

impl Skin {
    /// The samples of the borders as they run in `lines`. The borders are numbered anew to match.
    fn edited_borders(&mut self, lines: &Lines, scope: &Scope) -> Vec<Sample> {
        let (mut samples, mut firsts) = (Vec::new(), Vec::new());
        for border in &self.borders {
            let old = || border.samples[..border.samples.len() - 1].iter().map(|&sample| &self.samples[sample]);
            let trace = &lines.features.edges[border.half.edge].trace;
            firsts.push(samples.len());
            if trace.positions().eq(self.edge(border).trace.positions()) {
                samples.extend(old());
                continue;
            }
            let mut nodes = of_nodes(trace, lines);
            if border.half.backward {
                nodes.reverse();
            }
            for (index, node) in nodes[..nodes.len() - 1].iter().enumerate() {
                let others = old().skip(usize::from(index > 0)).take(if index == 0 { 1 } else { usize::MAX });
                let like = *least_by(others, |old| (old.target - node.target).norm_squared())
                    .unwrap_or(&self.samples[border.samples[0]]);
                let Sample { spot, held, round, wedge, shortest_span, .. } = like;
                let mut sample = match (index, scope.holds(node.target)) {
                    // A vertex that is not sealed again must stay where its neighbours meet it.
                    (0, false) => like,
                    (0, true) | (_, false) => Sample { target: node.target, ..like },
                    (_, true) => Sample { spot, held, round, wedge, shortest_span, on_border: true, ..*node },
                };
                sample.project(&self.spline);
                samples.push(sample);
            }
        }
        firsts.push(samples.len());
        for own in &self.loops {
            for border in own.curves.clone() {
                let next = if border + 1 == own.curves.end { own.curves.start } else { border + 1 };
                self.borders[border].samples = (firsts[border]..firsts[border + 1]).chain([firsts[next]]).collect();
            }
        }
        samples
    }
}
