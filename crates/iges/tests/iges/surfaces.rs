use crate::sheet::{SQUARE, Sheet, assert_at};
use std::f64::consts::{PI, TAU};

#[test]
fn a_rational_surface_is_a_quarter_cylinder() {
    let mut sheet = Sheet::new();
    let w = 0.5f64.sqrt();
    sheet.add(format!(
        "128,2,1,2,1,0,0,0,0,0,0,0,0,1,1,1,0,0,1,1,1,{w},1,1,{w},1,2,0,0,2,2,0,0,2,0,2,0,3D0,2,2,.3d1,0,2,3,0,1,0,1"
    ));
    sheet.assert_area(3.0 * PI);
}

#[test]
fn unclamped_knots_and_narrow_ranges_are_honoured() {
    let mut sheet = Sheet::new();
    sheet.add("128,2,1,2,1,0,0,1,0,0,0,1,2,3,4,5,0,0,1,1,1,1,1,1,1,1,0,0,0,2,0,0,4,0,0,0,1,0,2,1,0,4,1,0,2,3,0,.25");
    sheet.assert_area(0.5);
}

#[test]
fn a_parametric_spline_surface_keeps_its_polynomials() {
    let polynomial = |terms: &[(usize, f64)]| {
        let value = |i: usize| terms.iter().find(|term| term.0 == i).map_or(0.0, |term| term.1).to_string();
        (0..16).map(value).collect::<Vec<_>>().join(",")
    };
    // x = s, y = t, z = s²t.
    let patch = [polynomial(&[(1, 1.0)]), polynomial(&[(4, 1.0)]), polynomial(&[(6, 1.0)])].join(",");
    let mut sheet = Sheet::new();
    sheet.add(format!("114,3,1,1,1,0.,2.,0.,3.,{patch}"));
    assert_at(sheet.face().surface.point(1.5, 2.0), [1.5, 2.0, 4.5]);
}

#[test]
fn a_ruled_surface_joins_unlike_rails() {
    for form in [0, 1] {
        let mut sheet = Sheet::new();
        let rails = [sheet.circle([0., 0., 0.], 1.0), sheet.circle([0., 0., 4.], 4.0)];
        sheet.add_form(form, format!("118,{},{},0,0", rails[0], rails[1]));
        sheet.assert_area(25.0 * PI);

        let mut sheet = Sheet::new();
        let rails = [
            sheet.add_form(12, "106,2,3,0,0,0,1,1,0,4,0,0"),
            sheet.add("126,2,2,0,0,1,0,0,0,0,1,1,1,1,1,1,4,3,0,1,3,0,0,3,0,0,1"),
        ];
        sheet.add_form(form, format!("118,{},{},1,0", rails[0], rails[1]));
        sheet.assert_area(10.0);
    }
}

#[test]
fn a_revolved_composite_is_a_capped_cylinder() {
    let mut sheet = Sheet::new();
    let axis = sheet.line([0., 0., 0.], [0., 5., 0.]);
    let pieces = [sheet.line([2., -3., 0.], [2., 0., 0.]), sheet.add("100,0,0,0,2,0,0,2")];
    let profile = sheet.composite(&pieces);
    sheet.add(format!("120,{axis},{profile},0.,{TAU}"));
    sheet.assert_area(20.0 * PI);
}

#[test]
fn a_revolved_surface_turns_by_the_right_hand() {
    let mut sheet = Sheet::new();
    let (axis, profile) = (sheet.line([0., 0., 0.], [0., 0., 1.]), sheet.line([1., 0., 0.], [1., 0., 1.]));
    sheet.add(format!("120,{axis},{profile},{},{PI}", PI / 2.0));
    assert_at(sheet.face().surface.point(0.0, PI / 2.0), [0.0, 1.0, 0.0]);
}

#[test]
fn an_extrusion_ends_at_its_point() {
    let mut sheet = Sheet::new();
    let circle = sheet.circle([0., 0., 1.], 2.0);
    sheet.add(format!("122,{circle},2.,0.,4."));
    sheet.assert_area(12.0 * PI);
}

#[test]
fn a_bounded_plane_is_a_face() {
    let mut sheet = Sheet::new();
    let circle = sheet.circle([1., 2., 3.], 2.0);
    sheet.add_form(1, format!("108,0,0,-2,-6,{circle},0,0,0,0"));
    sheet.assert_area(4.0 * PI);
    assert_at(sheet.face().surface.normal(0.0, 0.0), [0.0, 0.0, -1.0]);
}

#[test]
fn every_unit_becomes_metres() {
    let units = [
        ("1.,1,4HINCH", 0.0254),
        ("1.,2,2HMM", 1e-3),
        ("1.,3,2HFT", 0.3048),
        ("1.,4,2HFT", 0.3048),
        ("1.,5,2HMI", 1609.344),
        ("1.,7,2HKM", 1e3),
        ("1.,8,3HMIL", 2.54e-5),
        ("1.,9,2HUM", 1e-6),
        ("1.,10,2HCM", 1e-2),
        ("1.,11,3HUIN", 2.54e-8),
        ("0.5,6,1HM", 2.0),
    ];
    for (units, metres) in units {
        let mut sheet = Sheet { units, ..Sheet::new() };
        sheet.add(SQUARE);
        assert_eq!(sheet.face().surface.point(1.0, 0.0).x, metres, "{units}");
    }
    assert!(Sheet { units: ",,", ..Sheet::new() }.read().warnings[0].contains("inches"));
    assert!(Sheet { units: "1.,3,5HCUBIT", ..Sheet::new() }.error().contains("cubit"));
}
