//! Trims from boundaries that are given only in space.
//!
//! A closed surface is first repeated three times, so that a loop can be followed across its seam.

use crate::rings::{self, ROUNDING, domain, extent};
use crate::{Boundary, Unusable, unusable};
use loftsman_nurbs::{Curve, Face, KnotVector, Side, Surface, TrimLoop, Vec2, Vec3};
use std::cell::Cell;
use std::collections::BTreeMap;

/// A trim follows its boundary within this share of the surface's size: 0.0003 mm on a 30 m patch.
const ACCURACY: f64 = 1e-8;
/// Where a boundary lies off its surface, its trim follows it within this share of that distance.
const OF_GAP: f64 = 0.1;
/// A guess within this many accuracies of its foot needs only one step to reach it.
const ONE_STEP: f64 = 100.0;
/// A boundary farther than this share of the surface's size from it belongs to something else.
pub(crate) const ASTRAY: f64 = 0.01;
/// Edges within this share of the surface's size of each other, or of a point, coincide.
const COINCIDENT: f64 = 1e-7;
/// A loop that is narrower than this share of its length runs there and back on one line.
const SLIT: f64 = 1e-5;
/// Searches start from a grid of at most this many lines each way.
const MAX_SEED_LINES: usize = 100;

struct Projector {
    surface: Surface,
    size: f64,
    /// The period along u and v; zero where the surface is open.
    periods: Vec2,
    /// Collapsed sides of the original, as the axis that is constant along one and its value.
    poles: Vec<(usize, f64, Vec3)>,
    /// Parameters within the original, with their points.
    seeds: Vec<(Vec2, Vec3)>,
    /// The farthest that a search of the whole surface has found the boundaries to lie from it.
    gap: Cell<f64>,
}

/// The surface three times over along v, the original in the middle.
fn repeated(surface: &Surface) -> Result<Surface, Unusable> {
    let (v, width) = (surface.v(), surface.u().count());
    let ([start, end], degree) = (v.domain(), v.degree());
    let inner = &v.as_slice()[degree + 1..v.as_slice().len() - 1];
    let mut knots = vec![start - (end - start); degree + 1];
    knots.extend([-1.0, 0.0, 1.0].iter().flat_map(|turn| inner.iter().map(move |knot| knot + turn * (end - start))));
    knots.push(end + (end - start));
    let points = [surface.points(), &surface.points()[width..], &surface.points()[width..]].concat();
    let weights = surface.weights().map(|weights| [weights, &weights[width..], &weights[width..]].concat());
    Ok(Surface::new(surface.u().clone(), KnotVector::new(degree, knots)?, points, weights)?)
}

pub(crate) fn size_of(surface: &Surface) -> f64 {
    surface.points().iter().map(|point| (point - surface.points()[0]).norm()).fold(0.0, f64::max)
}

impl Projector {
    fn new(original: &Surface) -> Result<Self, Unusable> {
        let (size, [low, high]) = (size_of(original), domain(original));
        let same = |a: &Vec3, b: &Vec3| (a - b).norm() <= COINCIDENT * size;
        let (mut surface, mut periods, mut poles) = (original.clone(), Vec2::zeros(), Vec::new());
        for (axis, sides) in [[Side::West, Side::East], [Side::South, Side::North]].into_iter().enumerate() {
            let edges = sides.map(|side| original.edge(side));
            for (edge, value) in edges.iter().zip([low[axis], high[axis]]) {
                if edge.points().iter().all(|point| same(point, &edge.ends()[0])) {
                    poles.push((axis, value, edge.ends()[0]));
                }
            }
            if edges[0].points().iter().zip(edges[1].points()).all(|(a, b)| same(a, b)) {
                periods[axis] = high[axis] - low[axis];
                surface = if axis == 1 { repeated(&surface)? } else { repeated(&surface.transposed())?.transposed() };
            }
        }
        let [u, v] = [Side::South, Side::West].map(|side| {
            let steps = original.edge(side).steps(2, 16);
            let middles = steps.windows(2).map(|step| step[0].midpoint(step[1]));
            middles.step_by(steps.len().div_ceil(MAX_SEED_LINES)).collect::<Vec<f64>>()
        });
        let parameters = v.iter().flat_map(|&v| u.iter().map(move |&u| Vec2::new(u, v)));
        Ok(Self {
            surface,
            size,
            periods,
            poles,
            gap: Cell::new(0.0),
            seeds: parameters.zip(original.grid(&u, &v)).collect(),
        })
    }

    fn point(&self, uv: Vec2) -> Vec3 {
        self.surface.point(uv.x, uv.y)
    }

    /// The whole periods that take `uv` nearest to `target`.
    fn turns(&self, uv: Vec2, target: Vec2) -> Vec2 {
        (target - uv)
            .zip_map(&self.periods, |way, period| if period > 0.0 { (way / period).round() * period } else { 0.0 })
    }

