//! The blocks of a file to one table in metres.

use super::block::{Block, Entry, Role};
use super::columns::own_unit;
use super::heading::{Family, Heading, Measure};
use super::offsets::{Cell, Line, Offsets, Station};
use super::particulars::Particulars;
use super::{frame, levels, stations};
use crate::geometry::{extent, quantile, range};
use crate::report::{list, short};
use crate::{Options, Problem, Question, Report, Setting, Unit, limits, scale};

/// Stations or lines this share of the hull's size apart are the same one.
const SAME: f64 = 2e-4;

fn headings(block: &Block, family: Family) -> Vec<&Heading> {
    block.columns.iter().map(|(heading, _)| heading).filter(|heading| heading.family == Some(family)).collect()
}

/// The half-breadths of a block, as typed.
fn breadths(block: &Block) -> impl Iterator<Item = crate::cells::number::Quantity> {
    let columns = (0..block.columns.len()).filter(|&i| block.columns[i].0.measure == Some(Measure::HalfBreadth));
    columns.flat_map(|i| block.values(i)).filter(|quantity| quantity.value != 0.0)
}

/// The unit of the bare numbers in each block.
fn units(
    blocks: &[Block],
    particulars: &Particulars,
    options: &Options,
    report: &mut Report,
) -> Result<Vec<Unit>, Question> {
    let main = blocks.iter().find(|block| breadths(block).next().is_some()).unwrap_or(&blocks[0]);
    let breadth = quantile(breadths(main).map(|quantity| quantity.value.abs()), 0.95);
    let typed = breadths(main).filter_map(|quantity| quantity.unit).nth(breadths(main).count() / 2);
    // The unit of the labels is that of the cells too, if the hull then has a ship's proportions.
    let top = headings(main, Family::Waterline)
        .into_iter()
        .filter_map(|heading| heading.number)
        .map(|numeral| numeral.quantity)
        .max_by(|a, b| a.value.total_cmp(&b.value));
    let labelled = top.and_then(|top| {
        top.unit.filter(|_| (0.2 * breadth..=3.0 * breadth).contains(&top.value) && options.units.is_none())
    });
    let declared = typed.or(own_unit(main)).or(particulars.unit).or(labelled);
    let unit = scale::unit(declared, breadth, options, report)?;
    Ok(blocks
        .iter()
        .map(|block| own_unit(block).filter(|&own| Some(own) != declared && typed.is_none()).unwrap_or(unit))
        .collect())
}

pub fn merge(
    blocks: &[Block],
    particulars: &Particulars,
    given: &Options,
    report: &mut Report,
) -> Result<Offsets, Problem> {
    let mut questions = Vec::new();
    let units = units(blocks, particulars, given, report).unwrap_or_else(|question| {
        questions.push(question);
        vec![Unit::Metre; blocks.len()]
    });
    let half_beam = quantile(
        blocks
            .iter()
            .zip(&units)
            .flat_map(|(block, &unit)| breadths(block).map(move |quantity| quantity.metres(unit).abs())),
        0.95,
    );
    let mut needed = vec![Setting::DesignWaterline];
    needed
        .extend([Setting::Lpp, Setting::StationSpacing].into_iter().filter(|_| stations::are_numbered(blocks, given)));
    for (family, setting) in
        [(Family::Waterline, Setting::WaterlineSpacing), (Family::Buttock, Setting::ButtockSpacing)]
    {
        needed
            .extend(blocks.iter().any(|block| levels::are_running(&headings(block, family), None)).then_some(setting));
    }
    if blocks.iter().flat_map(|block| &block.columns).all(|(heading, _)| !heading.is_design || heading.number.is_some())
    {
        needed.remove(0);
    }
    let options = &particulars.fill(given, units[0], &needed, report);

    let positions =
        stations::positions(blocks, &units, half_beam, options, report).map_err(|question| questions.push(question));
    let mut all_levels: Vec<Vec<Option<f64>>> = Vec::new();
    for (block, &unit) in blocks.iter().zip(&units) {
        let mut of = |family| {
            levels::levels(&headings(block, family), family, unit, half_beam, options, report)
                .map_err(|question| questions.push(question))
                .unwrap_or_default()
                .into_iter()
        };
        let (mut waterlines, mut buttocks) = (of(Family::Waterline), of(Family::Buttock));
        let level = |(heading, _): &(Heading, _)| match heading.family? {
            Family::Waterline => waterlines.next()?,
            Family::Buttock => buttocks.next()?,
            _ => Some(0.0),
        };
        all_levels.push(block.columns.iter().map(level).collect());
    }
    let columns = || blocks.iter().zip(&all_levels).flat_map(|(block, levels)| block.columns.iter().zip(levels));
    let counts = |family: Option<Family>, from_design: bool| {
        let is_height = |heading: &Heading| {
            family.map_or(heading.measure == Some(Measure::Height), |family| {
                heading.family == Some(family) && !heading.is_design
            })
        };
        columns().any(|((heading, _), _)| {
            is_height(heading) && heading.family.is_some() && heading.from_design == from_design
        })
    };
    let datums =
        [false, true].map(|from_design| counts(Some(Family::Waterline), from_design) || counts(None, from_design));
    if datums == [true; 2] && options.design_waterline.is_none() {
        questions.push(Question::new(
            Setting::DesignWaterline,
            "some heights count from the design waterline and others from the base".into(),
        ));
    }
    let design = columns().find(|((heading, _), level)| {
        heading.is_design && level.is_none() && heading.number.is_none() && options.design_waterline.is_none()
    });
    let design = design.map(|((heading, _), _)| Question {
        required: false,
        ..Question::new(
            Setting::DesignWaterline,
            format!("the design waterline {:?} has no height and is left unused", heading.text),
        )
    });
    let Some(positions) = positions.ok().filter(|_| questions.is_empty()) else {
        let keys = || blocks.iter().flat_map(|block| &block.keys);
        let transom = keys()
            .find(|key| key.role == Role::Transom && key.x.or(key.number).is_none() && options.transom_x.is_none());
        questions.extend(design);
        questions.extend(transom.map(|key| Question {
            required: false,
            ..Question::new(
                Setting::TransomX,
                format!("the transom {:?} has no position, which will be estimated", key.text),
            )
        }));
        let mut asked = std::collections::HashSet::new();
        questions.retain(|question| asked.insert(question.setting));
        return Err(Problem::Missing(questions));
    };
    report.warnings.extend(design.map(|question| question.to_string()));

    let mut merger = Merger {
        offsets: Offsets::default(),
        length: extent(positions.x.iter().flatten().flatten().copied()),
        half_beam,
        options,
        contours: Vec::new(),
    };
    for (index, block) in blocks.iter().enumerate() {
        merger.add(block, units[index], &positions.x[index], &all_levels[index], report)?;
    }
    let (mut offsets, contours) = (merger.offsets, merger.contours);
    frame::place_transom(&mut offsets, options, report);
    frame::sort(&mut offsets);
    frame::place_contours(&mut offsets, contours, &positions, report);
    frame::stand_upright(&mut offsets, options, report);
    Ok(offsets)
}

