//! Kim, Lee and Kim's search: real genes, simple crossover, uniform mutation and elitism.
//!
//! A gene from −1 to 1 moves one coordinate of a control point by that share of the polygon's side.
//! The paper states no sizes or rates, so these are customary ones.

use crate::Error;
use loftsman_nurbs::{Curve, Vec3};

const POPULATION: usize = 40;
/// More generations come closer, in proportion to the time they take.
const GENERATIONS: usize = 400;
const CROSSOVER: f64 = 0.8;
/// How many of a child's genes are drawn afresh, on average.
const MUTATIONS: f64 = 1.0;

/// SplitMix64, written out so that a seed means the same in every release.
struct Random(u64);

impl Random {
    /// Uniform from 0 to 1.
    fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, count: usize) -> usize {
        (self.share() * count as f64) as usize
    }

    fn gene(&mut self) -> f64 {
        2.0 * self.share() - 1.0
    }
}

/// The best curve found near `free` that has the unit `tangents`.
pub(super) fn search(
    points: &[Vec3],
    parameters: &[f64],
    free: &Curve,
    tangents: [Option<Vec3>; 2],
    seed: u64,
) -> Result<Curve, Error> {
    let (old, last) = (free.points(), free.points().len() - 1);
    // The control points with all genes zero, and what each gene moves.
    let (mut base, mut moves) = (old.to_vec(), Vec::new());
    for i in 1..last {
        let at_start = tangents[0].filter(|_| i == 1).map(|along| (0, along));
        if let Some((end, inward)) = at_start.or(tangents[1].filter(|_| i == last - 1).map(|along| (last, -along))) {
            let leg = inward * (old[i] - old[end]).norm();
            base[i] = old[end] + leg;
            moves.push((i, leg * 0.95));
        } else {
            let side = old[i] - old[i - 1];
            moves.extend((0..3).filter(|&axis| side[axis] != 0.0).map(|axis| (i, Vec3::ith(axis, side[axis].abs()))));
        }
    }
    let curve = |genes: &[f64]| {
        let mut control = base.clone();
        moves.iter().zip(genes).for_each(|((i, along), gene)| control[*i] += along * *gene);
        Curve::new(free.knots().clone(), control, None)
    };
    let rated = |genes: Vec<f64>| {
        let curve = curve(&genes)?;
        let cost = points.iter().zip(parameters).map(|(&point, &t)| squared_distance(&curve, point, t)).sum::<f64>();
        Ok::<_, Error>((cost, genes))
    };

    let mut random = Random(seed);
    let mut best = rated(vec![0.0; moves.len()])?;
    let mut population = vec![best.clone()];
    while population.len() < POPULATION {
        population.push(rated(moves.iter().map(|_| random.gene()).collect())?);
    }
    for _ in 0..GENERATIONS {
        let mut children = vec![best.clone()];
        while children.len() < POPULATION {
            let [mother, father] = [(); 2].map(|()| {
                let [a, b] = [(); 2].map(|()| &population[random.below(POPULATION)]);
                if a.0 <= b.0 { &a.1 } else { &b.1 }
            });
            let cut = if random.share() < CROSSOVER { random.below(moves.len()) } else { 0 };
            let inherited = mother[..cut].iter().chain(&father[cut..]);
            let mutated = inherited
                .map(|&gene| if random.share() * (moves.len() as f64) < MUTATIONS { random.gene() } else { gene });
            let child = rated(mutated.collect())?;
            if child.0 < best.0 {
                best = child.clone();
            }
            children.push(child);
        }
        population = children;
    }
    Ok(curve(&best.1)?)
}

/// After one step from `t` toward the nearest point, which is enough to rank two curves.
fn squared_distance(curve: &Curve, point: Vec3, t: f64) -> f64 {
    let [at, along, _] = curve.derivatives(t);
    let step = (point - at).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    (curve.point(t + step) - point).norm_squared().min((at - point).norm_squared())
}
