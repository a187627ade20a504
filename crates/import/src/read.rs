//! From bytes to a net, by content.

use crate::cells::{Row, Sheet, decode::decode, split::split, workbook};
use crate::formats::{
    beside, blocks, britfair, columns, dxf, foreign, freeship, ghs, iges, net, pdstrip, pias, points,
};
use crate::sketch::Sketch;
use crate::table::Tables;
use crate::weigh::{self, Leaning};
use crate::{Error, Format, Options, Problem, Question, Report, Setting, Unit, limits, plausible, scale};
use loftsman_lines::internal::{Hints, complete_with, list, short};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, Net};

/// A net, and how it was read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Import {
    /// The half hull in metres, with the curves that the file lacked.
    pub net: Net,
    /// How the file was read.
    pub report: Report,
}

/// Reads one file. Its `name` is only used in messages.
///
/// # Errors
/// [`Problem::Missing`] if `options` must say more, and otherwise what is wrong with the file.
pub fn read(name: &str, bytes: &[u8], options: &Options) -> Result<Import, Error> {
    read_all(&[(name, bytes)], options)
}

/// Reads several files as one hull: curves that were exported apart, or the parts of a table.
///
/// # Errors
/// As [`read`], and if a table is given together with curves.
pub fn read_all(files: &[(&str, &[u8])], options: &Options) -> Result<Import, Error> {
    weigh::units(files, options, read_either_way(files, options))
}

/// Reads the files in one unit, with their stations running the way that gives the better hull.
pub(crate) fn read_either_way(files: &[(&str, &[u8])], options: &Options) -> Result<Import, Error> {
    match read_one_way(files, options) {
        (first, Some(leaning)) => weigh::both_ways(files, options, first, leaning),
        (only, None) => only,
    }
}

/// Reads the files, and tells whether their first table could also run the other way.
pub(crate) fn read_one_way(files: &[(&str, &[u8])], options: &Options) -> (Result<Import, Error>, Option<Leaning>) {
    let of_all = |problem| Error { file: list(files.iter().map(|(name, _)| *name)), problem };
    if let Err(text) = options.validate() {
        return (Err(of_all(Problem::Option(text))), None);
    }
    let mut reader = Reader { options, report: Report::default(), sketches: Vec::new(), tables: Tables::default() };
    for &(name, bytes) in files {
        reader.report.files.push(name.into());
        if let Err(problem) = reader.add(bytes, (files.len() > 1).then_some(name)) {
            return (Err(Error { file: name.into(), problem }), None);
        }
    }
    let leaning = reader.tables.leaning;
    (reader.finish().map_err(of_all), leaning)
}

struct Reader<'a> {
    options: &'a Options,
    report: Report,
    /// In metres, each with whether it was written as a net.
    sketches: Vec<(Sketch, bool)>,
    tables: Tables,
}

