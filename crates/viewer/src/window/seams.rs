//! The Seams tab: limits, a summary and the table of seams.

use crate::camera::to_glam;
use crate::job::{Job, Outcome};
use crate::probe::{self, mark};
use crate::report::{regions, seam_name};
use crate::scale::{figure, position};
use crate::scene::{Quantity, Scene, SeamMarks, SeamStyle, Verdict};
use crate::theme;
use eframe::egui::{self, Align, Context, DragValue, Layout, RichText, Ui};
use egui_extras::{Column, TableBuilder};
use glam::DVec3;
use loftsman_analysis::{Report, Seam, Settings};
use std::sync::Arc;

/// Limits to start from: a name, the gap in metres, the angle in degrees and the jump in curvature.
const PRESETS: [(&str, f64, f64, Option<f64>); 3] =
    [("CATIA", 1e-6, 0.5, None), ("Rhino", 1e-5, 1.0, None), ("Class A", 1e-6, 0.05, Some(0.01))];

pub(super) struct SeamPanel {
    search: f64,
    pub style: SeamStyle,
    pub report: Option<Arc<Report>>,
    /// The mean number of inflections on a cut of each family, in words.
    inflections: String,
    checking: Option<Job<(Report, String)>>,
    /// The marks on the hull, and the style that they were made with.
    marks: Option<(SeamMarks, SeamStyle)>,
    /// The column to sort by, or `None` for the names; and whether the largest come first.
    order: (Option<Quantity>, bool),
}

impl Default for SeamPanel {
    fn default() -> Self {
        let Settings { search, limits, .. } = Settings::default();
        let style = SeamStyle { limits, quantity: Quantity::Angle, magnification: 1.0, selected: None };
        Self {
            search,
            style,
            report: None,
            inflections: String::new(),
            checking: None,
            marks: None,
            order: (Some(Quantity::Angle), true),
        }
    }
}

impl SeamPanel {
    pub fn check(&mut self, context: &Context, scene: &Arc<Scene>) {
        (self.report, self.marks, self.style.selected) = (None, None, None);
        if scene.model.faces().is_empty() {
            return self.checking = None;
        }
        let (model, mut settings) = (Arc::clone(&scene.model), Settings::default());
        settings.search = self.search;
        self.checking = Some(Job::start(context, "checking the seams", move |_| {
            let report = loftsman_workflow::check(&model, &settings).map_err(|error| error.to_string())?;
            let families = loftsman_analysis::inflections(model.faces());
            Ok((report, families.map(|found| format!("{} {:.2}", found.family, found.per_cut())).join(", ")))
        }));
    }

    pub fn is_checking(&self) -> bool {
        self.checking.is_some()
    }

    /// Brings the marks up to date, and returns whether they changed.
    pub fn update(&mut self, scene: &Scene) -> Outcome<bool> {
        if let Some((report, inflections)) = Job::finish(&mut self.checking).transpose()? {
            (self.report, self.inflections) = (Some(Arc::new(report)), inflections);
        }
        let Some(report) = &self.report else { return Ok(false) };
        let is_stale = self.marks.as_ref().is_none_or(|(_, style)| *style != self.style);
        if is_stale {
            self.marks = Some((SeamMarks::new(scene, report, &self.style), self.style.clone()));
        }
        Ok(is_stale)
    }

    pub fn marks(&self) -> Option<&SeamMarks> {
        self.marks.as_ref().map(|(marks, _)| marks)
    }

    /// A few words on the whole check, in their colour.
    pub fn verdict(&self) -> Option<RichText> {
        let Report { seams, folds, .. } = &**self.report.as_ref()?;
        let (text, colour) = match seams.iter().filter(|seam| !seam.within(&self.style.limits)).count() {
            _ if !folds.is_empty() => ("The surface folds over".into(), theme::WARNING),
            0 if seams.is_empty() => ("No seams".into(), theme::GOOD),
            0 => (format!("All {} seams within the limits", seams.len()), theme::GOOD),
            beyond => (format!("{beyond} of {} seams beyond the limits", seams.len()), theme::WARNING),
        };
        Some(RichText::new(text).color(colour))
    }

