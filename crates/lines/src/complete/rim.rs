//! The rim of the half hull, from what is given of it and from the stations.

use super::end::{Closure, End, Given, close};
use super::planes::Plane;
use super::stem::Body;
use super::{Findings, Hints, Size, corners, reflect};
use crate::geometry::{crossings, drop_repeats, join, least_by, nearest, range, splined};
use crate::text::{list, short};
use crate::{Cure, Diagnostic, DiagnosticKind, Kind, Net, NetCurve, NetPoint, Spline};
use loftsman_nurbs::Vec3;

/// The given curves of the rim, joined and running forward, or up in the case of a transom.
pub struct GivenRim {
    pub profile: Vec<NetCurve>,
    pub deck: Vec<NetCurve>,
    pub transoms: Vec<NetCurve>,
    /// Whether the deck edge stopped short of the aft and of the forward stations, so that its end is not known.
    deck_is_short: [bool; 2],
}

impl GivenRim {
    pub fn of(net: &Net, size: &Size) -> Self {
        let chains = |kind: Kind, axis: usize| {
            let mut chains =
                join(net.of_kind(kind).filter(|curve| curve.points.len() > 1).cloned().collect(), size.gap(), |_| true);
            for points in chains.iter_mut().map(|chain| &mut chain.points) {
                if points[0].position[axis] > points[points.len() - 1].position[axis] {
                    points.reverse();
                }
            }
            chains
        };
        Self {
            profile: chains(Kind::Profile, 0),
            deck: chains(Kind::Deck, 0),
            transoms: chains(Kind::Transom, 1),
            deck_is_short: [false; 2],
        }
    }

    /// Carries a deck edge that stops short on through the tops of the stations beyond it.
    pub(super) fn extend_deck(&mut self, planes: &[Plane], size: &Size, findings: &mut Findings) {
        let [deck] = &mut self.deck[..] else { return };
        let [low, high] = range(deck.positions().map(|p| p.x));
        let tops = || planes.iter().filter(|plane| plane.reaches_deck()).map(|plane| NetPoint::new(plane.top(), false));
        let aft: Vec<NetPoint> = tops().filter(|p| p.position.x < low - size.gap()).collect();
        let forward: Vec<NetPoint> = tops().filter(|p| p.position.x > high + size.gap()).collect();
        self.deck_is_short = [!aft.is_empty(), !forward.is_empty()];
        if self.deck_is_short.contains(&true) {
            deck.points = [aft, std::mem::take(&mut deck.points), forward].concat();
            let message =
                format!("the deck edge {:?} stops short; it is carried on through the tops of the stations", deck.name);
            findings.warn(DiagnosticKind::Mended, message);
        }
    }

    /// Whether `chains` is one curve that passes all of `planes`.
    pub fn spans<'a>(chains: &[NetCurve], planes: impl Iterator<Item = &'a Plane>, size: &Size) -> bool {
        let [first, last] = range(planes.map(|plane| plane.x));
        let [low, high] = range(chains.iter().flat_map(NetCurve::positions).map(|p| p.x));
        chains.len() == 1 && low <= first + size.gap() && high >= last - size.gap()
    }
}

/// The closed rim.
pub struct ClosedRim {
    pub profile: NetCurve,
    pub deck: NetCurve,
    pub transoms: Vec<NetCurve>,
    /// The x of the aft and the forward station where that became a transom.
    pub replaced: Vec<f64>,
}

