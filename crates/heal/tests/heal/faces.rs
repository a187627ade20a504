use crate::shapes::*;
use loftsman_brep::Slicer;
use loftsman_heal::{Error, bow_at_low_x, cut_net};
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::polyline::length;
use loftsman_nurbs::{Face, Vec3};

pub fn counts(net: &Net) -> [usize; 4] {
    [Kind::Profile, Kind::Deck, Kind::Transom, Kind::Knuckle].map(|kind| net.of_kind(kind).count())
}

/// Every station runs from the centreplane to the deck in one piece, within `distance` of the hull.
#[track_caller]
pub fn assert_is_wigley(net: &Net, distance: f64) {
    assert_eq!(counts(net), [1, 1, 0, 0]);
    let furthest = net.positions().map(|p| (p.y - wigley_half_breadth(p.x, p.z)).abs()).fold(0.0, f64::max);
    assert!(furthest < distance, "a point is {furthest} off");
    assert!(net.of_kind(Kind::Station).count() > 40 && net.of_kind(Kind::Waterline).count() > 10);
    for station in net.of_kind(Kind::Station) {
        let mut ends = [station.points[0].position.z, station.points[station.points.len() - 1].position.z];
        ends.sort_by(f64::total_cmp);
        assert!(ends[0].abs() < distance && (ends[1] - DEPTH).abs() < distance, "{}: {ends:?}", station.name);
        assert!(station.points.iter().all(|point| !point.knuckle));
    }
    assert!(net.of_kind(Kind::Profile).flat_map(|profile| profile.positions()).all(|p| p.y == 0.0));
}

#[test]
fn either_side_or_both_give_the_same_half() {
    let moved = |map: fn(Vec3) -> Vec3| wigley().iter().map(|face| face.mapped(map)).collect::<Vec<Face>>();
    let (net, notes) = cut_net(&wigley()).unwrap();
    assert_is_wigley(&net, 1e-3);
    assert!(notes.is_empty(), "{notes:?}");
    for (faces, note) in [
        (both_sides(&wigley()), "both sides"),
        (moved(|p| Vec3::new(p.x, -p.y, p.z)), "mirrored"),
        (moved(|p| Vec3::new(-p.y, p.x, p.z)), "turned"),
        (both_sides(&wigley()).iter().map(|face| face.mapped(|p| Vec3::new(p.x, p.z, -p.y))).collect(), "y up"),
        (moved(|p| p.yzx()), "along z"),
        (moved(|p| p + Vec3::y() * 7.0), "centreplane lay at y 7.000"),
    ] {
        let (net, notes) = cut_net(&faces).unwrap();
        assert_is_wigley(&net, 1e-3);
        assert!(notes[0].contains(note), "{notes:?}");
    }
}

#[test]
fn gaps_and_holes_are_bridged_and_told() {
    let mut faces = wigley();
    faces[1] = faces[1].mapped(|p| p + Vec3::new(0.01, 0.005, 0.0));
    faces[4] = faces[4].flipped();
    let whole = [[0.6, 0.0], [1.0, 0.0], [1.0, 1.0], [0.6, 1.0]];
    faces[3].trims = vec![polygon(&whole), polygon(&[[0.7, 0.4], [0.7, 0.6], [0.75, 0.6], [0.75, 0.4]])];
    let (net, notes) = cut_net(&faces).unwrap();
    assert_is_wigley(&net, 0.012);
    assert!(notes[0].contains("gaps") && notes[1].contains("hole"), "{notes:?}");
}

