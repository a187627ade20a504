//! Divides the rim's loops into cells, one piece of curve at a time. A piece is drawn only through a
//! cell that holds both of its ends, so a missed crossing costs a piece and never tears the mesh.

use super::fill::fill;
use super::strands::Strand;
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec3, range};

/// The step from one stop of a strand to the next, taken forward or backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Side {
    /// The vertex at which it starts.
    pub vertex: usize,
    pub strand: usize,
    pub step: usize,
    pub backward: bool,
}

pub(crate) type Cell = Vec<Side>;

pub(super) struct Division<'a> {
    points: &'a [Vec3],
    strands: &'a [Strand<'a>],
    pub cells: Vec<Cell>,
    /// For each cell, the hull that it belongs to, named by one of that hull's rim loops.
    pub hulls: Vec<usize>,
    /// The cells that hold each vertex, or once did.
    homes: Vec<Vec<usize>>,
    /// For each strand, which of its steps have been drawn.
    pub drawn: Vec<Vec<bool>>,
}

/// A corner of a cell: the cell, and the side that starts there.
type Corner = (usize, usize);

impl<'a> Division<'a> {
    /// One cell for each loop of strands.
    pub fn new(points: &'a [Vec3], strands: &'a [Strand<'a>], loops: &[std::ops::Range<usize>]) -> Self {
        let drawn = strands.iter().map(|strand| vec![false; strand.stops.len().saturating_sub(1)]).collect();
        let mut division = Self {
            points,
            strands,
            cells: Vec::new(),
            hulls: Vec::new(),
            homes: vec![Vec::new(); points.len()],
            drawn,
        };
        for (hull, edges) in loops.iter().enumerate() {
            let cell = edges.clone().flat_map(|edge| division.sides(edge, 0..strands[edge].stops.len() - 1)).collect();
            division.put(hull, hull, cell);
        }
        division
    }

    fn sides(&self, strand: usize, steps: std::ops::Range<usize>) -> Cell {
        steps.map(|step| Side { vertex: self.strands[strand].stops[step].1, strand, step, backward: false }).collect()
    }

    /// The same sides, run the other way.
    pub fn reversed(&self, sides: &[Side]) -> Cell {
        let turned = |side: &Side| Side {
            vertex: self.strands[side.strand].stops[side.step + usize::from(!side.backward)].1,
            backward: !side.backward,
            ..*side
        };
        sides.iter().rev().map(turned).collect()
    }

    fn put(&mut self, index: usize, hull: usize, cell: Cell) {
        for side in &cell {
            self.drawn[side.strand][side.step] = true;
            if !self.homes[side.vertex].contains(&index) {
                self.homes[side.vertex].push(index);
            }
        }
        self.cells.resize(self.cells.len().max(index + 1), Vec::new());
        self.hulls.resize(self.cells.len(), hull);
        self.cells[index] = cell;
    }

    fn corners(&self, vertex: usize) -> Vec<Corner> {
        let within = |&cell: &usize| {
            let sides = self.cells[cell].iter().enumerate();
            sides.filter(move |(_, side)| side.vertex == vertex).map(move |(side, _)| (cell, side))
        };
        self.homes[vertex].iter().flat_map(within).collect()
    }

    /// The sides of a cell from one corner round to another; all of them if the two are the same.
    fn arc(&self, (cell, from): Corner, to: usize) -> Cell {
        let cell = &self.cells[cell];
        cell.iter().cycle().skip(from).take((to + cell.len() - from - 1) % cell.len() + 1).copied().collect()
    }

    /// The runs of steps that are not yet drawn, between the stops that are.
    fn pieces(&self, strand: usize) -> Vec<std::ops::Range<usize>> {
        let (stops, drawn) = (&self.strands[strand].stops, &self.drawn[strand]);
        let is_end = |&stop: &usize| stop == 0 || stop + 1 == stops.len() || !self.homes[stops[stop].1].is_empty();
        let is_wanted = |step: usize| {
            stops[step + 1].0 < stops[step].0 || self.strands[strand].wants((stops[step].0 + stops[step + 1].0) / 2.0)
        };
        let ends: Vec<usize> = (0..stops.len()).filter(is_end).collect();
        ends.windows(2)
            .map(|pair| pair[0]..pair[1])
            .filter(|steps| !drawn[steps.start] && steps.clone().all(is_wanted))
            .collect()
    }

    /// Draws those pieces of a strand that both start and end on what is drawn, and says whether there were any.
    pub fn draw(&mut self, strand: usize, plane: Option<(usize, f64)>, guess: bool) -> bool {
        let mut any = false;
        for steps in self.pieces(strand) {
            let [from, to] = [steps.start, steps.end].map(|stop| self.corners(self.strands[strand].stops[stop].1));
            let path = self.sides(strand, steps);
            let pairs = || from.iter().flat_map(|&a| to.iter().map(move |&b| (a, b)));
            let split = |(a, b): (Corner, Corner)| {
                (a.0, [[self.arc(a, b.1), self.reversed(&path)].concat(), [self.arc(b, a.1), path.clone()].concat()])
            };
            let ways = pairs().filter(|(a, b)| a.0 == b.0 && from != to).map(split);
            if let Some((index, [first, second])) = self.best(ways.collect(), &path, guess) {
                self.put(index, self.hulls[index], first);
                self.put(self.cells.len(), self.hulls[index], second);
                any = true;
            } else if let Some((pair, plane)) = pairs().find(|(a, b)| self.hulls[a.0] != self.hulls[b.0]).zip(plane) {
                self.bridge(pair, &path, plane);
                any = true;
            }
        }
        any
    }

    /// Draws one piece of a strand that has only one end on what is drawn, and says whether there was one.
    pub fn draw_loose_end(&mut self, strand: usize, guess: bool) -> bool {
        for steps in self.pieces(strand) {
            let [from, to] = [steps.start, steps.end].map(|stop| self.corners(self.strands[strand].stops[stop].1));
            let path = self.sides(strand, steps);
            let (corners, path) = match (from.is_empty(), to.is_empty()) {
                (false, true) => (from, path),
                (true, false) => (to, self.reversed(&path)),
                _ => continue,
            };
            let slit = |corner: Corner| {
                (corner.0, [[path.clone(), self.reversed(&path), self.arc(corner, corner.1)].concat()])
            };
            if let Some((index, [cell])) =
                self.best(corners.into_iter().map(slit).collect(), &self.reversed(&path), guess)
            {
                self.put(index, self.hulls[index], cell);
                return true;
            }
        }
        false
    }

    /// Of several cells that could take a `path`, the one between the right stations, and then, if it may
    /// `guess`, the one that it adds the least surface to.
    fn best<const N: usize>(
        &self,
        ways: Vec<(usize, [Cell; N])>,
        path: &[Side],
        guess: bool,
    ) -> Option<(usize, [Cell; N])> {
        let x = |side: &Side| self.points[side.vertex].x;
        let ends = self.reversed(path);
        let middle = path.iter().chain(&ends).map(x).sum::<f64>() / (2 * path.len()) as f64;
        let stray = |index: usize| {
            let [aft, fore] = range(self.cells[index].iter().map(x));
            (aft - middle).max(middle - fore).max(0.0)
        };
        let least = ways.iter().map(|way| stray(way.0)).fold(f64::INFINITY, f64::min);
        let mut ways: Vec<_> = ways.into_iter().filter(|way| stray(way.0) <= least).collect();
        if ways.len() < 2 {
            return ways.pop();
        } else if !guess {
            return None;
        }
        let area = |cell: &Cell| {
            let triangles =
                fill(cell, self.points).into_iter().map(|corners| corners.map(|vertex| self.points[vertex]));
            triangles.map(|[a, b, c]| (b - a).cross(&(c - a)).norm()).sum::<f64>()
        };
        least_by(ways, |(index, cells)| cells.iter().map(area).sum::<f64>() - area(&self.cells[*index]))
    }

    /// Joins two loops of the rim, such as the outline and an aperture, along a path in a `plane`.
    fn bridge(&mut self, (start, mut end): (Corner, Corner), path: &[Side], (axis, level): (usize, f64)) {
        let heading = |(cell, side): Corner| {
            let sides = &self.cells[cell];
            let height = |side: usize| self.points[sides[side % sides.len()].vertex][axis] - level;
            height(side + 1) - height(side + sides.len() - 1)
        };
        // The borders of a strip run opposite ways, so one loop may have to be turned round.
        let (hull, other) = (self.hulls[start.0], self.hulls[end.0]);
        let turn = heading(start) * heading(end) > 0.0;
        for index in 0..self.cells.len() {
            if self.hulls[index] == other {
                self.hulls[index] = hull;
                if turn {
                    self.cells[index] = self.reversed(&self.cells[index]);
                }
            }
        }
        if turn {
            end.1 = (self.cells[end.0].len() - end.1) % self.cells[end.0].len();
        }
        let joined = [path.to_vec(), self.arc(end, end.1), self.reversed(path), self.arc(start, start.1)].concat();
        self.cells[end.0].clear();
        self.put(start.0, hull, joined);
    }
}
