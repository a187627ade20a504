//! PDStrip's section file.

use super::{Tokens, at_line, point_at};
use crate::sketch::Sketch;
use crate::{Format, Problem, Report, limits};
use loftsman_lines::internal::short;
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind};

pub fn read(text: &str, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let mut tokens = Tokens::new(text, 0);
    let is_logical =
        |word: &str| ["t", "f", "true", "false"].contains(&word.trim_matches('.').to_ascii_lowercase().as_str());
    let (Ok(sections), Some(true), Ok(draft)) =
        (tokens.count("a count"), tokens.word().map(is_logical), tokens.number("a draft"))
    else {
        return Ok(None);
    };
    limits::STATIONS.check(sections)?;
    let mut sketch = Sketch::default();
    for section in 1..=sections {
        let x = tokens.number(&format!("the x of section {section}"))?;
        let (count, gaps) = (tokens.count("the number of points")?, tokens.count("the number of gaps")?);
        limits::POINTS.check(count.max(gaps))?;
        let mut ends = (0..gaps).map(|_| tokens.count("the place of a gap")).collect::<Result<Vec<_>, _>>()?;
        let ys = (0..count).map(|_| tokens.number("a y value")).collect::<Result<Vec<_>, _>>()?;
        let mut points = Vec::with_capacity(count);
        for y in ys {
            let z = tokens.number("a z value")?;
            points.push(point_at(tokens.line, [x, y, z]));
        }
        ends.push(count);
        let mut start = 0;
        for end in ends {
            let piece = points.get(start..end).ok_or_else(|| {
                at_line(
                    tokens.line,
                    format!("section {section} has a gap after point {end} of {count}"),
                    "correct its list of gaps",
                )
            })?;
            sketch.add(format!("ST{}", short(x)), Kind::Station, piece.to_vec());
            start = end;
        }
    }
    if tokens.number("more").is_ok() {
        report.warn(
            Diagnostic::new(
                DiagnosticKind::Dropped,
                format!(
                    "the numbers from line {} on follow the last of the {sections} declared sections and are not used",
                    tokens.line
                ),
            )
            .on_line(tokens.line),
        );
    }
    report.format = Format::PdStrip;
    report.note(format!("the sections stop at the waterline (draft {}), which becomes the top edge", short(draft)));
    Ok(Some(sketch))
}
