//! The lines plan, the squeeze, inflection lines and comparisons.

use crate::{SIDE, column, crossings, cylinder, renderer, side_view};
use loftsman_nurbs::{Face, KnotVector, Surface, Vec3};
use loftsman_viewer::{Mode, Picture, Shot, View};
use loftsman_workflow::Model;

fn row(picture: &Picture, y: u32, channel: usize) -> Vec<f64> {
    (0..picture.size()[0]).map(|x| f64::from(picture.pixel(x, y).unwrap()[channel])).collect()
}

#[test]
fn the_body_plan_has_the_afterbody_on_the_left_and_the_forebody_on_the_right() {
    // Half a cone, whose radius grows from 1 aft to 2 forward, so that it is 1.5 amidships.
    let cone = cylinder([0.0, 5.0, 10.0]).mapped(|p| Vec3::new(p.x, p.y * (1.0 + 0.1 * p.x), p.z * (1.0 + 0.1 * p.x)));
    let mut shot = Shot::default();
    (shot.view, shot.mode, shot.size, shot.at, shot.span) =
        (View::Body, Mode::Lines, [SIDE; 2], Some(Vec3::zeros()), Some(6.0));
    let picture = renderer(vec![cone]).render(&shot).unwrap();
    let is_station = |x: &u32| picture.pixel(*x, SIDE / 2 - 7).is_some_and(|[r, _, b]| r > b.saturating_add(50));
    let breadths: Vec<f64> = (0..SIDE).filter(is_station).map(|x| (f64::from(x) - 299.5) / 100.0).collect();
    let (aft, forward): (Vec<f64>, Vec<f64>) = breadths.iter().partition(|&&y| y < 0.0);
    assert!(aft.len() > 5 && aft.iter().all(|y| (-1.52..-0.98).contains(y)), "{aft:?}");
    assert!(forward.len() > 5 && forward.iter().all(|y| (1.48..2.02).contains(y)), "{forward:?}");
}

#[test]
fn a_squeeze_shortens_the_hull_and_nothing_else() {
    let mut black = cylinder([-5.0, 0.0, 5.0]);
    black.colour = Some([0; 3]);
    let mut shot = side_view(Mode::Patches, Vec3::y(), 6.0);
    shot.squeeze = 4.0;
    let picture = renderer(vec![black]).render(&shot).unwrap();
    for (values, metres) in [(row(&picture, SIDE / 2, 1), 2.5), (column(&picture, SIDE / 2), 2.0)] {
        let ends = crossings(&values, 90.0);
        assert!(ends.len() == 2 && (ends[1] - ends[0] - 100.0 * metres).abs() < 2.0, "{ends:?}");
    }
}

#[test]
fn inflection_lines_lie_where_a_family_turns_and_nowhere_else() {
    // The waterlines are cubics that turn at x = 0, and the stations are straight.
    let points = [-1.0, 1.0]
        .into_iter()
        .flat_map(|z| [(-3.0, 0.8), (-1.0, 1.2), (1.0, 0.8), (3.0, 1.2)].map(|(x, y)| Vec3::new(x, y, z)));
    let surface =
        Surface::new(KnotVector::uniform(3, 4).unwrap(), KnotVector::uniform(1, 2).unwrap(), points.collect(), None)
            .unwrap();
    let picture = renderer(vec![Face::new("wave", surface.transposed())])
        .render(&side_view(Mode::Inflections, Vec3::new(0.5, 1.0, 0.0), 4.0))
        .unwrap();
    let edges = crossings(&row(&picture, SIDE / 2, 0), 120.0);
    assert!(edges.len() == 2 && (0.5 * (edges[0] + edges[1]) + 0.5 - 375.0).abs() < 1.0, "{edges:?}");
    let [r, g, b] = picture.pixel(375, SIDE / 2).unwrap();
    assert!(b > g && g > r, "the waterlines' colour is blue");
}

#[test]
fn a_fuller_hull_is_orange_and_a_leaner_one_blue() {
    let mut renderer = renderer(vec![cylinder([-2.0, 0.0, 2.0])]);
    let shot = side_view(Mode::Deviation, Vec3::y(), 3.0);
    assert!(renderer.render(&shot).is_err(), "there is nothing to compare with yet");
    for (radius, is_fuller) in [(0.99, true), (1.01, false)] {
        let other = cylinder([-2.0, 0.0, 2.0]).mapped(|p| Vec3::new(p.x, radius * p.y, radius * p.z));
        let other = Model::from_faces("other", vec![other]);
        let distance =
            loftsman_workflow::compare(&Model::from_faces("own", vec![cylinder([-2.0, 0.0, 2.0])]), &other).unwrap();
        assert!((distance.max_mm - 10.0).abs() < 1e-3 && (distance.rms_mm - 10.0).abs() < 1e-3, "{distance:?}");
        renderer.compare_with(&other).unwrap();
        let [r, _, b] = renderer.render(&shot).unwrap().pixel(200, 380).unwrap();
        assert!(r.abs_diff(b) > 60 && (r > b) == is_fuller);
    }
}

#[test]
fn stripes_are_the_same_on_one_face_and_on_slivers_narrower_than_a_pixel() {
    let slivers =
        (0..200).map(|i| cylinder([0.0, 0.5, 1.0].map(|step| -0.3 + 0.003 * (f64::from(i) + step)))).collect();
    let mut shot = side_view(Mode::Reflection, Vec3::y(), 3.0);
    (shot.from, shot.turn) = (Some([60.0, 20.0]), 30.0);
    let [whole, cut] = [vec![cylinder([-0.3, 0.0, 0.3])], slivers].map(|faces| renderer(faces).render(&shot).unwrap());
    let pixels = (270..330).flat_map(|x| (200..400).map(move |y| (x, y)));
    let worst = pixels.map(|(x, y)| whole.pixel(x, y).unwrap()[1].abs_diff(cut.pixel(x, y).unwrap()[1])).max();
    assert!(worst < Some(25), "{worst:?}");
}
