use super::{angle, length, one_of, positive_length};
use loftsman_workflow::{ExportOptions, Unit, parse_scale};

const UNITS: &[Unit] = &[Unit::Millimetre, Unit::Centimetre, Unit::Metre, Unit::Inch, Unit::Foot];

/// What to write of a hull.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct ExportFlags {
    /// Add the mirror side
    #[arg(long)]
    full: bool,
    /// Add deck and transom, and the centreplane of a half hull, to make a solid
    #[arg(long)]
    closed: bool,
    /// Close the hull at this waterline of the full-size ship instead of at the deck
    #[arg(long, value_name = "Z", value_parser = length, allow_hyphen_values = true)]
    cut_at: Option<f64>,
    /// Leave the hull open at that waterline, as seakeeping codes want it
    #[arg(long, requires = "cut_at", conflicts_with = "closed")]
    no_lid: bool,
    /// The place on the full-size ship's centreplane that becomes the origin, such as 115,10.8
    #[arg(long, value_name = "X,Z", value_parser = origin, allow_hyphen_values = true)]
    origin: Option<[f64; 2]>,
    /// Write a model, such as 1:31.6
    #[arg(long, value_name = "RATIO", value_parser = parse_scale)]
    scale: Option<f64>,
    /// Unit of the written numbers [default: mm for IGES and STEP, m for meshes]
    #[arg(long, value_name = "UNIT", value_parser = one_of(UNITS, Unit::symbol))]
    output_units: Option<Unit>,
    /// Add the net's curves to IGES and STEP, on a level of their own
    #[arg(long)]
    curves: bool,
    /// Write IGES with topology (entity 186) instead of loose faces
    #[arg(long)]
    brep: bool,
    /// Furthest that a triangle may lie from the surface [default: 1mm, finer below 50 m]
    #[arg(long, value_name = "LENGTH", value_parser = positive_length)]
    sag: Option<f64>,
    /// Most that the normal may turn along a triangle's edge [default: 15]
    #[arg(long, value_name = "DEGREES", value_parser = angle)]
    angle: Option<f64>,
    /// Longest edge of a triangle
    #[arg(long, value_name = "LENGTH", value_parser = positive_length)]
    max_edge: Option<f64>,
    /// Write STL as text, with one named solid for each region
    #[arg(long)]
    ascii: bool,
}

/// A place on the centreplane, as `x,z` or as `x,0,z`.
fn origin(text: &str) -> Result<[f64; 2], String> {
    match text.split(',').map(length).collect::<Result<Vec<f64>, _>>()?[..] {
        [x, z] | [x, 0.0, z] => Ok([x, z]),
        _ => Err("write x and z of a place on the centreplane, like 115,10.8".into()),
    }
}

impl ExportFlags {
    /// The flags as options.
    pub fn options(&self) -> ExportOptions {
        let mut options = ExportOptions::default();
        options.full = self.full;
        options.closed = self.closed;
        options.cut_at = self.cut_at;
        options.no_lid = self.no_lid;
        options.origin = self.origin.unwrap_or_default();
        options.scale = self.scale.unwrap_or(options.scale);
        options.units = self.output_units;
        options.curves = self.curves;
        options.brep = self.brep;
        options.sag = self.sag;
        options.angle = self.angle;
        options.max_edge = self.max_edge;
        options.ascii = self.ascii;
        options
    }
}
