//! The desktop window. It draws a frame only when there is input or a job has news.

mod browser;
mod command;
mod compare;
mod dialog;
mod display;
mod document;
mod forms;
mod hydro;
mod layout;
mod menu;
mod native;
mod notice;
mod obey;
mod output;
mod plans;
mod preferences;
mod reading;
mod readings;
mod recovery;
mod seams;
mod session;
mod start;
mod status;
mod steer;
mod surfacing;
mod viewport;
mod views;
mod warnings;
mod watch;

use crate::editor::{Editor, OffsetGrid};
use crate::gpu::{self, Gpu};
use crate::job::Job;
use crate::{Error, View, probe, theme};
use command::Tab;
use dialog::Dialog;
use document::{Files, Source};
use eframe::egui::{self, Context, ViewportCommand};
use eframe::egui_wgpu::{WgpuSetup, WgpuSetupCreateNew};
use loftsman_workflow::{BuildOptions, ReadOptions};
use notice::Notice;
use preferences::Preferences;
use recovery::{Kept, Recovery};
use session::{News, Session};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// Opens the window on `paths`, or on its start page if there are none, and returns when it closes.
///
/// Call it on the main thread. What is wrong with the files is shown in the window. Those of
/// `build`'s settings that differ from the defaults override a project's own.
pub fn view(paths: Vec<PathBuf>, read: ReadOptions, build: BuildOptions) -> Result<(), Error> {
    let adapter = gpu::find_adapter()?.get_info();
    let mut setup = WgpuSetupCreateNew::without_display_handle();
    setup.instance_descriptor = gpu::instance_descriptor();
    setup.instance_descriptor.backends = adapter.backend.into();
    setup.device_descriptor = Arc::new(gpu::device_descriptor);
    let viewport = egui::ViewportBuilder::default().with_title("Loftsman").with_app_id("loftsman");
    let preferences = Preferences::load();
    let viewport = viewport.with_inner_size(preferences.size).with_maximized(preferences.maximised);
    let viewport = viewport.with_min_inner_size(preferences::SMALLEST).with_drag_and_drop(true);
    let mut options =
        eframe::NativeOptions { viewport, system_font_fallback: false, dithering: false, ..Default::default() };
    options.wgpu_options.wgpu_setup = WgpuSetup::CreateNew(setup);
    // The default menu's Quit ends the process at once. Without it, Cmd+Q reaches our own menu.
    #[cfg(target_os = "macos")]
    {
        use winit::platform::macos::EventLoopBuilderExtMacOS;
        options.event_loop_builder = Some(Box::new(|builder| _ = builder.with_default_menu(false)));
    }
    let device = DeviceWatch::default();

    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        let state = creation.wgpu_render_state.clone().ok_or("the window has no renderer")?;
        let gpu = Gpu::new(&state.adapter, state.device.clone(), state.queue.clone())?;
        device.0.get_or_init(|| gpu.lost_flag());
        let mut workstation =
            Workstation::new(Session::new(creation.egui_ctx.clone(), Arc::new(gpu)), state, preferences);
        workstation.window = creation.winit_window().cloned();
        if !paths.is_empty() {
            workstation.resurfaces = build.resurface;
            workstation
                .session
                .open(Source::Files(Files { paths, pasted: None, options: read }), Some(document::overriding(build)));
        }
        Ok(Box::new(workstation))
    });
    device.guard(|| eframe::run_native("Loftsman", options, create))?.map_err(|error| match error {
        eframe::Error::Wgpu(error) => Error::NoAdapter(error.to_string()),
        eframe::Error::AppCreation(error) => Error::Window(error.to_string()),
        error => {
            // winit's messages begin with a place in its own source.
            let text = error.to_string();
            let reason =
                text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*text, |split| split.1);
            Error::Window(format!("{reason} Run it on a desktop, or use `loftsman render`, which needs no display"))
        }
    })
}

/// Turns the loss of the graphics device, on which egui's renderer panics, into an error.
#[derive(Clone, Default)]
struct DeviceWatch(Arc<OnceLock<Arc<AtomicBool>>>);