#[test]
fn deck_transom_and_rudder_are_left_out_and_the_chine_is_kept() {
    let mut faces = chine_boat();
    let sheer = [[0.0, 1.2, 1.5], [6.0, 1.8, 1.5], [10.0, 0.0, 1.5]];
    faces.push(bezier("deck", &[sheer, sheer.map(|[x, _, z]| [x, 0.0, z])], None));
    for [from, to] in [[[0.0, 0.0, 0.0], [0.0, 1.0, 0.3]], [[0.0, 1.0, 0.3], [0.0, 1.2, 1.5]]] {
        faces.push(bezier("transom", &[[from, to], [from, to].map(|[x, _, z]| [x, 0.0, z])], None));
    }
    let blade = |z: f64| [[0.5, 0.0, z], [0.8, 0.05, z], [1.1, 0.0, z]];
    faces.push(bezier("rudder", &[blade(-0.1), blade(-0.9)], None));
    let (net, notes) = cut_net(&both_sides(&faces)).unwrap();
    assert_eq!(counts(&net), [1, 1, 1, 1], "{notes:?}");
    assert!(net.positions().all(|p| p.z > -1e-6));
    assert!(net.of_kind(Kind::Transom).flat_map(|transom| transom.positions()).all(|p| p.x.abs() < 1e-6));
    for station in net.of_kind(Kind::Station).filter(|station| station.points[0].position.x < 9.0) {
        assert_eq!(station.points.iter().filter(|point| point.knuckle).count(), 1, "{}", station.name);
    }
}

#[test]
fn a_face_across_the_centreplane_is_cut_there() {
    let (net, _) = cut_net(&[trough()]).unwrap();
    assert_eq!(counts(&net), [1, 1, 2, 0]);
    assert!(net.positions().all(|p| p.y >= 0.0 && (p.y.hypot(p.z - 2.0) - 2.0).abs() < 1e-4));
}

#[test]
fn a_plate_is_no_hull() {
    let plate = bezier("plate", &[[[0., 0., 0.], [5., 0., 0.]], [[0., 1., 0.], [5., 1., 0.]]], None);
    assert!(cut_net(&[plate]).unwrap_err().to_string().contains("give a hull"));
}

#[test]
fn the_square_corners_of_the_profile_are_exact_and_flagged() {
    let (net, _) = cut_net(&wigley()).unwrap();
    let profile = net.of_kind(Kind::Profile).next().unwrap();
    let mut corners: Vec<Vec3> =
        profile.points.iter().filter(|p| p.knuckle && p.position.z < 1.0).map(|p| p.position).collect();
    corners.sort_by(|a, b| a.x.total_cmp(&b.x));
    assert_eq!(corners, [Vec3::zeros(), Vec3::x() * LENGTH]);
}

#[test]
fn a_catamaran_keeps_one_whole_hull_wherever_its_centreplane_lies() {
    let demihull = |y: f64| both_sides(&wigley()).into_iter().map(move |face| face.mapped(|p| p + Vec3::y() * y));
    for places in [&[15.0][..], &[-15.0, 15.0], &[0.0, 30.0], &[10.0, 40.0]] {
        let (net, notes) = cut_net(&places.iter().flat_map(|&y| demihull(y)).collect::<Vec<Face>>()).unwrap();
        // Stem, keel and sternpost are one knuckle.
        assert_eq!(counts(&net), [0, 1, 0, 1], "{places:?}: {notes:?}");
        assert!(net.positions().all(|p| ((p.y - 15.0).abs() - wigley_half_breadth(p.x, p.z)).abs() < 1e-3));
    }
}

#[test]
fn a_trimaran_keeps_its_float() {
    let float = both_sides(&wigley()).into_iter().map(|face| face.mapped(|p| p * 0.3 + Vec3::new(10.0, 12.0, 5.0)));
    let (net, notes) = cut_net(&wigley().into_iter().chain(float).collect::<Vec<Face>>()).unwrap();
    assert_eq!((counts(&net), notes), ([1, 2, 0, 1], vec![]));
}

#[test]
fn unlike_sides_are_refused_but_a_missing_face_is_made_good() {
    let narrow = wigley().into_iter().map(|face| face.mapped(|p| Vec3::new(p.x, -0.6 * p.y, p.z)));
    assert!(matches!(cut_net(&wigley().into_iter().chain(narrow).collect::<Vec<Face>>()), Err(Error::Asymmetric(_))));
    assert_is_wigley(&cut_net(&both_sides(&wigley())[1..]).unwrap().0, 1e-3);
}

