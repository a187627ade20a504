//! Pictures without a window.

use crate::annotate::annotate;
use crate::gpu::{Gpu, Look, Stripes, Target};
use crate::scene::{Comparison, Facets, Scene, SeamMarks, SeamStyle, Showing};
use crate::{Error, Mode, Overlay, Shot, View};
use eframe::{egui, egui_wgpu, wgpu};
use loftsman_analysis::{Limits, Report};
use loftsman_workflow::Model;
use std::io::{self, Write};
use std::sync::Arc;

/// Text and lines grow with a picture that is higher than this, in pixels.
const PLAIN_HEIGHT: f32 = 900.0;

/// A finished picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    size: [u32; 2],
    rgba: Vec<u8>,
}

impl Picture {
    /// The width and the height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The sRGB colour in column `x` of row `y`, counted from the top left; `None` outside.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 3]> {
        let inside = x < self.size[0] && y < self.size[1];
        inside.then(|| 4 * (y * self.size[0] + x) as usize).map(|at| [0, 1, 2].map(|channel| self.rgba[at + channel]))
    }

    /// Writes the picture as PNG.
    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut rgb = Vec::with_capacity(self.rgba.len());
        self.rgba.chunks_exact(4).for_each(|pixel| rgb.extend_from_slice(&pixel[..3]));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&rgb)?;
        Ok(writer.finish()?)
    }

    /// One picture of `size` pixels from `parts`, each with the column and row of its top left corner.
    pub(crate) fn joined(size: [u32; 2], parts: &[([u32; 2], Self)]) -> Self {
        const DIVIDER: [u8; 4] = [96, 104, 118, 255];
        let mut rgba = DIVIDER.repeat(size[0] as usize * size[1] as usize);
        for ([left, top], part) in parts {
            // The first row and column are left out inside the picture, where they become dividers.
            let (skip, width) = (4 * usize::from(*left > 0), 4 * part.size[0].min(size[0] - left) as usize);
            let rows = (*top..size[1]).zip(part.rgba.chunks(4 * part.size[0] as usize)).skip(usize::from(*top > 0));
            for (row, pixels) in rows {
                rgba[4 * (row * size[0] + left) as usize..][skip..width].copy_from_slice(&pixels[skip..width]);
            }
        }
        Self { size, rgba }
    }

    /// Draws `showing` with its legend and labels, then whatever `more` paints, and reads it back.
    pub(crate) fn take(
        scene: &Scene,
        target: &Target,
        showing: &Showing<'_>,
        more: impl Fn(&egui::Painter, egui::Rect),
    ) -> Result<Self, Error> {
        if !showing.is_lines_plan() {
            scene.draw(target, showing);
        }
        paint_over(&scene.gpu, target, |painter, rect| {
            if showing.is_lines_plan() {
                crate::plan::paint(painter, rect, scene, showing);
            }
            annotate(painter, rect, scene, showing);
            more(painter, rect);
        });
        Ok(Self { size: target.size, rgba: target.read(&scene.gpu)? })
    }
}

/// One model on the graphics adapter, for taking many pictures of it.
pub struct Renderer {
    scene: Scene,
    close_up: Option<Facets>,
    seams: Option<SeamMarks>,
    comparison: Option<Comparison>,
    target: Option<Target>,
}

/// One picture of `model`.
pub fn render(model: &Model, shot: &Shot) -> Result<Picture, Error> {
    shot.check()?;
    Renderer::new(model)?.render(shot)
}

impl Renderer {
    /// Finds a graphics adapter, meshes `model` and sends it there.
    pub fn new(model: &Model) -> Result<Self, Error> {
        let scene = Scene::new(Arc::new(Gpu::headless()?), Arc::new(model.clone()))?;
        Ok(Self { scene, close_up: None, seams: None, comparison: None, target: None })
    }

    /// The adapter's name and its graphics interface.
    pub fn adapter(&self) -> String {
        format!("{}, {:?}", self.scene.gpu.adapter.name, self.scene.gpu.adapter.backend)
    }

    /// The bytes of geometry sent to the adapter so far. Turning the camera adds none.
    pub fn uploaded_bytes(&self) -> u64 {
        self.scene.gpu.uploaded()
    }

    /// Makes [`Overlay::Seams`] show this check instead of one with the default limits.
    pub(crate) fn mark_seams(&mut self, report: &Report, limits: Limits) {
        self.seams = Some(SeamMarks::new(&self.scene, report, &SeamStyle::new(report, limits)));
    }

    /// Lays `other` over the model. Its sections are then drawn wherever the model's are, and
    /// [`Mode::Deviation`] shows the distance between the two.
    pub fn compare_with(&mut self, other: &Model) -> Result<(), Error> {
        self.comparison = Some(Comparison::new(&self.scene, other)?);
        Ok(())
    }

