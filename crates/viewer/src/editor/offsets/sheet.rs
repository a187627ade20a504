//! Paints the offset table, with headings that stay in sight as it scrolls.

use super::OffsetGrid;
use crate::{probe, theme};
use eframe::egui::{self, Align2, Color32, FontId, Rect, Sense, Ui, Vec2, pos2, vec2};
use loftsman_design::offsets::{Cell, Column};

const CELL: Vec2 = vec2(68.0, 20.0);
/// The headings take two rows: the family of lines, and each line's place.
const HEADINGS: Vec2 = vec2(CELL.x, 2.0 * CELL.y);
const HEADING_FILL: Color32 = Color32::from_rgb(50, 55, 65);
const SUSPECT_FILL: Color32 = Color32::from_rgb(130, 72, 16);

impl OffsetGrid {
    /// Returns the cell that was clicked.
    pub(super) fn sheet(&mut self, ui: &mut Ui) -> Option<Cell> {
        let (rows, columns) = (self.table.stations().len(), self.table.columns().len());
        let scrolls = std::mem::take(&mut self.scrolls);
        let area = egui::ScrollArea::both().auto_shrink(false).animated(false);
        let shown = area.show(ui, |ui| {
            let (whole, response) =
                ui.allocate_exact_size(HEADINGS + CELL * vec2(columns as f32, rows as f32), Sense::click());
            let rect = |(row, column): Cell| {
                Rect::from_min_size(whole.min + HEADINGS + CELL * vec2(column as f32, row as f32), CELL)
            };
            let visible = ui.clip_rect();
            let corner = visible.min.max(whole.min);
            let body = Rect::from_min_max(corner + HEADINGS, visible.max);
            let cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
            let cells: Vec<Cell> = cells.filter(|&cell| body.intersects(rect(cell))).collect();
            for &cell in &cells {
                self.paint_cell(ui, cell, rect(cell), body);
            }
            let heading = |rect: Rect, text: &str| {
                ui.painter().rect_filled(rect, 0.0, HEADING_FILL);
                let colour = ui.visuals().strong_text_color();
                ui.painter().text(rect.right_center() - vec2(6.0, 0.0), Align2::RIGHT_CENTER, text, font(), colour);
            };
            for (row, &x) in self.table.stations().iter().enumerate() {
                heading(Rect::from_min_size(pos2(corner.x, rect((row, 0)).top()), CELL), &self.number(x));
            }
            for (index, &column) in self.table.columns().iter().enumerate() {
                let (family, place) = match column {
                    Column::Waterline(z) => ("y at z", self.number(z)),
                    Column::Buttock(y) => ("z at y", self.number(y)),
                    _ => (["y at", "z at"][column.axis() - 1], "deck".into()),
                };
                let top = pos2(rect((0, index)).left(), corner.y);
                heading(Rect::from_min_size(top, CELL), family);
                heading(Rect::from_min_size(top + vec2(0.0, CELL.y), CELL), &place);
            }
            heading(Rect::from_min_size(corner, HEADINGS), "Station x");
            if let Some(cell) = self.selected.filter(|_| scrolls) {
                ui.scroll_to_rect(Rect::from_min_max(rect(cell).min - HEADINGS, rect(cell).max + CELL), None);
            }
            let click = response.interact_pointer_pos().filter(|&at| response.clicked() && body.contains(at))?;
            cells.into_iter().find(|&cell| rect(cell).contains(click))
        });
        shown.inner
    }

    fn paint_cell(&self, ui: &Ui, cell: Cell, rect: Rect, body: Rect) {
        let (painter, visuals) = (ui.painter_at(rect.intersect(body)), ui.visuals());
        let fill = match cell {
            _ if self.selected == Some(cell) => theme::ACCENT,
            _ if self.suggestion(cell).is_some() => SUSPECT_FILL,
            (row, _) if row % 2 == 1 => visuals.faint_bg_color,
            _ => visuals.extreme_bg_color,
        };
        painter.rect_filled(rect.shrink(0.5), 0.0, fill);
        let offsets = self.table.offsets(cell);
        let is_given = offsets.iter().any(|offset| offset.is_given);
        let colour = if is_given { visuals.strong_text_color() } else { visuals.weak_text_color() };
        // Several numbers would not fit, so the cell shows the last and the field above shows all.
        let text = match offsets {
            [] => "–".into(),
            [only] => self.number(only.value),
            [.., last] => format!("…/{}", self.number(last.value)),
        };
        painter.text(rect.right_center() - vec2(6.0, 0.0), Align2::RIGHT_CENTER, text, font(), colour);
        if body.contains_rect(rect) {
            probe::place(ui.ctx(), format_args!("cell {} {}", cell.0, cell.1), rect.center());
        }
    }
}

fn font() -> FontId {
    FontId::proportional(12.5)
}
