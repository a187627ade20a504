//! The system's own file dialogs.

use super::browser::{FileType, Wanted};
use crate::job::Job;
use eframe::egui::Context;
use std::path::{Path, PathBuf};
use winit::window::Window;

const LINES: &[&str] = &["csv", "txt", "tsv", "dat", "xlsx", "xlsm", "xls", "ods", "dxf", "gf", "out", "toml"];
const SURFACES: &[&str] = &["igs", "iges", "step", "stp"];
const MESHES: &[&str] = &["stl", "obj", "gz"];
const READABLE: [FileType; 4] =
    [("Lines and offset tables", LINES), ("Surfaces", SURFACES), ("Meshes", MESHES), ("Loftsman projects", &["loft"])];

/// Whether the system has a dialog to show. On Linux that takes a desktop portal or zenity, and
/// without either the request would look as if it had been cancelled.
pub(super) fn is_available() -> bool {
    let variable = std::env::var_os;
    let holds = |folders: std::ffi::OsString, file: &str| {
        std::env::split_paths(&folders).any(|folder| folder.join(file).exists())
    };
    let shared = variable("XDG_DATA_DIRS").unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    let has_portal = variable("DBUS_SESSION_BUS_ADDRESS").is_some()
        && holds(shared, "dbus-1/services/org.freedesktop.portal.Desktop.service");
    let has_dialog =
        cfg!(any(windows, target_os = "macos")) || has_portal || holds(variable("PATH").unwrap_or_default(), "zenity");
    has_dialog && variable("LOFTSMAN_FILE_DIALOG").is_none_or(|choice| choice != "built-in")
}

/// Shows the dialog over `parent`. The job gives no files if it is cancelled.
pub(super) fn ask(
    context: &Context,
    parent: &Window,
    title: &str,
    wanted: &Wanted,
    folder: &Path,
    name: &str,
) -> Job<Vec<PathBuf>> {
    let mut dialog = rfd::AsyncFileDialog::new().set_parent(parent).set_title(title).set_directory(folder);
    // Linux matches patterns by letter case, and CAD systems often write upper case.
    let filter = |dialog: rfd::AsyncFileDialog, title: &str, extensions: &[&str]| {
        let upper = extensions.iter().filter(|_| cfg!(target_os = "linux")).map(|extension| extension.to_uppercase());
        dialog.add_filter(title, &extensions.iter().map(ToString::to_string).chain(upper).collect::<Vec<_>>())
    };
    match wanted {
        Wanted::Files => {
            // Files are recognised by their content, and macOS would grey out all that no filter names.
            if !cfg!(target_os = "macos") {
                dialog = filter(dialog, "Hulls", &READABLE.map(|(_, extensions)| extensions).concat());
                dialog = READABLE.iter().fold(dialog, |dialog, (title, extensions)| filter(dialog, title, extensions));
                dialog = dialog.add_filter("All files", &["*"]);
            }
            let answer = dialog.pick_files();
            wait(context, async { answer.await.unwrap_or_default() })
        }
        Wanted::Folder => {
            let answer = dialog.pick_folder();
            wait(context, async { Vec::from_iter(answer.await) })
        }
        Wanted::NewFile(types) => {
            let dialog = types.iter().fold(dialog, |dialog, (title, extensions)| filter(dialog, title, extensions));
            let answer = dialog.set_file_name(name).save_file();
            wait(context, async { Vec::from_iter(answer.await) })
        }
    }
}

fn wait(context: &Context, answer: impl Future<Output = Vec<rfd::FileHandle>> + Send + 'static) -> Job<Vec<PathBuf>> {
    Job::start(context, "choosing a file", |_| {
        Ok(pollster::block_on(answer).iter().map(|file| file.path().into()).collect())
    })
}
