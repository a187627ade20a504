//! Hydrostatics as plotted curves and as a table.

use crate::numbers::{multiples, round_step, short};
use crate::sheet::{Anchor, Layer, Sheet, place_labels};
use crate::table::{self, Cell};
use loftsman_hydro::{Hydrostatics, Row};
use loftsman_nurbs::Vec2;
use std::io::{self, Write};

/// The width of an A3 sheet, and the size of a chart's cell on it, in millimetres.
const PAPER_WIDTH: f64 = 420.0;
const CELL: Vec2 = Vec2::new(100.0, 86.0);
const COLUMNS: usize = 4;
const TYPE: f64 = 3.0;
/// The least millimetres between grid lines, across and up.
const TICK_SPACING: [f64; 2] = [13.0, 6.0];
/// More sectional area curves than this hide each other.
const MOST_AREA_CURVES: usize = 12;

/// Each chart's title and the figures it shows.
const CHARTS: [(&str, &[&str]); 8] = [
    ("Displacement (t) and volume (m³)", &["displacement_t", "volume_m3"]),
    ("Areas (m²)", &["wetted_area_m2", "waterplane_area_m2"]),
    ("Centres, x (m)", &["lcb_m", "lcf_m"]),
    ("Form coefficients", &["cb", "cp", "cm", "cw"]),
    ("Heights above the baseline (m)", &["kb_m", "kmt_m"]),
    ("Longitudinal metacentre KMl (m)", &["kml_m"]),
    ("Mass to sink TPC (t/cm)", &["tpc_t_cm"]),
    ("Moment to trim MCT (t·m/cm)", &["mct_t_m_cm"]),
];

/// Colours that stay apart for the colour-blind.
const INKS: [Layer; 4] = [
    Layer::new("FIRST", ("#0072b2", 5), 0.5),
    Layer::new("SECOND", ("#d55e00", 1), 0.5),
    Layer::new("THIRD", ("#009e73", 3), 0.5),
    Layer::new("FOURTH", ("#aa4499", 6), 0.5),
];

type Series = (Layer, String, Vec<Vec2>);

/// Writes the sectional area curves as SVG, below the hydrostatic curves if there are several drafts.
pub fn write_curves_svg(name: &str, drafts: &[Hydrostatics], out: impl Write) -> io::Result<()> {
    let mut drafts: Vec<&Hydrostatics> = drafts.iter().collect();
    drafts.sort_by(|a, b| a.draft_m.total_cmp(&b.draft_m));
    let charts = if drafts.len() > 1 { &CHARTS[..] } else { &[] };
    let rows = charts.len().div_ceil(COLUMNS) as f64;
    let height = 24.0 + (rows + 1.15) * CELL.y;
    let title = format!("Hydrostatics of {name}");
    let mut sheet = Sheet::new(&title, Vec2::new(PAPER_WIDTH, height));
    sheet.text(Vec2::new(24.0, height - 11.0), 2.0 * TYPE, Anchor::Left, &title);
    if let Some(first) = drafts.first() {
        let condition = format!("Trim {} m, density {} t/m³", short(first.trim_m, 3), short(first.density_t_m3, 4));
        sheet.text(Vec2::new(PAPER_WIDTH - 14.0, height - 11.0), 1.2 * TYPE, Anchor::Right, &condition);
    }
    let tables: Vec<Vec<Row>> = drafts.iter().map(|figures| figures.rows()).collect();
    for (index, (title, keys)) in charts.iter().enumerate() {
        let series = keys.iter().zip(INKS).map(|(key, ink)| {
            let column: Vec<&Row> = tables.iter().filter_map(|rows| rows.iter().find(|row| row.key == *key)).collect();
            let points = column.iter().zip(&drafts).map(|(row, figures)| Vec2::new(row.value, figures.draft_m));
            (ink, column[0].symbol.to_owned(), points.collect())
        });
        let corner =
            Vec2::new(10.0 + (index % COLUMNS) as f64 * CELL.x, height - 20.0 - (index / COLUMNS + 1) as f64 * CELL.y);
        chart(&mut sheet, corner, CELL, [title, "Draft, m"], series.collect());
    }
    let shown = drafts.iter().rev().step_by(drafts.len().div_ceil(MOST_AREA_CURVES).max(1));
    let areas = shown.map(|figures| {
        let points = figures.sectional_areas.iter().map(|station| Vec2::new(station.x_m, station.area_m2));
        (INKS[0], format!("T {}", short(figures.draft_m, 3)), points.collect())
    });
    let size = Vec2::new(COLUMNS as f64 * CELL.x, 1.15 * CELL.y);
    chart(&mut sheet, Vec2::new(10.0, 4.0), size, ["Sectional area along x (m)", "Area, m²"], areas.collect());
    sheet.write_svg(out)
}

