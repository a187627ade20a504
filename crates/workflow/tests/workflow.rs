//! What the window relies on and the command line does not show.

use loftsman_design::{Project, samples};
use loftsman_workflow::{
    BuildMethod, BuildOptions, Content, FolderOptions, Input, ReadOptions, build, build_folder, open, save_project,
};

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
