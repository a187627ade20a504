use crate::shapes::*;
use loftsman_hydro::{Condition, Error, Hydro, Hydrostatics};
use loftsman_nurbs::{Face, Vec3};
use std::f64::consts::PI;

const VOLUME: f64 = 4.0 / 9.0 * LENGTH * BEAM * DRAFT;
const WATERPLANE: f64 = 2.0 / 3.0 * LENGTH * BEAM;

fn level(faces: &[Face], draft: f64) -> Result<Hydrostatics, Error> {
    Hydro::new(faces)?.at(&Condition::level(draft))
}

/// By the midpoint rule on the formula, which shares nothing with the code under test.
fn wigley_wetted_area(draft: f64) -> f64 {
    const STEPS: u32 = 600;
    let (dx, dz) = (LENGTH / f64::from(STEPS), draft / f64::from(STEPS));
    let cells = (0..STEPS * STEPS).map(|index| {
        let (x, z) = ((f64::from(index / STEPS) + 0.5) * dx, (f64::from(index % STEPS) + 0.5) * dz);
        let along = (wigley_half_breadth(x + dx / 2.0, z) - wigley_half_breadth(x - dx / 2.0, z)) / dx;
        let up = (wigley_half_breadth(x, z + dz / 2.0) - wigley_half_breadth(x, z - dz / 2.0)) / dz;
        (1.0 + along * along + up * up).sqrt()
    });
    2.0 * cells.sum::<f64>() * dx * dz
}

#[test]
fn wigley_matches_its_closed_forms() {
    let found = level(&wigley(), DRAFT).unwrap();
    for (found, expected) in [
        (found.volume_m3, VOLUME),
        (found.displacement_t, 1.025 * VOLUME),
        (found.wetted_area_m2, wigley_wetted_area(DRAFT)),
        (found.lcb_m, LENGTH / 2.0),
        (found.kb_m, 5.0 / 8.0 * DRAFT),
        (found.waterplane_area_m2, WATERPLANE),
        (found.lcf_m, LENGTH / 2.0),
        (found.bmt_m, 4.0 / 105.0 * BEAM.powi(3) * LENGTH / VOLUME),
        (found.bml_m, BEAM * LENGTH.powi(3) / 30.0 / VOLUME),
        (found.cb, 4.0 / 9.0),
        (found.cp, 2.0 / 3.0),
        (found.cm, 2.0 / 3.0),
        (found.cw, 2.0 / 3.0),
    ] {
        assert_close(found, expected, 1e-5);
    }
    for station in &found.sectional_areas {
        let expected = 4.0 / 3.0 * DRAFT * wigley_half_breadth(station.x_m, DRAFT);
        assert!((station.area_m2 - expected).abs() < 1e-5 * found.midship_area_m2, "{station:?}");
    }
    assert!(found.mirrored && found.warnings.is_empty(), "{:?}", found.warnings);
}

#[test]
fn order_facing_trims_side_size_and_repeats_change_nothing() {
    let (draft, share) = (4.0, 4.0 / DRAFT);
    let volume = WATERPLANE * DRAFT * (share * share - share.powi(3) / 3.0);
    let mut mixed = wigley();
    mixed.reverse();
    mixed[2] = mixed[2].flipped();
    let [first, second] = split_by_trims(&mixed.remove(1));
    mixed.extend([first.flipped(), second]);
    let other_side = mixed.iter().map(Face::mirrored).collect();
    let repeated = mixed.iter().chain(&mixed[1..2]).cloned().collect();
    for (faces, scale) in
        [(both_sides(&mixed), 1.0), (other_side, 1.0), (repeated, 1.0), (mixed.clone(), 0.03), (mixed, 4.0)]
    {
        let faces: Vec<Face> = faces.iter().map(|face| face.mapped(|p| p * scale)).collect();
        let found = level(&faces, draft * scale).unwrap();
        assert_close(found.volume_m3, volume * scale.powi(3), 1e-5);
        assert_close(found.wetted_area_m2, wigley_wetted_area(draft) * scale * scale, 1e-5);
        assert_eq!(found.mirrored, faces.len() < 12);
    }
}

#[test]
fn trim_moves_the_centre_of_a_wall_sided_hull_by_its_waterplane_inertia() {
    let mut condition = Condition::level(8.0);
    (condition.trim, condition.density) = (2.0, 1.0);
    let found = Hydro::new(&wigley()).unwrap().at(&condition).unwrap();
    let volume = VOLUME + WATERPLANE * (8.0 - DRAFT);
    assert_close(found.displacement_t, volume, 1e-6);
    assert_close(LENGTH / 2.0 - found.lcb_m, 2.0 / LENGTH * BEAM * LENGTH.powi(3) / 30.0 / volume, 1e-5);
    assert_close(found.waterplane_area_m2, WATERPLANE * 0.02f64.hypot(1.0), 1e-5);
}

#[test]
fn a_rational_whole_hull_with_open_transoms_floats_like_a_circle() {
    let found = level(&[trough()], 1.0).unwrap();
    let segment = 4.0 * PI / 3.0 - 3f64.sqrt();
    assert_close(found.volume_m3, 20.0 * segment, 1e-5);
    assert_close(found.wetted_area_m2, 20.0 * 4.0 * PI / 3.0, 1e-5);
    assert_close(found.transom_area_m2, 2.0 * segment, 1e-4);
    assert_close(found.kmt_m, 2.0, 1e-5);
}

