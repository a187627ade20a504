//! The desktop window. It draws a frame only when there is input or a job has news.

mod browser;
mod command;
mod dialog;
mod display;
mod document;
mod forms;
mod hydro;
mod layout;
mod menu;
mod notice;
mod obey;
mod output;
mod reading;
mod seams;
mod session;
mod start;
mod status;
mod surfacing;
mod viewport;
mod warnings;
mod watch;

use crate::editor::Editor;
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
use session::{News, Session};
use std::path::PathBuf;
use std::sync::Arc;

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
    let viewport =
        viewport.with_inner_size([1400.0, 900.0]).with_min_inner_size([800.0, 560.0]).with_drag_and_drop(true);
    let mut options =
        eframe::NativeOptions { viewport, system_font_fallback: false, dithering: false, ..Default::default() };
    options.wgpu_options.wgpu_setup = WgpuSetup::CreateNew(setup);

    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        let state = creation.wgpu_render_state.clone().ok_or("the window has no renderer")?;
        let gpu = Gpu::new(&state.adapter, state.device.clone(), state.queue.clone())?;
        let mut workstation = Workstation::new(Session::new(creation.egui_ctx.clone(), Arc::new(gpu)), state);
        if !paths.is_empty() {
            workstation.resurfaces = build.resurface;
            workstation.session.open(Source::Files(Files { paths, options: read }), Some(document::overriding(build)));
        }
        Ok(Box::new(workstation))
    });
    eframe::run_native("Loftsman", options, create).map_err(|error| match error {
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

struct Workstation {
    session: Session,
    viewport: viewport::Viewport,
    tab: Tab,
    display: display::Display,
    seams: seams::SeamPanel,
    surfacing: surfacing::SurfacingPanel,
    hydro: hydro::HydroPanel,
    editor: Editor,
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
    fn new(session: Session, render_state: eframe::egui_wgpu::RenderState) -> Self {
        theme::apply(&session.context);
        if session.gpu.is_software() {
            // Every frame of a fade costs a software adapter as much as a real change.
            session.context.global_style_mut(|style| style.animation_time = 0.0);
        }
        Self {
            session,
            viewport: viewport::Viewport::new(render_state),
            tab: Tab::Display,
            display: Default::default(),
            seams: Default::default(),
            surfacing: Default::default(),
            hydro: Default::default(),
            editor: Editor::default(),
            forms: Default::default(),
            dialog: None,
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
                return self.dialog = Some(Dialog::Reading(reading::ReadingForm::new(files, questions)));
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
        if same_hull {
            return;
        }
        self.editor.reset();
        self.viewport.first_view = Some(View::Overview);
        if let Some(path) = input.paths.first() {
            self.remember_folder(path);
            // A misread file must not go unnoticed.
            self.tab = Tab::Input;
        }
    }

    /// Takes in the measurements of the scene, and starts those that the display needs.
    fn follow_scene(&mut self, context: &Context) {
        let Some(scene) = self.session.scene() else { return };
        self.hydro.poll();
        let marks_changed = self.seams.update(&scene);
        if marks_changed == Ok(true) {
            self.viewport.redraw();
        }
        let problems =
            [marks_changed.err(), self.surfacing.update().err(), scene.gpu.check().err().map(|e| e.to_string())];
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
        let works = measures || self.preparing.is_some() || self.session.is_surfacing() || self.session.is_writing();
        probe::note(context, "idle", !works && self.viewport.is_at_rest(context));
        probe::note(context, "title", &self.title);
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
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        self.guard_closing();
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
        self.end_frame(&context);
    }
}
