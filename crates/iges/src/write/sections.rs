//! Directory entries, parameter lines and the file around them.

use super::WriteOptions;
use super::fields::Fields;
use crate::text::escape;
use loftsman_nurbs::Unit;
use std::io::{self, BufWriter, Write};
use std::time::{SystemTime, UNIX_EPOCH};

/// The finest resolution that a file declares, in metres: CATIA's, at its standard scale.
const RESOLUTION: f64 = 1e-6;
/// Line counters have seven digits.
const MAX_LINES: usize = 9_999_999;
/// The last second of the year 9999, after which a date has no IGES form.
const LAST_SECOND: std::time::Duration = std::time::Duration::from_secs(253_402_300_799);

#[derive(Clone, Copy, Default)]
pub(super) enum Role {
    Root,
    #[default]
    Child,
    ParameterCurve,
    Definition,
    EdgeList,
    Data,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Attributes<'a> {
    pub role: Role,
    pub form: u32,
    pub level: u32,
    /// A pointer to a colour definition, or 0.
    pub colour: usize,
    pub name: &'a str,
}

#[derive(Default)]
pub(super) struct Sections {
    /// The widest gap within the model, in metres, if it is known.
    pub resolution: f64,
    /// Properties of the whole model. IGES wants an owner for them, so the next root entity is that.
    pub unowned: Vec<usize>,
    directory: Vec<String>,
    parameters: Vec<String>,
}

impl Sections {
    /// Adds an entity, with a name property if it has a name, and returns its pointer.
    pub fn add(&mut self, kind: usize, attributes: Attributes, mut fields: Fields) -> usize {
        let Attributes { role, form, level, colour, name } = attributes;
        let mut properties = Vec::new();
        if !name.is_empty() {
            let property = Attributes { form: 15, ..Attributes::default() };
            properties.push(self.add(406, property, Fields::default().integers([1]).text(name)));
        }
        if matches!(role, Role::Root) {
            properties.append(&mut self.unowned);
        }
        if !properties.is_empty() {
            fields = fields.integers([0, properties.len()]).integers(properties);
        }
        let status = match role {
            Role::Root => "00000000",
            Role::Child => "00010000",
            Role::ParameterCurve => "00010500",
            Role::Definition => "00000200",
            Role::EdgeList => "00010001",
            Role::Data => "01010200",
        };
        let (pointer, first) = (self.directory.len() + 1, self.parameters.len() + 1);
        let lines = Fields::default().integers([kind]).then(fields).lines(64);
        let (count, colour, level) = (lines.len(), -(colour as i64), level.min(99_999_999));
        let label: String = name.chars().filter(char::is_ascii_alphanumeric).take(8).collect();
        self.directory.push(format!("{kind:8}{first:8}{0:8}{0:8}{level:8}{0:8}{0:8}{0:8}{status}", 0));
        self.directory.push(format!("{kind:8}{0:8}{colour:8}{count:8}{form:8}{1:16}{label:>8}{0:8}", 0, ""));
        self.parameters.extend(lines.into_iter().map(|line| format!("{line:64}{pointer:8}")));
        pointer
    }

    /// `reach` is the largest coordinate, in metres.
    pub fn finish(self, out: impl Write, name: &str, reach: f64, options: &WriteOptions) -> io::Result<()> {
        if self.parameters.len().max(self.directory.len()) > MAX_LINES {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the model is too large for one IGES file"));
        }
        let mut title = escape(name);
        title.truncate(72);
        let start = [title, format!("Written by Loftsman {}", env!("CARGO_PKG_VERSION"))];
        let global = global(name, self.resolution.max(RESOLUTION), reach, options).lines(72);
        let mut out = BufWriter::new(out);
        let mut counts = String::new();
        for (letter, lines) in [('S', &start[..]), ('G', &global), ('D', &self.directory), ('P', &self.parameters)] {
            for (i, line) in lines.iter().enumerate() {
                writeln!(out, "{line:72}{letter}{:7}", i + 1)?;
            }
            counts += &format!("{letter}{:7}", lines.len());
        }
        writeln!(out, "{counts:72}T{:7}", 1)?;
        out.flush()
    }
}

fn global(name: &str, resolution: f64, reach: f64, options: &WriteOptions) -> Fields {
    let time = options.time.unwrap_or_else(SystemTime::now).clamp(UNIX_EPOCH, UNIX_EPOCH + LAST_SECOND);
    let date = humantime::format_rfc3339_seconds(time).to_string().replace(['-', ':', 'Z'], "").replace('T', ".");
    let (flag, unit) = match options.unit {
        Unit::Centimetre => (10, "CM"),
        Unit::Metre => (6, "M"),
        Unit::Inch => (1, "INCH"),
        Unit::Foot => (4, "FT"),
        _ => (2, "MM"),
    };
    let scale = 1.0 / options.unit.metres();
    let delimiters = Fields::default().text(",").text(";");
    let sender = delimiters.text(name).text(&options.file_name).text("Loftsman").text(env!("CARGO_PKG_VERSION"));
    let numbers = sender.integers([32, 38, 6, 308, 15]).text(name);
    let units = numbers.reals([1.0]).integers([flag]).text(unit).integers([1]).reals([1e-3 * scale]);
    units.text(&date).reals([resolution * scale, reach * scale]).text("").text("").integers([11, 0]).text(&date)
}
