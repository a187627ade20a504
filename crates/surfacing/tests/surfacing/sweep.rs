//! Generated craft, each also mirrored fore and aft and reordered.

use crate::craft::Craft;
use crate::hulls::random;
use crate::sound::{assert_sound, seams, surfaced};
use loftsman_analysis::SeamKind;
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;

fn sweep(seeds: impl IntoIterator<Item = u64>) {
    for seed in seeds {
        let (craft, mut next) = (Craft::seeded(seed), random(seed));
        let mut net = craft.net();
        if seed % 2 == 1 {
            net = net.mapped(|p| Vec3::new(-p.x, p.y, p.z));
        }
        net.curves.sort_by_cached_key(|_| next().to_bits());
        net.curves.iter_mut().filter(|_| next() < 0.5).for_each(|curve| curve.points.reverse());
        let (hull, case) = (surfaced(&net), format!("seed {seed}: {craft:?}"));
        assert_sound(&case, &net, &hull);
        let drawn: f64 =
            net.of_kind(Kind::Knuckle).map(|curve| loftsman_nurbs::polyline::length(curve.positions())).sum();
        let sharp: f64 = seams(&hull).of_kind(SeamKind::Knuckle).map(|seam| seam.length).sum();
        assert!(sharp >= 0.85 * drawn, "{case}: {sharp} m of {drawn} m of knuckle");
    }
}

#[test]
fn craft_with_mixed_features_are_sound() {
    sweep(0..16);
}

#[test]
fn a_faint_knuckle_close_to_the_transom_and_a_skeg_that_thins_to_nothing_are_sound() {
    sweep([124, 190]);
}

#[test]
#[ignore = "takes minutes; run it after a change to the surfacing"]
fn two_hundred_craft_are_sound() {
    sweep(0..200);
}
