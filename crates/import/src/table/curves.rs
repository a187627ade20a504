//! A merged table to the curves of a net.

use super::heading::{Family, Measure};
use super::named::{self, NamedLines};
use super::offsets::{Line, Offsets};
use super::section::Sections;
use crate::Report;
use crate::report::at_cell;
use loftsman_lines::internal::{Hints, extent, least_by, point, polynomial, splined};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

pub fn net(offsets: &Offsets, report: &mut Report) -> (Net, Hints) {
    let named = named::gather(offsets, report);
    let heights = offsets
        .lines
        .iter()
        .filter(|line| line.measure == Measure::Height)
        .flat_map(|line| &line.cells)
        .flat_map(|cell| cell.values.iter().copied());
    let depth = extent(heights.chain(offsets.of(Family::Waterline).map(|line| line.level)));
    let mut sections = Sections {
        offsets,
        named: &named,
        half_beam: offsets.half_beam(),
        depth,
        contours: contours(offsets),
        above_deck: 0,
        estimated_ends: 0,
        estimated_decks: 0,
        keel_room: None,
        misfits: Vec::new(),
    };

    let mut hints = Hints {
        is_table: true,
        deck_is_given: named.deck.is_some(),
        contour: offsets.contour.clone(),
        ..Hints::default()
    };
    hints.profile_is_given = !offsets.contour.is_empty() && named.centre.iter().any(|heights| !heights.is_empty());

    let mut curves = Vec::new();
    let (mut tops, mut keels) = (Vec::new(), Vec::new());
    for (index, station) in offsets.stations.iter().enumerate() {
        let pieces = sections.pieces(index);
        tops.push(pieces.last().and_then(|piece| piece.last()).map(|top| top.position));
        for misfit in sections.misfits.drain(..) {
            let Some(line) = offsets.of(Family::Buttock).find(|line| line.level == misfit.position.y) else { continue };
            let cell = line.cells[index].source.as_ref().map_or("", |source| &source.0);
            report.warn(at_cell(Diagnostic::new(DiagnosticKind::Conflict, format!("{cell} (station {}, {}) contradicts the half-breadths above and below it and is left out; one of them is mistyped", station.name, line.name)).at(misfit.position), cell));
        }
        if pieces.is_empty() {
            // Lines that end on this station, at the stem or the stern, still tell where the profile is.
            let ends = named.deck.iter().chain(&named.chines).filter_map(|line| Some(line.points[index]?.1));
            let heights = ends.chain(named.centre[index].iter().copied().filter(|&z| z != 0.0));
            hints.contour.extend(heights.map(|z| Vec3::new(station.x, 0.0, z)));
            hints.empty_stations.push(station.x);
        }
        keels.extend((!pieces.is_empty()).then_some((curves.len(), sections.keel_room)));
        let name = if station.name.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            format!("ST{}", station.name)
        } else {
            station.name.clone()
        };
        curves.extend(pieces.into_iter().map(|points| NetCurve::new(name.clone(), Kind::Station, points)));
    }
    fair_keel(&mut curves, &keels);
    curves.extend(chines(offsets, &named));
    // A waterline has a corner where it crosses a chine, and the table does not say where that is.
    if named.chines.is_empty() {
        curves.extend(offsets.of(Family::Waterline).flat_map(|line| waterline(offsets, line, &tops, depth)));
    }
    if sections.above_deck > 0 {
        report.unused.push(format!("{} offsets above the top edge", sections.above_deck));
    }
    if sections.estimated_ends > 0 {
        report.inferred.push(format!("{} heights at which a station meets the centreline", sections.estimated_ends));
    }
    if sections.estimated_decks > 0 {
        report.inferred.push(format!(
            "the half-breadth of the deck at {} stations, from the waterlines",
            sections.estimated_decks
        ));
    }
    (Net::new(curves), hints)
}