impl Reader<'_> {
    fn add(&mut self, bytes: &[u8], source: Option<&str>) -> Result<(), Problem> {
        limits::BYTES.check(bytes.len())?;
        if workbook::is_workbook(bytes) {
            return self.add_workbook(bytes, source);
        }
        if let Some(sketch) = iges::read(bytes, &mut self.report)? {
            return self.add_sketch(sketch);
        }
        let (text, encoding) = decode(bytes);
        if text.trim().is_empty() {
            return Err(Problem::whole("the file is empty", "give a file with a ship's lines"));
        }
        if let Some(sketch) = dxf::read(bytes, &text, self.options, &mut self.report)? {
            return self.add_sketch(sketch);
        }
        foreign::refuse(&text)?;
        for read in [ghs::read, pdstrip::read, britfair::read, pias::read] {
            if let Some(sketch) = read(&text, &mut self.report)? {
                return self.add_sketch(sketch);
            }
        }
        let (sheet, delimiter) = split(&text)?;
        if delimiter != "commas" || encoding != encoding_rs::UTF_8 {
            self.report.note(format!("{} text, parted by {delimiter}", encoding.name()));
        }
        if self.add_sheet(&sheet, source)? { Ok(()) } else { Err(unrecognised([&sheet])) }
    }

    fn add_workbook(&mut self, bytes: &[u8], source: Option<&str>) -> Result<(), Problem> {
        let mut sheets = workbook::sheets(bytes)?;
        let name = |sheet: &Sheet| sheet.name.clone().unwrap_or_default();
        if let Some(wanted) = self.options.sheet.as_deref().map(str::trim) {
            let by_name =
                sheets.iter().position(|(sheet, _)| name(sheet).trim().to_lowercase() == wanted.to_lowercase());
            let by_number = wanted
                .parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1))
                .filter(|&index| index < sheets.len());
            let Some(index) = by_name.or(by_number) else {
                let choices = sheets.iter().map(|(sheet, _)| name(sheet)).collect();
                return Err(Problem::Missing(vec![Question {
                    choices,
                    ..Question::new(Setting::Sheet, format!("it has no sheet {wanted:?}"))
                }]));
            };
            sheets = vec![(sheets.swap_remove(index).0, true)];
        }
        sheets.retain(|(sheet, _)| sheet.rows.iter().any(|row| !row.is_blank()));
        let (sketches, before) = (self.sketches.len(), self.report.sheets.len());
        for (sheet, is_visible) in &sheets {
            let name = name(sheet);
            let prefix = if sheets.len() > 1 { Some(name.as_str()) } else { source };
            let holds_lines = if *is_visible { self.add_sheet(sheet, prefix) } else { Ok(false) };
            // Formulas without values leave holes in a table, and may be why it could not be read.
            if holds_lines != Ok(false)
                && let Some(problem) = unsaved_formulas(sheet)
            {
                if !self.options.drop_suspects {
                    return Err(problem);
                }
                let cells = &sheet.unsaved_formulas;
                self.report
                    .leave_out(format!("the formulas without a saved value in {}", list(cells)), Some(&cells[0]));
            }
            if holds_lines? {
                sheet.warnings.iter().for_each(|warning| self.report.warn(warning.clone().on_sheet(&name)));
                self.report.note(format!("sheet {name:?}"));
                self.report.sheets.push(name);
            } else {
                /// More numbers than these are more than a ship's particulars.
                const FEW: usize = 20;
                let what =
                    format!("sheet {name:?}, which {}", if *is_visible { "holds no offsets" } else { "is hidden" });
                let mut numbers =
                    sheet.rows.iter().flat_map(Row::filled).filter_map(|cell| sheet.separators.number(cell));
                if numbers.nth(FEW).is_some() {
                    self.report.leave_out(what, None)
                } else {
                    self.report.unused.push(what)
                }
            }
        }
        match self.report.sheets.len() - before {
            0 => Err(unrecognised(sheets.iter().map(|(sheet, _)| sheet))),
            1 => Ok(()),
            _ if self.sketches.len() == sketches => Ok(()),
            _ => Err(self.which_sheet()),
        }
    }

    fn which_sheet(&self) -> Problem {
        Problem::Missing(vec![Question {
            choices: self.report.sheets.clone(),
            ..Question::new(Setting::Sheet, "several sheets hold different lines".into())
        }])
    }

    /// Whether the sheet holds lines.
    fn add_sheet(&mut self, sheet: &Sheet, source: Option<&str>) -> Result<bool, Problem> {
        let rearranged = freeship::labelled(sheet)?.or_else(|| beside::stacked(sheet));
        let sheet = rearranged.as_ref().unwrap_or(sheet);
        if let Some((net, declared)) = net::read(sheet, &mut self.report)? {
            // A net is in metres unless it says otherwise.
            let unit =
                scale::unit(declared.or(self.options.units).or(Some(Unit::Metre)), 0.0, self.options, &mut self.report)
                    .unwrap_or(Unit::Metre);
            self.sketches
                .push((Sketch { curves: net.mapped(|p| p * unit.metres()).curves, ..Sketch::default() }, true));
        } else if columns::is_point_list(sheet) || !self.tables.add(sheet, source, self.options)? {
            let sketch = match blocks::read(sheet, &mut self.report)? {
                None => points::read(sheet, self.options, &mut self.report)?,
                found => found,
            };
            let Some(sketch) = sketch else { return Ok(false) };
            self.add_sketch(sketch)?;
        }
        if let Some(note) = sheet.separators.note() {
            self.report.note(note.into());
        }
        if let Some(message) = sheet.separators.dashes.warning() {
            self.report.warn(Diagnostic::new(DiagnosticKind::Assumed, message));
        }
        self.report.mentions.read(sheet);
        Ok(true)
    }

    fn add_sketch(&mut self, mut sketch: Sketch) -> Result<(), Problem> {
        sketch.settle_unit(self.options, &mut self.report)?;
        self.sketches.push((sketch, false));
        Ok(())
    }

    fn finish(mut self) -> Result<Import, Problem> {
        let (options, which_sheet) = (self.options, self.which_sheet());
        let is_net = self.sketches.iter().all(|(_, is_net)| *is_net);
        let sketch = self.sketches.into_iter().map(|(sketch, _)| sketch).reduce(|mut all, mut next| {
            all.curves.append(&mut next.curves);
            all
        });
        let report = &mut self.report;
        let fractions = self.tables.fractions().filter(|_| options.beam.is_none());
        let likely = fractions.filter(|found| found.are_likely && options.units.is_none()).map(|found| found.widest);
        let (net, mut hints) = match sketch {
            Some(_) if !self.tables.is_empty() => {
                return Err(Problem::whole("an offset table cannot be joined with curves", "give one or the other"));
            }
            Some(sketch) if is_net => (sketch.into_placed(options, report)?, Hints { is_net, ..Hints::default() }),
            Some(sketch) => (sketch.into_net(options, report)?, Hints::default()),
            None if self.tables.is_empty() => return Err(Problem::Unrecognised),
            None => self.tables.into_net(options, report).map_err(|problem| match problem {
                Problem::Missing(questions) if questions[0].setting == Setting::Sheet && report.sheets.len() > 1 => {
                    which_sheet
                }
                Problem::Missing(questions) if questions[0].setting == Setting::Sheet => {
                    Problem::whole("the files hold different tables", "give one of them")
                }
                Problem::Missing(mut questions) if let Some(widest) = likely => {
                    let units = questions.iter_mut().filter(|question| question.setting == Setting::Units);
                    units.for_each(|question| *question = beam_question(widest));
                    Problem::Missing(questions)
                }
                other => other,
            })?,
        };
        if report.format != Format::OffsetTable {
            let for_tables = [Setting::ButtockSpacing, Setting::StationsRun, Setting::Beam, Setting::Waterlines];
            let spacing = (report.format != Format::PointList).then_some(Setting::WaterlineSpacing);
            for setting in spacing.into_iter().chain(for_tables).filter(|&setting| options.get(setting).is_some()) {
                report.warn(setting.unused("only an offset table needs it"));
            }
        }
        hints.transom_x = options.transom_x;
        let mut warnings = Vec::new();
        report.count(&net);
        limits::STATIONS.check(report.stations)?;
        let net = match complete_with(&net, hints.clone()) {
            Some(completed) => {
                report.inferred.extend(completed.inferred);
                warnings = completed.warnings;
                completed.net
            }
            None if hints.is_net => net,
            None => {
                let stations = net.of_kind(Kind::Station).count();
                let problem = format!(
                    "it was read as {}, but its {stations} sections do not make a hull with a length, a breadth and a top edge{}",
                    report.format,
                    report.first_unused()
                );
                return Err(Problem::whole(
                    problem,
                    "give at least two stations at different x, each from the keel to the deck edge",
                ));
            }
        };
        report.measure(&net);
        if let Some(fractions) = fractions {
            report.widest_fraction = Some(fractions.widest);
            let is_odd = plausible::disproportion(report) > 0.0;
            if is_odd && likely.is_some() {
                return Err(Problem::Missing(vec![beam_question(fractions.widest)]));
            }
            if likely == Some(1.0) || (is_odd && !fractions.are_likely) {
                report.warn(beam_warning(fractions.widest));
            }
        }
        plausible::check(&net, options, report);
        warnings.into_iter().for_each(|warning| report.warn(warning));
        Ok(Import { net, report: self.report })
    }
}

