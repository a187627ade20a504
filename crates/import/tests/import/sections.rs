//! Point lists and the section files of stability programs.

use crate::support::*;
use loftsman_import::{Format, Setting};
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;

pub const GHS: &str = include_str!("../fixtures/barge.gf");

/// The sections, each with its heading and then its points.
pub fn written(heading: impl Fn(f64, usize) -> String, point: impl Fn(f64, f64, f64) -> String) -> String {
    let block = |&x: &f64| {
        heading(x, section(x).len()) + &section(x).into_iter().map(|(y, z)| point(x, y, z)).collect::<String>()
    };
    STATIONS.iter().map(block).collect()
}

pub fn pdstrip() -> String {
    let block = |&x: &f64| {
        let (ys, zs): (Vec<String>, Vec<String>) =
            section(x).into_iter().map(|(y, z)| (y.to_string(), z.to_string())).unzip();
        format!("{x} {} 0\n{}\n{}\n{}\n", ys.len(), ys[..5].join(" "), ys[5..].join(" "), zs.join(" "))
    };
    format!("11 T 3.0\n{}", STATIONS.iter().map(block).collect::<String>())
}

pub fn britfair() -> String {
    let blocks = written(
        |x, count| format!("{}{count} {x} {x}\n", if x > 0.0 { "0\n" } else { "" }),
        |_, y, z| format!("{y} {z}\n"),
    );
    format!("HULL\n1\n{blocks}3 0.0 90.0\n0 0 0\n")
}

#[track_caller]
fn assert_reads(text: &str, flags: &str, format: Format) {
    let import = import(text, flags);
    assert_eq!(import.report.format, format, "{text}");
    assert_holds(&import, &section_points(), 1e-6);
    for x in STATIONS {
        let pieces = pieces_at(&import.net, x);
        assert!(pieces.len() == 1 && pieces[0].is_sorted_by(|a, b| a.1 < b.1), "{pieces:?}\n{}", import.report);
    }
}

fn none(_: f64, _: usize) -> String {
    String::new()
}

#[test]
fn lists_with_and_without_a_header() {
    let lists = [
        written(none, |x, y, z| format!("{x} {y} {z}\n")),
        written(none, |x, y, z| format!("{x}, {}, {z}\n", -y)),
        written(none, |x, y, z| format!("{y}\t{z}\t{x}\n")),
        written(none, |x, y, z| format!("{x} {z} {y}\n")),
        written(none, |x, y, z| format!("{} {x} {y} {z}\n", x / 4.0)),
        written(|_, count| format!("{count}\n"), |x, y, z| format!("{x:e} {y:e} {z:e}\n")),
        format!("# x y z\n{}", written(|_, _| "\n".into(), |x, y, z| format!("{x} {y} {z}\n"))),
        format!(
            "id;Z [mm];X [m];Y [mm]\n{}",
            written(none, |x, y, z| format!("{};{};{x};{}\n", x / 4.0, z * 1e3, y * 1e3))
        ),
        format!(
            "station_index,station_x,waterline_index,waterline_z,half_breadth_y\n{}",
            written(none, |x, y, z| format!("{},{x},0,{z},{y}\n", x / 4.0))
        ),
        format!("hull\n{}end\n", written(none, |x, y, z| format!("{x} {y} {z} {}\n", u8::from(y == 0.0)))),
    ];
    for list in lists {
        assert_reads(&list, "", Format::PointList);
    }
    let numbered =
        format!("station,height,half-breadth\n{}", written(none, |x, y, z| format!("{},{z},{y}\n", x / 4.0)));
    assert_eq!(questions(&numbered, ""), [Setting::StationSpacing]);
    assert_reads(&numbered, "--lpp 40", Format::PointList);
}

#[test]
fn shuffled_points_of_both_sides_are_sorted() {
    let text = written(none, |x, y, z| format!("{x},{y},{z}\n{x},{},{z}\n", -y));
    let lines: Vec<&str> = text.lines().collect();
    let shuffled: String = (0..lines.len()).map(|i| format!("{}\n", lines[i * 101 % lines.len()])).collect();
    assert_reads(&shuffled, "", Format::PointList);
}

