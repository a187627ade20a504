//! Changes to given points and whole curves, and how a project keeps them.

use crate::{CARRIER, points_of, sample, worst_gap};
use loftsman_design::offsets::{Column, OffsetTable};
use loftsman_design::{Edit, Project, revise, samples};
use loftsman_lines::{Kind, NetPoint, Spline};
use loftsman_nurbs::Vec3;

fn text(project: &Project) -> String {
    let mut bytes = Vec::new();
    project.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn wigley_station(x: f64) -> Vec<Vec<NetPoint>> {
    let heights = (0..=400).map(|i| 6.25 * f64::from(i) / 400.0);
    vec![heights.map(|z| NetPoint::new(Vec3::new(x, samples::wigley_half_breadth(x, z), z), false)).collect()]
}

#[test]
fn the_table_holds_the_offsets_and_a_changed_cell_takes_its_waterline_along() {
    let net = sample("wigley");
    let table = OffsetTable::new(&net);
    let (cell, _) = table.nearest(Vec3::new(30.0, 3.5, 3.0)).unwrap();
    let cell = (cell.0, 4);
    let Column::Waterline(z) = table.columns()[cell.1] else { panic!("{cell:?} is no half-breadth") };
    let (x, offset) = (table.stations()[cell.0], table.offsets(cell)[0]);
    assert!((offset.value - samples::wigley_half_breadth(x, z)).abs() < 1e-3);

    let changed = table.set(&net, cell, &[offset.value + 0.05]).unwrap();
    let after = OffsetTable::new(&changed);
    assert!((after.offsets(cell)[0].value - offset.value - 0.05).abs() < 1e-12);
    let neighbour = (cell.0 + 1, cell.1);
    assert_eq!(after.offsets(neighbour), table.offsets(neighbour));
    let target = offset.position + Vec3::y() * 0.05;
    let miss = |spline: Spline| (spline.curve().point(spline.curve().closest(target)) - target).norm();
    assert!(changed.of_kind(Kind::Waterline).filter_map(Spline::through).map(miss).any(|miss| miss < 1e-3));
    for wrong in [&[-1.0][..], &[1.0, 2.0], &[f64::NAN], &[4200.0]] {
        assert!(table.set(&net, cell, wrong).is_err(), "{wrong:?}");
    }
}

#[test]
fn a_dragged_point_stays_in_its_plane_and_the_net_stays_together() {
    let index = Edit::find(&CARRIER, "ST151.2").unwrap();
    let point = CARRIER.curves[index].points.len() / 2;
    let from = CARRIER.curves[index].points[point].position;
    let moved = revise::move_point(&CARRIER, index, point, from + Vec3::new(1.0, 0.03, 0.0)).unwrap();
    assert_eq!(moved.curves[index].points[point].position, from + Vec3::y() * 0.03);
    assert!(worst_gap(&moved) < worst_gap(&CARRIER) + 0.002);
}

#[test]
fn a_knuckle_line_puts_a_corner_in_each_station_and_can_be_unmarked() {
    let net = sample("wigley");
    let index =
        net.curves.iter().position(|curve| curve.kind == Kind::Waterline && curve.points[0].position.z > 2.0).unwrap();
    let corners = |net: &loftsman_lines::Net| {
        net.of_kind(Kind::Station).filter(|curve| curve.points.iter().any(|p| p.knuckle)).count()
    };
    let marked = revise::mark_knuckle_line(&net, index, true).unwrap();
    assert_eq!((marked.curves[index].kind, corners(&marked)), (Kind::Knuckle, net.of_kind(Kind::Station).count()));
    let unmarked = revise::mark_knuckle_line(&marked, index, false).unwrap();
    assert_eq!((unmarked.curves[index].kind, corners(&unmarked)), (Kind::Waterline, corners(&net)));
}

#[test]
fn a_cut_is_thinned_and_what_cannot_be_added_or_deleted_is_refused() {
    let net = sample("wigley");
    let added = revise::add_cut(&net, Kind::Station, 33.3, &wigley_station(33.3)).unwrap();
    assert!((15..60).contains(&points_of(&added, "ST33.3").len()));
    assert!(
        revise::add_cut(&net, Kind::Station, 50.0, &wigley_station(50.0)).unwrap_err().to_string().contains("already")
    );
    assert!(revise::add_cut(&net, Kind::Station, 500.0, &[]).unwrap_err().to_string().contains("misses the hull"));
    assert!(revise::delete_curve(&net, Edit::find(&net, "deck").unwrap()).is_err());
}

#[test]
fn edits_of_both_kinds_read_back_in_order_and_are_undone_one_by_one() {
    let mut states = vec![Project::new(sample("wigley"))];
    let mut edit = |change: &dyn Fn(&mut Project)| {
        let mut project = states.last().unwrap().clone();
        change(&mut project);
        states.push(project);
    };
    let find = |project: &Project, name| Edit::find(project.net(), name).unwrap();
    edit(&|p| p.push(Edit::fairing(p.net(), find(p, "ST50"), Some(5)).unwrap()).unwrap());
    edit(&|p| p.revise("Delete \"40\"", &revise::delete_curve(p.net(), find(p, "ST40")).unwrap()).unwrap());
    edit(&|p| p.revise("Add", &revise::add_cut(p.net(), Kind::Station, 33.3, &wigley_station(33.3)).unwrap()).unwrap());
    edit(&|p| p.push(Edit::fairing(p.net(), find(p, "ST60"), Some(5)).unwrap()).unwrap());
    edit(&|p| p.revise("Mark", &revise::mark_knuckle(p.net(), find(p, "ST60"), 4, true).unwrap()).unwrap());
    assert!(text(&states[1]).contains("loftsman_project = 1") && text(&states[2]).contains("loftsman_project = 2"));

    let file = text(&states[5]);
    let mut project = Project::from_text(&file).unwrap();
    assert_eq!(project.labels().collect::<Vec<_>>(), ["Fair ST50", "Delete \"40\"", "Add", "Fair ST60", "Mark"]);
    while let Some(expected) = states.pop() {
        assert!(project == expected, "after {} edits", states.len());
        project.pop().unwrap();
    }
    let damaged = [
        (file.replacen("number = 5", "number = 9", 1), "edit 5: it is missing"),
        (file.replacen("delete = [", "delete = [99", 1), "edit 2: there is no curve number"),
        (file.replacen("first = 4", "first = 400", 1), "edit 5: the edit is for points 400"),
        (file[..file.len() - 40].into(), "cut off"),
    ];
    for (text, words) in damaged {
        let error = Project::from_text(&text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn estimated_points_stay_marked() {
    let mut net = sample("wigley");
    net.curves[0].points[2].inferred = true;
    let project = Project::new(net);
    assert!(Project::from_text(&text(&project)).unwrap() == project);
}
