use loftsman_brep::{cell_lines, trim_steps};
use loftsman_nurbs::polyline::{lerp, subdivide};
use loftsman_nurbs::{Face, Vec2, gauss};

/// The fewest cells along u and v. With four Gauss points in each, a sphere errs by under 1e-7.
const MIN_CELLS: usize = 8;
const NODES: [f64; 4] = [gauss::FOUR[0].0, gauss::FOUR[1].0, gauss::FOUR[2].0, gauss::FOUR[3].0];
const WEIGHTS: [f64; 4] = [gauss::FOUR[0].1, gauss::FOUR[1].1, gauss::FOUR[2].1, gauss::FOUR[3].1];

/// The area of a face within its trims, in m².
pub fn area(face: &Face) -> f64 {
    let [u, v] = cell_lines(face, MIN_CELLS);
    let [along, across] = [&u, &v].map(|lines| gauss::over(gauss::FOUR, lines).map(|(t, _)| t).collect::<Vec<f64>>());
    let mut density = Vec::with_capacity(along.len() * across.len());
    face.surface.grid_jets(&along, &across, |_, _, jet| density.push(jet.du.cross(&jet.dv).norm()));
    // For each node in v, the integral from the lowest u to each line in u.
    let mut sums = Vec::with_capacity(u.len() * across.len());
    for row in density.chunks(along.len()) {
        sums.push(0.0);
        for (cell, values) in u.windows(2).zip(row.chunks(4)) {
            sums.push(sums[sums.len() - 1] + (cell[1] - cell[0]) * dot(WEIGHTS, values));
        }
    }
    if face.trims.is_empty() {
        let rows: Vec<f64> = sums.chunks(u.len()).map(|row| row[u.len() - 1]).collect();
        return v.windows(2).zip(rows.chunks(4)).map(|(cell, rows)| (cell[1] - cell[0]) * dot(WEIGHTS, rows)).sum();
    }
    // Green's theorem turns the area into an integral of those sums around the trims.
    let sum_at = |p: Vec2| {
        let ((i, x), (j, y)) = (locate(&u, p.x), locate(&v, p.y));
        // The two-point rule is exact for the cubic through the four nodes.
        let [early, late] = gauss::TWO.map(|(node, _)| lagrange(node * x));
        let partial: [f64; 4] = std::array::from_fn(|k| (early[k] + late[k]) / 2.0 * x * (u[i + 1] - u[i]));
        let rows = [0, 1, 2, 3]
            .map(|k| 4 * j + k)
            .map(|row| sums[row * u.len() + i] + dot(partial, &density[row * along.len() + 4 * i..]));
        dot(lagrange(y), &rows)
    };
    let along_path = |at: &dyn Fn(f64) -> [Vec2; 2], ends: [f64; 2]| {
        let [from, to] = ends.map(|t| at(t)[0]);
        let crossed = |lines: &[f64], a: f64, b: f64| locate(lines, a).0.abs_diff(locate(lines, b).0);
        let parts = subdivide(&ends, |_| 1 + crossed(&u, from.x, to.x).max(crossed(&v, from.y, to.y)));
        let term = |[uv, rate]: [Vec2; 2]| if rate.y == 0.0 { 0.0 } else { sum_at(uv) * rate.y };
        let part = |t: &[f64]| (t[1] - t[0]) * dot(WEIGHTS, &NODES.map(|x| term(at(lerp(t[0], t[1], x)))));
        parts.windows(2).map(part).sum::<f64>()
    };
    let mut total = 0.0;
    for (ring, trim) in face.trims.iter().enumerate() {
        for (curve, piece) in trim.curves.iter().enumerate() {
            let at = |t: f64| {
                let [point, rate, _] = piece.derivatives(t);
                [point.xy(), rate.xy()]
            };
            let steps = trim_steps(face, ring, curve);
            total += steps.windows(2).map(|step| along_path(&at, [step[0], step[1]])).sum::<f64>();
            // A straight line closes any gap to the next piece.
            let (end, next) = (at(piece.domain()[1])[0], trim.curves[(curve + 1) % trim.curves.len()].points()[0].xy());
            total += along_path(&|t| [end.lerp(&next, t), next - end], [0.0, 1.0]);
        }
    }
    total.abs()
}

fn dot(shares: [f64; 4], values: &[f64]) -> f64 {
    shares.iter().zip(values).map(|(share, value)| share * value).sum()
}

/// The cell that holds `t`, and the fraction of the way through it.
fn locate(lines: &[f64], t: f64) -> (usize, f64) {
    let i = lines.partition_point(|&line| line <= t).clamp(1, lines.len() - 1) - 1;
    (i, ((t - lines[i]) / (lines[i + 1] - lines[i]).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
}

/// The weights that interpolate values at [`NODES`] to `x`.
fn lagrange(x: f64) -> [f64; 4] {
    let ([a, b, c, d], [p, q, r, s]) = (NODES, [x - NODES[0], x - NODES[1], x - NODES[2], x - NODES[3]]);
    // The nodes are symmetric, and so are the divisors.
    let (outer, inner) = (1.0 / ((a - b) * (a - c) * (a - d)), 1.0 / ((b - a) * (b - c) * (b - d)));
    [q * r * s * outer, p * r * s * inner, -p * q * s * inner, -p * q * r * outer]
}
