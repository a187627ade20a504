//! Knuckles as lines of triple knots. Where one ends in the open, the line ends too, and the
//! surface beyond it is C2.

use super::Skin;
use crate::chart::{Chart, Level};
use crate::polyline::least;
use crate::spline::{KnotLine, Rect};
use loftsman_lines::Kind;
use loftsman_nurbs::{Vec2, Vec3};

/// A knuckle fades out over this share of the hull's length beyond its last point.
const FADE: f64 = 3e-3;

/// A panel is narrow up to this share of the hull's length.
const NARROW: f64 = 0.015;

/// A knuckle that is held to a line of the chart.
pub(super) struct Held {
    pub axis: usize,
    pub knot: f64,
    /// Its lower and upper end, each with the parameter along the line.
    pub ends: [(Vec3, f64); 2],
}

/// The whole base spans that lie within each level: enough for a rough fit.
pub(super) fn rough(chart: &Chart, spans: usize) -> Vec<KnotLine> {
    let spans = spans as f64;
    let line = |level: &Level| {
        let extent = [(level.nodes.first()?.1 * spans).ceil() / spans, (level.nodes.last()?.1 * spans).floor() / spans];
        (extent[0] < extent[1]).then_some(KnotLine { axis: 1, knot: level.v, extent, crease: true })
    };
    chart.levels.iter().filter_map(line).collect()
}

impl Skin {
    /// Holds the samples from `first` on, which are a knuckle that crosses no two stations, to the
    /// nearest line of the chart.
    pub(super) fn hold_crosswise(&mut self, first: usize) -> Option<Held> {
        let samples = &mut self.samples[first..];
        let middle = self.spline.local(samples.get(samples.len() / 2)?.at);
        let heading = samples[samples.len() - 1].target - samples[0].target;
        let axis =
            usize::from(middle.d[0].normalize().dot(&heading).abs() > middle.d[1].normalize().dot(&heading).abs());
        let knot = samples.iter().map(|sample| sample.at[axis]).sum::<f64>() / samples.len() as f64;
        if !(1e-6..1.0 - 1e-6).contains(&knot) {
            return None;
        }
        samples.iter_mut().for_each(|sample| *sample = sample.held(axis, knot));
        let end =
            |sign: f64| least(samples.iter().map(|sample| (sample.target, sample.at[1 - axis])), |end| sign * end.1);
        Some(Held { axis, knot, ends: [end(1.0)?, end(-1.0)?] })
    }

    /// Gives every knuckle its crease, now that the surface shows where each one ends.
    pub fn cut_creases(&mut self) {
        let mut lines = Vec::new();
        for Held { axis, knot, ends } in std::mem::take(&mut self.uncut) {
            let mut extent = [0.0, 1.0];
            for (end, (point, along)) in ends.into_iter().enumerate().filter(|&(end, (_, along))| along != end as f64) {
                let mut bounds = [[0.0, 1.0]; 2];
                bounds[axis] = [knot; 2];
                let at = self.spline.descend(point, Vec2::repeat(along), &bounds, 0).at;
                let fade = FADE * self.lines.length / self.spline.local(at).d[1 - axis].norm() * [-1.0, 1.0][end];
                if (0.0..=1.0).contains(&(at[1 - axis] + 2.0 * fade)) {
                    // Only functions that lie wholly along the line can have a corner, and each spans four knots.
                    let across = self.spline.strongest(at).support()[axis];
                    let knots = [0.0, 1.0, 2.0, 3.0].map(|step| at[1 - axis] + fade * step / 3.0);
                    lines.extend(knots.map(|knot| KnotLine::simple(1 - axis, knot, across)));
                    extent[end] = knots[3];
                }
            }
            let overlapping = |other: &mut KnotLine| {
                (other.axis, other.knot) == (axis, knot) && other.extent[0] < extent[1] && extent[0] < other.extent[1]
            };
            let joined: Vec<KnotLine> = self.creases.extract_if(.., overlapping).collect();
            let extent =
                joined.iter().fold(extent, |[low, high], other| [low.min(other.extent[0]), high.max(other.extent[1])]);
            self.creases.push(KnotLine { axis, knot, extent, crease: true });
        }
        lines.extend(&self.creases);
        self.insert(&lines);
    }

    /// The stretches of panel between a lengthwise crease and the next one or the rim that are as
    /// narrow as a keel bar.
    pub(super) fn narrow_panels(&self) -> Vec<Rect> {
        const STRETCHES: usize = 32;
        let mut panels = Vec::new();
        for u in (0..STRETCHES).map(|i| [i, i + 1].map(|i| i as f64 / STRETCHES as f64)) {
            let middle = (u[0] + u[1]) / 2.0;
            let here = self
                .creases
                .iter()
                .filter(|crease| crease.axis == 1 && crease.extent[0] < u[1] && u[0] < crease.extent[1]);
            let mut levels: Vec<f64> = here.map(|crease| crease.knot).chain([0.0, 1.0]).collect();
            levels.sort_by(f64::total_cmp);
            let width = |&[low, high]: &[f64; 2]| {
                (self.spline.point(Vec2::new(middle, low)) - self.spline.point(Vec2::new(middle, high))).norm()
            };
            let narrow = |v: &&[f64; 2]| levels.len() > 2 && width(v) < NARROW * self.lines.length;
            panels.extend(levels.array_windows().filter(narrow).map(|&v| [u, v]));
        }
        panels
    }

    /// Each crease, and each stretch of the profile that is not round, as a polyline.
    pub fn knuckle_lines(&self) -> Vec<Vec<Vec3>> {
        const PER_SPAN: usize = 6;
        let polyline = |crease: &KnotLine| {
            let beside = self.spline.elements.iter().filter(|element| element.rect[crease.axis][0] == crease.knot);
            let spans = beside.map(|element| element.rect[1 - crease.axis]);
            let steps = spans
                .flat_map(|[low, high]| (0..PER_SPAN).map(move |i| low + (high - low) * i as f64 / PER_SPAN as f64));
            let mut along: Vec<f64> =
                steps.filter(|t| crease.extent[0] < *t && *t < crease.extent[1]).chain(crease.extent).collect();
            along.sort_by(f64::total_cmp);
            let at = |t: f64| if crease.axis == 0 { Vec2::new(crease.knot, t) } else { Vec2::new(t, crease.knot) };
            along.into_iter().map(|t| self.spline.point(at(t))).collect()
        };
        let (rim, round) = (&self.lines.rim, &self.lines.round);
        let [first, last] = rim.run(Kind::Profile);
        // The surface takes a node or two to open from round to sharp.
        let is_round =
            |&node: &usize| round[node.saturating_sub(1).max(first)..=(node + 2).min(last)].iter().all(|&round| round);
        let segments: Vec<usize> = (first..last).collect();
        let sharp = segments.split(is_round).filter_map(|run| Some(*run.first()?..=run.last()? + 1));
        // The nodes alone can be too far apart for their chords to follow the edge.
        let on_edge = |nodes: std::ops::RangeInclusive<usize>| {
            let places: Vec<Vec2> = nodes.map(|node| self.samples[node % (rim.nodes.len() - 1)].at).collect();
            let between = |pair: &[Vec2]| [0.0, 0.25, 0.5, 0.75].map(|share| pair[0].lerp(&pair[1], share));
            places.windows(2).flat_map(between).chain(places.last().copied()).map(|at| self.spline.point(at)).collect()
        };
        self.creases.iter().map(polyline).chain(sharp.map(on_edge)).collect()
    }
}
