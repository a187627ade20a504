//! The seam report for people.

use crate::console::table;
use loftsman_analysis::{Extent, Inflections, Limits, Report, Seam, SeamKind, Summary};
use loftsman_nurbs::Face;
use loftsman_workflow::{format_length, format_point};

/// Each measure's name, its factor from the report's unit, and its decimals.
const MEASURES: [(&str, f64, usize); 3] =
    [("gap (C0), mm", 1e3, 6), ("angle (G1), °", 1.0, 4), ("curvature (G2), 1/m", 1.0, 4)];

pub fn of(report: &Report, inflections: &[Inflections], faces: &[Face], limits: &Limits) -> String {
    let name =
        |face: usize| if faces[face].name.is_empty() { format!("face {}", face + 1) } else { faces[face].name.clone() };
    let mut parts = Vec::new();
    let lists = [
        ("Seams", &[SeamKind::Smooth][..]),
        ("Knuckles", &[SeamKind::Knuckle]),
        ("Centreline", &[SeamKind::RoundCentreline, SeamKind::SharpCentreline]),
    ];
    for (title, kinds) in lists {
        let mut seams: Vec<&Seam> = report.seams.iter().filter(|seam| kinds.contains(&seam.kind)).collect();
        seams.sort_by(|a, b| a.within(limits).cmp(&b.within(limits)).then(b.angle.max.total_cmp(&a.angle.max)));
        let header =
            [title, "", "length m", "gap mm", "angle °", "curvature 1/m", "worst at"].map(String::from).to_vec();
        let rows: Vec<_> = [header].into_iter().chain(seams.iter().map(|seam| seam_row(seam, &name, limits))).collect();
        parts.extend((rows.len() > 1).then(|| table(&rows, 2)));
    }
    let mut free = vec![["Free edges", "length m", "from", "to"].map(String::from).to_vec()];
    for edge in &report.free_edges {
        let ends =
            [edge.points.first(), edge.points.last()].map(|end| end.copied().map(format_point).unwrap_or_default());
        free.push([name(edge.face), format!("{:.3}", edge.length)].into_iter().chain(ends).collect());
    }
    parts.extend((free.len() > 1).then(|| table(&free, 1)));
    parts.extend(summaries(report));
    let mut fairness = vec![["Inflections", "cuts", "in all", "a cut"].map(String::from).to_vec()];
    fairness.extend(inflections.iter().map(|found| {
        vec![
            found.family.into(),
            found.cuts.to_string(),
            found.points.len().to_string(),
            format!("{:.2}", found.per_cut()),
        ]
    }));
    parts.push(table(&fairness, 1));
    let folds = report.folds.iter().map(|fold| format!("{} folds at {}", name(fold.face), format_point(fold.point)));
    parts.extend(folds.reduce(|lines, line| lines + "\n" + &line));
    parts.push(verdict(report, limits));
    format!("\n{}", parts.join("\n\n"))
}

fn seam_row(seam: &Seam, name: &impl Fn(usize) -> String, limits: &Limits) -> Vec<String> {
    let other = match seam.kind {
        SeamKind::RoundCentreline => "round".into(),
        SeamKind::SharpCentreline => "sharp".into(),
        _ => name(seam.faces[1]),
    };
    let verdict = if seam.within(limits) { "ok" } else { "BEYOND" };
    let mut row = vec![format!("{} | {other}", name(seam.faces[0])), verdict.into(), format!("{:.3}", seam.length)];
    for (extent, (_, factor, decimals)) in [&seam.gap, &seam.angle, &seam.curvature].into_iter().zip(MEASURES) {
        row.push(format!("{:.decimals$} to {:.decimals$}", extent.min * factor, extent.max * factor));
    }
    row.push(format_point(if seam.gap.max > limits.gap { seam.gap.worst } else { seam.angle.worst }));
    row
}

fn summaries(report: &Report) -> Option<String> {
    let mut rows = vec![["Summary", "", "minimum", "maximum", "worst at"].map(String::from).to_vec()];
    for (title, part) in
        [("Forebody", &report.forebody), ("Afterbody", &report.afterbody), ("Centreline", &report.centreline)]
    {
        let Summary { gap, angle, curvature, .. } = part;
        for (extent, (measure, factor, decimals)) in [gap, angle, curvature].into_iter().zip(MEASURES) {
            let Some(Extent { min, max, worst, .. }) = extent else { continue };
            let [min, max] = [min, max].map(|value| format!("{:.decimals$}", value * factor));
            rows.push(vec![title.into(), measure.into(), min, max, format_point(*worst)]);
        }
    }
    (rows.len() > 1).then(|| table(&rows, 2))
}

fn verdict(report: &Report, limits: &Limits) -> String {
    let count = |kind: SeamKind| report.of_kind(kind).count();
    let (seams, knuckles, free) = (count(SeamKind::Smooth), count(SeamKind::Knuckle), report.free_edges.len());
    let mut lines = vec![format!(
        "{} faces, {:.4} m²; {seams} seams, {knuckles} knuckles, {free} free edges",
        report.faces, report.area
    )];
    let flipped = report.seams.iter().filter(|seam| seam.flipped).count();
    lines
        .extend((flipped > 0).then(|| format!("At {flipped} seams the two faces have their fronts on opposite sides")));
    let curvature = limits.curvature.map_or(String::new(), |jump| format!(", curvature {jump} 1/m"));
    let wanted = format!("gap {}, angle {}°{curvature}", format_length(limits.gap), limits.angle);
    lines.push(match report.seams.iter().filter(|seam| !seam.within(limits)).count() {
        0 if !report.folds.is_empty() => format!("The seams pass, but {} of the faces fold", report.folds.len()),
        0 => format!("Within the limits: {wanted}"),
        beyond => format!("{beyond} of {} beyond the limits: {wanted}", report.seams.len()),
    });
    lines.join("\n")
}
