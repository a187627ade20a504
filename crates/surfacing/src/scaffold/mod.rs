//! One triangle mesh that follows the net's curves, divided along the knuckles into panels.

mod attach;
mod cells;
mod fill;
mod panels;
mod strands;

pub(crate) use attach::Attached;
pub(crate) use panels::{HalfEdge, Panel};
pub(crate) use strands::Strand;

use crate::net::Lines;
use crate::{Error, Place};
use cells::{Cell, Division};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec3, format_point};
use rayon::prelude::*;
use strands::plane_of;

pub(crate) struct Scaffold<'a> {
    pub points: Vec<Vec3>,
    /// The features' edges, and then the other curves.
    pub strands: Vec<Strand<'a>>,
    pub panels: Vec<Panel>,
    /// For each step of each strand that is part of the mesh, the panel beside it.
    pub beside: Vec<Vec<Option<usize>>>,
}

impl<'a> Scaffold<'a> {
    pub fn new(lines: &'a Lines) -> Result<Self, Error> {
        let (points, strands) = strands::weave(lines);
        let mut division = divide(lines, &points, &strands)?;
        let mut triangles: Vec<Vec<[usize; 3]>> =
            division.cells.par_iter().map(|cell| fill::fill(cell, &points)).collect();
        turn_toward_water(&mut division, &mut triangles, &points);
        let cells: Vec<Cell> = division.cells;
        let (panels, beside) = panels::find(&lines.features, &strands, &cells, triangles);
        Ok(Self { points, strands, panels, beside })
    }
}

/// Draws the stations, the knuckles and then the other curves into the rim's loops.
fn divide<'a>(lines: &Lines, points: &'a [Vec3], strands: &'a [Strand<'a>]) -> Result<Division<'a>, Error> {
    let features = &lines.features;
    let knuckles = features.loops.last().map_or(0, |edges| edges.end)..features.edges.len();
    let mut stations: Vec<usize> = (knuckles.end..knuckles.end + lines.stations().count()).collect();
    let others = knuckles.end + stations.len()..strands.len();
    let plane = |strand: usize| plane_of(strands[strand].trace, lines.reach);
    loop {
        let mut division = Division::new(points, strands, &features.loops);
        let draw = |division: &mut Division, chosen: &mut dyn Iterator<Item = usize>| {
            chosen.filter(|&strand| division.draw(strand, plane(strand), true)).count() > 0
        };
        // A curve that closes on itself, round a bulb or a skeg, must wait for those that reach it.
        draw(&mut division, &mut stations.iter().copied());
        let mut more = true;
        while more {
            // A piece that fits in only one way settles the ways of the others.
            let mut draw_knuckle = |guess: bool| {
                knuckles.clone().filter(|&edge| division.draw(edge, None, guess)).count() > 0
                    || knuckles.clone().any(|edge| division.draw_loose_end(edge, guess))
            };
            while draw_knuckle(false) || draw_knuckle(true) {}
            more = draw(&mut division, &mut stations.iter().copied()) || draw(&mut division, &mut others.clone());
        }
        let gap = |edge: usize| Some((edge, division.drawn[edge].iter().position(|&drawn| !drawn)?));
        let Some((edge, step)) = knuckles.clone().find_map(gap) else { return Ok(division) };
        // A station that disagrees with the knuckles about their order stays out of the mesh.
        let point = points[strands[edge].stops[step].1];
        match least_by(0..stations.len(), |&i| strands[stations[i]].trace.nearest(point).distance) {
            Some(blocking) if stations.len() + 4 > lines.stations().count() => stations.remove(blocking),
            _ => {
                let problem = format!("the knuckle cannot be placed among the other curves at {}", format_point(point));
                let cure = "make it pass through a point of each station that it crosses";
                return Err(Error::net(Place::trace(strands[edge].trace), problem, cure));
            }
        };
    }
}

/// Turns each hull's cells to run anticlockwise as seen from the water, so that it encloses a positive volume.
fn turn_toward_water(division: &mut Division, triangles: &mut [Vec<[usize; 3]>], points: &[Vec3]) {
    for hull in 0..division.hulls.iter().max().map_or(0, |last| last + 1) {
        let cells: Vec<usize> = (0..triangles.len()).filter(|&cell| division.hulls[cell] == hull).collect();
        let all =
            || cells.iter().flat_map(|&cell| &triangles[cell]).map(|corners| corners.map(|vertex| points[vertex]));
        let [inner, outer] = loftsman_nurbs::range(all().flatten().map(|point| point.y));
        let centre = if inner == 0.0 { 0.0 } else { (inner + outer) / 2.0 };
        let volume: f64 = all().map(|[a, b, c]| ((a + b + c).y / 3.0 - centre) * (b - a).cross(&(c - a)).y).sum();
        for cell in cells.into_iter().filter(|_| volume < 0.0) {
            division.cells[cell] = division.reversed(&division.cells[cell]);
            triangles[cell].iter_mut().for_each(|corners| corners.reverse());
        }
    }
}
