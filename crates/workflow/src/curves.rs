//! The net's curves as CAD wants them.

use loftsman_lines::{NetCurve, Spline};
use loftsman_nurbs::{Curve, NamedCurve};

/// A written curve follows the net's own spline within this fraction of its length: 1 mm on a 200 m waterline.
const ACCURACY: f64 = 5e-6;

/// A curve through the given points with one C2 piece from each knuckle to the next, times `scale`.
///
/// The net's own spline is only tangent-continuous, so that a straight run can meet a bilge, and CATIA
/// would split it at every point.
pub(crate) fn for_cad(curve: &NetCurve, scale: f64) -> Option<NamedCurve> {
    let spline = Spline::through(curve)?;
    let (exact, breaks) = (spline.curve(), spline.curve().knots().breaks());
    let accuracy = ACCURACY * exact.domain()[1];
    let knuckles = curve.points.iter().zip(spline.parameters()).filter(|(point, _)| point.knuckle);
    // A repeated point has no break of its own.
    let inner = knuckles.map(|(_, &t)| breaks.partition_point(|&knot| knot <= t).saturating_sub(1));
    let mut corners: Vec<usize> = [0].into_iter().chain(inner).chain([breaks.len() - 1]).collect();
    corners.dedup();
    let piece = |run: &[usize]| {
        let seeds = breaks[run[0]..=run[1]].iter().map(|&t| (t, exact.point(t))).collect();
        let correct = |t: f64, guess| Some(exact.point(t)).filter(|point| point.metric_distance(&guess) > accuracy);
        Curve::approximate(seeds, correct).ok().map(|piece| piece.mapped(|point| point * scale))
    };
    let pieces: Vec<Curve> = corners.windows(2).map(piece).collect::<Option<_>>()?;
    let mut named = NamedCurve::new(&curve.name, pieces.first()?.clone());
    named.pieces = pieces;
    Some(named)
}

#[cfg(test)]
mod tests {
    use super::*;
    use loftsman_lines::Kind;
    use loftsman_nurbs::Vec3;

    #[test]
    fn a_section_is_c2_between_its_knuckles_and_keeps_its_flat() {
        let offsets = [(0., 0.), (4., 0.), (8., 0.), (9., 0.27), (9.73, 1.), (10., 2.), (10., 4.), (10., 6.), (9., 8.)];
        let mut section = NetCurve::smooth("", Kind::Station, offsets.map(|(y, z)| Vec3::new(0.0, y, z)));
        section.points[7].knuckle = true;
        let pieces = for_cad(&section, 1.0).unwrap().pieces;
        assert_eq!(pieces.len(), 2);
        for knots in pieces.iter().map(Curve::knots) {
            assert_eq!((knots.degree(), knots.as_slice().len()), (3, knots.breaks().len() + 6));
        }
        let bilge = &pieces[0];
        assert!(section.positions().take(8).all(|point| (bilge.point(bilge.closest(point)) - point).norm() < 1e-9));
        assert!(
            bilge.steps(8, 0).into_iter().map(|t| bilge.point(t)).all(|point| point.z > -2e-4 && point.y < 10.0002)
        );
    }
}
