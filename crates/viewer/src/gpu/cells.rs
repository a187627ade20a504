//! Surfaces in the form that evaluate.wgsl reads: one polynomial for each knot cell.

use crate::camera::to_glam;
use bytemuck::{Pod, Zeroable};
use glam::DVec4;
use loftsman_nurbs::{Face, KnotVector, Surface};

/// For faces without a colour; neighbours in a file get hues far apart.
const PALETTE: [[u8; 3]; 8] = [
    [86, 160, 214],
    [232, 168, 62],
    [84, 176, 144],
    [214, 120, 84],
    [150, 132, 204],
    [222, 208, 100],
    [120, 200, 214],
    [176, 150, 120],
];

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct FaceRecord {
    colour: [f32; 4],
    cells: [u32; 2],
    orders: [u32; 2],
    first_break: [u32; 2],
    first_term: u32,
    unused: u32,
}

#[derive(Default)]
pub(crate) struct Cells {
    pub faces: Vec<FaceRecord>,
    pub breaks: Vec<f32>,
    pub terms: Vec<[f32; 4]>,
    /// How many faces did not fit, and are shaded from their mesh.
    pub left_out: usize,
}

/// A knot span's basis functions as polynomials on -1 to 1, lowest power first.
struct Span {
    first: usize,
    polynomials: Vec<Vec<f64>>,
}

impl Cells {
    pub fn new(faces: &[Face], most_bytes: usize) -> Self {
        let mut cells = Self::default();
        for (index, face) in faces.iter().enumerate() {
            let [r, g, b] = face.colour.unwrap_or(PALETTE[index % PALETTE.len()]);
            let colour = [r, g, b, 255].map(|channel| f32::from(channel) / 255.0);
            let mut record = FaceRecord { colour, first_term: cells.terms.len() as u32, ..FaceRecord::zeroed() };
            let knots = [face.surface.u(), face.surface.v()];
            let orders = knots.map(|knots| knots.degree() + 1);
            let counts = knots.map(|knots| knots.breaks().len() - 1);
            let terms = counts[0] * counts[1] * (orders[0] * orders[1] + 1);
            if (cells.terms.len() + terms) * size_of::<[f32; 4]>() <= most_bytes {
                record.cells = counts.map(|count| count as u32);
                record.orders = orders.map(|order| order as u32);
                record.first_break = knots.map(|knots| cells.push_breaks(knots));
                let [along, across] = knots.map(spans);
                for v in &across {
                    along.iter().for_each(|u| cells.push_cell(&face.surface, u, v));
                }
            } else {
                cells.left_out += 1;
            }
            cells.faces.push(record);
        }
        if faces.is_empty() {
            // A triangle mesh has no surfaces, and is shaded like one face that did not fit.
            let [r, g, b] = PALETTE[0].map(|channel| f32::from(channel) / 255.0);
            cells.faces.push(FaceRecord { colour: [r, g, b, 1.0], ..FaceRecord::zeroed() });
        }
        cells
    }

    fn push_breaks(&mut self, knots: &KnotVector) -> u32 {
        let first = self.breaks.len() as u32;
        self.breaks.extend(knots.breaks().into_iter().map(|t| domain_fraction(knots, t)));
        first
    }

    fn push_cell(&mut self, surface: &Surface, u: &Span, v: &Span) {
        let (order_u, order_v) = (u.polynomials.len(), v.polynomials.len());
        let index = |i: usize, j: usize| (v.first + j) * surface.u().count() + u.first + i;
        // The origin is exact as a float, and the terms measured from it are small.
        let origin = to_glam(surface.points()[index(order_u / 2, order_v / 2)]).as_vec3();
        self.terms.push(origin.extend(1.0).to_array());
        let mut rows = vec![DVec4::ZERO; order_u * order_v];
        for (j, row) in rows.chunks_mut(order_u).enumerate() {
            for (i, polynomial) in u.polynomials.iter().enumerate() {
                let weight = surface.weights().map_or(1.0, |weights| weights[index(i, j)]);
                let point = (to_glam(surface.points()[index(i, j)]) - origin.as_dvec3()).extend(1.0) * weight;
                row.iter_mut().zip(polynomial).for_each(|(sum, &factor)| *sum += point * factor);
            }
        }
        for power_v in (0..order_v).rev() {
            for power_u in (0..order_u).rev() {
                let term = |j: usize| rows[j * order_u + power_u] * v.polynomials[j][power_v];
                self.terms.push((0..order_v).map(term).sum::<DVec4>().as_vec4().to_array());
            }
        }
    }
}

/// How far the parameter `t` lies through the domain of `knots`, from 0 to 1.
pub(crate) fn domain_fraction(knots: &KnotVector, t: f64) -> f32 {
    let [start, end] = knots.domain();
    ((t - start) / (end - start)) as f32
}

/// The Cox-de Boor recurrence, run on polynomials instead of numbers.
fn spans(knots: &KnotVector) -> Vec<Span> {
    let (degree, t) = (knots.degree(), knots.as_slice());
    let span = |last: usize| {
        let (middle, half) = (0.5 * (t[last] + t[last + 1]), 0.5 * (t[last + 1] - t[last]));
        let mut polynomials = vec![vec![1.0]];
        for level in 1..=degree {
            let mut next = vec![vec![0.0; level + 1]; level + 1];
            for (i, polynomial) in polynomials.iter().enumerate() {
                let (low, high) = (t[last + i + 1 - level], t[last + i + 1]);
                for (power, factor) in polynomial.iter().map(|factor| factor / (high - low)).enumerate() {
                    next[i][power] += factor * (high - middle);
                    next[i][power + 1] -= factor * half;
                    next[i + 1][power] += factor * (middle - low);
                    next[i + 1][power + 1] += factor * half;
                }
            }
            polynomials = next;
        }
        Span { first: last - degree, polynomials }
    };
    (degree..knots.count()).filter(|&last| t[last] < t[last + 1]).map(span).collect()
}
