//! Mesh files. Each writer buffers its own output.

mod gltf;
mod obj;
mod stl;

pub use gltf::{write_glb, write_gltf};
pub use obj::write_obj;
pub use stl::{write_ascii_stl, write_stl};

use crate::{FaceMesh, Mesh};
use std::io;

/// How a mesh is written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The file's units in a metre: 1000 writes millimetres. By default 1.
    pub scale: f64,
    /// The name of the whole mesh.
    pub name: String,
    /// The region of each face, such as `hull`, `deck` or `transom`. Faces with the same one are
    /// written together. A face beyond the end of the list is a region under its own name.
    pub regions: Vec<String>,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self { scale: 1.0, name: "hull".into(), regions: Vec::new() }
    }
}

impl WriteOptions {
    /// The regions in the order of their first face, each under the name that `spell` gives it.
    fn regions<'a>(&self, mesh: &'a Mesh, spell: fn(&str) -> String) -> io::Result<Vec<(String, Vec<&'a FaceMesh>)>> {
        let fits = |vertex: &crate::Vertex| ((vertex.position.amax() * self.scale) as f32).is_finite();
        if !(self.scale > 0.0 && mesh.vertices.iter().all(fits)) {
            let message = format!("the scale {:?} is not positive, or makes the mesh too large to write", self.scale);
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        let (mut regions, mut places) = (Vec::<(String, Vec<&FaceMesh>)>::new(), rustc_hash::FxHashMap::default());
        for (index, patch) in mesh.patches.iter().enumerate().filter(|(_, patch)| !patch.triangles.is_empty()) {
            let name = match self.regions.get(index).unwrap_or(&patch.name).trim() {
                "" => format!("face_{}", index + 1),
                name => spell(name),
            };
            let place = *places.entry(name.clone()).or_insert(regions.len());
            if place == regions.len() {
                regions.push((name, Vec::new()));
            }
            regions[place].1.push(patch);
        }
        Ok(regions)
    }
}

/// A name as one word that starts with a letter, which is what CFD meshers accept.
fn word(name: &str) -> String {
    let word: String = name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
    if word.starts_with(char::is_alphabetic) { word } else { format!("n{word}") }
}
