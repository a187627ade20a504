use crate::edits::{self, Kept};
use crate::model::Skin;
use crate::warnings::{as_diagnostics, sentences};
use crate::{Content, Error, Input, Model};
use loftsman_design::ProjectSettings;
use loftsman_lines::{Diagnostic, DiagnosticKind, Net};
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
    /// Whether the method was chosen on purpose, even if it is the default one.
    pub(crate) is_method_given: bool,
    /// The same for the edge tolerance.
    pub(crate) is_edge_tolerance_given: bool,
}

impl BuildOptions {
    /// Chooses the method, so that it overrides a project's own even if it is the default.
    pub fn set_method(&mut self, method: BuildMethod) {
        (self.method, self.is_method_given) = (method, true);
    }

    /// Chooses the edge tolerance in metres, so that it overrides a project's own even if it is the default.
    pub fn set_edge_tolerance(&mut self, tolerance: f64) {
        (self.settings.edge_tolerance, self.is_edge_tolerance_given) = (tolerance, true);
    }

    /// The `saved` options of a project, overridden by those of these options that were given. An
    /// option counts as given if it differs from its default or was chosen with its `set_` method.
    pub fn over(&self, mut saved: Self) -> Self {
        let (given, settings) = (&self.settings, &mut saved.settings);
        settings.tolerance = given.tolerance.or(settings.tolerance);
        settings.edge_tolerance = self.given_edge_tolerance().unwrap_or(settings.edge_tolerance);
        settings.refine &= given.refine;
        settings.monitor = given.monitor.clone();
        if !given.boundaries.is_empty() {
            settings.boundaries = given.boundaries.clone();
        }
        Self { method: self.given_method().unwrap_or(saved.method), resurface: self.resurface, ..saved }
    }

    /// Writes the options that were given into a project's `settings`.
    pub fn override_settings(&self, settings: &mut ProjectSettings) {
        settings.tolerance = self.settings.tolerance.or(settings.tolerance);
        settings.edge_tolerance = self.given_edge_tolerance().or(settings.edge_tolerance);
        settings.refine &= self.settings.refine;
        settings.iterative = self.given_method().map_or(settings.iterative, |method| method == BuildMethod::Iterative);
    }

    fn given_method(&self) -> Option<BuildMethod> {
        (self.is_method_given || self.method != BuildMethod::default()).then_some(self.method)
    }

    fn given_edge_tolerance(&self) -> Option<f64> {
        let tolerance = self.settings.edge_tolerance;
        (self.is_edge_tolerance_given || tolerance != Self::default().settings.edge_tolerance).then_some(tolerance)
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

/// Surfaces the input's lines. Finished surfaces and meshes stay as they are unless `options` say otherwise.
/// A project's hull is that of its first lines, followed through each edit.
pub fn build(input: &Input, options: &BuildOptions) -> Result<Model, Error> {
    build_from(input, options, None)
}

/// Builds one project again and again while it is edited. It keeps a few of the hulls, so that a local
/// edit, its undo and its redo take a fraction of a build. Threads may share it.
#[derive(Default)]
pub struct Rebuilder(Kept);

impl Rebuilder {
    /// Gives the same model as [`build`].
    pub fn build(&self, input: &Input, options: &BuildOptions) -> Result<Model, Error> {
        build_from(input, options, Some(&self.0))
    }
}

fn build_from(input: &Input, options: &BuildOptions, kept: Option<&Kept>) -> Result<Model, Error> {
    let mut diagnostics = Vec::new();
    let (net, skin) = match &input.content {
        Content::Faces(faces) if !options.resurface => {
            (None, Skin::Foreign { faces: faces.clone(), knuckles: input.knuckles.clone() })
        }
        Content::Mesh(mesh) if !options.resurface => (None, Skin::Mesh(mesh.clone())),
        _ => {
            let (net, tolerance) = input.lines_and_tolerance(&mut diagnostics)?;
            let mut options = options.clone();
            options.settings.tolerance = options.settings.tolerance.or(tolerance);
            let skin = surface(&net, &options, input, kept, &mut diagnostics)?;
            (Some(net), skin)
        }
    };
    let notes = sentences(&diagnostics);
    Ok(Model {
        name: input.name.clone(),
        sources: input.paths.clone(),
        net,
        skin,
        notes,
        diagnostics,
        bow_at_low_x: input.bow_at_low_x,
    })
}

impl Input {
    /// The lines, cut from the surfaces or the mesh if the files hold those. What the cutting had to leave out
    /// or bridge is added to `notes`.
    pub fn lines(&self, notes: &mut Vec<String>) -> Result<Net, Error> {
        let mut diagnostics = Vec::new();
        let net = self.diagnosed_lines(&mut diagnostics)?;
        notes.extend(sentences(&diagnostics));
        Ok(net)
    }

    /// The same as [`lines`](Self::lines), with the notes as values.
    pub fn diagnosed_lines(&self, diagnostics: &mut Vec<Diagnostic>) -> Result<Net, Error> {
        Ok(self.lines_and_tolerance(diagnostics)?.0)
    }

    /// Also gives the tolerance that a coarse or rough mesh deserves.
    fn lines_and_tolerance(&self, diagnostics: &mut Vec<Diagnostic>) -> Result<(Net, Option<f64>), Error> {
        let cut = match &self.content {
            Content::Faces(faces) => loftsman_heal::cut_net(faces).map(|(net, notes)| (net, notes, None)),
            Content::Mesh(mesh) => {
                loftsman_heal::cut_net_from_mesh(mesh).map(|cut| (cut.net, cut.notes, cut.tolerance))
            }
            _ => return Ok((self.net().cloned().unwrap_or_default(), None)),
        };
        let (net, remarks, tolerance) = cut.map_err(|error| Error::refused(self.label(), error))?;
        diagnostics.extend(as_diagnostics(remarks));
        Ok((net, tolerance))
    }
}

fn surface(
    net: &Net,
    options: &BuildOptions,
    input: &Input,
    kept: Option<&Kept>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Skin, Error> {
    match options.method {
        BuildMethod::Patches => {
            let settings = &options.settings;
            let hull = match (&input.content, kept) {
                (Content::Project(project), Some(kept)) => kept.surface(project, settings),
                (Content::Project(project), None) => edits::at_once(project, settings).map(|made| made.hull().clone()),
                _ => loftsman_surfacing::build(net, settings),
            };
            let hull = hull.map_err(|source| Error::Surfacing { name: input.label(), source: source.into() })?;
            diagnostics.extend_from_slice(&hull.diagnostics);
            Ok(Skin::Patches(hull))
        }
        BuildMethod::Iterative => {
            let mut settings = loftsman_design::iterative::Options::default();
            settings.tolerance = options.settings.tolerance.unwrap_or(settings.tolerance);
            let fit = loftsman_design::iterative::surface_net(net, &settings)
                .map_err(|error| Error::refused(input.label(), error))?;
            diagnostics.extend(fit.warning().map(|text| Diagnostic::new(DiagnosticKind::MissedTolerance, text)));
            Ok(Skin::Single { faces: vec![Face::new("hull", fit.surface)], tolerance: settings.tolerance })
        }
    }
}
