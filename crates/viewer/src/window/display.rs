//! The Display tab: the shading's settings, the overlays and the movable section.

use crate::camera::Camera;
use crate::canvas::{Canvas, Constraint};
use crate::gpu::{Look, Stripes};
use crate::probe::mark;
use crate::scale::{Scale, figure};
use crate::scene::{Comparison, Scene};
use crate::theme;
use crate::{Mode, Overlay};
use eframe::egui::{self, Color32, Key, Slider, Ui};
use loftsman_hydro::{Plane, Slicer};
use loftsman_nurbs::Vec3;

const SECTION: Color32 = Color32::from_rgb(255, 40, 130);
const COMB: Color32 = Color32::from_rgb(226, 60, 170);
/// The planes of constant x, y and z.
const PLANES: [(&str, &str); 3] = [("Station", "x"), ("Buttock", "y"), ("Waterline", "z")];

pub(super) fn overlay_key(overlay: Overlay) -> Key {
    [Key::N, Key::E, Key::C, Key::K, Key::M, Key::L][overlay as usize]
}

pub(super) struct Display {
    pub mode: Mode,
    pub overlays: Vec<Overlay>,
    /// Whether a view along an axis shows the lines plan, whatever the mode.
    pub lines_in_plans: bool,
    pub squeeze: f64,
    stripes: Stripes,
    /// The user's own end of the colour scale.
    scale: Option<Scale>,
    pub section: Section,
}

pub(super) struct Section {
    axis: Option<usize>,
    /// Where the plane stands on each axis.
    places: [f64; 3],
    comb_scale: f64,
    slicer: Option<Slicer>,
    /// The plane that was cut last, and the cut's points with their curvature vectors.
    cut: Option<(usize, f64)>,
    curves: Vec<Vec<(Vec3, Vec3)>>,
}

impl Default for Display {
    fn default() -> Self {
        let section =
            Section { axis: None, places: [0.0; 3], comb_scale: 1.0, slicer: None, cut: None, curves: vec![] };
        Self {
            mode: Mode::default(),
            overlays: Vec::new(),
            lines_in_plans: true,
            squeeze: 1.0,
            stripes: Stripes::default(),
            scale: None,
            section,
        }
    }
}

impl Display {
    pub fn toggle(&mut self, overlay: Overlay) {
        match self.overlays.iter().position(|&shown| shown == overlay) {
            Some(index) => _ = self.overlays.remove(index),
            None => self.overlays.push(overlay),
        }
    }

    pub fn change_scene(&mut self, scene: &Scene, is_another_hull: bool) {
        (self.section.slicer, self.section.cut) = (None, None);
        if is_another_hull {
            let [low, high] = scene.bounds;
            let buttock = 0.3 * if scene.side < 0.0 { low.y } else { high.y };
            self.section.places = [low.x + 0.85 * (high.x - low.x), buttock, low.z + 0.35 * (high.z - low.z)];
            self.scale = None;
        }
    }

    /// The shading for `camera`.
    pub fn look(&self, scene: &Scene, camera: &Camera, comparison: Option<&Comparison>) -> Look {
        match self.lines_in_plans && camera.plan_axis().is_some() {
            true => Look { mode: Mode::Lines, stripes: self.stripes, scale: None },
            false => self.shading(scene, comparison),
        }
    }

    /// The chosen shading, or a plain one while that cannot be shown.
    fn shading(&self, scene: &Scene, comparison: Option<&Comparison>) -> Look {
        let scale = self.suited_scale(scene, comparison);
        let lacks_scale = matches!(self.mode, Mode::Distance | Mode::Deviation) && scale.is_none();
        if lacks_scale || (self.mode.needs_surfaces() && scene.model.faces().is_empty()) {
            return Look { mode: Mode::Patches, stripes: self.stripes, scale: None };
        }
        Look { mode: self.mode, stripes: self.stripes, scale: self.scale.filter(|own| own.mode == self.mode).or(scale) }
    }

