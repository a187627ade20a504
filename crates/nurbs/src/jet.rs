use crate::Vec3;

/// A surface's point with its first and second derivatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Jet {
    /// The point.
    pub point: Vec3,
    /// ∂S/∂u.
    pub du: Vec3,
    /// ∂S/∂v.
    pub dv: Vec3,
    /// ∂²S/∂u².
    pub duu: Vec3,
    /// ∂²S/∂u∂v, the twist.
    pub duv: Vec3,
    /// ∂²S/∂v².
    pub dvv: Vec3,
}

/// Tangents count as dependent when their cross product is this small beside their lengths.
pub(crate) const SINGULAR: f64 = 1e-9;

impl Jet {
    /// The unit normal `du × dv`, or `None` where the tangents vanish or are parallel.
    #[inline]
    pub fn normal(&self) -> Option<Vec3> {
        let normal = self.du.cross(&self.dv);
        normal.try_normalize(SINGULAR * (self.du.norm_squared() + self.dv.norm_squared()))
    }

    /// The Gaussian and the mean curvature; the mean is positive where the surface bends toward
    /// its normal.
    pub fn curvatures(&self) -> Option<(f64, f64)> {
        let normal = self.normal()?;
        let [e, f, g] = self.metric();
        let [l, m, n] = [self.duu, self.duv, self.dvv].map(|d| d.dot(&normal));
        let area = e * g - f * f;
        Some(((l * n - m * m) / area, (e * n - 2.0 * f * m + g * l) / (2.0 * area)))
    }

    /// The normal curvature along the tangent `direction`, signed like the mean curvature.
    pub fn normal_curvature(&self, direction: Vec3) -> Option<f64> {
        let normal = self.normal()?;
        let [e, f, g] = self.metric();
        let (along_u, along_v) = (direction.dot(&self.du), direction.dot(&self.dv));
        let (a, b) = (g * along_u - f * along_v, e * along_v - f * along_u);
        let bend = self.duu * (a * a) + self.duv * (2.0 * a * b) + self.dvv * (b * b);
        Some(bend.dot(&normal) / (self.du * a + self.dv * b).norm_squared()).filter(|k| k.is_finite())
    }

    /// The first fundamental form E, F, G.
    #[inline]
    pub fn metric(&self) -> [f64; 3] {
        [self.du.norm_squared(), self.du.dot(&self.dv), self.dv.norm_squared()]
    }
}
