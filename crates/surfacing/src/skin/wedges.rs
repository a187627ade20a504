//! Where a side meets its plane or its neighbour in a thin wedge, a small error across it moves the
//! edge a long way. So the samples on such an edge are held that much more closely.

use super::{Border, Skin};
use crate::fit::Slope;
use loftsman_nurbs::Vec3;

/// No wedge counts as thinner than this sine, and a thinner one on the centreplane is opened to it.
/// Else the hull would lie on its mirror image there, and have no definite edge.
const THINNEST: f64 = 0.015;

/// From a corner that is tangent to the centreplane, it need open only this fast, as a sine over the
/// hull's length. A Wigley hull opens half as fast again.
const TWIST: f64 = 4.0;

/// The least at a vertex within one plane. A corner there has no definite normal.
const AT_CORNER: f64 = 0.3;

/// An opening this much too small, as a sine, costs as much as one tolerance.
const OPENING: f64 = 0.002;

/// Two fitted sides that meet at less than this angle, in radians, have no definite intersection.
const FAINT: f64 = 0.05;

/// A slight knuckle may wander sideways by this many tolerances.
const SIDEWAYS: f64 = 6.0;

/// Each sample on a knuckle, as its skin, its border and its index, with the normals of both sides there.
fn on_knuckles(skins: &[Skin]) -> Vec<(usize, &Border, usize, [Vec3; 2])> {
    let normal = |skin: usize, sample: usize| skins[skin].spline.local(skins[skin].samples[sample].spot).normal();
    let borders =
        || skins.iter().enumerate().flat_map(|(index, skin)| skin.borders.iter().map(move |border| (index, border)));
    let mut found = Vec::new();
    for (own, border) in borders() {
        for (other, twin) in
            borders().filter(|(_, other)| other.half.edge == border.half.edge && other.half != border.half)
        {
            let pairs = border.samples.iter().zip(twin.samples.iter().rev());
            found.extend(pairs.map(|(&a, &b)| (own, border, a, [normal(own, a), normal(other, b)])));
        }
    }
    found
}

/// Finds the wedge at each sample on a knuckle.
pub(crate) fn measure_knuckle_wedges(skins: &mut [Skin]) {
    let wedges: Vec<_> = on_knuckles(skins)
        .into_iter()
        .filter(|(_, border, ..)| border.constant.is_none())
        .map(|(skin, _, sample, [a, b])| (skin, sample, (a + b).norm().min(SIDEWAYS * (a - b).norm().max(FAINT))))
        .collect();
    for (skin, sample, wedge) in wedges {
        // A knuckle's points scatter across its sides too, which those in a plane cannot.
        let least = skins[skin].lines.noise / skins[skin].samples[sample].allowed;
        skins[skin].set_wedge(sample, wedge.max(least).max(THINNEST));
    }
}

/// The edges that are not tied, although their sides are all but tangent somewhere.
pub(crate) fn faint_knuckles(skins: &[Skin]) -> Vec<usize> {
    let faint = on_knuckles(skins)
        .into_iter()
        .filter(|(_, border, _, [a, b])| border.constant.is_none() && (a - b).norm() < FAINT);
    faint.map(|(_, border, ..)| border.half.edge).collect()
}

impl Skin {
    fn set_wedge(&mut self, sample: usize, wedge: f64) {
        let sample = &mut self.samples[sample];
        sample.wedge = wedge.clamp(THINNEST / 8.0, 1.0);
    }

    /// Finds the wedge at each sample on an edge that lies in a plane, and asks those on the
    /// centreplane that are too thin to open.
    pub(super) fn measure_plane_wedges(&mut self) -> Vec<Slope> {
        let (mut wedges, mut slopes) = (Vec::new(), Vec::new());
        let weight = (self.lines.tolerance / OPENING).powi(2);
        for border in &self.borders {
            let Some(plane) = self.edge(border).plane else { continue };
            for &[before, own, after] in border.samples.array_windows() {
                let (spot, along) = (self.samples[own].spot, self.samples[after].target - self.samples[before].target);
                let here = self.spline.local(spot);

                let inward = Vec3::y().cross(&along).try_normalize(0.0).unwrap_or_default();
                let to_corners =
                    self.square_corners.iter().map(|corner| (self.samples[corner.0].target - here.point).norm());
                let least = to_corners.map(|distance| TWIST * distance / self.lines.length).fold(THINNEST, f64::min);
                wedges.push((own, here.normal().cross(&plane.normal).norm().max(least)));
                if plane.normal == Vec3::y() && here.normal().y > 0.5 && -here.normal().dot(&inward) < least {
                    slopes.extend(Slope::toward(&here, spot, inward, Vec3::y() - inward * least, weight));
                }
            }
        }
        for (index, after) in self.borders.iter().enumerate() {
            // Where two planes meet, an error moves the vertex along their common line.
            let planes = self.edge(&self.borders[self.before(index)]).plane.zip(self.edge(after).plane);
            let line = planes.and_then(|(a, b)| a.normal.cross(&b.normal).try_normalize(THINNEST));
            let normal = self.spline.local(self.samples[after.samples[0]].spot).normal();
            let in_one_plane = planes.map(|(plane, _)| normal.cross(&plane.normal).norm().max(AT_CORNER));
            let wedge = line.map(|line| normal.dot(&line).abs().max(THINNEST)).or(in_one_plane);
            wedges.extend(wedge.map(|wedge| (after.samples[0], wedge)));
        }
        wedges.into_iter().for_each(|(sample, wedge)| self.set_wedge(sample, wedge));
        slopes
    }
}
