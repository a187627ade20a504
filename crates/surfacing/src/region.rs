//! Areas of a chart that are bounded by curves, and their division along parameter lines.

use crate::spline::Rect;
use loftsman_nurbs::polyline::{least_by, sides};
use loftsman_nurbs::{Curve, Vec2, range, root_or_nearer_end};

/// A point this close to a parameter line, beside the line's own value, lies on it.
const ON_LINE: f64 = 1e-11;

/// One stretch of a border: part of a curve, or a straight line that a division made.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// The curve's index, or none for such a line.
    pub curve: Option<usize>,
    /// Parameters on the curve and the points there, from start to end, close enough to stand for it.
    pub points: Vec<(f64, Vec2)>,
}

impl Run {
    fn of(index: usize, curve: &Curve) -> Self {
        /// Enough points to find where a curve turns back.
        const FEWEST: usize = 48;
        let steps = curve.steps(1, if curve.knots().degree() == 1 { 1 } else { FEWEST });
        Self { curve: Some(index), points: steps.into_iter().map(|t| (t, curve.point(t).xy())).collect() }
    }

    pub fn ends(&self) -> [(f64, Vec2); 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// The parts between its crossings of a parameter line.
    fn parts(&self, axis: usize, value: f64, curves: &[Curve]) -> Vec<Self> {
        let height = |at: Vec2| if is_on(at[axis], value) { 0.0 } else { at[axis] - value };
        let mut parts = vec![Self { curve: self.curve, points: vec![self.points[0]] }];
        for (step, &[(from, a), (to, b)]) in self.points.array_windows().enumerate() {
            let mut cut = (step > 0 && height(a) == 0.0).then_some((from, a));
            if height(a) * height(b) < 0.0 {
                let point =
                    |t: f64| self.curve.map_or(a.lerp(&b, (t - from) / (to - from)), |i| curves[i].point(t).xy());
                let t = root_or_nearer_end(|t| point(t)[axis] - value, [from, to], ON_LINE * value / 100.0);
                let mut at = point(t);
                at[axis] = value;
                let last = parts.len() - 1;
                parts[last].points.push((t, at));
                cut = Some((t, at));
            }
            parts.extend(cut.map(|start| Self { curve: self.curve, points: vec![start] }));
            let last = parts.len() - 1;
            parts[last].points.push((to, b));
        }
        parts
    }

    /// Whether the area on its left is beyond a parameter line that it does not cross.
    fn is_beyond(&self, axis: usize, value: f64) -> bool {
        let [(_, start), (_, end)] = self.ends();
        let off = self.points.iter().find(|(_, at)| !is_on(at[axis], value));
        off.map_or(Vec2::new(start.y - end.y, end.x - start.x)[axis] > 0.0, |(_, at)| at[axis] > value)
    }
}

type Chains = Vec<Vec<Run>>;

/// Whether a coordinate is a parameter line's value, but for rounding.
pub(crate) fn is_on(coordinate: f64, value: f64) -> bool {
    (coordinate - value).abs() <= ON_LINE * value
}

/// Curves that follow each other round a region, or round a hole in it.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub curves: std::ops::Range<usize>,
    /// The same number for all loops of one region.
    pub region: usize,
}

/// The outer loop, anticlockwise, and then any holes.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub loops: Vec<Vec<Run>>,
}

fn outline(runs: &[Run]) -> Vec<Vec2> {
    runs.iter().flat_map(|run| run.points[1..].iter().map(|point| point.1)).collect()
}

fn area(runs: &[Run]) -> f64 {
    let outline = outline(runs);
    sides(&outline).map(|(a, b)| (a - outline[0]).perp(&(b - outline[0])) / 2.0).sum()
}

