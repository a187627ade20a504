//! The units of a representation's lengths and angles.

use super::entity::Entity;
use crate::Error;

const PREFIXES: [(&str, f64); 7] =
    [("", 1.0), ("KILO", 1e3), ("DECI", 0.1), ("CENTI", 0.01), ("MILLI", 1e-3), ("MICRO", 1e-6), ("NANO", 1e-9)];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Units {
    /// Metres in one unit of length.
    pub metres: f64,
    /// Radians in one unit of angle.
    pub radians: f64,
    /// Whether the file gives the unit of length. Without it, millimetres are assumed.
    pub is_stated: bool,
}

impl Units {
    pub fn of(representation: &Entity) -> Result<Self, Error> {
        let mut units = Self { metres: 1e-3, radians: 1.0, is_stated: false };
        let context = representation.declared("REPRESENTATION", 0, 2).entity()?;
        if !context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT") {
            return Ok(units);
        }
        for unit in context.declared("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2, 0).list()? {
            let unit = unit.entity()?;
            if unit.is("LENGTH_UNIT") {
                (units.metres, units.is_stated) = (size(&unit)?, true);
            } else if unit.is("PLANE_ANGLE_UNIT") {
                units.radians = size(&unit)?;
            }
        }
        Ok(units)
    }
}

/// A unit in metres or in radians.
fn size(unit: &Entity) -> Result<f64, Error> {
    let size = if unit.is("CONVERSION_BASED_UNIT") {
        let measure = unit.declared("CONVERSION_BASED_UNIT", 1, 1).entity()?;
        let field = |index: usize| measure.declared("MEASURE_WITH_UNIT", 0, index);
        Some(field(0).number()? * size(&field(1).entity()?)?)
    } else {
        let prefix = unit.declared("SI_UNIT", 1, 0).word();
        PREFIXES.iter().find(|known| unit.is("SI_UNIT") && known.0 == prefix).map(|known| known.1)
    };
    size.filter(|size| (1e-12..=1e6).contains(size))
        .ok_or_else(|| unit.error("is a unit of unknown or impossible size"))
}
