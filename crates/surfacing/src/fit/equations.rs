//! The sums that make one element's normal equations, four functions at a time.

use crate::lanes::{Lanes, WIDTH, cubic};
use crate::spline::Element;
use loftsman_nurbs::{Vec2, Vec3};

/// A symmetric 3 × 3 block as xx, yy, zz, xy, xz, yz.
pub(super) type Block = [f64; 6];

#[inline(always)]
pub(super) fn times(&[xx, yy, zz, xy, xz, yz]: &Block, v: Vec3) -> Vec3 {
    Vec3::new(xx * v.x + xy * v.y + xz * v.z, xy * v.x + yy * v.y + yz * v.z, xz * v.x + yz * v.y + zz * v.z)
}

/// Four of an element's pieces. The last of an element's quads is filled up with zeros.
#[derive(Clone, Copy, Default)]
pub(super) struct Quad {
    powers: [[Lanes; 4]; 2],
    /// The control points' x, y and z.
    points: [Lanes; 3],
}

impl Quad {
    /// The value and three derivatives of the factors along u and along v.
    #[inline(always)]
    pub fn factors(&self, unit: Vec2) -> [[Lanes; 4]; 2] {
        [cubic(&self.powers[0], unit.x), cubic(&self.powers[1], unit.y)]
    }
}

/// Squares of linear forms in the control points: a quad's coefficients in each form, for each quad.
pub(super) type Rows<const N: usize> = Vec<[Lanes; N]>;

#[derive(Default)]
pub(super) struct Equations {
    pub quads: Vec<Quad>,
    /// How many of them have a control point that moves.
    free: usize,
    /// For each residual, each quad's shares in it.
    shares: Vec<Lanes>,
    metrics: Vec<Block>,
    /// For each piece, its blocks with each quad from its own on.
    blocks: Vec<[Lanes; 6]>,
    pull: Vec<[Lanes; 3]>,
}

impl Equations {
    /// Takes the element's pieces in this `order`, of which the first `free` ones move.
    #[inline(always)]
    pub fn start(&mut self, element: &Element, order: &[u32], free: usize, points: &[Vec3]) {
        let count = order.len().div_ceil(WIDTH);
        self.free = free.div_ceil(WIDTH);
        self.quads.clear();
        self.quads.resize(count, Quad::default());
        for (pieces, quad) in order.chunks(WIDTH).zip(&mut self.quads) {
            for (lane, &piece) in pieces.iter().enumerate() {
                let [along, across] = &element.pieces[piece as usize];
                for power in 0..4 {
                    quad.powers[0][power].0[lane] = along.0[power];
                    quad.powers[1][power].0[lane] = across.0[power];
                }
                let point = &points[element.controls[piece as usize] as usize];
                for (lanes, &coordinate) in quad.points.iter_mut().zip(&point.data.0[0]) {
                    lanes.0[lane] = coordinate;
                }
            }
        }
        self.shares.clear();
        self.metrics.clear();
        self.pull.clear();
        self.pull.resize(count, [Lanes::ZERO; 3]);
        if self.blocks.len() < WIDTH * count * count {
            self.blocks.resize(WIDTH * count * count, [Lanes::ZERO; 6]);
        }
    }

    /// Begins a residual with each piece's share in the derivative of orders `i` and `j`.
    #[inline(always)]
    pub fn begin_derivative(&mut self, unit: Vec2, i: usize, j: usize) {
        for quad in &self.quads {
            let [along, across] = quad.factors(unit);
            self.shares.push(along[i] * across[j]);
        }
    }

    /// Begins a residual with each piece's share in the tangent along `step`, and returns the largest square.
    #[inline(always)]
    pub fn begin_tangent(&mut self, unit: Vec2, step: Vec2) -> f64 {
        let mut sharpest: f64 = 0.0;
        for quad in &self.quads {
            let [along, across] = quad.factors(unit);
            let share = along[1] * across[0] * step.x + along[0] * across[1] * step.y;
            sharpest = sharpest.max((share * share).most());
            self.shares.push(share);
        }
        sharpest
    }

