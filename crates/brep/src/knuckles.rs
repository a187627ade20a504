//! Telling the corners that are meant from the kinks that are faults.

use crate::DisjointSets;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::least_by;
use rustc_hash::FxHashMap;

/// A short step along a seam or a side of a triangle, across which the hull may have a corner.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Kink {
    /// The numbers of the points at its ends. Kinks that share one follow each other.
    pub ends: [usize; 2],
    /// The unit direction in which it leaves each end.
    pub leaving: [Vec3; 2],
    /// Its length.
    pub length: f64,
    /// If it is steep enough to start a knuckle, how long the steep stretch around it must be.
    pub least_stretch: Option<f64>,
    /// Whether it lies on the centreline, which goes on round its corners.
    pub on_centreline: bool,
}

impl Kink {
    /// The cosine (25°) within which a line goes straight on.
    pub const STRAIGHT_ON: f64 = 0.9;

    /// A straight kink along `chord` that starts no knuckle.
    pub fn new(ends: [usize; 2], chord: Vec3) -> Self {
        let along = chord.try_normalize(0.0).unwrap_or_default();
        Self { ends, leaving: [along, -along], length: chord.norm(), least_stretch: None, on_centreline: false }
    }
}

/// For each kink, whether it lies on a knuckle.
///
/// A knuckle starts on every steep stretch that is long enough. It is followed straight on from
/// there as it fades, for as long as it `carries` from one kink to the next.
pub fn find_knuckles(kinks: &[Kink], carries: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut meeting: FxHashMap<usize, Vec<(usize, usize)>> = FxHashMap::default();
    let ends = || (0..kinks.len()).flat_map(|kink| [(kink, 0), (kink, 1)]);
    ends().for_each(|(kink, end)| meeting.entry(kinks[kink].ends[end]).or_default().push((kink, end)));
    let cosine = |(a, i): (usize, usize), (b, k): (usize, usize)| -kinks[a].leaving[i].dot(&kinks[b].leaving[k]);
    let onward = |from: (usize, usize)| {
        let others = meeting[&kinks[from.0].ends[from.1]].iter().copied().filter(move |to| to.0 != from.0);
        let on_centreline = move |to: usize| kinks[from.0].on_centreline && kinks[to].on_centreline;
        let in_line = others.filter(move |&to| on_centreline(to.0) || cosine(from, to) > Kink::STRAIGHT_ON);
        in_line.filter(|to| carries(from.0, to.0)).collect::<Vec<(usize, usize)>>()
    };

    let is_steep = |kink: usize| kinks[kink].least_stretch.is_some();
    let steep_ends: Vec<(usize, usize)> = ends().filter(|from| is_steep(from.0)).collect();
    let (mut stretches, mut lengths) = (DisjointSets::new(kinks.len()), vec![0.0; kinks.len()]);
    for &from in &steep_ends {
        onward(from).into_iter().filter(|to| is_steep(to.0)).for_each(|to| stretches.join(from.0, to.0));
    }
    (0..kinks.len()).for_each(|kink| lengths[stretches.root(kink)] += kinks[kink].length);
    let starts = |kink: usize| kinks[kink].least_stretch.is_some_and(|least| lengths[stretches.root(kink)] >= least);
    let starts: Vec<bool> = (0..kinks.len()).map(starts).collect();

    let mut marked = starts.clone();
    for mut from in steep_ends.into_iter().filter(|from| starts[from.0]) {
        while let choices = onward(from)
            && !choices.iter().any(|to| marked[to.0])
            && let Some((kink, end)) = least_by(choices, |&to| -cosine(from, to))
        {
            (marked[kink], from) = (true, (kink, 1 - end));
        }
    }
    marked
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Steps of 1 m along x with these angles, and a branch of 5° square to them from point 2.
    fn knuckles(angles: &[f64], least_stretch: f64) -> Vec<bool> {
        let mut kinks: Vec<Kink> = (0..angles.len()).map(|i| Kink::new([i, i + 1], Vec3::x())).collect();
        kinks.push(Kink::new([2, 99], Vec3::y()));
        let angles = [angles, &[5.0]].concat();
        (0..kinks.len()).for_each(|i| kinks[i].least_stretch = (angles[i] > 15.0).then_some(least_stretch));
        find_knuckles(&kinks, |_, to| angles[to] > 1.0)
    }

    #[test]
    fn a_knuckle_is_followed_straight_on_until_it_has_faded() {
        assert_eq!(knuckles(&[20., 20., 9., 2., 0., 3.], 2.0), [true, true, true, true, false, false, false]);
    }

    #[test]
    fn short_spikes_start_no_knuckle() {
        assert_eq!(knuckles(&[20., 9., 20., 2.], 2.0), [false; 5]);
    }
}
