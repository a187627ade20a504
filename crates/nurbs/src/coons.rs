//! The Hermite-blended Coons patch.

use crate::{Curve, Vec3};

/// One side of a [`Coons`] patch. Both curves run over the parameters 0 to 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoonsSide {
    /// The boundary. Its control points may all coincide, which makes the patch a triangle.
    pub edge: Curve,
    /// The derivative across the boundary, toward growing u or v.
    pub across: Curve,
}

impl CoonsSide {
    /// A side from its boundary and its cross-boundary derivative.
    pub fn new(edge: Curve, across: Curve) -> Self {
        Self { edge, across }
    }
}

/// A patch on the unit square that meets four boundaries and the derivatives across them.
#[derive(Clone, Debug)]
pub struct Coons {
    rows: [CoonsSide; 2],
    columns: [CoonsSide; 2],
    /// Positions, tangents and twists at the corners, in the order of [`hermite`] for v, then u.
    corners: [[Vec3; 4]; 4],
}

/// The cubics that weigh the start value, end value, start slope and end slope.
fn hermite(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [s * s * (1.0 + 2.0 * t), t * t * (1.0 + 2.0 * s), s * s * t, -s * t * t]
}

impl Coons {
    /// `rows` lie at v = 0 and 1 and run with u; `columns` lie at u = 0 and 1 and run with v. Each
    /// corner's twist is the mean of what its two sides imply.
    pub fn new(rows: [CoonsSide; 2], columns: [CoonsSide; 2]) -> Self {
        let mut corners = [[Vec3::zeros(); 4]; 4];
        for (j, row) in rows.iter().enumerate() {
            for (i, column) in columns.iter().enumerate() {
                let [point, du, _] = row.edge.derivatives(i as f64);
                let [dv, twist, _] = row.across.derivatives(i as f64);
                corners[j][i] = point;
                corners[j][i + 2] = du;
                corners[j + 2][i] = dv;
                corners[j + 2][i + 2] = (twist + column.across.derivatives(j as f64)[1]) / 2.0;
            }
        }
        Self { rows, columns, corners }
    }

    /// The points on the grid `u` × `v`, with u varying fastest.
    pub fn grid(&self, u: &[f64], v: &[f64]) -> Vec<Vec3> {
        let data =
            |[a, b]: &[CoonsSide; 2], t: f64| [&a.edge, &b.edge, &a.across, &b.across].map(|curve| curve.point(t));
        let blend =
            |shares: [f64; 4], values: &[Vec3; 4]| -> Vec3 { values.iter().zip(shares).map(|(p, s)| p * s).sum() };
        // What the rows hold beyond the bicubic that the corners alone would give.
        let surplus = |&u: &f64| -> [Vec3; 4] {
            let rows = data(&self.rows, u);
            std::array::from_fn(|k| rows[k] - blend(hermite(u), &self.corners[k]))
        };
        let surpluses: Vec<[Vec3; 4]> = u.iter().map(surplus).collect();
        let mut points = Vec::with_capacity(u.len() * v.len());
        for &v in v {
            let columns = data(&self.columns, v);
            points.extend(
                u.iter().zip(&surpluses).map(|(&u, surplus)| blend(hermite(u), &columns) + blend(hermite(v), surplus)),
            );
        }
        points
    }
}
