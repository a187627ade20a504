use super::WriteOptions;
use crate::{FaceMesh, Mesh};
use base64::Engine;
use loftsman_nurbs::Vec3;
use serde_json::{Value, json};
use std::io::{self, Write};

/// The colour of a face that has none.
const GREY: [u8; 3] = [190, 195, 200];
// The numbers by which glTF names its component types and buffer targets.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

/// Writes binary glTF 2.0 with one named node for each region, in the faces' colours.
///
/// glTF has y up, so a point (x, y, z) is written as (x, z, -y). Viewers take it for metres.
pub fn write_glb(mesh: &Mesh, options: &WriteOptions, mut out: impl Write) -> io::Result<()> {
    let (document, data) = scene(mesh, options)?;
    let mut text = serde_json::to_vec(&document)?;
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |value: usize| {
        u32::try_from(value).map(u32::to_le_bytes).map_err(|_| io::Error::other("glTF holds at most 4 GiB"))
    };
    out.write_all([*b"glTF", word(2)?, word(28 + text.len() + data.len())?].as_flattened())?;
    for (kind, bytes) in [(*b"JSON", &text), (*b"BIN\0", &data)] {
        out.write_all([word(bytes.len())?, kind].as_flattened())?;
        out.write_all(bytes)?;
    }
    out.flush()
}

/// Writes the scene of [`write_glb`] as one JSON file with the data inside it.
pub fn write_gltf(mesh: &Mesh, options: &WriteOptions, mut out: impl Write) -> io::Result<()> {
    let (mut document, data) = scene(mesh, options)?;
    let encoded = base64::engine::general_purpose::STANDARD.encode(data);
    document["buffers"][0]["uri"] = format!("data:application/octet-stream;base64,{encoded}").into();
    out.write_all(&serde_json::to_vec(&document)?)?;
    out.flush()
}

fn scene(mesh: &Mesh, options: &WriteOptions) -> io::Result<(Value, Vec<u8>)> {
    let regions = options.regions(mesh, str::to_owned)?;
    if regions.is_empty() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "glTF cannot hold a mesh without triangles"));
    }
    let mut tables = Tables::default();
    let mut nodes = vec![json!({"name": options.name, "children": (1..=regions.len()).collect::<Vec<_>>()})];
    let mut meshes = Vec::new();
    for (name, patches) in regions {
        let primitives: Vec<Value> = patches.iter().map(|patch| tables.primitive(mesh, patch, options.scale)).collect();
        nodes.push(json!({"name": name, "mesh": meshes.len()}));
        meshes.push(json!({"name": name, "primitives": primitives}));
    }
    let document = json!({
        "asset": {"version": "2.0", "generator": "Loftsman"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": nodes,
        "meshes": meshes,
        "materials": tables.colours.iter().map(material).collect::<Vec<_>>(),
        "accessors": tables.accessors,
        "bufferViews": tables.views,
        "buffers": [{"byteLength": tables.data.len()}],
    });
    Ok((document, tables.data))
}

fn material(colour: &[u8; 3]) -> Value {
    let linear = |share: f64| if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4) };
    let [r, g, b] = colour.map(|channel| linear(f64::from(channel) / 255.0).min(1.0));
    let finish = json!({"baseColorFactor": [r, g, b, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.35});
    json!({"pbrMetallicRoughness": finish, "doubleSided": true})
}

#[derive(Default)]
struct Tables {
    data: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    colours: Vec<[u8; 3]>,
}

impl Tables {
    fn primitive(&mut self, mesh: &Mesh, patch: &FaceMesh, scale: f64) -> Value {
        let vertices = &mesh.vertices[patch.vertices.clone()];
        let position = self.vectors(vertices.iter().map(|vertex| vertex.position * scale));
        // glTF demands unit normals even where a surface has none.
        let normal = self.vectors(vertices.iter().map(|vertex| vertex.normal.try_normalize(0.0).unwrap_or(Vec3::z())));
        let corners = mesh.triangles[patch.triangles.clone()].as_flattened();
        let words = corners.iter().map(|corner| (corner - patch.vertices.start as u32).to_le_bytes());
        let indices = self.add(
            words,
            INDEX_BUFFER,
            json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": corners.len()}),
        );
        let colour = patch.colour.unwrap_or(GREY);
        let material = self.colours.iter().position(|&known| known == colour).unwrap_or(self.colours.len());
        self.colours.extend((material == self.colours.len()).then_some(colour));
        json!({"attributes": {"POSITION": position, "NORMAL": normal}, "indices": indices, "material": material})
    }

    fn vectors(&mut self, vectors: impl Iterator<Item = Vec3>) -> usize {
        let upright: Vec<[f32; 3]> = vectors.map(|v| [v.x, v.z, -v.y].map(|value| value as f32)).collect();
        let extreme = |pick: fn(f32, f32) -> f32| [0, 1, 2].map(|axis| upright.iter().map(|v| v[axis]).reduce(pick));
        let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": upright.len(), "min": extreme(f32::min), "max": extreme(f32::max)});
        self.add(upright.as_flattened().iter().map(|value| value.to_le_bytes()), VERTEX_BUFFER, accessor)
    }

    fn add(&mut self, words: impl Iterator<Item = [u8; 4]>, target: u32, mut accessor: Value) -> usize {
        let start = self.data.len();
        self.data.extend(words.flatten());
        accessor["bufferView"] = self.views.len().into();
        self.views
            .push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.data.len() - start, "target": target}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }
}
