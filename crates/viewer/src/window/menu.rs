//! The menus, the toolbar and the keys.

use super::Workstation;
use super::command::{Command, Output, Tab};
use super::display::overlay_key;
use super::document::Source;
use crate::probe::mark;
use crate::{Mode, Overlay, View};
use eframe::egui::{self, Context, Key, KeyboardShortcut, Modifiers, Ui};

const fn with_command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn with_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

fn mode_key(mode: Mode) -> Key {
    use Key::{D, Num0, Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8, Num9};
    [Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8, Num9, Num0, D][mode as usize]
}

/// The three plans take the letter of the axis that they look along.
fn view_key(view: View) -> Key {
    [Key::O, Key::B, Key::S, Key::X, Key::Y, Key::Z][view as usize]
}

pub(super) fn key_help() -> impl Iterator<Item = (String, String)> {
    let views = View::ALL.iter().map(|&view| (view_key(view).name(), view.title()));
    let overlays = Overlay::ALL.iter().map(|&overlay| (overlay_key(overlay).name(), overlay.title()));
    let others = [
        ("F", "Fit"),
        ("P", "Perspective or orthographic"),
        ("V", "One view or four"),
        ("Q", "Squeeze the length"),
        ("T", "Offset table"),
        ("1 to 9, 0, D", "Shading modes"),
    ];
    views.chain(others).chain(overlays).map(|(key, what)| (key.into(), what.into()))
}

struct Item {
    title: String,
    key: Option<KeyboardShortcut>,
    /// `None` while it cannot be done.
    command: Option<Command>,
    ticked: bool,
}

fn item(title: impl Into<String>, key: impl Into<Option<KeyboardShortcut>>, possible: bool, command: Command) -> Item {
    Item { title: title.into(), key: key.into(), command: possible.then_some(command), ticked: false }
}

