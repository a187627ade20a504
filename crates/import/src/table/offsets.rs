//! All the tables of a file as one, in metres.

use super::heading::{Family, Measure};
use loftsman_lines::internal::{quantile, range};
use loftsman_nurbs::Vec3;

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub values: Vec<f64>,
    /// Its name and line in the file.
    pub source: Option<(String, u32)>,
    /// The metres in one of the file's units, with the sign of its axis.
    pub scale: f64,
    /// The hull is there, but its offset is not known.
    pub is_missing: bool,
}

impl Cell {
    pub fn single(&self) -> Option<f64> {
        (self.values.len() == 1).then(|| self.values[0])
    }

    /// Its largest value, or 0 where there is no hull.
    pub fn widest(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f64::max)
    }

    pub fn forget(&mut self) {
        self.values.clear();
        self.is_missing = true;
    }
}

/// One column.
#[derive(Clone, Debug)]
pub struct Line {
    pub name: String,
    pub family: Family,
    pub measure: Measure,
    /// The z of a waterline or the y of a buttock.
    pub level: f64,
    /// One for each station.
    pub cells: Vec<Cell>,
}

impl Line {
    /// The name of its first filled cell.
    pub fn first_cell(&self) -> Option<&str> {
        self.cells.iter().filter(|cell| !cell.values.is_empty()).find_map(|cell| Some(cell.source.as_ref()?.0.as_str()))
    }
}

#[derive(Clone, Debug)]
pub struct Station {
    pub name: String,
    pub x: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Offsets {
    /// From aft forward.
    pub stations: Vec<Station>,
    /// The waterlines and the buttocks are each in rising order.
    pub lines: Vec<Line>,
    /// Points of the stem and the stern, each on a waterline.
    pub contour: Vec<Vec3>,
    /// The z from which the file counts its heights.
    pub height_origin: f64,
}

impl Offsets {
    pub fn of(&self, family: Family) -> impl DoubleEndedIterator<Item = &Line> + Clone {
        self.lines.iter().filter(move |line| line.family == family)
    }

    /// The greatest half-breadth, leaving aside a wild value or two.
    pub fn half_beam(&self) -> f64 {
        let lines = || self.lines.iter().filter(|line| line.measure == Measure::HalfBreadth);
        let widest = (0..self.stations.len()).map(|i| range(lines().map(|line| line.cells[i].widest()))[1].max(0.0));
        let usual = quantile(widest.clone(), 0.7);
        widest.filter(|&breadth| breadth <= 1.5 * usual || usual == 0.0).fold(0.0, f64::max)
    }
}
