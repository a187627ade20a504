//! The races against the curvo crate.

use crate::bench::{self, fastest, name, read_iges};
use crate::sag::{self, SAG};
use crate::table::{Target, millimetres, race, row};
use anyhow::{Context, Result, ensure};
use curvo::prelude::{AdaptiveTessellationOptions, NurbsSurface3D, SurfaceTessellation3D, Tessellation};
use loftsman_analysis::Locator;
use loftsman_nurbs::{Face, KnotVector, Surface, Vec3};
use rayon::prelude::*;
use std::path::Path;

/// Divisions of the grid each way.
const DIVISIONS: u32 = 500;
/// A search for curvo's setting gives up at this many triangles on a face.
const MOST_TRIANGLES: usize = 600_000;

/// One of curvo's meshers, with a fineness from 1 up.
type Mesher = fn(&NurbsSurface3D<f64>, f64) -> SurfaceTessellation3D<f64>;

fn adaptive(surface: &NurbsSurface3D<f64>, fineness: f64) -> SurfaceTessellation3D<f64> {
    let options: AdaptiveTessellationOptions = AdaptiveTessellationOptions::default();
    surface.tessellate(Some(options.with_norm_tolerance(0.3 / fineness).with_max_depth(16)))
}

fn regular(surface: &NurbsSurface3D<f64>, fineness: f64) -> SurfaceTessellation3D<f64> {
    let [u, v] = [surface.control_points().len(), surface.control_points()[0].len()]
        .map(|count| (count as f64 * fineness) as usize);
    surface.regular_tessellate(u, v)
}

fn convert(surface: &Surface) -> NurbsSurface3D<f64> {
    let (u, v) = (surface.u(), surface.v());
    let point = |k: usize| {
        nalgebra::Point4::from(surface.points()[k].push(1.0) * surface.weights().map_or(1.0, |weights| weights[k]))
    };
    let points = (0..u.count()).map(|i| (0..v.count()).map(|j| point(j * u.count() + i)).collect()).collect();
    NurbsSurface3D::new(u.degree(), v.degree(), u.as_slice().to_vec(), v.as_slice().to_vec(), points)
}

pub fn compare(file: &Path) -> Result<()> {
    let faces = read_iges(file)?.faces;
    let surfaces: Vec<_> = faces.iter().map(|face| convert(&face.surface)).collect();
    let (ours, mesh) = fastest(|| bench::mesh(&faces, SAG));
    let count = mesh?.triangles.len();
    for (label, mesher) in [("curvo, adaptive", adaptive as Mesher), ("curvo, regular", regular)] {
        let found: Vec<[f64; 2]> =
            faces.iter().zip(&surfaces).map(|(face, surface)| search(face, surface, mesher)).collect();
        let all = || {
            surfaces
                .par_iter()
                .zip(&found)
                .map(|(surface, found)| mesher(surface, found[0]).faces().len())
                .sum::<usize>()
        };
        let (theirs, triangles) = fastest(all);
        race(&format!("Mesh {}", name(file)), ours, label, theirs, Target::AtLeast(3.0));
        let beside =
            format!("{triangles}, sag {}", millimetres(found.iter().map(|found| found[1]).fold(0.0, f64::max)));
        row("... triangles", &count.to_string(), &beside, count as f64 / triangles as f64, Target::None);
    }
    grid(&faces.iter().max_by_key(|face| face.surface.points().len()).context("the file has no faces")?.surface)
}

/// The coarsest fineness that holds the sag, or the last one tried, and its sag. curvo's meshers of
/// whole surfaces take no sag.
fn search(face: &Face, surface: &NurbsSurface3D<f64>, mesher: Mesher) -> [f64; 2] {
    let locator = Locator::new(std::slice::from_ref(face));
    let mut fineness = 1.0;
    loop {
        let mesh = mesher(surface, fineness);
        // Checking only some of the triangles can but favour curvo.
        let some = mesh.faces().iter().step_by((mesh.faces().len() / 20_000) | 1);
        let sag = sag::measure(&locator, some.map(|triangle| triangle.map(|corner| mesh.points()[corner].coords)));
        if sag <= SAG || mesh.faces().len() > MOST_TRIANGLES || fineness > 1000.0 {
            return [fineness, sag];
        }
        fineness *= (sag / SAG).powf(0.4).clamp(1.1, 1.6);
    }
}

/// Points with normals, on one thread each.
fn grid(surface: &Surface) -> Result<()> {
    let spread =
        |knots: &KnotVector| (0..=DIVISIONS).map(|k| knots.at(f64::from(k) / f64::from(DIVISIONS))).collect::<Vec<_>>();
    let (u, v, peer, n) = (spread(surface.u()), spread(surface.v()), convert(surface), DIVISIONS as usize);
    let (ours, frames) = fastest(|| surface.grid_with_normals(&u, &v));
    let (sampled, (points, normals)) =
        fastest(|| (peer.regular_sample_points(n, n), peer.regular_sample_normals(n, n)));
    let (evaluated, _) = fastest(|| {
        let mut evaluator = peer.evaluator();
        let places = u.iter().flat_map(|&u| v.iter().map(move |&v| (u, v)));
        places
            .map(|(u, v)| [evaluator.point_at(u, v).coords, evaluator.normal_at(u, v).normalize()])
            .collect::<Vec<[Vec3; 2]>>()
    });
    let ([point, normal], i, j) = (frames[n / 2 * (n + 1) + n / 3], n / 3, n / 2);
    ensure!((point - points[i][j].coords).norm() + (normal - normals[i][j]).norm() < 1e-6, "the grids differ");
    race(
        &format!("{} points with normals on a grid", frames.len()),
        ours,
        "curvo",
        sampled.min(evaluated),
        Target::AtLeast(3.0),
    );
    Ok(())
}
