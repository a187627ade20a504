//! The Hydro tab: the figures at one draft with the sectional area curve, and curves over a range.

use super::command::{Command, Output};
use crate::job::{Job, Outcome};
use crate::probe::{self, mark};
use crate::scale::round_up;
use crate::scene::Scene;
use crate::theme;
use eframe::egui::{self, DragValue, Ui};
use egui_plot::{AxisHints, Line, Plot};
use loftsman_hydro::{Condition, Hydro, Hydrostatics, Row};
use loftsman_nurbs::Vec3;
use std::sync::Arc;

/// The range that is offered has at most this many drafts.
const USUAL_DRAFTS: f64 = 16.0;

/// The answer for a condition, or why there is none.
type Floated = (Condition, Outcome<Hydrostatics>);

pub(super) struct HydroPanel {
    condition: Condition,
    /// The Lpp that the ship file or the reading options give.
    known_lpp: Option<f64>,
    range: String,
    shows_range: bool,
    /// The figure that the curve shows.
    plotted: &'static str,
    /// What the running or the last job was asked.
    asked: Vec<Condition>,
    job: Option<Job<Vec<Floated>>>,
    answers: Outcome<Vec<Floated>>,
    /// The cut at the one draft, to draw on the hull.
    pub waterline: Vec<Vec<Vec3>>,
    slicer: Option<loftsman_hydro::Slicer>,
}

impl Default for HydroPanel {
    fn default() -> Self {
        let (range, asked, job, waterline, slicer) = Default::default();
        let (condition, answers) = (Condition::level(1.0), Ok(Vec::new()));
        Self {
            condition,
            known_lpp: None,
            range,
            shows_range: false,
            plotted: "volume_m3",
            asked,
            job,
            answers,
            waterline,
            slicer,
        }
    }
}

impl HydroPanel {
    pub fn change_scene(&mut self, scene: &Scene, is_another_hull: bool) {
        (self.asked, self.job, self.answers, self.slicer) = (Vec::new(), None, Ok(Vec::new()), None);
        if is_another_hull {
            let [low, high] = scene.bounds.map(|corner| corner.z);
            let step = round_up(0.7 * (high - low) / USUAL_DRAFTS);
            let level = |share: f64| (((low + share * (high - low)) / step).round() * step * 1e6).round() / 1e6;
            self.condition = Condition::level(level(0.5));
            self.range = format!("{}:{}:{}", level(0.12), level(0.7), (step * 1e6).round() / 1e6);
        }
    }

    /// Starts from the design draft and the Lpp, where the hull's files give them.
    pub fn use_design(&mut self, draft: Option<f64>, lpp: Option<f64>) {
        (self.condition.draft, self.known_lpp) = (draft.unwrap_or(self.condition.draft), lpp);
    }

    pub fn is_working(&self) -> bool {
        self.job.is_some()
    }

    pub fn poll(&mut self) {
        if let Some(answers) = Job::finish(&mut self.job) {
            self.answers = answers;
        }
    }

    /// The conditions that have figures.
    pub fn table(&self) -> Vec<Hydrostatics> {
        self.answers.iter().flatten().filter_map(|(_, answer)| answer.clone().ok()).collect()
    }

    pub fn panel(&mut self, ui: &mut Ui, scene: &Arc<Scene>) -> Option<Command> {
        theme::section(ui, "Hydrostatics");
        self.conditions(ui, scene);
        let drafts = if self.shows_range {
            loftsman_workflow::parse_lengths(&self.range)
        } else {
            Ok(vec![self.condition.draft])
        };
        match drafts {
            Ok(drafts) => self.ask(ui, scene, drafts),
            Err(problem) => theme::warnings(ui, [&problem]),
        }
        let answers = self.answers.as_ref().inspect_err(|problem| theme::warnings(ui, [*problem])).ok()?;
        let mut warnings: Vec<String> = Vec::new();
        for (condition, answer) in answers {
            let texts = answer.as_ref().map_or_else(
                |problem| vec![format!("at {} m: {problem}", condition.draft)],
                |found| found.warnings.clone(),
            );
            warnings.extend(texts.into_iter().filter(|text| !warnings.contains(text)).collect::<Vec<_>>());
        }
        theme::warnings(ui, warnings.iter().take(3));
        let table = self.table();
        match &table[..] {
            [] => return None,
            [one] => single(ui, one, self.condition.lpp.or(self.known_lpp)),
            _ => self.curves(ui, &table),
        }
        theme::button(ui, "Save the table or the curves…").then_some(Command::AskFile(Output::Hydrostatics))
    }

