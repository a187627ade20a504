//! What each curve of a sketch is, from where it lies.

use super::axes::is_flat;
use crate::words::{Label, Word};
use crate::{Problem, Report, limits};
use loftsman_lines::internal::{
    LEAST_CORNER, Size, crossings, extent, join, least_by, list, nearest, range, splined, turns,
};
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::Vec3;

/// A curve that passes the stations within this share of the half-beam lies on the hull.
const ON_HULL: f64 = 0.02;

/// Up to this many fore-and-aft curves without stations are the edges of a chine hull's panels.
const MOST_CHINES: usize = 6;

/// Gives each curve its kind, and leaves out those that are not on the hull.
pub fn classify(net: Net, report: &mut Report) -> Result<Net, Problem> {
    let Some(size) = Size::of(&net) else {
        let cure = "give each section its own position along the hull; in a flat drawing, put each on a layer named like \"ST 5\"";
        return Err(Problem::whole("its curves all lie in one plane", cure));
    };
    let (mut stations, mut centreline, mut others, mut kept) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for mut curve in net.curves {
        let is_central = curve.positions().all(|p| p.y.abs() <= size.gap());
        let is_across = is_flat(&curve, 0);
        match curve.kind {
            Kind::Station => stations.push(curve),
            Kind::Diagonal | Kind::Buttock if is_central && curve.points.len() > 1 => centreline.push(curve),
            Kind::Diagonal if is_across => {
                curve.kind = Kind::Station;
                stations.push(curve);
            }
            Kind::Diagonal => others.push(curve),
            _ => kept.push(curve),
        }
    }
    stations.sort_by(|a, b| a.points[0].position.x.total_cmp(&b.points[0].position.x));
    limits::STATIONS.check(
        stations
            .chunk_by(|a, b| a.points[0].position.x == b.points[0].position.x)
            .filter(|plane| plane[0].points.len() > 1)
            .count(),
    )?;
    let mut hull = Hull { stations, size };
    let mut unused = Vec::new();
    let others: Vec<NetCurve> = others.into_iter().flat_map(|curve| positive_parts(curve, &hull.size)).collect();
    let others = join_alike(others, &hull.size);
    if hull.stations.iter().filter(|curve| curve.points.len() > 1).count() < 2 {
        kept.extend(without_stations(others)?);
        hull.stations.clear();
    } else {
        for mut curve in others {
            match hull.kind_of(&curve) {
                Some(kind) => {
                    curve.kind = kind;
                    kept.push(curve);
                }
                None => unused.push(curve.name),
            }
        }
    }
    let below_deck = centreline.into_iter().flat_map(|curve| hull.below_deck(curve)).collect();
    for mut curve in join(below_deck, hull.size.gap(), |_| true) {
        curve.points.iter_mut().for_each(|p| p.position.y = 0.0);
        curve.kind = Kind::Profile;
        if hull.is_profile(&curve) { kept.push(curve) } else { unused.push(curve.name) }
    }
    for chine in kept.iter().filter(|curve| curve.kind == Kind::Knuckle) {
        hull.mark(chine);
    }
    if !unused.is_empty() {
        report.leave_out(format!("curves that are not on the hull: {}", list(unused)), None);
    }
    Ok(Net::new(hull.stations.into_iter().chain(kept).collect()))
}

/// The parts of a curve on the side y ≥ 0.
fn positive_parts(curve: NetCurve, size: &Size) -> Vec<NetCurve> {
    let mut points = Vec::with_capacity(curve.points.len());
    for (i, &p) in curve.points.iter().enumerate() {
        let before = curve.points[i.saturating_sub(1)].position;
        if before.y * p.position.y < 0.0 && before.y.abs().min(p.position.y.abs()) > size.on_centre() {
            let crossing = before.lerp(&p.position, before.y / (before.y - p.position.y));
            points.push(loftsman_lines::internal::point(crossing.x, 0.0, crossing.z));
        }
        points.push(p);
    }
    let parts = points.split(|p| p.position.y < -size.on_centre()).filter(|part| part.len() > 1);
    parts.map(|part| NetCurve::new(curve.name.clone(), curve.kind, part.to_vec())).collect()
}

