//! Sections as blocks: a heading with the position and often a count, then rows of y and z.

use super::{as_count, at_line, excerpt, point_at};
use crate::cells::{Row, Sheet};
use crate::scale::look_numbered;
use crate::sketch::Sketch;
use crate::words::{Label, Word};
use crate::{Format, Problem, Report};
use loftsman_lines::internal::short;
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind};

/// A row that is not blank.
struct Line<'a> {
    row: &'a Row,
    numbers: Vec<f64>,
    /// It has just two numbers, and perhaps a mark for a knuckle.
    is_pair: bool,
    is_knuckle: bool,
    follows_blank: bool,
    /// It is the first point of a segment of its station.
    starts_segment: bool,
}

/// The lines of one section's heading, and of its points.
type Block<'a> = (&'a [Line<'a>], &'a [Line<'a>]);

pub fn read(sheet: &Sheet, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let lines = lines(sheet);
    if 2 * lines.iter().filter(|line| line.is_pair).count() < lines.len() {
        return Ok(None);
    }
    let Some(blocks) = counted(&lines).or_else(|| headed(&lines)) else { return Ok(None) };
    let (contours, blocks): (Vec<Block>, Vec<Block>) =
        blocks.into_iter().partition(|block| contour_name(block).is_some());
    if blocks.len() < 2 {
        return Ok(None);
    }
    let headings: Vec<Vec<(f64, bool)>> = blocks.iter().map(|(heading, _)| heading_numbers(heading, sheet)).collect();
    let width = headings[1].len();
    if let Some(index) =
        (0..blocks.len()).find(|&i| if i == 0 { headings[i].len() < width } else { headings[i].len() != width })
    {
        let line = blocks[index].0.last().unwrap_or(&blocks[index].1[0]).row;
        let problem = format!("{} is neither a point nor a heading like the others", excerpt(&line.cells.join(" ")));
        return Err(at_line(line.line, problem, "give each section the same kind of heading, then one y and z a row"));
    }
    // The first heading may follow a title or a count of the sections.
    let column = |k: usize| headings.iter().map(move |numbers| numbers[numbers.len() - width + k]);
    let miscounts = |k: usize, slack: f64| {
        column(k).zip(&blocks).filter(|((count, _), (_, points))| (count - points.len() as f64).abs() > slack).count()
    };
    let count = (0..width).find(|&k| {
        width > 1 && 4 * miscounts(k, 1.0) <= blocks.len() && column(k).all(|(value, _)| as_count(value).is_some())
    });
    let values = |k: usize| column(k).map(|(value, _)| value).collect::<Vec<_>>();
    let is_distinct =
        |k: &usize| 4 * values(*k).windows(2).filter(|pair| pair[0] != pair[1]).count() >= 2 * blocks.len() - 2;
    let is_running =
        |k: usize| values(k).windows(2).all(|pair| (pair[1] - pair[0]).abs() == 1.0) || look_numbered(&values(k));
    let rank = |&k: &usize| (!column(k).all(|(_, is_x)| is_x), is_running(k));
    let Some(position) = (0..width).filter(|&k| Some(k) != count).filter(is_distinct).min_by_key(rank) else {
        return Err(at_line(
            blocks[1].1[0].row.line,
            "the section that starts here has no position",
            "put its x in the line above it",
        ));
    };
    if let Some(k) = count.filter(|&k| miscounts(k, 0.0) > 0) {
        report.warn(Diagnostic::new(
            DiagnosticKind::Conflict,
            format!(
                "{} of {} sections hold another number of points than their heading says; every point is used",
                miscounts(k, 0.0),
                blocks.len()
            ),
        ));
    }
    let texts =
        || blocks.iter().take(2).flat_map(|(heading, _)| *heading).map(|line| Label::parse(&line.row.cells.join(" ")));
    let heights_first = texts().any(|label| label.words.ends_with(&[Word::Height, Word::HalfBreadth]));
    let is_named = texts().any(|label| label.has_any(&[Word::Station, Word::Frame]));
    let is_numbered = is_named && !sheet.rows.iter().any(names_segment) && rank(&position) == (true, true);
    let mut sketch = Sketch {
        unit: texts().find_map(|label| label.any_unit()),
        is_numbered,
        is_unlabelled: !heights_first,
        ..Sketch::default()
    };
    for (x, (_, points)) in values(position).into_iter().zip(&blocks) {
        let point = |line: &Line| {
            let (y, z) = (line.numbers[usize::from(heights_first)], line.numbers[usize::from(!heights_first)]);
            let mut point = point_at(line.row.line, [x, y, z]);
            point.knuckle = line.is_knuckle;
            point
        };
        for segment in points.chunk_by(|_, next| !next.starts_segment) {
            sketch.add(format!("ST{}", short(x)), Kind::Station, segment.iter().map(point).collect());
        }
    }
    for (name, points) in contours.iter().filter_map(|block| Some((contour_name(block)?, block.1))) {
        if is_numbered {
            let line = points[0].row.line;
            report.leave_out(format!("{name:?} from line {line} on, since the stations are only numbered"), None);
        } else {
            let point = |line: &Line| point_at(line.row.line, [line.numbers[0], 0.0, line.numbers[1]]);
            sketch.add(name, Kind::Diagonal, points.iter().map(point).collect());
        }
    }
    report.format = Format::SectionBlocks;
    report
        .note(format!("each point is {}", if heights_first { "height, half-breadth" } else { "half-breadth, height" }));
    Ok(Some(sketch))
}

/// The heading of a block whose points are the x and z of the keel, the stem or the stern.
fn contour_name((heading, _): &Block) -> Option<String> {
    let text = heading.iter().map(|line| line.row.filled().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join(" ");
    let label = Label::parse(&text);
    (label.numbers.is_empty() && label.has_any(&[Word::Keel, Word::Stem, Word::Stern])).then_some(text)
}

/// Whether a row counts or opens the segments into which FREE!ship and DELFTship cut a station.
fn names_segment(row: &Row) -> bool {
    row.tokens().take(4).any(|token| token.get(..7).is_some_and(|start| start.eq_ignore_ascii_case("segment")))
}

fn lines(sheet: &Sheet) -> Vec<Line<'_>> {
    let line = |(index, row): (usize, &'_ Row)| {
        let numbers: Vec<f64> = row.tokens().map_while(|token| sheet.separators.number(token)).collect();
        let is_knuckle = row.tokens().nth(2).is_some_and(super::columns::marks_knuckle);
        let is_pair = numbers.len() == 2 && row.tokens().count() == 2 + usize::from(is_knuckle);
        (numbers, is_pair, is_knuckle, index == 0 || sheet.rows[index - 1].is_blank())
    };
    let rows = sheet
        .rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.filled().any(|cell| cell.contains(char::is_alphanumeric)) && !names_segment(row));
    let describe = |(index, row)| {
        let (numbers, is_pair, is_knuckle, follows_blank) = line((index, row));
        let starts_segment = index > 0 && names_segment(&sheet.rows[index - 1]);
        Line { row, numbers, is_pair, is_knuckle, follows_blank, starts_segment }
    };
    rows.map(describe).collect()
}

/// The numbers in a heading, each with whether it is called x or has a unit.
fn heading_numbers(heading: &[Line], sheet: &Sheet) -> Vec<(f64, bool)> {
    let (mut numbers, mut is_x) = (Vec::new(), false);
    for token in heading.iter().flat_map(|line| line.row.tokens()) {
        if let Some(value) = sheet.separators.number(token) {
            numbers.push((value, std::mem::take(&mut is_x)));
            continue;
        }
        let label = Label::with(token, sheet.separators);
        is_x |= label.has(Word::Position);
        if let Some(last) = numbers.last_mut().filter(|_| label.unit.is_some() && label.numbers.is_empty() && !is_x) {
            last.1 = true;
        }
        numbers.extend(
            label
                .numbers
                .iter()
                .map(|numeral| (numeral.quantity.value, std::mem::take(&mut is_x) || numeral.quantity.unit.is_some())),
        );
    }
    numbers
}

/// Blocks whose heading is itself two numbers, one of them a count that is right.
fn counted<'a>(lines: &'a [Line<'a>]) -> Option<Vec<Block<'a>>> {
    let end = lines.iter().rposition(|line| line.is_pair)? + 1;
    let first = lines.iter().position(|line| line.is_pair)?;
    let follow = |(start, place): (usize, usize)| {
        let (mut rest, mut blocks) = (lines.get(start..end)?, Vec::new());
        while let Some(heading) = rest.first() {
            let count = as_count(*heading.numbers.get(place)?).filter(|&count| count > 0 && heading.is_pair)?;
            let points = rest.get(1..=count).filter(|points| points.iter().all(|line| line.is_pair))?;
            blocks.push((&rest[..1], points));
            rest = &rest[count + 1..];
        }
        (blocks.len() > 1).then_some(blocks)
    };
    [(first, 1), (first, 0), (first + 1, 1), (first + 1, 0)].into_iter().find_map(follow)
}

/// Blocks whose heading differs from a point, or else follows an empty line.
fn headed<'a>(lines: &'a [Line<'a>]) -> Option<Vec<Block<'a>>> {
    let runs: Vec<&[Line]> = lines.chunk_by(|a, b| a.is_pair == b.is_pair).collect();
    let mut blocks: Vec<Block> =
        runs.windows(2).filter(|pair| pair[1][0].is_pair).map(|pair| (pair[0], pair[1])).collect();
    if blocks.len() < 2 {
        let points = runs.into_iter().filter(|run| run[0].is_pair).max_by_key(|run| run.len())?;
        blocks = points
            .chunk_by(|_, next| !next.follows_blank)
            .filter(|block| block.len() > 1)
            .map(|block| block.split_at(1))
            .collect();
        let is_count = |(heading, points): &Block| {
            heading[0].numbers.iter().any(|count| (count - points.len() as f64).abs() <= 1.0)
        };
        blocks = if blocks.iter().all(is_count) { blocks } else { Vec::new() };
    }
    (blocks.len() > 1).then_some(blocks)
}
