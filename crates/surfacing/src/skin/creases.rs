//! Knuckles as lines of triple knots. Where one ends in the open, the line ends too, and the
//! surface beyond it is C2.

use super::Skin;
use crate::Error;
use crate::chart::Chart;
use crate::net::Trace;
use crate::polyline::{least, shown};
use crate::spline::KnotLine;
use loftsman_nurbs::{Vec2, Vec3};

/// A knuckle fades out over this share of the hull's length beyond its last point.
const FADE: f64 = 3e-3;

/// The whole base spans that lie within each level: enough for a rough fit.
pub(super) fn rough(chart: &Chart, spans: usize) -> Vec<KnotLine> {
    let spans = spans as f64;
    let line = |level: &crate::chart::Level| {
        let extent = [(level.nodes.first()?.1 * spans).ceil() / spans, (level.nodes.last()?.1 * spans).floor() / spans];
        (extent[0] < extent[1]).then_some(KnotLine { axis: 1, knot: level.v, extent, crease: true })
    };
    chart.levels.iter().filter_map(line).collect()
}

impl Skin {
    /// Gives every knuckle its crease, now that the surface shows where each one ends.
    pub fn cut_creases(&mut self) -> Result<(), Error> {
        let mut lines = Vec::new();
        for (knuckle, trace) in self.lines.knuckles.clone().iter().enumerate() {
            let level = self.chart.levels.iter().find(|level| level.knuckle == knuckle).cloned();
            let Some((axis, knot, ends)) = level
                .as_ref()
                .and_then(|level| {
                    let ends = [level.nodes.first()?, level.nodes.last()?];
                    Some((1, level.v, ends.map(|&(node, u)| (trace.nodes[node].position, u))))
                })
                .or_else(|| self.hold_short_knuckle(trace))
            else {
                continue;
            };
            for (end, _) in trace
                .ends()
                .iter()
                .zip(ends)
                .filter(|(end, (followed, _))| level.is_some() && (*end - followed).norm() > self.lines.reach)
            {
                self.lines.notes.push(format!(
                    "{} runs into the rim at {}; it is sharp up to its last station and rounded beyond",
                    trace.name,
                    shown(*end)
                ));
            }
            let mut extent = [0.0, 1.0];
            for (end, (point, along)) in ends.into_iter().enumerate().filter(|&(end, (_, along))| along != end as f64) {
                let mut bounds = [[0.0, 1.0]; 2];
                bounds[axis] = [knot; 2];
                let at = self.spline.project(point, Vec2::repeat(along), &bounds);
                let fade = FADE * self.lines.length / self.spline.local(at).d[1 - axis].norm()
                    * if end == 0 { -1.0 } else { 1.0 };
                if (0.0..=1.0).contains(&(at[1 - axis] + 2.0 * fade)) {
                    // Only functions that lie wholly along the line can have a corner, and each spans four knots.
                    let across = self.spline.strongest(at).support()[axis];
                    let knots = [0.0, 1.0, 2.0, 3.0].map(|step| at[1 - axis] + fade * step / 3.0);
                    lines.extend(knots.map(|knot| KnotLine::simple(1 - axis, knot, across)));
                    extent[end] = knots[3];
                }
            }
            let is_rough = |rough: &mut KnotLine| {
                (rough.axis, rough.knot) == (axis, knot) && rough.extent[0] < extent[1] && extent[0] < rough.extent[1]
            };
            let joined: Vec<KnotLine> = self.creases.extract_if(.., is_rough).collect();
            let extent =
                joined.iter().fold(extent, |[low, high], rough| [low.min(rough.extent[0]), high.max(rough.extent[1])]);
            self.creases.push(KnotLine { axis, knot, extent, crease: true });
        }
        lines.extend(&self.creases);
        self.insert(&lines)
    }

    /// Puts a knuckle that crosses no two stations on the nearest line of the chart.
    fn hold_short_knuckle(&mut self, trace: &Trace) -> Option<(usize, f64, [(Vec3, f64); 2])> {
        let on_it: Vec<usize> = (0..self.samples.len())
            .filter(|&i| {
                trace.positions().any(|p| p == self.samples[i].target)
                    && self.samples[i].slides(0)
                    && self.samples[i].slides(1)
            })
            .collect();
        let middle = self.spline.local(self.samples[*on_it.get(on_it.len() / 2)?].at);
        let heading = (trace.ends()[1] - trace.ends()[0]).normalize();
        let axis =
            usize::from(middle.d[0].normalize().dot(&heading).abs() > middle.d[1].normalize().dot(&heading).abs());
        let knot = on_it.iter().map(|&i| self.samples[i].at[axis]).sum::<f64>() / on_it.len() as f64;
        if !(1e-6..1.0 - 1e-6).contains(&knot) {
            return None;
        }
        on_it.iter().for_each(|&i| self.samples[i] = self.samples[i].held(axis, knot));
        let end = |sign: f64| {
            least(on_it.iter().map(|&i| (self.samples[i].target, self.samples[i].at[1 - axis])), |end| sign * end.1)
        };
        Some((axis, knot, [end(1.0)?, end(-1.0)?]))
    }

    /// Each crease, and each stretch of the profile that is not round, as a polyline.
    pub fn knuckle_lines(&self) -> Vec<Vec<Vec3>> {
        const PER_SPAN: usize = 6;
        let polyline = |crease: &KnotLine| {
            let beside = self
                .spline
                .elements
                .iter()
                .filter(|element| element.rect[crease.axis][0] == crease.knot)
                .map(|element| element.rect[1 - crease.axis]);
            let steps = beside
                .flat_map(|[low, high]| (0..PER_SPAN).map(move |i| low + (high - low) * i as f64 / PER_SPAN as f64));
            let mut along: Vec<f64> =
                steps.filter(|t| crease.extent[0] < *t && *t < crease.extent[1]).chain(crease.extent).collect();
            along.sort_by(f64::total_cmp);
            along
                .into_iter()
                .map(|t| {
                    self.spline.point(if crease.axis == 0 {
                        Vec2::new(crease.knot, t)
                    } else {
                        Vec2::new(t, crease.knot)
                    })
                })
                .collect()
        };
        let (rim, round) = (&self.lines.rim, &self.lines.round);
        let [first, last] = rim.run(loftsman_lines::Kind::Profile);
        let segments: Vec<usize> = (first..last).collect();
        let sharp = segments
            .split(|&node| round[node] && round[node + 1])
            .filter_map(|run| Some(*run.first()?..=run.last()? + 1));
        self.creases
            .iter()
            .map(polyline)
            .chain(sharp.map(|nodes| nodes.map(|node| rim.position(node)).collect()))
            .collect()
    }
}
