//! How a file was read.

use crate::Unit;
use crate::clues::Mentions;
use loftsman_lines::internal::short;
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind, Kind, Net};
use serde::Serialize;
use std::collections::HashSet;
use std::fmt;

/// How the warning about something unused starts.
const LEFT_OUT: &str = "left out: ";

/// A kind of file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// Rows of `curve,kind,x,y,z,knuckle`.
    #[default]
    Net,
    /// Half-breadths and heights by station.
    OffsetTable,
    /// Rows of x, y and z.
    PointList,
    /// Sections that each have a heading and rows of y and z.
    SectionBlocks,
    /// A GHS geometry file.
    Ghs,
    /// PDStrip sections.
    PdStrip,
    /// FREE!ship's surface import text or offsets export.
    FreeShip,
    /// Polylines and splines in a drawing.
    Dxf,
    /// Curves in an IGES file.
    IgesCurves,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Net => "curve net",
            Self::OffsetTable => "offset table",
            Self::PointList => "x y z list",
            Self::SectionBlocks => "section blocks",
            Self::Ghs => "GHS geometry",
            Self::PdStrip => "PDStrip sections",
            Self::FreeShip => "FREE!ship text",
            Self::Dxf => "DXF drawing",
            Self::IgesCurves => "IGES curves",
        })
    }
}

/// A value that looks mistyped.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// Where it is, such as `C7` or `line 12`.
    pub cell: String,
    /// Its line or row, counted from 1.
    pub line: u32,
    /// What it measures, such as `station 3, WL 500`.
    pub what: String,
    /// The value, in the file's unit.
    pub found: f64,
    /// The value that its neighbours suggest, in the file's unit.
    pub suggested: f64,
    /// Whether it was left out of the net.
    pub dropped: bool,
    /// The point that the value gives, in metres in the frame of the net, if it alone fixes one.
    #[serde(rename = "position_m")]
    pub position: Option<[f64; 3]>,
    /// The point that the suggested value would give.
    #[serde(rename = "suggested_position_m")]
    pub suggested_position: Option<[f64; 3]>,
}

impl Suspect {
    fn diagnostic(&self) -> Diagnostic {
        let (found, suggested) = (short(self.found), short(self.suggested));
        let fate = if self.dropped { "dropped" } else { "kept" };
        let message =
            format!("{} ({}) is {found}, but its neighbours suggest {suggested}; {fate}", self.cell, self.what);
        let mut diagnostic = at_cell(Diagnostic::new(DiagnosticKind::SuspectValue, message), &self.cell);
        diagnostic.position = self.position.map(Into::into);
        diagnostic.cure = (!self.dropped).then(|| Cure::set("drop-suspects").when("if it cannot be corrected"));
        diagnostic
    }
}

impl fmt::Display for Suspect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic().fmt(f)
    }
}

/// Places a diagnostic in the cell with this `name`, such as `C7` or `Heights!C7`.
pub(crate) fn at_cell(diagnostic: Diagnostic, name: &str) -> Diagnostic {
    let (diagnostic, cell) = match name.rsplit_once('!') {
        Some((sheet, cell)) => (diagnostic.on_sheet(sheet), cell),
        None => (diagnostic, name),
    };
    diagnostic.in_cell(cell).on_line(cell.trim_start_matches(char::is_alphabetic).parse().ok())
}

/// How a file was read. Its `Display` is the text to show with every result, and
/// [`cautions`](Self::cautions) are the warnings to show with it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The kind of file.
    pub format: Format,
    /// The unit of its numbers, and how that is known.
    pub units: String,
    /// The number of station planes in the file.
    pub stations: usize,
    /// The number of waterline planes in the file.
    pub waterlines: usize,
    /// The number of buttock planes in the file.
    pub buttocks: usize,
    /// The number of curves in the net.
    pub curves: usize,
    /// The number of points in the net.
    pub points: usize,
    /// The length over all, in metres.
    #[serde(rename = "length_m")]
    pub length: f64,
    /// The breadth of both sides, in metres.
    #[serde(rename = "beam_m")]
    pub beam: f64,
    /// The distance from the lowest to the highest point, in metres.
    #[serde(rename = "depth_m")]
    pub depth: f64,
    /// What was understood: encoding, sheet, layout, axes.
    pub notes: Vec<String>,
    /// Columns, rows and entities that were left unused, each with the reason.
    pub unused: Vec<String>,
    /// What was added to complete the net.
    pub inferred: Vec<String>,
    /// Assumptions that the user should check.
    pub warnings: Vec<String>,
    /// Values that look mistyped.
    pub suspects: Vec<Suspect>,
    /// The warnings as values.
    #[serde(skip)]
    typed: Vec<Diagnostic>,
    /// The unit that was taken from the size of the sections, since nothing names one.
    #[serde(skip)]
    pub(crate) guessed_unit: Option<Unit>,
    /// The widest half-breadth as typed, if they could all be fractions of the half-beam.
    #[serde(skip)]
    pub(crate) widest_fraction: Option<f64>,
    #[serde(skip)]
    pub(crate) mentions: Mentions,
    /// The names of the files, and of the sheets that hold lines.
    #[serde(skip)]
    pub(crate) files: Vec<String>,
    #[serde(skip)]
    pub(crate) sheets: Vec<String>,
}

