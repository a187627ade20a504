//! Mistyped cells.

use crate::support::*;
use loftsman_lines::Kind;

fn mistyped(row: usize, column: usize, text: &str) -> String {
    let mut cells = plain_table();
    cells[row][column] = text.into();
    joined(&cells, ",")
}

#[test]
fn a_slip_is_named_with_the_value_that_fits() {
    for (row, column, name) in [(5, 3, "D6"), (7, 6, "G8"), (4, 2, "C5"), (6, 5, "F7")] {
        let right = half_breadth(STATIONS[row - 1], WATERLINES[column - 1]).unwrap();
        for wrong in [right + 0.5, right - 1.0, right * 10.0, right / 10.0] {
            let text = mistyped(row, column, &format!("{wrong:.3}"));
            for flags in ["", "--drop-suspects"] {
                let import = import(&text, flags);
                let [suspect] = &import.report.suspects[..] else {
                    panic!("{name} = {wrong}: {:?}", import.report.suspects)
                };
                assert!(suspect.cell == name && (suspect.suggested - right).abs() < 0.04, "{suspect} for {right}");
                let is_kept =
                    import.net.of_kind(Kind::Station).flat_map(|curve| curve.positions()).any(|p| p.y == suspect.found);
                assert_eq!((is_kept, suspect.dropped), (flags.is_empty(), !flags.is_empty()));
            }
        }
    }
}

#[test]
fn a_zero_inside_the_hull_is_named_and_makes_no_hole() {
    let import = import(mistyped(6, 3, "0"), "");
    assert_eq!(import.report.suspects.iter().map(|suspect| suspect.cell.as_str()).collect::<Vec<_>>(), ["D7"]);
    assert_eq!(pieces_at(&import.net, 20.0).len(), 1);
}

#[test]
fn a_missing_offset_on_an_end_station_makes_no_gap() {
    let mut cells = plain_table();
    cells.pop();
    cells[10][3] = "-".into();
    assert_eq!(pieces_at(&import(joined(&cells, ","), "").net, 36.0).len(), 1);
}

#[test]
fn text_in_a_cell_is_refused_or_dropped() {
    let text = mistyped(6, 3, "3.1O5");
    assert!(refusal(&text).contains("line 7, cell D7: \"3.1O5\""));
    assert!(import(text, "--drop-suspects").report.warnings[0].starts_with("D7"));
}