#[test]
fn a_fin_that_is_let_into_the_side_is_dropped_and_its_root_is_bridged() {
    let mut faces = wigley();
    let slot = [[0.4, 0.5], [0.4, 0.53], [0.6, 0.53], [0.6, 0.5]];
    faces[4].trims = vec![polygon(&[[0., 0.], [1., 0.], [1., 1.], [0., 1.]]), polygon(&slot)];
    for v in [0.5, 0.53] {
        let root = faces[4].surface.row(v).segment([0.4, 0.6]).unwrap();
        let root = [0, 1, 2].map(|index| <[f64; 3]>::from(root.points()[index]));
        let tip = root.map(|[x, y, _]| [x, y + 0.8, DRAFT + 0.515 * (DEPTH - DRAFT)]);
        faces.push(bezier("fin", &[root, tip], None));
    }
    for [x, y] in [[40.0, 4.8], [60.0, 4.8]] {
        let height = |v: f64| DRAFT + v * (DEPTH - DRAFT);
        faces.push(bezier(
            "end",
            &[[[x, y, height(0.5)], [x, y, height(0.53)]], [[x, y + 0.8, height(0.515)]; 2]],
            None,
        ));
    }
    let (net, notes) = cut_net(&faces).unwrap();
    assert!(notes.iter().any(|note| note.contains("bilge keels")), "{notes:?}");
    assert_is_wigley(&net, 2e-3);
}

#[test]
fn the_bow_is_told_from_the_stern_unless_they_are_alike() {
    let turned: Vec<Face> = chine_boat().iter().map(|face| face.mapped(|p| Vec3::new(-p.x, p.y, p.z))).collect();
    let found = [chine_boat(), turned, wigley()].map(|faces| bow_at_low_x(&Slicer::new(&faces)));
    assert_eq!(found, [Some(false), Some(true), None]);
}

#[test]
fn the_bow_of_a_catamaran_is_found_under_its_bridge() {
    let moved = |face: &Face| face.mapped(|p| Vec3::new(-p.x, p.y + 4.0, p.z));
    let mut faces: Vec<Face> = both_sides(&chine_boat()).iter().map(moved).collect();
    faces.push(bezier("bridge", &[0.0, 6.0].map(|y| [[-10.5, y, 1.5], [0.5, y, 1.5]]), None));
    assert_eq!(bow_at_low_x(&Slicer::new(&both_sides(&faces))), Some(true));
}

#[test]
fn a_reverse_transom_is_a_stern_and_no_end_of_a_spindle() {
    // The keel rises toward x = 0 as much as the top edge drops.
    let section = |x: f64, breadth: f64, [keel, top]: [f64; 2]| [[x, 0.0, keel], [x, breadth, keel], [x, breadth, top]];
    let stations = [
        section(0.0, 1.5, [0.6, 1.0]),
        section(2.5, 2.0, [0.0, 1.6]),
        section(7.5, 2.0, [0.0, 1.6]),
        section(10.0, 0.0, [0.0, 1.6]),
    ];
    let faces: Vec<Face> = stations.windows(2).map(|pair| bezier("", pair, None)).collect();
    assert_eq!(bow_at_low_x(&Slicer::new(&faces)), Some(false));
}

