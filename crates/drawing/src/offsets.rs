//! The faired table of offsets.

use crate::lines::{Cut, LinesPlan};
use crate::numbers::short;
use crate::table::{self, Cell};
use loftsman_brep::Section;
use loftsman_nurbs::Vec3;
use std::io::{self, Write};

const HEADER_ROWS: u32 = 4;
/// A knuckle within this fraction of the half-beam of the centreplane is the edge of a keel or stem
/// flat. Stations cannot follow it up the stem, so it gets no column.
const HALF_SIDING: f64 = 0.03;

impl LinesPlan {
    /// Writes the table of offsets in millimetres, one station a row, as CSV.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        table::write_csv(&self.offsets(), out)
    }

    /// Writes the same table as a workbook.
    pub fn write_xlsx(&self, out: impl Write) -> io::Result<()> {
        table::write_xlsx(&self.offsets(), "Offsets", HEADER_ROWS, out)
    }

    fn offsets(&self) -> Vec<Vec<Cell>> {
        let length = self.bounds[1].x - self.bounds[0].x;
        let decimals = (2.0 - length.log10()).ceil().clamp(0.0, 3.0) as usize;
        let plane = |prefix: &str, cut: &Cut| Cell::Heading(format!("{prefix} {}", short(cut.at * 1e3, 3)));
        let heading = |text: &str| Cell::Heading(text.into());
        let mut waterlines: Vec<&Cut> = self.waterlines.iter().chain(&self.design_waterline).collect();
        waterlines.sort_by(|a, b| a.at.total_cmp(&b.at));
        waterlines.dedup_by(|a, b| (a.at - b.at).abs() < 1e-6);
        let wide = |line: &&Section| line.positions().any(|point| point.y > HALF_SIDING * self.bounds[1].y);
        let knuckles = (1..)
            .zip(self.outline.knuckles.iter().filter(wide))
            .map(|(number, line)| (format!("Knuckle {number}"), line));
        let edges: Vec<(String, &Section)> = knuckles.chain([("Deck".into(), &self.outline.deck)]).collect();

        let mut columns = vec![heading("x")];
        columns
            .extend(waterlines.iter().map(|cut| plane("WL", cut)).chain(edges.iter().map(|(name, _)| heading(name))));
        let mut groups = vec![heading(""); columns.len()];
        groups[1] = heading("Half-breadths");
        groups.push(heading("Heights above baseline"));
        columns.push(heading("CL"));
        columns.extend(
            self.buttocks.iter().map(|cut| plane("BTK", cut)).chain(edges.iter().map(|(name, _)| heading(name))),
        );
        let mut rows = vec![vec![heading("Table of offsets (mm)")], Vec::new(), groups, columns];

        let cell =
            |points: Vec<Vec3>, axis: usize| cell(points.iter().map(|point| point[axis] * 1e3).collect(), decimals);
        let mut stations: Vec<&Cut> = self.stations.iter().chain(&self.end_stations).collect();
        stations.sort_by(|a, b| a.at.total_cmp(&b.at));
        for station in stations {
            let on_station =
                |axis: usize, at: f64| station.curves.iter().flat_map(|curve| meet(curve, axis, at)).collect();
            let on_edges = |axis: usize| edges.iter().map(move |(_, line)| cell(meet(line, 0, station.at), axis));
            let mut row = vec![Cell::Number(station.at * 1e3, 3)];
            row.extend(waterlines.iter().map(|cut| cell(on_station(2, cut.at), 1)).chain(on_edges(1)));
            row.push(cell(meet(&self.outline.profile, 0, station.at), 2));
            row.extend(self.buttocks.iter().map(|cut| cell(on_station(1, cut.at), 2)).chain(on_edges(2)));
            rows.push(row);
        }
        rows.push(Vec::new());
        let middle = (self.bounds[0].x + self.bounds[1].x) / 2.0;
        for (name, side) in [("Stern contour x", -1.0), ("Stem contour x", 1.0)] {
            let end = |cut: &&Cut| {
                let points =
                    meet(&self.outline.profile, 2, cut.at).into_iter().filter(|point| (point.x - middle) * side > 0.0);
                cell(points.max_by(|a, b| (a.x * side).total_cmp(&(b.x * side))).into_iter().collect(), 0)
            };
            rows.push([heading(name)].into_iter().chain(waterlines.iter().map(end)).collect());
        }
        rows
    }
}

/// Where a curve passes a plane, or ends in it.
fn meet(curve: &Section, axis: usize, at: f64) -> Vec<Vec3> {
    const IN_THE_PLANE: f64 = 1e-6;
    let ends = curve.positions().take(1).chain(curve.positions().next_back());
    curve.crossings(axis, at).chain(ends.filter(|end| (end[axis] - at).abs() < IN_THE_PLANE)).collect()
}

/// A dash for no hull, a number, or several as `a/b`.
fn cell(mut values: Vec<f64>, decimals: usize) -> Cell {
    values.sort_by(f64::total_cmp);
    values.dedup_by(|a, b| (*a - *b).abs() < 0.1f64.powi(decimals as i32));
    match values[..] {
        [] => Cell::Text("-".into()),
        [value] => Cell::Number(value, decimals),
        _ => Cell::Text(values.iter().map(|&value| short(value, decimals)).collect::<Vec<_>>().join("/")),
    }
}
