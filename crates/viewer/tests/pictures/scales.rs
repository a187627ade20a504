use crate::{SIDE, cylinder, renderer, side_view};
use loftsman_nurbs::Vec3;
use loftsman_viewer::{Error, Mode, Overlay, Picture};
use loftsman_workflow::{BuildOptions, Input};

fn middle(picture: &Picture) -> [u8; 3] {
    picture.pixel(SIDE / 2, SIDE / 2).unwrap()
}

/// Whether two colours differ only by the slight shading that scales get.
fn same_hue(found: [u8; 3], expected: [u8; 3]) -> bool {
    let shade = f64::from(*found.iter().max().unwrap()) / f64::from(*expected.iter().max().unwrap());
    let matches = |(&a, b): (&u8, u8)| (f64::from(a) - shade * f64::from(b)).abs() < 4.0;
    (0.8..=1.01).contains(&shade) && found.iter().zip(expected).all(matches)
}

#[test]
fn curvature_takes_the_colour_that_the_legend_gives_it() {
    // Radius 1.25 makes the mean curvature 0.4 on a scale that ends at 0.5 and bends at 0.005.
    let mut renderer = renderer(vec![cylinder([-2.0, 0.0, 2.0]).mapped(|p| p * 1.25)]);
    let mean = renderer.render(&side_view(Mode::Mean, Vec3::y(), 1.0)).unwrap();
    let position = 0.5 + 0.5 * (0.4f64 / 0.005).asinh() / 100f64.asinh();
    let (bar_x, bar_bottom, bar_height) = (SIDE - 123, 300.0, 240.0);
    let legend = mean.pixel(bar_x, (bar_bottom - position * bar_height) as u32).unwrap();
    assert!(same_hue(middle(&mean), legend), "{:?} beside {legend:?}", middle(&mean));

    let gaussian = renderer.render(&side_view(Mode::Gaussian, Vec3::y(), 1.0)).unwrap();
    let zero = gaussian.pixel(bar_x, (bar_bottom - 0.5 * bar_height) as u32).unwrap();
    assert!(same_hue(middle(&gaussian), zero), "{:?} beside {zero:?}", middle(&gaussian));
}

#[test]
fn a_patch_has_its_colour_in_front_and_hatching_behind() {
    let mut face = cylinder([-2.0, 0.0, 2.0]);
    face.colour = Some([0, 200, 0]);
    let mut shot = side_view(Mode::Patches, Vec3::y(), 1.0);
    let is_green = |picture: Picture| (290..310).all(|x| matches!(picture.pixel(x, 300), Some([0, 120..=255, 0])));
    assert!(is_green(renderer(vec![face.clone()]).render(&shot).unwrap()));

    let back = renderer(vec![face.flipped()]).render(&shot).unwrap();
    let reds: Vec<_> = (290..310).map(|x| back.pixel(x, 300).unwrap()[0]).collect();
    assert!(reds.iter().max().unwrap() - reds.iter().min().unwrap() > 80, "{reds:?}");

    (shot.from, shot.overlays) = (Some([-90.0, 0.0]), vec![Overlay::Mirror]);
    assert!(is_green(renderer(vec![face]).render(&shot).unwrap()), "the mirror side faces outward too");
}

#[test]
fn distances_need_given_points() {
    let mut shot = side_view(Mode::Distance, Vec3::new(50.0, 5.0, 6.0), 8.0);
    assert!(matches!(renderer(vec![cylinder([-2.0, 0.0, 2.0])]).render(&shot), Err(Error::Setting(_))));

    let net = loftsman_design::samples::find("wigley").unwrap().net();
    let model = loftsman_workflow::build(&Input::from_net("wigley", net), &BuildOptions::default()).unwrap();
    let mut renderer = loftsman_viewer::Renderer::new(&model).unwrap();
    let plain = renderer.render(&shot).unwrap();
    let [red, green, blue] = middle(&plain);
    assert!(red < 80 && green < 150 && blue > 60, "a close fit is at the scale's dark end: {red} {green} {blue}");
    for overlay in [Overlay::Net, Overlay::ControlNets, Overlay::Edges, Overlay::Seams] {
        (shot.overlays, shot.span) = (vec![], Some(40.0));
        let plain = renderer.render(&shot).unwrap();
        shot.overlays.push(overlay);
        assert!(renderer.render(&shot).unwrap() != plain, "{overlay} draws nothing");
    }
}
