//! Evaluation on a grid of parameters. Each basis is computed once for a whole grid line, and the
//! inner loops run over plain arrays with the widest vector instructions that the processor has.
//! No operation is fused or reordered, so every processor gives the same bits.

use crate::jet::SINGULAR;
use crate::{Jet, Surface, Vec3};
use pulp::{Arch, Simd, WithSimd};

/// The orders in u and v of the derivatives, as [`Jet`] lists them.
const ORDERS: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

impl Surface {
    /// The points on the grid `u` × `v`, with u varying fastest.
    pub fn grid(&self, u: &[f64], v: &[f64]) -> Vec<Vec3> {
        let mut points = Vec::with_capacity(u.len() * v.len());
        self.for_each_line(0, u, v, |_, line| {
            let [x, y, z] = line.vector(0);
            points.extend(x.iter().zip(y).zip(z).map(|((&x, &y), &z)| Vec3::new(x, y, z)));
        });
        points
    }

    /// Each point of the grid `u` × `v` with its [`normal`](Self::normal), u varying fastest.
    pub fn grid_with_normals(&self, u: &[f64], v: &[f64]) -> Vec<[Vec3; 2]> {
        let mut frames: Vec<[Vec3; 2]> = Vec::with_capacity(u.len() * v.len());
        let mut normals = [0; 3].map(|_| vec![0.0; u.len()]);
        self.for_each_line(1, u, v, |j, line| {
            let [nx, ny, nz] = &mut normals;
            let singular =
                Arch::new().dispatch(UnitNormals { du: line.vector(1), dv: line.vector(2), out: [nx, ny, nz] });
            let ([x, y, z], count) = (line.vector(0), u.len());
            let [x, y, z, nx, ny, nz] = [x, y, z, nx, ny, nz].map(|plane| &plane[..count]);
            frames.extend((0..count).map(|i| [Vec3::new(x[i], y[i], z[i]), Vec3::new(nx[i], ny[i], nz[i])]));
            if singular {
                for (frame, &u) in frames[j * count..].iter_mut().zip(u).filter(|(frame, _)| frame[1].x.is_nan()) {
                    frame[1] = self.normal(u, v[j]);
                }
            }
        });
        frames
    }

    /// Calls `visit` with the indices into `u` and `v` and the [`Jet`] there, u varying fastest.
    pub fn grid_jets(&self, u: &[f64], v: &[f64], mut visit: impl FnMut(usize, usize, Jet)) {
        self.for_each_line(2, u, v, |j, line| {
            let vectors: [_; 6] = std::array::from_fn(|k| line.vector(k));
            let pick = |[x, y, z]: [&[f64]; 3], i: usize| Vec3::new(x[i], y[i], z[i]);
            for i in 0..u.len() {
                let at = |k: usize| pick(vectors[k], i);
                visit(i, j, Jet { point: at(0), du: at(1), dv: at(2), duu: at(3), duv: at(4), dvv: at(5) });
            }
        });
    }

    fn for_each_line(&self, order: usize, u: &[f64], v: &[f64], mut visit: impl FnMut(usize, &Line)) {
        if u.is_empty() {
            return;
        }
        let mut line = Line::new(self, order, u);
        for (j, &v) in v.iter().enumerate() {
            Arch::new().dispatch(Move { line: &mut line, v });
            visit(j, &line);
        }
    }
}

// The jobs are types and not closures, since a closure is compiled without the wider instructions.

/// Moves a line to another v.
struct Move<'a, 'b> {
    line: &'a mut Line<'b>,
    v: f64,
}

impl WithSimd for Move<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        self.line.blend(self.v);
    }
}