    /// The foot of `target` that continues from `previous`, unless a far better one lies elsewhere, and its distance.
    fn foot(&self, target: Vec3, previous: Option<Vec2>) -> (Vec2, f64) {
        let measured = |uv: Vec2| {
            let uv = uv + self.turns(uv, previous.unwrap_or(uv));
            (uv, (self.point(uv) - target).norm())
        };
        let near = previous.map(|previous| measured(self.surface.project(target, previous)));
        if let Some(near) = near.filter(|near| near.1 <= (COINCIDENT * self.size).max(2.0 * self.gap.get())) {
            return near;
        }
        let closer = |a: &&(Vec2, Vec3), b: &&(Vec2, Vec3)| {
            (a.1 - target).norm_squared().total_cmp(&(b.1 - target).norm_squared())
        };
        let found = self.surface.project(target, self.seeds.iter().min_by(closer).map_or(Vec2::zeros(), |seed| seed.0));
        let found = measured(found);
        let found = near.filter(|near| near.1 <= 2.0 * found.1).unwrap_or(found);
        self.gap.set(self.gap.get().max(found.1));
        found
    }

    /// The foot of `target` near `guess`, and the surface's derivatives there. One step of Gauss and
    /// Newton's method is enough if it is shorter than `reach`, since its error is of second order.
    fn polished(&self, target: Vec3, guess: Vec2, reach: f64) -> (Vec2, [Vec3; 2]) {
        let [low, high] = domain(&self.surface);
        let jet = self.surface.jet(guess.x, guess.y);
        let ([e, f, g], [a, b]) = (jet.metric(), [jet.du, jet.dv].map(|way| way.dot(&(target - jet.point))));
        let step = Vec2::new(g * a - f * b, e * b - f * a) / (e * g - f * f);
        let is_short = (jet.du * step.x).norm() + (jet.dv * step.y).norm() < reach;
        let is_inside = [guess, guess + step].iter().all(|&uv| uv >= low && uv <= high);
        (if is_short && is_inside { guess + step } else { self.surface.project(target, guess) }, [jet.du, jet.dv])
    }

    /// Whether the surface has no edge at all, as a sphere or a torus.
    fn is_closed(&self) -> bool {
        (0..2).all(|axis| self.periods[axis] > 0.0 || self.poles.iter().filter(|pole| pole.0 == axis).count() == 2)
    }

    fn pole_at(&self, point: Vec3) -> Option<(usize, f64)> {
        let near = self.poles.iter().find(|pole| (pole.2 - point).norm() <= 10.0 * COINCIDENT * self.size);
        near.map(|pole| (pole.0, pole.1))
    }

    fn follow(&self, curve: &Curve, mut previous: Option<Vec2>) -> Result<Curve, Unusable> {
        let steps = curve.steps(2, 16);
        let (mut seeds, mut gap) = (Vec::new(), 0.0_f64);
        for (i, &t) in steps.iter().enumerate() {
            let target = curve.point(t);
            // At a pole one parameter is free; it takes its limit along the curve.
            let pole = self.pole_at(target);
            let beside = t + 1e-4 * (steps[if i == 0 { 1 } else { i - 1 }] - t);
            let (mut uv, miss) = self.foot(if pole.is_some() { curve.point(beside) } else { target }, previous);
            previous = Some(uv);
            pole.into_iter().for_each(|(axis, value)| uv[axis] = value);
            gap = gap.max(if pole.is_some() { (self.point(uv) - target).norm() } else { miss });
            if gap > ASTRAY * self.size {
                return unusable("its boundary does not lie on its surface");
            }
            seeds.push((t, uv.push(0.0)));
        }
        let ends = [seeds[0].1, seeds[seeds.len() - 1].1];
        let [low, high] = domain(&self.surface);
        let constant =
            |axis: usize| seeds.iter().all(|seed| (seed.1 - ends[0])[axis].abs() <= ROUNDING * (high - low)[axis]);
        if constant(0) || constant(1) {
            return Ok(Curve::polyline(ends.to_vec())?);
        }
        let accuracy = (ACCURACY * self.size).max(OF_GAP * gap);
        // Each round asks again about the spans that it did not halve.
        let mut feet = BTreeMap::new();
        Ok(Curve::approximate(seeds, |t, guess| {
            let polish = || self.polished(curve.point(t), guess.xy(), ONE_STEP * accuracy);
            let (uv, [du, dv]) = *feet.entry(t.to_bits()).or_insert_with(polish);
            let way = uv - guess.xy().sup(&low).inf(&high);
            ((du * way.x + dv * way.y).norm() > accuracy).then(|| uv.push(0.0))
        })?)
    }

    /// A loop's curves in parameters, and the periods by which their end misses their start.
    fn ring(&self, spatial: &[Curve]) -> Result<(Vec<Curve>, Vec2), Unusable> {
        let has_length =
            |curve: &&Curve| curve.points().iter().any(|p| (p - curve.ends()[0]).norm() > COINCIDENT * self.size);
        let mut spatial = rings::aligned(spatial.iter().filter(has_length).cloned().collect(), |a, b| (a - b).norm());
        // A loop that starts at a pole may end anywhere along it, and so never winds.
        let at_pole = spatial.iter().position(|curve| self.pole_at(curve.ends()[0]).is_some());
        spatial.rotate_left(at_pole.unwrap_or(0));
        let mut flat: Vec<Curve> = Vec::new();
        for curve in &spatial {
            flat.push(self.follow(curve, flat.last().map(|last| last.ends()[1].xy()))?);
        }
        let ends = flat.first().zip(flat.last()).filter(|_| at_pole.is_none());
        let winding = ends.map_or(Vec2::zeros(), |(first, last)| self.turns(first.ends()[0].xy(), last.ends()[1].xy()));
        Ok((flat, winding))
    }

