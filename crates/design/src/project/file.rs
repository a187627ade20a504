//! The project file: TOML, one point a line.

use super::{Project, ProjectSettings};
use crate::error::within;
use crate::{Edit, Error, Ship, text};
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::{Curve, KnotVector, Vec3};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

/// The key that marks a project and holds its format's version.
const MARK: &str = "loftsman_project";
const VERSION: i64 = 1;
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
    curve: Vec<StoredCurve>,
    end: Option<End>,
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
    points: Vec<[f64; 3]>,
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
                return Err(Error::File(format!("this is not a project; one starts with the line {MARK} = {VERSION}")));
            }
        }
        let file: File = text::parse(text)?;
        if file.end.is_none() {
            return Err(Error::File("the project is cut off: its last line, [end], is missing".into()));
        }
        let count = file.curve.iter().map(|curve| curve.points.len()).sum::<usize>();
        within("the number of points", count as f64, [1.0, MOST_POINTS[0] as f64], "")?;
        let curves = file.curve.into_iter().map(|curve| {
            let name = curve.name.clone();
            curve.read().map_err(|error| Error::File(format!("curve {name:?}: {error}")))
        });
        let net = Net::new(curves.collect::<Result<_, _>>()?);
        let mut project = Self { settings: file.settings, ship: file.ship, ..Self::new(net) };
        for (number, edit) in (1..).zip(file.edit) {
            let made = edit.read().and_then(|edit| project.push(edit));
            made.map_err(|error| Error::File(format!("edit {number}: {error}")))?;
        }
        Ok(project)
    }

    /// Writes the project file. Every number reads back exactly.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let head = Head { loftsman_project: VERSION, settings: &self.settings, ship: self.ship() };
        writeln!(out, "# A Loftsman project. Lengths are in metres; x runs forward, y outboard and z up.")?;
        write!(out, "{}", toml::to_string(&head).map_err(io::Error::other)?)?;
        for edit in self.edits() {
            let weights: Vec<f64> = (0..edit.changed.points().len()).map(|i| edit.weight(i)).collect();
            writeln!(out, "\n[[edit]]\ncurve = {}\nindex = {}\nfair = {}", quoted(&edit.name), edit.index, edit.fair)?;
            writeln!(out, "knots = {:?}\nweights = {weights:?}", edit.parent.knots().as_slice())?;
            write_points(&mut out, "parent", edit.parent.points().iter().copied())?;
            write_points(&mut out, "changed", edit.changed.points().iter().copied())?;
        }
        for curve in &self.parent.curves {
            writeln!(out, "\n[[curve]]\nname = {}\nkind = \"{}\"", quoted(&curve.name), curve.kind.name())?;
            let knuckles: Vec<usize> = (0..curve.points.len()).filter(|&i| curve.points[i].knuckle).collect();
            if !knuckles.is_empty() {
                writeln!(out, "knuckles = {knuckles:?}")?;
            }
            write_points(&mut out, "points", curve.positions())?;
        }
        writeln!(out, "\n[end]")?;
        out.flush()
    }
}

/// What follows the mark on the first line that is not a comment.
fn version(text: &str) -> Option<&str> {
    let mut lines = text.trim_start_matches('\u{feff}').lines().filter_map(|line| line.split('#').next());
    let (key, value) = lines.find(|line| !line.trim().is_empty())?.split_once('=')?;
    (key.trim() == MARK).then(|| value.trim())
}

fn quoted(name: &str) -> toml::Value {
    toml::Value::String(name.into())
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
        for i in self.knuckles {
            points.get_mut(i).ok_or_else(|| Error::value("a knuckle", i, "count the curve's points from 0"))?.knuckle =
                true;
        }
        Ok(NetCurve::new(self.name, kind, points))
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
