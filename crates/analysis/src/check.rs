use crate::gauge::{Gauge, Reading};
use crate::survey::{Survey, mark_sharp};
use crate::{Error, FreeEdge, Report, Seam, SeamKind, Settings, Summary, area, folds};
use loftsman_brep::{Link, Topology};
use loftsman_nurbs::{Bounds, Face, Vec3, polyline};
use rayon::prelude::*;

/// Faces are a half hull if no more than this fraction of their breadth lies across y = 0.
const HALF_HULL_OVERLAP: f64 = 0.02;
/// The largest y part of a unit tangent on the centreline. An edge that only ends there has more.
const ALONG_CENTRELINE: f64 = 0.1;

/// Finds and measures every seam between `faces`, and looks for folds inside them.
pub fn check(faces: &[Face], settings: &Settings) -> Result<Report, Error> {
    settings.validate()?;
    if faces.is_empty() {
        return Err(Error::NoFaces);
    }
    let topology = Topology::new(faces, settings.search);
    let links: Vec<&Link> = topology.links.iter().filter(|link| !link.collapsed).collect();
    let Bounds { low, high } =
        Bounds::around(topology.links.iter().flat_map(|link| &link.stations).map(|station| station.point));
    let is_half = settings.centreline && (-low.y).min(high.y) <= HALF_HULL_OVERLAP * (high.y - low.y);
    let near_plane = |point: Vec3| 2.0 * point.y.abs() <= settings.search;

    let survey = |&link| {
        let (link, mut readings): (&Link, _) = (link, Vec::new());
        let touching = link.stations.iter().filter(|station| near_plane(station.point)).count();
        if link.uses.len() == 2 || (is_half && touching >= 2) {
            readings = Gauge { faces, link }.survey();
        }
        let on_centreline = link.uses.len() == 1 || touching == link.stations.len();
        Survey { link, sharp: vec![false; readings.len()], readings, on_centreline }
    };
    let (mut surveys, unmeasured): (Vec<Survey>, Vec<Survey>) =
        links.par_iter().map(survey).partition(|survey| !kinds(survey, settings).iter().all(Option::is_none));
    mark_sharp(&mut surveys, topology.vertices.len(), high.y - low.y, settings);

    let (seams, free_edges): (Vec<_>, Vec<_>) =
        surveys.par_iter().map(|survey| divide(faces, survey, settings)).unzip();
    let seams: Vec<Seam> = seams.into_iter().flatten().collect();
    let whole_edge =
        |survey: &Survey| free_edge(survey.link, survey.link.stations.iter().map(|station| station.point).collect());
    let mut free_edges: Vec<FreeEdge> =
        unmeasured.iter().map(whole_edge).chain(free_edges.into_iter().flatten()).collect();
    free_edges.sort_by_key(|edge| edge.face);

    let midship = settings.midship.unwrap_or(low.x.midpoint(high.x));
    let (mirrored, joined): (Vec<&Seam>, Vec<&Seam>) = seams.iter().partition(|seam| seam.kind.is_centreline());
    Ok(Report {
        faces: faces.len(),
        area: faces.par_iter().map(area).collect::<Vec<_>>().iter().sum(),
        free_edges,
        folds: folds(faces),
        collapsed_edges: topology.links.len() - links.len(),
        midship,
        whole: Summary::of(&joined, |_| true),
        forebody: Summary::of(&joined, |x| (x >= midship) != settings.bow_at_low_x),
        afterbody: Summary::of(&joined, |x| (x < midship) != settings.bow_at_low_x),
        centreline: Summary::of(&mirrored, |_| true),
        seams,
    })
}

/// What each reading lies on; `None` is a free edge.
fn kinds(survey: &Survey, settings: &Settings) -> Vec<Option<SeamKind>> {
    let readings = &survey.readings;
    if survey.link.uses.len() == 2 {
        return survey
            .sharp
            .iter()
            .map(|&sharp| Some(if sharp { SeamKind::Knuckle } else { SeamKind::Smooth }))
            .collect();
    }
    // An edge that leaves the centreline counts only as far as it lies exactly on it.
    let stays = readings.iter().all(|reading| reading.sample.gap <= settings.search);
    let reach = if stays { settings.search } else { settings.limits.gap };
    let along = |reading: &Reading| reading.sample.gap <= reach && reading.tangent.y.abs() <= ALONG_CENTRELINE;
    let kind = |i: usize| {
        let in_a_row =
            readings[i.saturating_sub(1)..(i + 2).min(readings.len())].iter().filter(|r| along(r)).count() > 1;
        let kind = if survey.sharp[i] { SeamKind::SharpCentreline } else { SeamKind::RoundCentreline };
        (along(&readings[i]) && in_a_row).then_some(kind)
    };
    (0..readings.len()).map(kind).collect()
}

/// Cuts a survey wherever its kind changes.
fn divide(faces: &[Face], survey: &Survey, settings: &Settings) -> (Vec<Seam>, Vec<FreeEdge>) {
    let mut kinds = kinds(survey, settings);
    // A lone smooth reading that passes, as where a knuckle fades out at the very end, is no seam.
    for i in 0..kinds.len() {
        let sides = [i.checked_sub(1), Some(i + 1)].map(|k| kinds.get(k?).copied());
        let sharp = sides.iter().flatten().all(|kind| kind.is_some_and(SeamKind::is_sharp));
        if sharp && kinds[i].is_some() && survey.readings[i].sample.angle <= settings.limits.angle {
            kinds[i] = sides.into_iter().flatten().next().flatten();
        }
    }
    let (mut seams, mut free_edges, mut start) = (Vec::new(), Vec::new(), 0_usize);
    for run in kinds.chunk_by(|a, b| a == b) {
        let end = start + run.len();
        // The step between two runs goes to the one with the looser limits.
        let takes = |k: usize| kinds.get(k).is_some_and(|next| next.is_some() && run[0].is_none_or(SeamKind::is_sharp));
        let readings =
            &survey.readings[start - usize::from(start > 0 && takes(start - 1))..end + usize::from(takes(end))];
        match run[0] {
            Some(kind) => seams.push(Gauge { faces, link: survey.link }.seam(kind, readings)),
            None => {
                free_edges.push(free_edge(survey.link, readings.iter().map(|reading| reading.sample.point).collect()))
            }
        }
        start = end;
    }
    (seams, free_edges)
}

fn free_edge(link: &Link, points: Vec<Vec3>) -> FreeEdge {
    let length = polyline::length(points.iter().copied());
    FreeEdge { face: link.uses[0].face, length, points }
}
