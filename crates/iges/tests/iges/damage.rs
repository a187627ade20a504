//! Files as editors leave them, and files that must be refused.

use crate::sheet::{SQUARE, Sheet};
use crate::trims::shell_face;
use crate::writing::{document, solid, written, written_brep};
use loftsman_iges::{Error, Unit, is_iges, read};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

#[test]
fn line_ends_and_encodings_do_not_matter() {
    let text = written(Unit::Metre);
    let short: String = text.lines().map(|line| format!("{}{}\n", &line[..73], &line[74..])).collect();
    let variants = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "").into_bytes(),
        format!("\u{FEFF}\n{text}\n\n\u{1A}").into_bytes(),
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        short.into_bytes(),
    ];
    for bytes in variants {
        assert!(is_iges(&bytes));
        assert_eq!(read(&bytes).unwrap().document, document());
    }
}

#[test]
fn other_delimiters_and_comments_are_read() {
    let mut sheet = Sheet::new();
    sheet.add(SQUARE);
    let text = sheet
        .text()
        .replace(",,4Htest,,4Htext,,32,38", "1H,,1H;,4Htest,,,,32,38")
        .replace(',', "/")
        .replace(";     ", "# note");
    assert_eq!(read(text.replace(';', "#").as_bytes()).unwrap().document.faces, [sheet.face()]);
}

#[test]
fn other_files_are_not_iges() {
    for text in ["", "curve,kind,x,y,z\n", "STATIONS 12\n1 2 3\n", "solid hull\n"] {
        assert!(!is_iges(text.as_bytes()));
        assert_eq!(read(text.as_bytes()), Err(Error::NotIges));
    }
}

#[test]
fn a_file_cut_off_anywhere_in_its_data_is_refused() {
    let text = written(Unit::Metre);
    for length in (0..text.len() - 89).step_by(27) {
        assert!(read(&text.as_bytes()[..length]).is_err(), "cut at {length}");
    }
    let complete = read(&text.as_bytes()[..text.len() - 81]).unwrap();
    assert!(complete.warnings[0].contains("last line"));
}

#[test]
fn cycles_are_refused() {
    let cycles: [&[&str]; 4] =
        [&["102,1,1"], &["102,1,3", "102,1,1"], &["408,3,0,0,0", "308,0,1Ha,1,1"], &["514,1,1,1"]];
    for entities in cycles {
        let mut sheet = Sheet::new();
        entities.iter().for_each(|&data| _ = sheet.add(data));
        assert!(sheet.error().contains("cycle"), "{entities:?}");
    }
    let mut sheet = Sheet::new();
    for data in ["124,1,0,0,0,0,1,0,0,0,0,1,0", SQUARE] {
        sheet.add(data);
        sheet.last().transform = 1;
    }
    assert!(sheet.error().contains("cycle"));
}

#[test]
fn nonsense_is_refused_with_its_line() {
    let cases = [
        ("128,999999999,999999999,3,3,0,0,1,0,0,0.", "needs 1000000004 more parameters"),
        ("126,-4,3", "whole number"),
        ("110,0,0,NaN,1,1,1", "\"NaN\""),
        ("144,99,0,0,0", "points to D99"),
        ("126,1,1,0,0,0,0,0,0,1,1,1,-1,0,0,0,1,1,1,0,1", "weight"),
    ];
    for (data, words) in cases {
        let mut sheet = Sheet::new();
        sheet.add(data);
        let error = sheet.error();
        assert!(error.starts_with("line 5: entity D1") && error.contains(words), "{error}");
    }
}

#[test]
fn deep_and_explosive_nesting_meet_the_limits() {
    for (levels, copies, words) in [(100, 1, "levels"), (30, 2, "counting each use")] {
        let mut sheet = Sheet::new();
        let mut inner = sheet.add("212,0");
        for _ in 0..levels {
            let figure = sheet.add(format!("308,0,,{copies}{}", format!(",{inner}").repeat(copies)));
            inner = sheet.add(format!("408,{figure},0,0,0"));
        }
        assert!(sheet.error().contains(words), "{}", sheet.error());
    }
}

