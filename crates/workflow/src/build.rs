use crate::model::Skin;
use crate::{Content, Error, Input, Model};
use loftsman_lines::Net;
use loftsman_nurbs::Face;

/// How to surface an input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The tolerance, the refinement, and the monitor that reports progress and cancels.
    pub settings: loftsman_surfacing::Settings,
    /// Patches, or a single surface.
    pub method: BuildMethod,
    /// Whether to cut a net from finished surfaces and surface that afresh, or to keep them.
    pub resurface: bool,
}

impl BuildOptions {
    /// The `saved` options of a project, overridden by whatever in these differs from the defaults.
    pub fn over(&self, mut saved: Self) -> Self {
        let (given, usual, settings) = (&self.settings, Self::default(), &mut saved.settings);
        settings.tolerance = given.tolerance.or(settings.tolerance);
        settings.refine &= given.refine;
        settings.monitor = given.monitor.clone();
        if given.edge_tolerance != usual.settings.edge_tolerance {
            settings.edge_tolerance = given.edge_tolerance;
        }
        if !given.boundaries.is_empty() {
            settings.boundaries = given.boundaries.clone();
        }
        let method = if self.method == usual.method { saved.method } else { self.method };
        Self { method, resurface: self.resurface, ..saved }
    }
}

/// A way to surface a net.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildMethod {
    /// Fair, watertight patches laid out from the hull's shape.
    #[default]
    Patches,
    /// A single surface through the stations, by residual iteration.
    Iterative,
}

impl BuildMethod {
    /// Every method.
    pub const ALL: &[BuildMethod] = &[Self::Patches, Self::Iterative];

    /// Its word on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Patches => "patches",
            Self::Iterative => "iterative",
        }
    }
}

/// Surfaces the input's lines. Finished surfaces stay as they are unless `options` say otherwise.
pub fn build(input: &Input, options: &BuildOptions) -> Result<Model, Error> {
    let mut notes = Vec::new();
    let (net, skin) = match &input.content {
        Content::Faces(faces) if !options.resurface => {
            (None, Skin::Foreign { faces: faces.clone(), knuckles: input.knuckles.clone() })
        }
        _ => {
            let net = input.lines(&mut notes)?;
            let skin = surface(&net, options, input, &mut notes)?;
            (Some(net), skin)
        }
    };
    Ok(Model { name: input.name.clone(), sources: input.paths.clone(), net, skin, notes })
}

impl Input {
    /// The lines, cut from the surfaces if the files hold those. What the cutting had to leave out
    /// or bridge is added to `notes`.
    pub fn lines(&self, notes: &mut Vec<String>) -> Result<Net, Error> {
        let Content::Faces(faces) = &self.content else {
            return Ok(self.net().cloned().unwrap_or_default());
        };
        let (net, said) = loftsman_hydro::cut_net(faces).map_err(|error| Error::refused(self.label(), error))?;
        notes.extend(said);
        Ok(net)
    }
}

fn surface(net: &Net, options: &BuildOptions, input: &Input, notes: &mut Vec<String>) -> Result<Skin, Error> {
    match options.method {
        BuildMethod::Patches => {
            let hull = loftsman_surfacing::build(net, &options.settings)
                .map_err(|source| Error::Surfacing { name: input.label(), source: source.into() })?;
            notes.extend_from_slice(&hull.notes);
            Ok(Skin::Patches(hull))
        }
        BuildMethod::Iterative => {
            let mut settings = loftsman_design::iterative::Options::default();
            settings.tolerance = options.settings.tolerance.unwrap_or(settings.tolerance);
            let fit = loftsman_design::iterative::surface_net(net, &settings)
                .map_err(|error| Error::refused(input.label(), error))?;
            notes.extend(fit.warning());
            Ok(Skin::Single { faces: vec![Face::new("hull", fit.surface)], tolerance: settings.tolerance })
        }
    }
}
