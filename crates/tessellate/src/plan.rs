//! Dividing a face's parameter plane into blocks, each with grid lines of its own. One grid for a
//! whole face would carry the close lines of a bulb or a bilge across its flats.

use crate::demand::Demand;
use crate::sag::Tolerance;
use crate::spacing::{interval, space};
use crate::{Error, Settings};
use loftsman_nurbs::{Face, Vec2};

/// The fewest intervals between probes along u and v.
const PROBES: usize = 12;
/// A face with more cells than this for each probe is probed again more closely, which then pays.
const CELLS_PER_PROBE: f64 = 12.0;
/// The most intervals between probes in that second round.
const MAX_PROBES: usize = 128;
/// The cells that a cut must save for each cell along it: stitching takes longer than a grid does.
const STITCH_COST: f64 = 6.0;
/// The cells that a cut must save in any case.
const BLOCK_COST: f64 = 48.0;

/// The first and the last probe line of a block, in u and in v.
type Window = [[usize; 2]; 2];

/// The grid lines in u and v of one rectangle, its sides included.
pub(crate) struct Block {
    pub lines: [Vec<f64>; 2],
}

pub(crate) struct Plan {
    pub blocks: Vec<Block>,
    probe_lines: [Vec<f64>; 2],
    /// The block over each interval between the probes, u varying fastest.
    owners: Vec<u32>,
}

impl Plan {
    pub fn new(face: &Face, tolerance: &Tolerance, settings: &Settings) -> Result<Self, Error> {
        let whole = |demand: &Demand| demand.lines.each_ref().map(|lines| [0, lines.len() - 1]);
        let estimate = |demand: &Demand, window: Window| {
            [0, 1].map(|axis| cells(demand, axis, window, &peaks(demand, axis, window)))
        };
        let mut demand = Demand::new(face, tolerance, PROBES);
        let rough: f64 = estimate(&demand, whole(&demand)).iter().product();
        if rough > 2.0 * CELLS_PER_PROBE * demand.probes.len() as f64 {
            demand = Demand::new(face, tolerance, ((rough / CELLS_PER_PROBE).sqrt() as usize).min(MAX_PROBES));
        }
        let (mut pending, mut windows) = (vec![whole(&demand)], Vec::new());
        while let Some(window) = pending.pop() {
            match best_cut(&demand, window) {
                Some(halves) => pending.extend(halves),
                None => windows.push(window),
            }
        }
        settings.afford(windows.iter().map(|&window| estimate(&demand, window).iter().product::<f64>()).sum())?;
        let width = demand.lines[0].len() - 1;
        let mut owners = vec![0; width * (demand.lines[1].len() - 1)];
        for (index, [[left, right], [bottom, top]]) in (0..).zip(windows.iter().copied()) {
            (bottom..top).for_each(|row| owners[row * width..][left..right].fill(index));
        }
        let blocks = windows.iter().map(|&window| Block::new(&demand, window)).collect();
        Ok(Self { blocks, probe_lines: demand.lines, owners })
    }

    pub fn cells(&self) -> usize {
        self.blocks.iter().map(|block| (block.lines[0].len() - 1) * (block.lines[1].len() - 1)).sum()
    }

    /// How many cells a short step passes.
    pub fn cells_between(&self, from: Vec2, to: Vec2) -> f64 {
        let middle = (from + to) / 2.0;
        let [i, j] = [0, 1].map(|axis| interval(&self.probe_lines[axis], middle[axis]));
        let block = &self.blocks[self.owners[j * (self.probe_lines[0].len() - 1) + i] as usize];
        let [a, b] = [0, 1].map(|axis| block.place(axis, to[axis]) - block.place(axis, from[axis]));
        (a * a + b * b).sqrt()
    }

    /// The mean cells per unit in u and v.
    pub fn scale(&self) -> Vec2 {
        let mut sums = Vec2::zeros();
        for Block { lines: [u, v] } in &self.blocks {
            sums += Vec2::new(
                (u.len() - 1) as f64 * (v[v.len() - 1] - v[0]),
                (v.len() - 1) as f64 * (u[u.len() - 1] - u[0]),
            );
        }
        sums / self.probe_lines.iter().map(|lines| lines[lines.len() - 1] - lines[0]).product::<f64>()
    }
}