/// One of nearly every entity, each used by another.
fn menagerie() -> Sheet {
    let mut sheet = Sheet::new();
    let turn = sheet.add("124,0,-1,0,0,1,0,0,0,0,0,1,0");
    let (origin, axis) = (sheet.add("116,0,0,0"), sheet.add("123,0,0,1"));
    let [low, high] = [0.0, 0.6].map(|z| sheet.circle([0., 0., z], (1.0 - z * z).sqrt()));
    let (line, upright) = (sheet.line([1., 0., 0.], [1., 0., 1.]), sheet.line([0., 0., 0.], [0., 0., 1.]));
    let spline = sheet.add("126,2,2,0,0,0,0,0,0,0,1,1,1,1,2,1,1,0,1,2,0,2,1,0,3,0,1");
    let profile = sheet.composite(&[line, spline]);
    let cubic = sheet.add("112,3,2,3,1,0,2,0,1,0,0,0,0,0,1,7,0,0,0");
    let conic = sheet.add("104,1,0,4,0,0,-4,0,2,0,0,-1");
    let polyline = sheet.add_form(63, "106,1,3,0,0.1,0.1,0.9,0.1,0.1,0.9");
    let surfaces = [
        format!("118,{cubic},{conic},1,0"),
        format!("120,{upright},{profile},0,6.2832"),
        format!("122,{low},1,0,2"),
        format!("196,{origin},1"),
        format!("192,{origin},{axis},1"),
        format!("190,{origin},{axis}"),
        SQUARE.into(),
    ];
    let surfaces = surfaces.map(|data| sheet.add(data));
    surfaces[..3].iter().for_each(|&surface| _ = sheet.trimmed(surface, &[[polyline, 0]]));
    sheet.trimmed(surfaces[5], &[[0, low], [0, high]]);
    let boundary = sheet.add(format!("141,0,1,{},1,{polyline},1,0", surfaces[6]));
    let plate = sheet.add(format!("143,0,{},1,{boundary}", surfaces[6]));
    let band = shell_face(&mut sheet, surfaces[3], &[&[(low, 1)], &[(high, 0)]]);
    shell_face(&mut sheet, surfaces[4], &[&[(low, 1), (line, 1), (line, 0)]]);
    let shell = sheet.add_form(1, format!("514,1,{band},1"));
    let body = sheet.add(format!("186,{shell},1,0"));
    let figure = sheet.add(format!("308,0,1Ha,2,{body},{plate}"));
    sheet.add(format!("408,{figure},1,2,3,2"));
    sheet.last().transform = turn;
    sheet
}

/// Whatever is read must be fit to evaluate.
fn read_and_use(bytes: &[u8]) -> Result<(), TestCaseError> {
    for face in read(bytes).map(|reading| reading.document.faces).unwrap_or_default() {
        let point = face.surface.point(face.surface.u().at(0.3), face.surface.v().at(0.6));
        prop_assert!(point.iter().all(|value| value.is_finite()));
        prop_assert!(face.trims.iter().all(|trim| !trim.curves.is_empty()));
    }
    Ok(())
}

