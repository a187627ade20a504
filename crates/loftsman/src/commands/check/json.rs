//! The seam report as data.

use loftsman_analysis::{Extent, Fold, FreeEdge, Inflections, Report, Seam, SeamKind, Settings, Summary};
use loftsman_nurbs::{Face, Vec3};
use serde_json::{Value, json};

pub fn of(report: &Report, inflections: &[Inflections], faces: &[Face], settings: &Settings) -> Value {
    let limits = &settings.limits;
    let describe = |seam: &Seam| {
        json!({
            "kind": seam.kind.name(),
            "faces": seam.faces,
            "names": seam.faces.map(|face| &faces[face].name),
            "length_m": seam.length,
            "gap_mm": extent(&seam.gap, 1e3),
            "angle_deg": extent(&seam.angle, 1.0),
            "curvature_per_m": extent(&seam.curvature, 1.0),
            "flipped": seam.flipped,
            "within_limits": seam.within(limits),
        })
    };
    let seams = |kinds: &[SeamKind]| {
        report.seams.iter().filter(|seam| kinds.contains(&seam.kind)).map(describe).collect::<Value>()
    };
    let free = |edge: &FreeEdge| {
        let ends = [edge.points.first(), edge.points.last()].map(|end| end.copied().map(point));
        json!({ "face": edge.face, "name": faces[edge.face].name, "length_m": edge.length, "ends": ends })
    };
    let fold = |fold: &Fold| json!({ "face": fold.face, "name": faces[fold.face].name, "at": point(fold.point) });
    let family = |found: &Inflections| {
        let at: Vec<[f64; 3]> = found.points.iter().copied().map(point).collect();
        (found.family, json!({ "cuts": found.cuts, "count": at.len(), "per_cut": found.per_cut(), "at": at }))
    };
    let (gap, angle, curvature) = (&report.whole.gap, &report.whole.angle, &report.whole.curvature);
    let most = |extent: &Option<Extent>| extent.as_ref().map_or(0.0, |extent| extent.max);
    let worst = |extent: &Option<Extent>| extent.as_ref().map(|extent| point(extent.worst));
    json!({
        "faces": report.faces,
        "area_m2": report.area,
        "max_gap_mm": most(gap) * 1e3,
        "max_gap_at": worst(gap),
        "max_angle_deg": most(angle),
        "max_angle_at": worst(angle),
        "max_curvature_per_m": most(curvature),
        "max_curvature_at": worst(curvature),
        "within_limits": report.within(limits),
        "limits": {
            "gap_mm": limits.gap * 1e3,
            "angle_deg": limits.angle,
            "curvature_per_m": limits.curvature,
            "search_mm": settings.search * 1e3,
        },
        "midship_m": report.midship,
        "forebody": summary(&report.forebody),
        "afterbody": summary(&report.afterbody),
        "centreline": summary(&report.centreline),
        "seams": seams(&[SeamKind::Smooth]),
        "knuckles": seams(&[SeamKind::Knuckle]),
        "centreline_seams": seams(&[SeamKind::RoundCentreline, SeamKind::SharpCentreline]),
        "free_edges": report.free_edges.iter().map(free).collect::<Value>(),
        "collapsed_edges": report.collapsed_edges,
        "folds": report.folds.iter().map(fold).collect::<Value>(),
        "inflections": inflections.iter().map(family).collect::<Value>(),
    })
}

fn point(point: Vec3) -> [f64; 3] {
    point.into()
}

fn extent(extent: &Extent, factor: f64) -> Value {
    json!({ "min": extent.min * factor, "max": extent.max * factor, "at": point(extent.worst) })
}

fn summary(part: &Summary) -> Value {
    json!({
        "seams": part.seams,
        "length_m": part.length,
        "gap_mm": part.gap.as_ref().map(|gap| extent(gap, 1e3)),
        "angle_deg": part.angle.as_ref().map(|angle| extent(angle, 1.0)),
        "curvature_per_m": part.curvature.as_ref().map(|curvature| extent(curvature, 1.0)),
    })
}
