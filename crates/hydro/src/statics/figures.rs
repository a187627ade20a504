//! What is asked and what is answered.

use serde::Serialize;

/// The density of sea water in t/m³.
pub const SEA_WATER: f64 = 1.025;

/// How the hull floats.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// The waterline's z amidships, in metres.
    pub draft: f64,
    /// The draft at the aft end of the reference length less that at its fore end, in metres.
    pub trim: f64,
    /// The water's density in t/m³.
    pub density: f64,
    /// The reference length, from the aft perpendicular at x = 0. `None` takes the level
    /// waterline's length and middle.
    pub lpp: Option<f64>,
}

impl Condition {
    /// On an even keel in sea water.
    pub fn level(draft: f64) -> Self {
        Self { draft, trim: 0.0, density: SEA_WATER, lpp: None }
    }
}

/// The area of one station under water.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SectionalArea {
    /// Where the station is.
    pub x_m: f64,
    /// The area of both sides.
    pub area_m2: f64,
}

/// One figure, for a table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The name of its field in [`Hydrostatics`].
    pub key: &'static str,
    /// Its short name, such as `LCB`.
    pub symbol: &'static str,
    /// What it is.
    pub label: &'static str,
    /// Its unit; empty for a coefficient.
    pub unit: &'static str,
    /// Its value.
    pub value: f64,
}

impl Row {
    /// The value to six digits, or to the millimetre; a coefficient to four decimals.
    pub fn text(&self) -> String {
        let most = match self.unit {
            "m" => 3.0,
            "m²" | "m³" | "t" | "t/cm" | "t·m/cm" if self.value != 0.0 => 7.0,
            _ => 4.0,
        };
        let decimals = (5.0 - self.value.abs().log10().floor()).clamp(1.0, most) as usize;
        let rounded = format!("{:.decimals$}", self.value);
        if rounded.trim_matches(['-', '0', '.']).is_empty() { rounded.replace('-', "") } else { rounded }
    }
}

macro_rules! figures {
    ($($field:ident, $symbol:literal, $label:literal, $unit:literal;)*) => {
        /// The hydrostatics of the whole ship. Lengthwise places are x in the hull's frame.
        #[derive(Clone, Debug, Default, PartialEq, Serialize)]
        #[non_exhaustive]
        pub struct Hydrostatics {
            $(#[doc = $label] pub $field: f64,)*
            /// Whether a half hull was mirrored.
            pub mirrored: bool,
            /// The sectional area curve, from the lowest x to the highest.
            pub sectional_areas: Vec<SectionalArea>,
            /// What the user should know about these figures.
            pub warnings: Vec<String>,
        }

        impl Hydrostatics {
            /// Every figure with its name and unit.
            pub fn rows(&self) -> Vec<Row> {
                vec![$(Row { key: stringify!($field), symbol: $symbol, label: $label, unit: $unit, value: self.$field }),*]
            }
        }
    };
}

figures! {
    draft_m, "T", "Draft amidships", "m";
    trim_m, "Trim", "Trim by the stern", "m";
    density_t_m3, "Density", "Density of the water", "t/m³";
    volume_m3, "Volume", "Displaced volume", "m³";
    displacement_t, "Displ.", "Displacement", "t";
    wetted_area_m2, "Wetted", "Wetted area", "m²";
    lcb_m, "LCB", "Centre of buoyancy, x", "m";
    lcb_percent, "LCB%", "The same, forward of midships", "% L";
    kb_m, "KB", "Centre of buoyancy above the baseline", "m";
    waterplane_area_m2, "Awp", "Waterplane area", "m²";
    lcf_m, "LCF", "Centre of flotation, x", "m";
    bmt_m, "BMt", "Transverse metacentric radius", "m";
    bml_m, "BMl", "Longitudinal metacentric radius", "m";
    kmt_m, "KMt", "Transverse metacentre above the baseline", "m";
    kml_m, "KMl", "Longitudinal metacentre above the baseline", "m";
    tpc_t_cm, "TPC", "Mass to sink one centimetre", "t/cm";
    mct_t_m_cm, "MCT", "Moment to trim one centimetre", "t·m/cm";
    length_m, "L", "Reference length", "m";
    midship_m, "Midship", "Its middle, x", "m";
    waterline_length_m, "Lwl", "Waterline length", "m";
    waterline_beam_m, "Bwl", "Waterline beam", "m";
    midship_area_m2, "Am", "Midship section area", "m²";
    transom_area_m2, "At", "Open transom under water", "m²";
    cb, "Cb", "Block coefficient", "";
    cp, "Cp", "Prismatic coefficient", "";
    cm, "Cm", "Midship section coefficient", "";
    cw, "Cw", "Waterplane coefficient", "";
}