#[test]
fn the_profile_has_a_corner_where_a_keel_flat_runs_out_on_it() {
    let line = |x: [f64; 2], y: [f64; 2], z: f64| [[x[0], y[0], z], [x[1], y[1], z]];
    let (aft, fore) = ([0.0, 37.0], [37.0, 100.0]);
    let faces = [
        [line(aft, [0.0; 2], 0.0), line(aft, [1.0, 0.0], 0.0)],
        [line(aft, [1.0, 0.0], 0.0), line(aft, [5.0; 2], 5.0)],
        [line(fore, [0.0; 2], 0.0), line(fore, [5.0; 2], 5.0)],
    ];
    let (net, _) = cut_net(&faces.map(|rows| bezier("", &rows, None))).unwrap();
    let corners = net.of_kind(Kind::Profile).flat_map(|profile| &profile.points).filter(|point| point.knuckle);
    let corners: Vec<Vec3> = corners.map(|point| point.position).collect();
    assert!(corners.len() == 1 && (corners[0] - Vec3::x() * 37.0).norm() < 0.02, "{corners:?}");
}

#[test]
fn a_hollow_entrance_keeps_a_clean_profile() {
    // The breadth grows with the cubes of the distances from the stem and from the keel.
    let row = |y: f64, z: f64| [[0.0, y, z], [20.0, 0.0, z], [40.0, 0.0, z], [60.0, 0.0, z]];
    let (net, _) =
        cut_net(&[bezier("side", &[row(0.0, 0.0), row(0.0, 2.0), row(0.0, 4.0), row(5.0, 6.0)], None)]).unwrap();
    assert_eq!(counts(&net), [1, 1, 1, 0]);
    assert!(
        net.of_kind(Kind::Profile).flat_map(|profile| profile.positions()).all(|p| p.z < 1e-9 || p.x > 60.0 - 1e-9)
    );
}

/// The planes of the stations, each with the summed length of its pieces.
fn station_girths(net: &Net) -> Vec<(f64, f64)> {
    let girth = |station: &NetCurve| (station.points[0].position.x, length(station.positions()));
    let mut planes: Vec<(f64, f64)> = net.of_kind(Kind::Station).map(girth).collect();
    planes.dedup_by(|next, plane| {
        plane.1 += if next.0 == plane.0 { next.1 } else { 0.0 };
        next.0 == plane.0
    });
    planes
}

#[test]
fn a_station_through_a_small_detail_has_all_its_pieces() {
    // A small float with round ends lies beside the hull, between two of the regular stations.
    let section = |x: f64, radius: f64| {
        [[-1.0, 0.0], [-1.0, -1.3], [1.0, -1.3], [1.0, 0.0]]
            .map(|[y, z]| [x, 9.0 + radius * y, DEPTH + 6.0 * radius * z])
    };
    let rows = [(20.0, 0.0), (20.0, 0.6), (20.6, 0.6), (40.0, 0.6), (59.4, 0.6), (60.0, 0.6), (60.0, 0.0)];
    let rows = rows.map(|(x, radius)| section(x, radius));
    let mut faces = wigley();
    faces.extend([&rows[..3], &[rows[2], rows[4]], &rows[4..]].map(|rows| bezier("float", rows, None)));
    let (net, _) = cut_net(&faces).unwrap();
    let planes = station_girths(&net);
    assert!(planes.iter().any(|plane| (20.0..20.6).contains(&plane.0)), "{planes:?}");
    assert!(planes.iter().all(|plane| plane.1 > DEPTH), "{planes:?}");
    assert!(planes.windows(2).all(|pair| pair[1].0 - pair[0].0 > 1e-3 * LENGTH), "{planes:?}");
}

#[test]
fn a_station_has_a_corner_on_a_keel_flat_however_narrow() {
    let line = |y: [f64; 2], z: f64| [[0.0, y[0], z], [100.0, y[1], z]];
    let (keel, edge, deck) = (line([0.0; 2], 0.0), line([0.3, 0.0], 0.0), line([5.0; 2], 5.0));
    let (net, _) = cut_net(&[bezier("flat", &[keel, edge], None), bezier("side", &[edge, deck], None)]).unwrap();
    for station in net.of_kind(Kind::Station).filter(|station| station.points[0].position.x < 99.0) {
        let corner = station.points.iter().find(|point| point.knuckle).expect(&station.name).position;
        assert_close(corner.y, 0.003 * (100.0 - corner.x), 1e-6);
    }
}