fn different_sheets() -> Problem {
    Problem::Missing(vec![Question::new(Setting::Sheet, "its sheets hold different tables".into())])
}

struct Merger<'a> {
    offsets: Offsets,
    length: f64,
    half_beam: f64,
    options: &'a Options,
    contours: Vec<frame::Contour>,
}

impl Merger<'_> {
    fn add(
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
            report.warn(format!(
                "the table at {} has other stations over the same length as the first and is not used",
                block.corner()
            ));
            return Ok(());
        }
        let kind = if block.is_turned { "row" } else { "column" };
        report.unused.extend(block.strays.iter().cloned());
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
                    report.unused.push(format!("{kind} {name}: {why}"));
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
            for (key, cell) in block
                .keys
                .iter()
                .zip(&cells)
                .filter(|(key, _)| matches!(key.role, Role::Stem | Role::Stern) && family == Family::Waterline)
            {
                let index = self.contours.iter().position(|contour| contour.name == key.text).unwrap_or_else(|| {
                    self.contours.push(frame::Contour {
                        name: key.text.clone(),
                        is_stem: key.role == Role::Stem,
                        points: Vec::new(),
                    });
                    self.contours.len() - 1
                });
                self.contours[index].points.extend(cell.values.iter().map(|&x| (x, level)));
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
            Some((name, _, place)) => report.warn(format!(
                "{kind} {name} at {} gives other offsets than an earlier one for the same line; the earlier is used",
                block.name(*place)
            )),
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
        for (key, x) in block.keys.iter().zip(x) {
            let Some(x) = x.or((key.role == Role::Transom).then_some(f64::NEG_INFINITY)) else {
                if !matches!(key.role, Role::Stem | Role::Stern) {
                    report.unused.push(format!(
                        "station {:?} at {}: it has no position",
                        key.text,
                        block.name(key.place)
                    ));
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
            rows.push(Some(index));
        }
        let placed: Vec<f64> = x.iter().flatten().copied().collect();
        let direction = (placed.last().unwrap_or(&0.0) - placed.first().unwrap_or(&0.0)).signum();
        let backward: Vec<&[f64]> = placed.windows(2).filter(|pair| (pair[1] - pair[0]) * direction < 0.0).collect();
        if let [pair] = backward[..] {
            let [low, high] = range(pair.iter().copied()).map(short);
            report.warn(format!(
                "the stations at x = {low} m and {high} m are out of order in the table; check their labels"
            ));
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
                report.warn(format!("{name} ({line}) holds {text:?}, which is no number; dropped"));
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
