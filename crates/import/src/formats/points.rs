//! Rows of x, y and z: plain lists, and the text forms of FREE!ship and SHIPFLOW.

use super::columns::{Columns, bare_columns, named_columns};
use super::{at_line, excerpt};
use crate::cells::{Row, Sheet};
use crate::sketch::Sketch;
use crate::sketch::cloud::{self, Sorter};
use crate::words::{Label, Word};
use crate::{Format, Options, Problem, Question, Report, Setting, Unit, limits};
use loftsman_lines::internal::extent;
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, NetPoint};

pub fn read(sheet: &Sheet, options: &Options, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let Some(columns) = named_columns(sheet, report).or_else(|| bare_columns(sheet, report)) else { return Ok(None) };
    let start = columns.header.or_else(|| particulars(sheet, &columns, report)).map_or(0, |row| row + 1);
    let first_point = (start..sheet.rows.len()).find(|&i| columns.point(&sheet.rows[i], sheet, None).is_some());
    let above = || sheet.rows[..first_point.unwrap_or(0)].iter().filter(|row| !row.is_blank());
    let titled = above()
        .filter(|row| row.filled().count() < 3 || sheet.name.is_none())
        .find_map(|row| Label::parse(&row.cells.join(" ")).unit);
    let mut sketch = Sketch {
        unit: columns.units.into_iter().rev().flatten().next().or(titled),
        is_numbered: columns.is_numbered,
        is_unlabelled: columns.header.is_none(),
        ..Sketch::default()
    };
    let groups = groups(sheet, &columns, start, sketch.unit)?;
    if groups.is_empty() {
        return Ok(None);
    }
    report.format = Format::PointList;
    let heights = || groups.iter().flat_map(|(_, points)| points).map(|p| p.position.z);
    if columns.z_is_waterline
        && (options.waterline_spacing.is_some() || heights().all(|z| z.fract() == 0.0 && z < 60.0))
    {
        let cause = "the waterlines are only numbered and have no heights".into();
        sketch.waterline_spacing = Some(
            options
                .waterline_spacing
                .ok_or_else(|| Problem::Missing(vec![Question::new(Setting::WaterlineSpacing, cause)]))?,
        );
    }
    let preamble: Vec<String> = above().map(|row| row.cells.concat()).collect();
    // A count of one, or a first station at 0, would be followed by more such lines.
    let is_alone = sheet
        .rows
        .iter()
        .filter(|row| row.tokens().count() == 1 && row.tokens().all(|token| sheet.separators.number(token).is_some()))
        .count()
        == 1;
    if let (true, [flag @ ("0" | "1")]) = (is_alone, &preamble.iter().map(String::as_str).collect::<Vec<_>>()[..]) {
        report.format = Format::FreeShip;
        sketch.unit = Some(if *flag == "0" { Unit::Metre } else { Unit::Foot });
    }
    let (mut loose, mut sorter) = (Vec::new(), Sorter::default());
    let is_one_list = groups.len() == 1 || 2 * groups.len() > groups.iter().map(|(_, points)| points.len()).sum();
    let length = extent(groups.iter().flat_map(|(_, points)| points).map(|p| p.position.x));
    for (name, mut points) in groups {
        if is_one_list || cloud::are_stations(&points) {
            loose.extend(points);
            continue;
        }
        if extent(points.iter().map(|p| p.position.x)) <= 1e-6 * length {
            sorter.order(&mut points)?;
        }
        sketch.add(name, Kind::Diagonal, points);
    }
    sorter.tell(report);
    if !loose.is_empty() {
        let mut seen = std::collections::HashSet::new();
        loose.retain(|p: &NetPoint| seen.insert(p.position.map(f64::to_bits)));
        cloud::add(&mut sketch, &loose, report)?;
    }
    Ok(Some(sketch))
}

