//! The part of the hull around a corner of the chart at which the rim is smooth: a bulb's nose or a
//! forefoot. Four sides do not fit there, so it is cut by planes that fan out from a pole.

use crate::chart::{SIDES, on_knot};
use crate::polyline::{angle, least};
use crate::roots::root;
use crate::skin::Skin;
use crate::spline::{Function, LocalSpline, Rect, holds};
use crate::{Error, Method};
use loftsman_nurbs::{Surface, Vec2, Vec3};

/// A bulb's cap reaches this share of the way from its nose to its neck.
const BULB_REACH: f64 = 0.6;

/// Any other cap reaches this share of the hull's length.
const FOREFOOT_REACH: f64 = 0.012;

/// The sizes that are tried, each way, beside the wanted one.
const SIZES: [f64; 7] = [1.0, 0.8, 1.25, 0.6, 1.6, 0.4, 2.2];

/// The sizes that are tried, each way, inside a cap that has failed.
const SHRINKING: [f64; 3] = [0.6, 0.4, 0.25];

/// A hollow is a fillet from this curvature on, times the cap's length.
const FILLET: f64 = 0.5;

/// A cap whose [`Cap::shapeliness`] is below this is not worth having.
const LEAST_SHAPELINESS: f64 = 0.12;

/// The radial planes across each half, and the rings out from the pole, on which the guide is cut.
const CUTS: [usize; 2] = [12, 8];

/// On a bulb, the triangles end this share of the way out from the pole.
const NOSE: f64 = 0.5;

/// The cap's own parameters are t, from 0 on the chart's lengthwise side through ½ at `inner` to 1
/// on its other side, and s, from 0 at the pole to 1 on the seam with the rest of the hull.
#[derive(Clone, Debug)]
pub(crate) struct Cap {
    pub corner: Vec2,
    pub inner: Vec2,
    /// The chart's sides at t = 0 and t = 1.
    pub sides: [usize; 2],
    names: [&'static str; 2],
    is_protrusion: bool,
    is_round: bool,
    pole: Vec3,
    /// Two directions square to the axis that the radial planes share.
    frame: [Vec3; 2],
}

/// One patch of a cap.
pub(crate) struct CapPiece {
    pub name: &'static str,
    pub method: Method,
    /// In t and s.
    pub rect: Rect,
}

impl Cap {
    /// The cap at a corner of the chart that radial planes cut most cleanly and that holds no
    /// knuckle, if there is one.
    pub(super) fn fit_in(skin: &Skin, index: usize) -> Option<Self> {
        let (end, rim) = (usize::from(index == 1 || index == 2), &skin.lines.rim);
        let node = skin.chart.corners.nodes[index];
        let (corner, pole) = (Vec2::new(end as f64, f64::from(index > 1)), rim.position(node));
        let protrusion = skin.chart.ends[end].protrusion.filter(|protrusion| protrusion.nose == node);
        let names = match (protrusion.is_some(), index) {
            (true, 0) => ["boss", "boss end"],
            (true, _) => ["bulb", "bulb nose"],
            (false, _) => [["heel", "forefoot", "stemhead", "stern head"][index]; 2],
        };
        let wanted = protrusion
            .map_or(FOREFOOT_REACH * skin.lines.length, |p| BULB_REACH * (rim.position(p.neck) - pole).norm());
        let kinks = rim
            .nodes
            .iter()
            .filter(|node| node.knuckle)
            .map(|node| (node.position - pole).norm())
            .filter(|&distance| distance > 4.0 * skin.lines.reach);
        let most =
            kinks.fold(protrusion.map_or(f64::INFINITY, |_| 1.3 * wanted), |most, distance| most.min(0.7 * distance));
        let cap = Self {
            corner,
            inner: corner,
            sides: [2 * usize::from(index > 1), 3 - 2 * end],
            names,
            is_protrusion: protrusion.is_some(),
            is_round: skin.lines.round[node],
            pole,
            frame: Default::default(),
        };
        let sizes = SIZES.into_iter().flat_map(|along| SIZES.map(|across| [along, across]));
        let candidates = sizes.filter(|sizes| sizes.iter().all(|size| size * wanted.min(most) <= most)).map(|sizes| {
            let mut cap = cap.clone();
            cap.resize(&skin.spline, sizes.map(|size| size * wanted.min(most)));
            let merit =
                if skin.creases.iter().all(|crease| cap.clears(crease)) { cap.shapeliness(&skin.spline) } else { 0.0 };
            (merit, sizes.iter().map(|size| size.ln().abs()).sum::<f64>(), cap)
        });
        let shapely = candidates.filter(|(merit, ..)| *merit >= LEAST_SHAPELINESS);
        least(shapely, |(merit, off_size, _)| 0.25 * off_size - merit.ln()).map(|(.., cap)| cap)
    }