    fn suited_scale(&self, scene: &Scene, comparison: Option<&Comparison>) -> Option<Scale> {
        match self.mode {
            Mode::Deviation => comparison.map(|comparison| comparison.scale),
            mode => scene.is_prepared(mode).then(|| scene.scale(mode)).flatten(),
        }
    }

    pub fn panel(&mut self, ui: &mut Ui, scene: &Scene, comparison: Option<&Comparison>) {
        theme::section(ui, self.mode.title());
        ui.weak(explanation(self.mode, scene));
        if self.mode.is_striped() {
            self.stripe_settings(ui);
        }
        if let Some((mut scale, suited)) =
            self.shading(scene, comparison).scale.zip(self.suited_scale(scene, comparison))
        {
            let (unit, per_si) = scale.unit();
            let suited = suited.limit * per_si;
            let mut limit = scale.limit * per_si;
            let slider = Slider::new(&mut limit, suited * 1e-3..=suited * 1e2).logarithmic(true);
            let slider =
                slider.custom_formatter(|value, _| figure(value)).suffix(format!(" {}", unit.trim_start_matches('1')));
            if ui.add(slider.text("Range")).changed() {
                scale.limit = limit / per_si;
                self.scale = Some(scale);
            }
            if ui.add_enabled(self.scale.is_some(), egui::Button::new("Automatic range")).clicked() {
                self.scale = None;
            }
        }

        theme::section(ui, "Lengthwise squeeze");
        ui.add(Slider::new(&mut self.squeeze, crate::shot::SQUEEZES).logarithmic(true).max_decimals(1).prefix("1 : "));
        ui.weak("A shortened hull shows the unfairness of long, flat waterlines and buttocks.");

        theme::section(ui, "Overlays");
        for &overlay in Overlay::ALL {
            let possible = match overlay {
                Overlay::Net => scene.model.net().is_some(),
                Overlay::Mirror => scene.side != 0.0,
                _ => true,
            };
            let row = |ui: &mut Ui| {
                if theme::checkbox(ui, &mut self.overlays.contains(&overlay), overlay.title()).changed() {
                    self.toggle(overlay);
                }
                ui.weak(overlay_key(overlay).name());
            };
            ui.add_enabled_ui(possible, |ui| ui.horizontal(row));
        }
        self.section.panel(ui, scene);
    }

    fn stripe_settings(&mut self, ui: &mut Ui) {
        let stripes = &mut self.stripes;
        let count = if self.mode == Mode::Reflection { "Tubes" } else { "Stripes" };
        ui.add(Slider::new(&mut stripes.count, 4..=600).logarithmic(true).text(count));
        ui.add(Slider::new(&mut stripes.turn, -90.0..=90.0).suffix("°").max_decimals(0).text("Turn"));
        if self.mode != Mode::Zebra {
            ui.add(Slider::new(&mut stripes.swing, -90.0..=90.0).suffix("°").max_decimals(0).text("Swing"));
        }
        let presets: &[_] = match self.mode {
            Mode::Reflection => &[("Fore and aft", 0.0, 0.0), ("Upright", 90.0, 0.0), ("Athwart", 0.0, 90.0)],
            Mode::Zebra => &[("Horizontal", 0.0, 0.0), ("Vertical", 90.0, 0.0)],
            _ => &[("From above", 0.0, 0.0), ("From ahead", 90.0, 0.0), ("From the side", 90.0, 90.0)],
        };
        ui.horizontal(|ui| {
            for &(title, turn, swing) in presets {
                if ui.selectable_label((stripes.turn, stripes.swing) == (turn, swing), title).clicked() {
                    (stripes.turn, stripes.swing) = (turn, swing);
                }
            }
        });
    }
}

