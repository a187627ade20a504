//! Where the stations of the tables lie.

use super::block::{Block, Key, Role};
use crate::cells::number::Quantity;
use crate::report::at_cell;
use crate::scale::{Spread, look_numbered};
use crate::words::Word;
use crate::{Options, Question, Report, Unit, XDirection};
use loftsman_lines::internal::{extent, polynomial, quantile, range, short};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};

/// A hull is between these multiples of its half-beam long.
const PROPORTIONS: [f64; 2] = [1.5, 150.0];

/// All but racing shells are between these.
const USUAL_PROPORTIONS: [f64; 2] = [3.0, 36.0];

/// The x of the rows, in metres and growing forward.
pub struct Positions {
    /// For each key of each block.
    pub x: Vec<Vec<Option<f64>>>,
    /// The x of the aft and the fore perpendicular, or else of the end stations.
    pub perpendiculars: [f64; 2],
    /// If the file's x grows aft, the sum of its x and the net's.
    pub mirror: Option<f64>,
}

/// The number of each key, with a named perpendicular taking the next whole one.
fn numbers(block: &Block) -> Vec<Option<f64>> {
    let given = |i: usize| Some(block.keys.get(i)?.number?.value);
    let number = |(i, key): (usize, &Key)| {
        let inward: Vec<usize> =
            if 2 * i < block.keys.len() { (i..block.keys.len()).collect() } else { (0..i).rev().collect() };
        let mut inward = inward.into_iter().filter_map(given);
        if key.role == Role::Midship {
            return Some((given(i.checked_sub(1)?)? + given(i + 1)?) / 2.0);
        }
        let (next, beyond) = (inward.next()?, inward.next()?);
        matches!(key.role, Role::AftPerpendicular | Role::ForePerpendicular)
            .then(|| if next > beyond { next.floor() + 1.0 } else { next.ceil() - 1.0 })
    };
    block
        .keys
        .iter()
        .enumerate()
        .map(|(i, key)| given(i).or_else(|| (key.role != Role::Station).then(|| number((i, key)))?))
        .collect()
}

/// Under `Station (m)` the unit may be meant for the offsets, and positions from 0 to 1 may be shares
/// of the length. A given spacing or length says that they are.
pub fn heed_spacing(blocks: &mut [Block], options: &Options) {
    for block in blocks.iter_mut().filter(|_| options.lpp.or(options.station_spacing).is_some()) {
        let values: Vec<f64> = block.keys.iter().filter_map(|key| Some(key.x?.value)).collect();
        let are_shares = values.contains(&1.0) && extent(values.iter().copied()) < 1.2 && options.lpp > Some(1.2);
        let are_numbers = look_numbered(&values) && !block.key_label.has(Word::Position);
        if (are_shares || are_numbers) && block.keys.iter().all(|key| key.number.is_none()) {
            block.keys.iter_mut().for_each(|key| key.number = key.x.take().map(|x| Quantity::bare(x.value)));
        }
    }
}

/// Whether the labels of the rows are numbers of stations, and not their positions.
pub fn are_numbered(blocks: &[Block], options: &Options) -> bool {
    let keys = || blocks.iter().flat_map(|block| &block.keys);
    let mut values: Vec<f64> = blocks.iter().flat_map(numbers).flatten().collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let is_frame = blocks.iter().any(|block| block.key_label.has(Word::Frame))
        || keys().any(|key| crate::words::Label::parse(&key.text).has(Word::Frame));
    let are_quarters = values.iter().all(|value| (4.0 * value).fract() == 0.0 && value.abs() < 500.0);
    // Labels that already measure what the option gives are positions.
    let (length, step) =
        (extent(values.iter().copied()), quantile(values.windows(2).map(|pair| pair[1] - pair[0]), 0.7));
    let is_other = |given: Option<f64>, found: f64| given.is_some_and(|given| !(0.8..1.25).contains(&(found / given)));
    let is_asked = length < 500.0 && (is_other(options.lpp, length) || is_other(options.station_spacing, step));
    keys().all(|key| key.x.is_none()) && (look_numbered(&values) || (is_frame && are_quarters) || is_asked)
}

