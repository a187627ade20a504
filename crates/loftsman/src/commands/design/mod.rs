//! The commands that make and change lines, and what they share.

pub mod compare;
pub mod edit;
pub mod fit;
pub mod new;
pub mod parameters;
pub mod vary;

use super::written;
use crate::console;
use crate::flags::InputFlags;
use loftsman_design::form::{Basic, BasicCurve, Measured};
use loftsman_design::{Particulars, Project};
use loftsman_workflow::{
    Content, Diagnostic, Error, Input, check_extensions, check_outputs, save_project, write_atomically,
};
use serde_json::{Value, json};
use std::path::PathBuf;

type Failure = Box<dyn std::error::Error>;

/// An input as a project.
struct Opened {
    input: Input,
    project: Project,
    /// The files, for messages.
    label: String,
    notes: Vec<Diagnostic>,
}

impl Opened {
    fn new(flags: &InputFlags, json: bool) -> Result<Self, Error> {
        let (input, mut notes) = (flags.open_for(json)?, Vec::new());
        let project = match &input.content {
            Content::Project(project) => project.clone(),
            _ => Project::new(input.diagnosed_lines(&mut notes)?),
        };
        notes.iter().for_each(console::warn);
        let names: Vec<String> = flags.files.iter().map(|path| path.display().to_string()).collect();
        Ok(Self { input, project, label: names.join(", "), notes })
    }

    /// Prints a warning, and keeps it for the JSON.
    fn warn(&mut self, diagnostic: Diagnostic) {
        console::warn(&diagnostic);
        self.notes.push(diagnostic);
    }

    /// An error with the files' names before it.
    fn fault(&self, error: impl std::fmt::Display) -> Failure {
        format!("{}: {error}", self.label).into()
    }

    /// The form parameters at `draft`; a generated ship knows its own draft and length.
    fn measure(&self, draft: Option<f64>, flags: &InputFlags) -> Result<Measured, Failure> {
        let ship = self.project.ship();
        let draft =
            draft.or(ship.map(|ship| ship.draft)).ok_or_else(|| self.fault("the draft is unknown; give --draft"))?;
        let lpp = flags.options().lpp.or(ship.map(|ship| ship.lpp));
        Measured::new(self.project.net(), draft, lpp).map_err(|error| self.fault(error))
    }

    /// What has become of the beam, the volume and the LCB in `edited`: as a sentence, and added to `object`.
    fn effect(&self, edited: &Project, object: &mut Value) -> String {
        let [before, after] =
            [&self.project, edited].map(|project| Particulars::new(project.net(), self.project.draft()));
        let figures = |of: Particulars| json!({ "draft_m": of.draft, "beam_m": of.beam, "volume_m3": of.volume, "lcb_m": of.lcb });
        (object["before"], object["after"]) = (figures(before), figures(after));
        after.change_from(&before)
    }

    /// Prints the result as JSON or as `text`, with the files that were written.
    fn report(&self, json: bool, mut object: Value, text: &str, outputs: &[PathBuf]) {
        if json {
            object["outputs"] = outputs.iter().map(|path| path.to_string_lossy()).collect();
            return written::print_json(object, &self.input, &self.notes);
        }
        console::say(text);
        outputs.iter().for_each(|path| console::say(format_args!("Wrote {}", path.display())));
    }
}

fn is_project(path: &PathBuf) -> bool {
    check_extensions(&[path], &[Project::EXTENSION]).is_ok()
}

/// Refuses outputs that are neither a net nor a project, or that would replace an input.
fn check_names(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    check_extensions(outputs, &["csv", Project::EXTENSION])?;
    check_outputs(outputs, inputs)
}

/// The same for an edit, which may be saved into its own project: that keeps the lines as they were.
fn check_names_of_edit(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    let holds_project =
        |path: &PathBuf| is_project(path) && std::fs::read_to_string(path).is_ok_and(|text| Project::recognises(&text));
    check_names(outputs, &inputs.iter().filter(|path| !holds_project(path)).cloned().collect::<Vec<_>>())
}

fn save(outputs: &[PathBuf], project: &Project) -> Result<(), Error> {
    let write = |path| {
        if is_project(path) {
            save_project(path, project)
        } else {
            write_atomically(path, |out| project.net().write_csv(out))
        }
    };
    outputs.iter().try_for_each(write)
}

/// The form parameters of basic curves, as JSON and as a table.
fn basic_curves<'a>(curves: impl Iterator<Item = (Basic, &'a BasicCurve)>) -> (Value, String) {
    let head = ["Basic curve", "From", "To", "Area", "Centroid", "Height", "Angle", "Curvature"];
    let (mut object, mut rows) = (json!({}), vec![head.map(String::from).to_vec()]);
    for (role, curve) in curves {
        let (found, [from, to]) = (curve.curve().parameters(), curve.span());
        object[role.name()] = json!({ "span": [from, to], "parameters": found });
        let shares = [from, to, found.area, found.centroid, found.start.point[1]].map(|share| format!("{share:.4}"));
        let ends = [format!("{:.1}°", found.start.angle), format!("{:.2}", found.start.curvature)];
        rows.push([role.name().into()].into_iter().chain(shares).chain(ends).collect());
    }
    (object, console::table(&rows, 1))
}
