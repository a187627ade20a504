//! One table in the many ways that people type it.

use crate::support::*;
use loftsman_import::{Format, Setting};
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;

pub const BULB: &str = include_str!("../fixtures/bulb.csv");
pub const SKIFF: &str = include_str!("../fixtures/skiff.csv");

/// Reads the table with its stations down and across, and asserts that both give the hull.
#[track_caller]
fn assert_reads(cells: &Cells, delimiter: &str, flags: &str) {
    for cells in [cells, &turned(cells)] {
        let text = joined(cells, delimiter);
        let import = import(&text, flags);
        let counts = (import.report.format, import.report.waterlines, import.report.suspects.len());
        assert_eq!(counts, (Format::OffsetTable, 6, 0), "{text}{}", import.report);
        assert_holds(&import, &offsets(), 1e-6);
    }
}

fn row(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|cell| cell.to_string()).collect()
}

fn number(x: f64) -> String {
    (x / 4.0).to_string()
}

#[test]
fn headers_give_heights_in_many_spellings() {
    let spellings: [fn(f64) -> String; 9] = [
        |z| format!("{z}m"),
        |z| format!("{z}"),
        |z| format!("WL {}", z * 1e3),
        |z| format!("W.L.{z:.2}"),
        |z| format!("{} mm WL", z * 1e3),
        |z| format!("z={z}"),
        |z| format!("WL{} ({z} m)", 2.0 * z),
        |z| format!("{}水线", z * 1e3),
        |z| format!("수선 {z:.1}"),
    ];
    for waterline in spellings {
        for corner in ["x", "", "Station", "x (m)", "X/Z"] {
            assert_reads(&table(corner, |x| x.to_string(), waterline, metres), ",", "");
        }
    }
}

#[test]
fn no_hull_is_a_blank_a_dash_an_x_or_a_zero() {
    for mark in ["", "-", "—", "x", "X", "0", "0.000", "--", "n/a"] {
        let cells =
            table("x", |x| x.to_string(), |z| format!("WL {z:.1}"), |y| y.map_or(mark.into(), |y| y.to_string()));
        assert_reads(&cells, ",", "");
        let net = import(joined(&cells, ","), "").net;
        assert!((pieces_at(&net, 0.0)[0][0].1 - keel(0.0)).abs() < 0.15, "{mark}: {:?}", pieces_at(&net, 0.0));
    }
}

#[test]
fn delimiters_and_decimal_commas() {
    let commas: Cells =
        plain_table().iter().map(|row| row.iter().map(|cell| cell.replace('.', ",")).collect()).collect();
    for delimiter in [";", "\t", "  ", " ", " | "] {
        assert_reads(&plain_table(), delimiter, "");
        assert_reads(&commas, delimiter, "");
    }
    assert_reads(&commas.iter().map(|row| row.iter().map(|cell| format!("\"{cell}\"")).collect()).collect(), ",", "");
}

#[test]
fn gaps_in_aligned_text_keep_their_columns() {
    let cells =
        table("x", |x| x.to_string(), |z| format!("WL {z:.1}"), |y| y.map_or(String::new(), |y| format!("{y:.3}")));
    assert_reads(&cells.iter().map(|row| row.iter().map(|cell| format!("{cell:>8}")).collect()).collect(), "", "");
    assert!(
        refusal(joined(&cells, " ").replace("   ", " ").replace("  ", " ")).contains("line 2: it has fewer values")
    );
}

#[test]
fn encodings_are_told_apart() {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};
    let cases = [
        (GBK, "站号", "水线"),
        (EUC_KR, "스테이션", "수선"),
        (BIG5, "站號", "水線"),
        (SHIFT_JIS, "ステーション", "水線"),
        (WINDOWS_1251, "Шпангоут", "ВЛ"),
    ];
    for (encoding, corner, word) in cases {
        let text = joined(&table(corner, number, |z| format!("{word} {z:.1}"), metres), ",");
        let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for bytes in [
            encoding.encode(&text).0.into(),
            marked.clone().into_bytes(),
            utf16(u16::to_le_bytes, &marked),
            utf16(u16::to_be_bytes, &text),
        ] {
            let import = import(bytes, "--lpp 40");
            assert_holds(&import, &offsets(), 1e-6);
            assert!(import.net.of_kind(Kind::Waterline).all(|curve| curve.name.starts_with(word)), "{}", import.report);
        }
    }
}

