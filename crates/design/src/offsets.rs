//! A net as a table of offsets: a row for each station, with its half-breadths at the waterlines and
//! its heights at the buttocks.
//!
//! ```
//! use loftsman_design::offsets::OffsetTable;
//!
//! let net = loftsman_design::samples::find("wigley").unwrap().net();
//! let table = OffsetTable::new(&net);
//! let cell = (table.stations().len() / 2, 3);
//! let wider = table.offsets(cell)[0].value + 0.02;
//! let changed = table.set(&net, cell, &[wider])?;
//! assert_eq!(OffsetTable::new(&changed).offsets(cell)[0].value, wider);
//! # Ok::<(), loftsman_design::Error>(())
//! ```

use crate::Error;
use crate::batten::Batten;
use crate::revise::{hull_length, move_point, point_on};
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::{Vec3, polyline};

/// Coordinates within this fraction of the hull's length of each other are the same.
const SAME: f64 = 1e-6;
/// Where the net has no waterlines or buttocks, a level is a column if this fraction of the
/// stations have a given point on it.
const COMMON: f64 = 0.25;

/// A row and a column, both from 0.
pub type Cell = (usize, usize);

/// What one column of the table measures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Half-breadths at this z.
    Waterline(f64),
    /// The half-breadth at the top of the station.
    DeckBreadth,
    /// Heights at this y.
    Buttock(f64),
    /// The height of the top of the station.
    DeckHeight,
}

impl Column {
    /// The coordinate that the column holds: 1 for y and 2 for z.
    pub fn axis(self) -> usize {
        if matches!(self, Self::Waterline(_) | Self::DeckBreadth) { 1 } else { 2 }
    }
}

/// One number in the table. A cell has several where its line cuts the station more than once.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offset {
    /// The half-breadth or the height, in metres.
    pub value: f64,
    /// The point on the hull.
    pub position: Vec3,
    /// Whether it is a given point, and not read off the curve between them or estimated.
    pub is_given: bool,
    /// The index of the station's curve in the net.
    pub curve: usize,
}

/// The offsets of a net.
#[derive(Clone, Debug, Default)]
pub struct OffsetTable {
    stations: Vec<f64>,
    columns: Vec<Column>,
    rows: Vec<Vec<Vec<Offset>>>,
}

impl OffsetTable {
    /// Reads the offsets off the stations of `net`.
    pub fn new(net: &Net) -> Self {
        let same = SAME * hull_length(net);
        let sections =
            net.curves.iter().enumerate().filter(|(_, curve)| matches!(curve.kind, Kind::Station | Kind::Transom));
        let sections = sections.filter_map(|(index, curve)| Some((index, curve, Batten::new(curve)?)));
        let mut sections: Vec<_> = sections.filter(|(.., batten)| batten.plane.is_some()).collect();
        let x = |curve: &NetCurve| curve.points[0].position.x;
        sections.sort_by(|a, b| x(a.1).total_cmp(&x(b.1)));
        let groups: Vec<_> = sections.chunk_by(|a, b| x(b.1) - x(a.1) <= same).collect();

        let mut columns: Vec<Column> =
            levels(net, Kind::Waterline, 2, same).into_iter().map(Column::Waterline).collect();
        columns.push(Column::DeckBreadth);
        columns.extend(levels(net, Kind::Buttock, 1, same).into_iter().map(Column::Buttock));
        columns.push(Column::DeckHeight);
        let cell = |pieces: &[(usize, &NetCurve, Batten)], column: Column| {
            let mut found: Vec<Offset> = pieces.iter().flat_map(|piece| read(piece, column, same)).collect();
            if matches!(column, Column::DeckBreadth | Column::DeckHeight) {
                return Vec::from_iter(polyline::least_by(found, |offset| -offset.position.z));
            }
            found.sort_by(|a, b| a.value.total_cmp(&b.value));
            found.dedup_by(|a, b| (a.value - b.value).abs() <= same);
            found
        };
        let rows = groups.iter().map(|pieces| columns.iter().map(|&column| cell(pieces, column)).collect()).collect();
        Self { stations: groups.iter().map(|pieces| x(pieces[0].1)).collect(), columns, rows }
    }

    /// The x of each row, from aft forward.
    pub fn stations(&self) -> &[f64] {
        &self.stations
    }

    /// The half-breadths from the keel up, then the heights from the centreline out.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The numbers in a cell, in rising order. There are none where there is no hull.
    pub fn offsets(&self, (row, column): Cell) -> &[Offset] {
        self.rows.get(row).and_then(|row| row.get(column)).map_or(&[], Vec::as_slice)
    }

    /// The cell whose point is nearest to `point`, with the distance between them.
    pub fn nearest(&self, point: Vec3) -> Option<(Cell, f64)> {
        let cells = (0..self.stations.len()).flat_map(|row| (0..self.columns.len()).map(move |column| (row, column)));
        let distances = cells
            .flat_map(|cell| self.offsets(cell).iter().map(move |offset| (cell, (offset.position - point).norm())));
        polyline::least_by(distances, |found| found.1)
    }

