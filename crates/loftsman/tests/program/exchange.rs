//! Other programs' formats on the way in, and the numbers in our own files on the way out.

use crate::support::{Scratch, assert_near};

/// The volume of Wigley's hull at its design draft: 4/9 of 100 × 10 × 6.25 m.
const WIGLEY: f64 = 2777.78;

#[test]
fn step_and_meshes_float_like_the_hull_that_they_came_from() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv --output-units ft -o half.stp").ok();
    scratch.run("build wigley.csv --closed --full -o solid.step -o binary.stl -o groups.obj").ok();
    scratch.run("build wigley.csv --closed --ascii --output-units mm -o text.stl").ok();
    for file in ["half.stp", "solid.step", "binary.stl", "groups.obj", "text.stl"] {
        let found = scratch.run(&format!("hydro {file} --draft 6.25 --json")).ok().json();
        assert_near(&found["volume_m3"], WIGLEY, 1e-3 * WIGLEY);
        let assumed = found["warnings"].to_string().contains("read in millimetres");
        assert_eq!(assumed, file == "text.stl", "{file}: {}", found["warnings"]);
    }
    assert!(scratch.run("check half.stp").ok().out.contains("Read as STEP surfaces from Loftsman"));
    scratch.run("check half.stp binary.stl").refused(&["binary.stl", "holds no surfaces"]);
}

#[test]
fn the_units_option_corrects_a_file_of_surfaces_and_settles_a_mesh() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv --scale 1:1000 -o small.igs -o small.stp").ok();
    scratch.run("build wigley.csv --scale 1:100 --output-units mm --closed --full -o model.stl").ok();
    for file in ["small.igs", "small.stp"] {
        let run = scratch.run(&format!("hydro {file} --units m --draft 6.25 --json")).ok();
        assert_near(&run.json()["volume_m3"], WIGLEY, 1e-4 * WIGLEY);
        assert!(run.err.contains("says mm, but is read in m") && !run.err.contains("not used"), "{}", run.err);
    }
    scratch.run("hydro model.stl --draft 0.0625").refused(&["model.stl", "--units"]);
    let found = scratch.run("hydro model.stl --units mm --draft 0.0625 --json").ok().json();
    assert_near(&found["volume_m3"], WIGLEY * 1e-6, WIGLEY * 1e-9);
}

/// Each knot vector of an IGES file's curves and surfaces, as it is written.
fn iges_knots(text: &str) -> Vec<Vec<f64>> {
    let data: String = text.lines().filter(|line| &line[72..73] == "P").map(|line| line[..64].trim()).collect();
    let mut vectors = Vec::new();
    for record in data.split(';').filter(|record| record.starts_with("126,") || record.starts_with("128,")) {
        let numbers: Vec<f64> = record.split(',').map(|number| number.parse().unwrap()).collect();
        let (axes, mut start) = if numbers[0] == 126.0 { (1, 7) } else { (2, 10) };
        for axis in 0..axes {
            let count = (numbers[1 + axis] + numbers[1 + axes + axis]) as usize + 2;
            vectors.push(numbers[start..start + count].to_vec());
            start += count;
        }
    }
    vectors
}

/// The same for STEP, where the knots are the lists of real numbers in an entity that has knots.
fn step_knots(text: &str) -> Vec<Vec<f64>> {
    let splines = text.split(';').filter_map(|record| record.split_once("_WITH_KNOTS("));
    let lists = splines.flat_map(|(_, rest)| rest.split("RATIONAL").next().unwrap().split(['(', ')']));
    let real = |number: &str| number.trim().parse().ok().filter(|_| number.contains('.'));
    lists.filter_map(|list| list.split(',').map(real).collect()).collect()
}

#[test]
fn no_written_knot_vector_has_a_sliver() {
    let scratch = Scratch::new();
    for (name, draft) in [("hard-chine", 1.2), ("product-carrier", 12.0)] {
        scratch.sample(name).run(&format!("build {name}.csv --curves -o open.igs -o open.stp")).ok();
        scratch.run("build open.igs --keep-surfaces --closed --full --brep -o closed.igs -o closed.stp").ok();
        scratch.run(&format!("build open.igs --keep-surfaces --cut-at {draft} -o cut.igs -o cut.stp")).ok();
        for file in ["open.igs", "open.stp", "closed.igs", "closed.stp", "cut.igs", "cut.stp"] {
            let vectors = if file.ends_with("igs") { iges_knots } else { step_knots }(&scratch.read(file));
            assert!(vectors.len() > 20, "{name}: {file} has {} knot vectors", vectors.len());
            for knots in vectors {
                let spans = knots.windows(2).map(|pair| pair[1] - pair[0]).filter(|&span| span != 0.0);
                let least = spans.fold(f64::MAX, f64::min) / (knots[knots.len() - 1] - knots[0]);
                assert!(least >= 1e-9, "{name}: {file} has a span of {least:e} in {knots:?}");
            }
        }
    }
}
