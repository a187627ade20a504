//! Rows of x, y and z: plain lists, and the text forms of FREE!ship and SHIPFLOW.

use super::{at_line, excerpt, point_at};
use crate::cells::{Row, Sheet};
use crate::geometry::extent;
use crate::sketch::Sketch;
use crate::sketch::cloud::{self, Sorter};
use crate::words::{Label, Word};
use crate::{Format, Options, Problem, Question, Report, Setting, Unit, limits};
use loftsman_lines::{Kind, NetPoint};

/// The header comes within this many rows.
const LATEST: usize = 200;

/// Whether a word after a point says that it is a corner.
pub fn marks_knuckle(word: &str) -> bool {
    ["k", "knuckle", "chine", "corner"].iter().any(|mark| mark.eq_ignore_ascii_case(word))
}

/// Whether a row names the three coordinates once each, as no offset table does.
pub fn has_plain_header(sheet: &Sheet) -> bool {
    let count = |row: &Row, name: &str| row.filled().filter(|cell| cell.eq_ignore_ascii_case(name)).count();
    sheet.rows.iter().take(LATEST).any(|row| ["x", "y", "z"].iter().all(|name| count(row, name) == 1))
}

/// Where the coordinates are in a row.
struct Columns {
    /// Counted in cells if there is a header, else in numbers.
    axes: [usize; 3],
    units: [Option<Unit>; 3],
    /// The row of the header.
    header: Option<usize>,
    /// The number of numbers in a row without a header.
    count: usize,
    name: Option<usize>,
    knuckle: Option<usize>,
    is_numbered: bool,
    /// The heights are headed only as waterlines, so they may be running numbers.
    z_is_waterline: bool,
}

pub fn read(sheet: &Sheet, options: &Options, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let Some(columns) = named_columns(sheet, report).or_else(|| bare_columns(sheet, report)) else { return Ok(None) };
    let start = columns.header.map_or(0, |row| row + 1);
    let first_point = (start..sheet.rows.len()).find(|&i| columns.point(&sheet.rows[i], sheet, None).is_some());
    let above = || sheet.rows[..first_point.unwrap_or(0)].iter().filter(|row| !row.is_blank());
    let titled = above()
        .filter(|row| row.filled().count() < 3 || sheet.name.is_none())
        .find_map(|row| Label::parse(&row.cells.join(" ")).unit);
    let mut sketch = Sketch {
        unit: columns.units.into_iter().rev().flatten().next().or(titled),
        is_numbered: columns.is_numbered,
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
        cloud::add(&mut sketch, &loose, report)?;
    }
    Ok(Some(sketch))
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
    match strays.into_iter().find(|row| !are_headings && !(is_heading(row) && columns.header.is_none())) {
        Some(row) => Err(at_line(
            row.line,
            format!("{} is not a point", excerpt(&row.cells.join(" "))),
            "give it a finite x, y and z, or delete the line",
        )),
        None => Ok(groups),
    }
}

impl Columns {
    /// The point in this row, in `unit`.
    fn point(&self, row: &Row, sheet: &Sheet, unit: Option<Unit>) -> Option<NetPoint> {
        let mut position = [0.0; 3];
        if self.header.is_some() {
            for axis in 0..3 {
                let cell = row.cell(self.axes[axis]);
                let quantity = sheet.separators.quantity(cell).or_else(|| {
                    Some(Label::parse(cell).numbers.first().filter(|_| axis == 0 && self.is_numbered)?.quantity)
                })?;
                let own = quantity.unit.or(self.units[axis]).filter(|&own| Some(own) != unit);
                position[axis] =
                    own.map_or(quantity.value, |own| quantity.metres(own) / unit.unwrap_or(Unit::Metre).metres());
            }
        } else {
            let numbers = numbers(row, sheet).filter(|numbers| numbers.len() == self.count)?;
            position = self.axes.map(|axis| numbers[axis]);
        }
        let mut point = point_at(row.line, position);
        let is_set =
            |column: usize| ["1", "true", "yes", "x", "k"].contains(&row.cell(column).to_ascii_lowercase().as_str());
        point.knuckle = self.knuckle.is_some_and(is_set)
            || (row.tokens().count() > 3 && row.tokens().last().is_some_and(marks_knuckle));
        Some(point)
    }
}

/// The numbers of a row, if they stand together, with at most a word before and after them.
fn numbers(row: &Row, sheet: &Sheet) -> Option<Vec<f64>> {
    let number = |token: &str| sheet.separators.number(token.trim_matches(['(', ')', '[', ']', '{', '}', ',', ';']));
    let values: Vec<Option<f64>> = row.tokens().map(number).collect();
    let (first, last) = (values.iter().position(Option::is_some)?, values.iter().rposition(Option::is_some)?);
    let is_comment = row.cell(0).starts_with(['#', '!', '%']);
    values[first..=last]
        .iter()
        .copied()
        .collect::<Option<_>>()
        .filter(|_| first < 2 && values.len() - last < 3 && !is_comment)
}

