/// The length unit of a written file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// What CAD systems expect.
    #[default]
    Millimetre,
    /// 10 mm.
    Centimetre,
    /// 1,000 mm.
    Metre,
    /// 25.4 mm.
    Inch,
    /// 304.8 mm.
    Foot,
}

impl Unit {
    /// The unit's length in metres.
    pub fn metres(self) -> f64 {
        match self {
            Unit::Millimetre => 0.001,
            Unit::Centimetre => 0.01,
            Unit::Metre => 1.0,
            Unit::Inch => 0.0254,
            Unit::Foot => 0.3048,
        }
    }

    /// `mm`, `cm`, `m`, `in` or `ft`.
    pub fn symbol(self) -> &'static str {
        match self {
            Unit::Millimetre => "mm",
            Unit::Centimetre => "cm",
            Unit::Metre => "m",
            Unit::Inch => "in",
            Unit::Foot => "ft",
        }
    }

    /// Global parameters 14 and 15.
    pub(crate) fn flag_and_name(self) -> (usize, &'static str) {
        match self {
            Unit::Millimetre => (2, "MM"),
            Unit::Centimetre => (10, "CM"),
            Unit::Metre => (6, "M"),
            Unit::Inch => (1, "INCH"),
            Unit::Foot => (4, "FT"),
        }
    }
}
