//! Splits compartments where that saves control points: a knot that one corner needs would
//! otherwise run across the whole face, and so would all the surface that is trimmed away.

use super::Outlines;
use super::division::{Divided, joined};
use super::overhang::{clear_of_folds, folds};

use crate::layout::Compartment;
use crate::region::Region;
use crate::skin::Skin;
use crate::spline::{LocalSpline, Rect};
use loftsman_nurbs::{Curve, Vec2};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A further face must save this many control points, and more if there would be too many faces.
const FACE_COST: u32 = 30;

/// At this cost hardly a face is split to save control points, and the rest keep folds out.
const DEAREST: u32 = 2000;

/// With more faces than this, they are split only to save many more control points.
const MOST_FACES: usize = 60;

/// A cut keeps this share of a span from the corners of the border, and from where that runs beside it.
const CLEARANCE: f64 = 0.5;

/// The least sine at which a cut may cross the border.
pub(super) const CROSSING: f64 = 0.35;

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
    /// For each cut, one bit for each band across in which it would leave a sliver.
    barred: [Vec<u32>; 2],
    /// For each band along u, one bit for each band across that holds some of the region.
    used: Vec<u32>,
}

/// For each block, the axis and the cut that divide it best, if any does.
type Choices = Vec<Option<(u8, u8)>>;

/// The faces of each compartment.
pub(crate) fn economical(compartments: &[Compartment], skins: &[Skin], outlines: &Outlines) -> Vec<Divided> {
    let mut face_cost = FACE_COST;
    loop {
        let divide = |compartment: &Compartment| {
            let (spline, curves) = (&skins[compartment.skin].spline, &outlines.curves[compartment.skin]);
            let once = |region: Region, further: &(dyn Fn(Region) -> Divided + Sync)| {
                let grid = Grid::new(&region, spline, compartment.sheet);
                let all = grid.cuts.each_ref().map(|cuts| [0, cuts.len() - 1]);
                grid.divide(&grid.cheapest(face_cost), all, region, curves, further)
            };
            let folds = folds(spline, compartment);
            let cleared = |face: Region| clear_of_folds(face, &folds, (spline, compartment.sheet), curves);
            // Each face has finer bands than its compartment, so a second look finds more to save.
            once(compartment.region.clone(), &|face| once(face, &cleared))
        };
        let divided: Vec<Divided> = compartments.par_iter().map(divide).collect();
        let count: usize = divided.iter().map(|(faces, _)| faces.len()).sum();
        if count <= MOST_FACES.max(2 * compartments.len()) || face_cost > DEAREST {
            return divided;
        }
        face_cost *= 2;
    }
}

fn halves(block: Block, axis: usize, cut: usize) -> [Block; 2] {
    let [mut low, mut high] = [block; 2];
    (low[axis][1], high[axis][0]) = (cut, cut);
    [low, high]
}

fn bits([first, last]: [usize; 2]) -> u32 {
    (1 << last) - (1 << first)
}

impl Grid {
    fn new(region: &Region, spline: &LocalSpline, sheet: usize) -> Self {
        let rect: &Rect = &region.rect();
        let functions: Vec<_> = spline.acting_on(sheet, rect).map(|(function, _)| function).collect();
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
        let mut grid =
            Self { barred: cuts.each_ref().map(|cuts| vec![0; cuts.len()]), used: vec![0; cuts[0].len()], cuts, knots };
        grid.trace_border(region, |at| spline.element(crate::spline::Spot::new(sheet, at)).size());
        grid
    }

    fn band(&self, axis: usize, value: f64) -> usize {
        self.cuts[axis].partition_point(|&cut| cut < value).clamp(1, self.cuts[axis].len() - 1) - 1
    }

