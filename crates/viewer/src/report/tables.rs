use super::{escape, seam_name};
use crate::scale::{figure, position};
use crate::scene::{Quantity, Verdict};
use loftsman_analysis::{Extent, Limits, Report, Summary};
use loftsman_workflow::Model;
use std::io::{self, Write};

/// The parts of the hull that the check sums up. The whole hull includes its centreline.
pub(crate) fn regions(report: &Report) -> [(&'static str, Summary); 4] {
    let (mut whole, centreline) = (report.whole, &report.centreline);
    whole.seams += centreline.seams;
    whole.length += centreline.length;
    for (own, other) in [
        (&mut whole.gap, centreline.gap),
        (&mut whole.angle, centreline.angle),
        (&mut whole.curvature, centreline.curvature),
    ] {
        let least = own.iter().chain(&other).map(|extent| extent.min).fold(f64::INFINITY, f64::min);
        *own = own.iter().chain(&other).copied().max_by(|a, b| a.max.total_cmp(&b.max));
        own.iter_mut().for_each(|extent| extent.min = least);
    }
    [("Whole hull", whole), ("Forebody", report.forebody), ("Afterbody", report.afterbody), ("Centreline", *centreline)]
}

fn head(out: &mut impl Write, leading: &str) -> io::Result<()> {
    write!(out, "<table>\n<tr>{leading}<th>Length, m</th>")?;
    for quantity in Quantity::ALL {
        write!(
            out,
            "<th>{}: {}, {}<small>least to most, and where</small></th>",
            quantity.order(),
            quantity.title().to_lowercase(),
            quantity.unit().0
        )?;
    }
    writeln!(out, "</tr>")
}

fn cell(out: &mut impl Write, quantity: Quantity, extent: Option<&Extent>, beyond: bool) -> io::Result<()> {
    let Some(extent) = extent else { return write!(out, "<td>–</td>") };
    let class = if beyond { " class=\"beyond\"" } else { "" };
    let [least, most] = [extent.min, extent.max].map(|value| quantity.number(value));
    write!(out, "<td{class}>{least} to <b>{most}</b><small>{}</small></td>", position(extent.worst))
}

pub(super) fn overview(out: &mut impl Write, report: &Report, limits: &Limits) -> io::Result<()> {
    let beyond = report.seams.iter().filter(|seam| !seam.within(limits)).count();
    let named = |quantity: Quantity| Some(format!("{} {}", quantity.title(), quantity.text(quantity.limit(limits)?)));
    let limits_text = Quantity::ALL.into_iter().filter_map(named).collect::<Vec<_>>().join(", ").to_lowercase();
    let (class, verdict) = match (report.within(limits), report.seams.len()) {
        (true, 0) => ("", "There are no seams to hold to the limits".into()),
        (true, _) => ("", "Every seam is within the limits".into()),
        (false, _) if beyond == 0 => (" beyond", "The seams are within the limits, but a face folds".into()),
        (false, all) => (" beyond", format!("{beyond} of {all} seams are beyond the limits")),
    };
    writeln!(out, "<p class=\"verdict{class}\"><b>{verdict}</b> ({limits_text}).</p>")?;
    let (faces, area, free) = (report.faces, figure(report.area), report.free_edges.len());
    writeln!(out, "<p>Faces: {faces}. Area: {area} m². Free edges: {free}. Midship: x = {:.3} m.</p>", report.midship)?;
    head(out, "<th class=\"text\">Part</th><th>Seams</th>")?;
    for (name, summary) in regions(report) {
        write!(out, "<tr><td class=\"text\">{name}</td><td>{}</td><td>{}</td>", summary.seams, figure(summary.length))?;
        for quantity in Quantity::ALL {
            let extent = quantity.summed(&summary);
            let beyond = extent.zip(quantity.limit(limits)).is_some_and(|(extent, limit)| extent.max > limit);
            cell(out, quantity, extent, beyond)?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</table>")
}

pub(super) fn fairness(out: &mut impl Write, model: &Model, report: &Report) -> io::Result<()> {
    writeln!(out, "<h2>Fairness</h2>")?;
    for fold in &report.folds {
        let name = escape(model.faces().get(fold.face).map_or("?", |face| &face.name));
        writeln!(out, "<p class=\"notice\">The face {name} folds over at {}.</p>", position(fold.point))?;
    }
    writeln!(out, "<p>An inflection is a place where a cut turns from convex to hollow. A fair hull has few.</p>")?;
    writeln!(
        out,
        "<table>\n<tr><th class=\"text\">Family</th><th>Cuts</th><th>Inflections</th><th>On each cut</th></tr>"
    )?;
    for found in loftsman_analysis::inflections(model.faces()) {
        let (family, cuts, count, mean) = (found.family, found.cuts, found.points.len(), found.per_cut());
        writeln!(out, "<tr><td class=\"text\">{family}</td><td>{cuts}</td><td>{count}</td><td>{mean:.2}</td></tr>")?;
    }
    writeln!(out, "</table>")
}

pub(super) fn seams(out: &mut impl Write, model: &Model, report: &Report, limits: &Limits) -> io::Result<()> {
    for (title, sharp) in [("Smooth seams", false), ("Knuckles and sharp centreline", true)] {
        let mut rows: Vec<_> = (1..).zip(&report.seams).filter(|(_, seam)| seam.kind.is_sharp() == sharp).collect();
        if rows.is_empty() {
            continue;
        }
        rows.sort_by(|(_, a), (_, b)| {
            a.within(limits).cmp(&b.within(limits)).then(b.angle.max.total_cmp(&a.angle.max))
        });
        writeln!(out, "<h2>{title}</h2>")?;
        head(out, "<th>No.</th><th class=\"text\">Between</th><th class=\"text\">Verdict</th>")?;
        for (number, seam) in rows {
            let (name, verdict) = (escape(&seam_name(model, seam)), Verdict::of(seam, limits).title());
            let flipped = if seam.flipped { "<small>the normals oppose</small>" } else { "" };
            write!(out, "<tr><td>{number}</td><td class=\"text\">{name}{flipped}</td>")?;
            write!(out, "<td class=\"text\">{verdict}</td><td>{}</td>", figure(seam.length))?;
            for quantity in Quantity::ALL {
                cell(out, quantity, Some(quantity.extent(seam)), quantity.exceeds(seam, limits))?;
            }
            writeln!(out, "</tr>")?;
        }
        writeln!(out, "</table>")?;
    }
    Ok(())
}

pub(super) fn free_edges(out: &mut impl Write, model: &Model, report: &Report) -> io::Result<()> {
    if report.free_edges.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "<h2>Free edges</h2>\n<p>An open hull has them along its deck and transom. Any other is a leak.</p>"
    )?;
    writeln!(out, "<table>\n<tr><th class=\"text\">Face</th><th>Length, m</th><th>From</th><th>To</th></tr>")?;
    for edge in &report.free_edges {
        let name = escape(model.faces().get(edge.face).map_or("?", |face| &face.name));
        let [from, to] =
            [edge.points.first(), edge.points.last()].map(|end| end.copied().map(position).unwrap_or_default());
        writeln!(
            out,
            "<tr><td class=\"text\">{name}</td><td>{}</td><td>{from}</td><td>{to}</td></tr>",
            figure(edge.length)
        )?;
    }
    writeln!(out, "</table>")
}
