//! The offset table as a grid. A selected cell shows on the hull, and a click on the hull selects its cell.

mod sheet;

use super::curve::{NURBS, polyline};
use crate::hooks::{Canvas, Host};
use crate::job::{Job, Outcome};
use crate::probe::{self, mark};
use crate::theme;
use eframe::egui::{self, Context, Key, Ui};
use loftsman_design::Project;
use loftsman_design::offsets::{Cell, Column, OffsetTable};
use loftsman_lines::{Net, Spline};
use loftsman_nurbs::{Unit, Vec3, parse_length};

/// A cell is the one that a suspect value was read from if their points are this close, in metres.
const SAME_POINT: f64 = 1e-4;

#[derive(Default)]
pub(crate) struct OffsetGrid {
    table: OffsetTable,
    /// The revision of the project that `table` was read from.
    revision: Option<u64>,
    unit: Option<Unit>,
    selected: Option<Cell>,
    /// The selected cell as it is being typed.
    text: String,
    takes_focus: bool,
    /// Whether the selected cell must be brought into sight.
    scrolls: bool,
    /// A point on the hull whose cell is to be selected.
    sought: Option<Vec3>,
    /// The cells that look mistyped, each with the value that its neighbours suggest.
    suggestions: Vec<(Cell, f64)>,
    /// The lines with a block pasted in, and the label of that edit.
    pasting: Option<Job<(String, Net)>>,
}

impl OffsetGrid {
    pub fn is_busy(&self) -> bool {
        self.pasting.is_some()
    }

    pub fn has_selection(&self) -> bool {
        self.selected.is_some()
    }

    /// Selects the cell nearest to `point`.
    pub fn seek(&mut self, point: Vec3) {
        self.sought = Some(Vec3::new(point.x, point.y.abs(), point.z));
    }

    fn unit(&self) -> Unit {
        self.unit.unwrap_or(Unit::Metre)
    }

    /// A length in the table's unit, to a tenth of a millimetre or a little finer.
    fn number(&self, metres: f64) -> String {
        let factor = 10f64.powf((self.unit().metres() * 1e4).log10().ceil());
        ((metres / self.unit().metres() * factor).round() / factor + 0.0).to_string()
    }

    fn cell_text(&self, cell: Cell) -> String {
        self.table.offsets(cell).iter().map(|offset| self.number(offset.value)).collect::<Vec<_>>().join("/")
    }

    fn cell_name(&self, (row, column): Cell) -> String {
        let line = match self.table.columns()[column] {
            Column::Waterline(z) => format!("half-breadth at z {}", self.number(z)),
            Column::Buttock(y) => format!("height at y {}", self.number(y)),
            column => ["deck half-breadth", "deck height"][column.axis() - 1].into(),
        };
        format!("x {}, {line}", self.number(self.table.stations()[row]))
    }

    fn suggestion(&self, cell: Cell) -> Option<f64> {
        self.suggestions.iter().find(|suggestion| suggestion.0 == cell).map(|suggestion| suggestion.1)
    }

    fn select(&mut self, cell: Cell) {
        (self.selected, self.text, self.scrolls) = (Some(cell), self.cell_text(cell), true);
    }

