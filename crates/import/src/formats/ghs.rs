//! GHS geometry files.

use super::{as_count, at_line, excerpt, point_at};
use crate::cells::number::Separators;
use crate::sketch::Sketch;
use crate::{Format, Problem, Report, Unit, limits};
use loftsman_lines::internal::{extent, list, range, short};
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;
use std::collections::HashMap;

/// The lines after one marker, with their numbers.
type Block<'a> = [(u32, &'a str)];

fn numbers(text: &str) -> Vec<f64> {
    text.split([',', ' ', '\t'])
        .filter(|word| !word.is_empty())
        .map_while(|word| Separators::default().number(word))
        .collect()
}

fn item<'a>(block: &Block<'a>, index: usize) -> &'a str {
    block.get(index).map_or("", |line| line.1)
}

pub fn read(text: &str, report: &mut Report) -> Result<Option<Sketch>, Problem> {
    let lines: Vec<(u32, &str)> = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, text)| !text.starts_with('\\'))
        .take(limits::ROWS.1)
        .collect();
    let blocks: Vec<&Block> = lines.chunk_by(|_, next| !next.1.starts_with('*')).collect();
    let marked =
        |marker: &'static str| blocks.iter().filter(move |block| block[0].1 == marker).map(|block| &block[1..]);
    if !marked("*").next().is_some_and(|shape| numbers(item(shape, 1)).len() == 1 && numbers(item(shape, 2)).len() == 2)
    {
        return Ok(None);
    }
    if marked("****").next().is_none() {
        return Err(at_line(
            lines[lines.len() - 1].0,
            "the GHS file does not end with ****",
            "it is cut off; copy or export it again",
        ));
    }
    limits::CURVES.check(blocks.len())?;
    // A name may be used again, and then means the last block of that name before the one that uses it.
    let mut named: HashMap<(&str, &str), Vec<&Block>> = HashMap::new();
    for marker in ["*", "**"] {
        marked(marker)
            .filter(|block| !block.is_empty())
            .for_each(|block| named.entry((marker, item(block, 0))).or_default().push(block));
    }
    let find = |marker: &'static str, name, user: &Block| {
        let blocks = named.get(&(marker, name))?;
        Some(blocks[blocks.partition_point(|block| block[0].0 < user[0].0).saturating_sub(1)])
    };
    let displacers = || marked("***").filter(|part| numbers(item(part, 2)) == [1.0]);
    let hull = displacers().find(|part| item(part, 0).to_ascii_uppercase().starts_with("HULL")).or(displacers().next());

    let (mut bodies, mut points) = (Vec::new(), 0);
    for component in
        hull.into_iter().flat_map(|part| part.iter().skip(6).filter_map(|(_, name)| find("**", name, part)))
    {
        if numbers(item(component, 2)).first().is_none_or(|&effect| effect <= 0.0) {
            report.leave_out(format!("the component {}, which is deducted from the hull", item(component, 0)), None);
            continue;
        }
        let name = item(component, 4);
        let shape = find("*", name, component).ok_or_else(|| {
            at_line(component[0].0, format!("the shape {} is missing", excerpt(name)), "export the file again")
        })?;
        let shift = Vec3::from_iterator(numbers(item(component, 3)).into_iter().chain([0.0; 3]));
        points += shape.len();
        limits::POINTS.check(points)?;
        bodies.push(Body {
            name,
            sections: Net::new(sections(shape)?).mapped(|p| p + shift),
            side: numbers(item(component, 1)).first().copied().unwrap_or(0.0),
        });
    }
    if bodies.is_empty() {
        let body = |shape| Ok(Body { name: item(shape, 0), sections: Net::new(sections(shape)?), side: 0.0 });
        bodies = marked("*").map(body).collect::<Result<_, Problem>>()?;
    }
    let members: Vec<&str> = bodies.iter().map(|body| body.name).collect();
    let others: Vec<&str> = marked("*").map(|shape| item(shape, 0)).filter(|name| !members.contains(name)).collect();
    if !others.is_empty() {
        report.unused.push(format!("tanks and other shapes: {}", list(others)));
    }
    let sketch = assemble(bodies, report);
    report.format = Format::Ghs;
    Ok(Some(sketch))
}

/// One component of the hull.
struct Body<'a> {
    name: &'a str,
    sections: Net,
    /// 0 for a half that is mirrored, 1 for a shape as it is, and −1 for its mirror image.
    side: f64,
}

