//! GHS geometry files.

use super::{as_count, at_line, excerpt, point_at};
use crate::cells::number::Separators;
use crate::sketch::Sketch;
use crate::{Format, Problem, Report, Unit, limits};
use loftsman_lines::internal::{extent, list, range, short};
use loftsman_lines::{Kind, Net, NetCurve};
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
    let shapes: HashMap<&str, &Block> = marked("*").map(|block| (item(block, 0), block)).collect();
    let components: HashMap<&str, &Block> = marked("**").map(|block| (item(block, 0), block)).collect();
    let displacers = || marked("***").filter(|part| numbers(item(part, 2)) == [1.0]);
    let hull = displacers().find(|part| item(part, 0).to_ascii_uppercase().starts_with("HULL")).or(displacers().next());

    let (mut bodies, mut points) = (Vec::new(), 0);
    let members = hull.into_iter().flat_map(|part| part.iter().skip(6)).filter_map(|(_, name)| components.get(name));
    for component in members.filter(|component| numbers(item(component, 2)).first().is_some_and(|&effect| effect > 0.0))
    {
        let name = item(component, 4);
        let shape = shapes.get(name).ok_or_else(|| {
            at_line(component[0].0, format!("the shape {} is missing", excerpt(name)), "export the file again")
        })?;
        let shift = Vec3::from_iterator(numbers(item(component, 3)).into_iter().chain([0.0; 3]));
        points += shape.len();
        limits::POINTS.check(points)?;
        bodies.push((name, Net::new(sections(shape)?).mapped(|p| p + shift)));
    }
    if bodies.is_empty() {
        bodies = marked("*")
            .map(|shape| Ok((item(shape, 0), Net::new(sections(shape)?))))
            .collect::<Result<_, Problem>>()?;
    }
    // The largest body is the hull, with those that carry it on fore or aft. The rest are appendages.
    let bulk = |body: &Net| [0, 1, 2].map(|axis| extent(body.positions().map(|p| p[axis]))).iter().product::<f64>();
    bodies.sort_by_cached_key(|(_, body)| std::cmp::Reverse(bulk(body) as u64));
    let mut sketch = Sketch { unit: Some(Unit::Foot), x_grows_aft: true, ..Sketch::default() };
    let (mut taken, mut used) = (Vec::<[f64; 2]>::new(), Vec::new());
    for (name, body) in bodies {
        let [low, high] = range(body.positions().map(|p| p.x));
        if taken.iter().all(|other| high.min(other[1]) - low.max(other[0]) < 0.02 * (high - low)) {
            taken.push([low, high]);
            used.push(name);
            sketch.curves.extend(body.curves);
        }
    }
    let unused: Vec<&str> = marked("*").map(|shape| item(shape, 0)).filter(|name| !used.contains(name)).collect();
    if !unused.is_empty() {
        report.unused.push(format!("tanks, appendages and other shapes: {}", list(unused)));
    }
    report.format = Format::Ghs;
    Ok(Some(sketch))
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