#[test]
fn the_menagerie_is_read_before_it_is_mutated() {
    assert!(menagerie().read().document.faces.len() >= 6);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(53), failure_persistence: None, cases: 256, ..Config::default() })]

    #[test]
    fn mutated_parameters_never_panic(
        changes in prop::collection::vec((any::<Index>(), any::<Index>(), prop_oneof![
            select(&["", "0", "-1", "0.5", "1e39", "-1e39", "1e-300", "4294967295", "9H", "inf"]).prop_map(String::from),
            (0..90usize).prop_map(|number| number.to_string()),
        ]), 1..5),
    ) {
        let mut sheet = menagerie();
        for (entity, field, value) in changes {
            let entity = entity.get_mut(&mut sheet.entities);
            let mut fields: Vec<&str> = entity.data.split(',').collect();
            *field.get_mut(&mut fields[1..]) = &value;
            entity.data = fields.join(",");
        }
        read_and_use(sheet.text().as_bytes())?;
    }

    #[test]
    fn mutated_bytes_never_panic(
        which in 0..3usize,
        changes in prop::collection::vec((any::<Index>(), 0..3u8, prop_oneof![any::<u8>(), select(&b"0123456789,;H-.\n"[..])]), 1..4),
    ) {
        static FILES: std::sync::LazyLock<[String; 3]> =
            std::sync::LazyLock::new(|| [written(Unit::Metre), written_brep(&solid()), menagerie().text()]);
        let mut bytes = FILES[which].clone().into_bytes();
        for (place, action, byte) in changes {
            let at = place.index(bytes.len());
            match action {
                0 => bytes[at] = byte,
                1 => bytes.insert(at, byte),
                _ => _ = bytes.remove(at),
            }
        }
        read_and_use(&bytes)?;
    }
}

/// The file with every counter and pointer past the first entity raised by `step` in one `section`.
fn renumbered(section: &str, step: usize) -> String {
    let mut sheet = Sheet::new();
    let _ = [SQUARE; 2].map(|data| sheet.add(data));
    let raised = |field: &str| format!("{:1$}", field.trim().parse::<usize>().unwrap() + step, field.len());
    let line = |line: &str| match (&line[72..73], line[73..].trim().parse::<usize>().unwrap()) {
        (letter, 3..) if letter == section => format!("{}{}\n", &line[..73], raised(&line[73..])),
        ("D", 3) => format!("{}{}{}\n", &line[..8], raised(&line[8..16]), &line[16..]),
        _ => format!("{line}\n"),
    };
    sheet.text().lines().map(line).collect()
}

#[test]
fn a_skipped_line_number_is_no_missing_line() {
    for (section, step, name) in [("P", 1, "D3"), ("D", 4, "D7")] {
        let faces = read(renumbered(section, step).as_bytes()).unwrap().document.faces;
        assert_eq!((faces.len(), faces[1].name.as_str()), (2, name));
        assert_eq!(faces[0].surface, faces[1].surface);
    }
    let text = renumbered("P", 0);
    let without: String =
        text.lines().filter(|line| !line.ends_with("P      2")).flat_map(|line| [line, "\n"]).collect();
    assert!(read(without.as_bytes()).unwrap_err().to_string().contains("a line of entity D1 (type 128) is missing"));
}

#[test]
fn a_unit_flag_outranks_the_name_with_a_warning() {
    let mut sheet = Sheet { units: "1.,2,1HM", ..Sheet::new() };
    sheet.add(SQUARE);
    let reading = sheet.read();
    assert_eq!(reading.metres_per_unit, 1e-3);
    assert!(reading.warnings[0].contains("flag says mm, but its unit's name says m;"), "{:?}", reading.warnings);
}

#[test]
fn hidden_curves_are_left_out_unless_all_are_hidden() {
    const HIDDEN: u32 = 1_000_000;
    let mut sheet = Sheet::new();
    for height in [1.0, 2.0] {
        sheet.line([0., 0., height], [1., 0., height]);
        sheet.last().status = HIDDEN;
    }
    assert_eq!((sheet.read().document.curves.len(), sheet.read().hidden), (2, 0));
    let member = sheet.line([0., 0., 3.], [1., 0., 3.]);
    let figure = sheet.add(format!("308,0,1Ha,1,{member}"));
    sheet.add(format!("408,{figure},0,0,0"));
    sheet.last().status = HIDDEN;
    sheet.line([0., 0., 4.], [1., 0., 4.]);
    let reading = sheet.read();
    assert_eq!((reading.document.curves.len(), reading.hidden), (1, 3));
    assert_eq!(reading.document.curves[0].pieces[0].ends()[0].z, 4.0);
}
