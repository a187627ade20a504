use crate::sheet::{PART, SQUARE, Sheet, join};
use std::f64::consts::{PI, TAU};

const TRIANGLE: [[f64; 3]; 3] = [[0.1, 0.1, 0.], [0.1, 0.9, 0.], [0.9, 0.1, 0.]];

/// A cylinder of radius 2 about the z axis, from z = 0 to 3, with its seam at y = 0.
fn cylinder(sheet: &mut Sheet) -> usize {
    let (axis, side) = (sheet.line([0., 0., 0.], [0., 0., 1.]), sheet.line([2., 0., 0.], [2., 0., 3.]));
    sheet.add(format!("120,{axis},{side},0.,{TAU}"))
}

/// A 510 whose loops are lists of curves in space, each with whether it is used forward.
pub fn shell_face(sheet: &mut Sheet, surface: usize, loops: &[&[(usize, usize)]]) -> usize {
    let vertices = sheet.add_form(1, "502,1,0,0,0");
    let ring = |uses: &&[(usize, usize)]| {
        let rows: Vec<usize> = uses.iter().flat_map(|edge| [edge.0, vertices, 1, vertices, 1]).collect();
        let edges = sheet.add_form(1, format!("504,{},{}", uses.len(), join(&rows)));
        let rows: Vec<usize> = uses.iter().zip(1..).flat_map(|(edge, index)| [0, edges, index, edge.1, 0]).collect();
        sheet.add_form(1, format!("508,{},{}", uses.len(), join(&rows)))
    };
    let loops: Vec<usize> = loops.iter().map(ring).collect();
    sheet.add_form(1, format!("510,{surface},{},0,{}", loops.len(), join(&loops)))
}

#[test]
fn loops_are_turned_the_right_way_in_parameters_and_in_space() {
    for place in [0, 1] {
        let mut sheet = Sheet::new();
        let surface = sheet.add(SQUARE);
        let loops = [sheet.polygon(&TRIANGLE), sheet.circle([0.3, 0.3, 0.], 0.1)];
        sheet.trimmed(surface, &loops.map(|curve| [curve * (1 - place), curve * place]));
        sheet.assert_area(0.32 - 0.01 * PI);
        let trims = sheet.face().trims;
        assert!(trims[0].signed_area() > 0.0 && trims[1].signed_area() < 0.0);
    }
}

#[test]
fn holes_alone_keep_the_natural_boundary() {
    let mut sheet = Sheet { units: "1.,2,2HMM", ..Sheet::new() };
    let (surface, hole) = (sheet.add(SQUARE), sheet.circle([0.5, 0.5, 0.], 0.25));
    sheet.trimmed(surface, &[[0, 0], [hole, 0]]);
    sheet.assert_area((1.0 - PI / 16.0) * 1e-6);
}

#[test]
fn a_trim_that_contradicts_its_curve_in_space_yields() {
    let mut sheet = Sheet::new();
    let surface = sheet.add(SQUARE);
    let curves = [sheet.polygon(&TRIANGLE.map(|corner| corner.map(|value| value * 25.4))), sheet.polygon(&TRIANGLE)];
    sheet.trimmed(surface, &[curves]);
    sheet.assert_area(0.32);
}

#[test]
fn a_bounded_surface_follows_the_sense_of_its_curves() {
    let mut sheet = Sheet::new();
    let surface = sheet.add(SQUARE);
    let [a, b, c] = [(0, 1), (2, 1), (2, 0)].map(|(from, to)| sheet.line(TRIANGLE[from], TRIANGLE[to]));
    let boundary = sheet.add(format!("141,0,1,{surface},3,{a},1,0,{b},2,0,{c},1,0"));
    sheet.add(format!("143,0,{surface},1,{boundary}"));
    sheet.assert_area(0.32);
}

#[test]
fn the_parameters_of_a_revolved_surface_are_angles() {
    let mut sheet = Sheet::new();
    let surface = cylinder(&mut sheet);
    let outline = sheet.polygon(&[[0., 0.3, 0.], [1., 0.3, 0.], [0., 2.3, 0.]]);
    sheet.trimmed(surface, &[[outline, 0]]);
    sheet.assert_area(6.0);
}