    /// Returns a point to fly to, and the normal there.
    pub fn panel(&mut self, ui: &mut Ui, scene: &Arc<Scene>) -> Option<(DVec3, DVec3)> {
        theme::section(ui, "Limits");
        if self.limits(ui) {
            self.check(ui.ctx(), scene);
        }
        ui.horizontal(|ui| {
            ui.label("Spikes");
            for quantity in Quantity::ALL {
                ui.selectable_value(&mut self.style.quantity, quantity, quantity.order())
                    .on_hover_text(quantity.title());
            }
            ui.add(DragValue::new(&mut self.style.magnification).range(0.1..=100.0).speed(0.02).prefix("× "));
        });
        let Some(report) = self.report.clone() else {
            ui.weak(if self.is_checking() { "Checking…" } else { "There are no seams that could be checked." });
            return None;
        };
        ui.add_space(10.0);
        ui.label(self.verdict()?.size(14.5));
        let fold =
            report.folds.iter().take(3).filter(|fold| ui.link(format!("A fold at {}", position(fold.point))).clicked());
        let fold = fold.last().map(|fold| (to_glam(fold.point), DVec3::ZERO));
        self.summary(ui, &report);
        ui.label(format!("Inflections on each cut: {}", self.inflections));
        ui.horizontal_wrapped(|ui| {
            for verdict in Verdict::ALL {
                swatch(ui, verdict);
                ui.small(verdict.title());
            }
        });
        probe::note(ui.ctx(), "selected seam", self.style.selected.map_or(0, |index| index + 1));
        self.table(ui, scene, &report).or(fold)
    }

    /// Returns whether the search distance has changed.
    fn limits(&mut self, ui: &mut Ui) -> bool {
        let limits = &mut self.style.limits;
        ui.horizontal(|ui| {
            for (title, gap, angle, curvature) in PRESETS {
                let is_chosen = (limits.gap, limits.angle, limits.curvature) == (gap, angle, curvature);
                if mark(title, ui.selectable_label(is_chosen, title)).clicked() {
                    (limits.gap, limits.angle, limits.curvature) = (gap, angle, curvature);
                }
            }
        });
        let number = |ui: &mut Ui, name: &str, value: &mut f64, (unit, scale): (&str, f64)| {
            let mut shown = *value * scale;
            let speed = (0.01 * shown).max(1e-6);
            let field = DragValue::new(&mut shown).range(0.0..=1e4).speed(speed).update_while_editing(false);
            let response = mark(name, ui.add(field.custom_formatter(|v, _| figure(v)).suffix(format!(" {unit}"))));
            if response.changed() {
                *value = shown / scale;
            }
            response
        };
        let grid = egui::Grid::new("limits").num_columns(4).show(ui, |ui| {
            ui.label("C0 gap");
            number(ui, "gap limit", &mut limits.gap, Quantity::Gap.unit());
            ui.label("G1 (C1) angle");
            number(ui, "angle limit", &mut limits.angle, Quantity::Angle.unit());
            ui.end_row();
            ui.label("Search").on_hover_text("How far apart two edges may be and still be a seam");
            let search = number(ui, "search", &mut self.search, Quantity::Gap.unit());
            let mut holds = limits.curvature.is_some();
            ui.checkbox(&mut holds, "G2 curvature");
            limits.curvature = holds.then(|| limits.curvature.unwrap_or(0.01));
            if let Some(curvature) = &mut limits.curvature {
                number(ui, "curvature limit", curvature, Quantity::Curvature.unit());
            }
            search.drag_stopped() || (search.changed() && !search.dragged())
        });
        grid.inner
    }

    fn summary(&self, ui: &mut Ui, report: &Report) {
        egui::Grid::new("summary").striped(true).min_col_width(80.0).spacing([8.0, 0.0]).show(ui, |ui| {
            ui.weak("Largest");
            Quantity::ALL.into_iter().for_each(|quantity| drop(ui.weak(heading(quantity))));
            for (name, summary) in regions(report) {
                ui.end_row();
                ui.label(name);
                for quantity in Quantity::ALL {
                    let most = quantity.summed(&summary).map_or(f64::NAN, |extent| extent.max);
                    let beyond = quantity.limit(&self.style.limits).is_some_and(|limit| most > limit);
                    ui.label(flagged(quantity.number(most), beyond));
                }
            }
            ui.end_row();
        });
    }

    /// Smooth seams first, then the sharp ones, each in the chosen order.
    fn sorted(&self, scene: &Scene, report: &Report) -> Vec<usize> {
        let (column, descending) = self.order;
        let mut rows: Vec<usize> = (0..report.seams.len()).collect();
        let size = |row: usize| column.map_or(0.0, |quantity| quantity.extent(&report.seams[row]).max);
        match column {
            Some(_) => rows.sort_by(|&a, &b| size(a).total_cmp(&size(b))),
            None => rows.sort_by_cached_key(|&row| seam_name(&scene.model, &report.seams[row])),
        }
        if descending {
            rows.reverse();
        }
        rows.sort_by_key(|&row| column.is_some_and(|quantity| !quantity.applies_to(&report.seams[row])));
        rows
    }

