//! The project file, and undo and redo.

use crate::{points_of, sample};
use loftsman_design::{Edit, Error, History, Project, samples};
use loftsman_nurbs::Vec3;

/// Written by the first release. Never change it: every later one must read it the same.
const VERSION_1: &str = include_str!("data/version-1.loft");

fn text(project: &Project) -> String {
    let mut bytes = Vec::new();
    project.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn edited(project: &Project, name: &str) -> Project {
    let mut edit = Edit::new(project.net(), Edit::find(project.net(), name).unwrap(), Some(8)).unwrap();
    edit.set_point(3, edit.changed().points()[3] + Vec3::new(0.0, 0.1 / 3.0, 0.0)).unwrap();
    edit.set_weight(4, 1.7).unwrap();
    let mut project = project.clone();
    project.push(edit).unwrap();
    project
}

#[test]
fn everything_reads_back_exactly() {
    let ship = Project::from_ship(samples::find("product-carrier").unwrap().ship().unwrap()).unwrap();
    let mut odd = sample("hard-chine");
    odd.curves[0].name = "\"선형\"\n[end] \\ '''".into();
    for mut project in [edited(&edited(&ship, "ST151.2"), "WL6"), edited(&Project::new(odd), "ST6")] {
        (project.settings.tolerance, project.settings.refine) = (Some(0.002), false);
        project.settings.move_boundary("midbody aft", Some(60.25));
        assert!(Project::from_text(&text(&project)).unwrap() == project);
    }
}

#[test]
fn a_version_1_file_gives_the_same_lines_for_ever() {
    let project = Project::from_text(VERSION_1).unwrap();
    assert_eq!(
        (project.settings.tolerance, &project.settings.boundaries[..]),
        (Some(0.002), &[("midship".into(), 6.5)][..])
    );
    assert_eq!(project.ship().map(|ship| ship.cb), Some(0.62));
    assert_eq!(
        project.edits().map(|edit| (edit.fair, edit.weight(2))).collect::<Vec<_>>(),
        [(false, 1.5), (true, 1.0)]
    );
    let expected = loftsman_lines::Net::from_csv(include_str!("data/version-1.csv")).unwrap();
    for curve in &expected.curves {
        let found = points_of(project.net(), &curve.name);
        assert_eq!(found.len(), curve.points.len(), "{}", curve.name);
        assert!(found.iter().zip(curve.positions()).all(|(a, b)| (a - b).norm() < 1e-6), "{}", curve.name);
    }
    assert_ne!(project.net(), project.parent());
}

#[test]
fn other_line_ends_are_read_and_text_before_a_project_does_not_disguise_it() {
    for end in ["\r", "\r\n"] {
        assert!(Project::from_text(&VERSION_1.replace('\n', end)).unwrap() == Project::from_text(VERSION_1).unwrap());
    }
    let fenced = format!("```toml\n{VERSION_1}```\n");
    assert!(Project::recognises(&fenced) && Project::from_text(&fenced).unwrap_err().to_string().contains("line 1"));
}

#[test]
fn a_newer_version_is_told_from_a_broken_file() {
    let error = Project::from_text("# later\nloftsman_project = 7\n<<any format>>").unwrap_err();
    assert!(matches!(error, Error::NewerVersion { found: 7, .. }) && error.to_string().contains("update Loftsman"));
    let cases = [
        (VERSION_1[..VERSION_1.rfind("[[curve]]").unwrap()].into(), "cut off"),
        (VERSION_1.replacen("kind = \"deck\"", "kind = \"lid\"", 1), "curve \"deck\": kind is lid"),
        (VERSION_1.replacen("1.5,", "-1.5,", 1), "edit 1: a weight is -1.5"),
        (VERSION_1.replacen("index = ", "index = 9", 1), "edit 1: the edit is for curve"),
        (VERSION_1.replacen("fair = false", "fair = 3", 1), "line "),
    ];
    for (text, words) in cases {
        let error = Project::from_text(&text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn no_changed_digit_or_lost_line_causes_a_panic() {
    let lines: Vec<&str> = VERSION_1.lines().collect();
    let mut refused = 0;
    for i in (0..lines.len()).filter(|i| *i < 90 || i % 11 == 0) {
        for changed in [
            String::new(),
            lines[i].replace('.', "e"),
            lines[i].replace(['1', '2', '3'], "0"),
            lines[i].replace(" ", " -"),
        ] {
            let text = [&lines[..i], &[changed.as_str()], &lines[i + 1..]].concat().join("\n");
            refused += usize::from(Project::from_text(&text).is_err());
        }
    }
    assert!(refused > 100);
}

#[test]
fn undo_and_redo_return_to_the_same_project_and_know_what_is_saved() {
    let first = Project::new(sample("wigley"));
    let (second, mut history) = (edited(&first, "ST50"), History::new(first.clone()));
    history.commit(second.clone());
    history.mark_saved();
    assert!(history.undo() && *history.current() == first && history.is_dirty() && !history.undo());
    assert!(history.redo() && *history.current() == second && !history.is_dirty() && !history.redo());
    history.undo();
    history.commit(edited(&first, "ST60"));
    assert!(history.is_dirty() && !history.can_redo());

    let mut popped = second;
    assert!(popped.pop().unwrap().is_some() && popped == first);
}
