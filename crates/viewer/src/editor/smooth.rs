//! The Smooth page: pointing at a bump, seeing how far the hull would move, and taking it out.

use super::curve::NURBS;
use super::number::number;
use crate::hooks::{Canvas, Host};
use crate::job::{Job, Outcome};
use crate::{probe, theme};
use eframe::egui::{self, Color32, Ui};
use loftsman_analysis::Locator;
use loftsman_design::{Project, Smoothed};
use loftsman_nurbs::{Vec3, format_length};
use loftsman_workflow::Model;

/// The first radius that is offered, divided by the hull's length.
const USUAL_RADIUS: f64 = 0.03;
/// The length on the screen of the spike for the largest movement, in points.
const SPIKE: f64 = 46.0;
const MOVEMENT: Color32 = Color32::from_rgb(226, 40, 170);

struct Preview {
    smoothed: Smoothed,
    /// Where the ball of the smoothing cuts the hull.
    rim: Vec<Vec3>,
}

#[derive(Default)]
pub(super) struct Smoother {
    centre: Option<Vec3>,
    radius: Option<f64>,
    /// The revision, the centre and the radius of the running or the last preview.
    asked: Option<(u64, Vec3, f64)>,
    job: Option<Job<Preview>>,
    preview: Option<Outcome<Preview>>,
}

impl Smoother {
    pub fn is_busy(&self) -> bool {
        self.job.is_some() || self.asked.map(|asked| asked.1) != self.centre
    }

    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        let length = project.net().bounds().map_or(1.0, |[low, high]| (high - low).max());
        let radius = self.radius.get_or_insert_with(|| format!("{:.1e}", USUAL_RADIUS * length).parse().unwrap_or(1.0));
        ui.label("Click a bump on the hull. Choose a radius that takes in all of it with room to spare.");
        ui.horizontal(|ui| {
            ui.label("Radius");
            ui.add(
                egui::Slider::new(radius, 0.002 * length..=0.15 * length)
                    .clamping(egui::SliderClamping::Never)
                    .logarithmic(true)
                    .show_value(false),
            );
            *radius = number(ui, "Radius", *radius, 1e-4 * length).value.unwrap_or(*radius);
            ui.label("m");
        });
        let radius = *radius;
        if let Some(centre) = &mut self.centre {
            ui.horizontal(|ui| {
                for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                    ui.label(name);
                    centre[axis] = number(ui, &format!("centre {name}"), centre[axis], 1e-4 * length)
                        .value
                        .unwrap_or(centre[axis]);
                }
            });
        }
        let is_current = self.refresh(ui, host, project, radius);
        let (Some(_), Some(preview)) = (self.centre, &self.preview) else { return };
        let smoothed = match preview {
            Ok(preview) => &preview.smoothed,
            Err(problem) => return theme::warnings(ui, [problem]),
        };
        let largest = smoothed.largest().map_or(0.0, |(_, metres)| metres);
        probe::note(ui.ctx(), "would move", largest);
        ui.add_space(6.0);
        ui.strong(format!("The hull would move by up to {}.", format_length(largest)));
        ui.weak(format!(
            "The spikes show how {} points would move. Nothing outside the ring does.",
            smoothed.movements.len()
        ));
        theme::warnings(ui, &smoothed.caution.as_ref().map(ToString::to_string));
        let buttons = ui.horizontal(|ui| {
            let smooths = ui.add_enabled(is_current, egui::Button::new("Smooth here").fill(theme::ACCENT));
            (probe::mark("Smooth here", smooths).clicked(), theme::button(ui, "Clear"))
        });
        if buttons.inner.0 {
            host.change(&smoothed.net, |project| project.smooth(smoothed));
        }
        if buttons.inner.0 || buttons.inner.1 {
            *self = Self { radius: self.radius, ..Self::default() };
        }
    }

    /// Starts on the latest choice once the work before is done. Returns whether the preview shows it.
    fn refresh(&mut self, ui: &Ui, host: &Host<'_>, project: &Project, radius: f64) -> bool {
        self.preview = Job::finish(&mut self.job).or(self.preview.take());
        let (Some(centre), Some(model)) = (self.centre, host.model()) else { return false };
        let wanted = Some((host.revision(), centre, radius));
        if self.job.is_none() && std::mem::replace(&mut self.asked, wanted) != wanted {
            let (project, model) = (project.clone(), model.clone());
            self.job = Some(Job::start(ui.ctx(), "smoothing", move |_| {
                let smoothed =
                    loftsman_design::smooth(project.net(), centre, radius).map_err(|error| error.to_string())?;
                Ok(Preview { smoothed, rim: rim(&model, centre, radius) })
            }));
        }
        self.job.is_none()
    }

    pub fn viewport(&mut self, canvas: &mut Canvas<'_>) {
        if let Some(point) = canvas.clicked_surface() {
            self.centre = Some(Vec3::new(point.x, point.y.abs(), point.z));
        }
        let Some(centre) = self.centre else { return };
        canvas.ring(centre, NURBS);
        let Some(Ok(Preview { smoothed, rim })) = &self.preview else { return };
        canvas.line(rim, NURBS, 2.5);
        let Some((place, largest)) = smoothed.largest() else { return };
        smoothed.movements.iter().for_each(|&(at, by)| canvas.spike(at, by * SPIKE / largest, MOVEMENT));
        canvas.label(place, &format_length(largest));
    }
}

/// The points of the hull at `radius` from `centre`. Where the hull ends sooner, they follow its edge.
fn rim(model: &Model, centre: Vec3, radius: f64) -> Vec<Vec3> {
    const POINTS: u32 = 72;
    const STEPS: usize = 6;
    let locator = Locator::new(model.faces());
    let Some(normal) = locator.closest(centre).map(|foot| foot.normal) else { return Vec::new() };
    let first = normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize();
    let point = |index: u32| {
        let (sine, cosine) = (std::f64::consts::TAU * f64::from(index) / f64::from(POINTS)).sin_cos();
        (0..STEPS).try_fold(centre + first * cosine + normal.cross(&first) * sine, |guess, _| {
            Some(locator.closest(centre + (guess - centre).try_normalize(0.0)? * radius)?.point)
        })
    };
    (0..=POINTS).filter_map(point).collect()
}