fn unsaved_formulas(sheet: &Sheet) -> Option<Problem> {
    let cells = Some(&sheet.unsaved_formulas).filter(|cells| !cells.is_empty())?;
    Some(Problem::at(
        format!("sheet {:?}, {}", sheet.name.as_deref().unwrap_or_default(), list(cells)),
        "the formulas there were saved without their values",
        "open the workbook in a spreadsheet program and save it again, or give --drop-suspects to leave them out",
    ))
}

/// Why no lines were found on these sheets.
fn unrecognised<'a>(sheets: impl IntoIterator<Item = &'a Sheet>) -> Problem {
    let cause = |sheet: &Sheet| {
        // A sheet above this limit is searched for points, but not for tables.
        unsaved_formulas(sheet).or(limits::TABLE_CELLS.check(sheet.rows.len() * sheet.width()).err())
    };
    sheets.into_iter().find_map(cause).unwrap_or(Problem::Unrecognised)
}

fn beam_question(widest: f64) -> Question {
    let cause = format!("its widest half-breadth is {}, as if they were all fractions of the half-beam", short(widest));
    Question { alternative: Some(Setting::Units), ..Question::new(Setting::Beam, cause) }
}

pub(crate) fn beam_warning(widest: f64) -> Diagnostic {
    let cure = Setting::Beam.cure().when("if they are");
    Diagnostic::new(DiagnosticKind::Assumed, beam_question(widest).cause).with_cure(cure)
}
