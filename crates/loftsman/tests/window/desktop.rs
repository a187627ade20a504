//! A private X server with the real window on it, worked with xdotool's mouse and keyboard.

use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_loftsman");
/// Only a broken window takes this long, even unoptimised on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(40);

/// What the window wrote about its last frame.
#[derive(Debug, Default)]
pub struct State(HashMap<String, String>);

impl State {
    pub fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    pub fn number(&self, name: &str) -> f64 {
        self.get(name).parse().unwrap_or(0.0)
    }

    pub fn shows(&self, widget: &str) -> bool {
        self.0.contains_key(&format!("@{widget}"))
    }
}

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    window: Option<Running>,
    clipboard: Option<Running>,
    _server: Running,
    display: String,
    folder: tempfile::TempDir,
}

impl Desktop {
    pub fn new() -> Self {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset".split(' '));
        let spawned = xvfb.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Running(spawned.expect("the window tests need Xvfb; tests/run installs it"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self {
            window: None,
            clipboard: None,
            _server: server,
            display: format!(":{}", number.trim()),
            folder: tempfile::tempdir().unwrap(),
        }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY").env("WINIT_X11_SCALE_FACTOR", "1");
        // Neither the user's own layout and unsaved work nor the desktop's dialogs may take part.
        command.env("XDG_DATA_HOME", self.path(".data")).env("LOFTSMAN_FILE_DIALOG", "built-in");
        command.env_remove("DBUS_SESSION_BUS_ADDRESS");
        command
    }

    /// Runs the program to a successful end, and returns what it printed.
    pub fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Starts `loftsman view`, and waits until it has nothing more to do.
    pub fn view(&mut self, arguments: &str) -> State {
        self.start(arguments);
        self.settle("the window to open", |_| true)
    }

    pub fn start(&mut self, arguments: &str) {
        self.launch(self.command(&format!("view {arguments}")));
    }

    /// Starts a `command` that opens the window. Any window that is still open is killed.
    pub fn launch(&mut self, mut command: Command) {
        self.window = None;
        let _ = std::fs::remove_file(self.path(".probe"));
        let window = command.env("LOFTSMAN_PROBE", self.path(".probe")).spawn();
        self.window = Some(Running(window.unwrap()));
        self.wait("the first frame", |state| state.shows("File"));
        // There is no window manager to hand over the keyboard.
        self.xdotool(&["search", "--sync", "--onlyvisible", "--name", "Loftsman", "windowfocus", "--sync"]);
    }

    pub fn state(&self) -> State {
        let text = std::fs::read_to_string(self.path(".probe")).unwrap_or_default();
        State(text.lines().filter_map(|line| line.split_once('\t')).map(|(a, b)| (a.into(), b.into())).collect())
    }

    pub fn wait(&mut self, what: &str, is_done: impl Fn(&State) -> bool) -> State {
        let start = Instant::now();
        loop {
            let state = self.state();
            if is_done(&state) {
                return state;
            }
            assert!(self.is_open(), "the window ended while waiting for {what}");
            assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}: {state:#?}");
            std::thread::sleep(POLL);
        }
    }

    /// Waits until `is_done` holds, no work is running and the camera rests.
    pub fn settle(&mut self, what: &str, is_done: impl Fn(&State) -> bool) -> State {
        self.wait(what, |state| state.get("idle") == "true" && state.get("quiet") == "true" && is_done(state))
    }

    pub fn is_open(&mut self) -> bool {
        self.window.as_mut().is_some_and(|window| window.0.try_wait().unwrap().is_none())
    }

    pub fn wait_for_exit(&mut self) {
        assert_eq!(self.exit_code(), Some(0));
    }

    /// Waits for the window to end.
    pub fn exit_code(&mut self) -> Option<i32> {
        let start = Instant::now();
        while self.is_open() {
            assert!(start.elapsed() < PATIENCE, "the window stays open: {:#?}", self.state());
            std::thread::sleep(POLL);
        }
        self.window.take().unwrap().0.wait().unwrap().code()
    }

    /// Puts `text` on the clipboard, as a spreadsheet would.
    pub fn copy(&mut self, text: &str) {
        std::fs::write(self.path(".clipboard"), text).unwrap();
        let xclip = |argument: &str| {
            let mut command = Command::new("xclip");
            command.args(["-selection", "clipboard", argument]).env("DISPLAY", &self.display).stderr(Stdio::null());
            command
        };
        let owner = xclip("-quiet").arg(self.path(".clipboard")).stdout(Stdio::null()).spawn();
        let (owner, start) =
            (Running(owner.expect("the window tests need xclip; tests/run installs it")), Instant::now());
        while xclip("-out").output().unwrap().stdout != text.as_bytes() {
            assert!(start.elapsed() < PATIENCE, "the clipboard stays empty");
            std::thread::sleep(POLL);
        }
        self.clipboard = Some(owner);
    }

    fn xdotool(&self, arguments: &[&str]) {
        let status = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).status();
        assert!(status.expect("the window tests need xdotool; tests/run installs it").success(), "{arguments:?}");
    }

    /// Runs xdotool, and waits until the window has drawn the result of the presses and releases in it.
    fn act(&mut self, arguments: &[&str], releases: f64) {
        let before = self.state().number("releases");
        self.xdotool(arguments);
        self.wait("the window to take the input", |state| {
            state.number("releases") >= before + releases && state.get("quiet") == "true"
        });
    }

    /// Moves the mouse to `offset` from the middle of a widget.
    pub fn point_at(&mut self, widget: &str, offset: [i32; 2]) {
        let state = self.wait(widget, |state| state.shows(widget) && state.get("quiet") == "true");
        let middle = state.get(&format!("@{widget}")).split(' ').map(|number| number.parse::<i32>().unwrap());
        let place: Vec<_> = middle.zip(offset).map(|(middle, offset)| (middle + offset).to_string()).collect();
        self.xdotool(&["mousemove", &place[0], &place[1]]);
        self.wait("the mouse to arrive", |state| state.get("@mouse") == place.join(" "));
    }

    pub fn click(&mut self, widget: &str) {
        self.point_at(widget, [0, 0]);
        self.act(&["click", "1"], 1.0);
    }

    /// Drags from the middle of a widget by `offset`.
    pub fn drag(&mut self, widget: &str, offset: [i32; 2]) {
        self.point_at(widget, [0, 0]);
        self.xdotool(&["mousedown", "1"]);
        self.wait("the button to go down", |state| state.get("pressed") == "true");
        for _ in 0..2 {
            let before = self.state().get("@mouse").to_owned();
            self.xdotool(&["mousemove_relative", "--", &(offset[0] / 2).to_string(), &(offset[1] / 2).to_string()]);
            self.wait("the mouse to move", |state| state.get("@mouse") != before);
        }
        self.act(&["mouseup", "1"], 1.0);
    }

    pub fn scroll_in(&mut self, notches: u32) {
        self.xdotool(&["click", "--repeat", &notches.to_string(), "--delay", "10", "4"]);
    }

    /// Presses a key, such as `b` or `ctrl+z`.
    pub fn key(&mut self, key: &str) {
        self.act(&["key", key], 1.0);
    }

    /// Presses or clicks something that may close the window.
    pub fn leave_by(&mut self, arguments: &[&str]) {
        self.xdotool(arguments);
    }

    /// Replaces the text of a field.
    pub fn fill(&mut self, field: &str, text: &str) {
        self.click(field);
        self.key("ctrl+a");
        self.act(&["type", "--", text], text.len() as f64);
    }

    /// Answers the file dialog.
    pub fn choose_file(&mut self, name: &str) {
        self.fill("file name", name);
        self.key("Return");
    }

    pub fn menu(&mut self, menu: &str, item: &str) {
        self.click(menu);
        self.click(item);
    }
}
