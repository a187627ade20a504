//! The races against OpenCASCADE and SciPy, whose side is in peers.py.

use crate::bench::{self, Bench, fastest, name, read_iges};
use crate::sag::{self, SAG};
use crate::table::{Target, millimetres, race, row, time};
use anyhow::{Result, ensure};
use loftsman_analysis::Locator;
use loftsman_nurbs::{Surface, Vec3};
use std::fs;
use std::path::Path;

pub fn mesh(bench: &Bench, file: &Path, trimmed: bool) -> Result<()> {
    let (faces, label, dump) = (read_iges(file)?.faces, name(file), bench.scratch("triangles"));
    let (ours, mesh) = fastest(|| bench::mesh(&faces, SAG));
    let (mesh, angle) = (mesh?, loftsman_tessellate::Settings::default().angle);
    let [theirs, count] =
        bench.peer(&[&"mesh", &file, &SAG.to_string(), &angle.to_string(), &dump], ["seconds", "triangles"])?;
    race(&format!("Mesh {label}"), ours, "OpenCASCADE", theirs, Target::AtLeast(if trimmed { 5.0 } else { 50.0 }));
    let target = if trimmed { Target::None } else { Target::AtMost(1.5) };
    row(
        "... triangles",
        &mesh.triangles.len().to_string(),
        &count.to_string(),
        mesh.triangles.len() as f64 / count,
        target,
    );

    let numbers: Vec<f64> = fs::read(dump)?.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    let dumped = numbers.chunks(9).map(|triangle| [0, 3, 6].map(|k| Vec3::from_row_slice(&triangle[k..k + 3])));
    let locator = Locator::new(&faces);
    let [own, other] = [sag::measure(&locator, sag::corners(&mesh)), sag::measure(&locator, dumped)];
    row("... measured sag, for 1 mm", &millimetres(own), &millimetres(other), own / SAG, Target::AtMost(1.0));
    Ok(())
}

pub fn interpolate(bench: &Bench) -> Result<()> {
    let spread = |count: u32| (0..count).map(|k| (f64::from(k) / f64::from(count - 1)).powf(1.2)).collect::<Vec<_>>();
    let (u, v) = (spread(200), spread(80));
    let wigley = |u: f64, v: f64| Vec3::new(100.0 * u, 20.0 * u * (1.0 - u) * v * (2.0 - v), 6.25 * v);
    let points: Vec<Vec3> = v.iter().flat_map(|&v| u.iter().map(move |&u| wigley(u, v))).collect();
    let (ours, surface) = fastest(|| Surface::interpolate(&u, &v, &points, None));
    ensure!(
        surface?.grid(&u, &v).iter().zip(&points).all(|(a, b)| (a - b).norm() < 1e-9),
        "the surface misses its points"
    );

    let (file, rows) = (bench.scratch("grid.json"), points.iter().map(|&p| p.into()).collect::<Vec<[f64; 3]>>());
    fs::write(&file, serde_json::json!({"u": u, "v": v, "points": rows}).to_string())?;
    let [cascade, scipy] = bench.peer(&[&"interpolate", &file], ["opencascade", "scipy"])?;
    for (peer, theirs) in [("OpenCASCADE", cascade), ("SciPy", scipy)] {
        race("Interpolate a 200 × 80 grid", ours, peer, theirs, Target::AtLeast(3.0));
    }
    Ok(())
}

pub fn check(bench: &Bench, file: &Path) -> Result<()> {
    let (document, mut settings) = (read_iges(file)?, loftsman_analysis::Settings::default());
    settings.knuckles = document.knuckles;
    let (ours, report) = fastest(|| loftsman_analysis::check(&document.faces, &settings));
    let report = report?;
    let samples: usize =
        report.seams.iter().filter(|seam| !seam.kind.is_centreline()).map(|seam| seam.samples.len()).sum();
    let [theirs, area] =
        bench.peer(&[&"check", &file, &samples.to_string(), &settings.search.to_string()], ["seconds", "area"])?;
    ensure!((area / report.area - 1.0).abs() < 1e-3, "the areas are {} and {area}", report.area);
    race(&format!("`check` {}, {samples} samples", name(file)), ours, "OpenCASCADE", theirs, Target::AtLeast(10.0));

    let points: Vec<Vec3> = bench.net()?.positions().collect();
    let (seconds, _) = fastest(|| Locator::new(&document.faces).deviation(&points));
    let work = format!("... and the distance to its {} points", points.len());
    row(&work, &time(ours + seconds), "budget 100 ms", (ours + seconds) / 0.1, Target::AtMost(1.0));
    Ok(())
}
