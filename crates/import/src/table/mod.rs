//! Offset tables.
//!
//! A sheet is searched both ways round for [blocks](block::Block) of offsets. The blocks of all
//! sheets are merged into one table in metres, screened for slips, and drawn as stations.

mod apart;
mod band;
mod block;
mod columns;
mod curves;
mod frame;
mod grid;
mod guess;
mod heading;
mod keel;
mod labels;
mod layout;
mod levels;
mod merge;
mod named;
mod offsets;
mod particulars;
mod planks;
mod resolve;
mod rows;
mod section;
mod shape;
mod shares;
mod stations;
mod suspects;
mod tidy;

use crate::cells::Sheet;
use crate::weigh::Leaning;
use crate::words::Label;
use crate::{Format, Options, Problem, Report, StationsRun, Unit, limits};
use block::Block;
use grid::Grid;
use heading::Family;
use loftsman_lines::Net;
use loftsman_lines::internal::{Hints, range};
use particulars::Particulars;
use shares::Fractions;

type Found = Result<Vec<Block>, Problem>;

/// The tables found so far.
#[derive(Default)]
pub struct Tables {
    blocks: Vec<Block>,
    particulars: Particulars,
    /// Set if the first table could also run the other way.
    pub leaning: Option<Leaning>,
}

impl Tables {
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// Whether the half-breadths have no unit and could be fractions of the half-beam.
    pub fn fractions(&self) -> Option<Fractions> {
        let has_unit =
            self.particulars.unit.is_some() || self.blocks.iter().any(|block| columns::own_unit(block).is_some());
        let mut blocks = self.blocks.clone();
        columns::settle_measures(&mut blocks);
        shares::fractions(&blocks).filter(|_| !has_unit)
    }

    /// The tables of a sheet as read one of the two ways. Their labels decide, or else the options, the
    /// earlier tables or the run of the numbers.
    fn choose(&mut self, down: Found, across: Found, options: &Options) -> Found {
        /// A way that this many more labels speak for is certain.
        const DECISIVE: f64 = 2.0;
        let (rows, columns) = match (&down, &across) {
            (Ok(rows), Ok(columns)) if !rows.is_empty() && !columns.is_empty() => (rows, columns),
            (_, Ok(columns)) if !columns.is_empty() => return across,
            _ => return down,
        };
        let evidence = |blocks: &[Block]| blocks.iter().map(Block::evidence).sum::<usize>() as f64;
        let labels = evidence(columns) - evidence(rows);
        let is_across = match (self.blocks.first(), options.stations_run) {
            (None, Some(way)) => way == StationsRun::Across,
            _ if labels.abs() >= DECISIVE => labels > 0.0,
            (Some(earlier), _) => earlier.is_turned,
            (None, None) => {
                let lead = 0.7 * labels + 2.0 * (fullness(&columns[0]) - fullness(&rows[0])).clamp(-0.5, 0.5);
                let way = if lead > 0.0 { StationsRun::Across } else { StationsRun::Down };
                self.leaning = Some(Leaning { way, margin: lead.abs() });
                lead > 0.0
            }
        };
        if is_across { across } else { down }
    }

