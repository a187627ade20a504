//! The options of the files that the window writes, as the user types them.

use super::command::{Command, Output, Reply};
use crate::job::Outcome;
use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, Ui};
use loftsman_workflow::{ExportOptions, Format, Unit, parse_lengths, parse_scale};

const UNITS: [Unit; 5] = [Unit::Millimetre, Unit::Centimetre, Unit::Metre, Unit::Inch, Unit::Foot];

#[derive(Default)]
pub(super) struct Forms {
    format: Option<Format>,
    /// The choices that need no typing.
    choices: ExportOptions,
    cut_at: String,
    scale: String,
    sag: String,
    angle: String,
    max_edge: String,
    /// The places of stations, waterlines and buttocks.
    cuts: [String; 3],
    draft: String,
    lpp: String,
    /// Whether the lines go out as a table rather than a drawing.
    pub offsets: bool,
    /// The folder of variants.
    pub variants: String,
    /// Whether the variants are read and surfaced with the open hull's settings.
    pub like_open_hull: bool,
    problem: Option<String>,
}

impl Forms {
    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Iges)
    }

    /// What the form says, less what its format has no use for.
    pub fn export_options(&self) -> Outcome<ExportOptions> {
        let (mut options, format) = (self.choices.clone(), self.format());
        options.brep &= format == Format::Iges;
        options.ascii &= format == Format::Stl;
        options.curves &= !format.is_mesh();
        options.cut_at = theme::length("Cut at waterline", &self.cut_at)?;
        if !self.scale.trim().is_empty() {
            options.scale = parse_scale(self.scale.trim()).map_err(|problem| format!("Scale: {problem}"))?;
        }
        if format.is_mesh() {
            options.sag = theme::length("Sag", &self.sag)?;
            options.max_edge = theme::length("Longest edge", &self.max_edge)?;
            let degrees = Some(self.angle.trim().trim_end_matches('°')).filter(|text| !text.is_empty());
            options.angle = degrees.map(str::parse).transpose().map_err(|_| "Angle: give degrees, such as 10")?;
        }
        Ok(options)
    }

    pub fn lines_options(&self) -> Outcome<loftsman_drawing::Options> {
        let places = |text: &String| if text.trim().is_empty() { Ok(Vec::new()) } else { parse_lengths(text.trim()) };
        let [stations, waterlines, buttocks] = self.cuts.each_ref().map(places);
        let mut options = loftsman_drawing::Options::default();
        (options.stations, options.waterlines, options.buttocks) = (stations?, waterlines?, buttocks?);
        (options.draft, options.lpp) = (theme::length("Design draft", &self.draft)?, theme::length("Lpp", &self.lpp)?);
        Ok(options)
    }

    pub fn show(&mut self, ui: &mut Ui, output: Output) -> Reply {
        ui.set_width(440.0);
        ui.heading(output.title());
        if output == Output::Folder && self.folder(ui) {
            return Reply::BrowseVariants;
        }
        if output == Output::Lines {
            self.lines(ui)
        } else {
            self.surfaces(ui)
        }
        theme::warnings(ui, &self.problem);
        let Some(clicked) = theme::buttons(ui, &["Continue…", "Cancel"]) else { return Reply::Stay };
        let problem = match output {
            Output::Lines => self.lines_options().err(),
            Output::Folder if !std::path::Path::new(&self.variants).is_dir() => {
                Some("Choose the folder of variants".into())
            }
            _ => self.export_options().err(),
        };
        self.problem = problem.filter(|_| clicked == 0);
        match (clicked, &self.problem) {
            (0, None) => Reply::Do(Command::AskFile(output)),
            (0, Some(_)) => Reply::Stay,
            _ => Reply::Close,
        }
    }

    /// Returns whether the user wants to browse.
    fn folder(&mut self, ui: &mut Ui) -> bool {
        ui.label("Surfaces every file in a folder, and writes the hulls and a summary table into another.");
        let row = ui.horizontal(|ui| {
            ui.label("Variants");
            mark("Variants", ui.add(egui::TextEdit::singleline(&mut self.variants).desired_width(270.0)));
            theme::button(ui, "Browse…")
        });
        ui.checkbox(&mut self.like_open_hull, "With the open hull's reading options and tolerance");
        row.inner
    }

    fn surfaces(&mut self, ui: &mut Ui) {
        theme::section(ui, "Format");
        let format = self.format();
        ui.horizontal_wrapped(|ui| {
            for &choice in Format::ALL {
                if mark(choice.name(), ui.selectable_label(choice == format, choice.name())).clicked() {
                    self.format = Some(choice);
                }
            }
        });
        theme::section(ui, "Shape");
        theme::checkbox(ui, &mut self.choices.full, "Both sides");
        theme::checkbox(ui, &mut self.choices.closed, "Closed solid")
            .on_hover_text("Adds deck and transom, and the centreplane of a half hull");
        egui::Grid::new("shape").min_col_width(130.0).show(ui, |ui| {
            theme::field(ui, "Cut at waterline", &mut self.cut_at, "z, such as 10.8");
            theme::field(ui, "Scale", &mut self.scale, "1:1, or such as 1:31.6");
            ui.label("Units");
            let usual = if format.is_mesh() { "m" } else { "mm" };
            ui.horizontal(|ui| {
                for unit in UNITS {
                    let is_chosen = self.choices.units.map_or(usual, Unit::symbol) == unit.symbol();
                    if ui.selectable_label(is_chosen, unit.symbol()).clicked() {
                        self.choices.units = (unit.symbol() != usual).then_some(unit);
                    }
                }
            });
        });
        theme::section(ui, format.name());
        if format.is_mesh() {
            egui::Grid::new("mesh").min_col_width(130.0).show(ui, |ui| {
                theme::field(ui, "Sag", &mut self.sag, "to suit the size");
                theme::field(ui, "Angle", &mut self.angle, "15°");
                theme::field(ui, "Longest edge", &mut self.max_edge, "no limit");
            });
        } else {
            theme::checkbox(ui, &mut self.choices.curves, "With the net's curves");
        }
        match format {
            Format::Iges => drop(theme::checkbox(ui, &mut self.choices.brep, "With topology (B-rep)")),
            Format::Stl => drop(theme::checkbox(ui, &mut self.choices.ascii, "As text, with named regions")),
            _ => (),
        }
    }

    fn lines(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.offsets, false, "Lines plan (SVG, DXF)");
            mark("Offsets", ui.radio_value(&mut self.offsets, true, "Faired offsets (CSV, xlsx)"));
        });
        ui.add_space(6.0);
        egui::Grid::new("lines").min_col_width(130.0).show(ui, |ui| {
            for (title, text) in ["Stations, x", "Waterlines, z", "Buttocks, y"].into_iter().zip(&mut self.cuts) {
                theme::field(ui, title, text, "automatic");
            }
            theme::field(ui, "Design draft", &mut self.draft, "none");
            theme::field(ui, "Lpp", &mut self.lpp, "automatic");
        });
        ui.weak("In metres: a list such as 1,2.5,4 or a range such as 0:10:0.5.");
    }
}