/// The largest body, with those that carry it on fore, aft or upward. The rest are appendages.
fn assemble(mut bodies: Vec<Body>, report: &mut Report) -> Sketch {
    /// Bodies are compared in pairs, and no hull has more than these.
    const MOST_BODIES: usize = 100;
    let span = |body: &Net, axis: usize| range(body.positions().map(|p| p[axis]));
    let bulk = |body: &Net| [0, 1, 2].map(|axis| extent(body.positions().map(|p| p[axis]))).iter().product::<f64>();
    bodies.sort_by_cached_key(|body| std::cmp::Reverse(bulk(&body.sections) as u64));
    let (mut taken, mut appendages, mut is_twin) = (Vec::<Body>::new(), Vec::new(), false);
    for (index, body) in bodies.into_iter().enumerate() {
        let [low, high] = span(&body.sections, 0);
        let overlaps = |other: &&mut Body| {
            let [start, end] = span(&other.sections, 0);
            high.min(end) - low.max(start) >= 0.02 * (high - low)
        };
        let (mut is_alone, mut is_used) = (index < MOST_BODIES, false);
        for other in taken.iter_mut().filter(|_| index < MOST_BODIES).filter(overlaps) {
            is_alone = false;
            let is_other_side = other.side * body.side < 0.0;
            is_twin |= is_other_side;
            is_used |= is_other_side || stack(&mut other.sections, &body.sections);
        }
        if is_alone {
            is_twin |= body.side == 0.0 && span(&body.sections, 1)[0] > 0.0;
            taken.push(body);
        } else if !is_used {
            appendages.push(body.name);
        }
    }
    if !appendages.is_empty() {
        report.leave_out(format!("the appendages and deckhouses {}", list(appendages)), None);
    }
    let curves = taken.into_iter().flat_map(|body| body.sections.curves).collect();
    Sketch { curves, unit: Some(Unit::Foot), x_grows_aft: true, is_twin, ..Sketch::default() }
}

/// Joins the sections of two bodies, if the shell of one goes on in the other, above or below it.
fn stack(body: &mut Net, other: &Net) -> bool {
    /// The shells meet if they are within this share of the breadth of each other.
    const FLUSH: f64 = 0.02;
    let reach = FLUSH * extent(body.positions().map(|p| p.y));
    let half = |curve: &NetCurve| curve.points.iter().copied().take_while(|p| p.position.y >= 0.0).collect::<Vec<_>>();
    // A lid or a floor runs level from the shell to the centreline.
    let without_lid = |mut points: Vec<NetPoint>| {
        while matches!(points[..], [.., edge, last] if last.position.y < edge.position.y && (last.position.z - edge.position.z).abs() <= reach)
        {
            points.pop();
        }
        points
    };
    let joined = |lower: Vec<NetPoint>, upper: Vec<NetPoint>| {
        let (lower, mut upper) = (without_lid(lower), without_lid(upper.into_iter().rev().collect()));
        let is_flush = (lower.last()?.position - upper.pop()?.position).yz().norm() <= reach;
        is_flush.then(|| lower.into_iter().chain(upper.into_iter().rev()).collect::<Vec<_>>())
    };
    let mut count = 0;
    for section in body.curves.iter_mut().filter(|section| !section.points.is_empty()) {
        let Some(beside) = section_at(other, section.points[0].position.x).map(|curve| half(&curve)) else { continue };
        if let Some(points) = joined(half(section), beside.clone()).or_else(|| joined(beside, half(section))) {
            section.points = points;
            count += 1;
        }
    }
    count > 0
}

/// The section of a body at `x`, blended from those on either side if they have equally many points.
fn section_at(body: &Net, x: f64) -> Option<NetCurve> {
    let place = |curve: &NetCurve| curve.points.first().map_or(f64::NAN, |p| p.position.x);
    let next = body.curves.partition_point(|curve| place(curve) < x);
    let after = body.curves.get(next)?;
    if place(after) == x {
        return Some(after.clone());
    }
    let before = body.curves.get(next.checked_sub(1)?).filter(|before| before.points.len() == after.points.len())?;
    let share = (x - place(before)) / (place(after) - place(before));
    let points = before.positions().zip(after.positions()).map(|(a, b)| NetPoint::estimate(a.lerp(&b, share)));
    Some(NetCurve::new("", Kind::Station, points.collect()))
}

fn sections(shape: &Block) -> Result<Vec<NetCurve>, Problem> {
    let mut lines = shape.iter().skip(1).filter(|(_, text)| !text.is_empty());
    let mut next = |what: &str, least: usize| {
        let last = shape.last().map_or(0, |line| line.0);
        let &(line, text) = lines
            .next()
            .ok_or_else(|| at_line(last, format!("the shape ends before {what}"), "correct the counts above"))?;
        let values = Some(numbers(text)).filter(|values| values.len() >= least);
        values
            .map(|values| (line, values))
            .ok_or_else(|| at_line(line, format!("{} stands where {what} should be", excerpt(text)), "correct it"))
    };
    let count = |line: u32, value: f64| {
        as_count(value).ok_or_else(|| {
            at_line(line, format!("{value} is no count"), "correct it, or the count of the section before")
        })
    };
    let (line, header) = next("the number of sections", 1)?;
    limits::STATIONS.check(count(line, header[0])?)?;
    let mut curves: Vec<NetCurve> = Vec::new();
    for _ in 0..count(line, header[0])? {
        let (line, heading) = next("a section's location and count", 2)?;
        if curves.last().and_then(|curve| curve.points.first()).is_some_and(|before| heading[0] < before.position.x) {
            return Err(at_line(
                line,
                "this section lies before the last",
                "correct its location, or the count of the section before",
            ));
        }
        let mut points = Vec::new();
        for _ in 0..count(line, heading[1])? {
            let (line, values) = next("a point", 2)?;
            points.push(point_at(line, [heading[0], values[0], values[1]]));
        }
        // The outline of a whole section closes by itself.
        let [port, starboard] = range(points.iter().map(|p| p.position.y));
        if (-port).min(starboard) > 0.1 * (starboard - port) {
            points.push(points[0]);
        }
        curves.push(NetCurve::new(format!("section {}", short(heading[0])), Kind::Station, points));
    }
    Ok(curves)
}
