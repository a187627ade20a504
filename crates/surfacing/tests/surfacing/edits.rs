//! Surfacing again after an edit.

use crate::hulls::sample;
use crate::sound::{assert_sound, furthest, points_and_normals, surfaced};
use loftsman_lines::Net;
use loftsman_nurbs::Vec3;
use loftsman_surfacing::{Draft, Hull, Settings, Surfacing};

/// The lines with a bump 40 mm high around the given point that is nearest to `near`, and that point.
fn bumped(net: &Net, near: Vec3, radius: f64) -> (Draft, Vec3) {
    let centre = net.positions().min_by(|a, b| (a - near).norm().total_cmp(&(b - near).norm())).unwrap();
    let height = |point: Vec3| 0.04 * (1.0 - ((point - centre).norm() / radius).powi(2)).max(0.0).powi(3);
    (Draft::new(net.mapped(|point| point + Vec3::y() * height(point))), centre)
}

/// How far from `centre` the hull has moved.
fn reach(before: &Hull, after: &Hull, centre: Vec3) -> f64 {
    let points: Vec<Vec3> = points_and_normals(before).map(|(point, _)| point).step_by(3).collect();
    let distances = loftsman_analysis::Locator::new(&after.faces).deviation(&points).distances;
    let moved = points.iter().zip(distances).filter(|(_, distance)| distance.abs() > 2e-6);
    moved.map(|(point, _)| (point - centre).norm()).fold(0.0, f64::max)
}

#[test]
fn a_local_edit_moves_the_hull_only_near_it_and_gives_the_same_at_once_as_step_by_step() {
    let (net, settings) = (sample("product-carrier"), Settings::default());
    let first = Surfacing::new(&net, &settings).unwrap();
    let (on_the_bow, bow) = bumped(&net, Vec3::new(150.0, 9.0, 6.0), 3.0);
    let (mut at_the_deck, deck) = bumped(&on_the_bow.net, Vec3::new(158.0, 12.0, 30.0), 3.0);
    at_the_deck.within = Some((deck, 5.0));
    let drafts = [on_the_bow, at_the_deck];

    let second = first.edited(&drafts[..1], &settings).unwrap();
    let third = second.edited(&drafts[1..], &settings).unwrap();
    for (before, after, draft, centre, radius) in
        [(&first, &second, &drafts[0], bow, 20.0), (&second, &third, &drafts[1], deck, 5.0)]
    {
        let [before, after] = [before.hull(), after.hull()];
        assert_sound("edited", &draft.net, after);
        assert!(furthest(after, [centre + Vec3::y() * 0.04].into_iter()) < after.tolerance);
        assert!((2.0..radius).contains(&reach(before, after, centre)), "{} m", reach(before, after, centre));
        assert!(before.faces.iter().map(|face| &face.name).eq(after.faces.iter().map(|face| &face.name)));
    }
    assert!(Surfacing::through(&net, &drafts, &settings).unwrap().hull() == third.hull());
}

#[test]
fn an_edit_of_the_whole_net_gives_a_new_hull_even_after_lines_that_cannot_be_surfaced() {
    let (net, settings) = (sample("hard-chine"), Settings::default());
    let wider = Draft::new(net.mapped(|point| Vec3::new(point.x, 1.1 * point.y, point.z)));
    let afresh = surfaced(&wider.net);
    let first = Surfacing::new(&net, &settings).unwrap();
    assert!(*first.edited(std::slice::from_ref(&wider), &settings).unwrap().hull() == afresh);

    let drafts = [Draft::new(Net::default()), wider];
    assert!(first.edited(&drafts[..1], &settings).is_err());
    assert!(*first.edited(&drafts, &settings).unwrap().hull() == afresh);
}
