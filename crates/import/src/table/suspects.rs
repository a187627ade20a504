//! Cells that look mistyped, and blanks that stand for a missing offset.

use super::heading::{Family, Measure};
use super::offsets::Offsets;
use crate::{Options, Report, Suspect};
use loftsman_lines::internal::{least_by, polynomial, quantile};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};

/// A value is not questioned for being less than this share of the half-beam off.
const LEAST_ERROR: f64 = 0.008;

/// A value is questioned when it is this many times farther from its neighbours' curve than that
/// curve is uncertain. Less finds smaller slips, and takes bulbs and bilges for slips too.
const SURPRISE: f64 = 2.5;

/// A table with more suspects than this is rough rather than mistyped.
const MOST_SUSPECTS: usize = 40;

/// A waterline of this share of the half-beam does not run out before the next station.
const WIDE: f64 = 0.25;

/// What the neighbours on one line suggest for a value.
#[derive(Clone, Copy)]
struct Forecast {
    value: f64,
    uncertainty: f64,
    is_between: bool,
}

/// The forecast for `index` from the nearest known values within three places on either side.
fn forecast(
    index: usize,
    count: usize,
    at: impl Fn(usize) -> f64,
    value: impl Fn(usize) -> Option<f64>,
) -> Option<Forecast> {
    let sample = |i: usize| Some((at(i), value(i)?));
    let before: Vec<(f64, f64)> = (index.saturating_sub(3)..index).rev().filter_map(sample).collect();
    let after: Vec<(f64, f64)> = (index + 1..count.min(index + 4)).filter_map(sample).collect();
    let through =
        |left: usize, right: usize| Some(polynomial(&[before.get(..left)?, after.get(..right)?].concat(), at(index)));
    let found = if let Some(straight) = through(1, 1) {
        let (left, right) = (through(2, 1), through(1, 2));
        let curved = through(2, 2).or(left).or(right)?;
        let uncertainty = left.zip(right).map_or((curved - straight).abs() * 1.5, |(left, right)| {
            (left - right).abs().max((curved - straight).abs() / 2.0)
        });
        Forecast { value: curved, uncertainty, is_between: true }
    } else {
        let (straight, curved) = through(2, 0).zip(through(3, 0)).or(through(0, 2).zip(through(0, 3)))?;
        let nearest = before.first().or(after.first())?.1;
        Forecast {
            value: curved,
            uncertainty: 1.5 * (curved - straight).abs() + 0.3 * (straight - nearest).abs(),
            is_between: false,
        }
    };
    (found.value.is_finite() && found.uncertainty.is_finite()).then_some(found)
}

/// The lines of one family, or one named line, with the single values that are still trusted.
struct Field {
    lines: Vec<usize>,
    levels: Vec<f64>,
    x: Vec<f64>,
    values: Vec<Vec<Option<f64>>>,
    floor: f64,
    /// The median distance of a value from the curve through its neighbours, leaving out the flats.
    noise: f64,
}

impl Field {
    fn new(offsets: &Offsets, lines: Vec<usize>) -> Self {
        let trusted = |line: &usize| {
            let line = &offsets.lines[*line];
            line.cells
                .iter()
                .map(|cell| {
                    cell.single().filter(|&value| {
                        value != 0.0 || line.measure == Measure::Height && line.family != Family::Buttock
                    })
                })
                .collect()
        };
        let (x, floor) =
            (offsets.stations.iter().map(|station| station.x).collect(), LEAST_ERROR * offsets.half_beam());
        let mut field = Self {
            noise: 0.0,
            levels: lines.iter().map(|&line| offsets.lines[line].level).collect(),
            values: lines.iter().map(trusted).collect(),
            lines,
            x,
            floor,
        };
        let cells =
            (0..field.lines.len()).flat_map(|line| (0..offsets.stations.len()).map(move |station| (line, station)));
        let residuals = cells.filter_map(|cell| field.residual(cell, true, None)).map(f64::abs);
        field.noise = quantile(residuals.filter(|&residual| residual > 1e-6 * floor), 0.5);
        field
    }