impl Region {
    /// The regions within `loops` of whole `curves`. Of the loops of one region, the largest is the outer one.
    pub fn all(curves: &[Curve], loops: &[Loop]) -> Vec<Self> {
        let runs = |own: &Loop| own.curves.clone().map(|index| Run::of(index, &curves[index])).collect();
        let firsts = (0..loops.len()).filter(|&i| loops[..i].iter().all(|other| other.region != loops[i].region));
        let region = |first: usize| {
            let mut loops: Vec<Vec<Run>> =
                loops.iter().filter(|own| own.region == loops[first].region).map(runs).collect();
            loops.sort_by(|a, b| area(b).total_cmp(&area(a)));
            Self { loops }
        };
        firsts.map(region).collect()
    }

    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.loops.iter().flatten()
    }

    /// The straight steps of its border.
    pub fn steps(&self) -> impl Iterator<Item = [Vec2; 2]> + '_ {
        self.runs().flat_map(|run| run.points.windows(2).map(|pair| [pair[0].1, pair[1].1]))
    }

    pub fn rect(&self) -> Rect {
        [0, 1].map(|axis| range(self.steps().flatten().map(|at| at[axis])))
    }

    pub fn area(&self) -> f64 {
        self.loops.iter().map(|runs| area(runs)).sum()
    }

    /// The other parameter at each crossing of the border with a parameter line, in order.
    pub fn crossings(&self, axis: usize, value: f64) -> Vec<f64> {
        let mut crossings: Vec<f64> = self.steps().filter_map(|step| crossing(step, axis, value)).collect();
        crossings.sort_by(f64::total_cmp);
        crossings
    }

    pub fn holds(&self, at: Vec2) -> bool {
        self.crossings(0, at.x).partition_point(|&v| v < at.y) % 2 == 1
    }

    /// The distance on the chart from a point outside; zero from one inside.
    pub fn distance(&self, at: Vec2) -> f64 {
        let to_step = |[a, b]: [Vec2; 2]| loftsman_nurbs::polyline::nearest_on_segment(a, b, at).distance;
        if self.holds(at) { 0.0 } else { self.steps().map(to_step).fold(f64::INFINITY, f64::min) }
    }

    /// The connected areas on both sides of a parameter line. A slit whose tip is on the line divides its side.
    pub fn divided(&self, axis: usize, value: f64, curves: &[Curve]) -> Vec<Self> {
        let [low, high] = self.rect()[axis];
        if !(low < value && value < high) || is_on(low, value) || is_on(high, value) {
            return vec![self.clone()];
        }
        let (mut outer, mut holes, mut chains): ([Chains; 2], [Chains; 2], [Chains; 2]) = Default::default();
        for (index, runs) in self.loops.iter().enumerate() {
            let mut parts: Vec<Run> = runs.iter().flat_map(|run| run.parts(axis, value, curves)).collect();
            let starts_on_line = |run: &Run| is_on(run.points[0].1[axis], value);
            let Some(first) = parts.iter().position(starts_on_line) else {
                let whole = if index == 0 { &mut outer } else { &mut holes };
                whole[usize::from(parts[0].is_beyond(axis, value))].push(parts);
                continue;
            };
            parts.rotate_left(first);
            for chain in parts.chunk_by(|_, next| !starts_on_line(next)) {
                chains[usize::from(chain[0].is_beyond(axis, value))].push(chain.to_vec());
            }
        }
        let on_side = |((outer, holes), chains): ((Chains, Chains), Chains)| {
            let outer = outer.into_iter().chain(linked(&chains, 1 - axis));
            let mut regions: Vec<Self> = outer.map(|runs| Self { loops: vec![runs] }).collect();
            for hole in holes {
                if let Some(region) = least_by(regions.iter_mut(), |region| region.distance(hole[0].points[0].1)) {
                    region.loops.push(hole);
                }
            }
            regions
        };
        outer.into_iter().zip(holes).zip(chains).flat_map(on_side).collect()
    }

    /// The areas that are left after dividing `regions` along each of the `lines`, given as an axis and a value.
    pub fn divide(regions: Vec<Self>, lines: impl IntoIterator<Item = (usize, f64)>, curves: &[Curve]) -> Vec<Self> {
        let divide = |regions: Vec<Self>, (axis, value)| {
            regions.iter().flat_map(|region| region.divided(axis, value, curves)).collect()
        };
        lines.into_iter().fold(regions, divide)
    }

    /// All the `regions` as one, which is good for measuring but not for dividing.
    pub fn merged(regions: impl IntoIterator<Item = Self>) -> Self {
        Self { loops: regions.into_iter().flat_map(|region| region.loops).collect() }
    }
}

