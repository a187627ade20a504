//! Pictures from a real adapter (Mesa's software Vulkan will do), held against closed forms.

mod camera;
mod lines;
mod report;
mod scales;
mod stripes;

use loftsman_nurbs::{Face, KnotVector, Surface, Vec3};
use loftsman_viewer::{Mode, Picture, Renderer, Shot};
use loftsman_workflow::Model;

const SIDE: u32 = 600;
const STRIPES: u32 = 48;

/// The +y half of a cylinder of radius 1 about the x axis, facing outward. `stations` are the x of
/// three quadratic control rows; uneven ones make the parameter slide against the mesh.
fn cylinder(stations: [f64; 3]) -> Face {
    let arc = [(0.0, -1.0), (1.0, -1.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
    let points = stations.iter().flat_map(|&x| arc.map(|(y, z)| Vec3::new(x, y, z))).collect();
    let weights = [1.0, 0.5f64.sqrt(), 1.0, 0.5f64.sqrt(), 1.0].repeat(3);
    let around = KnotVector::new(2, vec![3.0, 3.0, 3.0, 4.0, 4.0, 9.0, 9.0, 9.0]).unwrap();
    Face::new("cylinder", Surface::new(around, KnotVector::uniform(2, 3).unwrap(), points, Some(weights)).unwrap())
}

fn renderer(faces: Vec<Face>) -> Renderer {
    Renderer::new(&Model::from_faces("test", faces)).unwrap()
}

/// Looks at `at` from +y without perspective: z is up and x runs to the left.
fn side_view(mode: Mode, at: Vec3, span: f64) -> Shot {
    let mut shot = Shot::default();
    (shot.mode, shot.size, shot.from) = (mode, [SIDE; 2], Some([90.0, 0.0]));
    shot.stripes = STRIPES;
    (shot.at, shot.span, shot.orthographic) = (Some(at), Some(span), Some(true));
    shot
}

/// The rows, to a fraction of a pixel, at which `values` of the rows from 0 pass through `level`.
fn crossings(values: &[f64], level: f64) -> Vec<f64> {
    let passes = (0..).zip(values.windows(2)).filter(|(_, pair)| (pair[0] < level) != (pair[1] < level));
    passes.map(|(row, pair)| f64::from(row) + (level - pair[0]) / (pair[1] - pair[0])).collect()
}

/// The green of each pixel in a column, from the top.
fn column(picture: &Picture, x: u32) -> Vec<f64> {
    (0..picture.size()[1]).map(|y| f64::from(picture.pixel(x, y).unwrap()[1])).collect()
}
