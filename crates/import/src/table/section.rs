//! The offsets of one station, to its pieces.

use super::heading::{Family, Measure};
use super::named::NamedLines;
use super::offsets::{Cell, Line, Offsets};
use super::shape::{self, Bound, Spot};
use loftsman_lines::NetPoint;
use loftsman_lines::internal::{least_by, point, polynomial, range};
use loftsman_nurbs::Vec3;

/// A station can part into bulb and flare only where it is narrower than this share of the half-beam.
const NARROW: f64 = 0.35;

/// What the stations of one table share.
pub struct Sections<'a> {
    pub offsets: &'a Offsets,
    pub named: &'a NamedLines,
    pub half_beam: f64,
    pub depth: f64,
    /// The stern and the stem as polylines, where they are given.
    pub contours: [Vec<Vec3>; 2],
    /// For the report.
    pub above_deck: Vec<NetPoint>,
    pub estimated_ends: usize,
    pub estimated_decks: usize,
    /// The heights between which the keel of the last station must lie, if it was estimated.
    pub keel_room: Option<[f64; 2]>,
    pub misfits: Vec<NetPoint>,
    /// The stations whose heights on the centreline contradict their half-breadths.
    pub conflicts: Vec<usize>,
}

impl Sections<'_> {
    /// The pieces of a station from the lowest up; none if it has no breadth.
    pub fn pieces(&mut self, station: usize) -> Vec<Vec<NetPoint>> {
        self.keel_room = None;
        let (spots, deck) = self.spots(station);
        let mut centre = &self.named.centre[station][..];
        // Past an even number of crossings the centreline is in the open, where no waterline has a breadth.
        let is_in_the_open = |spot: &&Spot| {
            let (p, margin) = (spot.point.position, 0.02 * self.depth);
            let [below, above] = [-margin, margin].map(|shift| centre.partition_point(|&z| z < p.z + shift));
            spot.is_firm && p.y > 0.02 * self.half_beam && below == above && below > 0 && below % 2 == 0
        };
        if centre.len() > 2 && spots.iter().filter(is_in_the_open).count() > 1 {
            centre = &centre[..1];
            self.conflicts.push(station);
        }
        if spots.iter().chain(&deck).all(|spot| spot.point.position.y <= 0.0) {
            return Vec::new();
        }
        let cuts = self.cuts(station, &spots, deck.as_ref(), centre);
        let group = |spot: &Spot| cuts.partition_point(|cut| cut.z < spot.point.position.z);
        let highest = range(spots.iter().chain(&deck).filter(|spot| spot.is_firm).map(|spot| spot.point.position.z))[1];
        let mut pieces = Vec::new();
        for index in 0..=cuts.len() {
            let mut spots: Vec<Spot> = spots.iter().filter(|spot| group(spot) == index).copied().collect();
            let top = deck.filter(|deck| group(deck) == index);
            let (floor, ceiling) = (index.checked_sub(1).map(|below| cuts[below]), cuts.get(index).copied());
            let is_within =
                |z: &&f64| floor.is_none_or(|floor| **z >= floor.z) && ceiling.is_none_or(|ceiling| **z <= ceiling.z);
            let ends: Vec<f64> = centre.iter().filter(is_within).copied().collect();
            if !spots
                .iter()
                .chain(&top)
                .any(|spot| spot.point.position.y > 0.0 && (spot.is_firm || cuts.is_empty() || !ends.is_empty()))
            {
                continue;
            }
            spots.sort_by(|a, b| {
                a.point
                    .position
                    .z
                    .total_cmp(&b.point.position.z)
                    .then(a.point.position.y.total_cmp(&b.point.position.y))
            });
            let rising: Vec<NetPoint> = spots.iter().chain(&top).map(|spot| spot.point).collect();
            let x = self.offsets.stations[station].x;
            let mut first =
                ends.first().map(|&z| vec![point(x, 0.0, z)]).unwrap_or_else(|| self.lower_end(&rising, floor));
            spots.extend(first.drain(1..).map(|point| Spot { point, is_firm: true }));
            spots.extend(self.flat_of_bottom(station, first[0]).filter(|_| pieces.is_empty()));
            let last = match (top, ends.get(1)) {
                (Some(top), _) => Some(top.point),
                (None, Some(&z)) => Some(point(x, 0.0, z)),
                (None, None) => ceiling.and_then(|ceiling| self.upper_end(&rising, ceiling, highest > ceiling.z)),
            };
            pieces.push(shape::thread(first[0], spots, last, self.half_beam, &mut self.misfits));
        }
        pieces
    }

    fn at(&self, station: usize, y: f64, z: f64, cell: Option<&Cell>) -> NetPoint {
        let mut point = point(self.offsets.stations[station].x, y, z);
        point.line = cell.and_then(|cell| Some(cell.source.as_ref()?.1));
        point
    }

    /// The points below the deck, and the deck edge.
    fn spots(&mut self, station: usize) -> (Vec<Spot>, Option<Spot>) {
        let mut spots = Vec::new();
        for line in self.offsets.of(Family::Waterline) {
            let cell = &line.cells[station];
            spots.extend(cell.values.iter().filter(|&&y| y > 0.0).map(|&y| Spot {
                point: self.at(station, y, line.level, Some(cell)),
                is_firm: cell.values.len() == 1,
            }));
        }
        let named = [
            (&self.named.chines, true, true),
            (&self.named.longitudinals, false, true),
            (&self.named.lower_decks, false, false),
        ];
        for (lines, knuckle, is_firm) in named {
            for line in lines {
                let Some((Some(y), z)) = line.points[station] else { continue };
                let mut point = self.at(station, y, z, None);
                (point.knuckle, point.inferred) = (knuckle, line.estimated.contains(&station));
                spots.push(Spot { point, is_firm });
            }
        }
        let deck = self.named.deck.as_ref().and_then(|deck| deck.points[station]).and_then(|(y, z)| {
            let breadth = y.or_else(|| self.deck_breadth(&spots, z))?;
            let mut point = self.at(station, breadth, z, None);
            point.inferred = y.is_none() && spots.iter().all(|spot| spot.point.position != point.position);
            Some(Spot { point, is_firm: true })
        });
        // A height of 0 is the flat bottom only where the lowest waterline is wider; elsewhere it means no hull.
        let lowest = self.offsets.of(Family::Waterline).next().map(|line| line.cells[station].widest());
        let widest = range(spots.iter().chain(&deck).map(|spot| spot.point.position.y))[1];
        let flat =
            lowest.unwrap_or(if self.named.centre[station].first().is_none_or(|&z| z <= 0.0) { widest } else { 0.0 });
        for line in self.offsets.of(Family::Buttock).filter(|line| line.level > 0.0) {
            let cell = &line.cells[station];
            let heights = cell
                .values
                .iter()
                .filter(|&&z| z != self.offsets.height_origin || line.level <= flat || cell.values.len() > 1);
            spots.extend(heights.map(|&z| Spot { point: self.at(station, line.level, z, Some(cell)), is_firm: false }));
        }
        for cell in self.offsets.of(Family::FlatOfSide).map(|line| &line.cells[station]).filter(|_| widest > 0.0) {
            spots.extend(
                cell.values
                    .iter()
                    .filter(|&&z| z > 0.0)
                    .map(|&z| Spot { point: self.at(station, widest, z, Some(cell)), is_firm: false }),
            );
        }
        if let Some(top) = deck.map(|deck| deck.point.position.z) {
            let slack = 1e-4 * self.depth;
            self.above_deck.extend(spots.iter().map(|spot| spot.point).filter(|p| p.position.z > top + slack));
            spots.retain(|spot| {
                spot.point.position.z < top - slack || (spot.point.knuckle && spot.point.position.z <= top + slack)
            });
        }
        (spots, deck)
    }

    /// The half-breadth at the height of a deck that has none, from the two nearest waterlines.
    fn deck_breadth(&mut self, spots: &[Spot], z: f64) -> Option<f64> {
        let mut near: Vec<(f64, f64)> = spots
            .iter()
            .filter(|spot| spot.is_firm)
            .map(|spot| (spot.point.position.z, spot.point.position.y))
            .collect();
        near.sort_by(|a, b| (a.0 - z).abs().total_cmp(&(b.0 - z).abs()));
        near.dedup_by(|a, b| a.0 == b.0);
        near.truncate(2);
        let &(height, breadth) = near.first().filter(|(height, _)| (z - height).abs() < 0.4 * self.depth)?;
        self.estimated_decks += usize::from(height != z);
        Some(polynomial(&near, z).max(breadth / 2.0))
    }

    fn flat_of_bottom(&self, station: usize, keel: NetPoint) -> Option<Spot> {
        let has_heights = |family: Family| {
            self.named.chines.iter().any(|chine| self.offsets.of(family).any(|line| line.name == chine.name))
        };
        let is_edge = |family: Family| {
            family == Family::FlatOfBottom || (matches!(family, Family::Keel | Family::Rabbet) && !has_heights(family))
        };
        let cells = self
            .offsets
            .lines
            .iter()
            .filter(|line| is_edge(line.family) && line.measure == Measure::HalfBreadth)
            .map(|line| &line.cells[station]);
        let cell = least_by(cells, |cell| -cell.widest()).filter(|cell| cell.widest() > 0.0)?;
        Some(Spot { point: self.at(station, cell.widest(), keel.position.z, Some(cell)), is_firm: true })
    }

    /// The heights at which the station has no hull, in rising order.
    fn cuts(&self, station: usize, spots: &[Spot], deck: Option<&Spot>, centre: &[f64]) -> Vec<Bound> {
        let is_complete = self.named.centre.iter().any(|heights| heights.len() > 1);
        if is_complete && !centre.is_empty() {
            return centre[1..]
                .chunks_exact(2)
                .map(|gap| Bound { z: (gap[0] + gap[1]) / 2.0, is_zero: false })
                .collect();
        }
        let points = || spots.iter().chain(deck).map(|spot| spot.point.position).filter(|p| p.y > 0.0);
        let mut cuts = Vec::new();
        let waterlines: Vec<&Line> = self.offsets.of(Family::Waterline).collect();
        for (index, line) in waterlines
            .iter()
            .enumerate()
            .filter(|(_, line)| line.cells[station].widest() <= 0.0 && !line.cells[station].is_missing)
        {
            let bound = Bound { z: line.level, is_zero: !line.cells[station].values.is_empty() };
            let below = least_by(points().filter(|p| p.z < bound.z), |p| -p.z);
            let above = least_by(points().filter(|p| p.z >= bound.z), |p| p.z);
            // One empty cell is a gap only above a bulb that narrows toward it, here or on a neighbour.
            let breadth = |line: usize, station: usize| {
                waterlines.get(line).and_then(|line| line.cells.get(station)).map_or(0.0, Cell::widest)
            };
            let narrows = |line: usize, station: usize| {
                breadth(line, station) > 0.0 && breadth(line, station) < breadth(line.wrapping_sub(1), station)
            };
            let is_neck = [index.wrapping_sub(1), index + 1].iter().any(|&next| breadth(next, station) <= 0.0)
                || narrows(index.wrapping_sub(1), station)
                || [station.wrapping_sub(1), station + 1].iter().any(|&next| narrows(index, next));
            let is_over_keel = centre.first().is_some_and(|&keel| keel < bound.z);
            let is_cut = match (below, above) {
                (Some(below), Some(above)) => {
                    is_neck
                        && self.named.chines.is_empty()
                        && below.y.min(above.y) < NARROW * self.half_beam
                        && spots.iter().any(|spot| spot.is_firm && spot.point.position.z < bound.z)
                }
                (None, Some(_)) if is_over_keel => bound.is_zero && self.named.chines.is_empty(),
                _ => deck.is_none_or(|deck| bound.z < deck.point.position.z),
            };
            cuts.extend(is_cut.then_some(bound));
        }
        cuts
    }

    /// The point on the centreline below `rising`, and the edge of a flat bottom if it has one.
    fn lower_end(&mut self, rising: &[NetPoint], floor: Option<Bound>) -> Vec<NetPoint> {
        let lowest = rising[0].position;
        if lowest.y <= 0.0 || rising[0].knuckle {
            return vec![point(lowest.x, 0.0, lowest.z)];
        }
        let levels: Vec<f64> = self.offsets.of(Family::Waterline).map(|line| line.level).collect();
        let step = levels.windows(2).map(|pair| pair[1] - pair[0]).take(2).fold(0.0, f64::max);
        let bottom = levels.first().copied().unwrap_or(0.0).min(lowest.z);
        // Below the lowest waterline lies the baseline, if that is about one spacing away.
        let baseline = if bottom > 0.0 && (bottom <= 1.5 * step || levels.len() < 2) { 0.0 } else { bottom };
        // A dome or a fin below the baseline goes on below its lowest waterline.
        let reaching = self
            .offsets
            .of(Family::Waterline)
            .next()
            .map_or(0, |line| line.cells.iter().filter(|cell| cell.widest() > 0.0).count());
        let is_appendage = floor.is_none() && bottom < 0.0 && 3 * reaching < self.offsets.stations.len() && step > 0.0;
        let bound = floor.unwrap_or(Bound { z: if is_appendage { bottom - step } else { baseline }, is_zero: true });
        self.estimated_ends += usize::from(lowest.z > bound.z);
        if let Some(z) = self.on_contour(lowest.x, [bound.z, lowest.z]) {
            return vec![NetPoint::estimate(Vec3::new(lowest.x, 0.0, z))];
        }
        let end = shape::bottom(
            rising,
            bound,
            !is_appendage && (bound.z <= baseline || (bound.z == bottom && bound.is_zero)),
        );
        if end[0].position.z > bound.z || (end.len() == 1 && lowest.z > bound.z) {
            self.keel_room.get_or_insert([bound.z, lowest.z]);
        }
        end
    }

    /// The point on the centreline above `rising`, unless that ends at a deck which the table lacks.
    fn upper_end(&mut self, rising: &[NetPoint], ceiling: Bound, hull_goes_on: bool) -> Option<NetPoint> {
        let top = rising[rising.len() - 1].position;
        let tapers = rising.iter().any(|p| p.position.y > 1.02 * top.y)
            || top.z < self.offsets.of(Family::Waterline).next()?.level + 0.6 * self.depth;
        let is_bulb = tapers && top.y < NARROW * self.half_beam;
        if !hull_goes_on && !is_bulb {
            return None;
        }
        self.estimated_ends += 1;
        let flipped: Vec<NetPoint> = rising.iter().rev().map(|p| point(top.x, p.position.y, -p.position.z)).collect();
        let estimate = || -shape::bottom(&flipped, Bound { z: -ceiling.z, ..ceiling }, false)[0].position.z;
        Some(NetPoint::estimate(Vec3::new(
            top.x,
            0.0,
            self.on_contour(top.x, [top.z, ceiling.z]).unwrap_or_else(estimate),
        )))
    }

    fn on_contour(&self, x: f64, [low, high]: [f64; 2]) -> Option<f64> {
        self.contours
            .iter()
            .flat_map(|contour| loftsman_lines::internal::crossings(contour, 0, x))
            .map(|p| p.z)
            .find(|z| (low..=high).contains(z))
    }
}
