use super::{WriteOptions, word};
use crate::{FaceMesh, Mesh};
use loftsman_nurbs::Vec3;
use std::io::{self, BufWriter, Write};

/// Writes binary STL. Each triangle's attribute holds the number of its region, counted from zero.
///
/// A triangle whose corners fall together in single precision is left out, which keeps a closed
/// mesh closed.
pub fn write_stl(mesh: &Mesh, options: &WriteOptions, out: impl Write) -> io::Result<()> {
    let (regions, mut out) = (options.regions(mesh, word)?, BufWriter::new(out));
    // Readers take a file that starts with "solid" for text.
    let mut header = format!("Loftsman {}", word(&options.name)).into_bytes();
    header.retain(u8::is_ascii);
    header.resize(80, b' ');
    out.write_all(&header)?;
    let count: usize = regions.iter().map(|(_, patches)| rounded(mesh, patches, options.scale).count()).sum();
    out.write_all(&u32::try_from(count).map_err(io::Error::other)?.to_le_bytes())?;
    for (region, (_, patches)) in regions.iter().enumerate() {
        let mut record = [0; 50];
        record[48..].copy_from_slice(&u16::try_from(region).unwrap_or(u16::MAX).to_le_bytes());
        for [a, b, c] in rounded(mesh, patches, options.scale) {
            for (bytes, value) in record.chunks_exact_mut(4).zip([normal([a, b, c]), a, b, c].as_flattened()) {
                bytes.copy_from_slice(&value.to_le_bytes());
            }
            out.write_all(&record)?;
        }
    }
    out.flush()
}

/// Writes text STL with one named `solid` for each region, as OpenFOAM and STAR-CCM+ read them.
pub fn write_ascii_stl(mesh: &Mesh, options: &WriteOptions, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    for (name, patches) in options.regions(mesh, word)? {
        writeln!(out, "solid {name}")?;
        for corners in rounded(mesh, &patches, options.scale) {
            let [x, y, z] = normal(corners);
            writeln!(out, " facet normal {x:e} {y:e} {z:e}\n  outer loop")?;
            for [x, y, z] in corners {
                writeln!(out, "   vertex {x:e} {y:e} {z:e}")?;
            }
            writeln!(out, "  endloop\n endfacet")?;
        }
        writeln!(out, "endsolid {name}")?;
    }
    out.flush()
}

/// The triangles that keep three corners in single precision.
fn rounded(mesh: &Mesh, patches: &[&FaceMesh], scale: f64) -> impl Iterator<Item = [[f32; 3]; 3]> {
    // Adding zero makes -0 and 0 the same bytes.
    let round = move |point: Vec3| [point.x, point.y, point.z].map(|value| (value * scale) as f32 + 0.0);
    let corners = patches.iter().flat_map(|patch| mesh.corners(&mesh.triangles[patch.triangles.clone()]));
    corners.map(move |corners| corners.map(round)).filter(|[a, b, c]| a != b && b != c && c != a)
}

fn normal(corners: [[f32; 3]; 3]) -> [f32; 3] {
    let [a, b, c] = corners.map(|corner| Vec3::from(corner.map(f64::from)));
    (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default().cast().into()
}
