//! The colours that styles give to faces, shells and solids.

use super::entity::Entity;
use super::file::File;
use super::syntax::Value;
use crate::Error;
use rustc_hash::FxHashMap;

/// In this order, the bits of each index are its red, its green and its blue.
const NAMED: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

/// The colour of each entity that has one. A style that cannot be read gives none, since it is no geometry.
pub(super) fn read(file: &File) -> Result<FxHashMap<u64, [u8; 3]>, Error> {
    let mut items = file.all_of("STYLED_ITEM")?;
    items.extend(file.all_of("OVER_RIDING_STYLED_ITEM")?);
    let coloured = |item: &Entity| {
        let colour = item.at(1).list().ok()?.find_map(|style| colour(&style.entity().ok()?))?;
        Some((item.at(2).id().ok()?, colour))
    };
    Ok(items.iter().filter_map(coloured).collect())
}

/// The colour at the end of a chain of surface styles.
fn colour(style: &Entity) -> Option<[u8; 3]> {
    let next = match style.kind() {
        "COLOUR_RGB" => {
            let [red, green, blue] = [1, 2, 3].map(|index| style.at(index).number().ok());
            return Some([red?, green?, blue?].map(|fraction| (fraction * 255.0).round() as u8));
        }
        "DRAUGHTING_PRE_DEFINED_COLOUR" => {
            let index = NAMED.iter().position(|&name| name == style.at(0).text())?;
            return Some([0, 1, 2].map(|bit| if index >> bit & 1 == 1 { 255 } else { 0 }));
        }
        "PRESENTATION_STYLE_ASSIGNMENT" | "SURFACE_STYLE_FILL_AREA" => style.at(0),
        "SURFACE_STYLE_USAGE" | "SURFACE_SIDE_STYLE" | "FILL_AREA_STYLE" | "FILL_AREA_STYLE_COLOUR" => style.at(1),
        _ => return None,
    };
    match next.value {
        Value::List(_) => next.list().ok()?.find_map(|member| colour(&member.entity().ok()?)),
        _ => colour(&next.entity().ok()?),
    }
}
