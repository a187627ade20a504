//! The same hull given another way, and a seeded sweep over generated hulls.

use crate::hulls::{random, rim_and_stations, sample};
use crate::sound::{assert_sound, furthest, surfaced};
use loftsman_design::Ship;
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::Vec3;

const SAMPLES: [&str; 3] = ["product-carrier", "hard-chine", "wigley"];

fn assert_each_sound(change: &str, changed: impl Fn(Net) -> Net) {
    for name in SAMPLES {
        let net = changed(sample(name));
        assert_sound(&format!("{name} {change}"), &net, &surfaced(&net));
    }
}

#[test]
fn mirrored_fore_and_aft() {
    assert_each_sound("mirrored", |net| net.mapped(|p| Vec3::new(-p.x, p.y, p.z)));
}

#[test]
fn scaled_from_a_boat_to_a_ship() {
    for length in [3.0, 400.0] {
        assert_each_sound(&format!("{length} m long"), |net| {
            let [low, high] = net.bounds().unwrap();
            net.mapped(|p| p * length / (high.x - low.x))
        });
    }
}

#[test]
fn thinned_to_every_other_curve() {
    for first in 0..2 {
        assert_each_sound("thinned", |net| {
            let kept = net
                .curves
                .into_iter()
                .enumerate()
                .filter(|(i, curve)| curve.kind.is_rim() || curve.kind == Kind::Knuckle || i % 2 == first);
            Net::new(kept.map(|(_, curve)| curve).collect())
        });
    }
}

#[test]
fn stations_alone_recover_the_other_curves() {
    let whole = sample("product-carrier");
    let net = rim_and_stations(&whole, 1);
    let hull = surfaced(&net);
    assert_sound("stations", &net, &hull);
    assert!(furthest(&hull, whole.positions()) < 0.25);
}

#[test]
fn crossings_that_miss_by_millimetres() {
    let (mut net, mut next) = (sample("product-carrier"), random(7));
    for curve in &mut net.curves {
        let shift = Vec3::from_fn(|_, _| 0.004 * (next() - 0.5));
        curve.points.iter_mut().for_each(|point| point.position += shift);
    }
    assert_sound("shifted", &net, &surfaced(&net));
}

#[test]
fn order_direction_and_threads_change_nothing() {
    for name in SAMPLES {
        let (net, mut next) = (sample(name), random(3));
        let mut shuffled = net.clone();
        shuffled.curves.sort_by_cached_key(|_| next().to_bits());
        shuffled.curves.iter_mut().filter(|_| next() < 0.5).for_each(|curve| curve.points.reverse());
        let on = |threads: usize, net: &Net| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| surfaced(net))
        };
        assert!(on(1, &net).faces == on(3, &shuffled).faces, "{name}");
    }
}

#[test]
fn generated_hulls_with_and_without_bulb_boss_transom_and_chine() {
    let mut next = random(2003);
    for features in 0..16 {
        let lpp = 20.0 * 16f64.powf(next());
        let beam = lpp / (4.5 + 4.0 * next());
        let draft = beam / (2.3 + 1.5 * next());
        let mut ship = Ship::new(lpp, beam, draft * (1.3 + 0.5 * next()), draft, 0.6 + 0.2 * next());
        ship.bulb = (features & 1 != 0).then(Default::default);
        ship.boss = (features & 2 != 0).then(Default::default);
        ship.transom = (features & 4 != 0).then(Default::default);
        ship.chine = features & 8 != 0;
        let net = ship.net().unwrap();
        assert_sound(&ship.to_toml(), &net, &surfaced(&net));
    }
}
