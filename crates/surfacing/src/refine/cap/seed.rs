//! Joins a cap's Hermite-Coons patches into one spline that shares its seam with the hull's.

use crate::Error;
use crate::fit::{Bound, Problem, Sample, System};
use crate::layout::Cap;
use crate::patches::Patch;
use crate::skin::{Skin, Stage};
use crate::spline::{KnotLine, LocalSpline, holds, within};
use loftsman_nurbs::{Curve, Vec2, Vec3};

/// The spans from the pole to the seam that a cap starts with.
const RADIAL_SPANS: usize = 8;

/// A cap starts with at least about this many spans around, which leaves room to turn its tangents
/// onto the seam's normals.
const SPANS_AROUND: usize = 8;

/// One half of the cap's seam as the hull's spline has it, running with t.
fn seam_half(skin: &Skin, cap: &Cap, half: usize) -> Result<Curve, Error> {
    let mut strip = cap.rect();
    strip[half] = [cap.inner[half] - 1e-12, cap.inner[half] + 1e-12];
    let surface = skin.spline.surface(&strip)?;
    let curve = if half == 0 { surface.column(cap.inner.x) } else { surface.row(cap.inner.y) };
    let rising = cap.seam(0.5 * half as f64)[1 - half] < cap.seam(0.5 * (half + 1) as f64)[1 - half];
    Ok(if rising { curve } else { curve.reversed() })
}

fn on_patches(cap: &Cap, patches: &[Patch], at: Vec2) -> Vec3 {
    let mut pieces = cap.pieces().map(|piece| piece.rect).zip(patches);
    let found = pieces.find(|(rect, _)| holds(rect, at));
    found.map_or(Vec3::zeros(), |(rect, patch)| {
        let [a, b] = [0, 1].map(|axis| (at[axis] - rect[axis][0]) / (rect[axis][1] - rect[axis][0]));
        patch.surface.point(a, b)
    })
}

/// The spline nearest to `patches` that has the hull's seam and one pole, and no crease up to s = `joined`.
pub(super) fn spline(skin: &Skin, cap: &Cap, patches: &[Patch], joined: f64) -> Result<LocalSpline, Error> {
    let seam = |t: f64| skin.spline.point(cap.seam(t));
    // The seam has moved, mostly along itself, since the patches were made.
    let seed =
        |at: Vec2| on_patches(cap, patches, at) + (seam(at.x) - on_patches(cap, patches, Vec2::new(at.x, 1.0))) * at.y;

    let halves = [seam_half(skin, cap, 0)?, seam_half(skin, cap, 1)?];
    let mut around = vec![0.0];
    for (half, curve) in halves.iter().enumerate() {
        let [start, end] = curve.domain();
        around.extend(
            curve.knots().breaks()[1..].iter().map(|knot| (half as f64 + (knot - start) / (end - start)) / 2.0),
        );
    }
    let mut spline =
        LocalSpline::new([around.clone(), (0..=RADIAL_SPANS).map(|i| i as f64 / RADIAL_SPANS as f64).collect()]);
    spline.insert(&[KnotLine { axis: 0, knot: 0.5, extent: [joined, 1.0], crease: true }]);
    let pole = cap.pole_of(&skin.spline);
    for (function, point) in spline.functions.iter().zip(&mut spline.points) {
        *point = if function.lies_on(1, 0.0) { pole } else { seed(function.centre()) };
    }
    let mut on_seam: Vec<usize> =
        (0..spline.functions.len()).filter(|&i| spline.functions[i].lies_on(1, 1.0)).collect();
    on_seam.sort_by(|&a, &b| spline.functions[a].centre().x.total_cmp(&spline.functions[b].centre().x));
    for (&function, &point) in on_seam.iter().zip(halves[0].points().iter().chain(&halves[1].points()[1..])) {
        spline.points[function] = point;
    }
    let evenly = (1..SPANS_AROUND).map(|i| i as f64 / SPANS_AROUND as f64);
    let missing = evenly.filter(|t| around.iter().all(|knot| (knot - t).abs() > 0.4 / SPANS_AROUND as f64));
    spline.insert(&missing.map(|t| KnotLine::simple(0, t, [0.0, 1.0])).collect::<Vec<_>>());

    let sites =
        spline.elements.iter().flat_map(|element| [0.2, 0.8].map(|a| [0.2, 0.8].map(|b| within(&element.rect, a, b))));
    let samples: Vec<Sample> =
        sites.flatten().map(|at| Sample::new(seed(at), at, 1.0, f64::INFINITY).fixed()).collect();
    let (bounds, weights) = (bounds(skin, cap, &spline, false), Stage::Following { first: true }.problem(&skin.lines));
    System::new(&spline).step(&mut spline, &Problem { samples: &samples, bounds: &bounds, ..weights })?;
    Ok(spline)
}

/// Fixes the seam and the pole, and on request the ring around the pole; keeps the rim in its planes.
pub(super) fn bounds(skin: &Skin, cap: &Cap, spline: &LocalSpline, fix_ring: bool) -> Vec<[Bound; 3]> {
    let planes = cap.sides.map(|side| skin.planes_of(side));
    let bound = |(function, point): (&crate::spline::Function, &Vec3)| {
        if function.lies_on(1, 0.0) || function.lies_on(1, 1.0) || (fix_ring && function.knots[1][2] == 0.0) {
            return [0, 1, 2].map(|axis| Bound::At(point[axis]));
        }
        let mut bounds = [Bound::Free, Bound::AtLeast(0.0), Bound::Free];
        for edge in (0..2).filter(|&edge| function.lies_on(0, edge as f64)) {
            planes[edge].iter().for_each(|&(coordinate, level)| bounds[coordinate] = Bound::At(level));
        }
        bounds
    };
    let mut bounds: Vec<[Bound; 3]> = spline.functions.iter().zip(&spline.points).map(bound).collect();
    skin.bound_by_flats(&spline.points, &mut bounds);
    bounds
}
