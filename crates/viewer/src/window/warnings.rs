//! Warnings in the window's own terms: they name its fields, never the command line's flags.

use crate::theme;
use eframe::egui::Ui;
use loftsman_import::Setting;
use loftsman_workflow::Diagnostic;

/// What the window calls the field or the box behind a command-line flag.
fn field_name(flag: &str) -> String {
    let flag = flag.trim_start_matches('-');
    let name = match Setting::ALL.iter().find(|setting| setting.flag().trim_start_matches('-') == flag) {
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

/// Lists `diagnostics` in a panel.
pub(super) fn list<'a>(ui: &mut Ui, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    theme::warnings(ui, &diagnostics.into_iter().map(worded).collect::<Vec<_>>());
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
