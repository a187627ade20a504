//! Adds the curves that a sparse net lacks.

mod chines;
mod corners;
mod cut;
mod end;
mod flats;
mod infill;
mod outline;
mod planes;
mod rim;
mod section;
mod stem;

use crate::{Kind, Net, NetCurve};
use loftsman_nurbs::Vec3;
use planes::Plane;
use rim::GivenRim;

/// Nets with more curves or stations than these are left as they are, which bounds the work.
pub const MOST_CURVES: usize = 20_000;
pub const MOST_STATIONS: usize = 2_000;

/// No coordinate of a real file comes near this, in any unit; squares and cubes of it stay finite.
pub const LARGEST_NUMBER: f64 = 1e9;

/// A net with the curves that it lacked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Completed {
    /// The net.
    pub net: Net,
    /// What was inferred, one phrase each; empty if the net is unchanged.
    pub inferred: Vec<String>,
}

/// Infers the profile, deck and transom that `net` lacks, and closes its ends.
///
/// A complete net comes back unchanged. So does one that cannot be completed without hiding a
/// fault: fewer than two stations, or a given profile or deck that is broken or stops short.
///
/// ```
/// use loftsman_lines::{Kind, Net, NetCurve};
/// use loftsman_nurbs::Vec3;
///
/// let station = |x: f64, y: f64| {
///     let points = [(0.0, 0.0), (0.8 * y, 0.3), (y, 1.0)].map(|(y, z)| Vec3::new(x, y, z));
///     NetCurve::smooth("station", Kind::Station, points)
/// };
/// let stations = Net::new(vec![station(0.0, 0.9), station(2.0, 1.0), station(4.0, 0.8), station(6.0, 0.2)]);
/// let whole = loftsman_lines::complete(&stations).net;
/// for kind in [Kind::Profile, Kind::Deck, Kind::Transom, Kind::Knuckle] {
///     assert_eq!(whole.of_kind(kind).count(), 1);
/// }
/// assert_eq!(loftsman_lines::complete(&whole).net, whole);
/// ```
pub fn complete(net: &Net) -> Completed {
    let hints = Hints { is_net: true, ..Hints::default() };
    complete_with(net, hints).unwrap_or_else(|| Completed { net: net.clone(), inferred: Vec::new() })
}

/// What a reader knows beyond the curves.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The curves were written as a net, so a rim that is given is not second-guessed.
    pub is_net: bool,
    /// The stations were drawn from a table: they have no deck, and few points do not make a polygon.
    pub is_table: bool,
    /// The stations end at a given deck line, which need not be reported as inferred.
    pub deck_is_given: bool,
    /// The same for keel heights with stem and stern contours.
    pub profile_is_given: bool,
    /// Points of the profile, in no order.
    pub contour: Vec<Vec3>,
    /// The x of stations that have no breadth.
    pub empty_stations: Vec<f64>,
}

/// The main dimensions, which scale every tolerance.
pub struct Size {
    pub length: f64,
    pub half_beam: f64,
    pub depth: f64,
    pub keel: f64,
}

impl Size {
    pub fn of(net: &Net) -> Option<Self> {
        let [low, high] =
            net.bounds().filter(|_| net.positions().all(|p| p.iter().all(|value| value.abs() < LARGEST_NUMBER)))?;
        let size = Self { length: high.x - low.x, half_beam: high.y, depth: high.z - low.z, keel: low.z };
        (size.length.min(size.half_beam).min(size.depth) > 1e-6).then_some(size)
    }

    /// A point this near the centreplane is on it.
    pub fn on_centre(&self) -> f64 {
        1e-4 * self.half_beam
    }

    /// Curves whose ends are this near each other meet.
    pub fn gap(&self) -> f64 {
        2e-3 * self.half_beam
    }
}

/// The mirror image fore and aft.
fn reflect(p: Vec3) -> Vec3 {
    Vec3::new(-p.x, p.y, p.z)
}

