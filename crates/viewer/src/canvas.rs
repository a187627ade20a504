//! Lines, combs and handles painted over the picture, given in the hull's coordinates.

use crate::annotate::{INK, label};
use crate::camera::{from_glam, to_glam};
use crate::screen::Screen;
use eframe::egui::{self, Color32, Painter, Pos2, Rect, Response, Sense, Stroke, Ui, vec2};
use glam::DVec3;
use loftsman_nurbs::Vec3;

/// The length on the screen of a comb's typical long tooth, in points.
const TOOTH: f64 = 45.0;
/// The percentile of curvature that counts as typical. Longer teeth, at tips and corners, are capped.
const TYPICAL: f64 = 0.9;
/// The least distance between teeth on the screen.
const TOOTH_SPACING: f32 = 4.0;
/// How near the cursor must be to pick a line or a handle.
const PICK_RADIUS: f32 = 8.0;

/// Where a handle may be dragged.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Constraint {
    /// In the plane with this normal.
    Plane(Vec3),
    /// Along this direction.
    Line(Vec3),
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Handle {
    /// The new position, in each frame in which the drag has moved.
    pub moved: Option<Vec3>,
    /// The drag ended in this frame.
    pub released: bool,
    pub clicked: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pick {
    pub index: usize,
    pub clicked: bool,
}

pub(crate) struct Canvas<'a> {
    painter: &'a Painter,
    screen: Screen,
    /// The window's picture; a saved one has no input.
    input: Option<(&'a Ui, &'a Response)>,
    labels: Vec<Rect>,
    /// Multiplies the length of the combs' teeth.
    pub comb_scale: f64,
    /// The point of the hull under the cursor.
    pub surface: Option<Vec3>,
}

impl<'a> Canvas<'a> {
    pub fn new(painter: &'a Painter, screen: Screen, input: Option<(&'a Ui, &'a Response)>) -> Self {
        Self { painter, screen, input, labels: Vec::new(), comb_scale: 1.0, surface: None }
    }

    fn stroke(&self, points: impl Iterator<Item = DVec3>, stroke: Stroke) {
        for run in self.screen.runs(points) {
            self.painter.line(run, stroke);
        }
    }

    pub fn line(&mut self, points: &[Vec3], colour: Color32, width: f32) {
        self.stroke(points.iter().copied().map(to_glam), Stroke::new(width, colour));
    }

    /// A curvature comb from points with their curvature vectors; the teeth point away from the centres.
    pub fn comb(&mut self, teeth: &[(Vec3, Vec3)], colour: Color32) {
        self.combs(&[teeth], colour);
    }

    /// Several combs to one scale.
    pub fn combs(&mut self, combs: &[impl AsRef<[(Vec3, Vec3)]>], colour: Color32) {
        let all = || combs.iter().flat_map(|comb| comb.as_ref());
        let mut sizes: Vec<f64> = all().map(|(_, bend)| to_glam(*bend).length()).filter(|k| k.is_finite()).collect();
        sizes.sort_by(f64::total_cmp);
        let Some([low, high]) = crate::camera::bounds(all().map(|(point, _)| to_glam(*point))) else { return };
        let Some(&typical) = sizes.get((sizes.len() as f64 * TYPICAL) as usize) else { return };
        // The floor keeps the noise on a straight line from growing teeth.
        let typical = typical.max(0.05 / low.distance(high).max(1e-9));
        let tooth = self.comb_scale * TOOTH * self.screen.metres_per_point(self.screen.camera.focus);
        let tip =
            |(point, bend): &(Vec3, Vec3)| to_glam(*point) - (to_glam(*bend) / typical).clamp_length_max(4.0) * tooth;
        for comb in combs {
            let finite = || comb.as_ref().iter().filter(|tooth| tip(tooth).is_finite());
            let mut last: Option<Pos2> = None;
            for tooth in finite() {
                if let (Some(root), Some(end)) =
                    (self.screen.project(to_glam(tooth.0)), self.screen.project(tip(tooth)))
                    && last.is_none_or(|last| last.distance(root) >= TOOTH_SPACING)
                {
                    last = Some(root);
                    self.painter.line_segment([root, end], Stroke::new(1.0, colour.gamma_multiply(0.8)));
                }
            }
            self.stroke(finite().map(tip), Stroke::new(1.4, colour));
        }
    }

    pub fn label(&mut self, at: Vec3, text: &str) {
        if let Some(place) = self.screen.project(to_glam(at)) {
            label(self.painter, place, text, INK, &mut self.labels);
        }
    }

