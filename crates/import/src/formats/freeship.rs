//! The offset table that FREE!ship and DELFTship export, which has counts and flags in place of headers.
//!
//! Ten lines give the numbers of waterlines and stations, five flags, and the length, beam and draft.
//! Then come the heights of the waterlines, the aft contour, a row for each station, and the forward contour.

use super::{as_count, at_line};
use crate::cells::{Row, Sheet};
use crate::{Problem, limits};

const HEADER_LINES: usize = 10;

/// The same table with the headers that it lacks, if `sheet` is such an export.
pub fn labelled(sheet: &Sheet) -> Result<Option<Sheet>, Problem> {
    let is_number = |token: &&str| sheet.separators.number(token).is_some();
    let rows = sheet.rows.iter().filter(|row| row.tokens().any(|token| is_number(&token)));
    let lone_number = |row: &Row| {
        sheet.separators.number(row.tokens().next()?).filter(|_| row.tokens().filter(is_number).count() == 1)
    };
    // A title may have numbers in it too.
    let mut rows = rows.skip_while(|row| row.tokens().next().is_some_and(|first| !is_number(&first)));
    let header: Vec<f64> = rows.by_ref().take(HEADER_LINES).map_while(lone_number).collect();
    let &[waterlines, stations, deck, keel, aft, forward, flat, _, _, _] = &header[..] else { return Ok(None) };
    let is_flag = |value: &f64| [0.0, 1.0].contains(value);
    let (Some(waterlines @ 2..), Some(stations @ 2..), true) =
        (as_count(waterlines), as_count(stations), header[2..7].iter().all(is_flag))
    else {
        return Ok(None);
    };
    limits::TABLE_LINES.check(waterlines)?;
    limits::STATIONS.check(stations)?;

    let last_line = sheet.rows.last().map_or(0, |row| row.line);
    let mut next = |what: &str, label: Option<&str>, count: usize| {
        let row = rows.next().ok_or_else(|| {
            at_line(
                last_line,
                format!("the file ends before {what}"),
                "it is cut off, or a count at the top is too large",
            )
        })?;
        let numbers: Vec<&str> = row.tokens().filter(is_number).collect();
        if numbers.len() != count {
            let problem = format!("{what} should have {count} numbers, but has {}", numbers.len());
            return Err(at_line(row.line, problem, "correct it, or the counts and flags at the top"));
        }
        Ok(Row { line: row.line, cells: label.into_iter().chain(numbers).map(String::from).collect(), ragged: false })
    };
    let mut heights = next("the row of waterline heights", Some("x"), waterlines)?;
    heights.cells[1..].iter_mut().for_each(|z| *z = format!("WL z={}", sheet.separators.number(z).unwrap_or(0.0)));
    let named = [(deck, "Deck height"), (deck, "Deck half-breadth"), (keel, "Keel height"), (flat, "Flat of bottom")];
    heights.cells.extend(named.iter().filter(|(flag, _)| *flag == 1.0).map(|(_, name)| name.to_string()));
    let width = heights.cells.len();
    let mut contours = Vec::new();
    if aft == 1.0 {
        contours.push(next("the aft contour", Some("Stern contour"), waterlines)?);
    }
    let mut table = vec![heights];
    for station in 1..=stations {
        table.push(next(&format!("station {station}"), None, width)?);
    }
    if forward == 1.0 {
        contours.push(next("the forward contour", Some("Stem contour"), waterlines)?);
    }
    table.append(&mut contours);
    Ok(Some(Sheet { rows: table, ..sheet.clone() }))
}