    /// Returns the worst point of the row that was clicked, and the normal there.
    fn table(&mut self, ui: &mut Ui, scene: &Scene, report: &Report) -> Option<(DVec3, DVec3)> {
        let (rows, mut goal) = (self.sorted(scene, report), None);
        ui.style_mut().interaction.selectable_labels = false;
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().button_padding.x = 2.0;
        let table = TableBuilder::new(ui).striped(true).sense(egui::Sense::click()).min_scrolled_height(60.0);
        let table = table.cell_layout(Layout::left_to_right(Align::Center)).auto_shrink(false);
        let table = table.column(Column::remainder().clip(true)).columns(Column::exact(72.0).clip(true), 3);
        let table = table.header(24.0, |mut header| {
            for column in [None].into_iter().chain(Quantity::ALL.map(Some)) {
                header.col(|ui| self.sort_button(ui, column));
            }
        });
        table.body(|body| {
            body.rows(32.0, rows.len() + report.free_edges.len(), |mut row| {
                let Some(&index) = rows.get(row.index()) else {
                    let edge = &report.free_edges[row.index() - rows.len()];
                    let name = &scene.model.faces()[edge.face].name;
                    row.col(|ui| name_cell(ui, Verdict::Free, name));
                    for text in ["free edge".into(), format!("{} m", figure(edge.length)), String::new()] {
                        row.col(|ui| drop(ui.weak(text)));
                    }
                    if row.response().clicked() {
                        self.style.selected = None;
                        goal = edge.points.get(edge.points.len() / 2).map(|&point| (to_glam(point), DVec3::ZERO));
                    }
                    return;
                };
                let (seam, limits) = (&report.seams[index], self.style.limits);
                row.set_selected(self.style.selected == Some(index));
                row.col(|ui| name_cell(ui, Verdict::of(seam, &limits), &seam_name(&scene.model, seam)));
                for quantity in Quantity::ALL {
                    let text = flagged(quantity.number(quantity.extent(seam).max), quantity.exceeds(seam, &limits));
                    row.col(|ui| drop(ui.label(if quantity.applies_to(seam) { text } else { text.weak() })));
                }
                let response = row.response().on_hover_ui(|ui| details(ui, scene, seam));
                if mark(format_args!("seam row {}", row.index() + 1), response).clicked() {
                    goal = Some(self.select(index, seam));
                }
            });
        });
        goal
    }

    fn sort_button(&mut self, ui: &mut Ui, column: Option<Quantity>) {
        let (is_sorted, descending) = (self.order.0 == column, self.order.1);
        let arrow = if !is_sorted {
            ""
        } else if descending {
            "⏷"
        } else {
            "⏶"
        };
        let title = format!("{}{arrow}", column.map_or("Seam".into(), heading));
        let button = egui::Button::new(RichText::new(title).size(12.0).strong()).frame_when_inactive(false);
        if mark(format_args!("sort by {}", column.map_or("name", Quantity::title)), ui.add(button)).clicked() {
            self.order = (column, if is_sorted { !descending } else { column.is_some() });
            self.style.quantity = column.unwrap_or(self.style.quantity);
        }
    }

    /// Selects a seam, and turns the spikes to what it fails on if they show something else.
    fn select(&mut self, index: usize, seam: &Seam) -> (DVec3, DVec3) {
        let style = &mut self.style;
        let fails = [style.quantity].into_iter().chain(Quantity::ALL).find(|q| q.exceeds(seam, &style.limits));
        (style.selected, style.quantity) = (Some(index), fails.unwrap_or(style.quantity));
        let worst = style.quantity.extent(seam).worst;
        let sample = seam.samples.iter().min_by(|a, b| (a.point - worst).norm().total_cmp(&(b.point - worst).norm()));
        (to_glam(worst), sample.map_or(DVec3::ZERO, |sample| to_glam(sample.normal)))
    }
}

fn heading(quantity: Quantity) -> String {
    format!("{} {}", ["C0", "G1", "G2"][quantity as usize], quantity.unit().0)
}

fn flagged(text: String, beyond: bool) -> RichText {
    if beyond { RichText::new(text).color(theme::WARNING) } else { RichText::new(text) }
}

fn swatch(ui: &mut Ui, verdict: Verdict) {
    let (rect, _) = ui.allocate_exact_size(egui::vec2(9.0, 9.0), egui::Sense::empty());
    ui.painter().rect_filled(rect, 2.0, verdict.colour());
}

fn name_cell(ui: &mut Ui, verdict: Verdict, name: &str) {
    swatch(ui, verdict);
    ui.add(egui::Label::new(RichText::new(name).size(12.0)).wrap());
}

fn details(ui: &mut Ui, scene: &Scene, seam: &Seam) {
    ui.strong(seam_name(&scene.model, seam));
    let flipped = if seam.flipped { "; the normals oppose" } else { "" };
    ui.label(format!("{}, {} m long{flipped}", seam.kind.name(), figure(seam.length)));
    for quantity in Quantity::ALL {
        let extent = quantity.extent(seam);
        let (least, most) = (quantity.number(extent.min), quantity.text(extent.max));
        ui.label(format!("{}: {least} to {most}, at {}", quantity.title(), position(extent.worst)));
    }
}