    /// Notes which bands the region uses, and which cuts come too close to its border.
    fn trace_border(&mut self, region: &Region, span: impl Fn(Vec2) -> Vec2) {
        for run in region.runs() {
            for (index, pair) in run.points.windows(2).enumerate() {
                let [start, end] = [pair[0].1, pair[1].1];
                let bands = [0, 1].map(|axis| {
                    let [a, b] = [start, end].map(|at| self.band(axis, at[axis]));
                    [a.min(b), a.max(b) + 1]
                });
                self.used[bands[0][0]..bands[0][1]].iter_mut().for_each(|used| *used |= bits(bands[1]));
                let clearance = span(start).inf(&span(end)) * CLEARANCE;
                for axis in 0..2 {
                    let runs_beside = (end - start)[axis].abs() < CROSSING * (end - start).norm();
                    let [low, high] = match (runs_beside, index) {
                        (true, _) => loftsman_nurbs::range([start[axis], end[axis]]),
                        (_, 0) => [start[axis]; 2],
                        _ => continue,
                    };
                    let near =
                        self.cuts[axis].iter().map(|cut| (low - clearance[axis]..high + clearance[axis]).contains(cut));
                    near.zip(&mut self.barred[axis])
                        .filter(|near| near.0)
                        .for_each(|(_, barred)| *barred |= bits(bands[1 - axis]));
                }
            }
        }
        for (band, pair) in self.cuts[0].windows(2).enumerate() {
            for inside in region.crossings(0, (pair[0] + pair[1]) / 2.0).chunks_exact(2) {
                self.used[band] |= bits([self.band(1, inside[0]), self.band(1, inside[1]) + 1]);
            }
        }
    }

    fn index(&self, [[a, b], [c, d]]: Block) -> usize {
        ((a * self.cuts[0].len() + b) * self.cuts[1].len() + c) * self.cuts[1].len() + d
    }

    /// A `region` within a block, divided as the `choices` say and then `further`.
    fn divide(
        &self,
        choices: &Choices,
        block: Block,
        region: Region,
        curves: &[Curve],
        further: &(dyn Fn(Region) -> Divided + Sync),
    ) -> Divided {
        let Some((axis, cut)) = choices[self.index(block)].map(|(axis, cut)| (usize::from(axis), usize::from(cut)))
        else {
            return further(region);
        };
        let value = self.cuts[axis][cut];
        let divide = |part: Region| {
            let half = halves(block, axis, cut)[usize::from(part.rect()[axis].iter().sum::<f64>() >= 2.0 * value)];
            self.divide(choices, half, part, curves, further)
        };
        let parts: Vec<Divided> = region.divided(axis, value, curves).into_par_iter().map(divide).collect();
        joined((axis, value), parts.into_iter())
    }

    /// The division by straight cuts that has the fewest control points, counting each face as `face_cost` more.
    fn cheapest(&self, face_cost: u32) -> Choices {
        let sizes = [0, 1].map(|axis| self.cuts[axis].len());
        let runs = |axis: usize| {
            (1..sizes[axis]).flat_map(move |width| (0..sizes[axis] - width).map(move |first| [first, first + width]))
        };
        // For each run across: how many needed knots lie below each cut, and how many up to it.
        let counts = [0, 1].map(|axis| {
            let mut counts = vec![Vec::new(); sizes[1 - axis].pow(2)];
            for [first, last] in runs(1 - axis) {
                let needed: Vec<f64> = self.knots[axis]
                    .iter()
                    .filter(|knot| knot.1 & bits([first, last]) != 0)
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
        let mut cost = vec![0; (sizes[0] * sizes[1]).pow(2)];
        let mut choices: Choices = vec![None; cost.len()];
        for along in runs(0) {
            let used = self.used[along[0]..along[1]].iter().fold(0, |all, used| all | used);
            for block in runs(1).filter(|&across| used & bits(across) != 0).map(|across| [along, across]) {
                let mut best = (points(block, 0) * points(block, 1) + face_cost, None);
                for axis in 0..2 {
                    for cut in block[axis][0] + 1..block[axis][1] {
                        let [low, high] = halves(block, axis, cut).map(|half| cost[self.index(half)]);
                        if self.barred[axis][cut] & bits(block[1 - axis]) == 0 {
                            best = best.min((low + high, Some((axis as u8, cut as u8))));
                        }
                    }
                }
                (cost[self.index(block)], choices[self.index(block)]) = best;
            }
        }
        choices
    }
}
