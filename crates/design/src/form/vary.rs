//! A parent varied to a new block coefficient or centre of buoyancy.

use super::Measured;
use crate::Error;
use crate::error::{short, within};
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::{Vec2, Vec3};
use nalgebra::Matrix2;
use std::f64::consts::PI;

/// No part of the hull is stretched or squeezed lengthwise by more than this share.
const MOST_STRAIN: f64 = 0.6;

impl Measured {
    /// The measured `parent` with a new `cb`, a new `lcb` in metres forward of midships, or both.
    ///
    /// Stations slide along the ship and keep their shape, as in Lackenby's method, but by two sine
    /// waves, so that no kink arises. The perpendiculars, beam and draft stay, and so does each
    /// curve's plane and every crossing.
    pub fn vary(&self, parent: &Net, cb: Option<f64>, lcb: Option<f64>) -> Result<Net, Error> {
        let (lpp, old) = (self.ship.lpp, Vec2::new(self.ship.cb, self.ship.lcb.unwrap_or(0.0)));
        let wanted = Vec2::new(cb.unwrap_or(old.x), lcb.unwrap_or(old.y));
        within("cb", wanted.x, [0.1, 1.0], "")?;
        within("lcb", wanted.y, [-lpp / 4.0, lpp / 4.0], " m")?;
        let angle = |x: f64| PI * (x - self.aft_perpendicular) / lpp;
        let shift = |waves: Vec2, x: f64| lpp / PI * (waves.x * (2.0 * angle(x)).sin() + waves.y * angle(x).sin());
        let strain = |waves: Vec2, x: f64| 2.0 * waves.x * (2.0 * angle(x)).cos() + waves.y * angle(x).cos();
        let reached = |waves: Vec2| {
            let volume = self.integral(|x| 1.0 + strain(waves, x));
            let moment = self
                .integral(|x| (1.0 + strain(waves, x)) * (x + shift(waves, x) - self.aft_perpendicular - lpp / 2.0));
            Vec2::new(old.x * volume / self.volume, moment / volume)
        };
        let mut waves = Vec2::zeros();
        for _ in 0..8 {
            let slopes = [Vec2::x(), Vec2::y()].map(|along| (reached(waves + along * 1e-6) - reached(waves)) / 1e-6);
            waves += Matrix2::from_columns(&slopes).lu().solve(&(wanted - reached(waves))).unwrap_or_default();
        }
        let worst = (0..=100)
            .map(|i| strain(waves, self.aft_perpendicular + lpp * f64::from(i) / 100.0).abs())
            .fold(0.0, f64::max);
        if !(worst <= MOST_STRAIN && (reached(waves) - wanted).amax() < 1e-6) {
            let within_reach = old + (wanted - old) * (0.9 * MOST_STRAIN / worst).min(0.9);
            return Err(Error::Lines(format!(
                "cb {} with lcb {} m is too far from the parent's {:.4} and {:.3} m; go no further than about {:.3} and {:.2} m",
                short(wanted.x),
                short(wanted.y),
                old.x,
                old.y,
                within_reach.x,
                within_reach.y,
            )));
        }
        let moved = |x: f64| x + shift(waves, x);
        let mut net = parent.mapped(|p| Vec3::new(moved(p.x), p.y, p.z));
        for (curve, old) in net.curves.iter_mut().zip(&parent.curves).filter(|(curve, _)| curve.kind == Kind::Station) {
            // A station that was named after its x gets the name of its new one.
            let Some(x) = old.positions().next().map(|p| p.x) else { continue };
            if let Some(piece) =
                old.name.strip_prefix(&format!("ST{x}")).filter(|rest| rest.chars().all(char::is_alphabetic))
            {
                curve.name = format!("ST{}{piece}", (moved(x) * 1e3).round() / 1e3 + 0.0);
            }
        }
        Ok(net)
    }
}