pub fn positions(
    blocks: &[Block],
    units: &[Unit],
    half_beam: f64,
    options: &Options,
    report: &mut Report,
) -> Result<Positions, Question> {
    let numbers: Vec<Vec<Option<f64>>> = blocks.iter().map(numbers).collect();
    let rows =
        || blocks.iter().zip(&numbers).flat_map(|(block, numbers)| block.keys.iter().zip(numbers.iter().copied()));
    let named = |role: Role| rows().find(|(key, _)| key.role == role).and_then(|(_, number)| number);
    let mut span = None;
    let mut x: Vec<Vec<Option<f64>>> = if are_numbered(blocks, options) {
        let all: Vec<f64> = numbers.iter().flatten().flatten().copied().collect();
        let ends = match [Role::AftPerpendicular, Role::ForePerpendicular].map(named) {
            [aft, fore] if aft.zip(fore).is_some_and(|(aft, fore)| aft > fore) || fore == Some(0.0) => [fore, aft],
            ends => ends,
        };
        let spread = Spread::of(&all, ends, options, report)?;
        span = Some(spread.perpendiculars.map(|number| spread.x(number)));
        numbers.iter().map(|numbers| numbers.iter().map(|number| Some(spread.x((*number)?))).collect()).collect()
    } else {
        if options.lpp.or(options.station_spacing).is_some() {
            report.warn(crate::scale::spacing_unused());
        }
        given_positions(blocks, units, half_beam, report)
    };
    // One table may give the positions for the numbers of another, or of its own other rows.
    let mut known: Vec<(f64, f64)> =
        rows().zip(x.iter().flatten()).filter_map(|((_, number), x)| number.zip(*x)).collect();
    known.sort_by(|a, b| a.0.total_cmp(&b.0));
    known.dedup_by(|a, b| a.0 == b.0);
    let mut estimated = Vec::new();
    for ((key, number), x) in rows().zip(x.iter_mut().flatten()).filter(|(_, x)| x.is_none()) {
        let at = |number: f64| {
            known
                .get(known.partition_point(|known| known.0 < number))
                .filter(|known| known.0 == number)
                .map(|known| known.1)
        };
        *x = number
            .and_then(at)
            .or((key.role == Role::AftPerpendicular && span.is_none() && number.is_none_or(|number| number == 0.0))
                .then_some(0.0));
        if let (None, Some(number), Role::Station, 2..) = (*x, number, key.role, known.len()) {
            let next = known.partition_point(|known| known.0 < number).clamp(1, known.len() - 1);
            *x = Some(polynomial(&known[next - 1..=next], number));
            estimated.push(key.place);
        }
    }
    for (block, x) in blocks.iter().zip(&x) {
        for (key, x) in block.keys.iter().zip(x).filter(|(key, _)| key.is_guessed || estimated.contains(&key.place)) {
            let (Some(x), cell) = (x, block.name(key.place)) else { continue };
            let message =
                format!("{cell} gives no position; the stations beside it put this one at x = {} m", short(*x));
            let warning = Diagnostic::new(DiagnosticKind::Inferred, message)
                .with_cure(Cure::advice("enter its position if that is wrong"));
            report.warn(at_cell(warning, &cell));
        }
    }
    let place =
        |role: Role| rows().zip(x.iter().flatten()).find(|((key, _), _)| key.role == role).and_then(|(_, x)| *x);
    let [low, high] = span.unwrap_or_else(|| range(x.iter().flatten().flatten().copied()));
    let is_fore = |x: f64| x > (low + high) / 2.0;
    let label = &blocks[0].key_label;
    let counts_aft = label.has(Word::Aft)
        || (label.has(Word::From) && label.has_any(&[Word::ForePerpendicular, Word::Stem]) && high > -low);
    let transom_neighbour = blocks.iter().zip(&x).find_map(|(block, x)| {
        let row = block.keys.iter().position(|key| key.role == Role::Transom)?;
        x[row..].iter().chain(x[..row].iter().rev()).find_map(|x| *x)
    });
    let stern = place(Role::AftPerpendicular).or(transom_neighbour);
    let looks_aft = stern.map(is_fore).or(place(Role::ForePerpendicular).map(|x| !is_fore(x))).unwrap_or(counts_aft);
    let mirror = options.x_direction.map_or(looks_aft, |direction| direction == XDirection::Aft).then_some(low + high);
    let mut perpendiculars =
        [place(Role::AftPerpendicular).unwrap_or(low), place(Role::ForePerpendicular).unwrap_or(high)];
    if let Some(sum) = mirror {
        report.note(format!("the stations count from the bow; x is {} m less the file's", short(sum)));
        x.iter_mut().flatten().flatten().for_each(|x| *x = sum - *x);
        perpendiculars = [low, high];
    }
    Ok(Positions { x, perpendiculars, mirror })
}

fn given_positions(blocks: &[Block], units: &[Unit], half_beam: f64, report: &mut Report) -> Vec<Vec<Option<f64>>> {
    let has_x = blocks.iter().flat_map(|block| &block.keys).any(|key| key.x.is_some());
    let of_block = |(block, &unit): (&Block, &Unit)| {
        // Beside a column of positions the labels are numbers, unless they are those same positions.
        let is_copy = block.keys.iter().all(|key| {
            key.x.is_none()
                && blocks
                    .iter()
                    .flat_map(|other| &other.keys)
                    .take(crate::limits::STATIONS.1)
                    .any(|other| other.x.map(|x| x.value) == key.number.map(|x| x.value))
        });
        let given: Vec<Option<Quantity>> =
            block.keys.iter().map(|key| key.x.or(key.number.filter(|_| !has_x || is_copy))).collect();
        let length = extent(given.iter().flatten().filter(|x| x.unit.is_none()).map(|x| x.value));
        // Bare positions beside offsets in feet and inches may be in either, so they must fit more closely.
        let is_open = block.breadths().any(|quantity| quantity.unit.is_some());
        let [least, most] = if is_open { USUAL_PROPORTIONS } else { PROPORTIONS };
        let fits = |unit: &Unit| (least * half_beam..=most * half_beam).contains(&(length * unit.metres()));
        let others = if matches!(unit, Unit::Foot | Unit::Inch) {
            [Unit::Foot, Unit::Inch]
        } else {
            [Unit::Metre, Unit::Millimetre]
        };
        let other = others.into_iter().find(fits).filter(|_| !fits(&unit));
        if let Some(other) = other.map(Unit::name) {
            let usual = unit.name();
            let message = format!(
                "the positions of the stations are read in {other}, since in {usual} they would not fit the hull's breadth"
            );
            let cure = Cure::advice("if that is wrong, write the unit in their header");
            report.warn(Diagnostic::new(DiagnosticKind::Assumed, message).with_cure(cure));
        }
        given.into_iter().map(|x| Some(x?.metres(other.unwrap_or(unit)))).collect()
    };
    blocks.iter().zip(units).map(of_block).collect()
}
