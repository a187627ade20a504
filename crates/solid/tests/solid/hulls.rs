use loftsman_nurbs::{Face, Surface, Vec3};
use loftsman_solid::{CloseOptions, Error, Region, Solid, close};

/// A patch through `point(along, up)` on the unit square, facing the water; exact for quadratics.
pub fn patch(point: impl Fn(f64, f64) -> [f64; 3]) -> Face {
    let t: Vec<f64> = (0..=16).map(|i| f64::from(i) / 16.0).collect();
    let points: Vec<Vec3> = (0..17 * 17).map(|i| point(t[i / 17], t[i % 17]).into()).collect();
    Face::new("patch", Surface::interpolate(&t, &t, &points, None).unwrap())
}

/// The part of a face on ranges along and up.
pub fn piece(face: &Face, along: [f64; 2], up: [f64; 2]) -> Face {
    Face::new("piece", face.surface.segment(up, along).unwrap())
}

/// 100 × 10 × 6 in five faces with T-junctions.
pub fn wigley() -> Vec<Face> {
    let whole = patch(|s, t| [100.0 * s, 20.0 * s * (1.0 - s) * t * (2.0 - t), 6.0 * t]);
    let ranges = [
        ([0., 0.3], [0., 1.]),
        ([0.3, 0.7], [0., 0.5]),
        ([0.3, 0.7], [0.5, 1.]),
        ([0.7, 1.], [0., 0.25]),
        ([0.7, 1.], [0.25, 1.]),
    ];
    ranges.map(|(along, up)| piece(&whole, along, up)).to_vec()
}

/// Of both sides, below `z`.
pub fn wigley_volume(z: f64) -> f64 {
    let t = z / 6.0;
    4000.0 * (t * t - t * t * t / 3.0)
}

pub fn try_closing(faces: &[Face], full: bool, cut_at: Option<f64>) -> Result<Solid, Error> {
    let mut options = CloseOptions::default();
    (options.full, options.cut_at) = (full, cut_at);
    close(faces, &options)
}

/// Closes a hull and checks the topology's promises.
#[track_caller]
pub fn closed(faces: &[Face], full: bool, cut_at: Option<f64>) -> Solid {
    let solid = try_closing(faces, full, cut_at).unwrap();
    let shell = solid.shell();
    let mut uses = vec![Vec::new(); shell.edges().len()];
    for (face, rings) in shell.faces().iter().zip(shell.loops()) {
        for ring in rings {
            let vertex = |i: usize, last: bool| shell.edges()[ring[i].edge].ends[usize::from(ring[i].forward == last)];
            assert!((0..ring.len()).all(|i| vertex(i, true) == vertex((i + 1) % ring.len(), false)));
            for coedge in ring {
                let Some(curve) = &shell.edges()[coedge.edge].curve else { continue };
                uses[coedge.edge].push(coedge.forward);
                let t = curve.knots().at(0.37);
                let uv = coedge.trim.point(t);
                assert!((face.surface.point(uv.x, uv.y) - curve.point(t)).norm() <= 1e-6f64.max(2.0 * shell.gap()));
            }
        }
    }
    assert!(uses.iter().all(|uses| matches!(uses[..], [] | [true, false] | [false, true])));
    assert!(shell.parts().iter().all(|part| part.closed));
    solid
}

#[track_caller]
pub fn assert_volume(solid: &Solid, expected: f64, share: f64) {
    assert!((solid.volume() / expected - 1.0).abs() < share, "the volume is {}, not {expected}", solid.volume());
}

/// The regions of the caps, without repeats.
pub fn caps(solid: &Solid) -> Vec<Region> {
    let mut regions: Vec<Region> = solid.regions().iter().copied().filter(|&region| region != Region::Hull).collect();
    regions.dedup();
    regions
}
