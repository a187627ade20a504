//! Buttocks, contours, chines and keels in a table, and the hull that they make.

use crate::support::*;
use crate::tables::{BULB, SKIFF};
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;

#[test]
fn buttocks_and_contours_part_the_bulb_from_the_flare() {
    let cells: Cells = BULB.lines().map(|line| line.split(',').map(String::from).collect()).collect();
    for text in [BULB.to_owned(), joined(&turned(&cells), ",")] {
        let import = import(text, "");
        assert_closed(&import.net);
        let bulb = vec![(0.0, 0.55), (0.55, 1.0), (0.9, 2.0), (0.45, 3.0), (0.0, 3.3)];
        let flare = vec![(0.0, 5.3), (0.35, 6.0), (0.5, 6.32), (0.9, 7.3)];
        let mut pieces = pieces_at(&import.net, 59.0);
        pieces[0].retain(|point| point.0 != 0.5);
        assert_eq!(pieces, [bulb, flare]);
        assert_eq!(pieces_at(&import.net, 30.0)[0][4..7], [(2.0, 0.0), (4.0, 0.38), (4.6, 1.0)]);
        let profile: Vec<(f64, f64)> =
            import.net.of_kind(Kind::Profile).flat_map(|curve| curve.positions()).map(|p| (p.x, p.z)).collect();
        let stem = [
            (59.0, 0.55),
            (60.0, 1.0),
            (60.5, 1.4),
            (61.0, 2.0),
            (60.5, 2.6),
            (60.0, 3.0),
            (59.0, 3.3),
            (57.6, 4.0),
            (58.6, 5.0),
            (59.0, 5.3),
        ];
        assert!(
            profile
                .windows(stem.len())
                .any(|run| run.iter().zip(stem).all(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1) < 1e-9)),
            "{profile:?}"
        );
        assert!(import.report.cautions().is_empty() && import.report.unused.is_empty(), "{:?}", import.report);
    }
}

#[test]
fn contours_may_stand_anywhere() {
    let whole = import(BULB, "").net;
    let lines: Vec<&str> = BULB.lines().collect();
    let (body, stern, stem) = (lines[..13].join("\n"), lines[14], lines[15]);
    let own = format!("Height,1000,2000,3000,4000,5000,6000\n{stern}\n{stem}");
    let cells: Cells = own.lines().map(|line| line.split(',').map(String::from).collect()).collect();
    let pairs = "Stern,,Stem,\nx,z,z,x\n6800,1000,1000,60000\n4300,2000,2000,61000\n1500,3000,3000,60000\n,,4000,57600\n,,5000,58600\n,,6000,59800";
    let first = [&lines[..4], &[stern], &lines[4..13], &[stem]].concat().join("\n");
    for text in [
        format!("{body}\n\n{own}"),
        format!("{body}\n\n{}", joined(&turned(&cells), ",")),
        format!("{body}\n\n{pairs}"),
        first,
    ] {
        let import = import(&text, "");
        assert!(import.net.positions().eq(whole.positions()), "{text}\n{}", import.report);
    }
}

#[test]
fn an_empty_contour_row_does_not_end_the_table() {
    let import = import(BULB.replace("6800,4300,1500", "-,-,-"), "");
    assert!(import.report.unused.is_empty() && import.net.positions().any(|p| p.x == 61.0), "{}", import.report);
}

#[test]
fn a_remark_does_not_hide_a_contour() {
    let import = import(BULB.replace("59800", "59800,,,,,,,checked"), "");
    assert!(import.net.positions().any(|p| p.x == 61.0), "{}", import.report);
}

#[test]
fn a_column_in_another_scale_is_named() {
    let mut cells = table("x", |x| (x * 1e3).to_string(), |z| format!("WL {}", z * 1e3), millimetres);
    cells.iter_mut().zip(plain_table()).skip(1).for_each(|(row, in_metres)| row[1] = in_metres[1].clone());
    let warnings = import(joined(&cells, ","), "--units mm").report.warnings;
    assert!(warnings[0].contains("\"WL 500\" is about a thousand times smaller"), "{warnings:?}");
}

#[test]
fn heights_may_be_a_table_of_their_own() {
    let cells: Cells = BULB.lines().skip(3).take(10).map(|line| line.split(',').map(String::from).collect()).collect();
    let part = |columns: std::ops::Range<usize>| {
        cells.iter().map(|row| [&row[..1], &row[columns.clone()]].concat()).collect::<Cells>()
    };
    let whole = import(BULB.split("\nStern").next().unwrap(), "").net;
    for turn in [Cells::clone, turned] {
        let text = format!(
            "Half-breadths (mm)\n{}\nHeights (mm)\n{}",
            joined(&turn(&part(1..8)), ","),
            joined(&turn(&part(8..13)), ",")
        );
        assert!(import(text, "").net.positions().eq(whole.positions()));
    }
}

#[test]
fn a_chine_boat_in_feet_inches_and_eighths() {
    let import = import(SKIFF, "");
    let inches = |y: f64, z: f64| ((y * 25400.0).round() / 1e6, (z * 25400.0).round() / 1e6);
    assert_eq!(pieces_at(&import.net, 1.524), [[(0.0, 0.0), inches(21.75, 3.5), inches(26.0, 18.3125)]]);
    assert!(import.net.of_kind(Kind::Station).all(|station| station.points[1].knuckle));
    assert_eq!(import.net.of_kind(Kind::Knuckle).count(), 1);
    assert!(import.report.unused[0].contains("Diag A"));
    assert_closed(&import.net);
}

#[test]
fn a_wigley_table_ends_exactly_on_its_perpendiculars() {
    let breadth =
        |i: i32, j: i32| 5.0 * (1.0 - (f64::from(i) / 5.0 - 1.0).powi(2)) * (1.0 - (f64::from(j) / 5.0 - 1.0).powi(2));
    let rows =
        (0..=10).map(|i| format!("{}{}\n", 10 * i, (0..=5).map(|j| format!(",{}", breadth(i, j))).collect::<String>()));
    let import = import(format!("x,0,1.25,2.5,3.75,5,6.25\n{}", rows.collect::<String>()), "");
    assert_closed(&import.net);
    let profile = import.net.of_kind(Kind::Profile).next().unwrap();
    assert!(profile.positions().all(|p| p.z == 0.0 || p.x == 0.0 || p.x == 100.0), "{profile:?}");
    let corners: Vec<Vec3> = profile.points.iter().filter(|p| p.knuckle).map(|p| p.position).collect();
    assert_eq!(corners, [Vec3::zeros(), Vec3::x() * 100.0]);
}
