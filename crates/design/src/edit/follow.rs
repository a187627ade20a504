//! Moves the curves that cross an edited one, so that the net still describes one surface.
//!
//! The other curves of the edited kind stay. The rim follows first, then stations, waterlines and
//! buttocks, each held to all that went before it, and each within its own plane.

use crate::batten::Batten;
use crate::monotone;
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// Curves that pass within this share of the hull's length of each other cross.
const REACH: f64 = 2e-4;
/// A crossing that is missed by more than this share of the hull's length gets a point of its own.
pub(super) const ACCURACY: f64 = 1e-6;
/// Such a point is not added nearer to another than this share of the hull's length.
const CLOSEST: f64 = 3e-5;
/// How far a crossing may slide along a curve to stay in a plane, as a share of that curve.
const LONGEST_SLIDE: f64 = 0.25;

/// A curve that is settled, before and after the edit.
struct Master {
    old: Batten,
    /// Through the same number of points as `old`; `None` if nothing moved.
    new: Option<Batten>,
    /// Whether it is the edited curve or a line of the rim, whose crossings are corners or ends.
    leads: bool,
}

/// A place on a following curve that has to move by `shift`.
#[derive(Clone, Copy)]
struct Anchor {
    at: f64,
    shift: Vec3,
}

fn is_cut(kind: Kind) -> bool {
    matches!(kind, Kind::Station | Kind::Waterline | Kind::Buttock)
}

/// `net` with its curve `index` replaced by `new`. `old` is that curve, with as many points as `new`.
pub(crate) fn follow(net: &Net, index: usize, old: &NetCurve, new: NetCurve, length: f64) -> Net {
    let mut result = net.clone();
    let stays = |i: &usize| *i != index && is_cut(old.kind) && net.curves[*i].kind == old.kind;
    let mut masters = Vec::from_iter(Batten::new(old).map(|old| Master { old, new: Batten::new(&new), leads: true }));
    result.curves[index] = new;
    let (staying, mut following): (Vec<_>, Vec<_>) = (0..net.curves.len()).filter(|&i| i != index).partition(stays);
    masters.extend(staying.iter().filter_map(|&i| Batten::new(&net.curves[i])).map(|old| Master {
        old,
        new: None,
        leads: false,
    }));
    following.sort_by_key(|&i| net.curves[i].kind);
    for i in following {
        let curve = &net.curves[i];
        let Some(batten) = Batten::new(curve) else { continue };
        let leads = !is_cut(curve.kind);
        let (mut kind, plane) = (curve.kind, batten.plane.filter(|_| !leads));
        let anchors = anchors(&batten, plane, &masters, length).unwrap_or_else(|| {
            // Its plane no longer cuts the changed hull there, so the curve leaves the plane.
            kind = Kind::Diagonal;
            anchors(&batten, None, &masters, length).unwrap_or_default()
        });
        if anchors.is_empty() {
            masters.push(Master { old: batten, new: None, leads });
            continue;
        }
        let [old, new] = shifted(&NetCurve::new(&curve.name, kind, curve.points.clone()), &batten, &anchors, length);
        masters.push(Master { old: Batten::new(&old).unwrap_or(batten), new: Batten::new(&new), leads });
        result.curves[i] = new;
    }
    result
}

