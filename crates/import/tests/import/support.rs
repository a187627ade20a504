//! A hull with a known shape, and checks on what is read.

use loftsman_import::{Import, Options, Problem, Setting, read};
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::Vec3;

pub const STATIONS: [f64; 11] = [0.0, 4.0, 8.0, 12.0, 16.0, 20.0, 24.0, 28.0, 32.0, 36.0, 40.0];
pub const WATERLINES: [f64; 6] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0];

/// The height of the keel of a 40 m hull with a transom and a raked stem.
pub fn keel(x: f64) -> f64 {
    1.2 * (1.0 - x / 12.0).max(0.0).powi(2) + 1.7 * ((x - 32.0) / 8.0).max(0.0).powi(3)
}

/// Its half-breadth in whole millimetres, or `None` below the keel.
pub fn half_breadth(x: f64, z: f64) -> Option<f64> {
    let plan = 4.0 * (1.0 - ((x - 16.0) / if x < 16.0 { 28.0 } else { 25.0 }).powi(2));
    let share = (z - keel(x)) / (3.0 - keel(x));
    (share > 0.0).then(|| (1e3 * plan * (1.0 - (1.0 - share).powi(2)).powf(0.7)).round() / 1e3)
}

/// The points that its table gives.
pub fn offsets() -> Vec<Vec3> {
    STATIONS
        .iter()
        .flat_map(|&x| WATERLINES.iter().filter_map(move |&z| Some(Vec3::new(x, half_breadth(x, z)?, z))))
        .collect()
}

/// Its section from the keel up, as (y, z).
pub fn section(x: f64) -> Vec<(f64, f64)> {
    let heights = [0.01, 0.04, 0.1, 0.2, 0.35, 0.55, 0.75, 1.0].map(|share| keel(x) + share * (3.0 - keel(x)));
    [(0.0, keel(x))].into_iter().chain(heights.map(|z| (half_breadth(x, z).unwrap(), z))).collect()
}

pub fn section_points() -> Vec<Vec3> {
    STATIONS.iter().flat_map(|&x| section(x).into_iter().map(move |(y, z)| Vec3::new(x, y, z))).collect()
}

pub type Cells = Vec<Vec<String>>;

/// Its table, with the labels and the values spelled by the caller.
pub fn table(
    corner: &str,
    station: impl Fn(f64) -> String,
    waterline: impl Fn(f64) -> String,
    value: impl Fn(Option<f64>) -> String,
) -> Cells {
    let header = [corner.to_owned()].into_iter().chain(WATERLINES.map(waterline)).collect();
    let row = |x: f64| [station(x)].into_iter().chain(WATERLINES.map(|z| value(half_breadth(x, z)))).collect();
    [header].into_iter().chain(STATIONS.map(row)).collect()
}

pub fn metres(value: Option<f64>) -> String {
    value.map_or("-".into(), |y| y.to_string())
}

pub fn millimetres(value: Option<f64>) -> String {
    metres(value.map(|y| (y * 1e3).round()))
}

pub fn plain_table() -> Cells {
    table("x", |x| x.to_string(), |z| format!("WL {z:.1}"), metres)
}

pub fn turned(cells: &Cells) -> Cells {
    let width = cells.iter().map(Vec::len).max().unwrap();
    (0..width).map(|column| cells.iter().map(|row| row.get(column).cloned().unwrap_or_default()).collect()).collect()
}

pub fn joined(cells: &Cells, delimiter: &str) -> String {
    cells.iter().map(|row| row.join(delimiter) + "\n").collect()
}

/// Options from their flags, such as `--lpp 40 --units mm`.
pub fn options(flags: &str) -> Options {
    let (mut options, mut words) = (Options::default(), flags.split_whitespace());
    while let Some(flag) = words.next() {
        match Setting::ALL.iter().find(|setting| setting.flag() == flag) {
            Some(&setting) => options.set(setting, words.next().unwrap()).unwrap(),
            None => options.drop_suspects = flag == "--drop-suspects",
        }
    }
    options
}

#[track_caller]
pub fn import(file: impl AsRef<[u8]>, flags: &str) -> Import {
    match read("file", file.as_ref(), &options(flags)) {
        Ok(import) => import,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(file.as_ref())),
    }
}

