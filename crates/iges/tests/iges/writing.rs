use loftsman_iges::{Document, NamedCurve, Unit, WriteOptions, read, write, write_brep};
use loftsman_nurbs::{Curve, Face, KnotVector, Surface, TrimLoop, Vec2, Vec3};
use loftsman_solid::{CloseOptions, Shell, close};
use std::time::{Duration, UNIX_EPOCH};

/// A side of a hull whose keel and stem meet in a collapsed edge.
fn side() -> Face {
    let point = |i: usize| {
        let (x, z) = ((i / 4) as f64 / 4.0, (i % 4) as f64 / 3.0);
        Vec3::new(30.0 * x, 3.0 * z.sqrt() * (1.0 - x.powi(3)), 2.0 - 2.0 * (1.0 - z) * (1.0 - x.powi(5)))
    };
    let points: Vec<Vec3> = (0..20).map(point).collect();
    Face::new("side", Surface::interpolate(&[0., 1., 2., 3.], &[-1., 0., 1.1, 2., 3.], &points, None).unwrap())
}

pub fn document() -> Document {
    let arc = Curve::new(
        KnotVector::uniform(2, 3).unwrap(),
        vec![Vec3::x(), Vec3::y(), Vec3::z()],
        Some(vec![1.0, 0.3, 1.0]),
    );
    let square =
        |low: f64, high: f64| TrimLoop::through(&[[low, low], [high, low], [high, high], [low, high]].map(Vec2::from));
    let mut trimmed =
        Face::trimmed("hatch", side().surface, vec![square(0.5, 2.5).unwrap(), square(1.0, 2.0).unwrap()]);
    trimmed.colour = Some([1, 128, 255]);
    let mut document = Document::new("Åland; 5Hx, 선수 🚢 \\U+0041\n".repeat(4), vec![side(), trimmed]);
    document.faces[0].name.clone_from(&document.name);
    document.curves = vec![NamedCurve::new("stem", arc.unwrap())];
    document.curves[0].pieces.push(Curve::polyline(vec![Vec3::z(), Vec3::new(1e-17, 1e22, -0.1)]).unwrap());
    document.points = vec![Vec3::new(0.1, 0.2, 0.3)];
    document.knuckles = vec![vec![Vec3::x(), Vec3::new(1.0 / 3.0, 2.0, 3.0)], vec![Vec3::y(); 30]];
    document
}

fn options(unit: Unit) -> WriteOptions {
    let mut options = WriteOptions::default();
    (options.unit, options.time) = (unit, Some(UNIX_EPOCH + Duration::from_secs(1_000_000_000)));
    options
}

pub fn written(unit: Unit) -> String {
    let mut file = Vec::new();
    write(&mut file, &document(), &options(unit)).unwrap();
    String::from_utf8(file).unwrap()
}

pub fn written_brep(shell: &Shell) -> String {
    let mut file = Vec::new();
    write_brep(&mut file, &Document::default(), shell, &options(Unit::Metre)).unwrap();
    String::from_utf8(file).unwrap()
}

pub fn solid() -> Shell {
    close(&[side()], &CloseOptions::default()).unwrap().shell().clone()
}

#[test]
fn everything_comes_back_bit_for_bit() {
    let reading = read(written(Unit::Metre).as_bytes()).unwrap();
    assert_eq!(reading.document, document());
    assert_eq!((reading.skipped, reading.warnings), (vec![], vec![]));
}

#[test]
fn other_units_change_positions_but_not_trims() {
    for unit in [Unit::Millimetre, Unit::Centimetre, Unit::Inch, Unit::Foot] {
        let (reading, original) = (read(written(unit).as_bytes()).unwrap(), document());
        assert_eq!((reading.unit.as_str(), reading.metres_per_unit), (unit.symbol(), unit.metres()));
        assert_eq!(reading.document.faces[1].trims, original.faces[1].trims);
        assert!((reading.document.faces[0].surface.point(1.3, 2.1) - side().surface.point(1.3, 2.1)).norm() < 1e-13);
        assert!((reading.document.knuckles[0][1] - original.knuckles[0][1]).norm() < 1e-14);
    }
}

#[test]
fn records_are_ascii_of_eighty_columns_and_are_counted() {
    let text = written(Unit::default());
    assert!(text.lines().all(|line| line.len() == 80 && line.is_ascii()));
    assert!(text.contains("2HMM") && text.contains("15H20010909.014640"));
    let count = |letter: &str| format!("{letter}{:7}", text.lines().filter(|line| &line[72..73] == letter).count());
    assert!(text.lines().last().unwrap().starts_with(&["S", "G", "D", "P"].map(count).concat()));
}

#[test]
fn a_point_that_is_not_finite_is_refused() {
    let mut document = document();
    document.knuckles[0][0].x = f64::NAN;
    assert!(write(Vec::new(), &document, &WriteOptions::default()).is_err());
}

#[test]
fn a_brep_reads_back_as_the_same_faces() {
    for (shell, solids) in [(solid(), 1), (Shell::sew(vec![side()]).unwrap(), 0)] {
        let text = written_brep(&shell);
        assert_eq!(text.lines().filter(|line| line.starts_with("186,")).count(), solids);
        let document = read(text.as_bytes()).unwrap().document;
        assert_eq!((document.faces.len(), document.curves.len()), (shell.faces().len(), 0));
        for (found, face) in document.faces.iter().zip(shell.faces()) {
            assert_eq!((&found.name, found.colour), (&face.name, face.colour));
            assert!((loftsman_analysis::area(found) / loftsman_analysis::area(face) - 1.0).abs() < 1e-5);
        }
    }
}

#[test]
fn edge_lists_and_knuckle_lines_have_the_status_that_the_standard_prescribes() {
    let status = |text: &str, kind: &str, label: &str| {
        let directory: Vec<&str> = text.lines().filter(|line| &line[72..73] == "D").collect();
        let entry = directory.chunks(2).find(|pair| pair[0][..8].trim() == kind && pair[1][32..40].trim() == label);
        entry.unwrap()[0][64..72].to_owned()
    };
    assert_eq!(status(&written_brep(&solid()), "504", "1"), "00010001");
    assert_eq!(status(&written(Unit::Metre), "406", "27"), "01010200");
}