    /// Whether a bulb's cap reaches into the fillet behind the bulb. Its long, skewed spans would ripple there.
    pub fn reaches_fillet(&self, spline: &LocalSpline) -> bool {
        let is_hollow = |step: u8| {
            let at = self.along_ray(spline, 0.5, f64::from(step) / 20.0);
            let local = spline.local(at);
            // The chart's normal points into the hull.
            let bend = spline.curvature(at, local.point - self.pole).dot(&local.normal());
            bend * (spline.point(self.inner) - self.pole).norm() < -FILLET
        };
        self.is_protrusion && (6..=20).any(is_hollow)
    }

    /// The most shapely cap well inside this one, and the rectangles of the chart that it leaves over.
    pub fn smaller(&self, spline: &LocalSpline) -> Option<(Self, Vec<Rect>)> {
        let reach = [0.0, 1.0].map(|t| (spline.point(self.seam(t)) - self.pole_of(spline)).norm());
        let candidates =
            SHRINKING.into_iter().flat_map(|along| SHRINKING.map(|across| [along, across])).map(|shares| {
                let mut cap = self.clone();
                cap.resize(spline, [shares[0] * reach[0], shares[1] * reach[1]]);
                (cap.shapeliness(spline), cap)
            });
        let inside =
            |cap: &Self| holds(&self.rect(), cap.inner) && (0..2).all(|axis| cap.inner[axis] != self.inner[axis]);
        let shapely = candidates.filter(|(merit, cap)| *merit >= LEAST_SHAPELINESS && inside(cap));
        let (_, cap) = least(shapely, |(merit, _)| -merit)?;
        let beyond = |axis: usize| [cap.inner[axis].min(self.inner[axis]), cap.inner[axis].max(self.inner[axis])];
        let left_over = vec![[beyond(0), self.rect()[1]], [cap.rect()[0], beyond(1)]];
        Some((cap, left_over))
    }

    fn resize(&mut self, spline: &LocalSpline, reach: [f64; 2]) {
        self.pole = self.pole_of(spline);
        for (axis, most) in [0.22, 0.45].into_iter().enumerate() {
            let along = |share: f64| {
                Vec2::from_fn(|i, _| if i == axis { (self.corner[i] - share).abs() } else { self.corner[i] })
            };
            let share = root(|share| (spline.point(along(share)) - self.pole).norm() - reach[axis], 1e-4, most);
            self.inner[axis] = along(on_knot(share, 0.12 * share))[axis];
        }
        let near = |t: f64| (spline.point(self.along_ray(spline, t, 0.2)) - self.pole).normalize();
        let first = (near(0.0) - near(1.0)).normalize();
        let middle = if self.is_round { Vec3::y() } else { (1..8).map(|i| near(f64::from(i) / 8.0)).sum() };
        self.frame = [first, (middle - first * middle.dot(&first)).normalize()];
    }

    /// 1 for a half disc that the planes cut at even steps and its seam at right angles; 0 or less if
    /// they do not cut it cleanly.
    fn shapeliness(&self, spline: &LocalSpline) -> f64 {
        const PLANES: usize = 24;
        let seam: Vec<Vec3> = (0..=PLANES).map(|i| spline.point(self.seam(i as f64 / PLANES as f64))).collect();
        let step = |i: usize| {
            let turn = (self.bearing(seam[i + 1]) - self.bearing(seam[i])) * PLANES as f64 / std::f64::consts::PI;
            turn.min(angle(seam[i] - self.pole, seam[i + 1] - seam[i]).sin())
        };
        let distances = seam.iter().map(|point| (point - self.pole).norm());
        let roundness = distances.clone().fold(f64::INFINITY, f64::min) / distances.fold(0.0, f64::max);
        (0..PLANES).map(step).fold(roundness.min(0.6), f64::min)
    }

    fn clears(&self, crease: &crate::spline::KnotLine) -> bool {
        let rect = self.rect();
        let [low, high] = rect[1 - crease.axis];
        !(rect[crease.axis][0]..=rect[crease.axis][1]).contains(&crease.knot)
            || crease.extent[1] <= low
            || high <= crease.extent[0]
    }

    /// The spline's control point at the corner, which is exactly in the rim's planes.
    pub fn pole_of(&self, spline: &LocalSpline) -> Vec3 {
        let at_corner = |function: &Function| (0..2).all(|axis| function.lies_on(axis, self.corner[axis]));
        spline.functions.iter().position(at_corner).map_or(self.pole, |index| spline.points[index])
    }

    pub fn name(&self) -> &'static str {
        self.names[1]
    }

    pub fn rect(&self) -> Rect {
        [0, 1].map(|axis| [self.corner[axis].min(self.inner[axis]), self.corner[axis].max(self.inner[axis])])
    }

    /// Whether `∂t × ∂s` points the same way as the chart's `∂u × ∂v`.
    pub fn keeps_orientation(&self) -> bool {
        self.corner.x != self.corner.y
    }

