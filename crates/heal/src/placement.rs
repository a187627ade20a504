//! Finding the centreplane and the side to keep.

use crate::scaffold::Scaffold;
use loftsman_brep::{TriangleMesh, WIDEST_LEAK, is_whole_ship};
use loftsman_nurbs::polyline::{self, least_by};
use loftsman_nurbs::{Bounds, BoxTree, Vec3};

/// The points that are compared with their mirror images.
const SAMPLES: usize = 1000;
/// A point has an image if the hull passes within this fraction of its size of it.
const SYMMETRY: f64 = 3e-4;
/// The sides are alike if this fraction of one has an image. Appendages may make up the rest.
const ALIKE: f64 = 0.9;
/// A half hull's keel is a free edge along at least this fraction of its length.
const KEEL: f64 = 0.6;
/// A hull whose middle lies farther out than this fraction of its length is no catamaran's.
const WIDEST_CATAMARAN: f64 = 0.5;

/// A hull is balanced about a plane if its moments across it are below this fraction of their scale.
const BALANCED: f64 = 2e-3;

/// How a hull lies in its file.
#[derive(Clone, Copy, Default, PartialEq)]
enum Lie {
    #[default]
    AlongX,
    AlongY,
    /// As graphics programs have it.
    AlongXWithYUp,
    AlongZWithYUp,
}

impl Lie {
    fn of(hull: &Scaffold) -> Self {
        let (bounds, area) = (hull.mesh.bounds(), |triangle: usize| hull.mesh.area(triangle).norm());
        let total: f64 = hull.triangles().map(area).sum();
        let mean = |term: &dyn Fn(Vec3) -> Vec3| {
            let share = |triangle: usize| term(hull.mesh.centroid(triangle) - bounds.centre()) * area(triangle);
            hull.triangles().map(share).sum::<Vec3>() / total
        };
        let is_balanced = |axis: usize| {
            let mut moments = mean(&|offset| offset * offset[axis]).component_div(&bounds.size());
            moments[axis] = mean(&|offset| offset)[axis];
            moments.amax() < BALANCED * bounds.size()[axis]
        };
        // Half a body of revolution is balanced about z too.
        let is_half = || [0.0, bounds.low.y].iter().any(|&y| keel_length(hull, y) > KEEL * bounds.size().x);
        // The spread of the area tells the length, where a mast would outdo it in extent.
        match mean(&|offset| offset.component_mul(&offset)).imax() {
            2 => Self::AlongZWithYUp,
            _ if bounds.size().y > bounds.size().x => Self::AlongY,
            _ if is_balanced(2) && !is_balanced(1) && !is_half() => Self::AlongXWithYUp,
            _ => Self::AlongX,
        }
    }

    fn turn(self, point: Vec3) -> Vec3 {
        match self {
            Self::AlongX => point,
            Self::AlongY => Vec3::new(point.y, -point.x, point.z),
            Self::AlongXWithYUp => Vec3::new(point.x, -point.z, point.y),
            Self::AlongZWithYUp => point.zxy(),
        }
    }

    fn note(self) -> Option<&'static str> {
        match self {
            Self::AlongX => None,
            Self::AlongY => Some("the hull lay along y; it was turned to lie along x"),
            Self::AlongXWithYUp => Some("the hull had y up; it was turned to have z up"),
            Self::AlongZWithYUp => {
                Some("the hull lay along z; it was turned to lie along x, and its y was taken for up")
            }
        }
    }
}

/// The way from the file's frame to one with x along the hull and the kept side at y ≥ 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placement {
    lie: Lie,
    centreplane: f64,
    mirrored: bool,
    /// A point that has no mirror image, if the two sides differ.
    pub asymmetry: Option<Vec3>,
}

impl Placement {
    pub fn apply(&self, point: Vec3) -> Vec3 {
        let point = self.lie.turn(point);
        Vec3::new(point.x, (point.y - self.centreplane) * if self.mirrored { -1.0 } else { 1.0 }, point.z)
    }

    fn apply_to(&self, hull: &mut Scaffold) {
        hull.mesh.points.iter_mut().for_each(|point| *point = self.apply(*point));
        hull.normals.iter_mut().for_each(|normal| *normal = Self { centreplane: 0.0, ..*self }.apply(*normal));
        hull.seams.values_mut().for_each(|seam| seam.gap = Self { centreplane: 0.0, ..*self }.apply(seam.gap));
        if self.mirrored {
            hull.normals.iter_mut().for_each(|normal| *normal = -*normal);
            hull.triangles().for_each(|triangle| hull.turn_over(triangle));
            hull.find_twins();
        }
    }

