//! Errors and results, shown as cards over the picture.

use super::command::Command;
use super::warnings::without_flags;
use crate::job::Outcome;
use crate::probe;
use crate::theme;
use eframe::egui::{self, Color32, Context, Rect};

/// Seconds for which a success without warnings stays.
const LINGER: f64 = 8.0;
const MOST_CARDS: usize = 3;
/// A card with more would hide the hull.
const MOST_WARNINGS: usize = 10;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Done,
    Warning,
    Error,
}

pub(super) struct Notice {
    kind: Kind,
    text: String,
    action: Option<(&'static str, Command)>,
    shown_at: Option<f64>,
}

impl Notice {
    pub fn done(text: impl Into<String>) -> Self {
        Self { kind: Kind::Done, text: without_flags(&text.into()), action: None, shown_at: None }
    }

    pub fn warning(text: impl Into<String>) -> Self {
        Self { kind: Kind::Warning, ..Self::done(text) }
    }

    pub fn error(text: impl Into<String>) -> Self {
        Self { kind: Kind::Error, ..Self::done(text) }
    }

    pub fn with_action(self, title: &'static str, command: Command) -> Self {
        Self { action: Some((title, command)), ..self }
    }

    pub fn with_facts(mut self, facts: impl IntoIterator<Item = String>) -> Self {
        self.text.extend(facts.into_iter().map(|fact| format!(", {fact}")));
        self
    }

    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        let mut warnings = warnings.into_iter();
        for warning in warnings.by_ref().take(MOST_WARNINGS) {
            (self.kind, self.text) = (Kind::Warning, format!("{}\n⚠ {}", self.text, without_flags(&warning)));
        }
        match warnings.count() {
            0 => (),
            more => self.text += &format!("\n… and {more} more"),
        }
        self
    }
}

#[derive(Default)]
pub(super) struct Notices(Vec<Notice>);

impl Notices {
    pub fn push(&mut self, notice: Notice) {
        self.0.retain(|old| old.kind != Kind::Done && old.text != notice.text);
        self.0.push(notice);
        self.0.drain(..self.0.len().saturating_sub(MOST_CARDS));
    }

    pub fn report(&mut self, outcome: Outcome<Notice>) {
        self.push(outcome.unwrap_or_else(Notice::error));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Shows the cards at the foot of `rect`, and returns the command of a button that was clicked.
    pub fn show(&mut self, context: &Context, rect: Rect) -> Option<Command> {
        let (now, mut command) = (context.input(|input| input.time), None);
        self.0.retain(|notice| notice.kind != Kind::Done || notice.shown_at.is_none_or(|then| now - then < LINGER));
        probe::note(context, "notice", self.0.last()?.text.as_str());
        let area = egui::Area::new(egui::Id::unique("notices")).pivot(egui::Align2::CENTER_BOTTOM);
        area.fixed_pos(rect.center_bottom() - egui::vec2(0.0, 14.0)).show(context, |ui| {
            ui.set_width((rect.width() - 200.0).clamp(200.0, 680.0));
            self.0.retain_mut(|notice| {
                let shown_at = *notice.shown_at.get_or_insert(now);
                if notice.kind == Kind::Done {
                    context.request_repaint_after_secs((shown_at + LINGER - now) as f32);
                }
                let (stays, acts) = card(ui, notice);
                command = notice.action.take_if(|_| acts).map(|(_, command)| command).or(command.take());
                stays && !acts
            });
        });
        command
    }
}

/// Returns whether the card stays, and whether its action was chosen.
fn card(ui: &mut egui::Ui, notice: &Notice) -> (bool, bool) {
    let colour = [theme::GOOD, theme::WARNING, Color32::from_rgb(250, 100, 90)][notice.kind as usize];
    let frame = egui::Frame::popup(ui.style()).stroke(egui::Stroke::new(1.5, colour)).inner_margin(10);
    let content = |ui: &mut egui::Ui| {
        let closes = theme::button(ui, "Dismiss");
        let acts = notice.action.as_ref().is_some_and(|(title, _)| theme::button(ui, title));
        let text = |ui: &mut egui::Ui| ui.add(egui::Label::new(&notice.text).wrap());
        ui.with_layout(egui::Layout::top_down(egui::Align::LEFT), text);
        (!closes, acts)
    };
    let content = |ui: &mut egui::Ui| ui.with_layout(egui::Layout::right_to_left(egui::Align::TOP), content).inner;
    frame.show(ui, content).inner
}
