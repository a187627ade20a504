//! The file as text. The program's own tests read it with OpenCASCADE.

use loftsman_nurbs::{Curve, Face, NamedCurve, Surface, Unit, Vec3};
use loftsman_solid::{CloseOptions, Shell, close};
use loftsman_step::{WriteOptions, write};

fn side() -> Face {
    let corners = [[0., 0., 0.], [0., 1., 2.], [10., 0., 0.], [10., 1., 2.]].map(Vec3::from);
    Face::new("l'étrave \\ 🚢\n", Surface::interpolate(&[0., 1.], &[0., 1.], &corners, None).unwrap())
}

fn written(shell: &Shell, options: &WriteOptions) -> String {
    let mut file = Vec::new();
    write(&mut file, shell, options).unwrap();
    String::from_utf8(file).unwrap()
}

#[test]
fn a_prism_shares_its_edges_and_vertices() {
    let text = written(close(&[side()], &CloseOptions::default()).unwrap().shell(), &WriteOptions::default());
    let kinds =
        ["MANIFOLD_SOLID_BREP", "ADVANCED_FACE", "PLANE", "EDGE_CURVE", "ORIENTED_EDGE", "PCURVE", "VERTEX_POINT"];
    assert_eq!(kinds.map(|kind| text.matches(&format!("={kind}(")).count()), [1, 5, 4, 9, 18, 18, 6]);
    assert!(text.contains("SI_UNIT(.MILLI.,.METRE.)") && text.contains("(10000.0,1000.0,2000.0)"));
}

#[test]
fn an_open_shell_is_no_solid_and_names_stay_text() {
    let mut options = WriteOptions::default();
    options.unit = Unit::Foot;
    options.curves = vec![NamedCurve::new("keel", Curve::polyline(vec![Vec3::zeros(), Vec3::x() * 3.048e-8]).unwrap())];
    let text = written(&Shell::sew(vec![side()]).unwrap(), &options);
    assert!(text.is_ascii() && text.contains("OPEN_SHELL") && !text.contains("MANIFOLD_SOLID_BREP"));
    assert!(text.contains(r"ADVANCED_FACE('l\X\27\X2\00E9\X0\trave \\ \X4\0001F6A2\X0\\X2\000A\X0\',"));
    assert!(text.contains("CONVERSION_BASED_UNIT('FOOT'") && text.contains("B_SPLINE_CURVE_WITH_KNOTS('keel'"));
}
