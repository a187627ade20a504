//! Deck, chine and keel lines, from their columns of half-breadths and heights.

use super::heading::{Family, Measure};
use super::offsets::{Line, Offsets};
use crate::Report;
use crate::words::Label;
use loftsman_lines::internal::{least_by, polynomial, quantile};

/// A line with its half-breadth, where that is given, and its height at each station.
pub struct Named {
    pub name: String,
    pub points: Vec<Option<(Option<f64>, f64)>>,
}

#[derive(Default)]
pub struct NamedLines {
    /// The top edge.
    pub deck: Option<Named>,
    /// Chines, rabbets and the edges of a keel.
    pub chines: Vec<Named>,
    /// Decks below the top edge.
    pub lower_decks: Vec<Named>,
    /// The heights at which each station meets the centreline, in rising order.
    pub centre: Vec<Vec<f64>>,
}

pub fn gather(offsets: &Offsets, report: &mut Report) -> NamedLines {
    let mut lines = NamedLines { centre: vec![Vec::new(); offsets.stations.len()], ..NamedLines::default() };
    let (mut decks, mut centres) = (Vec::new(), Vec::new());
    for family in [Family::Deck, Family::Chine, Family::Rabbet, Family::Keel] {
        let (pairs, lone_breadths) = paired(offsets, family);
        for line in lone_breadths.into_iter().filter(|_| !matches!(family, Family::Keel | Family::Rabbet)) {
            report.unused.push(format!("the half-breadths of {:?}, which has no heights", line.name));
        }
        for (breadths, heights) in pairs {
            let point = |i: usize| {
                let (y, z) = (breadths.and_then(|line| line.cells[i].single()), heights.cells[i].single()?);
                // A pair of zeros says that the line is not there.
                (z != 0.0 || (family != Family::Deck && y != Some(0.0)) || family == Family::Keel)
                    .then_some((y.map(|y| y.max(0.0)), z))
            };
            let named = Named { name: heights.name.clone(), points: (0..offsets.stations.len()).map(point).collect() };
            match (family, breadths) {
                (Family::Deck, _) => decks.push(named),
                (_, Some(line)) if line.cells.iter().any(|cell| cell.widest() > 0.0) => lines.chines.push(named),
                (Family::Chine, _) => {
                    report.unused.push(format!("the heights of {:?}, which has no half-breadths", named.name))
                }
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
            report.unused.push(format!("the heights of {:?}, which lies below the shell on the centreline", line.name));
        }
    }
    let count = |deck: &Named| deck.points.iter().flatten().count();
    let most = decks.iter().map(count).max().unwrap_or(0);
    decks.sort_by(|a, b| {
        let [a, b] = [a, b].map(|deck| quantile(deck.points.iter().flatten().map(|point| point.1), 0.5));
        a.total_cmp(&b)
    });
    if let Some(top) = decks.iter().rposition(|deck| count(deck) + most / 10 >= most && most > 0) {
        for deck in decks.drain(top + 1..) {
            report.unused.push(format!("{:?}, which runs over only part of the length, above the top edge", deck.name));
        }
        lines.deck = decks.pop().map(|deck| bridged(deck, offsets, report));
        lines.lower_decks = decks;
    }
    lines
}

/// A column of half-breadths, if there is one, and its column of heights.
type Pair<'a> = (Option<&'a Line>, &'a Line);

/// Each column of heights with its half-breadths, and the half-breadths that are left over.
fn paired(offsets: &Offsets, family: Family) -> (Vec<Pair<'_>>, Vec<&Line>) {
    let (heights, mut breadths): (Vec<&Line>, Vec<&Line>) =
        offsets.of(family).take(crate::limits::TABLES.1).partition(|line| line.measure == Measure::Height);
    let mut pairs: Vec<Pair> = heights.into_iter().map(|line| (None, line)).collect();
    let gist = |line: &Line| {
        let label = Label::parse(&line.name);
        (label.rest, label.numbers)
    };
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
    for (point, station) in deck.points.iter_mut().zip(&offsets.stations).filter(|(point, _)| point.is_none()) {
        let next = known.partition_point(|known| known.0 < station.x);
        if next > 0 && next < known.len() {
            *point = Some((None, polynomial(&known[next - 1..=next], station.x)));
            report.inferred.push(format!("the height of the deck at station {}", station.name));
        }
    }
    deck
}
