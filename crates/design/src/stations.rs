use crate::batten::{Batten, oriented};
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::Vec3;

/// Everything that one transverse plane cuts from a hull.
pub(crate) struct Station {
    pub x: f64,
    /// Polylines, each from its bottom to its top, the lowest first.
    pub pieces: Vec<Vec<Vec3>>,
}

/// The net's curves of these `kinds` as stations, from aft forward, drawn to within `sag`.
pub(crate) fn gather(net: &Net, kinds: &[Kind], sag: f64) -> Vec<Station> {
    let curves = net.curves.iter().filter(|curve| kinds.contains(&curve.kind));
    let mut pieces: Vec<Vec<Vec3>> =
        curves.filter_map(|curve| Some(Batten::new(&oriented(curve))?.polyline(sag))).collect();
    pieces.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
    let same_plane = 100.0 * sag;
    let station = |pieces: &[Vec<Vec3>]| {
        let mut pieces = pieces.to_vec();
        pieces.sort_by(|a, b| a[0].z.total_cmp(&b[0].z));
        // A transom may be given as a station too.
        pieces.dedup_by(|a, b| (a[0] - b[0]).norm() < same_plane);
        Station { x: pieces[0][0].x, pieces }
    };
    pieces.chunk_by(|a, b| b[0].x - a[0].x <= same_plane).map(station).collect()
}
