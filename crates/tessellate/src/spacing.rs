//! Placing points along a line so that no step sags too much.

/// Points from the first of `breaks` to the last. `demands[i]` is the square of the steps wanted per
/// unit between `breaks[i]` and the next.
///
/// Spacing the points evenly by density would let a long step on a flat run on into a tight bend.
/// So the demand is read as the curvature of a convex function, and each step is as long as its true
/// sag on that function allows.
pub(crate) fn space(breaks: &[f64], demands: &[f64]) -> Vec<f64> {
    let (mut best, mut last_share) = march(breaks, demands, 1.0);
    let (steps, mut level) = (best.len() - 1, 1.0);
    // The last step is left short; lowering the level shares its slack among the others.
    for _ in 0..2 {
        if steps == 1 || last_share > 0.9 {
            break;
        }
        level *= (1.0 - (0.95 - last_share) / steps as f64).powi(2);
        let (points, share) = march(breaks, demands, level);
        if points.len() != best.len() {
            break;
        }
        (best, last_share) = (points, share);
    }
    best
}

/// Takes the longest steps that sag by `level`, and tells how much of a step the last one is.
fn march(breaks: &[f64], demands: &[f64], level: f64) -> (Vec<f64>, f64) {
    let (budget, end) = (level / 8.0, breaks[breaks.len() - 1]);
    let (mut points, mut piece) = (vec![breaks[0]], 0);
    loop {
        let start = points[points.len() - 1];
        // Up to the deepest point, the sag is the moment of the demand about the start.
        let (mut at, mut left) = (start, budget);
        while piece < demands.len() {
            let (near, far) = (at - start, breaks[piece + 1] - start);
            let moment = demands[piece] * (far * far - near * near) / 2.0;
            if moment >= left {
                at = start + (near * near + 2.0 * left / demands[piece]).sqrt();
                break;
            }
            (at, left, piece) = (breaks[piece + 1], left - moment, piece + 1);
        }
        let mut share = (1.0 - left / budget).sqrt() / 2.0;
        // From there the function climbs back to the chord.
        let (mut left, mut slope) = (budget, 0.0);
        while piece < demands.len() {
            let (width, demand) = (breaks[piece + 1] - at, demands[piece]);
            let climb = width * (slope + demand * width / 2.0);
            if climb >= left {
                at += 2.0 * left / (slope + (slope * slope + 2.0 * demand * left).sqrt());
                break;
            }
            (at, left, slope, piece) = (breaks[piece + 1], left - climb, slope + demand * width, piece + 1);
            share = 0.5 + (1.0 - left / budget).sqrt() / 2.0;
        }
        if piece == demands.len() || !(start < at && at < end - 1e-6 * (at - start)) {
            points.push(end);
            return (points, if piece == demands.len() { share } else { 1.0 });
        }
        points.push(at);
    }
}

/// The index of the interval of `lines` that holds `t`, or of the nearest one.
#[inline]
pub(crate) fn interval(lines: &[f64], t: f64) -> usize {
    lines[1..lines.len() - 1].partition_point(|&line| line <= t)
}

/// `breaks` with each interval cut into `parts`.
pub(crate) fn subdivide(breaks: &[f64], parts: usize) -> Vec<f64> {
    let mut cut = Vec::with_capacity(breaks.len() * parts);
    for span in breaks.windows(2) {
        cut.extend((0..parts).map(|k| span[0] + (span[1] - span[0]) * k as f64 / parts as f64));
    }
    cut.extend(breaks.last());
    cut
}

#[cfg(test)]
mod tests {
    use super::space;

    #[test]
    fn an_even_demand_gives_nearly_even_steps() {
        let points = space(&[0.0, 0.3, 1.0], &[9.2 * 9.2; 2]);
        assert_eq!(points.len(), 11);
        assert!(points.windows(2).all(|step| (step[1] - step[0] - 0.1).abs() < 0.011), "{points:?}");
    }

    #[test]
    fn a_step_over_a_flat_goes_only_half_a_step_into_the_bend() {
        let points = space(&[0.0, 100.0, 101.0], &[0.0, 100.0]);
        assert!(points[1] > 100.0 && points[1] < 100.051, "{points:?}");
    }
}
