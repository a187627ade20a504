//! Each kind of surface and boundary, against its area in closed form.

use crate::sheet::*;
use loftsman_nurbs::{Curve, Face, Surface, TrimLoop, Vec2, Vec3};
use loftsman_solid::{CloseOptions, Shell, close};
use loftsman_step::{WriteOptions, read, write};
use std::f64::consts::PI;

#[test]
fn a_cylinder_between_two_circles_faces_the_way_the_file_says() {
    for (same_sense, low, high, outward) in [(".T.", ".T.", ".F.", 1.0), (".F.", ".F.", ".T.", -1.0)] {
        let mut sheet = Sheet::default();
        let surface = sheet.upright("CYLINDRICAL_SURFACE", ",2.");
        let bounds = [sheet.circle(2., 0., low), sheet.circle(2., 3., high)];
        let face = sheet.face(&surface, &bounds, same_sense);
        let [point, normal] = middle(&sheet.assert_area(&face, 12.0 * PI));
        assert_at(normal * 2.0 * outward, [point.x, point.y, 0.0]);
    }
}

#[test]
fn a_cone_in_degrees_reaches_its_apex_without_an_edge() {
    let mut sheet = Sheet::default();
    let (surface, bound) = (sheet.upright("CONICAL_SURFACE", ",1.,45."), sheet.circle(3., 2., ".F."));
    let face = sheet.face(&surface, &[bound], ".T.");
    sheet.assert_area(&face, 9.0 * PI * 2f64.sqrt());
}

#[test]
fn the_direction_of_a_bound_chooses_the_part_of_a_closed_surface() {
    let mut sheet = Sheet::default();
    let (sphere, torus) = (sheet.upright("SPHERICAL_SURFACE", ",5."), sheet.upright("TOROIDAL_SURFACE", ",3.,1."));
    let cap = 2.0 * PI * 5.0 * 2.0;
    let quarter = 2.0 * PI * (3.0 * PI / 2.0 + 1.0);
    for (sense, other, on_sphere, on_torus) in
        [(".T.", ".F.", cap, quarter), (".F.", ".T.", 100.0 * PI - cap, 12.0 * PI * PI - quarter)]
    {
        let about_the_pole = sheet.circle(4., 3., sense);
        let frame = sheet.frame([3., 0., 0.], X, Y);
        let circle = sheet.add(format!("CIRCLE('',{frame},4.)"));
        for bound in [about_the_pole, sheet.closed_bound(&circle, [3., 4., 0.], sense)] {
            let face = sheet.face(&sphere, &[bound], ".T.");
            sheet.assert_area(&face, on_sphere);
        }
        let bounds = [sheet.circle(4., 0., sense), sheet.circle(3., 1., other)];
        let face = sheet.face(&torus, &bounds, ".T.");
        sheet.assert_area(&face, on_torus);
    }
}

#[test]
fn a_line_turned_about_an_axis_is_a_cylinder_a_cone_or_a_disc() {
    let cases = [
        ([2., 0., 0.], Z, 2., 4.0 * PI),
        ([1., 0., 0.], [1., 0., 1.], 1., 3.0 * PI * 2f64.sqrt()),
        (Z, X, 0., 4.0 * PI),
    ];
    for (origin, way, low_radius, area) in cases {
        let mut sheet = Sheet::default();
        let (origin, way) = (sheet.point(origin), sheet.direction(way));
        let vector = sheet.add(format!("VECTOR('',{way},7.)"));
        let (line, centre, up) =
            (sheet.add(format!("LINE('',{origin},{vector})")), sheet.point([0.; 3]), sheet.direction(Z));
        let axis = sheet.add(format!("AXIS1_PLACEMENT('',{centre},{up})"));
        let surface = sheet.add(format!("SURFACE_OF_REVOLUTION('',{line},{axis})"));
        let mut bounds = vec![sheet.circle(2., 1., ".F.")];
        bounds.extend((low_radius > 0.0).then(|| sheet.circle(low_radius, 0., ".T.")));
        let face = sheet.face(&surface, &bounds, ".T.");
        sheet.assert_area(&face, area);
    }
}

#[test]
fn a_closed_spline_is_followed_across_its_seam() {
    let mut sheet = Sheet::default();
    let (plane, corners) = (sheet.upright("PLANE", ""), sheet.points(&[[0.; 3], X, Y, [0.; 3]]));
    let triangle = sheet.add(format!("QUASI_UNIFORM_CURVE('',1,({corners}),.UNSPECIFIED.,.T.,.F.)"));
    let bound = sheet.closed_bound(&triangle, [0.5, 0.5, 0.], ".T.");
    let face = sheet.face(&plane, &[bound], ".T.");
    sheet.assert_area(&face, 0.5);
}