/// Joins the pieces of fore-and-aft curves, but not a deck to the transom that it meets.
fn join_alike(curves: Vec<NetCurve>, size: &Size) -> Vec<NetCurve> {
    let (along, across): (Vec<_>, Vec<_>) = curves.into_iter().partition(|curve| !runs_across(curve));
    let may_join = |end: Vec3| end.y > size.gap();
    [along, across].into_iter().flat_map(|curves| join(curves, size.on_centre(), may_join)).collect()
}

fn runs_across(curve: &NetCurve) -> bool {
    let [length, breadth, height] = [0, 1, 2].map(|axis| extent(curve.positions().map(|p| p[axis])));
    length < breadth.max(height) && !is_flat(curve, 2) && !is_flat(curve, 1)
}

fn plane_kind(curve: &NetCurve) -> Kind {
    [(2, Kind::Waterline), (1, Kind::Buttock)]
        .into_iter()
        .find(|(axis, _)| is_flat(curve, *axis))
        .map_or(Kind::Diagonal, |(_, kind)| kind)
}

/// Names fore-and-aft curves that have no stations to be compared with.
fn without_stations(mut curves: Vec<NetCurve>) -> Result<Vec<NetCurve>, Problem> {
    if 2 * curves.iter().filter(|curve| runs_across(curve)).count() > curves.len() {
        return Err(Problem::whole(
            "its sections do not lie in planes of constant x",
            "give plane stations, or fore-and-aft curves",
        ));
    }
    curves.retain(|curve| !runs_across(curve));
    let are_chines = curves.len() <= MOST_CHINES && curves.iter().any(|curve| plane_kind(curve) != Kind::Waterline)
        || curves.len() == 2;
    for curve in &mut curves {
        curve.kind = if are_chines { Kind::Knuckle } else { plane_kind(curve) };
    }
    Ok(curves)
}

/// The stations, from aft forward.
struct Hull {
    stations: Vec<NetCurve>,
    size: Size,
}

/// Where a curve crosses a station plane, and the piece of station that is nearest.
struct Meeting {
    at: Vec3,
    station: usize,
    distance: f64,
}

impl Hull {
    /// The curve's meetings with some of the stations; with all of them if `every`.
    fn meetings(&self, curve: &NetCurve, every: bool) -> Vec<Meeting> {
        /// So many stations tell what a curve is.
        const ENOUGH: usize = 40;
        let x = |station: &usize| self.stations[*station].points[0].position.x;
        let indices: Vec<usize> = (0..self.stations.len()).filter(|&i| self.stations[i].points.len() > 1).collect();
        let [low, high] = range(curve.positions().map(|p| p.x));
        let planes: Vec<&[usize]> = indices
            .chunk_by(|a, b| x(b) - x(a) < self.size.gap())
            .filter(|plane| (low..=high).contains(&x(&plane[0])))
            .collect();
        let line = splined(&curve.points);
        let meet = |plane: &&[usize]| {
            let pairs = crossings(&line, 0, x(&plane[0]))
                .take(ENOUGH)
                .flat_map(|at| plane.iter().map(move |&station| (at, station)));
            let measure = |(at, station): (Vec3, usize)| {
                Some(Meeting { at, station, distance: nearest(self.stations[station].positions(), at)?.distance })
            };
            least_by(pairs.filter_map(measure), |meeting| meeting.distance)
        };
        planes.iter().step_by(if every { 1 } else { planes.len() / ENOUGH + 1 }).filter_map(meet).collect()
    }

