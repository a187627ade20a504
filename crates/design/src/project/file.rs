//! The project file: TOML, one point a line.

use super::revision::{Revision, Splice};
use super::{Change, Project, ProjectSettings};
use crate::error::within;
use crate::{Edit, Error, Ship, text};
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::{Curve, KnotVector, Vec3};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::sync::Arc;

/// The key that marks a project and holds its format's version.
const MARK: &str = "loftsman_project";
/// Version 2 adds revisions and estimated points. A project without either is written as version 1,
/// which older releases can open.
const VERSION: i64 = 2;
/// No coordinate of a hull, in metres, is larger.
const LARGEST: f64 = 1e6;
/// The most points in a project, and control points in an edit; both are far above real use.
const MOST_POINTS: [usize; 2] = [1_000_000, 1000];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "loftsman_project")]
    _version: i64,
    #[serde(default)]
    settings: ProjectSettings,
    ship: Option<Ship>,
    #[serde(default)]
    edit: Vec<StoredEdit>,
    #[serde(default)]
    revision: Vec<StoredRevision>,
    #[serde(default)]
    curve: Vec<StoredCurve>,
    #[serde(rename = "end")]
    _end: End,
}

/// An empty last table, which tells a whole file from one that was cut off between two curves.
#[derive(Deserialize)]
struct End {}

