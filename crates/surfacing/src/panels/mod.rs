//! Surfacing by trimmed panels, for craft that one chart of patches cannot cover.
//!
//! The hull is divided along its knuckles into panels. Each is laid flat, fitted as one spline, and
//! trimmed at the rim and at its neighbours.

mod chart;
mod fit;
mod groups;
mod guide;
mod hull;
mod layout;
mod net;
mod patches;
mod refine;
mod region;
mod scaffold;
mod skin;
mod spline;
mod trim;

use crate::{Boundary, Error, Hull, Method, Monitor, Place, Settings, edges, lanes, sparse};
use guide::Guide;
use layout::Layout;
use loftsman_lines::Net;
use net::Lines;
use patches::Patches;

/// Surfaces the half hull that `net` describes.
pub(crate) fn build(net: &Net, settings: &Settings) -> Result<Hull, Error> {
    let guide = Guide::fit(Lines::prepare(net, settings)?, &settings.monitor)?;
    let layout = Layout::divide(&guide, &settings.boundaries)?;
    let patches = Patches::fit(&guide, &layout, settings.edge_tolerance)?;
    if settings.refine {
        refine::refine(guide, &layout, &patches, &settings.monitor)
    } else {
        Ok(patches.into_hull(&guide, &layout))
    }
}
