//! DXF drawings and IGES curves.

use crate::support::*;
use loftsman_import::{Format, Options, Setting, read_all};
use loftsman_lines::{Kind, NetCurve, Spline};
use loftsman_nurbs::{Curve, Vec3};

pub fn drawing(units: u8, blocks: &str, entities: &str) -> String {
    let header = format!("0 SECTION 2 HEADER 9 $INSUNITS 70 {units} 0 ENDSEC");
    let text = format!("{header} 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    text.split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

fn body_plan(head: impl Fn(f64) -> String, scale: f64) -> String {
    let polyline = |&x: &f64| {
        let side = if x < 20.0 { -scale } else { scale };
        format!(
            "0 LWPOLYLINE {} {}",
            head(x),
            section(x).iter().map(|(y, z)| format!("10 {} 20 {} ", y * side, z * scale)).collect::<String>()
        )
    };
    STATIONS.iter().rev().map(polyline).collect()
}

fn spline(points: impl IntoIterator<Item = Vec3>) -> Curve {
    Spline::through(&NetCurve::smooth("", Kind::Station, points)).unwrap().curve().clone()
}

fn station(x: f64) -> Curve {
    spline(section(x).into_iter().map(|(y, z)| Vec3::new(x, y, z)))
}

fn deck() -> Curve {
    spline(
        STATIONS
            .map(|x| Vec3::new(x, half_breadth(x, 3.0).unwrap(), 3.0))
            .into_iter()
            .chain([Vec3::new(41.0, 0.0, 3.0)]),
    )
}

fn profile() -> Curve {
    spline(STATIONS.map(|x| Vec3::new(x, 0.0, keel(x))).into_iter().chain([Vec3::new(41.0, 0.0, 3.0)]))
}

pub fn spline_drawing() -> String {
    let entity = |curve: Curve| {
        let knots: String = curve.knots().as_slice().iter().map(|knot| format!("40 {knot} ")).collect();
        let points: String = curve.points().iter().map(|p| format!("10 {} 20 {} 30 {} ", p.x, p.y, p.z)).collect();
        format!("0 SPLINE 8 LINES 71 3 {knots} {points}")
    };
    let curves: String = STATIONS.map(station).into_iter().chain([deck(), profile()]).map(entity).collect();
    let clutter =
        "0 LINE 8 GRID 10 -2 20 0 30 0 11 44 21 0 31 0 0 LINE 8 GRID 10 0 20 6 30 1 11 40 21 6 31 1 0 TEXT 1 Title";
    drawing(
        6,
        &format!("0 BLOCK 2 HULL 10 0 20 0 30 -1 {curves} 0 ENDBLK"),
        &format!("0 INSERT 2 HULL 10 0 20 0 30 -1 {clutter}"),
    )
}

pub fn iges(curves: impl IntoIterator<Item = Curve>) -> Vec<u8> {
    let mut document = loftsman_iges::Document::new("lines", Vec::new());
    document.curves = curves.into_iter().map(|curve| loftsman_iges::NamedCurve::new("curve", curve)).collect();
    let mut bytes = Vec::new();
    loftsman_iges::write(&mut bytes, &document, &loftsman_iges::WriteOptions::default()).unwrap();
    bytes
}

pub fn iges_stations() -> Vec<u8> {
    iges(STATIONS.map(station))
}

#[test]
fn a_body_plan_has_its_stations_in_the_elevation_or_the_layers() {
    let import_plan =
        |units, head: fn(f64) -> String, scale, flags| import(drawing(units, "", &body_plan(head, scale)), flags);
    assert_holds(&import_plan(0, |x| format!("38 {x}"), 1.0, ""), &section_points(), 1e-6);
    assert_holds(&import_plan(4, |x| format!("38 {}", x / 4.0), 1e3, "--lpp 40"), &section_points(), 1e-6);
    assert_holds(&import_plan(4, |x| format!("8 ST{}", x / 4.0), 1e3, "--lpp 40"), &section_points(), 1e-6);
    assert_holds(&import_plan(6, |x| format!("38 {x} 210 1 220 0 230 0"), 1.0, ""), &section_points(), 1e-6);
    assert_eq!(
        questions(drawing(4, "", &body_plan(|x| format!("38 {}", x / 4.0), 1e3)), ""),
        [Setting::StationSpacing]
    );
    assert!(refusal(drawing(6, "", &body_plan(|_| String::new(), 1.0))).contains("one plane"));
}

#[test]
fn exploded_polylines_are_joined() {
    let lines = |&x: &f64| {
        section(x)
            .windows(2)
            .map(|p| format!("0 LINE 10 {x} 20 {} 30 {} 11 {x} 21 {} 31 {} ", p[0].0, p[0].1, p[1].0, p[1].1))
            .collect::<String>()
    };
    let import = import(drawing(6, "", &STATIONS.iter().map(lines).collect::<String>()), "");
    assert_holds(&import, &section_points(), 1e-6);
    assert_eq!(pieces_at(&import.net, 20.0).len(), 1);
}

#[test]
fn a_bulge_is_an_arc() {
    let midship = |x: f64| {
        format!(
            "0 LWPOLYLINE 38 {x} 10 0 20 0 10 3 20 0 42 {} 10 4 20 1 10 4 20 3 ",
            (std::f64::consts::PI / 8.0).tan()
        )
    };
    let net = import(drawing(6, "", &[0.0, 10.0, 20.0, 30.0].map(midship).concat()), "").net;
    let bilge: Vec<(f64, f64)> =
        pieces_at(&net, 10.0).concat().into_iter().filter(|&(y, z)| y > 3.0 && z < 1.0).collect();
    assert!(bilge.len() > 8 && bilge.iter().all(|(y, z)| ((y - 3.0).hypot(z - 1.0) - 1.0).abs() < 1e-5), "{bilge:?}");
}

#[test]
fn splines_in_a_block_are_told_from_the_grid() {
    let import = import(spline_drawing(), "");
    assert_holds(&import, &section_points(), 1e-6);
    assert!((import.report.length - 41.0).abs() < 1e-9 && (import.report.beam - 8.0).abs() < 0.01, "{}", import.report);
    assert_eq!(
        import.report.unused.iter().filter(|what| what.matches("GRID").count() == 2).count(),
        1,
        "{}",
        import.report
    );
}

#[test]
fn iges_curves_come_from_several_files() {
    let files = [iges([deck()]), iges_stations(), iges([profile()])];
    let import = read_all(&files.each_ref().map(|bytes| ("part.igs", bytes.as_slice())), &Options::default()).unwrap();
    assert_eq!(import.report.format, Format::IgesCurves);
    assert_holds(&import, &section_points(), 1e-6);
    assert_eq!(import.report.inferred, ["a transom at the aft end: the station at x = 0"]);
}
