//! Splits compartments where that saves control points: a knot that one corner needs would
//! otherwise run across the whole face.

use crate::Layout;
use crate::spline::{LocalSpline, Rect};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A further face must save this many control points, and more if there would be too many faces.
const FACE_COST: u32 = 30;

const MOST_FACES: usize = 54;

/// A compartment is divided on at most this many bands each way; the time goes with its fifth power.
const BANDS: usize = 16;

/// A band is at least this many spans wide.
const NARROWEST: usize = 2;

/// A run of bands along u and one along v, each as its first and last cut.
type Block = [[usize; 2]; 2];

/// One compartment's possible cuts, and the knots that each block between them would have.
struct Grid {
    cuts: [Vec<f64>; 2],
    /// For each axis, its inner knots, with one bit for each band across in which the knot is needed.
    knots: [Vec<(f64, u32)>; 2],
}

pub(super) struct Division {
    /// The faces' rectangles for each compartment.
    pub faces: Vec<Vec<Rect>>,
    pub control_points: usize,
}

/// The best division of the layout's compartments that leaves room for its caps' faces.
pub(super) fn economical(spline: &LocalSpline, layout: &Layout) -> Division {
    let reserved: usize = layout.caps.iter().map(|cap| cap.pieces().count()).sum();
    let grids: Vec<Grid> =
        layout.compartments.par_iter().map(|compartment| Grid::new(spline, &compartment.rect)).collect();
    let mut face_cost = FACE_COST;
    loop {
        let (faces, costs): (Vec<Vec<Rect>>, Vec<u32>) = grids.par_iter().map(|grid| grid.cheapest(face_cost)).unzip();
        let count: usize = faces.iter().map(Vec::len).sum();
        if count <= MOST_FACES.saturating_sub(reserved).max(grids.len()) {
            return Division { faces, control_points: costs.iter().sum::<u32>() as usize - count * face_cost as usize };
        }
        face_cost += face_cost / 2;
    }
}

impl Grid {
    fn new(spline: &LocalSpline, rect: &Rect) -> Self {
        let functions: Vec<_> = spline.functions.iter().filter(|function| function.overlaps(rect)).collect();
        let inner = |axis: usize| {
            functions
                .iter()
                .flat_map(move |function| function.knots[axis].into_iter().map(move |knot| (knot, function)))
                .filter(move |&(knot, _)| rect[axis][0] < knot && knot < rect[axis][1])
        };
        let cuts = [0, 1].map(|axis| {
            let mut breaks: Vec<f64> = inner(axis).map(|(knot, _)| knot).chain(rect[axis]).collect();
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
            let spans = breaks.len() - 1;
            let bands = (spans / NARROWEST).clamp(1, BANDS);
            (0..=bands).map(|band| breaks[band * spans / bands]).collect::<Vec<f64>>()
        });
        let knots = [0, 1].map(|axis| {
            let mut needed: BTreeMap<u64, u32> = BTreeMap::new();
            for (knot, function) in inner(axis) {
                let [low, high] = function.support()[1 - axis];
                let bands = cuts[1 - axis].windows(2).enumerate().filter(|(_, band)| low < band[1] && band[0] < high);
                *needed.entry(knot.to_bits()).or_default() |= bands.map(|(band, _)| 1 << band).sum::<u32>();
            }
            needed.into_iter().map(|(bits, bands)| (f64::from_bits(bits), bands)).collect()
        });
        Self { cuts, knots }
    }

    /// The division by straight cuts that has the fewest control points, counting each face as `face_cost` more.
    fn cheapest(&self, face_cost: u32) -> (Vec<Rect>, u32) {
        let sizes = [0, 1].map(|axis| self.cuts[axis].len());
        let index = |[[a, b], [c, d]]: Block| ((a * sizes[0] + b) * sizes[1] + c) * sizes[1] + d;
        let runs = |axis: usize| {
            (1..sizes[axis]).flat_map(move |width| (0..sizes[axis] - width).map(move |first| [first, first + width]))
        };
        // For each run across: how many needed knots lie below each cut, and how many up to it.
        let counts = [0, 1].map(|axis| {
            let mut counts = vec![Vec::new(); sizes[1 - axis].pow(2)];
            for [first, last] in runs(1 - axis) {
                let needed: Vec<f64> = self.knots[axis]
                    .iter()
                    .filter(|knot| knot.1 & ((1 << last) - (1 << first)) != 0)
                    .map(|knot| knot.0)
                    .collect();
                let around = |&cut: &f64| {
                    [needed.partition_point(|&k| k < cut) as u32, needed.partition_point(|&k| k <= cut) as u32]
                };
                counts[first * sizes[1 - axis] + last] = self.cuts[axis].iter().map(around).collect();
            }
            counts
        });
        let points = |block: Block, axis: usize| {
            let below = &counts[axis][block[1 - axis][0] * sizes[1 - axis] + block[1 - axis][1]];
            below[block[axis][1]][0] - below[block[axis][0]][1] + 4
        };
        let halves = |block: Block, axis: usize, cut: usize| {
            let [mut low, mut high] = [block; 2];
            (low[axis][1], high[axis][0]) = (cut, cut);
            [low, high]
        };
        let mut cost = vec![0; (sizes[0] * sizes[1]).pow(2)];
        let mut choice: Vec<Option<(u8, u8)>> = vec![None; cost.len()];
        for block in runs(0).flat_map(|along| runs(1).map(move |across| [along, across])) {
            let mut best = (points(block, 0) * points(block, 1) + face_cost, None);
            for axis in 0..2 {
                for cut in block[axis][0] + 1..block[axis][1] {
                    let [low, high] = halves(block, axis, cut);
                    best = best.min((cost[index(low)] + cost[index(high)], Some((axis as u8, cut as u8))));
                }
            }
            (cost[index(block)], choice[index(block)]) = best;
        }
        let (mut faces, mut pending) = (Vec::new(), vec![sizes.map(|size| [0, size - 1])]);
        while let Some(block) = pending.pop() {
            match choice[index(block)] {
                Some((axis, cut)) => pending.extend(halves(block, axis.into(), cut.into()).into_iter().rev()),
                None => faces.push([0, 1].map(|axis| block[axis].map(|cut| self.cuts[axis][cut]))),
            }
        }
        (faces, cost[index(sizes.map(|size| [0, size - 1]))])
    }
}