/// Writes the unit normals, with NaN where the tangents are dependent, and tells whether any are.
struct UnitNormals<'a> {
    du: [&'a [f64]; 3],
    dv: [&'a [f64]; 3],
    out: [&'a mut [f64]; 3],
}

impl WithSimd for UnitNormals<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> bool {
        let [nx, ny, nz] = self.out;
        unit_normals(self.du, self.dv, nx, ny, nz)
    }
}

#[inline(always)]
fn unit_normals(du: [&[f64]; 3], dv: [&[f64]; 3], nx: &mut [f64], ny: &mut [f64], nz: &mut [f64]) -> bool {
    let count = nx.len();
    let (ny, nz) = (&mut ny[..count], &mut nz[..count]);
    let (ux, uy, uz) = (&du[0][..count], &du[1][..count], &du[2][..count]);
    let (vx, vy, vz) = (&dv[0][..count], &dv[1][..count], &dv[2][..count]);
    let mut singular = false;
    for i in 0..count {
        let [a, b, c, d, e, f] = [ux[i], uy[i], uz[i], vx[i], vy[i], vz[i]];
        let [x, y, z] = [b * f - c * e, c * d - a * f, a * e - b * d];
        let length = (x * x + y * y + z * z).sqrt();
        let regular = length > SINGULAR * (a * a + b * b + c * c + d * d + e * e + f * f);
        let scale = if regular { 1.0 / length } else { f64::NAN };
        (nx[i], ny[i], nz[i]) = (x * scale, y * scale, z * scale);
        singular |= !regular;
    }
    singular
}

/// A surface and its derivatives along one line of constant v, one array for each coordinate.
struct Line<'a> {
    surface: &'a Surface,
    order: usize,
    count: usize,
    /// 3, or 4 with weights.
    coordinates: usize,
    /// For each u: the first control point that acts, and its basis rows end to end.
    firsts: Vec<usize>,
    bases: Vec<f64>,
    /// The rows of control points in use, each already evaluated at every u, and their indices.
    rows: Vec<f64>,
    held: Vec<usize>,
    values: Vec<f64>,
}

impl<'a> Line<'a> {
    fn new(surface: &'a Surface, order: usize, u: &[f64]) -> Self {
        let (count, coordinates) = (u.len(), 3 + usize::from(surface.weights().is_some()));
        let mut firsts = Vec::with_capacity(count);
        let mut bases = Vec::with_capacity(count * (order + 1) * (surface.u().degree() + 1));
        for &u in u {
            let basis = surface.u().basis(u, order);
            firsts.push(basis.first());
            (0..=order).for_each(|k| bases.extend_from_slice(basis.row(k)));
        }
        let held = vec![usize::MAX; surface.v().degree() + 1];
        let rows = vec![0.0; held.len() * (order + 1) * coordinates * count];
        let values = vec![0.0; (order + 1) * (order + 2) / 2 * coordinates * count];
        Self { surface, order, count, coordinates, firsts, bases, rows, held, values }
    }

    /// The x, y and z of the derivative that [`ORDERS`] lists at `index`.
    #[inline]
    fn vector(&self, index: usize) -> [&[f64]; 3] {
        let plane = |axis: usize| &self.values[(index * self.coordinates + axis) * self.count..][..self.count];
        [plane(0), plane(1), plane(2)]
    }

    #[inline(always)]
    fn blend(&mut self, v: f64) {
        let basis = self.surface.v().basis(v, self.order);
        let (slots, block) = (self.held.len(), self.coordinates * self.count);
        for row in basis.first()..basis.first() + slots {
            match (self.held[row % slots] == row, self.surface.u().degree()) {
                (true, _) => {}
                (false, 3) => self.load(row, 4),
                (false, degree) => self.load(row, degree + 1),
            }
        }
        for (values, [a, b]) in self.values.chunks_exact_mut(block).zip(ORDERS) {
            let row = |k: usize| &self.rows[((basis.first() + k) % slots * (self.order + 1) + a) * block..][..block];
            if let &[s0, s1, s2, s3] = basis.row(b) {
                for ((((value, p0), p1), p2), p3) in values.iter_mut().zip(row(0)).zip(row(1)).zip(row(2)).zip(row(3)) {
                    *value = s0 * p0 + s1 * p1 + s2 * p2 + s3 * p3;
                }
                continue;
            }
            values.fill(0.0);
            for (k, share) in basis.row(b).iter().enumerate() {
                for (value, p) in values.iter_mut().zip(row(k)) {
                    *value += share * p;
                }
            }
        }
        if self.coordinates == 4 {
            self.divide_by_weights();
        }
    }

