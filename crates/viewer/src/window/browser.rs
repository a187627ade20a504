//! The file dialog for systems that have none of their own. It is drawn in the window.

use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, Key, Ui};
use std::path::{Path, PathBuf};

/// A file type on offer: its name and its extensions, the usual one first.
pub(super) type FileType = (&'static str, &'static [&'static str]);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Wanted {
    Files,
    Folder,
    /// A file to write, of one of these types.
    NewFile(Vec<FileType>),
}

pub(super) enum Answer {
    Pending,
    Cancelled,
    Chosen(Vec<PathBuf>),
}

pub(super) struct Browser {
    title: String,
    wanted: Wanted,
    folder: PathBuf,
    /// Whether each entry is a file, and its name: folders sort first.
    entries: Vec<(bool, PathBuf)>,
    selected: Vec<PathBuf>,
    name: String,
    problem: Option<String>,
    replacing: Option<PathBuf>,
    takes_focus: bool,
}

impl Browser {
    pub fn new(title: &str, wanted: Wanted, folder: &Path, name: &str) -> Self {
        let mut browser = Self {
            title: title.into(),
            wanted,
            folder: PathBuf::new(),
            entries: Vec::new(),
            selected: Vec::new(),
            name: name.into(),
            problem: None,
            replacing: None,
            takes_focus: true,
        };
        browser.enter(folder);
        browser
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match std::fs::read_dir(folder) {
            Ok(listing) => listing,
            Err(error) => return self.problem = Some(format!("{}: {error}", folder.display())),
        };
        let visible = listing.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        self.entries = visible.map(|entry| (!entry.path().is_dir(), entry.file_name().into())).collect();
        self.entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_string_lossy().to_lowercase()));
        self.folder = std::path::absolute(folder).unwrap_or_else(|_| folder.into());
        (self.selected, self.problem, self.takes_focus) = (Vec::new(), None, true);
    }

    pub fn show(&mut self, ui: &mut Ui) -> Answer {
        ui.set_width(620.0);
        ui.heading(&self.title);
        if let Some(path) = self.replacing.clone() {
            return self.ask_to_replace(ui, path);
        }
        self.places(ui);
        let mut accepts = self.list(ui);
        ui.horizontal(|ui| {
            ui.label("Name");
            let hint = if self.wanted == Wanted::Folder { "this folder, or a path" } else { "a name, or a whole path" };
            let edit = egui::TextEdit::singleline(&mut self.name).hint_text(hint).desired_width(f32::INFINITY);
            let field = mark("file name", ui.add(edit));
            if field.changed() {
                self.selected.clear();
            }
            accepts |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            self.takes_focus &= !field.has_focus();
            if self.takes_focus {
                theme::focus_and_select(&field, &self.name);
            }
        });
        self.file_types(ui);
        if let Some(problem) = &self.problem {
            ui.colored_label(theme::WARNING, problem);
        }
        let verb = match self.wanted {
            Wanted::Files => "Open",
            Wanted::Folder => "Choose",
            Wanted::NewFile(_) => "Save",
        };
        match theme::buttons(ui, &[verb, "Cancel"]) {
            Some(1) => Answer::Cancelled,
            Some(_) => self.accept(),
            None if accepts => self.accept(),
            None => Answer::Pending,
        }
    }

    fn ask_to_replace(&mut self, ui: &mut Ui, path: PathBuf) -> Answer {
        ui.label(format!("{} exists already.", path.display()));
        match theme::buttons(ui, &["Replace", "Back"]) {
            Some(0) => return Answer::Chosen(vec![path]),
            Some(_) => (self.replacing, self.takes_focus) = (None, true),
            None => (),
        }
        Answer::Pending
    }

    fn places(&mut self, ui: &mut Ui) {
        let mut goal = None;
        ui.horizontal_wrapped(|ui| {
            let parent = self.folder.parent().map(Path::to_path_buf);
            for (title, place) in [("Up", parent), ("Home", std::env::home_dir())] {
                if ui.add_enabled(place.is_some(), egui::Button::new(title)).clicked() {
                    goal = place;
                }
            }
            ui.separator();
            ui.spacing_mut().item_spacing.x = 2.0;
            for ancestor in self.folder.ancestors().collect::<Vec<_>>().into_iter().rev() {
                let name = ancestor.file_name().unwrap_or(ancestor.as_os_str()).to_string_lossy();
                if ui.selectable_label(ancestor == self.folder, name).clicked() {
                    goal = Some(ancestor.into());
                }
            }
        });
        if let Some(goal) = goal {
            self.enter(&goal);
        }
    }

    /// Returns whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let mut clicked = None;
        egui::Frame::canvas(ui.style()).inner_margin(4).show(ui, |ui| {
            let height = (ui.ctx().content_rect().height() - 300.0).clamp(80.0, 340.0);
            let area = egui::ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
            let row_height = ui.spacing().interact_size.y;
            area.min_scrolled_height(height).max_height(height).show_rows(
                ui,
                row_height,
                self.entries.len(),
                |ui, rows| {
                    ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
                        for (is_file, name) in &self.entries[rows] {
                            let text = format!("{}  {}", if *is_file { "🗋" } else { "🗀" }, name.display());
                            let row = egui::Button::selectable(self.selected.contains(name), text).truncate();
                            let row = ui.add_enabled(!is_file || self.wanted != Wanted::Folder, row);
                            if mark(format_args!("entry {}", name.display()), row.clone()).clicked() {
                                clicked = Some((*is_file, name.clone(), row.double_clicked()));
                            }
                        }
                    });
                },
            );
        });
        let Some((is_file, name, twice)) = clicked else { return false };
        if !is_file && twice {
            self.enter(&self.folder.join(name));
            return false;
        }
        let adds = is_file && self.wanted == Wanted::Files && ui.input(|input| input.modifiers.command);
        let was_selected = self.selected.contains(&name);
        self.selected.retain(|other| adds && *other != name);
        self.selected.extend((!adds || !was_selected).then_some(name));
        if is_file {
            self.name = self.selected.iter().map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(", ");
        }
        twice
    }

    fn file_types(&mut self, ui: &mut Ui) {
        match &self.wanted {
            Wanted::Files => {
                drop(ui.weak("Any file of lines or surfaces. Ctrl+click picks several that belong together."))
            }
            Wanted::NewFile(types) if types.len() > 1 => drop(ui.horizontal_wrapped(|ui| {
                ui.label("Type");
                for file_type @ (title, extensions) in types {
                    let text = format!("{title} (.{})", extensions[0]);
                    if ui.selectable_label(is_of_type(Path::new(&self.name), file_type), text).clicked() {
                        self.name = Path::new(&self.name).with_extension(extensions[0]).to_string_lossy().into();
                    }
                }
            })),
            _ => (),
        }
    }

    fn accept(&mut self) -> Answer {
        let typed = self.name.trim().trim_matches('"');
        let typed = match (typed.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => typed.into(),
        };
        let names = if self.selected.is_empty() { vec![typed] } else { self.selected.clone() };
        let paths: Vec<PathBuf> = names.iter().map(|name| self.folder.join(name)).collect();
        let mut path = paths[0].clone();
        self.takes_focus = true;
        match &self.wanted {
            Wanted::Folder if path.is_file() => self.problem = Some(format!("{} is no folder", path.display())),
            Wanted::Folder => return Answer::Chosen(paths),
            _ if path.is_dir() => {
                if self.selected.is_empty() {
                    self.name.clear();
                }
                self.enter(&path);
            }
            Wanted::Files if path.is_file() => return Answer::Chosen(paths),
            Wanted::Files => self.problem = Some(format!("there is no file {}", path.display())),
            Wanted::NewFile(types) => {
                if !types.iter().any(|file_type| is_of_type(&path, file_type)) {
                    path.add_extension(types[0].1[0]);
                }
                match (path.exists(), path.parent().is_some_and(Path::is_dir)) {
                    (true, _) => self.replacing = Some(path),
                    (false, true) => return Answer::Chosen(vec![path]),
                    (false, false) => self.problem = Some(format!("the folder of {} does not exist", path.display())),
                }
            }
        }
        Answer::Pending
    }
}

pub(super) fn is_of_type(path: &Path, (_, extensions): &FileType) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
}
