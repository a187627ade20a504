//! B-spline curves and surfaces, in all the forms that STEP has for their knots.

use super::entity::{Entity, Field};
use crate::Error;
use loftsman_nurbs::{Curve, MAX_DEGREE, Surface};

/// The subtypes of both, with `@` for `CURVE` or `SURFACE`.
const FORMS: [&str; 4] = ["B_SPLINE_@_WITH_KNOTS", "BEZIER_@", "QUASI_UNIFORM_@", "UNIFORM_@"];
/// All that a spline has.
const WHOLE: [f64; 2] = [f64::MIN, f64::MAX];

/// Which of the [`FORMS`] an entity has, if it is a spline of this `shape`.
pub(super) fn form(entity: &Entity, shape: &str) -> Option<usize> {
    let is_named = |pattern: &str, name: &str| {
        let (before, after) = pattern.split_once('@').unwrap_or_default();
        name.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)) == Some(shape)
    };
    FORMS.iter().position(|pattern| entity.records.iter().any(|record| is_named(pattern, record.0)))
}

/// The full knot vector for `count` control points. Only the first form states `[multiplicities, values]`.
fn knots(entity: &Entity, form: usize, degree: usize, count: usize, stated: [Field; 2]) -> Result<Vec<f64>, Error> {
    let implied = |knot: &dyn Fn(usize) -> usize| (0..=count + degree).map(|i| knot(i) as f64).collect();
    let knots: Vec<f64> = match form {
        0 => {
            let mut knots = Vec::new();
            for (multiplicity, value) in stated[0].list()?.zip(stated[1].list()?) {
                knots.extend(std::iter::repeat_n(value.number()?, multiplicity.count(MAX_DEGREE + 1)?));
            }
            knots
        }
        1 => implied(&|i| i.min(count).saturating_sub(1) / degree),
        2 => implied(&|i| i.min(count).saturating_sub(degree)),
        _ => implied(&|i| i),
    };
    if count <= degree || knots.len() != count + degree + 1 {
        return Err(entity.error(format!("has {} knots for {count} control points of degree {degree}", knots.len())));
    }
    Ok(knots)
}

pub(super) fn curve(entity: &Entity, form: usize) -> Result<Curve, Error> {
    let shape = |index| entity.declared("B_SPLINE_CURVE", 1, index);
    let degree = shape(0).count(MAX_DEGREE)?;
    let points = shape(1).list()?.map(Field::point).collect::<Result<Vec<_>, _>>()?;
    let stated = [0, 1].map(|index| entity.declared("B_SPLINE_CURVE_WITH_KNOTS", 6, index));
    let knots = knots(entity, form, degree, points.len(), stated)?;
    let weights = || entity.declared("RATIONAL_B_SPLINE_CURVE", 6, 0).list()?.map(Field::number).collect();
    let weights = entity.is("RATIONAL_B_SPLINE_CURVE").then(weights).transpose()?;
    Curve::from_unclamped(degree, knots, &points, weights, WHOLE).map_err(|cause| invalid(entity, cause))
}

pub(super) fn surface(entity: &Entity, form: usize) -> Result<Surface, Error> {
    let shape = |index| entity.declared("B_SPLINE_SURFACE", 1, index);
    let degrees = [shape(0).count(MAX_DEGREE)?, shape(1).count(MAX_DEGREE)?];
    let (points, counts) = grid(entity, shape(2), Field::point)?;
    let stated = |index| entity.declared("B_SPLINE_SURFACE_WITH_KNOTS", 8, index);
    let [u, v] = [0, 1].map(|axis| knots(entity, form, degrees[axis], counts[axis], [stated(axis), stated(2 + axis)]));
    let weights = || grid(entity, entity.declared("RATIONAL_B_SPLINE_SURFACE", 8, 0), Field::number);
    let weights = entity.is("RATIONAL_B_SPLINE_SURFACE").then(weights).transpose()?.map(|(weights, _)| weights);
    Surface::from_unclamped(degrees, [u?, v?], &points, weights, [WHOLE; 2]).map_err(|cause| invalid(entity, cause))
}

/// The values of a list with one column for each u, with u varying fastest, and their counts.
fn grid<'e, 'a, T: Copy>(
    entity: &Entity,
    field: Field<'e, 'a>,
    read: impl Fn(Field<'e, 'a>) -> Result<T, Error>,
) -> Result<(Vec<T>, [usize; 2]), Error> {
    let columns = field.list()?.map(|column| column.list()?.map(&read).collect());
    let columns: Vec<Vec<T>> = columns.collect::<Result<_, _>>()?;
    let height = columns.first().map_or(0, Vec::len);
    if columns.iter().any(|column| column.len() != height) {
        return Err(entity.error("has rows of different lengths"));
    }
    Ok(((0..height).flat_map(|row| columns.iter().map(move |column| column[row])).collect(), [columns.len(), height]))
}

fn invalid(entity: &Entity, cause: loftsman_nurbs::Error) -> Error {
    entity.error(format!("is no valid B-spline: {cause}"))
}
