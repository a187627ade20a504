//! The files that the window writes. Each is written on a worker, and ends in a notice.

use super::Workstation;
use super::browser::{FileType, Wanted};
use super::command::{Output, Purpose};
use super::notice::Notice;
use crate::job::{Outcome, Progress};
use crate::scale::figure;
use loftsman_workflow::{self as workflow, FolderOptions, Variant, write_atomically};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const TABLES: [FileType; 2] = [("Table", &["csv"]), ("Workbook", &["xlsx"])];

/// Writes a file, and may add to the notice that says so.
type Writer = Box<dyn FnOnce(&Path, Notice) -> Result<Notice, Box<dyn std::error::Error>> + Send>;

impl Workstation {
    pub(super) fn ask_file(&mut self, output: Output) {
        let format = self.forms.format();
        let (suffix, types): (_, Vec<FileType>) = match output {
            Output::Surfaces => ("", vec![(format.name(), format.extensions())]),
            Output::Lines if self.forms.offsets => ("-offsets", TABLES.into()),
            Output::Lines => ("-lines", vec![("Drawing", &["svg"]), ("CAD drawing", &["dxf"])]),
            Output::Hydrostatics => ("-hydrostatics", TABLES.into_iter().chain([("Curves", &["svg"][..])]).collect()),
            Output::Net => ("-net", vec![("Curve net", &["csv"])]),
            Output::Report => ("-seams", vec![("Web page", &["html", "htm"])]),
            Output::Picture => ("", vec![("Picture", &["png"])]),
            Output::Folder => {
                return self.browse("The folder for the results", Wanted::Folder, "surfaced", Purpose::Write(output));
            }
        };
        let Some(document) = &self.session.document else { return };
        let name = format!("{}{suffix}.{}", document.input.name, types[0].1[0]);
        self.browse(output.title(), Wanted::NewFile(types), &name, Purpose::Write(output));
    }

    pub(super) fn write(&mut self, output: Output, path: PathBuf) {
        let started = match output {
            Output::Folder => self.build_folder(path),
            _ => self.writer(output, &path).map(|writer| {
                let wrote = Notice::done(format!("Wrote {}", path.display()));
                self.session.write("writing", false, move |_| writer(&path, wrote).map_err(|error| error.to_string()));
            }),
        };
        if let Err(problem) = started {
            self.session.notices.push(Notice::error(problem));
        }
    }

    fn writer(&self, output: Output, path: &Path) -> Outcome<Writer> {
        let document = self.session.document.as_ref().ok_or("no hull is open")?;
        workflow::check_outputs(&[path], &document.input.paths).map_err(|error| error.to_string())?;
        if !document.is_current() && !matches!(output, Output::Net | Output::Picture) {
            return Err(
                "Nothing was written: the surfaces do not show the last change yet. Let them rebuild, or undo it."
                    .into(),
            );
        }
        let model = Arc::clone(&document.scene.model);
        Ok(match output {
            Output::Surfaces | Output::Folder => {
                let options = self.forms.export_options()?;
                Box::new(move |path, wrote| {
                    let exported = workflow::export(&model, &[path], &options)?;
                    let triangles = exported.triangles.map(|count| format!("{count} triangles"));
                    let volume = exported.volume_m3.map(|volume| format!("enclosing {} m³", figure(volume)));
                    let summary = workflow::summarise(&model);
                    let missed = summary.warnings.into_iter().filter(|_| !summary.within_tolerance);
                    Ok(wrote
                        .with_facts(triangles.into_iter().chain(volume))
                        .with_warnings(exported.warnings.into_iter().chain(missed)))
                })
            }
            Output::Lines => {
                let options = self.forms.lines_options()?;
                Box::new(move |path, wrote| Ok(wrote.with_warnings(workflow::export_lines(&model, &[path], &options)?)))
            }
            Output::Hydrostatics => {
                let table = self.hydro.table();
                Box::new(move |path, wrote| Ok(workflow::export_hydrostatics(&model, &[path], &table).map(|()| wrote)?))
            }
            Output::Net => {
                let net = document.project().ok_or("these surfaces have no net")?.net().clone();
                Box::new(move |path, wrote| Ok(write_atomically(path, |out| net.write_csv(out)).map(|()| wrote)?))
            }
            Output::Report => {
                let report = self.seams.report.clone().ok_or("the seams are not checked yet; try again in a moment")?;
                let limits = self.seams.style.limits;
                Box::new(move |path, wrote| {
                    let mut trouble = None;
                    write_atomically(path, |out| {
                        crate::write_report(out, &model, &report, &limits).map(|why| trouble = why)
                    })?;
                    Ok(wrote.with_warnings(trouble.map(|why| format!("it has no pictures: {why}"))))
                })
            }
            Output::Picture => {
                let picture = self.take_picture(&document.scene).map_err(|error| error.to_string())?;
                Box::new(move |path, wrote| Ok(write_atomically(path, |out| picture.write_png(out)).map(|()| wrote)?))
            }
        })
    }

    fn build_folder(&mut self, out_dir: PathBuf) -> Outcome<()> {
        let mut options = FolderOptions::default();
        (options.export, options.formats) = (self.forms.export_options()?, vec![self.forms.format()]);
        if let Some(document) = self.session.document.as_ref().filter(|_| self.forms.like_open_hull) {
            options.read = document.files.options.clone();
            options.build.settings.tolerance = document.project().and_then(|project| project.settings.tolerance);
        }
        let folder = PathBuf::from(&self.forms.variants);
        self.session.write("surfacing the folder", true, move |progress: &Progress| {
            options.build.settings.monitor = progress.monitor.clone();
            let tell = |done: usize, all: usize| progress.count(done, all);
            match workflow::build_folder(&folder, &out_dir, &options, tell) {
                Ok(variants) => Ok(folder_notice(&out_dir, &variants)),
                Err(error) if error.is_cancelled() => {
                    Ok(Notice::warning("Cancelled; the hulls that were finished are kept."))
                }
                Err(error) => Err(error.to_string()),
            }
        });
        Ok(())
    }
}

fn folder_notice(out_dir: &Path, variants: &[Variant]) -> Notice {
    let built = variants.iter().filter(|variant| variant.error.is_none()).count();
    let table = out_dir.join(workflow::SUMMARY_TABLE);
    let trouble = variants.iter().filter(|variant| variant.status() != "ok").map(|variant| match &variant.error {
        Some(error) => error.clone(),
        None => format!("{} missed a tolerance", variant.file),
    });
    let text = format!("Surfaced {built} of {} files; the figures are in {}", variants.len(), table.display());
    Notice::done(text).with_warnings(trouble)
}
