//! Carries a line across a gap from its points on either side, as a batten held by ducks would.

use loftsman_nurbs::Vec3;

/// The most points that hold the batten on each side. Three give a quintic, which can follow an
/// S-curve through the gap.
const ANCHORS: usize = 3;
/// Anchors stand at least this fraction of the gap apart. Closer ones magnify the points' noise.
const ANCHOR_SPACING: f64 = 0.25;

/// A polynomial through the anchors, as a function of the distance along the chord of the gap.
pub(super) struct Bridge {
    start: Vec3,
    along: Vec3,
    /// The anchors in order, each with its distance along the chord.
    anchors: Vec<(f64, Vec3)>,
    /// How many of them lie before the gap.
    before: usize,
}

impl Bridge {
    /// Spans the gap between two lists of points, each running away from the gap. It needs three
    /// anchors, since two could not tell how uncertain it is.
    pub fn new(before: &[Vec3], after: &[Vec3]) -> Option<Self> {
        let (start, end) = (*before.first()?, *after.first()?);
        let (along, gap) = ((end - start).try_normalize(0.0)?, (end - start).norm());
        let side = |points: &[Vec3], outward: f64| {
            let mut anchors: Vec<(f64, Vec3)> = Vec::new();
            let mut reached = f64::MIN;
            for &point in points {
                let at = (point - start).dot(&along);
                if outward * at < reached || anchors.len() == ANCHORS {
                    break;
                }
                reached = outward * at;
                if anchors.last().is_none_or(|last| (at - last.0).abs() >= ANCHOR_SPACING * gap) {
                    anchors.push((at, point));
                }
            }
            anchors
        };
        let mut anchors = side(before, -1.0);
        anchors.reverse();
        let before = anchors.len();
        anchors.extend(side(after, 1.0));
        (anchors.len() >= 3).then_some(Self { start, along, anchors, before })
    }

    /// The step from `point` onto the bridge, and how uncertain it is: the most by which the bridge
    /// moves there if its outermost anchors are taken away.
    pub fn step(&self, point: Vec3) -> Option<(Vec3, f64)> {
        let (at, count) = ((point - self.start).dot(&self.along), self.anchors.len());
        if at < 0.0 || at > self.anchors[self.before].0 {
            return None;
        }
        let best = through(&self.anchors, at);
        let (first, last) = (usize::from(self.before > 1), count - usize::from(count - self.before > 1));
        let others = [first..count, 0..last, first..last].map(|kept| (through(&self.anchors[kept], at) - best).norm());
        Some((best - point, others.into_iter().fold(0.0, f64::max)))
    }
}

/// Lagrange's polynomial through `nodes`.
fn through(nodes: &[(f64, Vec3)], at: f64) -> Vec3 {
    let weight = |own: f64| -> f64 {
        nodes.iter().filter(|other| other.0 != own).map(|other| (at - other.0) / (own - other.0)).product()
    };
    nodes.iter().map(|&(own, point)| point * weight(own)).sum()
}
