//! The parts of a face that lie below a plane.

use crate::Error;
use crate::edges::{part_of, snapped};
use crate::joints::Tolerance;
use crate::outline::{self, lift};
use loftsman_brep::{GriddedFace, Plane, SurfacePoint};
use loftsman_nurbs::polyline::{self, least_by};
use loftsman_nurbs::{Curve, Face, TrimLoop, Vec2, Vec3, chord_parameters, root_or_nearer_end};

/// The cut is first traced within this fraction of the hull's size, and then refined as a spline.
const TRACE_SAG: f64 = 1e-5;
/// Traced points that are closer than this fraction of their line would only make short knot spans.
const LEAST_SPACING: f64 = 2e-3;
const NEWTON_STEPS: usize = 12;

/// A stretch of a face's border that lies below the plane, from where it dives to where it surfaces.
type Stretch = Vec<Curve>;

struct Cutter<'a> {
    face: &'a Face,
    plane: Plane,
    /// Points this near the plane lie in it.
    slack: f64,
    /// How closely a new trim follows the plane.
    accuracy: f64,
}

impl Cutter<'_> {
    /// The stretches of a loop, or `None` if all of it is below the plane.
    fn stretches(&self, ring: &TrimLoop) -> Result<Option<Vec<Stretch>>, Error> {
        let (mut done, mut open) = (Vec::<Stretch>::new(), Stretch::new());
        let mut last_below = None;
        let mut starts_below = false;
        for trim in &ring.curves {
            let height = |t: f64| self.plane.height(lift(&self.face.surface, trim.point(t)));
            let steps = outline::steps(&self.face.surface, trim, 8);
            let mut below = *last_below.get_or_insert_with(|| {
                starts_below = height(steps[0]) < -self.slack;
                starts_below
            });
            let mut from = steps[0];
            for step in steps.windows(2) {
                if below == (height(step[1]) < -self.slack) {
                    continue;
                }
                let (wet, dry) = if below { (step[0], step[1]) } else { (step[1], step[0]) };
                let t = if height(dry) <= self.slack { dry } else { root_or_nearer_end(height, [wet, dry], 0.0) };
                if below {
                    open.extend(
                        (snapped(trim, from) < snapped(trim, t)).then(|| part_of(trim, [from, t])).transpose()?,
                    );
                    done.push(std::mem::take(&mut open));
                }
                (from, below) = (t, !below);
            }
            if below && snapped(trim, from) < trim.domain()[1] {
                open.push(part_of(trim, [from, trim.domain()[1]])?);
            }
            last_below = Some(below);
        }
        match done.first_mut() {
            None if starts_below => return Ok(None),
            Some(first) if starts_below => drop(first.splice(0..0, open)),
            _ => done.push(open),
        }
        done.retain(|stretch| !stretch.is_empty());
        Ok(Some(done))
    }

    /// Joins each stretch to the one that the traced line from its end leads to.
    fn joined(&self, mut stretches: Vec<Stretch>, lines: &[Vec<SurfacePoint>]) -> Result<Vec<TrimLoop>, Error> {
        let apart = |a: Vec2, b: Vec2| (a - b).component_div(&self.spans()).norm();
        let end_of = |stretch: &Stretch| stretch[stretch.len() - 1].ends()[1].xy();
        let exits: Vec<Vec2> = stretches.iter().map(end_of).collect();
        let mut loops = Vec::new();
        while let Some(mut ring) = stretches.pop() {
            loop {
                let start = end_of(&ring);
                // A line that only clips the border between two nodes of the grid is not traced.
                let own =
                    lines.iter().filter(|line| least_by(&exits, |exit| apart(**exit, line[0].at)) == Some(&start));
                let line = least_by(own, |line| apart(line[0].at, start)).map_or(&[][..], |line| line);
                let reached = line.last().map_or(start, |point| point.at);
                let entries = stretches.iter().chain([&ring]).map(|stretch| stretch[0].ends()[0].xy()).enumerate();
                let (next, end) = least_by(entries, |(_, entry)| apart(*entry, reached)).unwrap_or((0, start));
                if apart(start, end) > 1e-7 {
                    ring.push(self.trim(line, [start, end])?);
                }
                if next == stretches.len() {
                    break;
                }
                ring.extend(stretches.remove(next));
            }
            loops.push(TrimLoop::new(ring));
        }
        Ok(loops)
    }

    fn spans(&self) -> Vec2 {
        Vec2::from([self.face.surface.u(), self.face.surface.v()].map(|knots| knots.at(1.0) - knots.at(0.0)))
    }

    /// The parameters of the point in the plane beside `at`, by Newton's method.
    fn settled(&self, mut at: Vec2) -> Option<Vec2> {
        let (surface, spans, normal) = (&self.face.surface, self.spans(), self.plane.normal());
        let [low, high] = [0.0, 1.0].map(|end| Vec2::new(surface.u().at(end), surface.v().at(end)));
        for _ in 0..NEWTON_STEPS {
            let jet = surface.jet(at.x, at.y);
            let height = self.plane.height(jet.point);
            let slope = Vec2::new(jet.du.dot(&normal), jet.dv.dot(&normal)).component_mul(&spans);
            let step = slope.component_mul(&spans) * (height / slope.norm_squared().max(f64::MIN_POSITIVE));
            at = (at - step).sup(&low).inf(&high);
            if height.abs() <= self.accuracy / 16.0 {
                return Some(at);
            }
        }
        None
    }

    /// A traced line as a smooth trim from exactly `ends[0]` to `ends[1]`, whose image lies in the plane.
    fn trim(&self, line: &[SurfacePoint], ends: [Vec2; 2]) -> Result<Curve, Error> {
        let place = |at: Vec2| self.face.surface.point(at.x, at.y);
        let spacing = LEAST_SPACING * polyline::length(line.iter().map(|point| point.position));
        let mut way = vec![ends[0]];
        for point in line {
            if [way[way.len() - 1], ends[1]].iter().all(|&other| (place(other) - point.position).norm() > spacing) {
                way.extend(self.settled(point.at));
            }
        }
        way.push(ends[1]);
        // An even pace in space lets CAD integrate along the edge accurately with few points.
        let parameters = chord_parameters(&way.iter().map(|&at| place(at)).collect::<Vec<Vec3>>());
        let miss = |at: Vec2| self.plane.height(place(at)).abs();
        let allowed = ends.iter().map(|&end| 2.0 * miss(end)).fold(self.accuracy, f64::max);
        let seeds = parameters.into_iter().zip(way).map(|(t, at)| (t, at.push(0.0))).collect();
        Ok(Curve::approximate(seeds, |_, guess| {
            Some(self.settled(Some(guess.xy()).filter(|&at| miss(at) > allowed)?)?.push(0.0))
        })?)
    }
}

