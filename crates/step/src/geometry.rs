//! Points, curves and surfaces.

use crate::records::{Id, Records, flag, list, real, text};
use loftsman_nurbs::{Curve, KnotVector, Side, Surface, Vec2, Vec3};

/// A bilinear patch is a rectangle if it departs from one by less than this share of its size.
const ROUNDING: f64 = 1e-12;

/// A surface in the file.
pub(crate) struct Carrier {
    pub id: Id,
    /// The file's parameters are ours less `origin`, times `scale`.
    origin: Vec2,
    scale: Vec2,
}

/// The multiplicities, and the distinct knots.
fn knots(knots: &KnotVector) -> (String, String) {
    let runs = || knots.as_slice().chunk_by(|a, b| a == b);
    (list(runs().map(<[f64]>::len)), list(runs().map(|run| real(run[0]))))
}

/// The corner and the two sides of a surface that is a rectangle.
fn rectangle(surface: &Surface) -> Option<[Vec3; 3]> {
    let (&[corner, along, across, far], None) = (surface.points(), surface.weights()) else { return None };
    let (u, v) = (along - corner, across - corner);
    let square = u.dot(&v).abs() < ROUNDING * u.norm() * v.norm();
    (square && (corner + u + v - far).norm() < ROUNDING * (u + v).norm()).then_some([corner, u, v])
}

impl Records {
    fn coordinates(&mut self, kind: &str, values: &[f64]) -> Id {
        self.add(format!("{kind}('',{})", list(values.iter().copied().map(real))))
    }

    pub fn point(&mut self, point: Vec3) -> Id {
        self.coordinates("CARTESIAN_POINT", (point * self.scale).as_slice())
    }

    pub fn frame(&mut self, origin: Vec3, normal: Vec3, along: Vec3) -> Id {
        let origin = self.point(origin);
        let [normal, along] = [normal, along].map(|way| self.coordinates("DIRECTION", way.normalize().as_slice()));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{normal},{along})"))
    }

    pub fn curve(&mut self, name: &str, curve: &Curve) -> Id {
        let points: Vec<Id> = curve.points().iter().map(|&point| self.point(point)).collect();
        self.b_spline(name, curve, &points)
    }

    /// A trim on its surface; `plane` is the context of all parameter planes.
    pub fn trim(&mut self, trim: &Curve, carrier: &Carrier, plane: Id) -> Id {
        let moved = trim.points().iter().map(|point| (point.xy() - carrier.origin).component_mul(&carrier.scale));
        let points: Vec<Id> = moved.map(|point| self.coordinates("CARTESIAN_POINT", point.as_slice())).collect();
        let curve = self.b_spline("", trim, &points);
        let definition = self.add(format!("DEFINITIONAL_REPRESENTATION('',({curve}),{plane})"));
        self.add(format!("PCURVE('',{},{definition})", carrier.id))
    }

    fn b_spline(&mut self, name: &str, curve: &Curve, points: &[Id]) -> Id {
        let closed = flag(curve.ends()[0] == curve.ends()[1]);
        let shape = format!("{},{},.UNSPECIFIED.,{closed},.F.", curve.knots().degree(), list(points));
        let (counts, values) = knots(curve.knots());
        let (name, knots) = (text(name), format!("{counts},{values},.UNSPECIFIED."));
        self.add(match curve.weights() {
            None => format!("B_SPLINE_CURVE_WITH_KNOTS({name},{shape},{knots})"),
            Some(weights) => format!(
                "(BOUNDED_CURVE() B_SPLINE_CURVE({shape}) B_SPLINE_CURVE_WITH_KNOTS({knots}) CURVE() \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({}) REPRESENTATION_ITEM({name}))",
                list(weights.iter().copied().map(real))
            ),
        })
    }

    /// A rectangle becomes a true plane, which CAD can sketch on.
    pub fn surface(&mut self, surface: &Surface) -> Carrier {
        let Some([corner, u, v]) = rectangle(surface) else {
            return Carrier { id: self.b_spline_surface(surface), origin: Vec2::zeros(), scale: Vec2::repeat(1.0) };
        };
        let frame = self.frame(corner, u.cross(&v), u);
        let [low, high] = [0.0, 1.0].map(|end| Vec2::new(surface.u().at(end), surface.v().at(end)));
        let scale = Vec2::new(u.norm(), v.norm()).component_div(&(high - low)) * self.scale;
        Carrier { id: self.add(format!("PLANE('',{frame})")), origin: low, scale }
    }

    fn b_spline_surface(&mut self, surface: &Surface) -> Id {
        let (u, v) = (surface.u(), surface.v());
        // STEP lists a column for each u.
        let columns = |values: Vec<String>| {
            let column = |i: usize| format!("\n  {}", list(values.iter().skip(i).step_by(u.count())));
            list((0..u.count()).map(column))
        };
        let points = columns(surface.points().iter().map(|&point| self.point(point).to_string()).collect());
        let closed = |a: Side, b: Side| flag(surface.edge(a) == surface.edge(b));
        let closed = [closed(Side::West, Side::East), closed(Side::South, Side::North)].join(",");
        let shape = format!("{},{},{points},.UNSPECIFIED.,{closed},.F.", u.degree(), v.degree());
        let ((u_counts, u_values), (v_counts, v_values)) = (knots(u), knots(v));
        let knots = format!("{u_counts},{v_counts},\n  {u_values},\n  {v_values},.UNSPECIFIED.");
        self.add(match surface.weights() {
            None => format!("B_SPLINE_SURFACE_WITH_KNOTS('',{shape},{knots})"),
            Some(weights) => format!(
                "(BOUNDED_SURFACE() B_SPLINE_SURFACE({shape}) B_SPLINE_SURFACE_WITH_KNOTS({knots}) \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE({}) REPRESENTATION_ITEM('') SURFACE())",
                columns(weights.iter().copied().map(real).collect())
            ),
        })
    }
}
