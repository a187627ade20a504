//! Deck, chine and keel lines, from their columns of half-breadths and heights.

use super::heading::{Family, Measure, gist};
use super::offsets::{Line, Offsets};
use crate::Report;
use crate::words::Label;
use loftsman_lines::internal::{least_by, polynomial, quantile};

/// A line with its half-breadth, where that is given, and its height at each station.
pub struct Named {
    pub name: String,
    pub points: Vec<Option<(Option<f64>, f64)>>,
    /// The stations at which it is estimated.
    pub estimated: Vec<usize>,
    /// Its first cell in the file.
    cell: Option<String>,
}

#[derive(Default)]
pub struct NamedLines {
    /// The top edge.
    pub deck: Option<Named>,
    /// Chines, rabbets and the edges of a keel.
    pub chines: Vec<Named>,
    /// Other lines that run along the shell, such as the edges of planks.
    pub longitudinals: Vec<Named>,
    /// Decks below the top edge.
    pub lower_decks: Vec<Named>,
    /// The heights at which each station meets the centreline, in rising order.
    pub centre: Vec<Vec<f64>>,
}

pub fn gather(offsets: &Offsets, report: &mut Report) -> NamedLines {
    let mut lines = NamedLines { centre: vec![Vec::new(); offsets.stations.len()], ..NamedLines::default() };
    let (mut decks, mut centres) = (Vec::new(), Vec::new());
    for family in [Family::Deck, Family::Chine, Family::Rabbet, Family::Keel, Family::Longitudinal] {
        let (pairs, lone_breadths) = paired(offsets, family);
        for line in lone_breadths.into_iter().filter(|_| !matches!(family, Family::Keel | Family::Rabbet)) {
            leave_out(format!("the half-breadths of {:?}, which has no heights", line.name), line.first_cell(), report);
        }
        for (breadths, heights) in pairs {
            let point = |i: usize| {
                let (y, z) = (breadths.and_then(|line| line.cells[i].single()), heights.cells[i].single()?);
                // A pair of zeros says that the line is not there.
                (z != 0.0 || (family != Family::Deck && y != Some(0.0)) || family == Family::Keel)
                    .then_some((y.map(|y| y.max(0.0)), z))
            };
            let named = Named {
                name: heights.name.clone(),
                points: (0..offsets.stations.len()).map(point).collect(),
                estimated: Vec::new(),
                cell: heights.first_cell().map(String::from),
            };
            match (family, breadths) {
                (Family::Deck, _) => decks.push(named),
                (Family::Longitudinal, _) => lines.longitudinals.push(named),
                (_, Some(line)) if line.cells.iter().any(|cell| cell.widest() > 0.0) => lines.chines.push(named),
                (Family::Chine, _) => leave_out(
                    format!("the heights of {:?}, which has no half-breadths", named.name),
                    heights.first_cell(),
                    report,
                ),
                _ => centres.push(heights),
            }
        }
    }
    // Where several lines run along the centreline, the highest is the hull and the others are its keel.
    let height = |line: &&Line| quantile(line.cells.iter().flat_map(|cell| cell.values.first().copied()), 0.5);
    let centre = least_by(centres.iter().copied(), |line| -height(line));
    for line in centres {
        if centre.is_some_and(|centre| std::ptr::eq(centre, line)) {
            lines.centre = line.cells.iter().map(|cell| cell.values.clone()).collect();
            lines.centre.iter_mut().for_each(|heights| heights.sort_by(f64::total_cmp));
        } else {
            leave_out(
                format!("the heights of {:?}, which lies below the shell on the centreline", line.name),
                line.first_cell(),
                report,
            );
        }
    }
    let level = |line: &Named| quantile(line.points.iter().flatten().map(|point| point.1), 0.5);
    if decks.is_empty() {
        let top = offsets.of(Family::Waterline).next_back().map_or(f64::MIN, |line| line.level);
        let highest = least_by(0..lines.longitudinals.len(), |&i| -level(&lines.longitudinals[i]));
        let highest = highest.filter(|&i| level(&lines.longitudinals[i]) >= top);
        decks.extend(highest.map(|i| lines.longitudinals.remove(i)));
    }
    let count = |deck: &Named| deck.points.iter().flatten().count();
    let most = decks.iter().map(count).max().unwrap_or(0);
    decks.sort_by(|a, b| level(a).total_cmp(&level(b)));
    if let Some(top) = decks.iter().rposition(|deck| count(deck) + most / 10 >= most && most > 0) {
        for deck in decks.drain(top + 1..) {
            leave_out(
                format!("{:?}, which runs over only part of the length, above the top edge", deck.name),
                deck.cell.as_deref(),
                report,
            );
        }
        lines.deck = decks.pop().map(|deck| bridged(deck, offsets, report));
        lines.lower_decks = decks;
    }
    carry_chines_on(&mut lines, offsets, report);
    lines
}