/// Where `curve` must go, in order along it: nothing if it stays, and `None` if it cannot get
/// there within `plane`.
fn anchors(curve: &Batten, plane: Option<(usize, f64)>, masters: &[Master], length: f64) -> Option<Vec<Anchor>> {
    let reach = REACH * length;
    let mut anchors: Vec<Anchor> = Vec::new();
    let add = |anchors: &mut Vec<Anchor>, anchor: Anchor| {
        if anchors.iter().all(|known| (known.at - anchor.at).abs() > reach) {
            anchors.push(anchor);
        }
    };
    for (master, new) in masters.iter().filter_map(|master| Some((master, master.new.as_ref()?))) {
        for (mut at, t) in curve.crossings(&master.old, reach) {
            let carried = carry(master.old.parameters(), new.parameters(), t);
            let mut shift = new.point(carried) - master.old.point(t);
            if let Some((axis, _)) = plane {
                if shift[axis].abs() > ACCURACY * length / 10.0 {
                    let cuts = new.cuts((axis, master.old.point(t)[axis]));
                    let slid = cuts.min_by(|a, b| (a - carried).abs().total_cmp(&(b - carried).abs()));
                    shift = new.point(slid.filter(|t| (t - carried).abs() < LONGEST_SLIDE * new.length())?)
                        - master.old.point(t);
                }
                shift[axis] = 0.0;
            }
            if !master.leads {
                // Sliding a curve along itself would only bunch its points.
                let target = curve.point(at) + shift;
                at = curve.nearest(target).0;
                shift = target - curve.point(at);
            }
            // Rounding must not lift a curve out of its plane.
            add(&mut anchors, Anchor { at, shift: shift.map(|by| if by.abs() > 1e-10 * length { by } else { 0.0 }) });
        }
    }
    if anchors.iter().all(|anchor| anchor.shift.norm() <= ACCURACY * length) {
        return Some(Vec::new());
    }
    let still = masters.iter().filter(|master| master.new.is_none());
    let pins = still.flat_map(|master| curve.crossings(&master.old, reach)).map(|(at, _)| at);
    pins.chain([0.0, curve.length()]).for_each(|at| add(&mut anchors, Anchor { at, shift: Vec3::zeros() }));
    anchors.sort_by(|a, b| a.at.total_cmp(&b.at));
    Some(anchors)
}

/// The parameter that lies between the same two points as `t`, and as far along.
fn carry(old: &[f64], new: &[f64], t: f64) -> f64 {
    let i = old.partition_point(|&at| at <= t).clamp(1, old.len() - 1);
    new[i - 1] + (new[i] - new[i - 1]) * (t - old[i - 1]) / (old[i] - old[i - 1]).max(f64::MIN_POSITIVE)
}

/// The curve before and after its shift, with points added where its spline would miss an anchor.
fn shifted(curve: &NetCurve, batten: &Batten, anchors: &[Anchor], length: f64) -> [NetCurve; 2] {
    let nodes = [0, 1, 2].map(|axis| anchors.iter().map(|anchor| (anchor.at, anchor.shift[axis])).collect::<Vec<_>>());
    let shift = |at: f64| Vec3::from_fn(|axis, _| monotone::interpolate(&nodes[axis], true, at));
    refined(curve, batten, |at, point| point + shift(at), |_| anchors.iter().map(|anchor| anchor.at).collect(), length)
}

/// `curve` before and after `place` has moved each parameter's point. Points are added at those of
/// the parameters from `checks`, which sees the present ones, that the new spline would miss.
pub(super) fn refined(
    curve: &NetCurve,
    batten: &Batten,
    place: impl Fn(f64, Vec3) -> Vec3,
    checks: impl Fn(&[f64]) -> Vec<f64>,
    length: f64,
) -> [NetCurve; 2] {
    const ROUNDS: usize = 3;
    let (mut old, mut parameters) = (curve.clone(), batten.parameters().to_vec());
    let moved = |old: &NetCurve, parameters: &[f64]| {
        let mut new = old.clone();
        new.points.iter_mut().zip(parameters).for_each(|(point, &at)| point.position = place(at, point.position));
        new
    };
    for _ in 0..ROUNDS {
        let Some(new) = Batten::new(&moved(&old, &parameters)) else { break };
        for at in checks(&parameters) {
            let apart = parameters.iter().all(|known| (known - at).abs() > CLOSEST * length);
            if apart && new.nearest(place(at, batten.point(at))).1 > ACCURACY * length {
                let mut position = batten.point(at);
                batten.plane.into_iter().for_each(|(axis, level)| position[axis] = level);
                let i = parameters.partition_point(|&known| known < at);
                parameters.insert(i, at);
                old.points.insert(i, NetPoint::new(position, false));
            }
        }
    }
    let new = moved(&old, &parameters);
    [old, new]
}
