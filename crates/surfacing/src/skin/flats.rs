//! Keeps the flats flat. Their samples pull hard toward the plane, and no control point may pass it. In
//! the last steps, those that have come close are put on it, and given points at a border are pressed.

use super::Skin;
use crate::fit::{Bound, Sample};
use crate::net::Flat;
use crate::polyline::{least, shown};
use crate::spline::LocalSpline;
use loftsman_nurbs::Vec3;

/// How much more a sample on a flat weighs.
const FLAT_WEIGHT: f64 = 20.0;

/// A control point is put on the plane from this many tolerances inside it, or from one outside.
const SNAP: f64 = 0.25;

/// Beside the keel it is this share of that: spans can be so short there that more would leave a kink.
const AT_KEEL: f64 = 0.03;

/// How far from its plane a flat may be, in metres, unless a ninth of the tolerance is less.
const PLANAR: f64 = 1e-4;

/// A given point is pressed until it is within this share of that.
const PRESSED: f64 = 0.9;

/// How far from its plane a given point may be before it asks for knots, in tolerances.
const BEFORE_PRESSING: f64 = 0.03;

/// The most that one step multiplies a sample's weight by. More moves the error into the bilge at once.
const MOST_PRESSING: f64 = 5.0;

impl Flat {
    pub(super) fn sample(&self, mut sample: Sample) -> Sample {
        sample.target[self.axis] = self.level;
        Sample { weight: sample.weight * FLAT_WEIGHT, flat: Some(self.axis), ..sample }
    }
}

/// How far `spline` is from the plane at a given point on a flat; zero for any other sample.
fn off_plane(sample: &Sample, spline: &LocalSpline) -> f64 {
    sample.flat.filter(|_| sample.given).map_or(0.0, |axis| (spline.point(sample.at)[axis] - sample.target[axis]).abs())
}

/// Pulls harder on the given points of the flats that are not yet in their planes, and returns them.
pub(crate) fn press_flats(samples: &mut [Sample], spline: &LocalSpline, tolerance: f64) -> Vec<Sample> {
    let flat_enough = PRESSED * PLANAR.min(tolerance / 9.0);
    let press = |sample: &mut Sample| {
        let excess = Some(off_plane(sample, spline) / flat_enough).filter(|&excess| excess > 1.0)?;
        // The bilge pulls back, so the distance falls only with the cube root of the weight.
        let factor = (1.5 * excess).powi(3).min(MOST_PRESSING);
        sample.pressing = (sample.weight + sample.pressing) * factor - sample.weight;
        Some(*sample)
    };
    samples.iter_mut().filter_map(press).collect()
}

/// Names the worst of `samples` at which a flat is not planar.
pub(crate) fn unflat_note<'a>(samples: impl Iterator<Item = &'a Sample>, spline: &LocalSpline) -> Option<String> {
    let measured = samples.map(|sample| (sample, off_plane(sample, spline)));
    let (sample, off) = least(measured, |(_, off)| -off).filter(|&(_, off)| off > PLANAR)?;
    let (name, place) = (if sample.flat == Some(1) { "side" } else { "bottom" }, shown(sample.target));
    Some(format!(
        "the flat of {name} is {:.2} mm off its plane at {place}; if it ends in a corner there, mark that as a knuckle",
        off * 1e3
    ))
}

impl Skin {
    /// Lets the given points at the flats' borders ask for knots, so that pressing them into their
    /// planes costs the bilge less.
    pub fn tighten_flats(&mut self) {
        let allowed = (BEFORE_PRESSING * self.lines.tolerance).max(self.lines.noise);
        for sample in self.samples.iter_mut().filter(|sample| sample.flat.is_some() && sample.given) {
            sample.allowed = sample.allowed.min(allowed);
        }
    }

    /// Keeps control points, and so the surface, from passing the flats' planes. A spline that was free
    /// to would turn into the bilge by first swinging out.
    pub fn bound_by_flats(&self, points: &[Vec3], bounds: &mut [[Bound; 3]]) {
        for flat in &self.lines.flats {
            // Nearer the centreplane, y has its limit on that side.
            let faces_it = |point: &Vec3| flat.axis == 2 || point.y > flat.level / 2.0;
            for (point, bounds) in points.iter().zip(bounds.iter_mut()) {
                if faces_it(point) && flat.bounds_hull_at(point.x) && !matches!(bounds[flat.axis], Bound::At(_)) {
                    bounds[flat.axis] = Bound::Within { level: flat.level, outward: flat.outward };
                }
            }
        }
    }

    pub(super) fn pin_flats(&self, bounds: &mut [[Bound; 3]]) {
        let tolerance = self.lines.tolerance;
        for flat in &self.lines.flats {
            let acting_on = |wanted: &dyn Fn(&Sample) -> bool| {
                self.spline.acting_at(self.samples.iter().filter(|sample| wanted(sample)).map(|sample| sample.at))
            };
            let on = acting_on(&|sample| sample.flat == Some(flat.axis));
            let beyond = acting_on(&|sample| sample.given && flat.height(sample.target) > 0.5 * tolerance);
            for (function, bounds) in
                bounds.iter_mut().enumerate().filter(|&(function, _)| on[function] && !beyond[function])
            {
                let knots = self.spline.functions[function].knots[1];
                let reach = if knots[1] == 0.0 { AT_KEEL * tolerance } else { tolerance };
                let close = (-SNAP * reach..reach).contains(&flat.height(self.spline.points[function]));
                if close && !matches!(bounds[flat.axis], Bound::At(_)) {
                    bounds[flat.axis] = Bound::At(flat.level);
                }
            }
        }
    }
}

#[test]
fn a_point_off_its_plane_is_pressed_and_named() {
    let mut spline = LocalSpline::new([vec![0.0, 1.0], vec![0.0, 1.0]]);
    let rising = spline
        .functions
        .iter()
        .map(|function| Vec3::new(function.centre().x, function.centre().y, 4e-4 * function.centre().x));
    spline.move_to(rising.collect());
    let on_bottom = |x: f64| Sample {
        given: true,
        flat: Some(2),
        ..Sample::new(Vec3::new(x, 0.5, 0.0), [x, 0.5].into(), 1.0, 1.0)
    };
    let mut samples = [0.1, 0.5, 0.75].map(on_bottom);
    assert_eq!(unflat_note(samples[..1].iter(), &spline), None);
    assert!(
        unflat_note(samples.iter(), &spline)
            .unwrap()
            .starts_with("the flat of bottom is 0.30 mm off its plane at (0.750,")
    );
    assert_eq!(press_flats(&mut samples, &spline, 0.004).len(), 2);
    assert!(samples[0].pressing == 0.0 && samples[2].pressing > 1.0);
}
