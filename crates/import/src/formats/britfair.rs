//! Britfair's counted blocks.

use super::{Tokens, point_at};
use crate::sketch::Sketch;
use crate::{Format, Problem, Report, limits};
use loftsman_lines::Kind;

/// In place of a position, this continues the curve before it across a knuckle.
const CONTINUED: f64 = -999.0;

pub fn read(text: &str, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let mut lines = text.lines().map(str::trim);
    let (name, kind) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let last: Vec<_> =
        lines.rfind(|line| !line.is_empty()).unwrap_or_default().split_whitespace().map(str::parse::<f64>).collect();
    if name.is_empty() || !["1", "2", "3"].contains(&kind) || last != [Ok(0.0), Ok(0.0), Ok(0.0)] {
        return Ok(None);
    }
    let (mut tokens, mut sketch, mut place) = (Tokens::new(text, 2), Sketch::default(), 0.0);
    loop {
        let (count, name, given) = (
            tokens.count("the number of points")?,
            tokens.number("a curve's number")?,
            tokens.number("a curve's position")?,
        );
        limits::POINTS.check(count)?;
        if count == 0 {
            break;
        }
        match sketch.curves.last_mut().and_then(|curve| curve.points.last_mut()) {
            Some(joint) if given == CONTINUED => joint.knuckle = true,
            _ => {
                place = given;
                sketch.add(format!("curve {name}"), Kind::Diagonal, Vec::new());
            }
        }
        for _ in 0..count {
            let (a, b) = (tokens.number("a coordinate")?, tokens.number("a coordinate")?);
            let position = match kind {
                "1" => [place, a, b],
                "2" => [a, place, b],
                _ => [a, b, place],
            };
            sketch.curves.last_mut().into_iter().for_each(|curve| curve.points.push(point_at(tokens.line, position)));
        }
        for _ in 0..tokens.count("a tangent code")?.min(3).count_ones() {
            tokens.number("a tangent")?;
        }
    }
    report.format = Format::SectionBlocks;
    report.note("Britfair layout; its end tangents are not used".into());
    Ok(Some(sketch))
}