    /// Adds the tables on a sheet, whose cells are to be named after `source`, and tells whether it has any.
    pub fn add(&mut self, sheet: &Sheet, source: Option<&str>, options: &Options) -> Result<bool, Problem> {
        if limits::TABLE_CELLS.check(sheet.rows.len() * sheet.width()).is_err() {
            return Ok(false);
        }
        let mut tokens = grid::tokens(sheet);
        labels::number_stations(&mut tokens);
        let grid = |is_turned: bool| Grid::new(sheet, &tokens, is_turned);
        let [mut down, mut across] = [false, true].map(|is_turned| layout::blocks(&grid(is_turned)));
        if [&down, &across].iter().all(|blocks| blocks.as_ref().is_ok_and(Vec::is_empty)) {
            [down, across] = [false, true].map(|is_turned| {
                grid(is_turned).with_stations_first().map_or(Ok(Vec::new()), |grid| layout::blocks(&grid))
            });
        }
        if [&down, &across].iter().all(|blocks| blocks.as_ref().is_ok_and(Vec::is_empty)) {
            [down, across] =
                [false, true].map(|is_turned| Ok(Vec::from_iter(apart::matrix(&grid(is_turned), options))));
        }
        let mut blocks = self.choose(down, across, options)?;
        if !blocks.is_empty() || !self.blocks.is_empty() {
            let contours = [false, true].map(|is_turned| apart::contours(&grid(is_turned), &blocks));
            let contours: Vec<Block> = contours.into_iter().flatten().collect();
            // The first numbers of a contour can look like the labels of a small table.
            let cells = || contours.iter().flat_map(|contour| &contour.columns).map(|(_, entries)| entries[0].place);
            blocks.retain(|block| {
                block.keys.len() > 2 || !block.keys.iter().any(|key| cells().any(|at| at == key.place))
            });
            blocks.extend(contours);
        }
        let leftovers = apart::leftovers(&grid(false), &blocks);
        // One list of two columns among many is no table, but the profile that goes with a set of sections.
        if let ([only], Some((count, _))) = (&blocks[..], leftovers)
            && only.columns.len() == 1
            && count > 4 * only.keys.len()
        {
            return Ok(false);
        }
        if let (Some((count, place)), Some(block)) = (leftovers, blocks.first_mut()) {
            let what = match count {
                1 => format!("the number at {place}, outside the table"),
                _ => format!("{count} numbers outside the table, from {place} on"),
            };
            block.strays.push((what, place));
        }
        let mut particulars = Particulars::default();
        particulars.gather(sheet, &tokens);
        for block in &mut blocks {
            block.source = source.map(String::from);
            let name = Label::parse(sheet.name.as_deref().unwrap_or_default());
            for (heading, _) in &mut block.columns {
                heading.part = heading.part.or(heading::part(&name));
                if heading.measure.is_none() {
                    heading.assume_measure(heading::only_measure(&name));
                }
            }
            if columns::own_unit(block).is_none() {
                block.columns.iter_mut().for_each(|(heading, _)| heading.unit = particulars.unit);
            }
        }
        self.particulars.absorb(particulars);
        let found = !blocks.is_empty();
        self.blocks.append(&mut blocks);
        limits::TABLES.check(self.blocks.len())?;
        Ok(found)
    }

    pub fn into_net(self, options: &Options, report: &mut Report) -> Result<(Net, Hints), Problem> {
        let mut blocks = self.blocks;
        tidy::name_unknown(&mut blocks, report);
        planks::recognise(&mut blocks, options, report);
        tidy::mark_end_profiles(&mut blocks);
        tidy::join_bodies(&mut blocks, report);
        let mut blocks = columns::drop_copies(blocks, options, report);
        columns::settle_measures(&mut blocks);
        shares::halve_whole(&mut blocks, report);
        tidy::set_waterlines(&mut blocks, options).map_err(|question| Problem::Missing(vec![question]))?;
        if let Some(beam) = options.beam {
            let unit = options.units.or(blocks.iter().find_map(columns::own_unit)).or(self.particulars.unit);
            shares::scale_to_beam(&mut blocks, beam, unit.unwrap_or(Unit::Metre), report);
        }
        stations::heed_spacing(&mut blocks, options);
        report.format = Format::OffsetTable;
        for block in blocks.iter().filter(|block| block.has_stations()) {
            report.note(format!(
                "stations run {} from {}",
                if block.is_turned { "across" } else { "down" },
                block.corner()
            ));
        }
        let mut offsets = resolve::resolve(&blocks, &self.particulars, options, report)?;
        if offsets.stations.len() < 2 || offsets.half_beam() <= 0.0 {
            let cure = match offsets.of(Family::Buttock).next() {
                Some(_) => "it holds the heights of buttocks, so give the sheet or the file of half-breadths with it",
                None => "head its columns like \"WL 500\" or \"0.5 m\"",
            };
            let problem = format!("the table has no half-breadths at two or more stations{}", report.first_unused());
            return Err(Problem::whole(problem, cure));
        }
        report.stations = offsets.stations.len();
        report.waterlines = offsets.of(Family::Waterline).count();
        report.buttocks = offsets.of(Family::Buttock).count();
        suspects::screen(&mut offsets, options, report);
        Ok(curves::net(&offsets, report))
    }
}

/// How much fuller the middle rows are than the first and the last. A hull narrows toward both
/// ends but not toward the deck, which tells stations from waterlines where no word does.
fn fullness(block: &Block) -> f64 {
    let sum = |row: usize| block.row_sum(row);
    let fullest = range((0..block.keys.len()).map(sum))[1];
    let narrowing = 1.0 - sum(0).max(sum(block.keys.len() - 1)) / fullest.max(f64::MIN_POSITIVE);
    // Where neither way narrows, as on a barge or half a hull, the longer is the stations.
    narrowing + 0.05 * (block.keys.len() as f64 / block.columns.len().max(1) as f64).ln()
}