    /// `net` with the numbers of one cell changed to `values`. The curves through the cell follow.
    ///
    /// `net` is the one that the table was read from, perhaps with other cells changed since.
    pub fn set(&self, net: &Net, cell: Cell, values: &[f64]) -> Result<Net, Error> {
        let offsets = self.offsets(cell);
        if offsets.len() != values.len() {
            return Err(Error::Lines(match offsets.len() {
                0 => "the station does not reach this line, so the cell can have no offset".into(),
                count => {
                    format!("the station meets this line {count} times; give as many numbers, with / between them")
                }
            }));
        }
        let (mut net, mut values) = (net.clone(), values.to_vec());
        values.sort_by(f64::total_cmp);
        let (axis, same) = (self.columns[cell.1].axis(), SAME * hull_length(&net));
        for (offset, value) in offsets.iter().zip(values).filter(|(offset, value)| offset.value != *value) {
            let curve =
                net.curves.get_mut(offset.curve).ok_or_else(|| Error::Lines("the table is out of date".into()))?;
            let point = match self.columns[cell.1] {
                Column::DeckBreadth | Column::DeckHeight => top(curve),
                _ => crowding(curve, offset.position).unwrap_or_else(|| point_on(curve, offset.position, same)),
            };
            let mut to = if offset.is_given { curve.points[point].position } else { offset.position };
            to[axis] = value;
            net = move_point(&net, offset.curve, point, to)?;
        }
        Ok(net)
    }
}

/// The smooth inner point of a station that is so near to `place` that a new point there would make a
/// spike beside it. Smoothing leaves such points just off the lines of the table.
fn crowding(curve: &NetCurve, place: Vec3) -> Option<usize> {
    const CROWDED: f64 = 0.1;
    let distance = |index: usize| (curve.points[index].position - place).norm();
    let nearest = polyline::least_by(1..curve.points.len() - 1, |&index| distance(index))?;
    let is_crowded = distance(nearest) < CROWDED * distance(nearest - 1).min(distance(nearest + 1));
    (is_crowded && !curve.points[nearest].knuckle).then_some(nearest)
}

/// The index of the higher end of a station.
fn top(curve: &NetCurve) -> usize {
    let last = curve.points.len() - 1;
    if curve.points[0].position.z > curve.points[last].position.z { 0 } else { last }
}

/// The planes of the curves of one `kind`, or else the levels that many stations have a point on.
fn levels(net: &Net, kind: Kind, axis: usize, same: f64) -> Vec<f64> {
    let mut levels: Vec<f64> = net.of_kind(kind).filter_map(|curve| Some(curve.positions().next()?[axis])).collect();
    let mut needed = 1;
    if levels.is_empty() {
        let inner = net.of_kind(Kind::Station).flat_map(|curve| curve.points.iter().skip(1).rev().skip(1));
        let at_level = inner.filter(|point| !point.inferred).map(|point| point.position[axis]);
        // A flat puts many points of one station on a level, and is no line of the table.
        let [low, high] = net.bounds().unwrap_or_default();
        levels = at_level.filter(|&level| level > low[axis] + same && level < high[axis] - same).collect();
        needed = ((COMMON * net.of_kind(Kind::Station).count() as f64) as usize).max(3);
    }
    levels.sort_by(f64::total_cmp);
    levels.chunk_by(|a, b| b - a <= same).filter(|equal| equal.len() >= needed).map(|equal| equal[0]).collect()
}

/// Where one piece of a station meets a column's line.
fn read((index, curve, batten): &(usize, &NetCurve, Batten), column: Column, same: f64) -> Vec<Offset> {
    let offset =
        |position: Vec3, is_given| Offset { value: position[column.axis()], position, is_given, curve: *index };
    let (Column::Waterline(level) | Column::Buttock(level)) = column else {
        let point = curve.points[top(curve)];
        return vec![offset(point.position, !point.inferred)];
    };
    let across = 3 - column.axis();
    let on_line = |point: usize| (curve.points[point].position[across] - level).abs() <= same;
    // A run along the line, such as a flat bottom on the baseline, counts by its outer end.
    let points: Vec<usize> = (0..curve.points.len()).collect();
    let runs = points.chunk_by(|&a, &b| on_line(a) && on_line(b)).filter(|run| on_line(run[0]));
    let given = runs.filter_map(|run| {
        polyline::least_by(run.iter().map(|&point| curve.points[point]), |point| -point.position[column.axis()])
    });
    let mut found: Vec<Offset> = given.map(|point| offset(point.position, !point.inferred)).collect();
    for at in batten.cuts((across, level)) {
        let after = batten.parameters().partition_point(|&known| known < at).clamp(1, curve.points.len() - 1);
        if !on_line(after - 1) && !on_line(after) {
            let mut position = batten.point(at);
            position[across] = level;
            found.push(offset(position, false));
        }
    }
    found
}