/// A menu's title and its groups of items.
type Menu = (&'static str, Vec<Vec<Item>>);

impl Workstation {
    fn menus(&self) -> [Menu; 5] {
        let document = self.session.document.as_ref();
        let (is_open, history) = (document.is_some(), document.and_then(|open| open.history.as_ref()));
        let files = document.map(|open| open.files.clone()).unwrap_or_default();
        let save = |rename| Command::Save { rename, then: None };
        let file = vec![
            vec![
                item("New ship…", with_command(Key::N), true, Command::New),
                item("New from a copied table", None, true, Command::AskClipboard),
                item("Open…", with_command(Key::O), true, Command::AskOpen),
                item("Reload", plain(Key::F5), !files.paths.is_empty(), Command::Read(files)),
            ],
            vec![
                item("Save project", with_command(Key::S), history.is_some(), save(false)),
                item("Save project as…", with_shift(Key::S), history.is_some(), save(true)),
            ],
            vec![
                item("Export…", with_command(Key::E), is_open, Command::AskOptions(Output::Surfaces)),
                item("Lines plan and offsets…", with_command(Key::L), is_open, Command::AskOptions(Output::Lines)),
                item("Export the net…", None, history.is_some(), Command::AskFile(Output::Net)),
                item("Seam report…", None, is_open, Command::AskFile(Output::Report)),
                item("Save picture…", with_command(Key::P), is_open, Command::AskFile(Output::Picture)),
            ],
            vec![item("Build a folder…", None, true, Command::AskOptions(Output::Folder))],
            vec![
                item("Close", with_command(Key::W), is_open, Command::Close),
                item("Quit", with_command(Key::Q), true, Command::Quit),
            ],
        ];
        let undoes =
            history.filter(|history| history.can_undo()).map(|history| format!("Undo: {}", history.current().label));
        let edit = vec![vec![
            item(undoes.as_deref().unwrap_or("Undo"), with_command(Key::Z), undoes.is_some(), Command::Undo),
            item("Redo", with_shift(Key::Z), history.is_some_and(|history| history.can_redo()), Command::Redo),
        ]];
        let choice = |title: &str, key, ticked, command| Item { ticked, ..item(title, plain(key), is_open, command) };
        let display = &self.display;
        let view = vec![
            View::ALL.iter().map(|&view| choice(view.title(), view_key(view), false, Command::Look(view))).collect(),
            self.view_tools()
                .into_iter()
                .map(|(title, key, ticked, command)| choice(title, key, ticked, command))
                .collect(),
        ];
        let show = vec![
            Mode::ALL.iter().map(|&m| choice(m.title(), mode_key(m), display.mode == m, Command::Shade(m))).collect(),
            Overlay::ALL
                .iter()
                .map(|&o| choice(o.title(), overlay_key(o), display.overlays.contains(&o), Command::Toggle(o)))
                .collect(),
        ];
        let help = vec![vec![
            item("Mouse and keys", plain(Key::F1), true, Command::Help),
            item("About", None, true, Command::About),
        ]];
        [("File", file), ("Edit", edit), ("View", view), ("Show", show), ("Help", help)]
    }

    /// The buttons beside those of the standard views: each one's title, key, state and command.
    fn view_tools(&self) -> [(&'static str, Key, bool, Command); 5] {
        [
            ("Fit", Key::F, false, Command::Fit),
            ("Orthographic", Key::P, self.viewport.goal().orthographic, Command::ToggleProjection),
            ("Squeeze", Key::Q, self.display.squeeze != 1.0, Command::ToggleSqueeze),
            ("Four views", Key::V, self.preferences.four_views, Command::ToggleFourViews),
            ("Offset table", Key::T, self.preferences.shows_table, Command::ToggleTable),
        ]
    }

    /// The commands of the keys that were pressed, and of any files dropped on the window.
    pub(super) fn take_input(&self, context: &Context) -> Vec<Command> {
        let items = self.menus().into_iter().flat_map(|(_, groups)| groups).flatten();
        let mut keyed: Vec<_> = items.filter_map(|item| Some((item.key?, item.command))).collect();
        keyed.push((with_command(Key::Y), Some(Command::Redo)));
        // A shortcut also answers to its keys with Shift, so those that need Shift go first.
        keyed.sort_by_key(|(key, _)| !key.modifiers.shift);
        let types = context.text_edit_focused();
        keyed.retain(|(key, _)| !types || (key.modifiers.command && !matches!(key.logical_key, Key::Z | Key::Y)));
        let pressed = keyed.into_iter().filter(|(key, _)| context.input_mut(|input| input.consume_shortcut(key)));
        let dropped =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().into()).collect::<Vec<_>>());
        pressed
            .filter_map(|(_, command)| command)
            .chain(self.take_paste(context))
            .chain((!dropped.is_empty()).then(|| Command::open(dropped)))
            .collect()
    }

    /// A paste that no text field should have: a block of cells, or one made outside any field.
    fn take_paste(&self, context: &Context) -> Option<Command> {
        let is_typing = context.text_edit_focused();
        let has_cell = self.preferences.shows_table && self.offsets.has_selection();
        context.input_mut(|input| {
            let is_ours = |event: &mut egui::Event| match event {
                egui::Event::Paste(text) => !is_typing || (has_cell && text.trim().contains(['\t', '\n'])),
                _ => false,
            };
            match input.events.extract_if(.., is_ours).last()? {
                egui::Event::Paste(text) => Some(Command::Paste(text)),
                _ => None,
            }
        })
    }

    pub(super) fn menu_bar(&self, ui: &mut Ui) -> Option<Command> {
        let mut chosen = None;
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            for (title, groups) in self.menus() {
                let menu = ui.menu_button(title, |ui| {
                    ui.set_min_width(250.0);
                    for (index, group) in groups.into_iter().enumerate() {
                        if index > 0 {
                            ui.separator();
                        }
                        group.into_iter().for_each(|item| chosen = entry(ui, item).or(chosen.take()));
                        if (title, index) == ("File", 0) {
                            let recent = &self.preferences.recent;
                            let files = |ui: &mut Ui| chosen = super::start::recent_files(ui, recent).or(chosen.take());
                            ui.add_enabled_ui(!recent.is_empty(), |ui| {
                                mark("Recent files", ui.menu_button("Recent files", files).response)
                            });
                            ui.menu_button("Samples", |ui| chosen = samples(ui).or(chosen.take()));
                        }
                    }
                });
                mark(title, menu.response);
            }
            if self.session.document.is_some() {
                ui.separator();
                chosen = self.camera_buttons(ui).or(chosen.take());
            }
        });
        chosen
    }

    fn camera_buttons(&self, ui: &mut Ui) -> Option<Command> {
        let views = View::ALL.iter().map(|&view| (view.title(), view_key(view), false, Command::Look(view)));
        tools(ui, views.chain(self.view_tools()))
    }

    pub(super) fn mode_buttons(&self, ui: &mut Ui) -> Option<Command> {
        let shown = if self.display.lines_in_plans && self.viewport.goal().plan_axis().is_some() {
            Mode::Lines
        } else {
            self.display.mode
        };
        let tool = |&mode: &Mode| (mode.title(), mode_key(mode), shown == mode, Command::Shade(mode));
        let modes = Mode::ALL.iter().filter(|&&mode| mode != Mode::Deviation || self.compare.comparison.is_some());
        ui.horizontal_wrapped(|ui| tools(ui, modes.map(tool))).inner
    }

    pub(super) fn tab_buttons(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (tab, title) in Tab::ALL {
                mark(format_args!("{title} tab"), ui.selectable_value(&mut self.tab, tab, title));
            }
        });
    }
}

fn tools(ui: &mut Ui, tools: impl Iterator<Item = (&'static str, Key, bool, Command)>) -> Option<Command> {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 5.0;
    let mut chosen = None;
    for (title, key, selected, command) in tools {
        if mark(title, ui.selectable_label(selected, title)).on_hover_text(format!("Key {}", key.name())).clicked() {
            chosen = Some(command);
        }
    }
    chosen
}

fn entry(ui: &mut Ui, item: Item) -> Option<Command> {
    let keys = item.key.map(|key| ui.ctx().format_shortcut(&key)).unwrap_or_default();
    let button = egui::Button::new(&item.title).shortcut_text(keys).selected(item.ticked);
    let clicked = mark(&item.title, ui.add_enabled(item.command.is_some(), button)).clicked();
    item.command.filter(|_| clicked)
}

fn samples(ui: &mut Ui) -> Option<Command> {
    let clicked = loftsman_design::samples::ALL.iter().filter(|sample| ui.button(sample.name).clicked());
    clicked.last().map(|sample| Command::Open(Source::Sample(sample)))
}