#[test]
fn a_boundary_in_space_may_cross_the_seam() {
    let mut sheet = Sheet::new();
    let surface = cylinder(&mut sheet);
    let [low, high] = [1, 2].map(|z| sheet.add(format!("100,{z},0,0,0,-2,0,2")));
    let sides = [sheet.line([0., 2., 1.], [0., 2., 2.]), sheet.line([0., -2., 2.], [0., -2., 1.])];
    let outline = sheet.composite(&[low, sides[0], high, sides[1]]);
    sheet.trimmed(surface, &[[0, outline]]);
    sheet.assert_area(TAU);
}

#[test]
fn a_band_is_read_with_or_without_a_seam() {
    for seamed in [false, true] {
        let mut sheet = Sheet::new();
        let (origin, axis) = (sheet.add("116,0,0,0"), sheet.add("123,0,0,1"));
        let cone = sheet.add(format!("194,{origin},{axis},1.,45."));
        let [low, high] = [1.0, 2.0].map(|z| sheet.circle([0., 0., z], 1.0 + z));
        if seamed {
            let seam = sheet.line([2., 0., 1.], [3., 0., 2.]);
            shell_face(&mut sheet, cone, &[&[(low, 1), (seam, 1), (high, 0), (seam, 0)]]);
        } else {
            shell_face(&mut sheet, cone, &[&[(low, 1)], &[(high, 0)]]);
        }
        sheet.assert_area(5.0 * PI * 2f64.sqrt());
    }
}

#[test]
fn one_circle_on_a_sphere_keeps_the_cap_on_its_left() {
    for (forward, height) in [(1, 2.0), (0, 8.0)] {
        let mut sheet = Sheet::new();
        let centre = sheet.add("116,0,0,0");
        let (sphere, circle) = (sheet.add(format!("196,{centre},5.")), sheet.circle([0., 0., 3.], 4.0));
        shell_face(&mut sheet, sphere, &[&[(circle, forward)]]);
        sheet.assert_area(TAU * 5.0 * height);
    }
}

#[test]
fn a_loop_through_a_pole_is_closed_along_it() {
    let mut sheet = Sheet::new();
    let (origin, axis) = (sheet.add("116,0,0,0"), sheet.add("123,0,0,1"));
    let cone = sheet.add(format!("194,{origin},{axis},0.,45."));
    let (circle, seam) = (sheet.circle([0., 0., 1.], 1.0), sheet.line([0., 0., 0.], [1., 0., 1.]));
    shell_face(&mut sheet, cone, &[&[(circle, 0), (seam, 0), (seam, 1)]]);
    sheet.assert_area(PI * 2f64.sqrt());
}

#[test]
fn a_whole_torus_needs_no_boundary() {
    let mut sheet = Sheet::new();
    let (origin, axis) = (sheet.add("116,1,2,3"), sheet.add("123,0,1,0"));
    sheet.add(format!("198,{origin},{axis},3.,1."));
    sheet.assert_area(3.0 * TAU * TAU);
}

#[test]
fn a_boundary_off_its_surface_is_reported_and_leaves_no_untrimmed_face() {
    let mut sheet = Sheet::new();
    let (surface, circle) = (sheet.add(SQUARE), sheet.circle([0.5, 0.5, 7.], 0.2));
    sheet.trimmed(surface, &[[0, circle]]);
    let reading = sheet.read();
    assert_eq!(reading.document.faces, []);
    assert_eq!(reading.skipped[0].to_string(), "1 x type 144 (face)");
    assert!(reading.warnings[0].contains("D7") && reading.warnings[0].contains("does not lie on its surface"));
}

#[test]
fn a_sphere_bounded_by_its_seam_keeps_its_hole() {
    for in_parameters in [false, true] {
        let mut sheet = Sheet::new();
        let (axis, meridian) = (sheet.line([0., 0., 0.], [0., 1., 0.]), sheet.add("100,0,0,0,0,-5,0,5"));
        let sphere = sheet.add(format!("120,{axis},{meridian},0.,{TAU}"));
        let (seam, hole) = (sheet.composite(&[meridian, meridian]), sheet.circle([0., 0., 3.], 4.0));
        let outline = [[-PI / 2.0, 0., 0.], [PI / 2.0, 0., 0.], [PI / 2.0, TAU, 0.], [-PI / 2.0, TAU, 0.]];
        let outer = if in_parameters { [sheet.polygon(&outline), 0] } else { [0, seam] };
        sheet.entities[seam / 2].status = PART;
        sheet.trimmed(sphere, &[outer, [0, hole]]);
        sheet.assert_area(TAU * 5.0 * 8.0);
    }
}