/// Closes the rim round `planes`, and takes out those that it cannot pass.
pub(super) fn build(
    net: &Net,
    planes: &mut Vec<Plane>,
    given: GivenRim,
    size: &Size,
    hints: &Hints,
    findings: &mut Findings,
) -> ClosedRim {
    let rank = |plane: &Plane| plane.area() * if plane.pieces.len() == 1 && plane.reaches_deck() { 1.0 } else { 1e-3 };
    let middle = least_by(0..planes.len(), |&i| -rank(&planes[i])).unwrap_or(0);
    let mirrored: Vec<Plane> = planes.iter().rev().map(Plane::mirrored).collect();
    let (aft, fore) = (&planes[0], &planes[planes.len() - 1]);
    // A flared bow can be wider on deck than a transom, but is finer below.
    let is_narrower = fore.top().y <= aft.top().y || fore.mean_breadth() < 0.9 * aft.mean_breadth();
    // Stations may stop well short of the stem. If both ends are deep, though, the hull may as well face aft.
    let whole = Body { planes, size, limit: None };
    let bow_is_finer = is_narrower || (whole.runs_to_stem(planes.len() - 1) && !whole.is_deep(0));
    // How far the deck runs on beyond the stations at the finer end, unless a station marks its tip.
    let is_tip_given = hints.empty_stations.iter().any(|&x| if bow_is_finer { x > fore.x } else { x < aft.x });
    let finer = Body { planes: if bow_is_finer { planes } else { &mirrored }, size, limit: None };
    let finer_overhang = finer.run_out_of(planes.len() - 1, |plane| plane.top().y).filter(|_| !is_tip_given);
    let loose_ends = [loose_ends(net, planes, size), hints.transom_edge.clone()].concat();
    let close_end = |planes: &[Plane], middle: usize, is_bow: bool| {
        let place = |p: Vec3| if is_bow { p } else { reflect(p) };
        let placed = |curve: &NetCurve| curve.points.iter().map(|p| moved(p, place)).collect::<Vec<_>>();
        let toward_end =
            |curve: &NetCurve| if is_bow { placed(curve) } else { placed(curve).into_iter().rev().collect() };
        let last = planes[planes.len() - 1].x;
        let centre = (planes[0].x + last) / 2.0;
        let at_end = Given {
            profile: given.profile.first().map(toward_end),
            deck_end: given
                .deck
                .first()
                .filter(|_| !given.deck_is_short[usize::from(is_bow)])
                .and_then(|deck| Some(toward_end(deck).last()?.position)),
            transom: given.transoms.iter().map(placed).find(|transom| transom[0].position.x > centre),
            contour: hints.contour.iter().map(|&p| place(p)).collect(),
            transom_x: hints.transom_x.filter(|_| !is_bow).map(|x| -x),
            finer_overhang: finer_overhang.unwrap_or(0.0),
            is_bow,
            loose_ends: loose_ends.iter().map(|&p| place(p)).collect(),
        };
        let empty = hints.empty_stations.iter().map(|&x| if is_bow { x } else { -x });
        let body = Body { planes, size, limit: least_by(empty.filter(|&x| x > last), |&x| x) };
        let mut end = close(&body, middle, at_end, is_bow == bow_is_finer);
        end.deck_end = place(end.deck_end);
        end.profile.iter_mut().for_each(|p| *p = moved(p, place));
        if let Closure::Transom(points) = &mut end.closure {
            points.iter_mut().for_each(|p| *p = moved(p, place));
        }
        end
    };
    let last = planes.len() - 1;
    let (mut stern, bow) = (close_end(&mirrored, last - middle, false), close_end(planes, middle, true));
    stern.deck_plane = last - stern.deck_plane;
    stern.stops.iter_mut().for_each(|stop| stop.plane = last - stop.plane);

    let profile = profile(given.profile.first(), [&stern, &bow], planes[middle].keel(), hints, findings);
    let mut deck = given.deck.into_iter().next().unwrap_or_else(|| {
        if !hints.deck_is_given {
            findings.infer("the deck edge, through the tops of the stations".into());
        }
        deck(&planes[stern.deck_plane..=bow.deck_plane], [stern.deck_end, bow.deck_end], size)
    });
    for (end, is_short) in [&stern, &bow].into_iter().zip(given.deck_is_short) {
        deck.points.reverse();
        if is_short && deck.points.last().is_some_and(|p| p.position != end.deck_end) {
            deck.points.push(NetPoint::estimate(end.deck_end));
        }
    }
    let mut rim = ClosedRim { profile, deck, transoms: given.transoms, replaced: Vec::new() };
    for (end, side, name) in [(&stern, "aft", "transom"), (&bow, "forward", "forward end")] {
        let (plane, x) = (&planes[end.deck_plane], short(end.deck_end.x));
        match &end.closure {
            Closure::Point if net.of_kind(Kind::Deck).chain(net.of_kind(Kind::Profile)).next().is_none() => {
                findings.infer(format!("a pointed {side} end, with the deck meeting the centreline at x = {x}"));
            }
            Closure::Point | Closure::GivenTransom => {}
            Closure::Station => {
                findings.infer(format!("a transom at the {side} end: the station at x = {x}"));
                if side == "forward" && end.is_doubtful && net.of_kind(Kind::Deck).next().is_none() {
                    let message = format!("the last station, at x = {x}, is taken for a bow transom");
                    let cure = Cure::advice("if the hull runs on to a stem, add its contour or a last station");
                    findings.warnings.push(Diagnostic::new(DiagnosticKind::Assumed, message).with_cure(cure));
                }
                rim.transoms.push(NetCurve::new(
                    name,
                    Kind::Transom,
                    plane.pieces[plane.pieces.len() - 1].points.clone(),
                ));
                rim.replaced.push(plane.x);
            }
            Closure::Transom(points) => {
                findings
                    .infer(format!("a transom at the {side} end, from the end of the profile to the deck at x = {x}"));
                let is_given = |kind: Kind| net.of_kind(kind).next().is_some();
                if side == "forward" && is_given(Kind::Deck) && is_given(Kind::Profile) {
                    let message = format!(
                        "the deck edge ends at x = {x} without meeting the profile; the bow is left blunt there"
                    );
                    findings.warn(DiagnosticKind::Mended, message);
                }
                rim.transoms.push(NetCurve::new(name, Kind::Transom, points.clone()));
            }
        }
    }
    if net.of_kind(Kind::Profile).next().is_none() {
        drop_unreached(planes, [&stern, &bow], middle, findings);
    }
    rim
}