impl Report {
    /// The warnings and the suspect values, one sentence each.
    pub fn cautions(&self) -> Vec<String> {
        self.warnings.iter().cloned().chain(self.suspects.iter().map(Suspect::to_string)).collect()
    }

    /// The [`cautions`](Self::cautions) as values, in the same order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let only = |names: &[String]| names.first().filter(|_| names.len() == 1).cloned();
        let mut all: Vec<Diagnostic> =
            self.typed.iter().cloned().chain(self.suspects.iter().map(Suspect::diagnostic)).collect();
        for diagnostic in &mut all {
            let mut place = diagnostic.place.take().unwrap_or_default();
            // A cell's name starts with its sheet or its file, where there are several.
            place.file = place.sheet.take_if(|name| self.files.contains(name)).or(only(&self.files));
            place.sheet = place.sheet.or(only(&self.sheets));
            diagnostic.place = Some(place);
        }
        all
    }

    pub(crate) fn note(&mut self, text: String) {
        if !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub(crate) fn warn(&mut self, warning: Diagnostic) {
        /// A file with more warnings than this is wrong as a whole, and more would not help.
        const MOST: usize = 200;
        if self.typed.len() < MOST && !self.typed.contains(&warning) {
            self.warnings.push(warning.to_string());
            self.typed.push(warning);
        }
    }

    /// Records numbers of the file that are not used, and warns of them. `cell` is where they start.
    pub(crate) fn leave_out(&mut self, what: String, cell: Option<&str>) {
        let warning = Diagnostic::new(DiagnosticKind::Dropped, format!("{LEFT_OUT}{what}"));
        self.warn(cell.into_iter().fold(warning, at_cell));
        self.unused.push(what);
    }

    /// The first few things left unused, which may be why nothing was found.
    pub(crate) fn first_unused(&self) -> String {
        self.unused.iter().take(3).map(|what| format!("; unused: {what}")).collect()
    }

    /// Counts the planes of the net as the file gives it.
    pub(crate) fn count(&mut self, net: &Net) {
        const SAME_PLANE: f64 = 1e-4;
        let planes = |kind: Kind, axis: usize| {
            let firsts = net.of_kind(kind).filter_map(|curve| curve.positions().next());
            firsts.map(|p| (p[axis] / SAME_PLANE).round() as i64).collect::<HashSet<_>>().len()
        };

        if self.format != Format::OffsetTable {
            self.stations = planes(Kind::Station, 0);
            self.buttocks = planes(Kind::Buttock, 1);
            self.waterlines = planes(Kind::Waterline, 2);
        }
    }

    pub(crate) fn measure(&mut self, net: &Net) {
        self.curves = net.curves.len();
        self.points = net.positions().count();
        if let Some([low, high]) = net.bounds() {
            (self.length, self.beam, self.depth) = (high.x - low.x, 2.0 * high.y.max(-low.y), high.z - low.z);
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { format, units, stations, waterlines, buttocks, curves, points, length, beam, depth, .. } = self;
        writeln!(f, "Read as {format}, in {units}")?;
        writeln!(
            f,
            "  {stations} stations, {waterlines} waterlines, {buttocks} buttocks; {curves} curves, {points} points"
        )?;
        write!(f, "  length {length:.3} m, beam {beam:.3} m, depth {depth:.3} m")?;
        let warned: HashSet<&str> = self.warnings.iter().filter_map(|text| text.strip_prefix(LEFT_OUT)).collect();
        let unused = self.unused.iter().filter(|what| !warned.contains(what.as_str())).cloned().collect();
        for (heading, lines) in [("", &self.notes), ("unused: ", &unused), ("inferred: ", &self.inferred)] {
            lines.iter().try_for_each(|line| write!(f, "\n  {heading}{line}"))?;
        }
        Ok(())
    }
}