/// A first row of three numbers that is no point, but the length, the beam and the draft: no other is so wide.
fn particulars(sheet: &Sheet, columns: &Columns, report: &mut Report) -> Option<usize> {
    let breadth = |(index, row): (usize, &Row)| Some((index, columns.point(row, sheet, None)?.position.y.abs()));
    let mut breadths = sheet.rows.iter().enumerate().filter_map(breadth);
    let (first, beam) = breadths.next().filter(|_| columns.count == 3)?;
    let line = sheet.rows[first].line;
    breadths.all(|(_, y)| 1.5 * y < beam).then(|| {
        let message = format!("line {line} is read as the ship's particulars, not as a point");
        report.warn(Diagnostic::new(DiagnosticKind::Assumed, message).on_line(line));
        first
    })
}

/// The points, parted wherever a line is no point or the name changes.
fn groups(
    sheet: &Sheet,
    columns: &Columns,
    start: usize,
    unit: Option<Unit>,
) -> Result<Vec<(String, Vec<NetPoint>)>, Problem> {
    let mut groups: Vec<(String, Vec<NetPoint>)> = Vec::new();
    let mut by_name = std::collections::HashMap::new();
    let (mut caption, mut is_parted, mut strays) = (String::new(), true, Vec::new());
    limits::POINTS.check(sheet.rows.iter().filter(|row| !row.is_blank()).count())?;
    for (index, row) in sheet.rows.iter().enumerate().skip(start) {
        let Some(point) = columns.point(row, sheet, unit) else {
            let is_comment = row.cell(0).starts_with(['#', '!', '%']);
            let numbers = row.tokens().filter(|token| sheet.separators.number(token).is_some()).count();
            let may_be_title = groups.is_empty()
                && (numbers < 2 || (columns.header.is_none() && row.tokens().count() != columns.count));
            if !is_comment && numbers > 0 && !may_be_title && 2 * numbers >= row.tokens().count() {
                strays.push(row);
            }
            if !row.is_blank() && !row.cell(0).starts_with("SEGMENT") {
                caption = row.filled().collect::<Vec<_>>().join(" ");
            }
            is_parted = true;
            continue;
        };
        let name = columns.name.map(|column| row.cell(column)).filter(|name| !name.is_empty());
        let index = match name {
            Some(name) => *by_name.entry(name).or_insert(groups.len()),
            None => {
                // An empty line within a station does not part it.
                let goes_on = |(_, points): &(String, Vec<NetPoint>)| {
                    [points[0], points[points.len() - 1]].iter().all(|p| p.position.x == point.position.x)
                        && points.iter().rev().take(8).all(|p| p.position.x == point.position.x)
                };
                let next_too = || {
                    sheet
                        .rows
                        .get(index + 1)
                        .and_then(|next| columns.point(next, sheet, unit))
                        .is_none_or(|next| next.position.x == point.position.x)
                };
                groups.len() - usize::from(!is_parted || (groups.last().is_some_and(goes_on) && next_too()))
            }
        };
        if index == groups.len() {
            let caption = Some(std::mem::take(&mut caption)).filter(|caption| caption.contains(char::is_alphabetic));
            groups.push((
                name.map(String::from).or(caption).unwrap_or_else(|| format!("curve {}", index + 1)),
                Vec::new(),
            ));
        }
        groups[index].1.push(point);
        is_parted = false;
    }
    // Headings with numbers come before every curve, and are alike; anything else is a spoilt point.
    let shape = |row: &Row| row.tokens().map(|token| sheet.separators.number(token).is_some()).collect::<Vec<_>>();
    let is_heading = |row: &&Row| {
        row.tokens().next().is_some_and(|first| {
            Label::parse(first).has_any(&[Word::Station, Word::Frame, Word::Waterline, Word::Buttock, Word::Diagonal])
                || first == "SEGMENT"
        }) || row.cells.concat().contains("segments")
    };
    let are_headings = strays.len() > 1
        && strays.iter().all(|row| shape(row) == shape(strays[0]))
        && !shape(strays[0]).starts_with(&[true, true, false, true])
        && columns.header.is_none();
    match strays.into_iter().find(|row| !(are_headings || (is_heading(row) && columns.header.is_none()))) {
        Some(row) => Err(at_line(
            row.line,
            format!("{} is not a point", excerpt(&row.cells.join(" "))),
            "give it a finite x, y and z, or delete the line",
        )),
        None => Ok(groups),
    }
}
