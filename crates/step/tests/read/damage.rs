//! Files as editors leave them, and files that must be refused.

use crate::assemblies::assembly;
use crate::shapes::{solid, written};
use crate::sheet::*;
use loftsman_step::{Error, WriteOptions, is_step, read};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

#[test]
fn line_ends_comments_and_encodings_do_not_matter() {
    let sheet = assembly(false);
    let text = sheet.text();
    let variants = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "").replace("POINT", "PO\nINT").replace(".0", ".\n0").into_bytes(),
        text.replace('=', " /* it's; */ = ").replace(",#", " ,\t#").into_bytes(),
        format!("\u{FEFF}\n{text}\n\n\u{1A}").into_bytes(),
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in variants {
        assert!(is_step(&bytes));
        assert_eq!(read(&bytes).unwrap(), sheet.read());
    }
}

#[test]
fn other_files_and_files_that_are_cut_off_are_refused() {
    assert_eq!(read(b"solid hull\n"), Err(Error::NotStep));
    let text = assembly(false).text();
    for length in (13..text.len() - 2).step_by(17) {
        let error = read(&text.as_bytes()[..length]).unwrap_err().to_string();
        assert!(error.contains("ends before END-ISO-10303-21"), "cut at {length}: {error}");
    }
}

#[test]
fn nonsense_is_refused_with_its_line() {
    let spline = "B_SPLINE_SURFACE_WITH_KNOTS('',1,1,((#2,#2),(#2,#2)),.U.,.F.,.F.,.F.";
    let cases = [
        ("ADVANCED_FACE('',(),#99,.T.)".into(), "refers to #99, which the file lacks"),
        ("ADVANCED_FACE('',(#2),#2,.T.)".into(), "where FACE_BOUND belongs"),
        ("ADVANCED_FACE('',(),#2 .T.)".into(), "a comma"),
        (format!("FACE({}", "(".repeat(100_000)), "fewer lists"),
        ("RECTANGULAR_TRIMMED_SURFACE('',#1,0.,1.,0.,1.,.T.,.T.)".into(), "cycle"),
        (format!("{spline},(2,999999999),(2,2),(0.,1.),(0.,1.),.U.)"), "a whole number from 1 to 26"),
        (format!("{spline},(2,3),(2,2),(0.,1.),(0.,1.),.U.)"), "5 knots for 2 control points"),
        (format!("{spline},(2,2),(2,2),(0.,1.E999),(0.,1.),.U.)"), "a finite number"),
    ];
    for (entity, words) in cases {
        let mut sheet = Sheet(vec![entity]);
        sheet.point(X);
        sheet.shape("#1", METRES);
        let error = sheet.error();
        assert!(error.starts_with("line 5: ") && error.contains(words), "{error}");
    }
}

#[test]
fn a_face_that_cannot_be_used_is_named_and_the_others_are_read() {
    let mut sheet = Sheet::default();
    let (square, endless) = (sheet.square(), sheet.upright("CYLINDRICAL_SURFACE", ",1."));
    let (face, curve) = (sheet.face(&endless, &[], ".T."), sheet.upright("CIRCLE", ",1."));
    sheet.shape(&format!("{square},{face},{curve}"), METRES);
    let reading = sheet.read();
    assert_eq!((reading.faces.len(), reading.skipped), (1, vec![("CIRCLE".into(), 1), ("face".into(), 1)]));
    assert_eq!(reading.warnings, ["line 17: face #13 is left out: it is endless and has no boundary in space"]);
}

#[test]
fn a_curve_that_doubles_at_each_level_meets_the_limit() {
    let mut sheet = Sheet::default();
    let (plane, ends) = (sheet.upright("PLANE", ""), sheet.points(&[X, Y]));
    let mut curve = sheet.add(format!("POLYLINE('{}',({ends}))", "long name ".repeat(1000)));
    for _ in 0..28 {
        let segment = sheet.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{curve})"));
        curve = sheet.add(format!("COMPOSITE_CURVE('',({segment},{segment}),.F.)"));
    }
    let face = sheet.add(format!("CURVE_BOUNDED_SURFACE('',{plane},({curve}),.F.)"));
    sheet.shape(&face, METRES);
    assert!(sheet.error().contains("counting each use"), "{}", sheet.error());
}

/// One of each analytic surface.
fn menagerie() -> Sheet {
    let mut sheet = Sheet::default();
    let bounds = [sheet.circle(4., 0., ".T."), sheet.circle(3., 1., ".F.")];
    let kinds = [("TOROIDAL_SURFACE", ",3.,1."), ("CONICAL_SURFACE", ",4.,-45."), ("SPHERICAL_SURFACE", ",4.")];
    let faces = kinds.map(|(kind, sizes)| {
        let surface = sheet.upright(kind, sizes);
        sheet.face(&surface, if kind.starts_with('S') { &bounds[..1] } else { &bounds }, ".T.")
    });
    sheet.shape(&faces.join(","), METRES);
    sheet
}

#[test]
fn mutated_files_never_panic_and_some_are_still_read() {
    let files = [written(&solid(), &WriteOptions::default()), assembly(true).text(), menagerie().text()];
    assert_eq!(files.each_ref().map(|file| read(file.as_bytes()).unwrap().warnings.len()), [0; 3]);
    let values = ["$", "()", "0.", "-1.", "0.5", "1.E29", "1.E-300", "4294967295", ".F.", "'", "é"];
    let value = prop_oneof![select(values.to_vec()).prop_map(String::from), (1..60).prop_map(|id| format!("#{id}"))];
    let changes = prop::collection::vec((any::<Index>(), value), 1..3);
    let (read_count, refused) = (Cell::new(0), Cell::new(0));
    let config = Config { rng_seed: RngSeed::Fixed(21), failure_persistence: None, cases: 600, ..Config::default() };
    let outcome = TestRunner::new(config).run(&(0..files.len(), changes), |(which, changes)| {
        let mut fields: Vec<String> = files[which].split_inclusive([',', '(', ')']).map(String::from).collect();
        for (place, value) in changes {
            let field = place.get_mut(&mut fields);
            *field = format!("{value}{}", field.chars().last().unwrap());
        }
        let faces = read(fields.concat().as_bytes()).map(|reading| reading.faces).unwrap_or_default();
        (if faces.is_empty() { &refused } else { &read_count }).update(|count| count + 1);
        prop_assert!(faces.iter().all(|face| middle(face)[0].iter().all(|value| value.is_finite())));
        Ok(())
    });
    outcome.unwrap();
    assert!(read_count.get() > 60 && refused.get() > 60, "{read_count:?} were read and {refused:?} refused");
}