    /// A ring around a point.
    pub fn ring(&mut self, at: Vec3, colour: Color32) {
        if let Some(place) = self.screen.project(to_glam(at)) {
            self.painter.circle_stroke(place, 6.0, Stroke::new(4.0, Color32::WHITE));
            self.painter.circle_stroke(place, 6.0, Stroke::new(2.0, colour));
        }
    }

    /// A line from `at` whose length is in points on the screen, with a dot at its foot that grows
    /// with it, for an eye that looks along the line.
    pub fn spike(&mut self, at: Vec3, reach: Vec3, colour: Color32) {
        self.line(&[at, at + reach * self.screen.metres_per_point(to_glam(at))], colour, 1.6);
        self.screen
            .project(to_glam(at))
            .into_iter()
            .for_each(|place| _ = self.painter.circle_filled(place, 1.8 + 0.1 * reach.norm() as f32, colour));
    }

    /// The point of the hull that was clicked in this frame.
    pub fn clicked_surface(&self) -> Option<Vec3> {
        self.surface.filter(|_| self.input.is_some_and(|(_, picture)| picture.clicked()))
    }

    /// A dot that can be dragged.
    pub fn handle(&mut self, id: impl egui::AsIdSalt, at: Vec3, constraint: Constraint, selected: bool) -> Handle {
        let (Some((ui, picture)), Some(place)) = (self.input, self.screen.project(to_glam(at))) else {
            return Handle::default();
        };
        let area = Rect::from_center_size(place, vec2(2.0, 2.0) * PICK_RADIUS).intersect(self.screen.rect);
        let id = picture.id.with(id);
        let response = ui.interact(area, id, Sense::click_and_drag()).on_hover_cursor(egui::CursorIcon::Grab);
        let fill = if selected || response.dragged() { Color32::from_rgb(255, 150, 20) } else { Color32::WHITE };
        self.painter.circle(place, if response.hovered() { 6.5 } else { 5.0 }, fill, Stroke::new(1.5, INK));
        if selected {
            crate::probe::place(ui.ctx(), "selected handle", place);
        }

        // Measuring from where the drag began keeps the handle under the cursor, whatever the
        // caller does with it meanwhile.
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(id, to_glam(at)));
        }
        let drags = response.dragged_by(egui::PointerButton::Primary) && response.drag_delta() != egui::Vec2::ZERO;
        let moved = ui.data(|data| data.get_temp::<DVec3>(id)).filter(|_| drags).and_then(|start| {
            let cursor = self.screen.project(start)? + ui.input(|input| input.pointer.total_drag_delta())?;
            self.dragged(start, cursor, constraint)
        });
        Handle { moved: moved.map(from_glam), released: response.drag_stopped(), clicked: response.clicked() }
    }

    fn dragged(&self, start: DVec3, cursor: Pos2, constraint: Constraint) -> Option<DVec3> {
        let ray = self.screen.ray_beside(start, cursor);
        let along = |line: DVec3| {
            let across = line.reject_from_normalized(ray.direction);
            (across.length() > 0.05).then(|| start + line * (ray.origin - start).dot(across) / across.length_squared())
        };
        match constraint {
            Constraint::Line(direction) => along(to_glam(direction).try_normalize()?),
            Constraint::Plane(normal) => {
                let normal = to_glam(normal).try_normalize()?;
                let facing = normal.dot(ray.direction);
                if facing.abs() < 0.1 {
                    // Seen edge on, the plane is a line on the screen.
                    return along(normal.cross(ray.direction).normalize());
                }
                Some(ray.at((start - ray.origin).dot(normal) / facing))
            }
        }
    }

    /// The polyline under the cursor.
    pub fn pick(&self, polylines: &[Vec<Vec3>]) -> Option<Pick> {
        let (_, picture) = self.input?;
        let cursor = picture.hover_pos().filter(|_| !picture.dragged())?;
        let flat = |place: &Pos2| loftsman_nurbs::Vec2::new(place.x.into(), place.y.into());
        let miss = |line: &Vec<Vec3>| {
            let runs = self.screen.runs(line.iter().copied().map(to_glam));
            runs.iter()
                .map(|run| loftsman_nurbs::polyline::distance(run.iter().map(flat), flat(&cursor)))
                .reduce(f64::min)
        };
        let near = polylines.iter().map(miss).enumerate().filter_map(|(index, miss)| Some((index, miss?)));
        let near = near.filter(|(_, miss)| (0.0..f64::from(PICK_RADIUS)).contains(miss));
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| Pick { index, clicked: picture.clicked() })
    }
}
