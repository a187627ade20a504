use crate::camera::{Camera, to_glam};
use crate::gpu::Stripes;
use crate::scene::Scene;
use crate::{Error, Mode, Overlay, View};
use loftsman_nurbs::Vec3;

/// The sides that a picture may have, in pixels. A square of the largest takes about 3 GB to draw.
const SIDES: std::ops::RangeInclusive<u32> = 16..=8192;
/// Squeezed further than this, the slenderest hull is shorter than it is wide.
pub(crate) const SQUEEZES: std::ops::RangeInclusive<f64> = 1.0..=20.0;

/// What a picture shows. `from`, `at`, `span` and `orthographic` each override that part of `view`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// Where the camera stands, and which part of the hull it frames.
    pub view: View,
    /// How the faces are shaded.
    pub mode: Mode,
    /// The width and the height in pixels.
    pub size: [u32; 2],
    /// What is drawn with the faces.
    pub overlays: Vec<Overlay>,
    /// The eye's azimuth and elevation in degrees. Azimuth 0 is ahead, 90 is on the +y side and
    /// 180 astern; elevation -90 is below.
    pub from: Option<[f64; 2]>,
    /// The point in the middle of the picture, in metres.
    pub at: Option<Vec3>,
    /// The picture's height at that point, in metres.
    pub span: Option<f64>,
    /// Whether to leave out perspective.
    pub orthographic: Option<bool>,
    /// The light tubes around the hull. Zebra stripes and isophotes are as dense: one for each
    /// `180 / stripes` degrees that the normal turns.
    pub stripes: u32,
    /// Degrees by which the stripes are turned; at 90 the tubes stand upright.
    pub turn: f64,
    /// Lengths along x are drawn divided by this, from 1 to 20, for sighting along waterlines.
    pub squeeze: f64,
    /// Whether the picture also holds the body plan, the profile and the half-breadth plan.
    pub four_views: bool,
}

impl Default for Shot {
    fn default() -> Self {
        Self {
            view: View::default(),
            mode: Mode::default(),
            size: [1600, 1000],
            overlays: Vec::new(),
            from: None,
            at: None,
            span: None,
            orthographic: None,
            stripes: Stripes::default().count,
            turn: 0.0,
            squeeze: 1.0,
            four_views: false,
        }
    }
}

impl Shot {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let refuse = |text: String| Err(Error::Setting(text));
        let numbers = self.from.iter().flatten().chain(self.at.iter().flatten()).chain([&self.turn]);
        if !self.size.iter().all(|side| SIDES.contains(side)) {
            let [width, height] = self.size;
            refuse(format!("a picture of {width}x{height} cannot be made; give sides of 16 to 8192 pixels"))
        } else if !(1..=1000).contains(&self.stripes) {
            refuse(format!("{} stripes cannot be drawn; give 1 to 1000", self.stripes))
        } else if !SQUEEZES.contains(&self.squeeze) {
            refuse(format!("a squeeze of {} cannot be drawn; give 1 to 20", self.squeeze))
        } else if self.span.is_some_and(|span| !(1e-6..=1e6).contains(&span)) {
            refuse("the span must lie between 0.001 mm and 1000 km".into())
        } else if self.from.is_some_and(|[_, elevation]| elevation.abs() > 90.0) {
            refuse("the elevation must lie between -90 and 90 degrees".into())
        } else if !numbers.into_iter().all(|number| number.abs() < 1e9) {
            refuse("the camera's direction and point, and the turn, must be finite numbers".into())
        } else {
            Ok(())
        }
    }

    pub(crate) fn camera(&self, scene: &Scene) -> Camera {
        let (mirror, aspect) = (scene.is_mirrored(&self.overlays), f64::from(self.size[0]) / f64::from(self.size[1]));
        let is_lines_plan = self.mode == Mode::Lines && self.view.is_plan() && self.from.is_none();
        let camera = if is_lines_plan && self.orthographic != Some(false) {
            scene.plan_camera(self.view, self.squeeze, aspect)
        } else {
            let standard = scene.camera(self.view, mirror, self.squeeze, aspect);
            let from = self.from.unwrap_or([standard.azimuth, standard.elevation].map(f64::to_degrees));
            let camera = Camera::from_direction(from, self.orthographic.unwrap_or(standard.orthographic));
            scene.fit(Camera { squeeze: self.squeeze, ..camera }, self.view, mirror, aspect)
        };
        Camera { focus: self.at.map_or(camera.focus, to_glam), span: self.span.unwrap_or(camera.span), ..camera }
    }
}
