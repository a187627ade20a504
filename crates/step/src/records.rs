//! The clear-text encoding of ISO 10303-21.

use crate::WriteOptions;
use loftsman_nurbs::Unit;
use std::fmt::{self, Display};
use std::io::{self, Write};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Items of a list on one line; some readers cannot take very long lines.
const ITEMS_PER_LINE: usize = 8;
/// The last second of the year 9999, after which a date cannot be written.
const LAST_SECOND: Duration = Duration::from_secs(253_402_300_799);

/// The name of an entity instance.
#[derive(Clone, Copy)]
pub(crate) struct Id(usize);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// The shortest digits that read back as the same number, always with a decimal point.
pub(crate) fn real(value: f64) -> String {
    let digits = format!("{:?}", value + 0.0).replace('e', "E");
    if digits.contains('.') { digits } else { digits.replace('E', ".E") }
}

pub(crate) fn text(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        // A doubled apostrophe is legal too, but OpenCASCADE takes one before `)` or `,` for the end.
        '\'' => r"\X\27".into(),
        '\\' => r"\\".into(),
        ' '..='~' => letter.into(),
        '\0'..='\u{FFFF}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    });
    format!("'{}'", escaped.collect::<String>())
}

pub(crate) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("({})", items.chunks(ITEMS_PER_LINE).map(|line| line.join(",")).collect::<Vec<_>>().join(",\n  "))
}

pub(crate) fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

pub(crate) struct Records {
    /// File units in a metre.
    pub scale: f64,
    data: String,
    count: usize,
}

impl Records {
    pub fn new(unit: Unit) -> Self {
        Self { scale: 1.0 / unit.metres(), data: String::new(), count: 0 }
    }

    pub fn add(&mut self, entity: impl Display) -> Id {
        self.count += 1;
        self.data += &format!("#{}={entity};\n", self.count);
        Id(self.count)
    }

    pub fn finish(self, mut out: impl Write, options: &WriteOptions) -> io::Result<()> {
        let time = options.time.unwrap_or_else(SystemTime::now).clamp(UNIX_EPOCH, UNIX_EPOCH + LAST_SECOND);
        let date = humantime::format_rfc3339_seconds(time).to_string().replace('Z', "+00:00");
        let system = text(concat!("Loftsman ", env!("CARGO_PKG_VERSION")));
        let header = [
            format!("FILE_DESCRIPTION(({}),'2;1')", text(&options.name)),
            format!("FILE_NAME({},'{date}',(''),(''),{system},{system},'')", text(&options.file_name)),
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'))".into(),
        ];
        let (header, data) = (header.join(";\n"), self.data);
        write!(out, "ISO-10303-21;\nHEADER;\n{header};\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")?;
        out.flush()
    }
}
