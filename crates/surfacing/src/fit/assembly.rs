//! Sums the elements' normal equations into those of one half of the spline.

use super::Problem;
use super::by_element::Conditions;
use super::equations::{Block, times};
use super::local::LocalSystem;
use crate::Error;
use crate::lanes::vectorised;
use crate::sparse::Pattern;
use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::Vec3;

/// The rank of a control point that does not move, or belongs to the other half.
const FIXED: u32 = u32::MAX;

/// The equations of some elements for their free control points, which are ranked in their order of elimination.
pub(super) struct Assembly {
    /// The control point of each rank.
    pub controls: Vec<u32>,
    /// Each pair that shares an element has a block. A column starts with its diagonal.
    pub pattern: Pattern,
    pub blocks: Vec<Block>,
    pub pull: Vec<Vec3>,
}

/// Each element's pieces in the order of their ranks.
struct Rankings {
    ranks: Vec<u32>,
    pieces: Vec<u32>,
    /// For each element, where its entries start, where those that do not move start, and where its pairs start.
    starts: Vec<[usize; 3]>,
    pairs: usize,
}

impl Rankings {
    fn new(elements: &[&Element], controls: &[u32], count: usize) -> Self {
        let mut rank_of = vec![FIXED; count];
        controls.iter().zip(0..).for_each(|(&control, rank)| rank_of[control as usize] = rank);
        let mut all = Self { ranks: Vec::new(), pieces: Vec::new(), starts: Vec::new(), pairs: 0 };
        let mut keys: Vec<u64> = Vec::new();
        for element in elements {
            keys.clear();
            let key = |(&control, piece): (&u32, u64)| u64::from(rank_of[control as usize]) << 32 | piece;
            keys.extend(element.controls.iter().zip(0..).map(key));
            keys.sort_unstable();
            let (start, free) = (all.ranks.len(), keys.partition_point(|key| key >> 32 != u64::from(FIXED)));
            all.starts.push([start, start + free, all.pairs]);
            all.pairs += free * (free + 1) / 2;
            all.ranks.extend(keys.iter().map(|key| (key >> 32) as u32));
            all.pieces.extend(keys.iter().map(|&key| key as u32));
        }
        all
    }

    /// The pattern of the blocks, and the place in it of each element's upper triangle, row by row.
    fn pattern(&self, size: usize) -> (Pattern, Vec<u32>) {
        let mut ends = vec![0; size + 1];
        self.ranks.iter().filter(|&&rank| rank != FIXED).for_each(|&rank| ends[rank as usize + 1] += 1);
        (1..=size).for_each(|rank| ends[rank] += ends[rank - 1]);
        let mut rows_of = vec![[0; 3]; ends[size]];
        for &[start, end, mut pair] in &self.starts {
            for entry in start..end {
                let rank = self.ranks[entry] as usize;
                rows_of[ends[rank]] = [entry, end, pair].map(|index| index as u32);
                ends[rank] += 1;
                pair += end - entry;
            }
        }
        let (mut starts, mut places, mut place_of) = (vec![0], vec![0; self.pairs], vec![-1; size]);
        let (mut rows, mut first) = (Vec::new(), 0);
        for column in 0..size {
            let (start, own) = (rows.len(), &rows_of[std::mem::replace(&mut first, ends[column])..ends[column]]);
            rows.resize(start + 2 + own.iter().map(|&[entry, end, _]| (end - entry) as usize).sum::<usize>(), 0);
            let mut next = start + 1;
            (rows[start], place_of[column]) = (column as u32, start as i32);
            for &[entry, end, pair] in own {
                for (&rank, place) in self.ranks[entry as usize..end as usize].iter().zip(&mut places[pair as usize..])
                {
                    // Counting instead of branching: which rows are new cannot be foreseen.
                    let known = &mut place_of[rank as usize];
                    let is_new = *known < start as i32;
                    *known = std::hint::select_unpredictable(is_new, next as i32, *known);
                    (rows[next], *place) = (rank, *known as u32);
                    next += usize::from(is_new);
                }
            }
            rows.truncate(next);
            starts.push(next as u32);
        }
        (Pattern { starts, rows }, places)
    }
}

impl Assembly {
    /// For its `own` control points, and after them those that are `shared` with the other half.
    pub fn new(
        spline: &LocalSpline,
        elements: &[&Element],
        [own, shared]: [&[u32]; 2],
        conditions: &Conditions,
        problem: &Problem,
    ) -> Result<Self, Error> {
        let all = [own, shared].concat();
        let rankings = Rankings::new(elements, &all, spline.points.len());
        let (pattern, mut places) = rankings.pattern(all.len());
        let mut order = pattern.elimination_order()?;
        order.retain(|&rank| (rank as usize) < own.len());
        order.extend(own.len() as u32..all.len() as u32);
        let (pattern, moved) = pattern.reordered(&order);
        places.iter_mut().for_each(|place| *place = moved[*place as usize]);
        let (mut blocks, mut pull) = (vec![[0.0; 6]; pattern.rows.len()], vec![Vec3::zeros(); all.len()]);
        let mut local = LocalSystem::default();
        for (element, &[start, end, pair]) in elements.iter().zip(&rankings.starts) {
            vectorised(
                #[inline(always)]
                || {
                    let order = &rankings.pieces[start..start + element.controls.len()];
                    local.equations.start(element, order, end - start, &spline.points);
                    local.fill(element, conditions, problem);
                    let mut places = places[pair..].iter();
                    for (a, &rank) in rankings.ranks[start..end].iter().enumerate() {
                        pull[rank as usize] += local.equations.pull(a);
                        for (b, &place) in (a..end - start).zip(&mut places) {
                            local.equations.add_block(a, b, &mut blocks[place as usize]);
                        }
                    }
                },
            );
        }
        let (controls, pull) = order.iter().map(|&rank| (all[rank as usize], pull[rank as usize])).unzip();
        Ok(Self { controls, pattern, blocks, pull })
    }

    /// Each block's place, with the control points of its row and its column.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.controls.iter().enumerate().flat_map(move |(column, &control)| {
            let entry = move |entry: usize| {
                (entry, self.controls[self.pattern.rows[entry] as usize] as usize, control as usize)
            };
            self.pattern.column(column).map(entry)
        })
    }

    /// For each control point, whether it shares an element with one of the `chosen`.
    pub fn neighbours(&self, chosen: &[bool]) -> Vec<bool> {
        let mut near = chosen.to_vec();
        self.entries().for_each(|(_, row, column)| {
            near[row] |= chosen[column];
            near[column] |= chosen[row];
        });
        near
    }

    /// How much of the pull on the `wanted` control points the `moves` of all have relieved.
    pub fn relief(&self, moves: &[Vec3], wanted: &[bool]) -> Vec<Vec3> {
        let mut relief = vec![Vec3::zeros(); moves.len()];
        self.entries().for_each(|(entry, row, column)| {
            if wanted[row] {
                relief[row] += times(&self.blocks[entry], moves[column]);
            }
            if wanted[column] && row != column {
                relief[column] += times(&self.blocks[entry], moves[row]);
            }
        });
        relief
    }
}
