//! The round end of a bulb or a boss, which radial planes cut better than stations do.

use crate::region::Region;
use crate::skin::Skin;
use crate::spline::Spot;
use loftsman_nurbs::{Curve, Vec3};

/// The lengths on the chart that are tried for a nose, as shares of the hull's length.
const DEPTHS: [f64; 4] = [0.008, 0.005, 0.003, 0.0015];

/// A nose is no longer than this many times its half height. Stations cut a longer one well.
const LONGEST: f64 = 1.5;

/// The part of a panel beyond a line of constant u that holds a pole of the profile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nose {
    pub pole: Spot,
    /// The value of u at its base.
    pub base: f64,
    /// The values of v at the two ends of the base.
    pub ends: [f64; 2],
    pub is_forward: bool,
}

impl Nose {
    /// The noses of a panel whose borders are `curves`.
    pub fn all(skin: &Skin, curves: &[Curve]) -> Vec<Self> {
        let mut noses: Vec<Self> = Vec::new();
        let threes = skin.borders.iter().flat_map(|border| border.samples.array_windows::<3>());
        for three in threes.map(|three| three.map(|sample| &skin.samples[sample])) {
            let [before, after] = [0, 2].map(|end| three[1].target.x - three[end].target.x);
            let is_pole = three[1].round && before * after >= 0.0 && before != 0.0;
            let found = is_pole.then(|| Self::at(skin, curves, three[1].spot, before > 0.0)).flatten();
            noses.extend(found.filter(|nose| noses.iter().all(|other| other.is_forward != nose.is_forward)));
        }
        noses
    }

    fn at(skin: &Skin, curves: &[Curve], pole: Spot, is_forward: bool) -> Option<Self> {
        let fitting = |depth: f64| {
            let depth = depth * skin.lines.length;
            let near = pole.at.x + if is_forward { -depth } else { depth };
            let base = skin.spline.halving_knot(0, [near - depth / 4.0, near + depth / 4.0]);
            let mut nose = Self { pole, base, ends: [0.0; 2], is_forward };
            let parts = Region::divide(skin.sheet_regions(curves), [(0, base)], curves);
            let region = parts.iter().find(|region| nose.is(region))?;
            let [first, second] = &region.loops[0][..] else { return None };
            nose.ends = if first.curve.is_none() { first } else { second }.ends().map(|end| end.1.y);
            let [tip, a, b] = [skin.spline.point(pole), nose.on_base(skin, 0.0), nose.on_base(skin, 1.0)];
            let is_blunt = [a, b].iter().all(|end| (end.x - tip.x).abs() < LONGEST * (end.z - tip.z).abs());
            let goes_round = (a.z - tip.z) * (b.z - tip.z) < 0.0 && a.y.max(b.y) < skin.lines.reach;
            (is_blunt && goes_round && nose.on_base(skin, 0.5).y > (a - b).norm() / 8.0).then_some(nose)
        };
        DEPTHS.into_iter().find_map(fitting)
    }

    /// Whether a region is this nose.
    pub fn is(&self, region: &Region) -> bool {
        let [along, across] = region.rect();
        let reaches = (along[usize::from(self.is_forward)] - self.pole.at.x).abs() < (self.base - self.pole.at.x).abs();
        along[usize::from(!self.is_forward)] == self.base && reaches && (across[0]..across[1]).contains(&self.pole.at.y)
    }

    pub fn base_spot(&self, share: f64) -> Spot {
        self.pole.moved_to([self.base, loftsman_nurbs::polyline::lerp(self.ends[0], self.ends[1], share)].into())
    }

    fn on_base(&self, skin: &Skin, share: f64) -> Vec3 {
        skin.spline.point(self.base_spot(share))
    }
}
