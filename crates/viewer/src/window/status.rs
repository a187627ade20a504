//! The line at the foot of the window: what is under the cursor, and what is going on.

use super::Workstation;
use super::command::{Command, Tab};
use crate::camera::from_glam;
use crate::probe::{self, mark};
use crate::scale::{figure, position};
use crate::theme;
use eframe::egui::{self, RichText, Ui};

impl Workstation {
    pub(super) fn status_bar(&mut self, ui: &mut Ui) -> Option<Command> {
        let hint = "Drag to orbit, Shift+drag to pan, scroll to zoom. F1 lists the keys.";
        let hint = if self.session.document.is_some() { hint } else { "" };
        let under_cursor = self.under_cursor().inspect(|text| probe::note(ui.ctx(), "hover", text));
        let text = under_cursor.or(self.session.effect.clone());
        let left = |ui: &mut Ui| ui.label(text.map_or(RichText::new(hint).weak(), RichText::new));
        egui::Sides::new().shrink_left().truncate().show(ui, left, |ui| self.activity(ui)).1
    }

    fn under_cursor(&self) -> Option<String> {
        let (hit, scene) = (self.viewport.hover?, self.session.scene()?);
        let Some(face) = scene.model.faces().get(hit.face) else {
            return Some(format!("{} m", position(from_glam(hit.point))));
        };
        let curvatures = face.surface.jet(hit.uv.x, hit.uv.y).curvatures().map(|(gaussian, mean)| {
            let tightest = mean.abs() + (mean * mean - gaussian).max(0.0).sqrt();
            if tightest * scene.size() < 1e-6 {
                return "flat".into();
            }
            format!(
                "Gaussian {} /m²,  mean {} /m,  least radius {} m",
                figure(gaussian),
                figure(-mean),
                figure(1.0 / tightest)
            )
        });
        Some(format!(
            "{}   |   {} m   |   {}",
            face.name,
            position(from_glam(hit.point)),
            curvatures.unwrap_or_default()
        ))
    }

    /// Laid out from the right.
    fn activity(&mut self, ui: &mut Ui) -> Option<Command> {
        if let Some(((step, done), cancels)) = self.session.progress() {
            if cancels && mark("Cancel the work", ui.button("Cancel")).clicked() {
                self.session.cancel();
            }
            ui.add(egui::ProgressBar::new(done as f32).desired_width(180.0).desired_height(10.0));
            ui.label(format!("{}…", theme::sentence(&step).trim_end_matches('.')));
            return None;
        }
        let document = self.session.document.as_ref()?;
        let link = |ui: &mut Ui, text: RichText| ui.add(egui::Button::new(text).frame_when_inactive(false)).clicked();
        let warning = |text: String| RichText::new(format!("⚠ {text}")).color(theme::WARNING);
        if !document.is_current() {
            let rebuilds = link(ui, warning("The surfaces are out of date: rebuild".into()));
            return rebuilds.then_some(Command::Rebuild);
        }
        let built = self.surfacing.summary.as_ref().map_or(0, |summary| summary.warnings.len());
        let missed = self.surfacing.summary.as_ref().is_some_and(|summary| !summary.within_tolerance);
        let count = |number: usize, what: &str| {
            (number > 0).then(|| warning(format!("{number} {what} warning{}", if number > 1 { "s" } else { "" })))
        };
        let links = [
            (self.seams.verdict(), Tab::Seams),
            (missed.then(|| warning("A tolerance is missed".into())).or(count(built, "surface")), Tab::Surface),
            (count(document.input.warnings.len(), "input"), Tab::Input),
        ];
        let clicked = links.into_iter().filter_map(|(text, tab)| link(ui, text?).then_some(tab));
        clicked.last().map(Command::Show)
    }
}
