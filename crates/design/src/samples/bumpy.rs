use crate::form::{Ship, Transom};
use crate::loft::{self, Shape};
use loftsman_nurbs::{Vec3, root};

const LENGTH: f64 = 80.0;
const DEPTH: f64 = 7.5;
const WATERLINES: [f64; 15] = [0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0];
const BUTTOCKS: [f64; 7] = [0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0];
/// The station that was lifted carelessly.
const BUMPY_STATION: f64 = 73.0;
/// The waterlines at which its half-breadth is wrong, and by how many metres.
const BUMPS: [(f64, f64); 4] = [(2.5, 0.02), (3.0, -0.035), (3.5, 0.04), (4.0, -0.025)];

/// The offset table of an 80 m coaster as CSV, in millimetres. Four half-breadths of the station at
/// x = 73 m are wrong by 20 to 40 mm, which shows in the reflection lines and is there to be mended.
pub fn bumpy_table() -> String {
    let mut ship = Ship::new(LENGTH, 14.0, DEPTH, 5.0, 0.72);
    ship.transom = Some(Transom { overhang: Some(2.0), ..Transom::default() });
    let form = ship.form().expect("the samples are tested");
    let [low, high] = form.room();
    let cell = |metres: Option<f64>| metres.map_or("-".into(), |metres| ((metres * 1e3).round() + 0.0).to_string());
    let titles = |title: &str, levels: &[f64]| {
        levels.iter().map(|level| format!("{title} {}", level * 1e3)).collect::<Vec<_>>().join(",")
    };

    let mut rows = vec![
        "Table of offsets (mm)".into(),
        format!(",Half-breadths{}Heights above baseline", ",".repeat(WATERLINES.len() + 1)),
        format!("x from AP,{},Deck,CL,{},Deck", titles("WL", &WATERLINES), titles("BTK", &BUTTOCKS[1..])),
    ];
    for x in [low.x].into_iter().chain(loft::stations(LENGTH, [low.x, LENGTH + 1.5])) {
        let bump = |z: f64| BUMPS.iter().find(|bump| x == BUMPY_STATION && bump.0 == z).map_or(0.0, |bump| bump.1);
        let breadths = WATERLINES.into_iter().chain([DEPTH]).map(|z| form.half_breadth(x, z).map(|y| y + bump(z)));
        let heights = BUTTOCKS.map(|y| root(|z| form.field(Vec3::new(x, y, z)), [low.z, DEPTH], 1e-9));
        let cells = [Some(x)].into_iter().chain(breadths).chain(heights).chain([Some(DEPTH)]);
        rows.push(cells.map(cell).collect::<Vec<_>>().join(","));
    }
    for (title, end) in [("Stern contour x", low.x), ("Stem contour x", high.x)] {
        let contour = |z: f64| root(|x| form.field(Vec3::new(x, 0.0, z)), [LENGTH / 2.0, end], 1e-9);
        let cells: Vec<String> = WATERLINES.into_iter().chain([DEPTH]).map(|z| cell(contour(z))).collect();
        rows.push(format!("{title},{}", cells.join(",")));
    }
    rows.join("\n") + "\n"
}