    fn kind_of(&self, curve: &NetCurve) -> Option<Kind> {
        let label = Label::parse(&curve.name);
        let [inner, outer] = range([curve.points[0].position.y, curve.points[curve.points.len() - 1].position.y]);
        let [aft, forward] = range(self.stations.iter().map(|station| station.points[0].position.x));
        let is_at_end = curve.positions().any(|p| p.x <= aft || p.x >= forward);
        if runs_across(curve) && is_at_end && inner <= self.size.gap() && outer > self.size.gap() {
            return Some(Kind::Transom);
        }
        let meetings = self.meetings(curve, false);
        let mostly = |test: &dyn Fn(&Meeting) -> bool| {
            4 * meetings.iter().filter(|meeting| test(meeting)).count() >= 3 * meetings.len()
        };
        let near = ON_HULL * self.size.half_beam;
        if meetings.is_empty() || !mostly(&|meeting| meeting.distance < near) {
            return (meetings.is_empty() && curve.points.len() > 2 && plane_kind(curve) != Kind::Diagonal)
                .then(|| plane_kind(curve));
        }
        let is_at_top = |meeting: &Meeting| {
            let x = self.stations[meeting.station].points[0].position.x;
            self.top_at(x).is_some_and(|top| (meeting.at.z - top).abs() < near / 2.0)
        };
        let is_at_corner = |meeting: &Meeting| {
            let points = &self.stations[meeting.station].points;
            let turns = turns(points);
            let is_sharp = |i: usize| {
                i == 0 || i + 1 == points.len() || turns[i] > LEAST_CORNER.max(3.0 * turns[i - 1].max(turns[i + 1]))
            };
            (0..points.len())
                .any(|i| (points[i].position - meeting.at).norm() < near / 2.0 && (points[i].knuckle || is_sharp(i)))
        };
        Some(if mostly(&is_at_top) {
            Kind::Deck
        } else if label.has(Word::Chine) || (meetings.len() > 2 && mostly(&is_at_corner)) {
            Kind::Knuckle
        } else {
            plane_kind(curve)
        })
    }

    /// The highest point of the station at `x`, or of the next one forward.
    fn top_at(&self, x: f64) -> Option<f64> {
        let place = |station: &NetCurve| station.points[0].position.x;
        let from = &self.stations[self.stations.partition_point(|station| place(station) < x - self.size.gap())..];
        let plane = from.iter().take_while(|station| place(station) < place(&from[0]) + self.size.gap());
        from.first().map(|_| range(plane.flat_map(NetCurve::positions).map(|p| p.z))[1])
    }

    /// The parts of a centreline curve that are not the middle of the deck.
    fn below_deck(&self, curve: NetCurve) -> Vec<NetCurve> {
        let first = self.stations.first().map_or(f64::INFINITY, |station| station.points[0].position.x);
        let high = self.size.keel + 0.6 * self.size.depth;
        let is_deck = |a: Vec3, b: Vec3| {
            let middle = (a + b) / 2.0;
            let is_level = (b.z - a.z).abs() < 0.3 * (b.x - a.x).abs();
            let top =
                self.top_at(middle.x.max(first)).or_else(|| self.top_at(self.stations.last()?.points[0].position.x));
            is_level && middle.z > high && top.is_some_and(|top| middle.z > top - 0.02 * self.size.depth)
        };
        let parts = curve.points.chunk_by(|a, b| !is_deck(a.position, b.position)).filter(|part| part.len() > 1);
        parts.map(|part| NetCurve::new(curve.name.clone(), curve.kind, part.to_vec())).collect()
    }

    /// Whether a curve on the centreplane is the profile, and not a baseline or a grid line.
    fn is_profile(&self, curve: &NetCurve) -> bool {
        let meetings = self.meetings(curve, false);
        let flush = meetings.iter().filter(|meeting| meeting.distance < ON_HULL * self.size.half_beam).count();
        if meetings.is_empty() {
            curve.points.len() > 2 || self.stations.is_empty()
        } else {
            10 * flush >= 9 * meetings.len()
        }
    }

    /// Marks the corner where `chine` meets each station.
    fn mark(&mut self, chine: &NetCurve) {
        for meeting in self.meetings(chine, true) {
            let distance = |p: &&mut loftsman_lines::NetPoint| (p.position - meeting.at).norm();
            let nearest = least_by(&mut self.stations[meeting.station].points, distance);
            if let Some(corner) = nearest.filter(|p| distance(p) < ON_HULL * self.size.half_beam) {
                corner.knuckle = true;
            }
        }
    }
}
