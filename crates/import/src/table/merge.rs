//! Enters the blocks of a file into one table in metres.

use super::block::{Block, Entry, Key, Role};
use super::columns::own_unit;
use super::frame;
use super::heading::{Family, Measure};
use super::offsets::{Cell, Line, Offsets, Station};
use crate::report::at_cell;
use crate::words::{Label, Word};
use crate::{Options, Problem, Question, Report, Setting, Unit, limits};
use loftsman_lines::internal::{list, range, short};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};

/// Stations or lines this share of the hull's size apart are the same one.
const SAME: f64 = 2e-4;

fn different_sheets() -> Problem {
    Problem::Missing(vec![Question::new(Setting::Sheet, "its sheets hold different tables".into())])
}

/// Whether most waterlines have two different half-breadths in this row and the one before. A second
/// row for one station holds only the few second crossings.
fn contradicts_row_before(block: &Block, row: usize) -> bool {
    let waterlines = || block.columns.iter().filter(|(heading, _)| heading.family == Some(Family::Waterline));
    let differs = |entries: &[Entry]| {
        entries[row - 1].first().zip(entries[row].first()).is_some_and(|(a, b)| a != b && a * b != 0.0)
    };
    2 * waterlines().filter(|(_, entries)| differs(entries)).count() > waterlines().count()
}

pub struct Merger<'a> {
    pub offsets: Offsets,
    pub length: f64,
    pub half_beam: f64,
    pub options: &'a Options,
    pub contours: Vec<frame::Contour>,
}

