//! Trims the finished splines and cuts them into faces.

use super::mend::SQUARE;
use crate::hull::Part;
use crate::layout::Compartment;
use crate::region::Region;
use crate::skin::Skin;
use crate::trim::{self, Division, Outlines};
use crate::{Error, Guide, Hull, Layout, Method, Monitor};
use loftsman_lines::Kind;
use rayon::prelude::*;

/// The hull, and how each compartment was divided. With `earlier` divisions, the faces are those again.
pub(crate) fn faces(
    guide: &Guide,
    layout: &Layout,
    earlier: &[Division],
    monitor: &Monitor,
) -> Result<(Hull, Vec<Division>), Error> {
    monitor.step("faces", 0.92)?;
    let of_skin = |skin: &Skin| [skin.fold_warning(), skin.unflat_warning(), skin.kink_warning(SQUARE)];
    let (outlines, warnings) = rayon::join(
        || Outlines::new(&guide.skins, trim::GAP),
        || guide.skins.iter().flat_map(of_skin).collect::<Vec<_>>(),
    );
    let outlines = outlines?;
    let compartments = layout.compartments_within(&guide.skins, &outlines);
    let again = |(compartment, division): (&Compartment, &Division)| {
        (division.apply(compartment.region.clone(), &outlines.curves[compartment.skin]), division.clone())
    };
    let (regions, divisions): (Vec<Vec<Region>>, Vec<Division>) = match earlier.len() == compartments.len() {
        true => compartments.par_iter().zip(earlier).map(again).unzip(),
        false => trim::economical(&compartments, &guide.skins, &outlines).into_iter().unzip(),
    };
    let part = |compartment: &Compartment, region: &Region| {
        let (spline, sheet) = (&guide.skins[compartment.skin].spline, compartment.sheet);
        let rect = trim::rect_around(region, &spline.sheets.rects[sheet]);
        let skin = &guide.skins[compartment.skin];
        let is_profile = |border: usize| skin.edge(&skin.borders[border]).trace.kind == Kind::Profile;
        let trims = trim::loops(region, &rect, &outlines.curves[compartment.skin], is_profile)?;
        Ok(Part { name: compartment.name, method: Method::Joint, surface: spline.surface(sheet, &rect)?, trims })
    };
    let parts = compartments
        .par_iter()
        .zip(&regions)
        .flat_map(|(own, regions)| regions.par_iter().map(move |region| part(own, region)));
    let parts = parts.collect::<Result<Vec<Part>, Error>>()?;
    let warnings = warnings.into_iter().chain([outlines.gap_warning()]).flatten().collect();
    Ok((Hull::assemble(parts, guide, layout, &outlines, warnings), divisions))
}