/// Draws labelled curves on a grid, in the cell of `size` above and right of `corner`.
fn chart(sheet: &mut Sheet, corner: Vec2, size: Vec2, [across, up]: [&str; 2], series: Vec<Series>) {
    let (low, high) = (corner + Vec2::new(14.0, 14.0), corner + size - Vec2::new(4.0, 8.0));
    let [x, y] = [0, 1].map(|axis| {
        let values = || series.iter().flat_map(|(_, _, points)| points).map(|point| point[axis]);
        let (least, most) = (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(1.0));
        // A figure that does not change must not be blown up into noise.
        let padding =
            ((0.01 * most.abs().max(least.abs()) - (most - least)) / 2.0).max(0.0) + 1e-9 * f64::from(most == least);
        let step = round_step((most - least + 2.0 * padding) * TICK_SPACING[axis] / (high - low)[axis]);
        (((least - padding) / step + 1e-6).floor() * step, ((most + padding) / step - 1e-6).ceil() * step, step)
    });
    let place = |value: Vec2| {
        low + Vec2::new((value.x - x.0) / (x.1 - x.0), (value.y - y.0) / (y.1 - y.0)).component_mul(&(high - low))
    };
    for tick in multiples(x.2, x.0, x.1) {
        let foot = place(Vec2::new(tick, y.0));
        sheet.line(Layer::GRID, [foot, Vec2::new(foot.x, high.y)]);
        sheet.text_if_room(foot - Vec2::new(0.0, TYPE), TYPE, Anchor::Middle, &short(tick, 6));
    }
    for tick in multiples(y.2, y.0, y.1) {
        let start = place(Vec2::new(x.0, tick));
        sheet.line(Layer::GRID, [start, Vec2::new(high.x, start.y)]);
        sheet.text(start - Vec2::new(1.5, 0.0), TYPE, Anchor::Right, &short(tick, 6));
    }
    sheet.rectangle(Layer::FRAME, low, high);
    sheet.text(Vec2::new((low.x + high.x) / 2.0, low.y - 2.8 * TYPE), 1.2 * TYPE, Anchor::Middle, across);
    sheet.text(Vec2::new(low.x, high.y + TYPE), TYPE, Anchor::Left, up);
    let first = sheet.lines.len();
    let mut labels = Vec::new();
    for (ink, label, points) in series {
        let start = sheet.lines.len();
        sheet.line(ink, points.into_iter().map(place));
        labels.push((label, start..sheet.lines.len()));
    }
    place_labels(sheet, &labels, first..sheet.lines.len(), TYPE);
}

fn rows(drafts: &[Hydrostatics]) -> Vec<Vec<Cell>> {
    let header = Hydrostatics::default().rows().iter().map(|row| Cell::Heading(row.key.into())).collect();
    let values = drafts.iter().map(|figures| figures.rows().iter().map(|row| Cell::Number(row.value, 6)).collect());
    [header].into_iter().chain(values).collect()
}

/// Writes one draft a row as CSV; the columns are named like the fields of [`Hydrostatics`].
pub fn write_hydrostatics_csv(drafts: &[Hydrostatics], out: impl Write) -> io::Result<()> {
    table::write_csv(&rows(drafts), out)
}

/// Writes the same table as a workbook.
pub fn write_hydrostatics_xlsx(drafts: &[Hydrostatics], out: impl Write) -> io::Result<()> {
    table::write_xlsx(&rows(drafts), "Hydrostatics", 1, out)
}