    /// Catches up with the project, and takes in a finished paste.
    pub fn refresh(&mut self, host: &mut Host<'_>, project: &Project) {
        let report = host.input.and_then(|input| input.report.as_ref());
        self.unit = self.unit.or_else(|| {
            Unit::ALL.iter().copied().find(|unit| report.is_some_and(|report| report.units.starts_with(unit.name())))
        });
        if self.revision.replace(host.revision()) != Some(host.revision()) {
            (self.table, self.pasting) = (OffsetTable::new(project.net()), None);
            let suspects = report.into_iter().flat_map(|report| &report.suspects);
            let suggestions = suspects.filter_map(|suspect| {
                let (cell, _) = self.table.nearest(suspect.position?.into()).filter(|found| found.1 < SAME_POINT)?;
                let value = suspect.suggested_position?[self.table.columns()[cell.1].axis()];
                (self.table.offsets(cell).len() == 1).then_some((cell, value))
            });
            self.suggestions = suggestions.collect();
            let (rows, columns) = (self.table.stations().len(), self.table.columns().len());
            self.selected
                .take()
                .filter(|cell| cell.0 < rows && cell.1 < columns)
                .into_iter()
                .for_each(|cell| self.select(cell));
        }
        if let Some((cell, _)) = self.sought.take().and_then(|point| self.table.nearest(point)) {
            self.select(cell);
        }
        match Job::finish(&mut self.pasting) {
            Some(Ok((label, net))) => host.revise(&label, Ok(net)),
            Some(Err(problem)) => host.error(problem),
            None => (),
        }
    }

    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        ui.horizontal_wrapped(|ui| {
            ui.strong("Offsets in");
            for unit in [Unit::Metre, Unit::Millimetre, Unit::Foot, Unit::Inch] {
                if ui.selectable_label(self.unit() == unit, unit.symbol()).clicked() {
                    self.unit = Some(unit);
                    self.selected.into_iter().for_each(|cell| self.select(cell));
                }
            }
            ui.separator();
            match self.selected {
                _ if self.is_busy() => drop(ui.weak("Pasting…")),
                Some(cell) => self.cell_editor(ui, host, project, cell),
                None if self.table.stations().is_empty() => drop(ui.weak("These lines have no stations.")),
                None => drop(ui.weak("Click a cell or the hull. Grey numbers are read off the curves.")),
            }
        });
        if let Some(cell) = self.sheet(ui) {
            self.select(cell);
            self.takes_focus = true;
        }
    }

    fn cell_editor(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project, cell: Cell) {
        ui.label(self.cell_name(cell));
        probe::note(ui.ctx(), "cell", format_args!("{}: {}", self.cell_name(cell), self.cell_text(cell)));
        let field = mark("Offset", ui.add(egui::TextEdit::singleline(&mut self.text).desired_width(100.0)));
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let next_row = cell
            .0
            .checked_add_signed(step)
            .filter(|&row| field.has_focus() && row != cell.0 && row < self.table.stations().len());
        let enters = (field.lost_focus() && pressed(Key::Enter)) || next_row.is_some();
        if std::mem::take(&mut self.takes_focus) {
            theme::focus_and_select(&field, &self.text);
        }
        let mut typed = enters.then(|| self.changed_values(cell, &self.text).transpose()).flatten();
        if let Some(value) = self.suggestion(cell) {
            let accepts =
                mark("Accept", ui.add(egui::Button::new(format!("Accept {}", self.number(value))).fill(theme::ACCENT)));
            typed = typed
                .or(accepts.on_hover_text("The value that its neighbours suggest").clicked().then(|| Ok(vec![value])));
        }
        match typed {
            Some(Ok(values)) => {
                host.revise(&format!("Correct {}", self.cell_name(cell)), self.table.set(project.net(), cell, &values))
            }
            Some(Err(problem)) => host.error(problem),
            None => (),
        }
        if let Some(row) = next_row {
            self.select((row, cell.1));
            self.takes_focus = true;
        }
    }

    /// The lengths that `text` gives a cell, in metres. A blank, a dash and the cell's own numbers give none.
    fn changed_values(&self, cell: Cell, text: &str) -> Outcome<Option<Vec<f64>>> {
        if matches!(text.trim(), "" | "-" | "–") {
            return Ok(None);
        }
        let value = |part: &str| {
            let part = part.trim().replace(',', ".");
            let bare = part
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite())
                .map(|number| number * self.unit().metres());
            bare.or_else(|| parse_length(&part))
                .ok_or_else(|| format!("{}: {text:?} is no number", self.cell_name(cell)))
        };
        let values = text.split('/').map(value).collect::<Outcome<Vec<f64>>>()?;
        let shown = values.iter().map(|&value| self.number(value)).collect::<Vec<_>>().join("/");
        Ok((shown != self.cell_text(cell)).then_some(values))
    }

    /// Pastes a block from a spreadsheet, with its first cell on the selected one: all of it, or nothing.
    pub fn paste(&mut self, context: &Context, project: &Project, text: &str) -> Outcome<()> {
        let Some((top, left)) = self.selected else { return Ok(()) };
        let mut changes = Vec::new();
        for (row, line) in (top..).zip(text.trim_end_matches(['\r', '\n']).lines()) {
            for (column, text) in (left..).zip(line.split('\t')) {
                if row >= self.table.stations().len() || column >= self.table.columns().len() {
                    return Err(
                        "Nothing was pasted: the block runs past the table. Select the cell of its first number."
                            .into(),
                    );
                }
                let values = self
                    .changed_values((row, column), text)
                    .map_err(|problem| format!("Nothing was pasted. {problem}"))?;
                changes.extend(values.map(|values| ((row, column), self.cell_name((row, column)), values)));
            }
        }
        let (table, mut net) = (self.table.clone(), project.net().clone());
        self.pasting = Some(Job::start(context, "pasting", move |_| {
            for (cell, name, values) in &changes {
                net = table
                    .set(&net, *cell, values)
                    .map_err(|error| format!("Nothing was pasted. At {name}, {error}"))?;
            }
            Ok((format!("Paste {} offsets", changes.len()), net))
        }));
        Ok(())
    }

    pub fn viewport(&mut self, canvas: &mut Canvas<'_>, project: &Project) {
        canvas.clicked_surface().into_iter().for_each(|point| self.seek(point));
        for offset in self.selected.map_or(&[][..], |cell| self.table.offsets(cell)) {
            if let Some(station) = project.net().curves.get(offset.curve).and_then(Spline::through) {
                canvas.line(&polyline(&station), NURBS, 1.6);
            }
            canvas.ring(offset.position, NURBS);
            canvas.label(offset.position, &format!("{} {}", self.number(offset.value), self.unit().symbol()));
        }
    }
}
