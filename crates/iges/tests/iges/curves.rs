use crate::sheet::{Sheet, assert_at};
use loftsman_nurbs::{Curve, Vec3};

fn curve(form: u32, data: &str) -> Curve {
    let mut sheet = Sheet::new();
    sheet.add_form(form, data);
    sheet.read().document.curves[0].pieces[0].clone()
}

#[track_caller]
fn assert_on(curve: &Curve, equation: impl Fn(Vec3) -> f64) {
    for t in curve.steps(7, 20) {
        assert!(equation(curve.point(t)).abs() < 1e-9, "{:?} is off the curve", curve.point(t));
    }
}

#[test]
fn an_arc_runs_anticlockwise_the_long_way() {
    let arc = curve(0, "100,5.,1.,1.,1.,3.,3.,1.");
    assert_on(&arc, |p| (p - Vec3::new(1.0, 1.0, 5.0)).norm() - 2.0);
    assert_at(arc.point(arc.knots().at(1.0 / 3.0)), [-1.0, 1.0, 5.0]);
    assert_at(arc.ends()[1], [3.0, 1.0, 5.0]);
}

#[test]
fn conics_lie_on_their_equations() {
    let ellipse = curve(1, "104,1.,0.,4.,0.,0.,-4.,0.,2.,0.,0.,-1.");
    assert_on(&ellipse, |p| p.x * p.x + 4.0 * p.y * p.y - 4.0);
    assert_at(ellipse.point(ellipse.knots().at(1.0 / 3.0)), [0.0, 1.0, 0.0]);
    assert_on(&curve(2, "104,1.,0.,-1.,0.,0.,-9.,0.,5.,-4.,5.,4."), |p| p.x * p.x - p.y * p.y - 9.0);
    assert_on(&curve(3, "104,1.,0.,0.,0.,-1.,0.,0.,-1.,1.,2.,4."), |p| p.x * p.x - p.y);
}

#[test]
fn a_parametric_spline_keeps_its_polynomials() {
    let spline = curve(0, "112,3,2,3,2,0.,2.,3.,0,1,0,0,0,0,0,1,7,0,0,0,2,1,0,0,8,12,6,1,7,0,0,0");
    assert_on(&spline, |p| p.x.powi(3) - p.y);
    assert_at(spline.point(3.0), [3.0, 27.0, 7.0]);
}

#[test]
fn an_unclamped_spline_is_cut_to_its_range() {
    let spline = curve(0, "126,2,2,0,0,1,0,0,1,2,3,4,5,1,1,1,0,0,0,2,4,0,4,0,0,2.,2.5");
    assert_at(spline.ends()[0], [1.0, 2.0, 0.0]);
    assert_at(spline.ends()[1], [2.0, 3.0, 0.0]);
}

#[test]
fn copious_data_gives_polylines_and_points() {
    assert_at(curve(11, "106,1,2,4.,0.,0.,1.,2.").ends()[1], [1.0, 2.0, 4.0]);
    assert_at(curve(13, "106,3,2,0,0,0,9,9,9,1,2,3,9,9,9").ends()[1], [1.0, 2.0, 3.0]);
    assert_eq!(curve(63, "106,1,3,0.,0,0,1,0,0,1").points().len(), 4);
    let mut sheet = Sheet::new();
    sheet.add_form(2, "106,2,2,1,2,3,4,5,6");
    sheet.add("116,7,8,9");
    assert_eq!(sheet.read().document.points, [[1., 2., 3.], [4., 5., 6.], [7., 8., 9.]].map(Vec3::from));
}

#[test]
fn the_pieces_of_nested_composites_appear_once() {
    let mut sheet = Sheet::new();
    let inner = sheet.polygon(&[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]]);
    let tail = sheet.line([0., 0., 0.], [0., 0., 1.]);
    sheet.composite(&[inner, tail]);
    let curves = sheet.read().document.curves;
    assert_eq!(curves.iter().map(|curve| curve.pieces.len()).collect::<Vec<_>>(), [4]);
}