impl Merger<'_> {
    pub fn add(
        &mut self,
        block: &Block,
        unit: Unit,
        x: &[Option<f64>],
        levels: &[Option<f64>],
        report: &mut Report,
    ) -> Result<(), Problem> {
        if let Some(line) = block.ragged_line {
            let cure = "put a dash in each cell where there is no hull, or part the cells by tabs or commas";
            return Err(Problem::at(
                format!("line {line}"),
                "it has fewer values than the other lines, and nothing shows which are missing",
                cure,
            ));
        }
        if self.is_other_hull(block, x, levels) {
            if block.source.is_some() {
                return Err(different_sheets());
            }
            report.warn(at_cell(
                Diagnostic::new(
                    DiagnosticKind::Dropped,
                    format!(
                        "the table at {} has other stations over the same length as the first and is not used",
                        block.corner()
                    ),
                ),
                &block.corner(),
            ));
            return Ok(());
        }
        let kind = if block.is_turned { "row" } else { "column" };
        block.strays.iter().for_each(|(what, place)| report.leave_out(what.clone(), Some(&block.name(*place))));
        let earlier_lines = self.offsets.lines.len();
        let rows = self.rows(block, x, report)?;
        let (mut repeats, mut taken) = (Vec::new(), Vec::new());
        for ((heading, entries), level) in block.columns.iter().zip(levels) {
            let name = if heading.text.is_empty() {
                format!("at {}", block.name(entries[0].place))
            } else {
                format!("{:?}", heading.text)
            };
            let (family, measure, level) = match (heading.family, heading.measure, *level) {
                (Some(family), Some(measure), Some(level)) if !matches!(family, Family::Diagonal | Family::Camber) => {
                    (family, measure, level)
                }
                _ => {
                    let why = match heading.family {
                        None => "its header names no line of a hull",
                        Some(Family::Diagonal) => "a diagonal, whose plane the table does not give",
                        Some(Family::Camber) => "the middle of the deck",
                        Some(_) if level.is_none() => "its header gives no position",
                        Some(_) => "nothing says whether it holds half-breadths or heights",
                    };
                    match entries.iter().find(|entry| entry.first().is_some()).map(|entry| block.name(entry.place)) {
                        Some(cell) if !Label::parse(&heading.text).has(Word::Sum) => {
                            report.leave_out(format!("{kind} {name}, from {cell} on: {why}"), Some(&cell))
                        }
                        _ => report.unused.push(format!("{kind} {name}: {why}")),
                    }
                    continue;
                }
            };
            let unit = heading.unit.filter(|&own| Some(own) != own_unit(block)).unwrap_or(unit);
            let sign = if heading.is_downward && measure == Measure::Height && self.options.z_direction.is_none() {
                -1.0
            } else {
                1.0
            };
            let mut cells = entries
                .iter()
                .map(|entry| self.cell(block, entry, unit, sign, &heading.text, report))
                .collect::<Result<Vec<Cell>, Problem>>()?;
            if let Some(datum) =
                self.options.design_waterline.filter(|_| heading.from_design && measure == Measure::Height)
            {
                cells.iter_mut().flat_map(|cell| &mut cell.values).for_each(|z| *z += datum);
            }
            for ((key, cell), x) in block
                .keys
                .iter()
                .zip(&cells)
                .zip(x)
                .filter(|((key, _), _)| key.role.is_contour() && family == Family::Waterline)
            {
                let index = self.contours.iter().position(|contour| contour.name == key.text).unwrap_or_else(|| {
                    self.contours.push(frame::Contour {
                        name: key.text.clone(),
                        is_stem: key.role == Role::Stem,
                        station: x.filter(|_| key.role == Role::End),
                        cell: block.name(key.place),
                        points: Vec::new(),
                    });
                    self.contours.len() - 1
                });
                self.contours[index].points.extend(cell.values.iter().map(|&x| (x, level)));
            }
            let is_spare = |(key, cell): &(&Key, &Cell)| key.role.is_contour() && cell.widest() > 0.0;
            for (key, cell) in block.keys.iter().zip(&cells).filter(is_spare).filter(|_| family != Family::Waterline) {
                let cell = cell.source.as_ref().map_or("", |source| &source.0);
                report.leave_out(
                    format!("{cell} ({:?}, {name}): a contour is read at waterlines only", key.text),
                    Some(cell),
                );
            }
            let largest = cells.iter().map(Cell::widest).fold(0.0, f64::max);
            if matches!(family, Family::Deck | Family::Chine | Family::Waterline)
                && largest > 0.0
                && largest < 0.002 * self.half_beam
            {
                report.warn(
                    Diagnostic::new(
                        DiagnosticKind::SuspectValue,
                        format!("{kind} {name} is about a thousand times smaller than the others"),
                    )
                    .with_cure(Cure::advice("check its unit, and whether its points part thousands")),
                );
            }
            if !block.has_stations() {
                continue;
            }
            let is_plane = matches!(family, Family::Waterline | Family::Buttock);
            let is_same = |(i, line): &(usize, &Line)| {
                line.family == family
                    && line.measure == measure
                    && if is_plane {
                        (line.level - level).abs() <= 5.0 * SAME * self.half_beam
                    } else {
                        line.name == heading.text && !taken.contains(i)
                    }
            };
            let index =
                self.offsets.lines.iter().enumerate().find(is_same).map(|(index, _)| index).unwrap_or_else(|| {
                    let cells = vec![Cell::default(); self.offsets.stations.len()];
                    let name = if is_plane && !heading.is_named {
                        format!("{} {}", if family == Family::Waterline { "WL" } else { "BTK" }, heading.text)
                    } else {
                        heading.text.clone()
                    };
                    self.offsets.lines.push(Line { name, family, measure, level, cells });
                    self.offsets.lines.len() - 1
                });
            limits::TABLE_LINES.check(self.offsets.lines.len())?;
            taken.push(index);
            if let Some(differs) = self.fill(index, &rows, cells) {
                repeats.push((name, differs, entries[0].place));
            }
        }
        match repeats.iter().find(|(_, differs, _)| *differs) {
            Some(_) if block.source.is_some() && 2 * repeats.len() > block.columns.len() => {
                return Err(different_sheets());
            }
            Some(_) if 2 * repeats.iter().filter(|repeat| repeat.1).count() > block.columns.len() => {
                self.offsets.lines.truncate(earlier_lines);
                report.leave_out(format!("the table at {}, which contradicts an earlier one", block.corner()), Some(&block.corner()));
                return Ok(());
            }
            Some((name, _, place)) => report.warn(at_cell(Diagnostic::new(DiagnosticKind::Conflict, format!(
                "{kind} {name} at {} gives other offsets than an earlier one for the same line; the earlier is used",
                block.name(*place)
            )), &block.name(*place))),
            None => {}
        }
        if !repeats.is_empty() {
            report.unused.push(format!("repeated {kind}s: {}", list(repeats.into_iter().map(|(name, ..)| name))));
        }
        Ok(())
    }

    /// Whether the block's waterlines cover the same part of the hull as those so far, on another grid.
    fn is_other_hull(&self, block: &Block, x: &[Option<f64>], levels: &[Option<f64>]) -> bool {
        let own =
            block.columns.iter().zip(levels).filter(|((heading, _), _)| heading.family == Some(Family::Waterline));
        let own: Vec<f64> = own.filter_map(|(_, level)| *level).collect();
        let known: Vec<f64> = self.offsets.of(Family::Waterline).map(|line| line.level).collect();
        let stations: Vec<f64> = self.offsets.stations.iter().map(|station| station.x).collect();
        let places: Vec<f64> = x.iter().flatten().copied().collect();
        // How many of the new values are among the old ones, and how many of those are not the same as any.
        let compare = |new: &[f64], old: &[f64], same: f64| {
            let [low, high] = range(old.iter().copied());
            let among = || new.iter().filter(|value| (low - same..=high + same).contains(value));
            (among().count(), among().filter(|value| old.iter().all(|old| (old - **value).abs() > same)).count())
        };
        let (rows, new_rows) = compare(&places, &stations, SAME * self.length);
        let (lines, new_lines) = compare(&own, &known, 5.0 * SAME * self.half_beam);
        rows > 2 && lines > 1 && (2 * new_rows > rows || (2 * new_lines > lines && block.source.is_some()))
    }

    /// The station of each row of the block.
    fn rows(&mut self, block: &Block, x: &[Option<f64>], report: &mut Report) -> Result<Vec<Option<usize>>, Problem> {
        let mut rows: Vec<Option<usize>> = Vec::new();
        for (row, (key, x)) in block.keys.iter().zip(x).enumerate() {
            let Some(x) = x.or((key.role == Role::Transom).then_some(f64::NEG_INFINITY)) else {
                if !key.role.is_contour() {
                    let cell = block.name(key.place);
                    report.leave_out(format!("station {:?} at {cell}, which has no position", key.text), Some(&cell));
                }
                rows.push(None);
                continue;
            };
            let stations = &mut self.offsets.stations;
            let index = stations
                .iter()
                .position(|station| station.x == x || (station.x - x).abs() <= SAME * self.length)
                .unwrap_or(stations.len());
            if index == stations.len() {
                stations.push(Station { name: key.text.clone(), x });
                limits::STATIONS.check(stations.len())?;
            }
            if rows.last() == Some(&Some(index)) && !key.role.is_contour() && contradicts_row_before(block, row) {
                let cell = block.name(key.place);
                report.leave_out(
                    format!(
                        "station {:?} at {cell}, which has the position of the one before it but other offsets",
                        key.text
                    ),
                    Some(&cell),
                );
                rows.push(None);
                continue;
            }
            rows.push(Some(index));
        }
        let placed: Vec<f64> = x.iter().flatten().copied().collect();
        let direction = (placed.last().unwrap_or(&0.0) - placed.first().unwrap_or(&0.0)).signum();
        let backward: Vec<&[f64]> = placed.windows(2).filter(|pair| (pair[1] - pair[0]) * direction < 0.0).collect();
        if let [pair] = backward[..] {
            let [low, high] = range(pair.iter().copied()).map(short);
            report.warn(
                Diagnostic::new(
                    DiagnosticKind::SuspectValue,
                    format!("the stations at x = {low} m and {high} m are out of order in the table"),
                )
                .with_cure(Cure::advice("check their labels")),
            );
        }
        let count = self.offsets.stations.len();
        self.offsets.lines.iter_mut().for_each(|line| line.cells.resize(count, Cell::default()));
        Ok(rows)
    }

    fn cell(
        &self,
        block: &Block,
        entry: &Entry,
        unit: Unit,
        sign: f64,
        line: &str,
        report: &mut Report,
    ) -> Result<Cell, Problem> {
        let name = block.name(entry.place);
        let mut cell = Cell { scale: sign * unit.metres(), ..Cell::default() };
        match &entry.values {
            Ok(values) => cell.values = values.iter().map(|quantity| sign * quantity.metres(unit)).collect(),
            Err(text) if self.options.drop_suspects => {
                report.warn(at_cell(
                    Diagnostic::new(
                        DiagnosticKind::Dropped,
                        format!("{name} ({line}) holds {text:?}, which is no number; dropped"),
                    ),
                    &name,
                ));
                cell.is_missing = true;
            }
            Err(text) => {
                let problem = format!("{:?} under {line:?} is no offset", text.chars().take(40).collect::<String>());
                let cure = "write a number, or a dash where there is no hull, or give --drop-suspects to leave it out";
                return Err(Problem::at(format!("line {}, cell {name}", entry.place.line), problem, cure));
            }
        }
        cell.source = Some((name, entry.place.line));
        Ok(cell)
    }

    /// Enters a column. If most of it was there already, tells whether it differs.
    fn fill(&mut self, line: usize, rows: &[Option<usize>], cells: Vec<Cell>) -> Option<bool> {
        let (mut repeated, mut different, mut before) = (0, 0, None);
        for (row, cell) in rows.iter().zip(cells).filter_map(|(row, cell)| Some(((*row)?, cell))) {
            let slot = &mut self.offsets.lines[line].cells[row];
            let differs = (slot.widest() - cell.widest()).abs() > 0.005 * self.half_beam;
            if slot.values.is_empty() {
                *slot = cell;
            } else if before == Some(row) {
                // A second row for one station holds its second values.
                slot.values.extend(cell.values.into_iter().filter(|_| differs));
            } else if !cell.values.is_empty() {
                repeated += 1;
                different += usize::from(differs);
            }
            before = Some(row);
        }
        (repeated > 1 || different > 0).then_some(different > 0)
    }
}