fn named_columns(sheet: &Sheet, report: &mut Report) -> Option<Columns> {
    sheet.rows.iter().take(LATEST).enumerate().find_map(|(index, row)| {
        let cells: Vec<&str> = row
            .cells
            .iter()
            .map(String::as_str)
            .skip_while(|cell| {
                ["#", "%", "!"].contains(cell)
                    && sheet.name.is_none()
                    && row.cells.len() > sheet.rows.get(index + 1).map_or(0, |next| next.cells.len())
            })
            .collect();
        let labels: Vec<Label> = cells.iter().map(|cell| Label::parse(cell)).collect();
        let find = |words: &[Word], but: &[usize]| {
            (0..labels.len()).find(|i| {
                !but.contains(i)
                    && labels[*i].numbers.is_empty()
                    && labels[*i].subject().iter().any(|word| words.contains(word))
            })
        };
        let y = find(&[Word::HalfBreadth], &[])?;
        let z = find(&[Word::Height], &[y]).or_else(|| find(&[Word::Waterline, Word::Draft], &[y]))?;
        let position = find(&[Word::Position], &[y, z]);
        let x = position.or_else(|| find(&[Word::Station, Word::Frame], &[y, z]))?;
        let axes = [x, y, z];
        let values = || {
            sheet.rows[index + 1..]
                .iter()
                .filter_map(|row| Some(Label::parse(row.cell(x)).numbers.first()?.quantity.value))
        };
        let mut distinct: Vec<f64> = if position.is_none() { values().collect() } else { Vec::new() };
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let is_numbered = position.is_none()
            && labels[x].unit.is_none()
            && (labels[x].has(Word::Frame) || crate::scale::look_numbered(&distinct));
        let name = (0..labels.len()).find(|i| !axes.contains(i) && labels[*i].has(Word::Curve));
        let z_is_waterline = labels[z].words == [Word::Waterline] && labels[z].unit.is_none();
        let knuckle = find(&[Word::Chine], &axes);
        let unused = (0..cells.len())
            .filter(|i| !axes.contains(i) && ![name, knuckle].contains(&Some(*i)) && !cells[*i].is_empty());
        let columns = Columns {
            axes,
            units: axes.map(|i| labels[i].unit),
            header: Some(index),
            count: 0,
            name,
            knuckle,
            is_numbered,
            z_is_waterline,
        };
        sheet.rows[index + 1..].iter().take(LATEST).find(|row| columns.point(row, sheet, None).is_some())?;
        report.unused.extend(unused.map(|i| format!("column {}", excerpt(cells[i]))));
        Some(columns)
    })
}

fn bare_columns(sheet: &Sheet, report: &mut Report) -> Option<Columns> {
    let rows: Vec<Vec<f64>> = sheet.rows.iter().filter_map(|row| numbers(row, sheet)).collect();
    let count =
        [3, 4, 5].into_iter().find(|&count| 2 * rows.iter().filter(|row| row.len() == count).count() > rows.len())?;
    let rows: Vec<&Vec<f64>> = rows.iter().filter(|row| row.len() == count).collect();
    let column = |i: usize| rows.iter().map(move |row| row[i]);
    let is_flag = |i: usize| column(i).all(|value| [0.0, 1.0, 2.0, 3.0, 9.0].contains(&value));
    let is_index = |i: usize| {
        column(i).all(|value| (2.0 * value).fract() == 0.0)
            && column(i).zip(column(i).skip(1)).all(|(a, b)| b <= a + 1.0 || b == a + 2.0)
    };
    let first = match count {
        3 => 0,
        4 if is_flag(3) => 0,
        _ if (0..count - 3).all(is_index) => count - 3,
        _ => return None,
    };
    // The hull is longest along x, and its stations repeat that coordinate.
    let repeats = |i: usize| column(i).zip(column(i).skip(1)).filter(|(a, b)| a == b).count();
    let is_length = |i: usize, others: [usize; 2]| {
        others.iter().all(|&other| extent(column(i)) > 1.5 * extent(column(other)) && repeats(i) >= repeats(other))
    };
    let [a, b, c] = [first, first + 1, first + 2];
    let axes = if is_length(c, [a, b]) {
        [c, a, b]
    } else if is_length(b, [a, c]) {
        [b, a, c]
    } else {
        [a, b, c]
    };
    if axes != [0, 1, 2] || count > 3 {
        report.note(format!(
            "x, y and z are the numbers in places {}, {} and {} of each row",
            axes[0] + 1,
            axes[1] + 1,
            axes[2] + 1
        ));
    }
    Some(Columns {
        axes,
        units: [None; 3],
        header: None,
        count,
        name: None,
        knuckle: None,
        is_numbered: false,
        z_is_waterline: false,
    })
}