    /// Along the line, and round the station.
    fn forecasts(&self, line: usize, station: usize) -> [Option<Forecast>; 2] {
        [
            forecast(station, self.x.len(), |i| self.x[i], |i| self.values[line][i]),
            forecast(line, self.lines.len(), |j| self.levels[j], |j| self.values[j][station]),
        ]
    }

    fn suggestion(&self, line: usize, station: usize) -> Option<f64> {
        let weight = |forecast: &Forecast| (forecast.uncertainty + self.floor / 4.0).powi(-2);
        let forecasts = || self.forecasts(line, station).into_iter().flatten();
        Some(
            forecasts().map(|forecast| forecast.value * weight(&forecast)).sum::<f64>()
                / forecasts().map(|forecast| weight(&forecast)).sum::<f64>(),
        )
        .filter(|value| value.is_finite())
    }

    /// How far a value lies off the cubic through its two neighbours on either side, along its line
    /// or round its station, if the value in the cell `changed` were another.
    fn residual(
        &self,
        (line, station): (usize, usize),
        is_along: bool,
        changed: Option<((usize, usize), f64)>,
    ) -> Option<f64> {
        let sample = |offset: isize| {
            let cell = if is_along {
                (line, station.checked_add_signed(offset)?)
            } else {
                (line.checked_add_signed(offset)?, station)
            };
            let value = changed
                .filter(|changed| changed.0 == cell)
                .map(|changed| changed.1)
                .or(*self.values.get(cell.0)?.get(cell.1)?)?;
            Some((if is_along { self.x[cell.1] } else { self.levels[cell.0] }, value))
        };
        let (at, value) = sample(0)?;
        Some(value - polynomial(&[sample(-2)?, sample(-1)?, sample(1)?, sample(2)?], at))
    }

    /// Above 1 if a value is a small slip in a smooth table: it is equally far off both ways, and
    /// correcting it puts its neighbours in line too.
    fn small_slip(&self, line: usize, station: usize) -> Option<f64> {
        let cell = (line, station);
        let (along, around) = (self.residual(cell, true, None)?, self.residual(cell, false, None)?);
        let slip = Some((along + around) / 2.0).filter(|slip| slip.abs() > self.floor / 2.0)?;
        let changed = Some((cell, self.values[line][station]? - slip));
        let cells = [
            ((line, station - 1), true),
            ((line, station + 1), true),
            ((line - 1, station), false),
            ((line + 1, station), false),
        ];
        let after: Vec<f64> =
            cells.into_iter().filter_map(|(cell, is_along)| self.residual(cell, is_along, changed)).collect();
        let left = after.iter().fold((along - around).abs() / 2.0, |left, residual| left.max(residual.abs()));
        (after.len() > 2).then(|| (slip.abs() / (3.0 * left).max(6.0 * self.noise)).min(2.0))
    }

    /// Above 1 if the value looks mistyped.
    fn surprise(&self, line: usize, station: usize) -> f64 {
        self.large_slip(line, station).max(self.small_slip(line, station).unwrap_or(0.0))
    }

