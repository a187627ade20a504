use crate::Shell;
use loftsman_nurbs::Face;

/// The part of a closed hull that a face belongs to, as a CFD case names its boundaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Region {
    /// The faces that were given.
    Hull,
    /// What closes the top.
    Deck,
    /// What closes an open end.
    Transom,
    /// What closes a half hull at y = 0.
    Centreplane,
    /// What closes a hull that was cut at a waterline.
    Waterplane,
}

impl Region {
    /// One lower-case word.
    pub fn name(self) -> &'static str {
        match self {
            Region::Hull => "hull",
            Region::Deck => "deck",
            Region::Transom => "transom",
            Region::Centreplane => "centreplane",
            Region::Waterplane => "waterplane",
        }
    }
}

/// A closed hull.
#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    pub(crate) shell: Shell,
    pub(crate) regions: Vec<Region>,
    pub(crate) volume: f64,
    pub(crate) notes: Vec<String>,
}

impl Solid {
    /// The faces with their shared edges.
    pub fn shell(&self) -> &Shell {
        &self.shell
    }

    /// The hull's faces and the caps, all facing outward.
    pub fn faces(&self) -> &[Face] {
        self.shell.faces()
    }

    /// The region of each face.
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// In m³, integrated on the surfaces.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// What had to be bridged, moved or assumed; the user should see each one.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
