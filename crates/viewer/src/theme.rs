//! The window's look, and the small widgets that its panels share.

use crate::probe::mark;
use eframe::egui::{self, Color32, Context, Response, RichText, TextStyle, Ui, vec2};

pub(crate) const WARNING: Color32 = Color32::from_rgb(255, 170, 90);
pub(crate) const GOOD: Color32 = Color32::from_rgb(90, 210, 170);
pub(crate) const ACCENT: Color32 = Color32::from_rgb(44, 108, 176);
pub(crate) const CURVE: Color32 = Color32::from_rgb(110, 185, 245);

pub(crate) fn apply(context: &Context) {
    // File names and tables may be in any script, such as Korean or Chinese.
    context.add_font_provider(std::sync::Arc::new(egui_system_font_provider::SystemFontProvider::new()));
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        let sizes =
            [(TextStyle::Body, 13.5), (TextStyle::Button, 13.5), (TextStyle::Small, 11.5), (TextStyle::Heading, 18.0)];
        for (text, size) in sizes {
            style.text_styles.insert(text, egui::FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(8.0, 5.0);
        style.spacing.button_padding = vec2(7.0, 3.0);
        style.spacing.interact_size.y = 22.0;
        style.spacing.slider_width = 160.0;
        let visuals = &mut style.visuals;
        visuals.panel_fill = Color32::from_rgb(35, 38, 45);
        visuals.window_fill = Color32::from_rgb(41, 45, 53);
        visuals.extreme_bg_color = Color32::from_rgb(23, 25, 30);
        visuals.faint_bg_color = Color32::from_rgb(42, 46, 54);
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.warn_fg_color = WARNING;
        visuals.slider_trailing_fill = true;
        visuals.weak_text_alpha = 0.7;
        // A blinking cursor would redraw the window for ever.
        visuals.text_cursor.blink = false;
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(208);
        visuals.widgets.noninteractive.bg_stroke.color = Color32::from_rgb(60, 65, 76);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(222);
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(60, 65, 76);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(66, 72, 84);
        visuals.widgets.hovered.weak_bg_fill = Color32::from_rgb(78, 85, 100);
    });
}

pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(10.0);
    ui.label(RichText::new(title).strong().size(14.5));
}

/// A button that the tests can find by its title.
pub(crate) fn button(ui: &mut Ui, title: &str) -> bool {
    mark(title, ui.button(title)).clicked()
}

pub(crate) fn checkbox(ui: &mut Ui, value: &mut bool, title: &str) -> Response {
    mark(title, ui.checkbox(value, title))
}

/// The row at the foot of a dialog; the first is the usual answer. Returns which was clicked.
pub(crate) fn buttons(ui: &mut Ui, titles: &[&str]) -> Option<usize> {
    let mut clicked = None;
    ui.add_space(8.0);
    egui::Sides::new().show(
        ui,
        |_| (),
        |ui| {
            for (index, &title) in titles.iter().enumerate().rev() {
                let button = egui::Button::new(title).min_size(vec2(84.0, 26.0));
                if mark(title, ui.add(if index == 0 { button.fill(ACCENT) } else { button })).clicked() {
                    clicked = Some(index);
                }
            }
        },
    );
    clicked
}

/// A label and a one-line field, as a row of a grid.
pub(crate) fn field(ui: &mut Ui, title: &str, text: &mut String, hint: &str) -> Response {
    ui.label(title);
    let response = mark(title, ui.add_sized([170.0, 22.0], egui::TextEdit::singleline(text).hint_text(hint)));
    ui.end_row();
    response
}

/// A field's length in metres, or `None` if it is empty.
pub(crate) fn length(title: &str, text: &str) -> Result<Option<f64>, String> {
    let parse = || loftsman_workflow::parse_length(text.trim()).map_err(|error| format!("{title}: {error}"));
    (!text.trim().is_empty()).then(parse).transpose()
}

/// Gives a text field the keyboard, so that typing replaces its `text`.
pub(crate) fn focus_and_select(field: &Response, text: &str) {
    field.request_focus();
    let mut state = egui::TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    state.store(&field.ctx, field.id);
}

pub(crate) fn warnings<'a>(ui: &mut Ui, texts: impl IntoIterator<Item = &'a String>) {
    for text in texts {
        ui.colored_label(WARNING, format!("⚠ {text}"));
    }
}

/// A clause from a message, with a capital and a full stop.
pub(crate) fn sentence(clause: &str) -> String {
    let mut letters = clause.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// Names and values in two columns.
pub(crate) fn facts(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (impl Into<RichText>, impl Into<RichText>)>) {
    egui::Grid::new(id)
        .max_col_width(0.62 * ui.available_width())
        .striped(true)
        .min_row_height(18.0)
        .spacing([18.0, 2.0])
        .show(ui, |ui| {
            for (name, value) in rows {
                ui.label(name.into());
                ui.label(value.into());
                ui.end_row();
            }
        });
}
