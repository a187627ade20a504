use loftsman_nurbs::Vec3;

/// What a curve is on the hull.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// The centreline: stern, keel and stem, on y = 0.
    Profile,
    /// The top edge.
    Deck,
    /// The aft edge.
    Transom,
    /// A chine or knuckle line, across which the hull has a corner.
    Knuckle,
    /// A cut at constant x.
    Station,
    /// A cut at constant z.
    Waterline,
    /// A cut at constant y.
    Buttock,
    /// Any other curve that lies on the hull.
    Diagonal,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Kind] = &[
        Kind::Profile,
        Kind::Deck,
        Kind::Transom,
        Kind::Knuckle,
        Kind::Station,
        Kind::Waterline,
        Kind::Buttock,
        Kind::Diagonal,
    ];

    /// The word for this kind in the net CSV.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Profile => "profile",
            Kind::Deck => "deck",
            Kind::Transom => "transom",
            Kind::Knuckle => "knuckle",
            Kind::Station => "station",
            Kind::Waterline => "waterline",
            Kind::Buttock => "buttock",
            Kind::Diagonal => "diagonal",
        }
    }

    /// The kind that `name` stands for, in any letter case.
    pub fn from_name(name: &str) -> Option<Kind> {
        Kind::ALL.iter().copied().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    /// Whether curves of this kind bound the half hull.
    pub fn is_rim(self) -> bool {
        matches!(self, Kind::Profile | Kind::Deck | Kind::Transom)
    }
}

/// One point of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NetPoint {
    /// Where it is, in metres.
    pub position: Vec3,
    /// Whether its curve has a corner here.
    pub knuckle: bool,
    /// The line or row of the file it came from, for messages.
    pub line: Option<u32>,
    /// Whether it was estimated to complete the lines, and so counts for less than a given point.
    pub inferred: bool,
}

impl NetPoint {
    /// A point that came from no file.
    pub fn new(position: Vec3, knuckle: bool) -> Self {
        Self { position, knuckle, line: None, inferred: false }
    }

    /// A point that was estimated, not given.
    pub fn estimate(position: Vec3) -> Self {
        Self { inferred: true, ..Self::new(position, false) }
    }
}

/// One curve of the net: its points in order, in either direction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NetCurve {
    /// The user's name for it.
    pub name: String,
    /// What it is on the hull.
    pub kind: Kind,
    /// Its points.
    pub points: Vec<NetPoint>,
}

impl NetCurve {
    /// A curve through `points`.
    pub fn new(name: impl Into<String>, kind: Kind, points: Vec<NetPoint>) -> Self {
        Self { name: name.into(), kind, points }
    }

    /// A curve without corners through `positions`.
    pub fn smooth(name: impl Into<String>, kind: Kind, positions: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(name, kind, positions.into_iter().map(|p| NetPoint::new(p, false)).collect())
    }

    /// The positions of its points.
    pub fn positions(&self) -> impl DoubleEndedIterator<Item = Vec3> + ExactSizeIterator + '_ {
        self.points.iter().map(|p| p.position)
    }
}

/// A ship's lines.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Net {
    /// The curves, in any order.
    pub curves: Vec<NetCurve>,
}

impl Net {
    /// A net of `curves`.
    pub fn new(curves: Vec<NetCurve>) -> Self {
        Self { curves }
    }

    /// The curves of one kind.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &NetCurve> {
        self.curves.iter().filter(move |curve| curve.kind == kind)
    }

    /// Every given point.
    pub fn positions(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.curves.iter().flat_map(NetCurve::positions)
    }

    /// The lowest and the highest corner of the box around the points, if there are any.
    pub fn bounds(&self) -> Option<[Vec3; 2]> {
        self.positions().map(|p| [p, p]).reduce(|a, b| [a[0].inf(&b[0]), a[1].sup(&b[1])])
    }

    /// The net with every point moved by `map`.
    pub fn mapped(&self, map: impl Fn(Vec3) -> Vec3) -> Self {
        let mut net = self.clone();
        for point in net.curves.iter_mut().flat_map(|curve| &mut curve.points) {
            point.position = map(point.position);
        }
        net
    }
}
