//! Finds where a panel is not a sound hull.

use super::Skin;
use crate::lanes::vectorised;
use crate::spline::{Element, Local};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};

use loftsman_nurbs::{Vec2, Vec3, format_point};

/// Where each element is looked at, along each of its sides.
const SITES: [f64; 4] = [0.02, 0.34, 0.66, 0.98];

impl Skin {
    /// Names a place within the borders at which the surface folds, or passes through the centreplane.
    pub fn fold_warning(&self) -> Option<Diagnostic> {
        let (what, place) = self.fault_among(self.spline.elements.iter())?;
        let warning = Diagnostic::new(DiagnosticKind::Fold, format!("the surface {what} at {}", format_point(place)));
        Some(
            warning
                .at(place)
                .with_cure(Cure::advice("check the curves around that place, and mark any corner as a knuckle")),
        )
    }

    /// What is wrong within these `elements`, and where. A fold comes first.
    pub fn fault_among<'a>(&self, elements: impl Iterator<Item = &'a Element>) -> Option<(&'static str, Vec3)> {
        let mut beyond = (-self.lines.reach / 2.0, None);
        for element in elements.filter(|element| element.tie.is_none()) {
            let grid = vectorised(
                #[inline(always)]
                || element.grid(SITES),
            );
            let sites = grid.as_flattened();
            let is_sound = |site: &Local| {
                site.point.y >= beyond.0 && site.d[0].cross(&site.d[1]).dot(&sites[5].d[0].cross(&sites[5].d[1])) > 0.0
            };
            if sites.iter().all(is_sound) {
                continue;
            }
            let units = SITES.into_iter().flat_map(|v| SITES.map(|u| Vec2::new(u, v)));
            let inside: Vec<&Local> =
                sites.iter().zip(units).filter(|site| self.holds(element.spot(site.1))).map(|site| site.0).collect();
            let mean: Vec3 = inside.iter().map(|site| site.normal()).sum();
            for site in inside {
                if site.normal().dot(&mean) <= 0.0 {
                    return Some(("folds", site.point));
                } else if site.point.y < beyond.0 {
                    beyond = (site.point.y, Some(site.point));
                }
            }
        }
        beyond.1.map(|place| ("passes through the centreplane", place))
    }
}
