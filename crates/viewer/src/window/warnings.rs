//! Warnings in the window's own terms: they name its fields, never the command line's flags.

use super::command::Command;
use crate::{probe, theme};
use eframe::egui::{CursorIcon, Label, RichText, Sense, Ui};
use loftsman_import::Setting;
use loftsman_lines::Net;
use loftsman_nurbs::Vec3;
use loftsman_workflow::Diagnostic;

/// What the window calls the field or the box behind a command-line flag.
fn field_name(flag: &str) -> String {
    let flag = flag.trim_start_matches('-');
    let name = match Setting::from_name(flag) {
        Some(setting) => setting.label().into(),
        None if flag == "drop-suspects" => "Drop cells that look mistyped".into(),
        None => theme::sentence(&flag.replace('-', " ")).trim_end_matches('.').to_owned(),
    };
    format!("“{name}”")
}

/// `text` with the name of a field in place of each flag.
pub(super) fn without_flags(text: &str) -> String {
    let (mut worded, mut rest) = (String::new(), text);
    while let Some(start) = rest.find("--") {
        let (before, from) = rest.split_at(start);
        let (word, after) =
            from.split_at(from.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(from.len()));
        let is_flag =
            word.len() > 3 && word.as_bytes()[2] != b'-' && (before.is_empty() || before.ends_with([' ', '(', '`']));
        match (is_flag, before.strip_suffix("give ")) {
            (true, Some(before)) => worded.extend([before, "set ", &field_name(word)]),
            (true, None) => worded.extend([before, &field_name(word)]),
            (false, _) => worded.extend([before, word]),
        }
        rest = after;
    }
    worded + rest
}

/// The message, and its cure as something to do in the window.
pub(super) fn worded(diagnostic: &Diagnostic) -> String {
    without_flags(&diagnostic.worded(|setting, value| match value {
        Some(value) => format!("set {} to {value}", field_name(setting)),
        None => format!("set {}", field_name(setting)),
    }))
}

/// Where a warning is on the hull. One that names only a curve or a line of the file is found in `net`.
pub(super) fn position(diagnostic: &Diagnostic, net: Option<&Net>) -> Option<Vec3> {
    diagnostic.position.or_else(|| {
        let place = diagnostic.place.as_ref().filter(|place| place.curve.is_some() || place.line.is_some())?;
        let curves = net?.curves.iter().filter(|curve| place.curve.as_ref().is_none_or(|name| *name == curve.name));
        let points =
            curves.flat_map(|curve| &curve.points).filter(|point| place.line.is_none() || point.line == place.line);
        let points: Vec<Vec3> = points.map(|point| point.position).collect();
        points.get(points.len() / 2).copied()
    })
}

/// Lists `diagnostics` in a panel. A click on one that has a place goes there.
pub(super) fn list(ui: &mut Ui, diagnostics: &[Diagnostic], net: Option<&Net>) -> Option<Command> {
    let mut command = None;
    for (number, diagnostic) in (1..).zip(diagnostics) {
        let label = Label::new(RichText::new(format!("⚠ {}", worded(diagnostic))).color(theme::WARNING));
        probe::note(ui.ctx(), format_args!("warning {number}"), worded(diagnostic));
        if position(diagnostic, net).is_none() {
            ui.add(label);
            continue;
        }
        let link = ui.add(label.selectable(false).sense(Sense::click())).on_hover_cursor(CursorIcon::PointingHand);
        if probe::mark(format_args!("warning {number}"), link).on_hover_text("Click to go there").clicked() {
            command = Some(Command::Locate(Box::new(diagnostic.clone())));
        }
    }
    command
}

#[cfg(test)]
mod tests {
    use super::*;
    use loftsman_workflow::{Cure, DiagnosticKind};

    #[test]
    fn no_flag_reaches_the_window() {
        let upside_down = Diagnostic::new(DiagnosticKind::Implausible, "--lpp is not used")
            .with_cure(Cure::set("z-direction").to("down").when("if so"));
        assert_eq!(
            worded(&upside_down),
            "“Length between perpendiculars” is not used; if so, set “Heights grow” to down"
        );
        assert_eq!(without_flags("in a--b.csv, -- or --- (give --units)"), "in a--b.csv, -- or --- (set “Units”)");
    }
}