    pub fn pieces(&self) -> impl Iterator<Item = CapPiece> + '_ {
        let rings = if self.is_protrusion { vec![[NOSE, 1.0], [0.0, NOSE]] } else { vec![[0.0, 1.0]] };
        rings.into_iter().flat_map(move |s| {
            let (name, method) =
                if s[0] == 0.0 { (self.names[1], Method::Triangle) } else { (self.names[0], Method::Radial) };
            [[0.0, 0.5], [0.5, 1.0]].map(|t| CapPiece { name, method, rect: [t, s] })
        })
    }

    /// The place on the chart of the seam's point at `t`.
    pub fn seam(&self, t: f64) -> Vec2 {
        let shares = Vec2::new((2.0 - 2.0 * t).min(1.0), (2.0 * t).min(1.0));
        Vec2::from_fn(|axis, _| self.corner[axis] * (1.0 - shares[axis]) + self.inner[axis] * shares[axis])
    }

    /// The axis of the chart that is constant on the cap's edge at t = `edge`.
    pub fn edge_axis(&self, edge: usize) -> usize {
        SIDES[self.sides[edge]].0
    }

    /// The angle of the radial plane through `point`: about 0 at t = 0 and π at t = 1.
    fn bearing(&self, point: Vec3) -> f64 {
        let [along, across] = self.frame.map(|axis| axis.dot(&(point - self.pole)));
        std::f64::consts::FRAC_PI_2 - along.atan2(across)
    }

    /// The place on the chart's straight line from the corner to the seam at `t` that is `s` times
    /// as far from the pole as the seam.
    pub fn along_ray(&self, spline: &LocalSpline, t: f64, s: f64) -> Vec2 {
        self.at_distance(spline, t, s * (spline.point(self.seam(t)) - spline.point(self.corner)).norm())
    }

    /// The place on that line, or a little beyond the seam, that is `distance` from the pole.
    fn at_distance(&self, spline: &LocalSpline, t: f64, distance: f64) -> Vec2 {
        let (end, pole) = (self.seam(t), spline.point(self.corner));
        // The chart squares distances at a smooth corner, so the root is sought in the square.
        let at = |squared: f64| self.corner + (end - self.corner) * squared.max(0.0).sqrt();
        let miss = |squared: f64| (spline.point(at(squared)) - pole).norm() - distance;
        at(if miss(1.0) >= 0.0 { root(miss, 0.0, 1.0) } else { root(miss, 1.0, 4.0) })
    }

    /// One half of the cap as a smooth map of `(t, s)`, lofted through its radial cuts.
    pub fn half<'a>(&'a self, spline: &'a LocalSpline, half: usize) -> Result<impl Fn(Vec2) -> Vec3 + 'a, Error> {
        let t: Vec<f64> = (0..=CUTS[0]).map(|i| (half as f64 + i as f64 / CUTS[0] as f64) / 2.0).collect();
        let s: Vec<f64> = (0..=CUTS[1]).map(|j| j as f64 / CUTS[1] as f64).collect();
        let points: Vec<Vec3> = s.iter().flat_map(|&s| t.iter().map(move |&t| self.point(spline, t, s))).collect();
        let loft = Surface::interpolate(&t, &s, &points, None)?;
        // The last term puts the loft exactly on the seam.
        Ok(move |at: Vec2| {
            loft.point(at.x, at.y) + (spline.point(self.seam(at.x)) - loft.point(at.x, 1.0)) * at.y.powi(4)
        })
    }

    /// The point at `(t, s)`: on the radial plane through the seam's point at `t`. Where the rim itself
    /// is not radial, the planes turn with it.
    fn point(&self, spline: &LocalSpline, t: f64, s: f64) -> Vec3 {
        if s <= 0.0 {
            return self.pole;
        }
        let on_seam = spline.point(self.seam(t));
        let distance = (on_seam - self.pole).norm();
        let ring = |ray: f64| spline.point(self.at_distance(spline, ray, s * distance));
        if s >= 1.0 || t <= 0.0 || t >= 1.0 || distance == 0.0 {
            return ring(t);
        }
        let turned = |edge: f64| {
            self.bearing(spline.point(self.along_ray(spline, edge, s))) - self.bearing(spline.point(self.seam(edge)))
        };
        let bearing = self.bearing(on_seam) + (1.0 - t) * turned(0.0) + t * turned(1.0);
        ring(root(|ray| self.bearing(ring(ray)) - bearing, 0.0, 1.0))
    }
}

#[test]
fn a_smaller_cap_and_what_it_leaves_over_cover_the_larger() {
    let net = loftsman_design::samples::find("product-carrier").unwrap().net();
    let guide =
        crate::Guide::fit(crate::Lines::prepare(&net, &Default::default()).unwrap(), &Default::default()).unwrap();
    let caps = crate::Layout::divide(&guide, &[]).unwrap().caps;
    assert!(!caps.is_empty());
    let area = |[u, v]: &Rect| (u[1] - u[0]) * (v[1] - v[0]);
    for cap in caps {
        let (smaller, mut rects) = cap.smaller(&guide.skin.spline).unwrap();
        rects.push(smaller.rect());
        assert!((rects.iter().map(area).sum::<f64>() / area(&cap.rect()) - 1.0).abs() < 1e-12);
        assert!((0..3).all(|i| area(&rects[i]) > 0.0 && !crate::spline::overlap(&rects[i], &rects[(i + 1) % 3])));
    }
}