/// The completed net, or `None` if it is to stay as it is.
pub fn complete_with(net: &Net, mut hints: Hints) -> Option<Completed> {
    let size = Size::of(net)?;
    if net.curves.len() > MOST_CURVES {
        return None;
    }
    let mut given = GivenRim::of(net, &size);
    let has_both = !given.profile.is_empty() && !given.deck.is_empty();
    let deck_ends =
        || given.deck.iter().flat_map(|deck| [deck.points[0].position, deck.points[deck.points.len() - 1].position]);
    if hints.is_net && has_both && (!given.transoms.is_empty() || deck_ends().all(|end| end.y <= 10.0 * size.gap())) {
        return None;
    }
    let (mut net, mut inferences) = (net.clone(), Vec::new());
    if net.of_kind(Kind::Station).next().is_none() {
        cut::stations(&mut net, &size, &mut inferences);
        given = GivenRim::of(&net, &size);
    }
    let mut planes = planes::gather(&net, &size, &mut hints, &mut inferences);
    if planes.len() < 2 || planes.len() > MOST_STATIONS || !planes.iter().any(Plane::reaches_deck) {
        return None;
    }
    let sound = [
        given.profile.is_empty() || GivenRim::spans(&given.profile, planes.iter(), &size),
        given.deck.is_empty()
            || GivenRim::spans(&given.deck, planes.iter().filter(|plane| plane.reaches_deck()), &size),
    ];
    for (kind, chains) in [(Kind::Profile, &mut given.profile), (Kind::Deck, &mut given.deck)]
        .into_iter()
        .zip(sound)
        .filter(|(_, sound)| !sound)
        .map(|(part, _)| part)
    {
        if hints.is_net {
            return None;
        }
        inferences.push(format!("the given {} does not run from end to end, so it is drawn anew", kind.name()));
        hints
            .contour
            .extend(std::mem::take(chains).iter().flat_map(NetCurve::positions).filter(|_| kind == Kind::Profile));
        net.curves.retain(|curve| curve.kind != kind);
    }
    let others = net.curves.iter().filter(|curve| !curve.kind.is_rim() && curve.kind != Kind::Station);
    let ends = others.flat_map(|curve| [curve.points.first(), curve.points.last()]).flatten().map(|p| p.position);
    hints.contour.extend(ends.filter(|p| p.y <= size.on_centre()).map(|p| Vec3::new(p.x, 0.0, p.z)));
    hints.contour.sort_by(|a, b| a.z.total_cmp(&b.z).then(a.x.total_cmp(&b.x)));
    hints.contour.dedup();
    hints.contour = hints.contour.iter().copied().step_by(hints.contour.len() / MOST_STATIONS + 1).collect();

    let is_marked = planes.iter().flat_map(|plane| &plane.pieces).any(|piece| piece.points.iter().any(|p| p.knuckle));
    if !(hints.is_net && is_marked) {
        corners::mark_stations(&mut planes, &size, &hints, &mut inferences);
    }
    for piece in planes.iter_mut().flat_map(|plane| &mut plane.pieces) {
        flats::hold_station(&mut piece.points);
    }
    let mut rim = rim::build(&net, &mut planes, given, &size, &hints, &mut inferences);
    let mut chines: Vec<NetCurve> = net.of_kind(Kind::Knuckle).cloned().collect();
    if chines.is_empty() && planes.len() > 1 {
        chines = chines::link(&planes);
    }
    for chine in chines.iter_mut().take(corners::MOST_CORNERS) {
        chines::extend(chine, &planes, &mut rim, &size);
    }
    let is_barge = rim.transoms.iter().filter(|end| end.positions().any(|p| p.y > size.half_beam / 2.0)).count() > 1;
    let edges = [&mut rim.profile, &mut rim.deck].into_iter().chain(&mut chines);
    for edge in edges.filter(|edge| !hints.is_net || net.of_kind(edge.kind).next().is_none()) {
        flats::hold_edge(&mut edge.points, is_barge);
    }
    let between = infill::stations(&planes, &rim, &chines);
    if !between.is_empty() {
        inferences.push(format!("{} stations between the given ones", between.len()));
    }
    for plane in planes.iter_mut().filter(|plane| rim.replaced.contains(&plane.x)) {
        plane.pieces.pop();
    }
    planes.extend(between);
    planes.sort_by(|a, b| a.x.total_cmp(&b.x));
    net.curves.retain(|curve| !curve.kind.is_rim() && !matches!(curve.kind, Kind::Station | Kind::Knuckle));
    let stations = planes.into_iter().flat_map(lettered);
    let curves =
        [rim.profile, rim.deck].into_iter().chain(rim.transoms).chain(chines).chain(stations).chain(net.curves);
    Some(Completed { net: Net::new(curves.collect()), inferred: inferences })
}

/// The pieces of a plane, with `a`, `b`, … after their name where they share one.
fn lettered(mut plane: Plane) -> Vec<NetCurve> {
    if plane.pieces.len() > 1 && plane.pieces[0].name == plane.pieces[1].name {
        plane.pieces.iter_mut().zip(('a'..='z').cycle()).for_each(|(piece, letter)| piece.name.push(letter));
    }
    plane.pieces
}
