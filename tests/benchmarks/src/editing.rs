//! Surfacing again after a local edit, beside surfacing afresh.

use crate::bench::{RUNS, median, read_net};
use crate::table::{Target, row, time};
use anyhow::{Context, Result};
use loftsman_design::revise::move_point;
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::least_by;
use loftsman_surfacing::{Draft, Settings, Surfacing};
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

/// How far the point moves outboard, in metres.
const MOVEMENT: f64 = 0.02;
/// Where along the hull a point is moved. The ends have more control points, and so cost more.
const PLACES: [(&str, f64); 3] = [("aft", 0.15), ("amidships", 0.5), ("forward", 0.85)];
const SHARE: Target = Target::AtMost(0.2);

pub fn compare(hulls: &[&(String, PathBuf)]) -> Result<()> {
    let settings = Settings::default();
    for (name, file) in hulls {
        let net = read_net(file)?;
        let drafts = PLACES.iter().map(|place| moved(&net, place.1).map(Draft::new)).collect::<Result<Vec<_>>>()?;
        let (mut afresh, mut edited) = (Vec::new(), vec![Vec::new(); drafts.len()]);
        for _ in 0..RUNS {
            let first = timed(&mut afresh, || Surfacing::new(&net, &settings))?;
            for (draft, times) in drafts.iter().zip(&mut edited) {
                timed(times, || first.edited(std::slice::from_ref(draft), &settings))?;
            }
        }
        let whole = median(afresh);
        for ((place, _), local) in PLACES.into_iter().zip(edited.into_iter().map(median)) {
            let work = format!("Surface {name} again, a point moved {place}");
            row(&work, &time(local), &format!("afresh {}", time(whole)), local / whole, SHARE);
        }
    }
    Ok(())
}

/// The net with a station's point moved: the one nearest to half the depth, at this share of the length.
fn moved(net: &Net, share: f64) -> Result<Net> {
    let [low, high] = net.bounds().context("the net is empty")?;
    let (x, z) = (low.x + share * (high.x - low.x), low.z.midpoint(high.z));
    let stations = net.curves.iter().enumerate().filter(|(_, curve)| curve.kind == Kind::Station);
    let points = stations.flat_map(|(index, curve)| curve.positions().enumerate().map(move |point| (index, point)));
    let (curve, (point, at)) =
        least_by(points, |(_, (_, at))| (at.x - x).hypot(at.z - z)).context("the net has no stations")?;
    Ok(move_point(net, curve, point, at + Vec3::y() * MOVEMENT)?)
}

fn timed<T>(times: &mut Vec<f64>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = black_box(work());
    times.push(start.elapsed().as_secs_f64());
    result
}