    fn conditions(&mut self, ui: &mut Ui, scene: &Scene) {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.shows_range, false, "One draft");
            mark("A range of drafts", ui.selectable_value(&mut self.shows_range, true, "A range of drafts"));
        });
        let [low, high] = scene.bounds;
        let speed = 0.002 * (high.z - low.z);
        let metres =
            |value| DragValue::new(value).speed(speed).max_decimals(3).suffix(" m").update_while_editing(false);
        let Condition { draft, trim, density, lpp, .. } = &mut self.condition;
        egui::Grid::new("condition").show(ui, |ui| {
            if self.shows_range {
                theme::field(ui, "Drafts", &mut self.range, "first:last:step");
            } else {
                ui.label("Draft");
                mark("draft", ui.add(metres(draft).range(low.z..=high.z)));
                ui.end_row();
            }
            ui.label("Trim by the stern");
            ui.add(metres(trim));
            ui.end_row();
            ui.label("Density");
            ui.add(DragValue::new(density).speed(0.001).range(0.1..=3.0).suffix(" t/m³").update_while_editing(false));
            ui.end_row();
            let mut is_given = lpp.is_some();
            ui.checkbox(&mut is_given, "Lpp")
                .on_hover_text("The length for the coefficients; otherwise the waterline's");
            *lpp = is_given.then(|| lpp.or(self.known_lpp).unwrap_or(high.x - low.x));
            if let Some(lpp) = lpp {
                ui.add(metres(lpp).range(1e-3..=1e4));
            }
            ui.end_row();
        });
    }

    /// Starts on the latest conditions once the work before is done.
    fn ask(&mut self, ui: &Ui, scene: &Arc<Scene>, drafts: Vec<f64>) {
        let at = |draft| {
            let mut condition = self.condition;
            condition.draft = draft;
            condition
        };
        let wanted: Vec<Condition> = drafts.into_iter().map(at).collect();
        if self.job.is_some() || wanted == self.asked {
            return;
        }
        self.waterline.clear();
        if !self.shows_range && self.condition.trim == 0.0 {
            let slicer = self.slicer.get_or_insert_with(|| scene.slicer());
            let sections = slicer.section(loftsman_hydro::Plane::waterline(self.condition.draft));
            self.waterline.extend(sections.iter().map(|cut| cut.points.iter().map(|point| point.position).collect()));
        }
        self.asked.clone_from(&wanted);
        let model = Arc::clone(&scene.model);
        self.job = Some(Job::start(ui.ctx(), "integrating", move |_| {
            let hydro = model
                .mesh()
                .map_or_else(|| Hydro::new(model.faces()), Hydro::of_mesh)
                .map_err(|error| error.to_string())?;
            Ok(wanted
                .into_iter()
                .map(|condition| (condition, hydro.at(&condition).map_err(|error| error.to_string())))
                .collect())
        }));
    }

    fn curves(&mut self, ui: &mut Ui, table: &[Hydrostatics]) {
        let mut rows: Vec<Vec<Row>> = table.iter().map(Hydrostatics::rows).collect();
        // These are the same at every draft, and stand above the table already.
        rows.iter_mut()
            .for_each(|rows| rows.retain(|row| !["trim", "density"].iter().any(|key| row.key.starts_with(key))));
        let column = rows[0].iter().position(|row| row.key == self.plotted).unwrap_or(0);
        probe::note(ui.ctx(), "drafts", table.len());
        egui::ComboBox::from_id_salt("plotted").width(300.0).selected_text(name(&rows[0][column])).show_ui(ui, |ui| {
            rows[0].iter().for_each(|row| drop(ui.selectable_value(&mut self.plotted, row.key, name(row))));
        });
        let points = table.iter().zip(&rows).map(|(figures, rows)| [rows[column].value, figures.draft_m]);
        plot(ui, [&heading(&rows[0][column]), "Draft, m"], points.collect());
        egui::ScrollArea::horizontal().show(ui, |ui| {
            egui::Grid::new("drafts").striped(true).min_row_height(18.0).spacing([12.0, 2.0]).show(ui, |ui| {
                rows[0].iter().for_each(|row| drop(ui.strong(heading(row)).on_hover_text(row.label)));
                ui.end_row();
                for figures in &rows {
                    figures.iter().for_each(|row| drop(ui.label(row.text())));
                    ui.end_row();
                }
            });
            ui.add_space(10.0);
        });
    }
}

fn name(row: &Row) -> String {
    let label = theme::sentence(row.label).trim_end_matches('.').to_owned();
    let is_word = row.symbol.len() > 3 && row.symbol.chars().skip(1).all(|letter| !letter.is_uppercase());
    if is_word { label } else { format!("{label} ({})", row.symbol) }
}

fn heading(row: &Row) -> String {
    if row.unit.is_empty() { row.symbol.into() } else { format!("{}, {}", row.symbol, row.unit) }
}

fn single(ui: &mut Ui, figures: &Hydrostatics, lpp: Option<f64>) {
    probe::note(ui.ctx(), "volume", figures.volume_m3);
    theme::section(ui, "Sectional area curve");
    plot(
        ui,
        ["x, m", "Area, m²"],
        figures.sectional_areas.iter().map(|station| [station.x_m, station.area_m2]).collect(),
    );
    ui.weak(if figures.mirrored {
        "For the whole ship: this half and its mirror image."
    } else {
        "For the whole ship."
    });
    let on_waterline = figures.cb * figures.length_m / figures.waterline_length_m;
    ui.weak(match lpp {
        Some(lpp) => format!(
            "Cb is {on_waterline:.4} on the waterline's length, and {:.4} on the Lpp of {lpp} m. The coefficients below are on the reference length.",
            figures.cb * figures.length_m / lpp
        ),
        None => "The coefficients are on the waterline's length. Tick Lpp to use that.".into(),
    });
    theme::facts(ui, "figures", figures.rows().iter().map(|row| (name(row), format!("{} {}", row.text(), row.unit))));
}

fn plot(ui: &mut Ui, [across, upward]: [&str; 2], points: Vec<[f64; 2]>) {
    let ticks = AxisHints::new_x().label(across).label_spacing(24.0..=32.0);
    let fixed = Plot::new(across).allow_drag(false).allow_zoom(false).allow_scroll(false).allow_boxed_zoom(false);
    fixed.height(220.0).grid_spacing(20.0..=120.0).custom_x_axes(vec![ticks]).y_axis_label(upward).show(ui, |plot| {
        plot.line(Line::new(upward, points).color(theme::CURVE).width(2.0));
    });
}