    /// Above 1 if a value is farther from its neighbours' curves than their bending can explain.
    fn large_slip(&self, line: usize, station: usize) -> f64 {
        let Some(value) = self.values[line][station] else { return 0.0 };
        let score =
            |forecast: Forecast| (value - forecast.value).abs() / (SURPRISE * forecast.uncertainty + self.floor);
        match self.forecasts(line, station) {
            [Some(along), Some(around)] if along.is_between || around.is_between => {
                let (a, b) = (value - along.value, value - around.value);
                // A slip is as far off the one curve as off the other; a feature of the hull is not.
                let agreement = (a / b).min(b / a).max(0.0);
                let sure =
                    [along, around].into_iter().filter(|forecast| forecast.is_between).map(score).fold(0.0, f64::max);
                if agreement > 0.0 {
                    (score(along).min(score(around)) * (2.0 * agreement).min(1.0)).max(sure * agreement.powi(2) / 1.5)
                } else {
                    0.0
                }
            }
            [Some(along), Some(around)] => score(along).min(score(around)) / 3.0,
            // A line on its own is judged only well inside a long run.
            [Some(along), None]
                if self.lines.len() < 4
                    && self.values[line]
                        .get(station.wrapping_sub(2)..station + 3)
                        .is_some_and(|run| run.iter().all(Option::is_some)) =>
            {
                score(along) / 2.0
            }
            _ => 0.0,
        }
    }
}

/// Reports the suspect cells, takes them out if the options say so, and marks the missing ones.
pub fn screen(offsets: &mut Offsets, options: &Options, report: &mut Report) {
    let indices = |test: &dyn Fn(Family) -> bool| {
        (0..offsets.lines.len()).filter(|&i| test(offsets.lines[i].family)).collect::<Vec<_>>()
    };
    let mut groups = vec![indices(&|family| family == Family::Waterline), indices(&|family| family == Family::Buttock)];
    groups.extend(indices(&|family| matches!(family, Family::Deck | Family::Chine)).into_iter().map(|line| vec![line]));
    let first = report.suspects.len();
    for (group, lines) in groups.into_iter().enumerate() {
        let mut field = Field::new(offsets, lines);
        let cells = |field: &Field| {
            let stations = field.x.len();
            (0..field.lines.len()).flat_map(move |line| (0..stations).map(move |station| (line, station)))
        };
        let mut scores: Vec<Vec<f64>> = (0..field.lines.len())
            .map(|line| (0..field.x.len()).map(|station| field.surprise(line, station)).collect())
            .collect();
        let mut found: Vec<(usize, usize)> = Vec::new();
        while let Some((line, station)) = least_by(cells(&field), |&(line, station)| -scores[line][station])
            .filter(|&(line, station)| scores[line][station] > 1.0)
        {
            if found.len() == MOST_SUSPECTS {
                report.warn(
                    Diagnostic::new(
                        DiagnosticKind::Implausible,
                        format!("more than {MOST_SUSPECTS} offsets are out of line with their neighbours"),
                    )
                    .with_cure(Cure::advice("check that the table is read as it is meant")),
                );
                break;
            }
            field.values[line][station] = None;
            found.push((line, station));
            for (j, i) in cells(&field)
                .filter(|&(j, i)| (j == line && i.abs_diff(station) < 4) || (i == station && j.abs_diff(line) < 4))
            {
                scores[j][i] = field.surprise(j, i);
            }
        }
        found.retain(|&(line, station)| !is_confirmed(offsets, field.lines[line], station));
        let mut stray: Vec<(usize, usize)> = Vec::new();
        if group == 0 {
            stray = cells(&field).filter(|&(line, station)| is_inside(offsets, &field, line, station)).collect();
        }
        for (&(line, station), is_stray) in
            found.iter().map(|cell| (cell, false)).chain(stray.iter().map(|cell| (cell, true)))
        {
            let suggestion = field.suggestion(line, station).or_else(|| {
                field.values[line]
                    .iter()
                    .zip(&field.x)
                    .filter_map(|(value, x)| Some(((x - field.x[station]).abs(), (*value)?)))
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .map(|near| near.1)
            });
            let line = &mut offsets.lines[field.lines[line]];
            let origin = if line.measure == Measure::Height { offsets.height_origin } else { 0.0 };
            let cell = &mut line.cells[station];
            let dropped = is_stray || options.drop_suspects;
            if let (Some((name, row)), Some(found), Some(suggested)) = (cell.source.clone(), cell.single(), suggestion)
            {
                let what = format!("station {}, {}", offsets.stations[station].name, line.name);
                let x = offsets.stations[station].x;
                let [position, suggested_position] = [found, suggested].map(|value| match line.family {
                    Family::Waterline => Some([x, value, line.level]),
                    Family::Buttock => Some([x, line.level, value]),
                    _ => None,
                });
                let [found, suggested] = [found, suggested].map(|value| (value - origin) / cell.scale);
                let digits = if cell.scale.abs() < 0.005 { 1.0 } else { 1e3 };
                report.suspects.push(Suspect {
                    cell: name,
                    line: row,
                    what,
                    found: (found * 1e6).round() / 1e6,
                    suggested: (suggested * digits).round() / digits,
                    dropped,
                    position,
                    suggested_position,
                });
            }
            if dropped {
                cell.forget();
            }
        }
    }
    report.suspects[first..].sort_by(|a, b| (a.line, &a.cell).cmp(&(b.line, &b.cell)));
}

