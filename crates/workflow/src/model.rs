use crate::Error;
use loftsman_analysis::{Report, Settings};
use loftsman_brep::TriangleMesh;
use loftsman_lines::{Diagnostic, Net};
use loftsman_nurbs::{Face, Vec3};
use loftsman_solid::Region;
use loftsman_surfacing::Hull;
use std::path::PathBuf;

/// A hull's surfaces, with the lines they were made from.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) name: String,
    /// The files that must not be written over.
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) net: Option<Net>,
    pub(crate) skin: Skin,
    pub(crate) notes: Vec<String>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) bow_at_low_x: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Skin {
    Patches(Hull),
    /// One interpolating surface, and the distance to the given points that it aimed for.
    Single {
        faces: Vec<Face>,
        tolerance: f64,
    },
    Foreign {
        faces: Vec<Face>,
        knuckles: Vec<Vec<Vec3>>,
    },
    Mesh(TriangleMesh),
}

impl Model {
    /// A model of finished surfaces.
    pub fn from_faces(name: impl Into<String>, faces: Vec<Face>) -> Self {
        let skin = Skin::Foreign { faces, knuckles: Vec::new() };
        Self {
            name: name.into(),
            sources: Vec::new(),
            net: None,
            skin,
            notes: Vec::new(),
            diagnostics: Vec::new(),
            bow_at_low_x: false,
        }
    }

    /// The hull's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The surfaces, in metres. A [mesh](Self::mesh) has none.
    pub fn faces(&self) -> &[Face] {
        match &self.skin {
            Skin::Patches(hull) => &hull.faces,
            Skin::Single { faces, .. } | Skin::Foreign { faces, .. } => faces,
            Skin::Mesh(_) => &[],
        }
    }

    /// The triangles, if the model is a mesh that was taken as it is.
    pub fn mesh(&self) -> Option<&TriangleMesh> {
        match &self.skin {
            Skin::Mesh(mesh) => Some(mesh),
            _ => None,
        }
    }

    /// Whether x grows aft, as it may in a model that came as surfaces or as a mesh.
    pub fn bow_at_low_x(&self) -> bool {
        self.bow_at_low_x
    }

    /// The surfaces, for work that a mesh cannot serve.
    pub(crate) fn surfaces(&self) -> Result<&[Face], Error> {
        match self.skin {
            Skin::Mesh(_) => Err(self.refuse("this is a mesh, which has no surfaces; make them with `loftsman build`")),
            _ => Ok(self.faces()),
        }
    }

    /// The lines that were surfaced, unless the surfaces came from a file.
    pub fn net(&self) -> Option<&Net> {
        self.net.as_ref()
    }

    /// The layout of the patches, if the default method made them.
    pub fn hull(&self) -> Option<&Hull> {
        match &self.skin {
            Skin::Patches(hull) => Some(hull),
            _ => None,
        }
    }

    /// Polylines along which the hull is known to have a corner on purpose.
    pub fn knuckles(&self) -> &[Vec<Vec3>] {
        match &self.skin {
            Skin::Patches(Hull { knuckles, .. }) | Skin::Foreign { knuckles, .. } => knuckles,
            Skin::Single { .. } | Skin::Mesh(_) => &[],
        }
    }

    /// What was mended or could not be held on the way here; the user should see each one.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The [notes](Self::notes) as values, in the same order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The distance to the given points that the fit aimed for.
    pub(crate) fn tolerance(&self) -> Option<f64> {
        match self.skin {
            Skin::Patches(Hull { tolerance, .. }) | Skin::Single { tolerance, .. } => Some(tolerance),
            Skin::Foreign { .. } | Skin::Mesh(_) => None,
        }
    }

    pub(crate) fn refuse(&self, problem: impl std::fmt::Display) -> Error {
        Error::refused(crate::open::label(&self.sources, &self.name), problem)
    }
}

/// Finds and measures the seams; the model's knuckles are added to those of `settings`. In patches
/// of our own making, and in an open hull whose file declares its knuckles, no other seam passes for a knuckle.
pub fn check(model: &Model, settings: &Settings) -> Result<Report, Error> {
    let mut settings = settings.clone();
    settings.knuckles.extend_from_slice(model.knuckles());
    // The corners between a closed hull and its caps are not among the declared knuckles.
    let caps = [Region::Deck, Region::Transom, Region::Centreplane, Region::Waterplane].map(Region::name);
    let has_caps = model.faces().iter().any(|face| caps.iter().any(|cap| face.name.starts_with(cap)));
    settings.knuckles_complete |= model.hull().is_some() || !(model.knuckles().is_empty() || has_caps);
    settings.bow_at_low_x |= model.bow_at_low_x;
    loftsman_analysis::check(model.surfaces()?, &settings).map_err(|error| model.refuse(error))
}