fn leave_out(what: String, cell: Option<&str>, report: &mut Report) {
    report.leave_out(cell.map_or(what.clone(), |cell| format!("{what} (from {cell} on)")), cell);
}

/// Carries the chines on to a station that has nothing but its deck edge, so that the bottom keeps its run.
fn carry_chines_on(lines: &mut NamedLines, offsets: &Offsets, report: &mut Report) {
    let Some(deck) = &lines.deck else { return };
    for (station, top) in deck.points.iter().enumerate() {
        let Some((Some(breadth), height)) = top.filter(|top| top.0 > Some(0.0)) else { continue };
        if offsets.lines.iter().any(|line| line.family != Family::Deck && !line.cells[station].values.is_empty()) {
            continue;
        }
        for chine in &mut lines.chines {
            let mut known: Vec<(f64, f64, f64)> = (station.saturating_sub(3)..offsets.stations.len().min(station + 4))
                .filter_map(|i| Some((offsets.stations[i].x, chine.points[i]?.0?, chine.points[i]?.1)))
                .collect();
            let x = offsets.stations[station].x;
            known.sort_by(|a, b| (a.0 - x).abs().total_cmp(&(b.0 - x).abs()));
            known.truncate(3);
            let Some(nearest) = known.first() else { continue };
            let y = polynomial(&known.iter().map(|point| (point.0, point.1)).collect::<Vec<_>>(), x);
            let z = polynomial(&known.iter().map(|point| (point.0, point.2)).collect::<Vec<_>>(), x);
            let lowest = known.iter().fold(nearest.2, |lowest, point| lowest.min(point.2));
            chine.points[station] = Some((Some(y.clamp(0.0, breadth)), z.max(lowest).min((nearest.2 + height) / 2.0)));
            chine.estimated.push(station);
            report.inferred.push(format!("{:?} at station {}", chine.name, offsets.stations[station].name));
        }
    }
}

/// A column of half-breadths, if there is one, and its column of heights.
type Pair<'a> = (Option<&'a Line>, &'a Line);

/// Each column of heights with its half-breadths, and the half-breadths that are left over.
fn paired(offsets: &Offsets, family: Family) -> (Vec<Pair<'_>>, Vec<&Line>) {
    let (heights, mut breadths): (Vec<&Line>, Vec<&Line>) =
        offsets.of(family).take(crate::limits::TABLES.1).partition(|line| line.measure == Measure::Height);
    let mut pairs: Vec<Pair> = heights.into_iter().map(|line| (None, line)).collect();
    let gist = |line: &Line| gist(&Label::parse(&line.name));
    let is_even = pairs.len() == breadths.len();
    // The surest matches come first: by name, by the gist of the name, by order.
    for pass in 0..3 {
        let is_alike = |a: &Line, b: &Line| match pass {
            0 => a.name.eq_ignore_ascii_case(&b.name),
            1 => gist(a) == gist(b),
            _ => is_even,
        };
        for (partner, heights) in pairs.iter_mut().filter(|pair| pair.0.is_none()) {
            *partner = breadths.iter().position(|line| is_alike(line, heights)).map(|index| breadths.remove(index));
        }
    }
    (pairs, breadths)
}

/// The deck with its heights filled in at the stations in between that lack one.
fn bridged(mut deck: Named, offsets: &Offsets, report: &mut Report) -> Named {
    let known: Vec<(f64, f64)> = deck
        .points
        .iter()
        .zip(&offsets.stations)
        .filter_map(|(point, station)| Some((station.x, (*point)?.1)))
        .collect();
    for (index, (point, station)) in
        deck.points.iter_mut().zip(&offsets.stations).enumerate().filter(|(_, (point, _))| point.is_none())
    {
        let next = known.partition_point(|known| known.0 < station.x);
        if next > 0 && next < known.len() {
            *point = Some((None, polynomial(&known[next - 1..=next], station.x)));
            deck.estimated.push(index);
            report.inferred.push(format!("the height of the deck at station {}", station.name));
        }
    }
    deck
}