fn moved(p: &NetPoint, map: impl Fn(Vec3) -> Vec3) -> NetPoint {
    let mut p = *p;
    p.position = map(p.position);
    p
}

fn loose_ends(net: &Net, planes: &[Plane], size: &Size) -> Vec<Vec3> {
    let curves = net.curves.iter().filter(|curve| !curve.kind.is_rim() && curve.kind != Kind::Station);
    let ends = curves.flat_map(|curve| [curve.points.first(), curve.points.last()]).flatten().map(|p| p.position);
    let deck_height = |x: f64| {
        least_by(planes.iter().filter(|plane| plane.reaches_deck()), |plane| (plane.x - x).abs())
            .map_or(0.0, |plane| plane.top().z)
    };
    ends.filter(|p| p.y > size.gap() && p.z < deck_height(p.x) - 0.02 * size.depth).collect()
}

fn profile(
    given: Option<&NetCurve>,
    [stern, bow]: [&End; 2],
    keel: Vec3,
    hints: &Hints,
    findings: &mut Findings,
) -> NetCurve {
    let Some(given) = given else {
        if !hints.profile_is_given {
            let contour = if hints.contour.is_empty() { "" } else { " and the given points on the centreline" };
            findings.infer(format!("the profile, from the ends of the stations{contour}"));
        }
        let mut points: Vec<NetPoint> = stern.profile.iter().rev().chain(&bow.profile[1..]).copied().collect();
        drop_repeats(&mut points, 0.0);
        corners::mark_profile(&mut points);
        return NetCurve::new("profile", Kind::Profile, points);
    };
    // Each end has its own copy of the whole curve, changed at that end only.
    let split = nearest(given.positions(), keel).map_or(0, |near| near.segment + 1);
    let aft = stern.profile.iter().skip(given.points.len() - split).rev();
    NetCurve::new(given.name.clone(), Kind::Profile, aft.chain(bow.profile.iter().skip(split)).copied().collect())
}