#[derive(Serialize)]
struct Head<'a> {
    loftsman_project: i64,
    settings: &'a ProjectSettings,
    ship: Option<&'a Ship>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredCurve {
    name: String,
    kind: String,
    #[serde(default)]
    knuckles: Vec<usize>,
    #[serde(default)]
    inferred: Vec<usize>,
    points: Vec<[f64; 3]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRevision {
    /// Its place among the edits of both kinds, from 1.
    number: usize,
    label: String,
    within: Option<StoredBall>,
    #[serde(default)]
    delete: Vec<usize>,
    #[serde(default)]
    splice: Vec<StoredSplice>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredBall {
    centre: [f64; 3],
    radius: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSplice {
    index: usize,
    first: usize,
    replaces: usize,
    curve: StoredCurve,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredEdit {
    curve: String,
    index: usize,
    fair: bool,
    knots: Vec<f64>,
    parent: Vec<[f64; 3]>,
    changed: Vec<[f64; 3]>,
    weights: Vec<f64>,
}

impl Project {
    /// Whether `text` claims to be a project file, of any version.
    pub fn recognises(text: &str) -> bool {
        version(text).is_some()
    }

    /// Reads a project file and makes its edits again.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        // The version comes first: a later format need not even parse.
        match version(text).map(str::parse::<i64>) {
            Some(Ok(1..=VERSION)) => {}
            Some(Ok(found @ 1..)) => return Err(Error::NewerVersion { found, supported: VERSION }),
            _ => {
                return Err(Error::File(format!(
                    "this is not a project; one starts with a line such as {MARK} = {VERSION}"
                )));
            }
        }
        let text = &text.replace("\r\n", "\n").replace('\r', "\n");
        // A file that stops in the middle of a list is no TOML either, but that is not the cause.
        if !text.lines().rev().any(|line| line.trim_start().starts_with("[end]")) {
            return Err(Error::File("the project is cut off: its last line, [end], is missing".into()));
        }
        let file: File = text::parse(text)?;
        let count = file.curve.iter().map(|curve| curve.points.len()).sum::<usize>();
        within("the number of points", count as f64, [1.0, MOST_POINTS[0] as f64], "")?;
        let curves = file.curve.into_iter().map(|curve| {
            let name = curve.name.clone();
            curve.read().map_err(|error| Error::File(format!("curve {name:?}: {error}")))
        });
        let net = Net::new(curves.collect::<Result<_, _>>()?);
        let mut project = Self { settings: file.settings, ship: file.ship, ..Self::new(net) };
        let (mut edits, mut revisions) = (file.edit.into_iter(), file.revision.into_iter().peekable());
        for number in 1..=edits.len() + revisions.len() {
            let revision = revisions.next_if(|revision| revision.number == number).map(StoredRevision::read);
            let change = revision.or_else(|| edits.next().map(|edit| edit.read().map(Change::Curve)));
            let change =
                change.unwrap_or_else(|| Err(Error::File("it is missing, or the revisions are out of order".into())));
            let made = change.and_then(|change| project.make(Arc::new(change)));
            made.map_err(|error| Error::File(format!("edit {number}: {error}")))?;
        }
        Ok(project)
    }

    /// Writes the project file. Every number reads back exactly.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let has_estimates = self.parent.curves.iter().flat_map(|curve| &curve.points).any(|point| point.inferred);
        let version = if has_estimates || self.edits().len() < self.edits.len() { VERSION } else { 1 };
        let head = Head { loftsman_project: version, settings: &self.settings, ship: self.ship() };
        writeln!(out, "# A Loftsman project. Lengths are in metres; x runs forward, y outboard and z up.")?;
        write!(out, "{}", toml::to_string(&head).map_err(io::Error::other)?)?;
        for (number, change) in (1..).zip(&self.edits) {
            match &**change {
                Change::Curve(edit) => write_edit(&mut out, edit)?,
                Change::Revision(revision) => write_revision(&mut out, number, revision)?,
            }
        }
        for curve in &self.parent.curves {
            write_curve(&mut out, "\n[[curve]]", curve)?;
        }
        writeln!(out, "\n[end]")?;
        out.flush()
    }
}

/// What follows the mark. It is sought a few lines in, so that a project with something pasted
/// before it is refused as a project, and not misread as a list of points.
fn version(text: &str) -> Option<&str> {
    const LINES: usize = 5;
    let lines = text.trim_start_matches('\u{feff}').split(['\r', '\n']).filter_map(|line| line.split('#').next());
    let mut pairs = lines.filter(|line| !line.trim().is_empty()).take(LINES).filter_map(|line| line.split_once('='));
    pairs.find(|(key, _)| key.trim() == MARK).map(|(_, value)| value.trim())
}

fn quoted(name: &str) -> toml::Value {
    toml::Value::String(name.into())
}

fn write_edit(out: &mut impl Write, edit: &Edit) -> io::Result<()> {
    let weights: Vec<f64> = (0..edit.changed.points().len()).map(|i| edit.weight(i)).collect();
    writeln!(out, "\n[[edit]]\ncurve = {}\nindex = {}\nfair = {}", quoted(&edit.name), edit.index, edit.fair)?;
    writeln!(out, "knots = {:?}\nweights = {weights:?}", edit.parent.knots().as_slice())?;
    write_points(out, "parent", edit.parent.points().iter().copied())?;
    write_points(out, "changed", edit.changed.points().iter().copied())
}

fn write_revision(out: &mut impl Write, number: usize, revision: &Revision) -> io::Result<()> {
    writeln!(out, "\n[[revision]]\nnumber = {number}\nlabel = {}", quoted(&revision.label))?;
    if let Some((centre, radius)) = revision.within {
        writeln!(out, "within = {{ centre = {:?}, radius = {radius:?} }}", centre.as_slice())?;
    }
    write_indices(out, "delete", &revision.deleted)?;
    for Splice { index, first, replaces, curve } in &revision.splices {
        writeln!(out, "\n[[revision.splice]]\nindex = {index}\nfirst = {first}\nreplaces = {replaces}")?;
        write_curve(out, "[revision.splice.curve]", curve)?;
    }
    Ok(())
}

fn write_curve(out: &mut impl Write, heading: &str, curve: &NetCurve) -> io::Result<()> {
    writeln!(out, "{heading}\nname = {}\nkind = \"{}\"", quoted(&curve.name), curve.kind.name())?;
    let those =
        |is: fn(&NetPoint) -> bool| (0..curve.points.len()).filter(|&i| is(&curve.points[i])).collect::<Vec<_>>();
    write_indices(out, "knuckles", &those(|point| point.knuckle))?;
    write_indices(out, "inferred", &those(|point| point.inferred))?;
    write_points(out, "points", curve.positions())
}

fn write_indices(out: &mut impl Write, key: &str, indices: &[usize]) -> io::Result<()> {
    if indices.is_empty() { Ok(()) } else { writeln!(out, "{key} = {indices:?}") }
}

fn write_points(out: &mut impl Write, key: &str, points: impl Iterator<Item = Vec3>) -> io::Result<()> {
    writeln!(out, "{key} = [")?;
    for point in points {
        writeln!(out, "  {:?},", point.as_slice())?;
    }
    writeln!(out, "]")
}

fn positions(points: Vec<[f64; 3]>) -> Result<Vec<Vec3>, Error> {
    points.iter().flatten().try_for_each(|&value| within("a coordinate", value, [-LARGEST, LARGEST], " m"))?;
    Ok(points.into_iter().map(Vec3::from).collect())
}

impl StoredCurve {
    fn read(self) -> Result<NetCurve, Error> {
        let kinds = || Kind::ALL.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ");
        let kind = Kind::from_name(&self.kind)
            .ok_or_else(|| Error::value("kind", &self.kind, format!("write one of {}", kinds())))?;
        let mut points: Vec<NetPoint> = positions(self.points)?.into_iter().map(|p| NetPoint::new(p, false)).collect();
        let beyond = |what: &str, i: usize| Error::value(what, i, "count the curve's points from 0");
        for i in self.knuckles {
            points.get_mut(i).ok_or_else(|| beyond("a knuckle", i))?.knuckle = true;
        }
        for i in self.inferred {
            points.get_mut(i).ok_or_else(|| beyond("an inferred point", i))?.inferred = true;
        }
        Ok(NetCurve::new(self.name, kind, points))
    }
}

impl StoredRevision {
    fn read(self) -> Result<Change, Error> {
        let splices = self.splice.into_iter().map(|StoredSplice { index, first, replaces, curve }| {
            Ok(Splice { index, first, replaces, curve: curve.read()? })
        });
        let splices = splices.collect::<Result<_, Error>>()?;
        let within = self.within.map(StoredBall::read).transpose()?;
        Ok(Change::Revision(Revision { label: self.label, deleted: self.delete, splices, within }))
    }
}

impl StoredBall {
    fn read(self) -> Result<(Vec3, f64), Error> {
        within("the radius", self.radius, [1.0 / LARGEST, LARGEST], " m")?;
        Ok((positions(vec![self.centre])?[0], self.radius))
    }
}

impl StoredEdit {
    fn read(self) -> Result<Edit, Error> {
        within("the number of control points", self.parent.len() as f64, [4.0, MOST_POINTS[1] as f64], "")?;
        self.weights.iter().try_for_each(|&weight| within("a weight", weight, crate::edit::WEIGHTS, ""))?;
        let knots = KnotVector::new(3, self.knots)?;
        let weights = self.weights.iter().any(|&weight| weight != 1.0).then_some(self.weights);
        Ok(Edit {
            index: self.index,
            name: self.curve,
            parent: Curve::new(knots.clone(), positions(self.parent)?, None)?,
            changed: Curve::new(knots, positions(self.changed)?, weights)?,
            fair: self.fair,
        })
    }
}