#[test]
fn surfaces_that_bound_themselves_need_no_face() {
    let mut sheet = Sheet::default();
    let columns = [0., 1., 3.].map(|x| format!("({})", sheet.points(&[[x, 0., 0.], [x, 2., 0.]]))).join(",");
    for (kind, area) in [("BEZIER_SURFACE", 6.0), ("QUASI_UNIFORM_SURFACE", 6.0), ("UNIFORM_SURFACE", 3.0)] {
        let surface = sheet.add(format!("{kind}('',2,1,({columns}),.UNSPECIFIED.,.F.,.F.,.F.)"));
        assert_at(middle(&sheet.assert_area(&surface, area))[1], Z);
    }
    let plane = sheet.upright("PLANE", "");
    let rectangle = sheet.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{plane},4.,1.,0.,2.,.F.,.T.)"));
    assert_at(middle(&sheet.assert_area(&rectangle, 6.0))[1], [0., 0., -1.]);

    let (circle, chord) = (sheet.upright("CIRCLE", ",1."), sheet.points(&[X, Y]));
    let arc =
        sheet.add(format!("TRIMMED_CURVE('',{circle},(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(90.)),.T.,.PARAMETER.)"));
    let chord = sheet.add(format!("POLYLINE('',({chord}))"));
    let segments = [(".T.", arc), (".F.", chord)]
        .map(|(sense, curve)| sheet.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,{sense},{curve})")));
    let boundary = sheet.add(format!("OUTER_BOUNDARY_CURVE('',({}),.F.)", segments.join(",")));
    let segment = sheet.add(format!("CURVE_BOUNDED_SURFACE('',{plane},({boundary}),.F.)"));
    sheet.assert_area(&segment, PI / 4.0 - 0.5);
}

/// A side of a hull whose keel and stem meet in a collapsed edge.
fn side() -> Face {
    let point = |i: usize| {
        let (x, z) = ((i / 4) as f64 / 4.0, (i % 4) as f64 / 3.0);
        Vec3::new(30.0 * x, 3.0 * z.sqrt() * (1.0 - x.powi(3)), 2.0 - 2.0 * (1.0 - z) * (1.0 - x.powi(5)))
    };
    let points: Vec<Vec3> = (0..20).map(point).collect();
    let surface = Surface::interpolate(&[0., 1., 2., 3.], &[-1., 0., 1.1, 2., 3.], &points, None).unwrap();
    let mut face = Face::new("l'étrave 6'), \\ 🚢", surface);
    face.colour = Some([1, 128, 255]);
    face
}

pub fn solid() -> Shell {
    close(&[side()], &CloseOptions::default()).unwrap().shell().clone()
}

pub fn written(shell: &Shell, options: &WriteOptions) -> String {
    let mut file = Vec::new();
    write(&mut file, shell, options).unwrap();
    String::from_utf8(file).unwrap()
}

#[test]
fn our_own_files_read_back_to_the_same_faces() {
    let through = [[2.5, 0.], [2.0, 1.], [1.2, 1.5], [0.5, 1.6]].map(|uv| Vec2::from(uv).push(0.0));
    let curved = Curve::interpolate(&[0., 1., 2., 3.], &through, Default::default()).unwrap();
    let corner = Vec3::new(0.5, 0., 0.);
    let [down, along] = [[through[3], corner], [corner, through[0]]].map(|ends| Curve::polyline(ends.into()).unwrap());
    let trimmed = Face::trimmed("hatch", side().surface, vec![TrimLoop::new(vec![curved, down, along])]);
    for (shell, &unit) in [solid(), Shell::sew(vec![trimmed]).unwrap()].iter().cycle().zip(loftsman_nurbs::Unit::ALL) {
        let mut options = WriteOptions::default();
        (options.name, options.unit) = ("6' (pram)".into(), unit);
        let reading = read(written(shell, &options).as_bytes()).unwrap();
        assert_eq!((&reading.name, reading.unit.as_str()), (&options.name, unit.symbol()));
        assert_eq!((reading.faces.len(), reading.skipped, reading.warnings), (shell.faces().len(), vec![], vec![]));
        for (found, face) in reading.faces.iter().zip(shell.faces()) {
            assert_eq!((&found.name, found.colour), (&face.name, face.colour));
            assert!((loftsman_analysis::area(found) / loftsman_analysis::area(face) - 1.0).abs() < 1e-7);
            assert_at(middle(found)[1], middle(face)[1].into());
        }
        assert_at(middle(&reading.faces[0])[0], middle(&shell.faces()[0])[0].into());
    }
}