    /// Moves `hull` into place, with a note for each move.
    pub fn find(hull: &mut Scaffold, notes: &mut Vec<String>) -> Self {
        let turn = Self { lie: Lie::of(hull), ..Self::default() };
        turn.apply_to(hull);
        notes.extend(turn.lie.note().map(String::from));
        let (Bounds { low, high }, leak) = (hull.mesh.bounds(), WIDEST_LEAK * hull.size);
        let (middle, length) = (low.y.midpoint(high.y), high.x - low.x);
        let mut found = Self::default();
        let sides = if is_whole_ship(hull.triangles().map(|triangle| Bounds::around(hull.mesh.corners(triangle)))) {
            let mirror = Mirror::new(&hull.mesh, hull.size);
            let on_middle = (middle.abs() > leak).then(|| mirror.compare(middle)).filter(|sides| sides.alike);
            least_by([mirror.compare(0.0)].into_iter().chain(on_middle), |sides| sides.mismatch)
        } else if let Some(keel) = [0.0, low.y, high.y].into_iter().find(|&y| keel_length(hull, y) > KEEL * length) {
            found.centreplane = keel;
            None
        } else {
            let is_demihull = low.y.max(-high.y) > leak && middle.abs() < WIDEST_CATAMARAN * length;
            (!is_demihull).then(|| Mirror::new(&hull.mesh, hull.size).compare(middle)).filter(|sides| sides.alike)
        };
        found.centreplane = sides.as_ref().map_or(found.centreplane, |sides| sides.centreplane);
        if found.centreplane != 0.0 {
            notes.push(format!("the centreplane lay at y {:.3}; it was moved to y 0", found.centreplane));
        }
        if let Some(sides) = sides {
            (found.mirrored, found.asymmetry) = (sides.far_is_fuller, sides.unmatched.filter(|_| !sides.alike));
            notes.push(match sides.far_is_fuller {
                true => "the hull has both sides; the one with y ≤ 0 is more complete, and was mirrored".into(),
                false => "the hull has both sides; the one with y ≥ 0 was taken".into(),
            });
        } else if middle < found.centreplane {
            found.mirrored = true;
            notes.push("the half hull lay at y ≤ 0; it was mirrored".into());
        }
        found.apply_to(hull);
        Self { lie: turn.lie, ..found }
    }
}

/// How far free edges that are no deck edge run along x in the plane at `y`.
fn keel_length(hull: &Scaffold, y: f64) -> f64 {
    let is_keel = |&side: &usize| {
        let outward = hull.chord(side).normalize().cross(&hull.mesh.normal(side / 3));
        outward.z < 0.5 && hull.ends(side).iter().all(|end| (end.y - y).abs() <= WIDEST_LEAK * hull.size)
    };
    hull.sides().filter(|&side| hull.twins[side].is_none()).filter(is_keel).map(|side| hull.chord(side).x.abs()).sum()
}

/// How the two sides of a plane compare.
struct Sides {
    centreplane: f64,
    alike: bool,
    /// The fraction without an image, on the side that has more of that.
    mismatch: f64,
    /// Whether the side at lower y has clearly more that the other lacks.
    far_is_fuller: bool,
    unmatched: Option<Vec3>,
}

struct Mirror<'a> {
    mesh: &'a TriangleMesh,
    tree: BoxTree,
    samples: Vec<Vec3>,
    reach: f64,
}

impl<'a> Mirror<'a> {
    fn new(mesh: &'a TriangleMesh, size: f64) -> Self {
        let triangles = 0..mesh.triangles.len();
        let tree = BoxTree::new(triangles.clone().map(|triangle| Bounds::around(mesh.corners(triangle))).collect());
        let step = triangles.clone().map(|triangle| mesh.area(triangle).norm()).sum::<f64>() / SAMPLES as f64;
        let (mut samples, mut passed) = (Vec::new(), 0.0);
        for triangle in triangles {
            passed += mesh.area(triangle).norm();
            while passed > (samples.len() as f64 + 0.5) * step && samples.len() < SAMPLES {
                samples.push(mesh.centroid(triangle));
            }
        }
        Self { mesh, tree, samples, reach: SYMMETRY * size }
    }

    fn is_on_hull(&self, point: Vec3) -> bool {
        let mut found = false;
        self.tree.search(point, self.reach, |triangle| {
            let ([a, b, c], normal) = (self.mesh.corners(triangle), self.mesh.normal(triangle));
            let over =
                polyline::sides(&[a, b, c]).all(|(from, to)| (to - from).cross(&(point - from)).dot(&normal) > 0.0);
            let distance = if over { (point - a).dot(&normal).abs() } else { polyline::distance([a, b, c, a], point) };
            found |= distance <= self.reach;
            if found { 0.0 } else { self.reach }
        });
        found
    }

    fn compare(&self, centreplane: f64) -> Sides {
        let lacks_image = |point: &&Vec3| !self.is_on_hull(Vec3::new(point.x, 2.0 * centreplane - point.y, point.z));
        let [near, far] = [true, false].map(|near| {
            let own = self.samples.iter().filter(|point| (point.y >= centreplane) == near);
            let unmatched: Vec<Vec3> = own.clone().filter(lacks_image).copied().collect();
            // A side without samples is like nothing.
            ((unmatched.len() as f64 + 0.1) / (own.count() as f64 + 0.1), unmatched)
        });
        Sides {
            centreplane,
            alike: near.0.min(far.0) <= 1.0 - ALIKE,
            mismatch: near.0.max(far.0),
            far_is_fuller: far.1.len() > 2 * near.1.len() + 2,
            unmatched: least_by(near.1.into_iter().chain(far.1), |point| -(point.y - centreplane).abs()),
        }
    }
}
