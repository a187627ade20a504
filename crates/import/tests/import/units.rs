//! Which unit a file is in, and offsets that are shares of something.

use crate::drawings::drawing;
use crate::support::*;
use loftsman_import::{Setting, readings};
use loftsman_nurbs::Vec3;

const FOOT: f64 = 0.3048;

/// The table with the size of each of its numbers changed, and no unit.
fn scaled(factor: f64) -> String {
    let spelled = |value: f64| format!("{:.3}", value * factor);
    joined(&table("x", spelled, |z| format!("WL {}", spelled(z)), |y| y.map_or("-".into(), spelled)), ",")
}

fn numbered(waterline: impl Fn(f64) -> String, value: impl Fn(f64) -> String) -> Cells {
    table("Station", |x| (x / 4.0).to_string(), waterline, |y| y.map_or("-".into(), &value))
}

#[test]
fn bare_numbers_that_could_be_feet_are_a_warning_with_the_other_size() {
    let text = scaled(1.0 / FOOT);
    let points: String =
        section_points().iter().map(|p| p / FOOT).map(|p| format!("{} {} {}\n", p.x, p.y, p.z)).collect();
    for file in [&text, &points] {
        let advice = warning(&import(file, ""), "in feet it would be 41").to_string();
        assert!(advice.ends_with("give --units"), "{advice}");
        assert_size(&import(file, "--units ft"), [41.0, 8.0, 3.0]);
    }
    // A metric note settles it, and so do stations that are whole feet when they are read in metres.
    for text in [format!("Length over all 41 m\n{}", scaled(1.0)), scaled(0.762)] {
        assert!(import(&text, "").report.cautions().iter().all(|caution| !caution.contains("unit")), "{text}");
    }
    assert_eq!(questions(scaled(15.0), ""), [Setting::Units]);
}

#[test]
fn decimals_that_are_whole_eighths_of_an_inch_tell_their_unit() {
    for (per_foot, unit) in [(1.0, "feet"), (12.0, "inches")] {
        let spelled = |feet: f64| format!("{:.3}", per_foot * (96.0 * feet).round() / 96.0);
        let cells = table("x", spelled, |z| format!("WL {}", spelled(z)), |y| y.map_or("-".into(), spelled));
        let import = import(joined(&cells, ","), "");
        assert_size(&import, [41.0 * FOOT, 8.0 * FOOT, 3.0 * FOOT]);
        warning(&import, &format!("it is read in {unit}"));
    }
}

#[test]
fn feet_in_a_note_or_an_option_speak_for_feet() {
    let text = joined(&numbered(|z| format!("WL {:.3}", z / FOOT), |y| format!("{:.3}", y / FOOT)), ",");
    let files = [
        (format!("Station spacing 13.123 ft\n{text}"), ""),
        (format!("Medidas en pies\n{text}"), "--lpp 40"),
        (text, "--lpp 131.25ft"),
    ];
    for (file, flags) in files {
        assert_size(&import(file, flags), [41.0, 8.0, 3.0]);
    }
    assert_eq!(questions(format!("LOA 134.5 ft\n{}", scaled(1.0 / FOOT)), ""), [Setting::Units]);
}

#[test]
fn a_known_length_tells_the_unit() {
    let in_unit = |metres: f64| {
        let value = |y: Option<f64>| y.map_or("-".into(), |y| format!("{:.3}", y / metres));
        joined(&table("Station", |x| (x / 4.0).to_string(), |z| format!("WL {:.3}", z / metres), value), ",")
    };
    // A fifth of the size is a boat, which in metres would be about as wide as it is long.
    assert_eq!(questions(in_unit(5.0 * 0.3048), "--lpp 8"), [Setting::Units]);
    let feet = import(in_unit(5.0 * 0.3048), "--lpp 4");
    assert_size(&feet, [4.1, 1.6, 0.0]);
    warning(&feet, "only in feet");
    let inches = in_unit(5.0 * 0.0254);
    assert_eq!(questions(&inches, "--lpp 6"), [Setting::Units]);
    let found = readings(&[("file", inches.as_bytes())], &options("--lpp 6"));
    let mut beams: Vec<f64> = found.iter().map(|reading| (reading.import.report.beam * 100.0).round()).collect();
    beams.sort_by(f64::total_cmp);
    assert_eq!(beams, [63.0, 160.0]);
}