fn explanation(mode: Mode, scene: &Scene) -> &'static str {
    match mode {
        Mode::Reflection | Mode::Zebra | Mode::Isophotes => {
            "A line that breaks at a seam shows a kink, and one that bends there a jump in curvature. A wiggle is a bump."
        }
        _ if mode.needs_surfaces() && scene.model.faces().is_empty() => {
            "This file holds only triangles. Surface it afresh to see this."
        }
        Mode::Lines => "Stations, waterlines and buttocks, cut from the surfaces at round places.",
        Mode::Inflections => {
            "A fair hull has few of these lines, and they flow. Islands and zigzags are bumps and hollows."
        }
        Mode::Deviation => {
            "Orange where this hull is fuller than the one chosen in the Compare tab, and blue where it is leaner."
        }
        Mode::Studio => "Glossy paint under studio lights.",
        Mode::Gaussian => "The product of the principal curvatures. White plates can be rolled without stretching.",
        Mode::Mean => "The mean of the principal curvatures. Blotches are bumps and hollows.",
        Mode::Distance if scene.model.net().is_none() => "This file has no given points to measure.",
        Mode::Distance => "Measured at the given points; between them the hull takes the colour of the nearest.",
        Mode::Patches => "Each patch in its colour. Back faces are hatched.",
    }
}

impl Section {
    fn panel(&mut self, ui: &mut Ui, scene: &Scene) {
        theme::section(ui, "Section with curvature comb");
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.axis, None, "None");
            for axis in [0, 2, 1] {
                mark(PLANES[axis].0, ui.selectable_value(&mut self.axis, Some(axis), PLANES[axis].0));
            }
        });
        let Some(axis) = self.axis else { return };
        let range = scene.bounds[0][axis]..=scene.bounds[1][axis];
        let place = Slider::new(&mut self.places[axis], range).clamping(egui::SliderClamping::Edits);
        ui.add(place.smart_aim(false).fixed_decimals(3).suffix(" m").text(PLANES[axis].1));
        ui.add(Slider::new(&mut self.comb_scale, 0.1..=100.0).logarithmic(true).text("Comb scale"));
        let tightest = self.curves.iter().flatten().map(|(_, bend)| bend.norm()).fold(0.0, f64::max);
        if tightest * scene.size() > 1e-6 {
            ui.weak(format!("Least radius of curvature: {} m", figure(1.0 / tightest)));
        }
    }

    /// A handle in the middle of the cut, which moves the plane.
    pub fn drag(&mut self, canvas: &mut Canvas<'_>, scene: &Scene) {
        let Some(axis) = self.axis else { return };
        let longest = self.curves.iter().max_by_key(|curve| curve.len());
        let middle = longest.and_then(|curve| curve.get(curve.len() / 2)).map(|&(point, _)| point);
        // Past the hull there is no cut, but the handle must stay for the way back.
        let mut at = middle.unwrap_or(crate::camera::from_glam(scene.bounds[0].midpoint(scene.bounds[1])));
        at[axis] = self.places[axis];
        let handle = canvas.handle("section", at, Constraint::Line(Vec3::ith(axis, 1.0)), false);
        if let Some(moved) = handle.moved {
            self.places[axis] = moved[axis].clamp(scene.bounds[0][axis], scene.bounds[1][axis]);
        }
    }

    /// Cuts the hull again if the plane has moved.
    pub fn update(&mut self, scene: &Scene) {
        let plane = self.axis.map(|axis| (axis, self.places[axis]));
        if std::mem::replace(&mut self.cut, plane) == plane {
            return;
        }
        self.curves.clear();
        if let Some((axis, place)) = plane {
            let slicer = self.slicer.get_or_insert_with(|| scene.slicer());
            let plane = [Plane::station, Plane::buttock, Plane::waterline][axis](place);
            for section in slicer.section(plane) {
                self.curves.push(section.points.iter().map(|point| (point.position, point.curvature)).collect());
            }
        }
    }

    pub fn paint(&self, canvas: &mut Canvas<'_>) {
        let usual = std::mem::replace(&mut canvas.comb_scale, self.comb_scale);
        canvas.combs(&self.curves, COMB);
        canvas.comb_scale = usual;
        for curve in &self.curves {
            canvas.line(&curve.iter().map(|&(point, _)| point).collect::<Vec<_>>(), SECTION, 2.4);
        }
    }
}