#[test]
fn a_leak_counts_only_below_the_waterline() {
    for gone in 0..4 {
        let mut faces = wigley();
        faces.remove(gone);
        for faces in [both_sides(&faces), faces] {
            assert!(matches!(level(&faces, 8.0), Err(Error::Leak { width: None, .. })), "without face {gone}");
        }
    }
    let mut faces = wigley();
    faces[4] = faces[4].mapped(|p| p + Vec3::z() * 0.02);
    assert_close(level(&faces, 6.0).unwrap().lcb_m, LENGTH / 2.0, 1e-6);
    let Err(Error::Leak { at, width: Some(width), .. }) = level(&faces, 8.0) else { panic!("no leak") };
    assert_close(width, 0.02, 1e-2);
    assert_close(at.z, DRAFT, 1e-2);
}

#[test]
fn a_hairline_crack_is_a_warning() {
    let mut faces = wigley();
    faces[3] = faces[3].mapped(|p| p + Vec3::x() * 5e-4);
    let found = level(&faces, 6.0).unwrap();
    assert!(found.warnings[0].contains("0.500 mm wide at x 60.00"), "{:?}", found.warnings);
}

#[test]
fn impossible_conditions_are_refused() {
    assert!(matches!(level(&wigley(), 0.0), Err(Error::Dry { .. })));
    assert!(matches!(level(&wigley(), 11.0), Err(Error::Dry { .. })));
    assert!(matches!(level(&wigley(), f64::NAN), Err(Error::Condition(_))));
    assert!(matches!(level(&[], 1.0), Err(Error::Flat)));
    let mut condition = Condition::level(9.5);
    condition.trim = 3.0;
    assert!(matches!(Hydro::new(&wigley()).unwrap().at(&condition), Err(Error::Flooded { at, .. }) if at.x < 1.0));
    assert_close(level(&wigley(), DEPTH).unwrap().volume_m3, VOLUME + WATERPLANE * (DEPTH - DRAFT), 1e-6);
}

#[test]
fn a_catamaran_has_two_hulls_however_it_is_given() {
    let demihull = |y: f64| [trough().mapped(|p| p + Vec3::y() * y)];
    for places in [&[6.0][..], &[-6.0, 6.0], &[0.0, 12.0], &[5.0, 17.0]] {
        let found = level(&places.iter().flat_map(|&y| demihull(y)).collect::<Vec<Face>>(), 2.0).unwrap();
        assert_close(found.volume_m3, 80.0 * PI, 2e-5);
        assert_close(found.bmt_m, 40.0 * (64.0 / 12.0 + 4.0 * 36.0) / (80.0 * PI), 2e-5);
    }
}

#[test]
fn a_submerged_body_has_a_volume_and_no_waterplane() {
    let lower = &wigley()[..4];
    let upper = lower.iter().map(|face| face.mapped(|p| Vec3::new(p.x, p.y, 2.0 * DRAFT - p.z)));
    let found = level(&lower.iter().cloned().chain(upper).collect::<Vec<Face>>(), 30.0).unwrap();
    assert_close(found.volume_m3, 2.0 * VOLUME, 1e-6);
    assert_close(found.kb_m, DRAFT, 1e-6);
    assert_eq!([found.waterplane_area_m2, found.bmt_m, found.waterline_beam_m], [0.0; 3]);
}

#[test]
fn a_mesh_floats_on_its_facets_and_is_refused_if_it_leaks() {
    let bottom = bezier("bottom", &[[[0., 0., 0.], [10., 0., 0.]], [[0., 2., 2.], [10., 2., 2.]]], None);
    for faces in [vec![bottom.clone()], vec![bottom.flipped(), bottom.mirrored()]] {
        let mut mesh = facets(&faces, 8);
        let found = Hydro::of_mesh(&mesh).unwrap().at(&Condition::level(1.1)).unwrap();
        assert_close(found.volume_m3, 12.1, 1e-6);
        assert_close(found.kb_m, 1.1 * 2.0 / 3.0, 1e-6);
        assert_close(found.waterplane_area_m2, 22.0, 1e-6);
        mesh.triangles.remove(40);
        assert!(matches!(Hydro::of_mesh(&mesh).unwrap().at(&Condition::level(1.1)), Err(Error::Leak { .. })));
    }
}

#[test]
fn faces_that_were_meshed_one_by_one_are_stitched() {
    // The upper face meets the four lower ones at T-junctions.
    let found = Hydro::of_mesh(&facets(&wigley(), 50)).unwrap().at(&Condition::level(8.0)).unwrap();
    assert_close(found.volume_m3, VOLUME + WATERPLANE * (8.0 - DRAFT), 5e-4);
    assert!(found.warnings[0].contains("cracks"), "{:?}", found.warnings);
}

#[test]
fn a_station_in_the_gap_or_the_overlap_of_a_seam_has_its_area() {
    for gap in [1e-3, 1e-6, -1e-6, -1e-3] {
        // The seam between these two faces lies amidships.
        let mut faces = wigley();
        faces[1] = faces[1].mapped(|p| p - Vec3::x() * gap);
        faces[2] = faces[2].mapped(|p| p + Vec3::x() * gap);
        let found = level(&faces, DRAFT).unwrap();
        assert_close(found.midship_area_m2, 2.0 / 3.0 * BEAM * DRAFT, 1e-5);
        assert_close(found.sectional_areas[50].area_m2, 2.0 / 3.0 * BEAM * DRAFT, 1e-5);
    }
}
