use super::{Lengths, length, lengths, positive_length};
use crate::console;
use loftsman_import::{Setting, StationsRun, Unit, XDirection, ZDirection};
use loftsman_workflow::{Error, Input, ReadOptions};
use std::path::PathBuf;

/// The input files and how to read them.
#[derive(clap::Args)]
pub struct InputFlags {
    /// A curve net, offset table, sections, IGES, STEP, STL, OBJ or project; several files make one hull
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

/// What a file of lines may not state.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading lines")]
struct ReadingFlags {
    #[arg(long, value_name = "UNIT", help = Setting::Units.help())]
    units: Option<Unit>,
    #[arg(long, value_name = "LENGTH", value_parser = positive_length, help = Setting::Lpp.help())]
    lpp: Option<f64>,
    #[arg(long, value_name = "LENGTH", value_parser = positive_length, help = Setting::StationSpacing.help())]
    station_spacing: Option<f64>,
    #[arg(long, value_name = "LENGTH", value_parser = positive_length, help = Setting::WaterlineSpacing.help())]
    waterline_spacing: Option<f64>,
    #[arg(long, value_name = "LENGTH", value_parser = positive_length, help = Setting::ButtockSpacing.help())]
    buttock_spacing: Option<f64>,
    #[arg(long, value_name = "Z", value_parser = length, allow_hyphen_values = true, help = Setting::DesignWaterline.help())]
    design_waterline: Option<f64>,
    #[arg(long, value_name = "X", value_parser = length, allow_hyphen_values = true, help = Setting::TransomX.help())]
    transom_x: Option<f64>,
    #[arg(long, value_name = "NAME", help = Setting::Sheet.help())]
    sheet: Option<String>,
    #[arg(long, value_name = "WAY", help = Setting::XDirection.help())]
    x_direction: Option<XDirection>,
    #[arg(long, value_name = "WAY", help = Setting::ZDirection.help())]
    z_direction: Option<ZDirection>,
    #[arg(long, value_name = "WAY", help = Setting::StationsRun.help())]
    stations_run: Option<StationsRun>,
    #[arg(long, value_name = "LENGTH", value_parser = positive_length, help = Setting::Beam.help())]
    beam: Option<f64>,
    #[arg(long = "waterlines", value_name = "HEIGHTS", value_parser = lengths, allow_hyphen_values = true, help = Setting::Waterlines.help())]
    waterline_heights: Option<Lengths>,
    /// Leave out the values that look mistyped
    #[arg(long)]
    drop_suspects: bool,
}

impl InputFlags {
    /// The flags as options.
    pub fn options(&self) -> ReadOptions {
        let (flags, mut options) = (&self.reading, ReadOptions::default());
        options.units = flags.units;
        options.lpp = flags.lpp;
        options.station_spacing = flags.station_spacing;
        options.waterline_spacing = flags.waterline_spacing;
        options.buttock_spacing = flags.buttock_spacing;
        options.design_waterline = flags.design_waterline;
        options.transom_x = flags.transom_x;
        options.sheet = flags.sheet.clone();
        options.x_direction = flags.x_direction;
        options.z_direction = flags.z_direction;
        options.stations_run = flags.stations_run;
        options.beam = flags.beam;
        options.waterlines = flags.waterline_heights.clone().map(|heights| heights.0);
        options.drop_suspects = flags.drop_suspects;
        options
    }

    /// Reads the files, and prints how they were read and what looks wrong in them.
    pub fn open(&self) -> Result<Input, Error> {
        self.open_for(false)
    }

    /// The same, but leaves standard output alone if that is to hold `json`.
    pub fn open_for(&self, json: bool) -> Result<Input, Error> {
        let input = loftsman_workflow::open(&self.files, &self.options())?;
        input.reading.iter().for_each(if json { console::tell } else { console::say });
        input.warnings.iter().for_each(console::warn);
        Ok(input)
    }
}
