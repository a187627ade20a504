use super::{WriteOptions, word};
use crate::Mesh;
use std::io::{self, BufWriter, Write};

/// Writes Wavefront OBJ with one named group for each region. Faces share their points along seams
/// and keep their own normals.
pub fn write_obj(mesh: &Mesh, options: &WriteOptions, out: impl Write) -> io::Result<()> {
    let (regions, mut out) = (options.regions(mesh, word)?, BufWriter::new(out));
    let (ids, positions) = mesh.distinct_positions();
    writeln!(out, "# Loftsman\no {}", word(&options.name))?;
    for point in positions.iter().map(|position| position * options.scale) {
        writeln!(out, "v {:?} {:?} {:?}", point.x, point.y, point.z)?;
    }
    for normal in mesh.vertices.iter().map(|vertex| vertex.normal.cast::<f32>()) {
        writeln!(out, "vn {:?} {:?} {:?}", normal.x, normal.y, normal.z)?;
    }
    for (name, patches) in regions {
        writeln!(out, "g {name}")?;
        for triangle in patches.iter().flat_map(|patch| &mesh.triangles[patch.triangles.clone()]) {
            let [(a, p), (b, q), (c, r)] = triangle.map(|corner| (ids[corner as usize] + 1, corner + 1));
            if a != b && b != c && c != a {
                writeln!(out, "f {a}//{p} {b}//{q} {c}//{r}")?;
            }
        }
    }
    out.flush()
}