fn deck(planes: &[Plane], [aft, forward]: [Vec3; 2], size: &Size) -> NetCurve {
    /// A rise between two stations is a step if it is this share of the depth, and this many
    /// times as steep as the sheer on either side.
    const STEP: (f64, f64) = (0.05, 4.0);
    /// No sheer leaves a level run at this slope.
    const RAMP: f64 = 0.15;
    // Stations beyond the deck's end cut a transom that leans inboard, and end on its edge.
    let is_under_deck = |plane: &&Plane| plane.reaches_deck() && (aft.x..=forward.x).contains(&plane.x);
    let planes: Vec<&Plane> = planes.iter().filter(is_under_deck).collect();
    let slopes: Vec<f64> =
        planes.windows(2).map(|pair| (pair[1].top().z - pair[0].top().z).abs() / (pair[1].x - pair[0].x)).collect();
    let mut points: Vec<NetPoint> = Vec::new();
    for (i, plane) in planes.iter().enumerate() {
        let mut is_step = false;
        if let Some(before) = i.checked_sub(1).map(|i| planes[i]) {
            let around = [i.wrapping_sub(2), i].into_iter().filter_map(|j| slopes.get(j).copied());
            let is_inner = around.clone().count() == 2;
            is_step = is_inner
                && (plane.top().z - before.top().z).abs() > STEP.0 * size.depth
                && slopes[i - 1] > STEP.1 * range(around)[1];
            if is_step {
                points.last_mut().into_iter().for_each(|p| p.knuckle = true);
                points.push(NetPoint::new(half_way_up(before, plane), false));
            }
        }
        points.push(NetPoint::new(plane.top(), is_step));
    }
    // A level edge that starts to climb abruptly has a corner there; a spline would dip before it.
    for i in 1..points.len().saturating_sub(1) {
        let chords = [i - 1, i].map(|from| points[from + 1].position - points[from].position);
        let [least, most] = range(chords.map(|chord| (chord.z / chord.x).abs()));
        points[i].knuckle |= least == 0.0 && most > RAMP;
    }
    if points.first().is_none_or(|p| p.position != aft) {
        points.insert(0, NetPoint::new(aft, false));
    }
    if points.last().is_none_or(|p| p.position != forward) {
        points.push(NetPoint::new(forward, false));
    }
    NetCurve::new("deck", Kind::Deck, held_at_corners(points))
}

/// The curve with more of its own points beside each corner, where a surface would otherwise overshoot.
fn held_at_corners(points: Vec<NetPoint>) -> Vec<NetPoint> {
    const SHARES: [f64; 3] = [0.1, 0.25, 0.5];
    let Some(spline) = Spline::through(&NetCurve::new("", Kind::Deck, points.clone())) else { return points };
    let mut held = vec![points[0]];
    for (pair, t) in points.windows(2).zip(spline.parameters().windows(2)) {
        let after = SHARES.into_iter().filter(|_| pair[0].knuckle);
        let before = SHARES
            .into_iter()
            .rev()
            .map(|share| 1.0 - share)
            .filter(|_| pair[1].knuckle)
            .skip(usize::from(pair[0].knuckle));
        let [low, high] = [pair[0].position.inf(&pair[1].position), pair[0].position.sup(&pair[1].position)];
        let between = after.chain(before).map(|share| spline.curve().point(t[0] + share * (t[1] - t[0])));
        held.extend(between.map(|p| NetPoint::estimate(p.sup(&low).inf(&high))));
        held.push(pair[1]);
    }
    held
}

/// The middle of a step in the deck, which follows the flare of the taller station.
fn half_way_up(a: &Plane, b: &Plane) -> Vec3 {
    let (low, tall) = if a.top().z < b.top().z { (a, b) } else { (b, a) };
    let side = splined(&tall.pieces[tall.pieces.len() - 1].points);
    let breadth = |z: f64| crossings(&side, 2, z).last().map(|p| p.y);
    let mut middle = (a.top() + b.top()) / 2.0;
    if let (Some(at_middle), Some(at_low)) = (breadth(middle.z), breadth(low.top().z)) {
        middle.y = (at_middle + (low.top().y - at_low) / 2.0).max(middle.y / 2.0).min(a.top().y.max(b.top().y));
    }
    middle
}

/// Takes out the pieces whose lower end the profile does not pass: appendages, and the rims of apertures.
fn drop_unreached(planes: &mut Vec<Plane>, ends: [&End; 2], middle: usize, findings: &mut Findings) {
    let reached: std::collections::HashSet<_> =
        ends.iter().flat_map(|end| &end.stops).map(|stop| (stop.plane, stop.piece, stop.upper)).collect();
    let mut lost = Vec::new();
    for (p, plane) in planes.iter_mut().enumerate().filter(|(p, _)| *p != middle) {
        let (count, mut piece) = (plane.pieces.len(), 0);
        plane.pieces.retain(|curve| {
            piece += 1;
            let is_open = curve.points.last().is_some_and(|top| top.position.y > 0.0);
            reached.contains(&(p, piece - 1, false)) && (is_open || reached.contains(&(p, piece - 1, true)))
        });
        lost.extend((plane.pieces.len() < count).then(|| short(plane.x)));
    }
    planes.retain(|plane| !plane.pieces.is_empty());
    if !lost.is_empty() {
        findings.warn(DiagnosticKind::Dropped, format!("parts of the stations at x = {} are off the hull's outline (an appendage or an aperture) and are left out",
            list(lost)
        ));
    }
}
