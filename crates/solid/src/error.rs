use loftsman_nurbs::Vec3;

/// Why a hull could not be closed or sewn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no faces, or none with an area.
    #[error("there are no faces to join")]
    Empty,
    /// There is an opening near this point that is neither the deck nor a transom.
    #[error("the hull has a crack or a hole near {}; {HEAL}", place(.0))]
    Leak(Vec3),
    /// The faces around this point cannot all look outward.
    #[error("faces overlap or fold back near {}; {HEAL}", place(.0))]
    Overlap(Vec3),
    /// Every cap that was tried over the opening at this point folds.
    #[error("the opening near {} is too winding to cap; close the hull at a waterline below it", place(.0))]
    Winding(Vec3),
    /// A half hull reaches through the centreplane, farthest at this point.
    #[error("the half hull passes through its centreplane y = 0 near {}; {HEAL}", place(.0))]
    Crossing(Vec3),
    /// A hull with both sides has no mirror image of this point.
    #[error("the two sides differ near {}; only an open hull that is symmetric about y = 0 can be closed", place(.0))]
    Asymmetric(Vec3),
    /// The waterline does not pass through the hull.
    #[error("the waterline z = {waterline} m misses the hull; choose one between {lowest:.3} m and {highest:.3} m")]
    Waterline {
        /// The height that was asked for.
        waterline: f64,
        /// The hull's lowest z.
        lowest: f64,
        /// The hull's highest z.
        highest: f64,
    },
    /// The plane only grazes a face near this point, so that the cut cannot be followed.
    #[error("the cut grazes the hull near {}; choose a waterline a little higher or lower", place(.0))]
    Grazing(Vec3),
    /// An edge or a face has no extent.
    #[error("an edge is degenerate ({0}); {HEAL}")]
    Degenerate(#[from] loftsman_nurbs::Error),
}

const HEAL: &str = "surface the hull afresh, or export it as loose faces";

pub(crate) fn place(point: &Vec3) -> String {
    format!("x = {:.3}, y = {:.3}, z = {:.3} m", point.x, point.y, point.z)
}