    fn moved_to(&self, curves: &[Curve], from: Vec2, target: Vec2) -> Vec<Curve> {
        let shift = self.turns(from, target).push(0.0);
        curves.iter().map(|curve| curve.mapped(|point| point + shift)).collect()
    }

    /// One closed loop from those that wind round the surface: two bound a band, and one a cap.
    fn unwound(&self, winding: &[(Vec<Curve>, Vec2)], is_directed: bool) -> Result<Vec<Curve>, Unusable> {
        let (first, way) = &winding[0];
        let [start, end] = [first[0].ends()[0], first[first.len() - 1].ends()[1]];
        let back = match &winding[1..] {
            [(second, other)] => {
                let mut second = TrimLoop::new(second.clone());
                if other.dot(way) > 0.0 {
                    second = second.reversed();
                }
                // On a torus two loops bound two bands: the one on the left, or else the narrower one.
                let left = Vec2::new(-way.y, way.x).normalize().component_mul(&self.periods);
                let target = end.xy() + if is_directed { left / 2.0 } else { Vec2::zeros() };
                self.moved_to(&second.curves, second.curves[0].ends()[0].xy(), target)
            }
            [] if !self.poles.is_empty() => {
                let on_pole = |&(axis, value, _): &(usize, f64, Vec3)| {
                    [end, start].map(|point| point + Vec3::ith(axis, value - point[axis]))
                };
                let leftward = |ends: &[Vec3; 2]| way.perp(&(ends[0] - end).xy());
                let ends = self.poles.iter().map(on_pole).max_by(|a, b| leftward(a).total_cmp(&leftward(b)));
                vec![Curve::polyline(ends.into_iter().flatten().collect())?]
            }
            _ => return unusable("its boundaries wind round its surface without enclosing a part of it"),
        };
        Ok([first.clone(), back].concat())
    }
}

/// The face that `boundaries` cut from `surface`; if it is `whole`, they are all holes.
pub(crate) fn projected(surface: &Surface, boundaries: &[&Boundary], whole: bool) -> Result<Face, Unusable> {
    let projector = Projector::new(surface)?;
    let is_directed = boundaries.iter().all(|boundary| boundary.is_directed);
    let rings =
        boundaries.iter().map(|boundary| projector.ring(&boundary.spatial)).collect::<Result<Vec<_>, Unusable>>()?;
    let (plain, winding): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| ring.1 == Vec2::zeros());
    let mut loops = plain.into_iter().map(|ring| rings::closed(ring.0)).collect::<Result<Vec<_>, Unusable>>()?;
    if !winding.is_empty() {
        loops.push(rings::closed(projector.unwound(&winding, is_directed)?)?);
    }
    // The seam of a whole sphere, there and back, encloses nothing.
    let [low, high] = domain(surface);
    let count = loops.len();
    loops.retain(|ring| {
        let [least, most] = extent(&ring.curves);
        let length = (most - least).xy().component_div(&(high - low)).norm();
        ring.signed_area().abs() / (high - low).product() > SLIT * length * length
    });
    let middle = |ring: &TrimLoop| extent(&ring.curves).iter().sum::<Vec3>().xy() / 2.0;
    let is_hole = |ring: &TrimLoop| is_directed && winding.is_empty() && ring.signed_area() < 0.0;
    if whole || (loops.len() < count && projector.periods != Vec2::zeros()) {
        loops.push(rings::whole(surface)?);
    } else if projector.is_closed() && !loops.is_empty() && loops.iter().all(is_hole) {
        // The face is all the rest of the surface. Its seam goes opposite the first hole.
        let way = middle(&loops[0]) - (low + high) / 2.0;
        let way = (way - projector.turns(Vec2::zeros(), way))
            .zip_map(&projector.periods, |way, period| if period > 0.0 { way } else { 0.0 });
        let outer =
            rings::whole(surface)?.curves.iter().map(|side| side.mapped(|point| point + way.push(0.0))).collect();
        loops.push(TrimLoop::new(outer));
    }
    if loops.is_empty() {
        return unusable("its boundary encloses nothing");
    }
    let mut face = Face::trimmed("", projector.surface.clone(), loops);
    let centre = middle(&face.trims[0]);
    for hole in &mut face.trims[1..] {
        hole.curves = projector.moved_to(&hole.curves, middle(hole), centre);
    }
    if projector.periods != Vec2::zeros() {
        face.surface = rings::cropped(&face.surface, &face.trims[0].curves)?;
    }
    Ok(face)
}