/// Whether the half-breadths bear out a buttock's height, which jumps about where the side is nearly plumb.
fn is_confirmed(offsets: &Offsets, line: usize, station: usize) -> bool {
    let buttock = &offsets.lines[line];
    let Some(z) = buttock.cells[station].single().filter(|_| buttock.family == Family::Buttock) else { return false };
    let section: Vec<(f64, f64)> =
        offsets.of(Family::Waterline).filter_map(|line| Some((line.level, line.cells[station].single()?))).collect();
    let around = section.windows(2).find(|pair| (pair[0].0..=pair[1].0).contains(&z));
    around.is_some_and(|pair| (polynomial(pair, z) - buttock.level).abs() < 2.0 * LEAST_ERROR * offsets.half_beam())
}

/// Whether a waterline's blank, zero or negative cell lies where the hull plainly is.
fn is_inside(offsets: &Offsets, field: &Field, line: usize, station: usize) -> bool {
    let breadth = |line: usize, station: usize| offsets.lines[field.lines[line]].cells[station].widest();
    if breadth(line, station) > 0.0 {
        return false;
    }
    let wide = WIDE / LEAST_ERROR * field.floor;
    let first = |mut breadths: &mut dyn Iterator<Item = f64>| (&mut breadths).find(|&y| y > 0.0).unwrap_or(0.0);
    let (aft, fore) = (
        first(&mut (0..station).rev().map(|i| breadth(line, i))),
        first(&mut (station..field.x.len()).map(|i| breadth(line, i))),
    );
    let (below, above) = (
        first(&mut (0..line).rev().map(|j| breadth(j, station))),
        first(&mut (line..field.lines.len()).map(|j| breadth(j, station))),
    );
    let decks = offsets.of(Family::Deck).filter(|deck| deck.measure == Measure::Height);
    let deck = decks.filter_map(|deck| deck.cells[station].single()).reduce(f64::max);
    let is_above_deck = deck.is_some_and(|z| z < field.levels[line]);
    let is_flanked = |i: usize| i < field.x.len() && breadth(line, i) > 0.0;
    let is_lone = [[1, 1], [1, 2], [2, 1]]
        .iter()
        .take(if above > 0.0 { 3 } else { 1 })
        .any(|&[back, on]| is_flanked(station.wrapping_sub(back)) && is_flanked(station + on));
    // Without a deck line, a run of empty cells in the top waterlines is where the sheer dips below them.
    let is_sheer =
        above == 0.0 && deck.is_none() && !is_lone && offsets.lines[field.lines[line]].cells[station].values.is_empty();
    let is_enclosed = (below > 0.0 && above > 0.0 && aft > 0.0 && fore > 0.0) || below.min(above) > 1.5 * wide;
    !is_above_deck
        && !is_sheer
        && below.max(above) > 0.0
        && (is_enclosed || aft.min(fore) > wide || (is_lone && above > 0.0 && aft.min(fore) > 0.3 * above))
}
