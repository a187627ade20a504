//! Each paper's claim, the samples and the project file.

mod edits;
mod fits;
mod form_curves;
mod iterative;
mod projects;
mod revisions;
mod ships;
mod smoothing;

use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::{Curve, Vec3};
use std::sync::LazyLock;

static CARRIER: LazyLock<Net> = LazyLock::new(|| sample("product-carrier"));

fn sample(name: &str) -> Net {
    loftsman_design::samples::find(name).unwrap().net()
}

fn points_of(net: &Net, name: &str) -> Vec<Vec3> {
    net.curves[loftsman_design::Edit::find(net, name).unwrap()].positions().collect()
}

/// Wherever a curve of the kind `across` passes through the plane of the curves of `kind`, the
/// distance to the nearest of them. Returns the largest, and how many crossings there were.
fn worst_crossing(net: &Net, kind: Kind, across: Kind) -> (f64, usize) {
    let axis = [Kind::Station, Kind::Buttock, Kind::Waterline].iter().position(|&known| known == kind).unwrap();
    let splines = |kind| net.of_kind(kind).filter_map(Spline::through).collect::<Vec<_>>();
    let (cuts, mut gaps) = (splines(kind), Vec::new());
    let level = |spline: &Spline| spline.curve().points()[0][axis];
    for crossing in splines(across) {
        let line = crossing.polyline(1e-5);
        for (pair, cut) in line.windows(2).flat_map(|pair| cuts.iter().map(move |cut| (pair, cut))) {
            let [a, b] = [pair[0][axis] - level(cut), pair[1][axis] - level(cut)];
            if (a < 0.0) != (b < 0.0) {
                let point = pair[0].lerp(&pair[1], a / (a - b));
                let pieces = cuts.iter().filter(|piece| level(piece) == level(cut));
                gaps.push(pieces.map(|piece| gap(piece.curve(), crossing.curve(), point)).fold(f64::MAX, f64::min));
            }
        }
    }
    (gaps.iter().copied().fold(0.0, f64::max), gaps.len())
}

/// How near two curves come to each other around `point`.
fn gap(a: &Curve, b: &Curve, point: Vec3) -> f64 {
    let (mut s, mut t) = (a.closest(point), b.closest(point));
    for _ in 0..10 {
        t = b.project(a.point(s), t);
        s = a.project(b.point(t), s);
    }
    (a.point(s) - b.point(t)).norm()
}

/// The largest gap at any crossing of stations, waterlines, buttocks and the deck.
fn worst_gap(net: &Net) -> f64 {
    use Kind::{Buttock, Deck, Station, Waterline};
    let pairs = [(Station, Waterline), (Station, Buttock), (Waterline, Buttock), (Station, Deck)];
    let given = pairs.into_iter().filter(|&(_, across)| across == Deck || net.of_kind(Waterline).next().is_some());
    let gaps: Vec<_> = given.map(|(kind, across)| worst_crossing(net, kind, across)).collect();
    assert!(gaps.iter().all(|gap| gap.1 > 10), "{gaps:?}");
    gaps.iter().map(|gap| gap.0).fold(0.0, f64::max)
}
