//! PIAS frames: a count, then for each frame its x, its number of points, and rows of y, z and a knuckle flag.

use super::{Tokens, as_count, point_at};
use crate::sketch::Sketch;
use crate::{Format, Problem, Report, limits};
use loftsman_lines::internal::short;
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind};

/// A title may take up this many lines.
const TITLE_LINES: usize = 5;

pub fn read(text: &str, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let title = text
        .lines()
        .take(TITLE_LINES)
        .take_while(|line| line.is_empty() || !line.split_whitespace().all(is_number))
        .count();
    let rows = text.lines().skip(title).filter(|line| !line.trim().is_empty());
    let head: Vec<Vec<&str>> = rows.take(6).map(|line| line.split_whitespace().take(4).collect()).collect();
    let is_point = |row: &Vec<&str>| row.len() == 3 && ["0", "1"].contains(&row[2]);
    let first = head.iter().position(is_point).unwrap_or(0);
    let numbers = head[..first].concat();
    // Three numbers come before the points. In a list of x, y and z, x would repeat from row to row.
    let is_pias = numbers.len() == 3
        && head[0].len() == 1
        && [0, 2].iter().all(|&i| numbers[i].parse().ok().and_then(as_count).is_some_and(|count| count > 1))
        && head.get(first + 1).is_some_and(is_point)
        && head[first..].iter().any(|row| row[0] != head[first][0] || row.len() < 3);
    let mut tokens = Tokens::new(text, title);
    let (frames, has_more) = (frames(&mut tokens), tokens.word().is_some());
    // However its lines are broken, a file whose counts all come out is one too.
    let comes_out = !has_more && frames.as_ref().is_ok_and(|sketch| sketch.curves.len() > 2);
    if !is_pias && !comes_out {
        return Ok(None);
    }
    let mut sketch = frames?;
    if has_more {
        let message = format!(
            "line {} and the rest follow the last of the {} declared frames and are not used",
            tokens.line,
            sketch.curves.len()
        );
        report.warn(Diagnostic::new(DiagnosticKind::Dropped, message).on_line(tokens.line));
    }
    // Some exporters flag every point, which says nothing about where the knuckles are.
    let inner = || sketch.curves.iter().flat_map(|curve| curve.points.iter().skip(1).rev().skip(1));
    if inner().all(|point| point.knuckle) {
        sketch.curves.iter_mut().flat_map(|curve| &mut curve.points).for_each(|point| point.knuckle = false);
        report.note("every point is flagged as a knuckle, so the flags are not used".into());
    }
    for points in sketch.curves.iter_mut().map(|curve| &mut curve.points) {
        let last = points.len().saturating_sub(1);
        points.iter_mut().step_by(last.max(1)).for_each(|end| end.knuckle = false);
    }
    report.format = Format::SectionBlocks;
    report.note("PIAS frames".into());
    Ok(Some(sketch))
}

fn frames(tokens: &mut Tokens) -> Result<Sketch, Problem> {
    let (frames, mut sketch) = (tokens.count("the number of frames")?, Sketch::default());
    limits::STATIONS.check(frames)?;
    for frame in 1..=frames {
        let x = tokens.number(&format!("the x of frame {frame}"))?;
        let count = tokens.count("the number of points")?;
        limits::POINTS.check(count)?;
        let mut points = Vec::new();
        for _ in 0..count {
            let (y, z) = (tokens.number("a half-breadth")?, tokens.number("a height")?);
            let mut point = point_at(tokens.line, [x, y, z]);
            point.knuckle = tokens.count("a knuckle flag")? == 1;
            points.push(point);
        }
        sketch.add(format!("ST{}", short(x)), Kind::Station, points);
    }
    Ok(sketch)
}
