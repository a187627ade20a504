//! Sectional areas: measuring them, and making a body follow a sectional area curve.

use super::BasicCurve;
use super::appendages::Station;
use super::blend::mix;
use super::body::Body;
use super::ship::Particulars;
use loftsman_nurbs::{Vec2, gauss, root};
use nalgebra::{Matrix4, Vector4};
use std::f64::consts::PI;

/// Samples of the centreline in which a section's pieces are looked for.
const SCAN: u32 = 24;
/// Five-point panels along the entrance or the run. Twelve give the volume to about 0.002%.
const PANELS: u32 = 12;
/// Stations at which a body is compared with its sectional area curve.
const CHECKS: u32 = 14;
/// The weight, against misses in shares of the midship area, of a change in the slack's logarithms
/// and of its unevenness. Lower follows the curve more closely and gives wavier bilges.
const STIFFNESS: f64 = 0.012;

/// Nodes and weights for an integral over `range`.
fn nodes([from, to]: [f64; 2], panels: u32) -> impl Iterator<Item = (f64, f64)> {
    let width = (to - from) / f64::from(panels);
    let panel = move |i| gauss::FIVE.map(|(node, weight)| (from + width * (f64::from(i) + node), weight * width.abs()));
    (0..panels).flat_map(panel)
}

/// The immersed area of half a section.
fn immersed(given: &Particulars, field: impl Fn(Vec2) -> f64) -> f64 {
    let (centre, accuracy) = (|z: f64| field(Vec2::new(0.0, z)), 1e-9 * given.draft);
    // The scan starts just below the baseline.
    let height = |i: u32| given.draft * mix(-0.013, 1.0, f64::from(i) / f64::from(SCAN));
    let mut edges: Vec<f64> = (0..SCAN).filter_map(|i| root(centre, [height(i), height(i + 1)], accuracy)).collect();
    edges.push(given.draft);
    let breadth = |z: f64| root(|y| field(Vec2::new(y, z)), [0.0, 2.0 * given.half_beam], accuracy).unwrap_or(0.0);
    // The cosine crowds the nodes at a piece's ends, where the breadth grows like a root.
    let piece = |ends: &[f64]| -> f64 {
        let half = (ends[1] - ends[0]) / 2.0;
        nodes([0.0, PI], 4).map(|(a, weight)| breadth(ends[0] + half * (1.0 - a.cos())) * half * a.sin() * weight).sum()
    };
    edges.chunks_exact(2).map(piece).sum()
}

impl Body {
    /// The displaced volume of both sides, and its moment about midships.
    pub(super) fn displacement(&self) -> Vec2 {
        let Particulars { lpp, bulb, .. } = self.given;
        let stem = self.waterline.span()[0] * lpp;
        let tip = if self.fore { stem.max(lpp + bulb.map_or(0.0, |[length, ..]| length)) } else { self.end };
        let parallel = nodes([lpp / 2.0, self.shoulder], 1);
        let slice = |(x, weight): (f64, f64)| {
            let station = Station::new(self, x);
            Vec2::new(1.0, x - lpp / 2.0) * (2.0 * weight * immersed(&self.given, |at| station.field(at)))
        };
        parallel.chain(nodes([self.shoulder, tip], PANELS)).map(slice).sum()
    }

    /// The bare section's area as a share of the midship section's.
    fn area_share(&self, x: f64, slack: f64) -> f64 {
        let (section, given) = (self.section_with(x, slack), &self.given);
        immersed(given, |at| section.field(at)) / (given.cm * given.half_beam * given.draft)
    }

    /// The seven-vertex curve nearest to the bare sections' areas.
    pub(super) fn area_curve(&self) -> BasicCurve {
        let area = |share: f64| {
            let x = mix(self.end, self.shoulder, share);
            self.area_share(x, self.slack_at(self.slack, x))
        };
        BasicCurve::nearest([self.end, self.shoulder].map(|x| x / self.given.lpp), area)
    }

    /// By how much the bare sections exceed `curve` on average, as a share of the midship area.
    pub(super) fn excess_over(&self, curve: &BasicCurve) -> f64 {
        let excess =
            |(x, weight)| weight * (self.area_share(x, self.slack_at(self.slack, x)) - curve.at(x / self.given.lpp));
        nodes([self.given.lpp / 2.0, self.end], 6).map(excess).sum::<f64>() / (self.given.lpp / 2.0)
    }

    /// Sets the slack so that the areas follow `curve` in the least-squares sense. Solving each
    /// station alone would pass the curve's smallest ripple on to the bilge, many times enlarged.
    pub(super) fn follow(&mut self, curve: &BasicCurve) {
        let usual = Vector4::from(self.slack);
        let differences = Matrix4::new(1., -1., 0., 0., 0., 1., -1., 0., 0., 0., 1., -1., 0., 0., 0., 0.);
        let penalty = (Matrix4::identity() * 0.2 + differences.transpose() * differences) * STIFFNESS.powi(2);
        let mut change = Vector4::zeros();
        for _ in 0..3 {
            let (mut normal, mut right) = (penalty, -penalty * change);
            for x in (1..CHECKS).map(|i| mix(self.end, self.shoulder, f64::from(i) / f64::from(CHECKS))) {
                let parts = Vector4::from_fn(|i, _| {
                    self.slack_at(std::array::from_fn(|j| f64::from(i == j) * self.slack[i]), x)
                });
                let area = self.area_share(x, parts.sum());
                let row = parts * (self.area_share(x, parts.sum() + 1e-3) - area) / 1e-3;
                normal += row * row.transpose();
                right += row * (curve.at(x / self.given.lpp) - area);
            }
            change += normal.lu().solve(&right).unwrap_or_default().cap_magnitude(1.0);
            self.slack = usual.component_mul(&change.map(f64::exp)).into();
        }
    }
}