#[test]
fn a_drawing_may_be_in_any_unit() {
    let in_unit = |code: u8, metres: f64| {
        let vertex = |p: Vec3| format!("0 VERTEX 10 {} 20 {} 30 {} ", p.x, p.y, p.z);
        let vertices =
            |x: f64| section(x).iter().map(|&(y, z)| vertex(Vec3::new(x, y, z) / metres)).collect::<String>();
        drawing(code, "", &STATIONS.map(|x| format!("0 POLYLINE 66 1 70 8 {} 0 SEQEND ", vertices(x))).concat())
    };
    let units =
        [(3, 1609.344), (7, 1e3), (8, 25.4e-9), (9, 25.4e-6), (10, 0.9144), (13, 1e-6), (14, 0.1), (23, 0.9144)];
    for (code, metres) in units {
        assert_holds(&import(in_unit(code, metres), ""), &section_points(), 1e-6);
    }
    assert_eq!(import(in_unit(10, 0.9144), "").report.units, "yards");
    // A template may have left its unit in a drawing that is in metres.
    for (code, flags, message) in [(3, "", "says miles, which give no"), (10, "--units m", "says yards, but")] {
        let import = import(in_unit(code, 1.0), flags);
        assert_holds(&import, &section_points(), 1e-6);
        warning(&import, message);
    }
}

#[test]
fn dashes_may_part_sixteenths_or_inches_and_eighths() {
    let sixteenths = |feet: f64| {
        let all = (192.0 * feet).round() as u32;
        format!("{}-{}-{}", all / 192, all % 192 / 16, all % 16)
    };
    let eighths = |feet: f64| {
        let all = (96.0 * feet).round() as u32;
        format!("{}-{}", all / 8, all % 8)
    };
    let in_feet: Vec<Vec3> = offsets().iter().map(|p| p * FOOT).collect();
    for (spelled, name) in [(&sixteenths as &dyn Fn(f64) -> String, "and sixteenths"), (&eighths, "inches and eighths")]
    {
        let import = import(joined(&numbered(|z| format!("WL {}in", 12.0 * z), spelled), ","), "--station-spacing 4ft");
        assert_holds(&import, &in_feet, 1.6e-3);
        warning(&import, name);
    }
}

#[test]
fn waterlines_may_be_shares_of_the_draft_and_offsets_percentages() {
    let labels: [fn(f64) -> String; 2] = [|z| format!("{}%", 50.0 * z), |z| format!("{}T", z / 2.0)];
    for label in labels {
        let text = joined(&numbered(label, |y| format!("{}%", 25.0 * y)), ",");
        assert_eq!(questions(&text, "--lpp 40 --beam 8"), [Setting::DesignWaterline]);
        assert_holds(&import(&text, "--lpp 40 --beam 8 --design-waterline 2"), &offsets(), 1e-6);
    }
    let bare = joined(&numbered(|z| format!("{:.2}", z / 2.0), |y| (y / 4.0).to_string()), ",");
    warning(&import(&bare, "--lpp 40 --beam 8"), "give --design-waterline");
    assert_holds(&import(&bare, "--lpp 40 --beam 8 --design-waterline 2"), &offsets(), 1e-6);
}

#[test]
fn the_sides_may_flare_beyond_the_beam_of_which_the_offsets_are_shares() {
    let half_beam = half_breadth(16.0, 2.0).unwrap();
    let text = joined(&numbered(|z| format!("WL {z}m"), |y| (y / half_beam).to_string()), ",");
    assert_holds(&import(text, &format!("--lpp 40 --beam {}", 2.0 * half_beam)), &offsets(), 1e-6);
}

#[test]
fn a_standard_series_gives_each_waterline_as_shares_of_its_own_breadth() {
    let mut cells = numbered(|z| format!("WL {z}m"), |y| y.to_string());
    let widest = WATERLINES.map(|z| half_breadth(16.0, z).unwrap());
    for (cell, widest) in cells[1..].iter_mut().flat_map(|row| row[1..].iter_mut().zip(widest)) {
        *cell = (cell.parse().unwrap_or(0.0) / widest).to_string();
    }
    cells.push(["Max. half beam".into()].into_iter().chain(widest.map(|y| (y / 4.0).to_string())).collect());
    for cells in [turned(&cells), cells] {
        let import = import(joined(&cells, ","), "--lpp 40 --beam 8 --units m");
        assert_holds(&import, &offsets(), 1e-6);
        assert!(import.report.unused.is_empty(), "{}", import.report);
    }
}

#[test]
fn full_breadths_are_halved() {
    let cells = table("x", |x| x.to_string(), |z| format!("WL {z:.1}"), |y| metres(y.map(|y| 2.0 * y)));
    assert_holds(&import(format!("Full breadths (m)\n{}", joined(&cells, ",")), ""), &offsets(), 1e-6);
}

#[test]
fn shares_that_pass_the_whole_beam_without_stopping_at_it_name_the_beam() {
    for whole in [1.0, 100.0, 1000.0] {
        let text = joined(&numbered(|z| format!("WL {z}m"), |y| (whole * y / 3.7).to_string()), ",");
        warning(&import(&text, "--lpp 40"), "give --beam");
        assert_holds(&import(&text, "--lpp 40 --beam 7.4"), &offsets(), 1e-6);
    }
    let boat = joined(&numbered(|z| format!("WL {}m", z / 4.0), |y| (y / 3.7).to_string()), ",");
    assert!(!format!("{:?}", import(boat, "--lpp 10").report.cautions()).contains("--beam"));
}