#[test]
fn titles_empty_lines_merged_headers_and_notes() {
    let mut cells = table("Station", number, |z| (z * 1e3).to_string(), millimetres);
    cells.insert(5, Vec::new());
    cells.iter_mut().filter(|row| !row.is_empty()).for_each(|row| row.insert(3, String::new()));
    cells.insert(0, row(&["", "Waterlines"]));
    cells.iter_mut().for_each(|row| row.insert(0, String::new()));
    let around = |cells: &Cells| {
        format!(
            "M/V Example: table of offsets\nLpp,40,m\nBeam,8,m\n\n{}\nAll offsets in mm\nDrawn 2020\n",
            joined(cells, ",")
        )
    };
    for cells in [&cells, &turned(&cells)] {
        let import = import(around(cells), "");
        assert_holds(&import, &offsets(), 1e-6);
        assert_eq!(import.report.units, "millimetres");
    }
}

#[test]
fn a_second_header_row_gives_the_heights_of_numbered_waterlines() {
    let mut cells = table("Station", |x| format!("st {}", x / 4.0), |z| format!("WL {}", 2.0 * z), metres);
    cells.insert(1, row(&["", "0.5", "1", "1.5", "2", "2.5", "3"]));
    assert_reads(&cells, ",", "--station-spacing 4");
}

#[test]
fn what_the_file_lacks_is_asked_for() {
    let cells = table("", number, |z| format!("WL-{}", 2.0 * z), metres);
    assert_eq!(questions(joined(&cells, "\t"), ""), [Setting::StationSpacing, Setting::WaterlineSpacing]);
    assert_reads(&cells, "\t", "--station-spacing 4 --waterline-spacing 500mm");
    assert_reads(&cells, "\t", "--lpp 40 --waterline-spacing 0.5");
    assert_holds(
        &import(joined(&cells, ",") + "\nStations spaced 4 m apart. Waterline spacing: 0.5 m\n", ""),
        &offsets(),
        1e-6,
    );

    let centimetres = joined(
        &table("x", |x| (x * 50.0).to_string(), |z| (z * 50.0).to_string(), |y| metres(y.map(|y| y * 50.0))),
        ",",
    );
    assert_eq!(questions(&centimetres, ""), [Setting::Units]);
    assert_holds(&import(centimetres, "--units cm"), &offsets().iter().map(|p| p / 2.0).collect::<Vec<_>>(), 1e-6);

    let buttocks = BULB.replace("BTK 500,BTK 2000,BTK 4000", "BTK 1,BTK 2,BTK 3");
    assert_eq!(questions(buttocks, ""), [Setting::ButtockSpacing]);
}

#[test]
fn a_design_waterline_is_unused_until_it_has_a_height() {
    let text = joined(
        &table("x", |x| x.to_string(), |z| if z == 2.0 { "DWL".into() } else { format!("WL {z:.1}") }, metres),
        ",",
    );
    let report = import(&text, "").report;
    assert!(report.warnings[0].contains("--design-waterline") && report.unused[0].contains("DWL"), "{report:?}");
    assert_holds(&import(&text, "--design-waterline 2"), &offsets(), 1e-6);
}

#[test]
fn axes_follow_the_labels_or_the_options() {
    let named = |first: &'static str, last: &'static str, number: fn(f64) -> String| {
        move |x: f64| {
            if x == 0.0 {
                first.into()
            } else if x == 40.0 {
                last.into()
            } else {
                number(x)
            }
        }
    };
    let from_bow = |x: f64| number(40.0 - x);
    let waterline = |z: f64| format!("WL {z:.1}");
    assert_reads(&table("Station", named("AP", "FP", number), waterline, metres), ",", "--lpp 40");
    assert_reads(&table("Station", named("A.P.", "F.P.", from_bow), waterline, metres), ",", "--lpp 40");
    assert_reads(&table("x from FP", |x| (40.0 - x).to_string(), waterline, metres), ",", "");
    assert_reads(&table("Station", from_bow, waterline, metres), ",", "--lpp 40 --x-direction aft");
    let hanging = joined(&table("x", |x| x.to_string(), |z| format!("WL {:.1}", 3.0 - z), metres), ",");
    assert!(import(&hanging, "").report.warnings[0].contains("--z-direction down"));
    assert_holds(
        &import(hanging, "--z-direction down"),
        &offsets().iter().map(|p| p - Vec3::z() * 0.5).collect::<Vec<_>>(),
        1e-6,
    );
}