    /// Takes a picture, with a finer mesh if it is a close-up.
    pub fn render(&mut self, shot: &Shot) -> Result<Picture, Error> {
        shot.check()?;
        let pixels_per_point = (shot.size[1] as f32 / PLAIN_HEIGHT).max(1.0);
        if !shot.four_views {
            return self.render_view(shot, pixels_per_point);
        }
        let whole = egui::Rect::from_min_size(egui::Pos2::ZERO, shot.size.map(|side| side as f32).into());
        let rects @ [_, plans @ ..] = crate::screen::four_views(whole);
        let cameras = self.scene.plan_cameras(plans.map(|rect| rect.size() / pixels_per_point), shot.squeeze);
        let plan = |view, index: usize| {
            let span = shot.span.or(Some(cameras[index].span));
            Shot { view, mode: Mode::Lines, from: None, orthographic: None, span, ..shot.clone() }
        };
        let shots = [shot.clone(), plan(View::Body, 0), plan(View::Profile, 1), plan(View::Plan, 2)];
        let parts = rects.into_iter().zip(shots).map(|(rect, shot)| {
            let size = [rect.width(), rect.height()].map(|side| side as u32);
            Ok(([rect.left() as u32, rect.top() as u32], self.render_view(&Shot { size, ..shot }, pixels_per_point)?))
        });
        Ok(Picture::joined(shot.size, &parts.collect::<Result<Vec<_>, Error>>()?))
    }

    fn render_view(&mut self, shot: &Shot, pixels_per_point: f32) -> Result<Picture, Error> {
        let with_seams = shot.overlays.contains(&Overlay::Seams);
        if with_seams && self.seams.is_none() {
            let report = loftsman_workflow::check(&self.scene.model, &Default::default());
            self.mark_seams(&report.map_err(|error| Error::Geometry(error.to_string()))?, Limits::default());
        }
        let (scene, gpu) = (&self.scene, &self.scene.gpu);
        let longest = gpu.device.limits().max_texture_dimension_2d;
        if shot.size.iter().any(|&side| side > longest) {
            return Err(Error::Setting(format!("this graphics adapter draws at most {longest} pixels a side")));
        }
        let compared =
            self.comparison.as_ref().map(|comparison| comparison.scale).filter(|scale| scale.mode == shot.mode);
        let scale = compared.or_else(|| scene.scale(shot.mode));
        if shot.mode == Mode::Deviation && scale.is_none() {
            return Err(Error::Setting("the deviation mode needs a second hull to compare with".into()));
        }
        if scene.model.faces().is_empty() && shot.mode.needs_surfaces() {
            let text = format!(
                "the {} mode needs surfaces, and this file holds only triangles; choose another mode",
                shot.mode
            );
            return Err(Error::Setting(text));
        }
        if shot.mode == Mode::Distance && scale.is_none() {
            let text = "the distance mode needs given points, and this file holds only surfaces; choose another mode";
            return Err(Error::Setting(text.into()));
        }
        let camera = shot.camera(scene);
        let present = self.close_up.as_ref().and_then(|facets| facets.detail);
        let detail = scene.detail(&camera, shot.size, present);
        if detail != present {
            self.close_up = detail.map(|_| Facets::new(gpu, &scene.model, detail)).transpose()?;
        }
        self.target.take_if(|target| (target.size, target.pixels_per_point) != (shot.size, pixels_per_point));
        let target = self.target.get_or_insert_with(|| Target::new(gpu, shot.size, pixels_per_point));
        let showing = Showing {
            camera: &camera,
            look: Look {
                mode: shot.mode,
                stripes: Stripes { count: shot.stripes, turn: shot.turn, swing: 0.0 },
                scale,
            },
            overlays: &shot.overlays,
            close_up: self.close_up.as_ref(),
            seams: self.seams.as_ref().filter(|_| with_seams),
            comparison: self.comparison.as_ref(),
        };
        Picture::take(scene, target, &showing, |_, _| ())
    }
}

/// Runs egui for one frame on top of what `target` holds.
fn paint_over(gpu: &Gpu, target: &Target, paint: impl Fn(&egui::Painter, egui::Rect)) {
    let (context, pixels_per_point) = (egui::Context::default(), target.pixels_per_point);
    context.set_theme(egui::Theme::Light);
    let size = egui::Vec2::from(target.size.map(|side| side as f32)) / pixels_per_point;
    let rect = egui::Rect::from_min_size(egui::Pos2::ZERO, size);
    let mut input = egui::RawInput { screen_rect: Some(rect), ..Default::default() };
    input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(pixels_per_point);
    let mut output = context.run_ui(input, |ui| paint(ui.painter(), rect));

    let mut renderer = egui_wgpu::Renderer::new(&gpu.device, target.view.texture().format(), Default::default());
    for (&id, deltas) in &output.textures_delta.set {
        deltas.iter().for_each(|delta| renderer.update_texture(&gpu.device, &gpu.queue, id, delta));
    }
    output.textures_delta.clear();
    let jobs = context.tessellate(output.shapes, pixels_per_point);
    let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: target.size, pixels_per_point };
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let before = renderer.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &jobs, &screen);
    let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
    let attachment =
        wgpu::RenderPassColorAttachment { view: &target.view, depth_slice: None, resolve_target: None, ops };
    let pass = wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
    renderer.render(&mut encoder.begin_render_pass(&pass).forget_lifetime(), &jobs, &screen);
    gpu.queue.submit(before.into_iter().chain([encoder.finish()]));
}