    /// Evaluates one row of control points at every u; `width` of them act at a time.
    #[inline(always)]
    fn load(&mut self, row: usize, width: usize) {
        let (slot, block) = (row % self.held.len(), self.coordinates * self.count);
        self.held[slot] = row;
        let out = &mut self.rows[slot * (self.order + 1) * block..];
        let bases = self.bases.chunks_exact((self.order + 1) * width);
        for (i, (first, bases)) in self.firsts.iter().zip(bases).enumerate() {
            let start = row * self.surface.u().count() + first;
            let points = &self.surface.points()[start..][..width];
            let weights = self.surface.weights().map(|weights| &weights[start..][..width]);
            for order in 0..self.order + 1 {
                let shares = &bases[order * width..][..width];
                let mut sum = [0.0; 4];
                for k in 0..width {
                    let share = weights.map_or(shares[k], |weights| shares[k] * weights[k]);
                    let [x, y, z] = points[k].data.0[0];
                    sum = [sum[0] + share * x, sum[1] + share * y, sum[2] + share * z, sum[3] + share];
                }
                let at = order * block + i;
                (out[at], out[at + self.count], out[at + 2 * self.count]) = (sum[0], sum[1], sum[2]);
                if weights.is_some() {
                    out[at + 3 * self.count] = sum[3];
                }
            }
        }
    }

    /// The quotient rule: each derivative loses the lower ones times the weight's derivatives.
    #[inline(always)]
    fn divide_by_weights(&mut self) {
        const TERMS: [&[[usize; 2]]; 6] = [
            &[],
            &[[0, 1]],
            &[[0, 2]],
            &[[1, 1], [1, 1], [0, 3]],
            &[[1, 2], [2, 1], [0, 4]],
            &[[2, 2], [2, 2], [0, 5]],
        ];
        let (count, values) = (self.count, &mut self.values);
        for (index, terms) in TERMS.iter().enumerate().take(values.len() / (4 * count)) {
            for axis in 0..3 {
                let plane = |index: usize, axis: usize| (index * 4 + axis) * count;
                for i in 0..count {
                    let term =
                        |&[lower, weight]: &[usize; 2]| values[plane(lower, axis) + i] * values[plane(weight, 3) + i];
                    let rest = values[plane(index, axis) + i] - terms.iter().map(term).sum::<f64>();
                    values[plane(index, axis) + i] = rest / values[plane(0, 3) + i];
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{KnotVector, Surface, Vec3};

    #[test]
    fn grids_agree_with_single_points_for_any_degree_weights_and_order() {
        for (degrees, rational) in [([3, 3], false), ([3, 3], true), ([1, 5], false), ([4, 2], true)] {
            let [u, v] = degrees.map(|degree| KnotVector::from_breaks(degree, &[2.0, 2.1, 2.7, 4.0]).unwrap());
            let (width, count) = (u.count(), u.count() * v.count());
            // The first row is collapsed to a point.
            let point = |k: usize| {
                let (i, j) = ((k % width) as f64, (k / width) as f64);
                Vec3::new(i * j, j, j * (i + j).sin())
            };
            let weights = rational.then(|| (0..count).map(|k| 1.5 + (k as f64).cos()).collect());
            let surface = Surface::new(u, v, (0..count).map(point).collect(), weights).unwrap();
            let (u, v) = ([2.0, 2.05, 2.1, 3.9, 3.0, 4.0], [3.5, 2.0, 2.3, 2.4, 4.0]);
            let (points, frames) = (surface.grid(&u, &v), surface.grid_with_normals(&u, &v));
            let mut visited = 0;
            surface.grid_jets(&u, &v, |i, j, jet| {
                let exact = surface.jet(u[i], v[j]);
                let pairs = [
                    (points[visited], exact.point),
                    (frames[visited][0], exact.point),
                    (frames[visited][1], surface.normal(u[i], v[j])),
                    (jet.du, exact.du),
                    (jet.dv, exact.dv),
                    (jet.duu, exact.duu),
                    (jet.duv, exact.duv),
                    (jet.dvv, exact.dvv),
                ];
                pairs.iter().for_each(|(a, b)| assert!((a - b).norm() < 1e-9 * (1.0 + b.norm()), "{a} {b}"));
                visited += 1;
            });
            assert_eq!(visited, 30);
        }
    }
}
