//! Curves as a file gives them, to a half-hull net in metres.

mod axes;
mod classify;
pub mod cloud;
pub mod sample;

use crate::{Options, Problem, Report, Unit, limits, scale};
use loftsman_lines::internal::{extent, range};
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// The curves of one file, in its own unit and axes.
#[derive(Default)]
pub struct Sketch {
    /// A curve of the kind [`Kind::Diagonal`] is one whose kind the file does not give.
    pub curves: Vec<NetCurve>,
    /// The unit that the file declares.
    pub unit: Option<Unit>,
    /// It comes from a drawing, whose axes and origin are the draughtsman's choice.
    pub is_drawing: bool,
    /// Nothing in it says which coordinate is the half-breadth and which the height.
    pub is_unlabelled: bool,
    /// It is one of two hulls, and stays where it lies beside the centreplane.
    pub is_twin: bool,
    /// Its format has x growing aft.
    pub x_grows_aft: bool,
    /// Its x values are called station numbers.
    pub is_numbered: bool,
    /// Its z values are waterline numbers, this many metres apart.
    pub waterline_spacing: Option<f64>,
}

impl Sketch {
    pub fn add(&mut self, name: impl Into<String>, kind: Kind, points: Vec<NetPoint>) {
        self.curves.push(NetCurve::new(name, kind, points));
    }

    /// Converts the coordinates to metres.
    pub fn settle_unit(&mut self, options: &Options, report: &mut Report) -> Result<(), Problem> {
        let net = Net::new(std::mem::take(&mut self.curves));
        limits::CURVES.check(net.curves.len())?;
        limits::POINTS.check(net.positions().count())?;
        if let Some(curve) = net
            .curves
            .iter()
            .find(|curve| !curve.positions().all(|p| p.iter().all(|value| value.abs() < limits::LARGEST_NUMBER)))
        {
            return Err(Problem::at(
                format!("curve {:?}", curve.name),
                "a coordinate is absurdly large or no number",
                "correct or delete the curve",
            ));
        }
        let net = if self.is_drawing { axes::turn(net, report) } else { net };
        let net = if self.is_drawing || self.is_unlabelled { axes::stand_up(net, report) } else { net };
        let [breadth, depth] = [1, 2].map(|axis| extent(net.positions().map(|p| p[axis])));
        let unit = scale::unit(self.unit, depth.max(breadth / 2.0), options, report)
            .map_err(|question| Problem::Missing(vec![question]))?;
        self.unit = Some(unit);
        let factors = Vec3::new(unit.metres(), unit.metres(), self.waterline_spacing.unwrap_or(unit.metres()));
        self.curves = net.mapped(|p| p.component_mul(&factors)).curves;
        Ok(())
    }

    /// The curves as they are, with x forward and z up.
    pub fn into_placed(mut self, options: &Options, report: &mut Report) -> Result<Net, Problem> {
        self.curves.retain(|curve| !curve.points.is_empty());
        axes::place(Net::new(std::mem::take(&mut self.curves)), &self, options, report)
    }

    /// The net of the half hull, with every curve's kind decided.
    pub fn into_net(self, options: &Options, report: &mut Report) -> Result<Net, Problem> {
        let is_drawing = self.is_drawing;
        // Two halves that meet on the centreplane are one hull.
        let [port, starboard] = range(self.curves.iter().flat_map(NetCurve::positions).map(|p| p.y));
        let is_twin = self.is_twin && port * starboard > 0.0;
        let net = self.into_placed(options, report)?;
        let net =
            if is_twin { net.mapped(|p| Vec3::new(p.x, p.y.abs(), p.z)) } else { axes::halve(net, is_drawing, report) };
        classify::classify(net, report)
    }
}