    /// Begins a residual with each piece's share in a combination of the derivatives u, v, uu, uv and vv.
    #[inline(always)]
    pub fn begin_curvature(&mut self, unit: Vec2, [u, v, uu, uv, vv]: [f64; 5]) {
        for quad in &self.quads {
            let [a, b] = quad.factors(unit);
            self.shares.push((a[1] * u + a[2] * uu) * b[0] + (a[0] * v + a[1] * uv) * b[1] + a[0] * b[2] * vv);
        }
    }

    /// Adds the square, in `metric`, of the residual that was begun last.
    #[inline(always)]
    pub fn add_residual(&mut self, metric: Block, residual: Vec3) {
        let shares = &self.shares[self.metrics.len() * self.quads.len()..];
        let force = times(&metric, residual);
        for (pull, &share) in self.pull.iter_mut().zip(shares) {
            for axis in 0..3 {
                pull[axis] += share * force[axis];
            }
        }
        self.metrics.push(metric);
    }

    /// Sums the residuals with two further terms: `shape` acts on the control points, with `scales` on
    /// x, y and z, and `change` only on their moves, in the metric `sideways`.
    #[inline(always)]
    pub fn finish<const A: usize, const B: usize>(
        &mut self,
        (shape, scales): (&Rows<A>, Vec3),
        (change, sideways): (&Rows<B>, Block),
    ) {
        let count = self.quads.len();
        for own in 0..self.free {
            for other in own..count {
                let stiffness = products(&shape[own], &shape[other]);
                self.add_forces(own, other, &stiffness, scales);
                if other >= self.free {
                    continue;
                }
                let resistance =
                    if change.is_empty() { [Lanes::ZERO; WIDTH] } else { products(&change[own], &change[other]) };
                for lane in 0..WIDTH {
                    let mut sum = [Lanes::ZERO; 6];
                    for entry in 0..6 {
                        sum[entry] = resistance[lane] * sideways[entry];
                    }
                    for axis in 0..3 {
                        sum[axis] += stiffness[lane] * scales[axis];
                    }
                    for (residual, metric) in self.metrics.iter().enumerate() {
                        let product =
                            self.shares[residual * count + other] * self.shares[residual * count + own].0[lane];
                        for entry in 0..6 {
                            sum[entry] += product * metric[entry];
                        }
                    }
                    self.blocks[(WIDTH * own + lane) * count + other] = sum;
                }
            }
        }
    }

    /// Each row of the stiffness sums to zero, so differences give the force without cancellation.
    #[inline(always)]
    fn add_forces(&mut self, own: usize, other: usize, stiffness: &[Lanes; WIDTH], scales: Vec3) {
        for axis in 0..3 {
            let (here, there) = (self.quads[own].points[axis], self.quads[other].points[axis]);
            let (mut on_own, mut on_other) = (Lanes::ZERO, Lanes::ZERO);
            for (lane, &stiffness) in stiffness.iter().enumerate() {
                let force = (there - Lanes::splat(here.0[lane])) * stiffness;
                on_other += force;
                on_own.0[lane] = force.sum();
            }
            self.pull[other][axis] += on_other * scales[axis];
            if own != other {
                self.pull[own][axis] += on_own * -scales[axis];
            }
        }
    }

    /// Adds the block of the pieces `a` and `b`, the earlier first, to `sum`.
    #[inline(always)]
    pub fn add_block(&self, a: usize, b: usize, sum: &mut Block) {
        let blocks = &self.blocks[a * self.quads.len() + b / WIDTH];
        for entry in 0..6 {
            sum[entry] += blocks[entry].0[b % WIDTH];
        }
    }

    #[inline(always)]
    pub fn pull(&self, piece: usize) -> Vec3 {
        let [x, y, z] = &self.pull[piece / WIDTH];
        Vec3::new(x.0[piece % WIDTH], y.0[piece % WIDTH], z.0[piece % WIDTH])
    }
}

/// For each piece of one quad, the sums of its coefficients' products with those of another quad.
#[inline(always)]
fn products<const N: usize>(own: &[Lanes; N], other: &[Lanes; N]) -> [Lanes; WIDTH] {
    let mut sums = [Lanes::ZERO; WIDTH];
    for (own, &other) in own.iter().zip(other) {
        for (sum, factor) in sums.iter_mut().zip(own.0) {
            *sum += other * factor;
        }
    }
    sums
}