#[test]
fn a_table_given_twice_is_read_once() {
    let feet = |value: f64| format!("{:.3}", value / 0.3048);
    let imperial = table("x", feet, feet, |y| y.map_or("-".into(), feet));
    let stacked =
        format!("Offsets in feet\n{}\nOffsets in metres\n{}", joined(&imperial, ","), joined(&plain_table(), ","));
    let beside: Cells =
        plain_table().into_iter().zip(imperial).map(|(left, right)| [left, row(&[""]), right].concat()).collect();
    for text in [stacked, joined(&beside, ",")] {
        let import = import(text, "");
        assert_holds(&import, &offsets(), 1e-6);
        assert!(import.report.stations < 12 && import.report.unused[0].contains("repeats"), "{}", import.report);
    }
}

#[test]
fn afterbody_and_forebody_may_be_tables_of_their_own() {
    let cells = table("Station", number, |z| format!("WL {z:.1}"), metres);
    let halves = [&cells[..7], &[Vec::new(), cells[0].clone()], &cells[6..]].concat();
    assert_reads(&halves, ",", "--lpp 40");
}

#[test]
fn a_bare_matrix_needs_both_spacings() {
    let cells = table("", number, number, |y| y.unwrap_or(0.0).to_string());
    let matrix: Cells = cells[1..].iter().map(|row| row[1..].to_vec()).collect();
    for matrix in [turned(&matrix), matrix, cells[1..].to_vec()] {
        let text = joined(&matrix, " ");
        assert_eq!(questions(&text, ""), [Setting::StationSpacing, Setting::WaterlineSpacing]);
        let lowered: Vec<Vec3> = offsets().iter().map(|p| p - Vec3::z() * 0.5).collect();
        assert_holds(&import(text, "--lpp 40 --waterline-spacing 0.5"), &lowered, 1e-6);
    }
}

#[test]
fn tabs_may_be_padding() {
    let text = joined(&plain_table(), "\t").replace("\n4\t", "\n4\t\t").replace("\n8\t", "\n8   ");
    assert_holds(&import(text, ""), &offsets(), 1e-6);
}

#[test]
fn a_unit_beside_the_stations_does_not_make_positions_of_their_numbers() {
    let label = |x: f64| if x == 20.0 { "Midship".into() } else { number(x) };
    let mut cells = table("Station", label, |z| format!("WL {}", z * 1e3), millimetres);
    cells.insert(0, row(&["Offsets (mm)"]));
    assert_reads(&cells, ",", "--lpp 40");
    assert_reads(&table("Station (m)", number, |z| format!("WL {z:.1}"), metres), ",", "--lpp 40");
}

#[test]
fn waterlines_may_count_from_the_design_waterline() {
    let label = |z: f64| match z - 2.0 {
        0.0 => "LWL".into(),
        up => format!("{} mm {}", up.abs() * 1e3, if up > 0.0 { "above" } else { "below" }),
    };
    let mut cells = table("x", |x| x.to_string(), label, metres);
    assert_holds(
        &import(joined(&cells, ","), ""),
        &offsets().iter().map(|p| p - Vec3::z() * 2.0).collect::<Vec<_>>(),
        1e-6,
    );
    let keels = ["Keel".to_owned()].into_iter().chain(STATIONS.map(|x| keel(x).to_string()));
    cells.iter_mut().zip(keels).for_each(|(row, keel)| row.push(keel));
    assert_eq!(questions(joined(&cells, ","), ""), [Setting::DesignWaterline]);
    assert_reads(&cells, ",", "--design-waterline 2");
}

#[test]
fn the_stations_may_stand_last() {
    let mut cells = plain_table();
    cells.iter_mut().for_each(|row| row.rotate_left(1));
    assert_reads(&cells, ",", "");
}

#[test]
fn a_spoilt_first_station_is_not_taken_for_a_header() {
    let mut cells = plain_table();
    cells.remove(1);
    cells.remove(1);
    cells[1][0] = "#REF!".into();
    let import = import(joined(&cells, ","), "");
    assert_holds(&import, &offsets().into_iter().filter(|p| p.x >= 8.0).collect::<Vec<_>>(), 1e-6);
    warning(&import, "A2 gives no position");
}

#[test]
fn columns_that_are_not_used_are_named() {
    let mut cells = plain_table();
    cells
        .iter_mut()
        .enumerate()
        .for_each(|(i, row)| row.push(if i == 0 { "Simpson".into() } else { (2 + i % 2 * 2).to_string() }));
    assert_reads(&cells, ",", "");
    assert!(import(joined(&cells, ","), "").report.unused[0].contains("\"Simpson\""));
}