/// A quick test of whether places are inside a region.
#[derive(Clone, Debug)]
pub(crate) struct Mask {
    range: [f64; 2],
    /// The border's steps in each of equal strips of u.
    strips: Vec<Vec<[Vec2; 2]>>,
}

impl Mask {
    const STRIPS: usize = 128;

    pub fn new(region: &Region) -> Self {
        let mut mask = Self { range: region.rect()[0], strips: vec![Vec::new(); Self::STRIPS] };
        for step in region.steps() {
            let [a, b] = step.map(|at| mask.strip(at));
            mask.strips[a.min(b)..=a.max(b)].iter_mut().for_each(|strip| strip.push(step));
        }
        mask
    }

    fn strip(&self, at: Vec2) -> usize {
        (((at.x - self.range[0]) / (self.range[1] - self.range[0]) * Self::STRIPS as f64) as usize)
            .min(Self::STRIPS - 1)
    }

    pub fn holds(&self, at: Vec2) -> bool {
        let below = |&&step: &&[Vec2; 2]| crossing(step, 0, at.x).is_some_and(|v| v < at.y);
        self.strips[self.strip(at)].iter().filter(below).count() % 2 == 1
    }
}

/// The other parameter where a step crosses a parameter line.
fn crossing([a, b]: [Vec2; 2], axis: usize, value: f64) -> Option<f64> {
    ((a[axis] < value) != (b[axis] < value)).then(|| a.lerp(&b, (value - a[axis]) / (b[axis] - a[axis]))[1 - axis])
}

/// Closes chains that start and end on one line into loops. The line is inside the area between the
/// first end and the first start `along` it, between the second of each, and so on.
fn linked(chains: &[Vec<Run>], along: usize) -> Vec<Vec<Run>> {
    let end = |chain: usize, which: usize| chains[chain][which * (chains[chain].len() - 1)].ends()[which].1;
    let [starts, ends] = [0, 1].map(|which| {
        let mut order: Vec<usize> = (0..chains.len()).collect();
        order.sort_by(|&a, &b| end(a, which)[along].total_cmp(&end(b, which)[along]));
        order
    });
    let mut next: Vec<Option<usize>> = vec![None; chains.len()];
    ends.into_iter().zip(starts).for_each(|(from, to)| next[from] = Some(to));
    let mut loops = Vec::new();
    for mut chain in 0..chains.len() {
        let mut runs = Vec::new();
        while let Some(following) = next[chain].take() {
            runs.extend_from_slice(&chains[chain]);
            let (from, to) = (end(chain, 1), end(following, 0));
            if !is_on(from[along], to[along]) {
                runs.push(Run { curve: None, points: vec![(0.0, from), (1.0, to)] });
            }
            chain = following;
        }
        loops.extend((!runs.is_empty()).then_some(runs));
    }
    loops
}

#[test]
fn a_line_through_the_tip_of_a_slit_leaves_three_areas_and_one_through_a_hole_two() {
    let divided = |loops: &[&[[f64; 2]]], value: f64| {
        let polyline =
            |side: (_, _)| Curve::polyline([side.0, side.1].map(|at: [f64; 2]| Vec2::from(at).push(0.0)).to_vec());
        let curves: Vec<Curve> = loops.iter().flat_map(|corners| sides(corners).map(polyline)).flatten().collect();
        let first = loops[0].len();
        let loops = [0..first, first..curves.len()].map(|curves| Loop { curves, region: 0 });
        let regions = Region::all(&curves, &loops[..1 + usize::from(first < curves.len())]);
        Region::divide(regions, [(0, value)], &curves)
            .iter()
            .map(|part| (part.area() * 1e6).round() / 1e6)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        divided(&[&[[1., 1.], [5., 1.], [5., 4.], [1., 4.], [1., 2.], [3., 2.], [1., 2.]]], 3.0),
        [4.0, 2.0, 6.0]
    );
    let holed: [&[_]; 2] = [&[[1., 1.], [5., 1.], [5., 4.], [1., 4.]], &[[2., 2.], [2., 3.], [4., 3.], [4., 2.]]];
    assert_eq!((divided(&holed, 2.5), divided(&holed, 4.5)), (vec![4.0, 6.0], vec![8.5, 1.5]));
}