impl Block {
    /// Spaces u for the cells that v is likely to get, and then v for the cells that u did get.
    fn new(demand: &Demand, window: Window) -> Self {
        let mut lines = [Vec::new(), Vec::new()];
        let breaks = [0, 1].map(|axis| &demand.lines[axis][window[axis][0]..=window[axis][1]]);
        let height = breaks[1][breaks[1].len() - 1] - breaks[1][0];
        let mut sizes: Vec<f64> = peaks(demand, 1, window).iter().map(|peak| peak.recip().min(height)).collect();
        for axis in 0..2 {
            let most = |along: usize| {
                let asked =
                    |(across, &size): (usize, &f64)| demand.probes[demand.index(axis, along, across)].given(axis, size);
                (window[1 - axis][0]..).zip(&sizes).map(asked).fold(0.0, f64::max)
            };
            let squares: Vec<f64> = (window[axis][0]..=window[axis][1]).map(most).collect();
            let means: Vec<f64> = squares.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
            let spaced = space(breaks[axis], &means);
            let size = |(&t, square): (&f64, &f64)| {
                let k = interval(&spaced, t);
                (spaced[k + 1] - spaced[k]).min(square.sqrt().recip())
            };
            sizes = breaks[axis].iter().zip(&squares).map(size).collect();
            lines[axis] = spaced;
        }
        Self { lines }
    }

    /// Where `t` lies, counted in cells from the first line.
    #[inline]
    pub fn place(&self, axis: usize, t: f64) -> f64 {
        let lines = &self.lines[axis];
        let k = interval(lines, t);
        k as f64 + (t - lines[k]) / (lines[k + 1] - lines[k])
    }
}

/// For each probe line of `axis` in the window, the most cells per unit that a probe on it wants.
fn peaks(demand: &Demand, axis: usize, window: Window) -> Vec<f64> {
    let [first, last] = window[1 - axis];
    let peak = |along: usize| {
        (first..=last).map(|across| demand.wanted[demand.index(axis, along, across)][axis]).fold(0.0, f64::max)
    };
    (window[axis][0]..=window[axis][1]).map(peak).collect()
}

/// The cells along `axis` that `peaks` come to, with the half that rounding up adds on average.
fn cells(demand: &Demand, axis: usize, window: Window, peaks: &[f64]) -> f64 {
    let spans = demand.lines[axis][window[axis][0]..].windows(2);
    0.5 + spans.zip(peaks.windows(2)).map(|(span, pair)| (span[1] - span[0]) * (pair[0] + pair[1]) / 2.0).sum::<f64>()
}

/// The two halves that save the most cells, if any save enough.
fn best_cut(demand: &Demand, window: Window) -> Option<[Window; 2]> {
    let mut best = (BLOCK_COST, None);
    for (axis, other) in [(0, 1), (1, 0)] {
        let ([first, last], along) = (window[axis], peaks(demand, axis, window));
        // The cells across the part that has been swept so far, from either end.
        let sweep = |lines: &mut dyn Iterator<Item = usize>| {
            let mut most = vec![0.0_f64; window[other][1] - window[other][0] + 1];
            let widen = |line: usize| {
                for (peak, across) in most.iter_mut().zip(window[other][0]..) {
                    *peak = peak.max(demand.wanted[demand.index(axis, line, across)][other]);
                }
                cells(demand, other, window, &most)
            };
            lines.map(widen).collect::<Vec<f64>>()
        };
        let (before, after) = (sweep(&mut (first..=last)), sweep(&mut (first..=last).rev()));
        let (length, mut passed) = (cells(demand, axis, window, &along), 0.5);
        if length * before[last - first] < 2.0 * BLOCK_COST {
            return None;
        }
        for cut in first + 1..last {
            passed += (demand.lines[axis][cut] - demand.lines[axis][cut - 1])
                * (along[cut - first - 1] + along[cut - first])
                / 2.0;
            let (low, high) = (before[cut - first], after[last - cut]);
            let saving = length * before[last - first]
                - passed * low
                - (length - passed + 0.5) * high
                - STITCH_COST * low.midpoint(high);
            if saving > best.0 {
                let mut halves = [window; 2];
                (halves[0][axis][1], halves[1][axis][0]) = (cut, cut);
                best = (saving, Some(halves));
            }
        }
    }
    best.1
}
