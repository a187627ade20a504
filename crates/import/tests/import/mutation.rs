//! No damage to a file makes a reader panic, hang or give a net that is not finite, and light damage
//! does not make it refuse everything.

use crate::support::*;
use crate::{drawings, sections, tables, workbooks};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const WORDS: [&str; 22] = [
    "",
    "0",
    "-1",
    "1",
    "999999999",
    "1e308",
    "1e-320",
    "NaN",
    "x",
    "\"",
    "\n",
    "\n\n",
    ",",
    "*",
    "WL",
    "Deck",
    "AP",
    "Transom",
    "½",
    "1/2/3",
    "站",
    "0.0001",
];

fn mutate(bytes: &mut Vec<u8>, (kind, at, other, word): (u8, Index, Index, Index)) {
    if bytes.is_empty() {
        return;
    }
    let (at, other, word) = (at.index(bytes.len()), other.index(bytes.len()), word.get(&WORDS).bytes());
    let around = |at: usize, marks: &[u8]| {
        let start = bytes[..at].iter().rposition(|byte| marks.contains(byte)).map_or(0, |mark| mark + 1);
        start..bytes[at..].iter().position(|byte| marks.contains(byte)).map_or(bytes.len(), |mark| at + mark)
    };
    let (cell, line) = (around(at, b", \t\n"), around(at, b"\n"));
    let (range, with): (_, Vec<u8>) = match kind {
        0 => (at..bytes.len(), Vec::new()),
        1 => (at..at + 1, vec![other as u8]),
        2 => (line, Vec::new()),
        3 => (line, bytes[around(other, b"\n")].to_vec()),
        4 | 5 => (cell, bytes[around(other, b", \t\n")].to_vec()),
        _ => (cell, word.collect()),
    };
    bytes.splice(range, with);
}

/// Set `PROPTEST_CASES` for a longer search.
fn survives(files: &[Vec<u8>]) {
    let config = Config { failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    let all_options = [
        "",
        "--lpp 40 --waterline-spacing 0.5 --buttock-spacing 1 --units m --drop-suspects",
        "--x-direction aft --z-direction down",
    ]
    .map(options);
    for file in files {
        let read = |bytes: &[u8], options| loftsman_import::read("file", bytes, options);
        let whole = read(file, &all_options[1]).expect("the undamaged file is read");
        assert!(whole.report.stations >= 2 && whole.report.beam > 0.0, "{}", whole.report);
        let accepted = std::cell::Cell::new(0);
        let mutations = prop::collection::vec((0u8..9, any::<Index>(), any::<Index>(), any::<Index>()), 1..8);
        let mut runner = TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let outcome = runner.run(&(mutations, any::<Index>()), |(mutations, choice)| {
            let mut bytes = file.clone();
            mutations.into_iter().for_each(|mutation| mutate(&mut bytes, mutation));
            if let Ok(import) = read(&bytes, choice.get(&all_options)) {
                accepted.set(accepted.get() + 1);
                prop_assert!(
                    import.net.positions().all(|p| p.iter().all(|value| value.is_finite())),
                    "{}",
                    String::from_utf8_lossy(&bytes)
                );
            }
            Ok(())
        });
        outcome.unwrap();
        // Most damage to a text file is local and leaves a hull. An archive has checksums, and IGES has line counts.
        let is_fragile = !file.is_ascii() && std::str::from_utf8(file).is_err() || loftsman_iges::is_iges(file);
        let accepted = accepted.get();
        assert!(
            is_fragile || 25 * accepted >= config.cases,
            "only {accepted} damaged copies of {} were read",
            whole.report
        );
    }
}

#[test]
fn tables_survive() {
    let numbered = table("Station", |x| (x / 4.0).to_string(), |z| format!("WL {}", 2.0 * z), metres);
    survives(&[
        tables::BULB.into(),
        tables::SKIFF.into(),
        joined(&numbered, "  ").into(),
        joined(&turned(&plain_table()), ";").into(),
    ]);
}

#[test]
fn section_files_survive() {
    let blocks = sections::written(|x, count| format!("{x} {count}\n"), |_, y, z| format!("{y} {z}\n"));
    let list = sections::written(|_, _| String::new(), |x, y, z| format!("{x} {y} {z}\n"));
    let curves = sections::written(|_, _| "\n".into(), |x, y, z| format!("{x} {y} {z}\n"));
    survives(
        &[blocks, list, format!("0{curves}"), sections::GHS.into(), sections::pdstrip(), sections::britfair()]
            .map(String::into_bytes),
    );
}

#[test]
fn the_exports_of_other_programs_survive() {
    let names = [
        "frames-closed.asc",
        "freeship-stations.txt",
        "freeship-offsets.txt",
        "end-table.txt",
        "merged-midbody.csv",
        "plank-lines.csv",
        "waist-at-last-station.txt",
    ];
    survives(&names.map(trouble));
}

#[test]
fn sparse_nets_survive() {
    let whole = import(tables::BULB, "").net;
    let sparse = |kind: loftsman_lines::Kind| {
        let mut bytes = Vec::new();
        let curves = whole.curves.iter().filter(|curve| !curve.kind.is_rim() || curve.kind == kind);
        loftsman_lines::Net::new(curves.cloned().collect()).write_csv(&mut bytes).unwrap();
        bytes
    };
    survives(&[loftsman_lines::Kind::Profile, loftsman_lines::Kind::Deck, loftsman_lines::Kind::Transom].map(sparse));
}

#[test]
fn drawings_and_workbooks_survive() {
    survives(&[
        drawings::spline_drawing().into(),
        drawings::iges_stations(),
        workbooks::xlsx(&[("Hull", plain_table())]),
        workbooks::XLS.into(),
    ]);
}
