//! Four numbers that are worked on side by side, in one vector register where the processor has them.

use loftsman_nurbs::Vec3;
use std::ops::{Add, AddAssign, Mul, Sub};

pub(crate) const WIDTH: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lanes(pub [f64; WIDTH]);

/// Runs `work`, and what is inlined into it, with the widest instructions that the processor has.
/// They do the same sums in the same order, so the result is the same with and without them.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

impl Lanes {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn of_point(point: Vec3) -> Self {
        Self([point.x, point.y, point.z, 0.0])
    }

    #[inline(always)]
    pub fn point(self) -> Vec3 {
        Vec3::new(self.0[0], self.0[1], self.0[2])
    }

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }

    /// The largest lane, or zero if that is larger.
    #[inline(always)]
    pub fn most(self) -> f64 {
        self.0.into_iter().fold(0.0, f64::max)
    }
}

macro_rules! lane_by_lane {
    ($name:ident, $method:ident, $operator:tt) => {
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self(b): Self) -> Self {
                let a = self.0;
                Self([a[0] $operator b[0], a[1] $operator b[1], a[2] $operator b[2], a[3] $operator b[3]])
            }
        }
    };
}

lane_by_lane!(Add, add, +);
lane_by_lane!(Sub, sub, -);
lane_by_lane!(Mul, mul, *);

impl Mul<f64> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The value and three derivatives of the cubics with these powers.
#[inline(always)]
pub(crate) fn cubic(&[a, b, c, d]: &[Lanes; 4], t: f64) -> [Lanes; 4] {
    [a + (b + (c + d * t) * t) * t, b + (c * 2.0 + d * (3.0 * t)) * t, c * 2.0 + d * (6.0 * t), d * 6.0]
}
