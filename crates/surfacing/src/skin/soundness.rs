//! Finds where a panel is not a sound hull.

use super::Skin;
use crate::spline::Element;
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec2, Vec3, format_point};

/// Where each element is looked at, along each of its sides.
const SITES: [f64; 4] = [0.02, 0.34, 0.66, 0.98];

impl Skin {
    /// Names a place within the borders at which the surface folds, or passes through the centreplane.
    pub fn fold_warning(&self) -> Option<Diagnostic> {
        let masks = self.masks().ok()?;
        let inside = |element: &Element| -> Vec<(Vec3, Vec3)> {
            let units = SITES.into_iter().flat_map(|u| SITES.map(|v| Vec2::new(u, v)));
            let locals = units
                .filter(|&unit| masks[element.sheet].holds(element.parameters(unit)))
                .map(|unit| element.unit_local(unit));
            locals.map(|local| (local.point, local.normal())).collect()
        };
        let sites: Vec<Vec<(Vec3, Vec3)>> = self.spline.surface_elements().map(inside).collect();
        let turned = |sites: &Vec<(Vec3, Vec3)>| {
            let mean: Vec3 = sites.iter().map(|site| site.1).sum();
            sites.iter().find(|site| site.1.dot(&mean) <= 0.0).map(|site| site.0)
        };
        let beyond =
            least_by(sites.iter().flatten(), |site| site.0.y).filter(|site| site.0.y < -self.lines.reach / 2.0);
        let (what, place) = match (sites.iter().find_map(turned), beyond) {
            (Some(place), _) => ("folds", place),
            (_, Some(site)) => ("passes through the centreplane", site.0),
            _ => return None,
        };
        let warning = Diagnostic::new(DiagnosticKind::Fold, format!("the surface {what} at {}", format_point(place)));
        Some(
            warning
                .at(place)
                .with_cure(Cure::advice("check the curves around that place, and mark any corner as a knuckle")),
        )
    }
}