/// A face that lies in the plane is dropped.
pub(crate) fn cut(face: &Face, plane: Plane, tolerance: Tolerance) -> Result<Vec<Face>, Error> {
    let slack = tolerance.join / 4.0;
    let heights: Vec<f64> = outline::samples(face).into_iter().map(|point| plane.height(point)).collect();
    if heights.iter().all(|&height| height >= -slack) {
        return Ok(Vec::new());
    } else if heights.iter().all(|&height| height <= slack) {
        return Ok(vec![face.clone()]);
    }
    let cutter = Cutter { face, plane, slack, accuracy: tolerance.fit() };
    let (mut loops, mut stretches) = (Vec::new(), Vec::new());
    for ring in outline::loops(face) {
        match cutter.stretches(&ring)? {
            Some(found) => stretches.extend(found),
            None => loops.push(ring),
        }
    }
    let lines = GriddedFace::new(face, tolerance.size).contours(plane.shifted(-slack), TRACE_SAG * tolerance.size);
    let (islands, lines): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line[0].at == line[line.len() - 1].at);
    loops.extend(cutter.joined(stretches, &lines)?);
    for island in islands {
        let start = cutter.settled(island[0].at).ok_or(Error::Grazing(island[0].position))?;
        loops.push(TrimLoop::new(vec![cutter.trim(&island, [start; 2])?]));
    }
    let stray = |hole: usize| Error::Grazing(lift(&face.surface, loops[hole].curves[0].ends()[0]));
    let part = |members: Vec<usize>| {
        let mut part = face.clone();
        part.trims = members.into_iter().map(|member| loops[member].clone()).collect();
        part
    };
    Ok(outline::nested(&loops).map_err(stray)?.into_iter().map(part).collect())
}
