//! A merged table to the curves of a net.

use super::heading::{Family, Measure};
use super::keel::{self, KeelPoint};
use super::named::{self, Named};
use super::offsets::{Line, Offsets};
use super::section::Sections;
use crate::Report;
use crate::report::at_cell;
use loftsman_lines::internal::{Hints, extent, least_by, list, point, short, splined};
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
        above_deck: Vec::new(),
        conflicts: Vec::new(),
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
        keels.extend((!pieces.is_empty()).then_some(KeelPoint { curve: curves.len(), room: sections.keel_room }));
        let name = if station.name.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            format!("ST{}", station.name)
        } else {
            station.name.clone()
        };
        curves.extend(pieces.into_iter().map(|points| NetCurve::new(name.clone(), Kind::Station, points)));
    }
    keel::fair(&mut curves, &keels, depth);
    curves.extend(along(offsets, &named.chines, Kind::Knuckle));
    curves.extend(along(offsets, &named.longitudinals, Kind::Diagonal));
    // A waterline has a corner where it crosses a chine, and the table does not say where that is.
    if named.chines.is_empty() {
        curves.extend(offsets.of(Family::Waterline).flat_map(|line| waterline(offsets, line, &tops, depth)));
    }
    if !sections.above_deck.is_empty() {
        let cell = |p: &NetPoint| {
            let station = offsets.stations.iter().position(|station| station.x == p.position.x)?;
            let is_source = |line: &&Line| line.level == p.position[if line.family == Family::Buttock { 1 } else { 2 }];
            Some(offsets.lines.iter().find(is_source)?.cells[station].source.as_ref()?.0.clone())
        };
        let cells: Vec<String> = sections.above_deck.iter().take(100).filter_map(cell).collect();
        let what = format!("{} offsets above the top edge: {}", sections.above_deck.len(), list(&cells));
        report.leave_out(what, cells.first().map(String::as_str));
    }
    for &index in &sections.conflicts {
        let (station, heights) = (&offsets.stations[index], &named.centre[index]);
        let source = offsets.of(Family::Keel).find_map(|line| line.cells[index].source.as_ref());
        let cell = source.map_or("", |source| &source.0);
        let message = format!(
            "{cell} (station {}) leaves no hull between z = {} and {} m, but the waterlines there have half-breadths, which are used",
            station.name,
            short(heights[1]),
            short(heights[2])
        );
        let position = Vec3::new(station.x, 0.0, heights[1]);
        report.warn(at_cell(Diagnostic::new(DiagnosticKind::Conflict, message).at(position), cell));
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

/// The named lines as curves of one kind.
fn along(offsets: &Offsets, lines: &[Named], kind: Kind) -> Vec<NetCurve> {
    let mut curves = Vec::new();
    for line in lines {
        let points: Vec<NetPoint> = line
            .points
            .iter()
            .zip(&offsets.stations)
            .filter_map(|(at, station)| Some(point(station.x, (*at)?.0?, (*at)?.1)))
            .collect();
        // Where it has run into the centreline it is the profile.
        let runs = points.chunk_by(|a, b| a.position.y > 0.0 || b.position.y > 0.0).filter(|run| run.len() > 1);
        curves.extend(runs.map(|run| NetCurve::new(line.name.clone(), kind, run.to_vec())));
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