/// Draws each estimated keel point toward the line between its neighbours, as far as the table allows.
fn fair_keel(curves: &mut [NetCurve], keels: &[(usize, Option<[f64; 2]>)]) {
    const PASSES: usize = 4;
    for run in (0..PASSES).flat_map(|_| keels.windows(3)) {
        let [aft, here, fore] = [0, 1, 2].map(|i| curves[run[i].0].points[0].position);
        let Some([low, high]) = run[1].1.filter(|[low, high]| (low..=high).contains(&&here.z)) else { continue };
        // Beside a stem or a sternpost the neighbours say nothing.
        if (aft.z - here.z).abs().max((fore.z - here.z).abs()) < 1.5 * (high - low) {
            let between = polynomial(&[(aft.x, aft.z), (fore.x, fore.z)], here.x);
            let margin = 0.05 * (high - low);
            curves[run[1].0].points[0].position.z =
                ((here.z + between) / 2.0).max(low + margin).min((high - margin).max(here.z));
        }
    }
}

/// The stern and the stem through the outermost point at each waterline.
fn contours(offsets: &Offsets) -> [Vec<Vec3>; 2] {
    let middle = (offsets.stations[0].x + offsets.stations[offsets.stations.len() - 1].x) / 2.0;
    [-1.0, 1.0].map(|outward| {
        let mut points: Vec<Vec3> =
            offsets.contour.iter().copied().filter(|p| (p.x - middle) * outward > 0.0).collect();
        points.sort_by(|a, b| a.z.total_cmp(&b.z).then((outward * b.x).total_cmp(&(outward * a.x))));
        points.dedup_by(|a, b| a.z == b.z);
        splined(&points.into_iter().map(|p| NetPoint::new(p, false)).collect::<Vec<_>>())
    })
}

fn chines(offsets: &Offsets, named: &NamedLines) -> Vec<NetCurve> {
    let mut curves = Vec::new();
    for chine in &named.chines {
        let points: Vec<NetPoint> = chine
            .points
            .iter()
            .zip(&offsets.stations)
            .filter_map(|(at, station)| Some(point(station.x, (*at)?.0?, (*at)?.1)))
            .collect();
        // Where it has run into the centreline it is the profile.
        let runs = points.chunk_by(|a, b| a.position.y > 0.0 || b.position.y > 0.0).filter(|run| run.len() > 1);
        curves.extend(runs.map(|run| NetCurve::new(chine.name.clone(), Kind::Knuckle, run.to_vec())));
    }
    curves
}

/// The runs of a waterline over neighbouring stations, each carried on to the contour where that is given.
fn waterline(offsets: &Offsets, line: &Line, tops: &[Option<Vec3>], depth: f64) -> Vec<NetCurve> {
    let stations = &offsets.stations;
    let is_below_top = |i: usize| tops[i].is_some_and(|top| line.level < top.z - 1e-3 * depth);
    let breadth = |i: usize| line.cells[i].single().filter(|&y| y > 0.0 && is_below_top(i));
    let end = |last: usize, next: usize, outward: f64| {
        let limit = stations.get(next).map_or(f64::INFINITY, |next| (next.x - stations[last].x).abs());
        let is_clear = line.cells.get(next).is_none_or(|cell| cell.widest() <= 0.0 && !cell.is_missing);
        let distance = |p: &&Vec3| (p.x - stations[last].x) * outward;
        let ends = offsets.contour.iter().filter(|p| p.z == line.level && distance(p) > 0.0 && distance(p) <= limit);
        // A waterline that is still wide there ends on the transom, not at the contour.
        least_by(ends, distance)
            .filter(|p| is_clear && (next < stations.len() || line.cells[last].widest() < 3.0 * distance(p)))
            .map(|&p| NetPoint::new(p, false))
    };
    let indices: Vec<usize> = (0..stations.len()).collect();
    let runs = indices.split(|&i| breadth(i).is_none()).filter(|run| run.len() > 2);
    let curve = |run: &[usize]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let at = |&i: &usize| {
            let mut point = point(stations[i].x, line.cells[i].widest(), line.level);
            point.line = line.cells[i].source.as_ref().map(|source| source.1);
            point
        };
        let points = end(first, first.wrapping_sub(1), -1.0).into_iter().chain(run.iter().map(at)).chain(end(
            last,
            last + 1,
            1.0,
        ));
        NetCurve::new(line.name.clone(), Kind::Waterline, points.collect())
    };
    runs.map(curve).collect()
}
