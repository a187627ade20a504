//! Surface entities that have an extent of their own.

use super::curves::{bezier, bezier_knots};
use super::file::Entry;
use super::parameters::Parameters;
use super::reader::{Outcome, Reader};
use crate::Error;
use loftsman_exchange::{Angles, Carrier, joined, range_on, revolved, ruled, unusable};
use loftsman_nurbs::{Curve, Surface, Vec3};
use std::f64::consts::TAU;

/// Knots of two rails that are closer than this are one knot.
const SAME_KNOT: f64 = 1e-9;

/// Trims may reach past the stated ranges, so a surface that has them is kept `whole`.
fn b_spline(parameters: &mut Parameters, whole: bool) -> Result<Surface, Error> {
    let sizes = parameters.integers(4)?;
    let (counts, degrees) = ([sizes[0] + 1, sizes[1] + 1], [sizes[2], sizes[3]]);
    parameters.skip(5);
    let knots = [parameters.reals(counts[0] + degrees[0] + 1)?, parameters.reals(counts[1] + degrees[1] + 1)?];
    let weights = parameters.reals(counts[0].saturating_mul(counts[1]))?;
    let points = parameters.points(weights.len())?;
    let stated = [[parameters.real()?, parameters.real()?], [parameters.real()?, parameters.real()?]];
    let ranges = [0, 1].map(|axis| range_on(&knots[axis], degrees[axis], if whole { [0.0; 2] } else { stated[axis] }));
    Surface::from_unclamped(degrees, knots, &points, Some(weights), ranges)
        .map_err(|cause| parameters.place.invalid(cause))
}

fn piecewise_bicubic(parameters: &mut Parameters) -> Outcome<Surface> {
    parameters.skip(2);
    let (columns, rows) = (parameters.count(48)?, parameters.count(48)?);
    let (u, v) = (parameters.reals(columns + 1)?, parameters.reals(rows + 1)?);
    let knots = [bezier_knots(&u)?, bezier_knots(&v)?];
    parameters.expect(columns.saturating_mul(rows).saturating_mul(48))?;
    let width = knots[0].count();
    let mut points = vec![Vec3::zeros(); width * knots[1].count()];
    for i in 0..columns {
        for j in 0..rows {
            let values = parameters.reals(48)?;
            let powers = |t: usize| [0, 1, 2, 3].map(|s| Vec3::from_fn(|axis, _| values[16 * axis + 4 * t + s]));
            let along = [0, 1, 2, 3].map(|t| bezier(powers(t), u[i + 1] - u[i]));
            for a in 0..4 {
                for (b, point) in bezier(along.map(|row| row[a]), v[j + 1] - v[j]).into_iter().enumerate() {
                    points[(3 * j + b) * width + 3 * i + a] = point;
                }
            }
        }
        // Each column of patches ends with a placeholder.
        parameters.skip(48);
    }
    let [u, v] = knots;
    Ok(Surface::new(u, v, points, None)?)
}

/// `curve` with each knot as often as `other` has it, if that is more often.
fn with_knots_of(curve: &Curve, other: &Curve) -> Outcome<Curve> {
    let own = curve.knots().as_slice();
    let mut extra = Vec::new();
    for run in other.knots().as_slice().chunk_by(|a, b| a == b) {
        let held = own.partition_point(|&knot| knot <= run[0] + SAME_KNOT)
            - own.partition_point(|&knot| knot < run[0] - SAME_KNOT);
        let near = own[own.partition_point(|&knot| knot < run[0] - SAME_KNOT).min(own.len() - 1)];
        extra.extend(std::iter::repeat_n(if held > 0 { near } else { run[0] }, run.len().saturating_sub(held)));
    }
    Ok(curve.refined(&extra)?)
}

impl Reader<'_> {
    fn ruled_surface(&mut self, entry: &Entry, parameters: &mut Parameters) -> Outcome<Carrier> {
        let by_length = entry.form == 0;
        let near = self.track(parameters.integer()?)?.rail(by_length)?;
        let far = self.track(parameters.integer()?)?.rail(by_length)?;
        let far = if parameters.integer()? == 1 { far.reversed() } else { far };
        let degree = near.knots().degree().max(far.knots().degree());
        let (near, far) = (joined(&[near], degree)?, joined(&[far], degree)?);
        let near = with_knots_of(&near, &far)?;
        Ok(Carrier::plain(ruled(&near, with_knots_of(&far, &near)?.points())?))
    }

    fn revolved_surface(&mut self, parameters: &mut Parameters) -> Outcome<Carrier> {
        let [origin, tip] = self.track(parameters.integer()?)?.spline()?.0.ends();
        let (profile, along) = self.track(parameters.integer()?)?.spline()?;
        let (start, end) = (parameters.real()?, parameters.real_or(TAU)?);
        let end = if end > start { end } else { end + TAU }.min(start + TAU);
        let Some(axis) = (tip - origin).try_normalize(0.0) else { return unusable("its axis has no length") };
        let surface = revolved(&profile, origin, axis, [start, end])?;
        Ok(Carrier { angles: Some([along, Angles::of_arc(surface.v())]), surface })
    }

    fn extruded_surface(&mut self, parameters: &mut Parameters) -> Outcome<Carrier> {
        let (curve, along) = self.track(parameters.integer()?)?.spline()?;
        let shift = parameters.point()? - curve.ends()[0];
        let along = along.rescaled(curve.domain());
        let curve = curve.with_domain([0.0, 1.0])?;
        let surface = ruled(&curve, curve.mapped(|point| point + shift).points())?;
        Ok(Carrier { surface, angles: Some([along, Angles::default()]) })
    }

    /// A surface in its parent's frame. `outer` holds the curves of its outer boundary in space, which
    /// may be none, if the file gives it such a boundary.
    pub fn carrier(&mut self, entry: &Entry, parameters: &mut Parameters, outer: Option<&[Curve]>) -> Outcome<Carrier> {
        let placement = self.placement(entry)?;
        let carrier = match entry.place.kind {
            114 => Carrier::plain(piecewise_bicubic(parameters)?),
            118 => self.ruled_surface(entry, parameters)?,
            120 => self.revolved_surface(parameters)?,
            122 => self.extruded_surface(parameters)?,
            128 => Carrier::plain(b_spline(parameters, outer.is_some())?),
            192 | 194 | 196 | 198 => {
                let inverse = placement.inverse();
                let boundary: Vec<Curve> =
                    outer.unwrap_or_default().iter().map(|curve| curve.mapped(|point| inverse.apply(point))).collect();
                Carrier { surface: self.quadric(entry, parameters, &boundary)?, angles: None }
            }
            kind => {
                if kind == 140 {
                    parameters.skip(4);
                    self.mark_used(parameters.integer()?);
                }
                return unusable(format!("its surface D{} has the unsupported type {kind}", entry.place.pointer));
            }
        };
        self.count_points(carrier.surface.points().len())?;
        Ok(Carrier { surface: carrier.surface.mapped(|point| placement.apply(point)), ..carrier })
    }
}
