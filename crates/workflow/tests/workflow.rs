//! What the window relies on and the command line does not show.

use loftsman_design::{Edit, Project, revise, samples, smooth};
use loftsman_nurbs::Vec3;
use loftsman_surfacing::Monitor;
use loftsman_workflow::{
    BuildMethod, BuildOptions, Content, FolderOptions, Input, ReadOptions, Rebuilder, build, build_folder, open,
    save_project,
};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

fn project() -> Project {
    Project::new(samples::find("wigley").unwrap().net())
}

#[test]
fn a_project_is_known_by_content_and_given_options_override_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut project) = (folder.path().join("ship.csv"), project());
    (project.settings.tolerance, project.settings.edge_tolerance) = (Some(0.007), Some(0.002));
    save_project(&path, &project).unwrap();

    let input = open(&[path], &ReadOptions::default()).unwrap();
    assert_eq!(build(&input, &input.options()).unwrap().hull().unwrap().tolerance, 0.007);
    let mut given = BuildOptions::default();
    given.settings.tolerance = Some(0.003);
    let settings = given.over(input.options()).settings;
    assert_eq!((settings.tolerance, settings.edge_tolerance), (Some(0.003), 0.002));
}

fn with_moved_point(project: &Project, station: &str, by: f64) -> Project {
    let (mut project, net) = (project.clone(), project.net());
    let index = Edit::find(net, station).unwrap();
    let point = net.curves[index].points.len() / 2;
    let to = net.curves[index].points[point].position + Vec3::y() * by;
    project.revise("Move", &revise::move_point(net, index, point, to).unwrap()).unwrap();
    project
}

#[test]
fn edit_by_edit_gives_the_hull_of_a_build_at_once_and_lays_out_no_patches_again() {
    let rebuilder = Rebuilder::default();
    let rebuilt = |project: &Project| {
        let input = Input::new("ship", Content::Project(project.clone()));
        let (mut options, is_whole) = (input.options(), Arc::new(AtomicBool::new(false)));
        let flag = Arc::clone(&is_whole);
        options.settings.monitor = Monitor::new(move |step, _| _ = flag.fetch_or(step == "patches", Ordering::Relaxed));
        (rebuilder.build(&input, &options).unwrap().faces().to_vec(), is_whole.load(Ordering::Relaxed))
    };
    let first = project();
    let moved = with_moved_point(&first, "ST30", 0.02);
    let mut last = with_moved_point(&moved, "ST70", 0.02);
    last.smooth(&smooth(last.net(), Vec3::new(70.0, 3.2, 3.5), 4.0).unwrap()).unwrap();

    let (parent, is_whole) = rebuilt(&first);
    assert!(is_whole);
    // A drag, two more edits, their undo and their redo.
    let states = [&with_moved_point(&first, "ST30", 0.01), &moved, &last, &moved, &first, &last].map(rebuilt);
    assert_eq!(states.each_ref().map(|state| state.1), [false; 6]);
    assert!(states[0] != states[1] && states[1] == states[3] && states[4].0 == parent);
    let input = Input::new("ship", Content::Project(last.clone()));
    assert!(build(&input, &input.options()).unwrap().faces() == states[5].0);

    last.settings.tolerance = Some(0.01);
    assert!(rebuilt(&last).1, "states that were made with other settings must not be used");
}

#[test]
fn a_cancelled_folder_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    save_project(&folder.path().join("ship.loft"), &project()).unwrap();
    let (options, out) = (FolderOptions::default(), folder.path().join("out"));
    let stopped = build_folder(folder.path(), &out, &options, |_, _| options.build.settings.monitor.cancel());
    assert!(stopped.unwrap_err().is_cancelled());
    assert_eq!(std::fs::read_dir(out).unwrap().count(), 0);
}

#[test]
fn a_default_that_was_chosen_overrides_a_project_and_one_that_was_not_does_not() {
    let mut project = project();
    (project.settings.iterative, project.settings.edge_tolerance) = (true, Some(0.002));
    let saved = || Input::new("ship", Content::Project(project.clone())).options();
    let chosen = |options: BuildOptions| (options.method, options.settings.edge_tolerance);
    let mut given = BuildOptions::default();
    assert_eq!(chosen(given.over(saved())), (BuildMethod::Iterative, 0.002));

    let default_edge_tolerance = given.settings.edge_tolerance;
    given.set_method(BuildMethod::Patches);
    given.set_edge_tolerance(default_edge_tolerance);
    assert_eq!(chosen(given.over(saved())), (BuildMethod::Patches, default_edge_tolerance));
    let mut settings = project.settings.clone();
    given.override_settings(&mut settings);
    assert_eq!((settings.iterative, settings.edge_tolerance), (false, Some(default_edge_tolerance)));
}
