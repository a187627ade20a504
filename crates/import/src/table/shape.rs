//! The run of a section through its offsets, and on to the centreline.

use loftsman_lines::NetPoint;
use loftsman_lines::internal::{drop_repeats, least_by, path_length, point, polynomial, run_out, turns, untangle};
use loftsman_nurbs::Vec3;

/// A buttock point this near a neighbour, as a share of the chord that it divides, is left out:
/// the rounding of the two would swing the tangent between them.
const CROWDED: f64 = 0.08;

/// No fair section turns by this many degrees at a buttock.
const DOUBLING_BACK: f64 = 105.0;

/// A point of a section.
#[derive(Clone, Copy)]
pub struct Spot {
    pub point: NetPoint,
    /// It is a waterline's only value or a corner, and so is never left out.
    pub is_firm: bool,
}

/// A height at which there is no hull.
#[derive(Clone, Copy)]
pub struct Bound {
    pub z: f64,
    /// The table has a 0 there, so the hull may just touch it.
    pub is_zero: bool,
}

/// The section from `first` through `spots` to `last`. Waterlines come in the order of their
/// heights; the points between two of them take the shortest way. Buttock points that would
/// make it double back go to `misfits`.
pub fn thread(
    first: NetPoint,
    mut spots: Vec<Spot>,
    last: Option<NetPoint>,
    half_beam: f64,
    misfits: &mut Vec<NetPoint>,
) -> Vec<NetPoint> {
    spots.retain(|spot| spot.point.position.y > 0.0);
    spots.sort_by(|a, b| {
        a.point.position.z.total_cmp(&b.point.position.z).then(a.point.position.y.total_cmp(&b.point.position.y))
    });
    let Some(last) = last.or_else(|| spots.pop().map(|spot| spot.point)) else { return vec![first] };
    let is_post = |spot: &Spot| spot.is_firm && !spot.point.knuckle && spot.point.position.z > first.position.z;
    let mut points = vec![first];
    let closing = [Spot { point: last, is_firm: true }];
    let bands: Vec<&[Spot]> = spots.split_inclusive(is_post).collect();
    let open = bands.last().filter(|band| !is_post(&band[band.len() - 1])).copied();
    let final_band = [open.unwrap_or_default(), &closing].concat();
    for band in bands[..bands.len() - usize::from(open.is_some())].iter().copied().chain([&final_band[..]]) {
        let path = shortest(points[points.len() - 1], band);
        for i in 1..path.len() {
            let (before, here) = (points[points.len() - 1].position, path[i].position);
            let is_firm = band.iter().any(|spot| spot.is_firm && spot.point.position == here);
            let after = path.get(i + 1).map(|next| (next.position - here).norm());
            let least = after
                .map(|after| (CROWDED * ((here - before).norm() + after)).min(0.02 * half_beam).max(2e-3 * half_beam));
            if is_firm || after.zip(least).is_none_or(|(after, least)| after.min((here - before).norm()) > least) {
                points.push(path[i]);
            }
        }
    }
    drop_repeats(&mut points, 1e-6 * half_beam);
    let mut turns = turns(&points).into_iter();
    points.retain(|p| {
        let is_misfit = turns.next().is_some_and(|turn| turn > DOUBLING_BACK)
            && spots.iter().any(|spot| !spot.is_firm && spot.point == *p);
        misfits.extend(is_misfit.then_some(*p));
        !is_misfit
    });
    points
}

/// The shortest way from `start` through a band to its last point.
fn shortest(start: NetPoint, band: &[Spot]) -> Vec<NetPoint> {
    /// More points than this between two waterlines are taken in the order of their heights or breadths.
    const MOST_TANGLED: usize = 40;
    let by_height: Vec<NetPoint> = [start].into_iter().chain(band.iter().map(|spot| spot.point)).collect();
    let by_breadth = |sense: f64| {
        let mut path = by_height.clone();
        path[1..band.len()].sort_by(|a, b| (sense * a.position.y).total_cmp(&(sense * b.position.y)));
        path
    };
    let mut path =
        least_by([by_breadth(1.0), by_breadth(-1.0), by_height.clone()], |path| path_length(path)).unwrap_or_default();
    if path.len() <= MOST_TANGLED {
        untangle(&mut path, true);
    }
    path
}

/// Where a section that starts with `rising` meets the centreline above `bound`, followed by the
/// edge of its flat bottom if it has one. `is_baseline` says that a keel may well lie on the bound.
pub fn bottom(rising: &[NetPoint], bound: Bound, is_baseline: bool) -> Vec<NetPoint> {
    let lowest = rising[0].position;
    let room = lowest.z - bound.z;
    let at = |y: f64, z: f64| NetPoint::estimate(Vec3::new(lowest.x, y, z));
    let mut widening: Vec<(f64, f64)> = vec![(lowest.y, lowest.z)];
    for p in rising[1..].iter().map(|p| p.position).take(2) {
        if p.y <= widening[widening.len() - 1].0 {
            break;
        }
        widening.push((p.y, p.z));
    }
    if room <= 0.0 {
        return vec![point(lowest.x, 0.0, lowest.z)];
    }
    let straight = (widening.len() > 1).then(|| polynomial(&widening[..2], 0.0));
    if is_baseline && straight.is_none_or(|z| z < bound.z + 0.25 * room) {
        // Just above a flat bottom the breadth grows with the root of the height.
        let roots: Vec<(f64, f64)> =
            rising.iter().take(3).map(|p| ((p.position.z - bound.z).sqrt(), p.position.y)).collect();
        let bilge =
            polynomial(&roots[..roots.len().min(2)], 0.0).min(polynomial(&roots, 0.0)).min(lowest.y - room / 2.0);
        let flat = (roots.len() > 1 && bilge > 0.25 * lowest.y).then(|| at(bilge, bound.z));
        return [at(0.0, bound.z)].into_iter().chain(flat).collect();
    }
    let estimate = match (straight, &widening[..]) {
        (Some(straight), [a, b, _]) if b.1 - a.1 < b.0 - a.0 => {
            // Between a straight V and a bottom that is level on the centreline.
            let round = polynomial(&[(a.0 * a.0, a.1), (b.0 * b.0, b.1)], 0.0);
            polynomial(&widening, 0.0).min(round).max(straight)
        }
        (Some(straight), _) => run_out(&widening.iter().map(|&(y, z)| (z, y)).collect::<Vec<_>>())
            .map_or(straight, |depth| lowest.z - depth),
        (None, _) => lowest.z - lowest.y,
    };
    vec![at(0.0, estimate.max(bound.z + if bound.is_zero { 0.05 } else { 0.2 } * room).min(lowest.z))]
}