#[test]
fn blocks_with_any_heading() {
    let headings: [fn(f64, usize) -> String; 7] = [
        |x, count| format!("{x} {count}\n"),
        |x, count| format!("{count} {x}\n"),
        |x, count| format!("{x}\n{count}\n"),
        |x, _| format!("\n{x}\n"),
        |x, count| format!("{x} {} sec{}\n", count - 1, x / 4.0 + 1.0),
        |x, _| format!("Station {} x={x}\n", x / 4.0),
        |x, count| format!("{} {x} {count}\n", x / 4.0 + 1.0),
    ];
    for heading in headings {
        for title in ["", "My hull\n11\n"] {
            assert_reads(
                &(title.to_owned() + &written(heading, |_, y, z| format!("{y} {z}\n"))),
                "",
                Format::SectionBlocks,
            );
        }
    }
    let numbered = written(|x, _| format!("Station {}\nz y\n", x / 4.0), |_, y, z| format!("{z} {y}\n"));
    assert_eq!(questions(&numbered, ""), [Setting::StationSpacing]);
    assert_reads(&numbered, "--station-spacing 4", Format::SectionBlocks);
    assert_reads(&britfair(), "", Format::SectionBlocks);
}

#[test]
fn padding_and_camber_come_off() {
    let heading = |x: f64, _| format!("x={x}\n0 -0.5\n0 -0.25\n");
    let text = written(heading, |_, y, z| {
        if z > 2.999 {
            format!("{y} {z}\n{} {}\n0 {}\n", y / 2.0, z + 0.03 * y, z + 0.04 * y)
        } else {
            format!("{y} {z}\n")
        }
    });
    assert_reads(&text, "", Format::SectionBlocks);
    assert_eq!(
        import(text, "").net.of_kind(Kind::Station).map(|station| station.points.len()).max(),
        Some(section(0.0).len())
    );
}

#[test]
fn pdstrip_lists_wrap() {
    assert_reads(&pdstrip(), "", Format::PdStrip);
}

#[test]
fn freeship_text_names_its_unit() {
    let curves = |factor: f64| {
        written(|_, _| "\n".into(), move |x, y, z| format!("{} {} {}\n", x * factor, y * factor, z * factor))
    };
    assert_reads(&format!("0{}EOF\n", curves(1.0)), "", Format::FreeShip);
    assert_reads(&format!("1{}", curves(1.0 / 0.3048)), "", Format::FreeShip);
}

#[test]
fn keel_chine_and_sheer_alone_make_a_chine_hull() {
    let keel = "0 0 0.2\n2 0 0\n4 0 0\n5.4 0 0.15\n";
    let chine = "0 0.8 0.35\n2 0.9 0.25\n4 0.6 0.3\n5.7 0 0.5\n";
    let sheer = "0 0.9 0.9\n2 1.05 0.9\n4 0.85 1\n6 0 1.1\n";
    let net = import(format!("0\n{keel}\n{chine}\n{sheer}"), "").net;
    assert_closed(&net);
    assert_eq!(pieces_at(&net, 0.0), [[(0.0, 0.2), (0.8, 0.35), (0.9, 0.9)]]);
    assert_eq!(net.of_kind(Kind::Knuckle).count(), 1);
    assert!(
        net.of_kind(Kind::Station)
            .filter(|station| station.points[0].position.x < 5.6)
            .all(|station| station.points[1].knuckle)
    );
}

#[test]
fn waterlines_alone_are_cut_into_stations() {
    let line = |z: f64| {
        STATIONS.iter().filter_map(|&x| Some(format!("{x} {} {z}\n", half_breadth(x, z)?))).collect::<String>()
    };
    let forecastle = "32 2.4 3.5\n36 1.5 3.5\n40 0.4 3.5\n";
    let import = import(format!("0\n{}\n{forecastle}", [1.5, 2.0, 2.5, 3.0].map(line).join("\n")), "");
    assert_closed(&import.net);
    assert!(
        import.net.of_kind(Kind::Station).count() > 20 && (import.report.depth - 1.5).abs() < 1e-9,
        "{}",
        import.report
    );
}

#[test]
fn ghs_is_in_feet_and_counts_aft() {
    let import = import(GHS, "");
    let feet = [(20.0, 9.0, 2.0), (60.0, 9.0, 0.0), (85.0, 10.0, 10.0), (100.0, 6.0, 7.0)];
    assert_holds(&import, &feet.map(|(x, y, z)| Vec3::new(x, y, z) * 0.3048), 1e-9);
    assert!(
        (import.report.beam - 6.096).abs() < 1e-9 && import.report.unused[0].ends_with("tank"),
        "{}",
        import.report
    );
    assert_eq!([Kind::Transom, Kind::Knuckle].map(|kind| import.net.of_kind(kind).count()), [2, 1]);
}