impl DeviceWatch {
    fn is_lost(&self) -> bool {
        self.0.get().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn guard<T>(&self, run: impl FnOnce() -> T) -> Result<T, Error> {
        let (watch, report) = (self.clone(), std::panic::take_hook());
        std::panic::set_hook(Box::new(move |panic| {
            if !watch.is_lost() {
                report(panic);
            }
        }));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
        if self.is_lost() {
            return Err(Error::DeviceLost);
        }
        Ok(outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}

struct Workstation {
    /// The parent of the system's dialogs.
    window: Option<Arc<winit::window::Window>>,
    preferences: Preferences,
    /// The preferences as they are on disk.
    saved_preferences: Preferences,
    recovery: Recovery,
    /// The work that ended windows have left, and the piece of it that is being opened.
    abandoned: Vec<Kept>,
    recovering: Option<Kept>,
    session: Session,
    viewport: viewport::Viewport,
    plans: plans::Plans,
    tab: Tab,
    display: display::Display,
    seams: seams::SeamPanel,
    surfacing: surfacing::SurfacingPanel,
    hydro: hydro::HydroPanel,
    compare: compare::ComparePanel,
    editor: Editor,
    offsets: OffsetGrid,
    forms: forms::Forms,
    dialog: Option<Dialog>,
    /// Measures the distances to the given points when that mode is first shown.
    preparing: Option<Job<()>>,
    /// Where the file dialog starts.
    folder: PathBuf,
    title: String,
    /// The command line asked for the first file's surfaces to be made afresh.
    resurfaces: bool,
    quitting: bool,
}

impl Workstation {
    fn new(session: Session, render_state: eframe::egui_wgpu::RenderState, preferences: Preferences) -> Self {
        theme::apply(&session.context);
        if session.gpu.is_software() {
            // Every frame of a fade costs a software adapter as much as a real change.
            session.context.global_style_mut(|style| style.animation_time = 0.0);
        }
        let abandoned = Kept::abandoned();
        Self {
            window: None,
            saved_preferences: preferences.clone(),
            preferences,
            recovery: Recovery::default(),
            dialog: (!abandoned.is_empty()).then_some(Dialog::Recover),
            abandoned,
            recovering: None,
            plans: Default::default(),
            compare: Default::default(),
            offsets: Default::default(),
            session,
            viewport: viewport::Viewport::new(render_state),
            tab: Tab::Display,
            display: Default::default(),
            seams: Default::default(),
            surfacing: Default::default(),
            hydro: Default::default(),
            editor: Editor::default(),
            forms: Default::default(),
            preparing: None,
            folder: std::env::current_dir().unwrap_or_default(),
            title: String::new(),
            resurfaces: false,
            quitting: false,
        }
    }

    fn take_news(&mut self, context: &Context) {
        let is_another_hull = match self.session.poll() {
            None => return,
            Some(News::Questions(files, questions)) => {
                return self.dialog = Some(Dialog::Reading(reading::ReadingForm::new(*files, questions)));
            }
            Some(News::Opened { same_hull }) => {
                self.greet(same_hull);
                !same_hull
            }
            Some(News::Rebuilt) => false,
        };
        let Some(scene) = self.session.scene() else { return };
        self.viewport.change_scene();
        self.display.change_scene(&scene, is_another_hull);
        self.hydro.change_scene(&scene, is_another_hull);
        if let Some(open) = self.session.document.as_ref().filter(|_| is_another_hull) {
            let ship = open.project().and_then(|project| project.ship());
            self.hydro.use_design(ship.map(|ship| ship.draft), ship.map(|ship| ship.lpp).or(open.files.options.lpp));
        }
        self.compare.change_scene(context, &scene);
        self.seams.check(context, &scene);
        self.surfacing.measure(context, &scene);
        self.preparing = None;
        if scene.left_out > 0 {
            let text =
                format!("{} faces are too large for this adapter, and are shaded from their mesh.", scene.left_out);
            self.session.notices.push(Notice::warning(text));
        }
    }

    /// Sets the window up for a document that has just been read.
    fn greet(&mut self, same_hull: bool) {
        let Some(document) = &self.session.document else { return };
        let (input, is_foreign) = (Arc::clone(&document.input), document.history.is_none());
        if std::mem::take(&mut self.resurfaces) && is_foreign {
            self.session.open(Source::Recut(Arc::clone(&input)), None);
        }
        if let Some(kept) = self.recovering.take().filter(|kept| input.paths.is_empty() && kept.name() == input.name) {
            self.recovery.adopt(kept);
        }
        if same_hull {
            return;
        }
        self.forget_hull();
        self.preferences.add_recent(&input.paths);
        self.viewport.first_view = Some(View::Overview);
        if let Some(path) = input.paths.first() {
            self.remember_folder(path);
        }
        if !input.reading.is_empty() {
            // A misread file must not go unnoticed.
            self.tab = Tab::Input;
        }
    }

    /// Drops what the panels knew of the hull that was open.
    fn forget_hull(&mut self) {
        self.editor.reset();
        (self.offsets, self.compare, self.plans) = Default::default();
        (self.seams.report, self.viewport.hover) = (None, None);
        if self.display.mode == crate::Mode::Deviation {
            self.display.mode = Default::default();
        }
    }

    /// Saves unsaved edits aside, and the layout once the mouse has let go of it.
    fn remember(&mut self, context: &Context) {
        // Quitting comes after the user has saved the edits or given them up.
        let unsaved = self.session.document.as_ref().filter(|open| open.is_dirty() && !self.quitting);
        let unsaved = unsaved.and_then(|open| Some((open.input.name.as_str(), open.project()?)));
        if let Err(problem) = self.recovery.follow(self.session.revision, unsaved) {
            self.session.notices.push(Notice::warning(problem));
        }
        self.preferences.maximised = context.input(|input| input.viewport().maximized.unwrap_or(false));
        if !self.preferences.maximised {
            self.preferences.size = (context.viewport_rect().size() * context.zoom_factor()).round().into();
        }
        if self.preferences != self.saved_preferences && !context.input(|input| input.pointer.any_down()) {
            self.preferences.save();
            self.saved_preferences = self.preferences.clone();
        }
    }

    /// Takes in the measurements of the scene, and starts those that the display needs.
    fn follow_scene(&mut self, context: &Context) {
        let Some(scene) = self.session.scene() else { return };
        self.hydro.poll();
        let marks_changed = self.seams.update(&scene);
        let compared = self.compare.update(context, &scene);
        if marks_changed == Ok(true) || compared == Ok(true) {
            self.viewport.redraw();
        }
        let problems = [
            marks_changed.err(),
            compared.err(),
            self.surfacing.update().err(),
            scene.gpu.check().err().map(|e| e.to_string()),
        ];
        let preparing =
            Job::finish(&mut self.preparing).and_then(Result::err).inspect(|_| self.display.mode = Default::default());
        for problem in problems.into_iter().chain([preparing]).flatten() {
            self.session.notices.push(Notice::error(problem));
        }
        let mode = self.display.mode;
        if !scene.is_prepared(mode) && self.preparing.is_none() {
            self.preparing = Some(Job::start(context, "measuring", move |_| {
                scene.prepare(mode);
                Ok(())
            }));
        }
    }

    fn end_frame(&mut self, context: &Context) {
        let document = self.session.document.as_ref();
        let title = document.map_or("Loftsman".into(), |open| format!("{} - Loftsman", open.title()));
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        let measures = self.seams.is_checking() || self.surfacing.is_measuring() || self.hydro.is_working();
        let edits =
            (self.tab == Tab::Edit && self.editor.is_busy()) || self.offsets.is_busy() || self.session.is_weighing();
        let works = measures
            || edits
            || self.compare.is_working()
            || self.preparing.is_some()
            || self.session.is_surfacing()
            || self.session.is_writing();
        probe::note(context, "idle", !works && self.viewport.is_at_rest(context));
        probe::note(context, "title", &self.title);
        let project = document.and_then(|open| open.project());
        probe::note(context, "edits", project.map_or(0, |project| project.labels().len()));
        probe::note(context, "effect", self.session.effect.as_deref().unwrap_or_default());
        probe::note(context, "mode", self.display.mode);
        probe::note(context, "revision", self.session.revision);
        probe::end_frame(context);
    }
}

impl eframe::App for Workstation {
    // The panels have no fill of their own: clearing costs a software adapter far less than painting.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    // This also runs while the window is hidden, when it can still be asked to close.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        if probe::asks_for("lost-device") {
            self.session.gpu.device.destroy();
            let _ = self.session.gpu.device.poll(eframe::wgpu::PollType::wait_indefinitely());
        }
        if self.session.gpu.lost_flag().load(Ordering::Relaxed) {
            // Nothing can be drawn, so nothing can be asked. The edits have been saved aside.
            return context.send_viewport_cmd(ViewportCommand::Close);
        }
        self.guard_closing();
        self.remember(context);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        self.take_news(&context);
        if self.dialog.is_none() {
            self.take_input(&context).into_iter().for_each(|command| self.run(command));
        }
        self.follow_scene(&context);
        self.lay_out(ui);
        self.show_dialog(&context);
        if self.quitting {
            context.request_repaint_after_secs(0.05);
        }
        self.remember(&context);
        self.end_frame(&context);
    }
}
