//! Gauss-Legendre quadrature. A rule of n points integrates polynomials of degree 2n - 1 exactly.

/// The nodes of a rule on the interval from 0 to 1, each with its weight.
pub type Rule<const N: usize> = [(f64, f64); N];

/// The two-point rule.
pub const TWO: Rule<2> = [(0.211_324_865_405_187_1, 0.5), (0.788_675_134_594_812_9, 0.5)];
/// The three-point rule.
pub const THREE: Rule<3> =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
/// The four-point rule.
pub const FOUR: Rule<4> = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_9, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];
/// The five-point rule.
pub const FIVE: Rule<5> = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_54),
    (0.230_765_344_947_158_45, 0.239_314_335_249_683_24),
    (0.5, 64.0 / 225.0),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_24),
    (0.953_089_922_969_332, 0.118_463_442_528_094_54),
];

/// The nodes and weights of `rule` on an interval. The weights are negative if it runs backwards.
#[inline]
pub fn on<const N: usize>(rule: Rule<N>, [from, to]: [f64; 2]) -> Rule<N> {
    rule.map(|(node, weight)| (from + (to - from) * node, (to - from) * weight))
}

/// The nodes and weights of `rule` on each interval between consecutive `breaks`.
pub fn over<const N: usize>(rule: Rule<N>, breaks: &[f64]) -> impl Iterator<Item = (f64, f64)> + '_ {
    breaks.windows(2).flat_map(move |pair| on(rule, [pair[0], pair[1]]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_exact<const N: usize>(rule: Rule<N>) -> bool {
        (1..=2 * N as i32).all(|n| {
            let integral: f64 = over(rule, &[0.0, 0.3, 1.0]).map(|(x, weight)| weight * x.powi(n - 1)).sum();
            (integral - 1.0 / f64::from(n)).abs() < 1e-15
        })
    }

    #[test]
    fn each_rule_is_exact_up_to_its_degree() {
        assert_eq!([is_exact(TWO), is_exact(THREE), is_exact(FOUR), is_exact(FIVE)], [true; 4]);
    }
}
