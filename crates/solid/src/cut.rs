//! The parts of a face that lie below a plane.

use crate::Error;
use crate::contour::{Plane, Relief};
use crate::joints::Tolerance;
use crate::outline::{self, lift};
use loftsman_nurbs::{Curve, Face, TrimLoop, Vec2};

/// A crossing of the grid that is this near a traced line, in the unit square, lies on it.
const ON_LINE: f64 = 2e-3;

/// A stretch of a face's border that lies below the plane, from where it dives to where it surfaces.
type Stretch = Vec<Curve>;

/// Where `height` is zero between a parameter below the plane and one above it.
fn crossing(mut below: f64, mut above: f64, height: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..56 {
        let middle = below.midpoint(above);
        *(if height(middle) < 0.0 { &mut below } else { &mut above }) = middle;
    }
    above
}

struct Cutter<'a> {
    face: &'a Face,
    plane: Plane,
    /// Points this near the plane lie in it.
    slack: f64,
    relief: Relief<'a>,
    /// The lines followed so far, in the unit square.
    ways: Vec<Vec<Vec2>>,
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
                let t = if height(dry) <= self.slack { dry } else { crossing(wet, dry, height) };
                if below {
                    open.extend(trim.segment([from, t]).ok());
                    done.push(std::mem::take(&mut open));
                }
                (from, below) = (t, !below);
            }
            if below {
                open.push(trim.segment([from, trim.domain()[1]])?);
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

    /// Joins each stretch to the one that the line from its end leads to.
    fn joined(&mut self, mut stretches: Vec<Stretch>) -> Result<Vec<TrimLoop>, Error> {
        let mut loops = Vec::new();
        while let Some(mut ring) = stretches.pop() {
            loop {
                let start = ring[ring.len() - 1].ends()[1].xy();
                let ends: Vec<Vec2> =
                    stretches.iter().chain([&ring]).map(|stretch| stretch[0].ends()[0].xy()).collect();
                let (end, way) = self.relief.trace(start, &ends, false)?;
                if way.len() > 1 {
                    ring.push(self.relief.trim(&way, [start, ends[end]])?);
                }
                self.ways.push(way);
                if end == stretches.len() {
                    break;
                }
                ring.extend(stretches.remove(end));
            }
            loops.push(TrimLoop::new(ring));
        }
        Ok(loops)
    }

    /// The lines that close within the face, around a bump or a dent.
    fn islands(&mut self) -> Result<Vec<TrimLoop>, Error> {
        let mut loops = Vec::new();
        for row in outline::grid(self.face) {
            for pair in row.windows(2) {
                let &[Some(a), Some(b)] = pair else { continue };
                let (wet, dry) = if self.plane.height(a.1) < 0.0 { (a, b) } else { (b, a) };
                if self.plane.height(wet.1) > -self.slack || self.plane.height(dry.1) < self.slack {
                    continue;
                }
                let v = wet.0.y;
                let start =
                    Vec2::new(crossing(wet.0.x, dry.0.x, |u| self.plane.height(self.face.surface.point(u, v))), v);
                let at = self.relief.unit(start);
                let passes = |side: &[Vec2]| {
                    let chord = side[1] - side[0];
                    let share = ((at - side[0]).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
                    (side[0] + chord * share - at).norm() < ON_LINE
                };
                if !self.ways.iter().any(|way| way.windows(2).any(passes)) {
                    let way = self.relief.trace(start, &[start], true)?.1;
                    loops.push(TrimLoop::new(vec![self.relief.trim(&way, [start; 2])?]));
                    self.ways.push(way);
                }
            }
        }
        Ok(loops)
    }
}

/// A face that lies in the plane is dropped.
pub(crate) fn cut(face: &Face, plane: Plane, tolerance: Tolerance) -> Result<Vec<Face>, Error> {
    let slack = tolerance.join / 4.0;
    let heights: Vec<f64> = outline::samples(face)?.into_iter().map(|point| plane.height(point)).collect();
    if heights.iter().all(|&height| height >= -slack) {
        return Ok(Vec::new());
    } else if heights.iter().all(|&height| height <= slack) {
        return Ok(vec![face.clone()]);
    }
    let relief = Relief::new(&face.surface, plane, tolerance.fit());
    let mut cutter = Cutter { face, plane, slack, relief, ways: Vec::new() };
    let (mut loops, mut stretches) = (Vec::new(), Vec::new());
    for ring in outline::loops(face)? {
        match cutter.stretches(&ring)? {
            Some(found) => stretches.extend(found),
            None => loops.push(ring),
        }
    }
    loops.extend(cutter.joined(stretches)?);
    loops.extend(cutter.islands()?);
    let stray = |hole: usize| Error::Grazing(lift(&face.surface, loops[hole].curves[0].ends()[0]));
    let part = |members: Vec<usize>| {
        let mut part = face.clone();
        part.trims = members.into_iter().map(|member| loops[member].clone()).collect();
        part
    };
    Ok(outline::nested(&loops).map_err(stray)?.into_iter().map(part).collect())
}