#[track_caller]
pub fn refusal(file: impl AsRef<[u8]>) -> String {
    read("file", file.as_ref(), &Options::default()).map(|import| import.report).unwrap_err().to_string()
}

/// The settings that the file calls for.
#[track_caller]
pub fn questions(file: impl AsRef<[u8]>, flags: &str) -> Vec<Setting> {
    match read("file", file.as_ref(), &options(flags)).map(|import| import.report).unwrap_err().problem {
        Problem::Missing(questions) => questions.iter().map(|question| question.setting).collect(),
        other => panic!("{other}"),
    }
}

/// Asserts that the net has every one of `points`, and a closed rim on which its stations end.
#[track_caller]
pub fn assert_holds(import: &Import, points: &[Vec3], tolerance: f64) {
    for point in points {
        let on_stations = import.net.curves.iter().filter(|curve| matches!(curve.kind, Kind::Station | Kind::Transom));
        let nearest =
            on_stations.flat_map(|curve| curve.positions()).map(|p| (p - point).norm()).fold(f64::MAX, f64::min);
        assert!(nearest <= tolerance, "{point:?} is {nearest} from the stations\n{}", import.report);
    }
    assert_closed(&import.net);
}

#[track_caller]
pub fn assert_closed(net: &Net) {
    let ends =
        |curve: &loftsman_lines::NetCurve| [curve.points[0].position, curve.points[curve.points.len() - 1].position];
    let rim = || net.curves.iter().filter(|curve| curve.kind.is_rim());
    let rim_ends: Vec<Vec3> = rim().flat_map(ends).collect();
    assert_eq!((net.of_kind(Kind::Profile).count(), net.of_kind(Kind::Deck).count()), (1, 1));
    for end in &rim_ends {
        assert_eq!(
            rim_ends.iter().filter(|other| (*other - end).norm() < 1e-6).count(),
            2,
            "the rim is open at {end:?}"
        );
    }
    let lines: Vec<Vec3> =
        rim().flat_map(|curve| loftsman_lines::Spline::through(curve).unwrap().polyline(1e-5)).collect();
    for end in net.of_kind(Kind::Station).flat_map(ends) {
        let distance = |pair: &[Vec3]| {
            let along = pair[1] - pair[0];
            (pair[0] + along * ((end - pair[0]).dot(&along) / along.norm_squared()).clamp(0.0, 1.0) - end).norm()
        };
        assert!(lines.windows(2).any(|pair| distance(pair) < 5e-3), "a station ends at {end:?}, off the rim");
    }
    assert!(net.positions().all(|p| p.y >= 0.0));
}

/// The stations and the transom as (y, z), by x.
pub fn pieces_at(net: &Net, x: f64) -> Vec<Vec<(f64, f64)>> {
    let across = net.curves.iter().filter(|curve| matches!(curve.kind, Kind::Station | Kind::Transom));
    let round = |value: f64| (value * 1e6).round() / 1e6;
    across
        .filter(|curve| (curve.points[0].position.x - x).abs() < 1e-6)
        .map(|curve| curve.positions().map(|p| (round(p.y), round(p.z))).collect())
        .collect()
}

/// A small hull from formulas, with the quirk of a real file.
pub fn trouble(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/trouble/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Asserts the length, beam and depth to half a percent. A wanted size of 0 is not checked.
#[track_caller]
pub fn assert_size(import: &Import, wanted: [f64; 3]) {
    let found = [import.report.length, import.report.beam, import.report.depth];
    let is_right = |(found, wanted): (f64, f64)| wanted == 0.0 || (found / wanted - 1.0).abs() < 5e-3;
    assert!(found.into_iter().zip(wanted).all(is_right), "not {wanted:?}: {}", import.report);
}

/// The one warning that holds `text`.
#[track_caller]
pub fn warning(import: &Import, text: &str) -> loftsman_lines::Diagnostic {
    let mut found: Vec<_> =
        import.report.diagnostics().into_iter().filter(|found| found.to_string().contains(text)).collect();
    assert_eq!(found.len(), 1, "{text:?} in {:#?}", import.report.cautions());
    found.remove(0)
}

/// A fine polyline along each curve of one kind.
pub fn traced(net: &Net, kind: Kind) -> Vec<Vec3> {
    net.of_kind(kind).flat_map(|curve| loftsman_lines::Spline::through(curve).unwrap().polyline(1e-5)).collect()
}
