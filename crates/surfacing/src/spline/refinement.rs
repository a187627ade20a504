//! Adds knot lines. Only the functions that they cut, and the elements under those, are made again.

use super::lines::KnotLines;
use super::{Element, Function, KnotLine, LocalSpline, NONE, overlap};
use loftsman_nurbs::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A function with its control point on each sheet.
pub(super) type Term = (Function, Vec<Vec3>);

impl LocalSpline {
    /// Keeps the shape and adds knot lines. The elements of the ties are made again in any case.
    pub fn refine(&mut self, added: &[KnotLine]) {
        let mut longer = KnotLines::default();
        for line in added {
            longer.add(&self.lines.add(line));
            self.tree.split(line);
        }
        let is_whole = |function: &Function| longer.cutting(function).is_none();
        let mut kept: Vec<bool> = self.basis.par_iter().with_min_len(256).map(is_whole).collect();
        let term = |index: usize| (self.basis[index], self.points_of(index).collect());
        let mut pending: Vec<Term> = (0..kept.len()).filter(|&index| !kept[index]).map(term).collect();
        let mut done = Terms::default();
        while !pending.is_empty() {
            let cut = |(function, _): &Term| self.lines.cutting(function);
            let cuts: Vec<_> = pending.par_iter().with_min_len(128).map(cut).collect();
            let mut children = Terms::default();
            for ((function, points), cut) in pending.into_iter().zip(cuts) {
                match cut {
                    Some((axis, knot)) => {
                        function.split(axis, knot).into_iter().for_each(|child| children.add(child, &points))
                    }
                    None => done.add(function, &points),
                }
            }
            pending = children.terms;
        }
        for (index, function) in self.basis.iter().enumerate() {
            if kept[index] && done.places.contains_key(&key(function)) {
                kept[index] = false;
                done.add(*function, &term(index).1);
            }
        }
        self.exchange(&kept, done.terms);
    }

    /// A function's control point on each sheet; the origin where it has none.
    fn points_of(&self, function: usize) -> impl Iterator<Item = Vec3> {
        let row = self.controls.chunks(self.sheets.rects.len()).nth(function).unwrap_or_default();
        row.iter().map(|&control| self.points.get(control as usize).copied().unwrap_or_default())
    }

    /// Drops the functions that are not `kept`, and puts the `added` ones after the rest.
    pub(super) fn exchange(&mut self, kept: &[bool], added: Vec<Term>) {
        let (mut basis, mut controls, mut points, mut owners) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut renumbered = vec![NONE; self.points.len()];
        let rows = self.controls.chunks(self.sheets.rects.len());
        for ((function, row), _) in self.basis.iter().zip(rows).zip(kept).filter(|(_, kept)| **kept) {
            for (sheet, &control) in row.iter().enumerate() {
                if renumbered.get(control as usize) == Some(&NONE) {
                    renumbered[control as usize] = points.len() as u32;
                    points.push(self.points[control as usize]);
                    owners.push((basis.len() as u32, sheet as u32));
                }
                controls.push(renumbered.get(control as usize).copied().unwrap_or(NONE));
            }
            basis.push(*function);
        }
        for (function, on_sheets) in added {
            let row = controls.len();
            for (sheet, first) in self.sheets.sharing(&function).enumerate() {
                if first == Some(sheet) {
                    controls.push(points.len() as u32);
                    points.push(on_sheets[sheet]);
                    owners.push((basis.len() as u32, sheet as u32));
                } else {
                    controls.push(first.map_or(NONE, |first| controls[row + first]));
                }
            }
            basis.push(function);
        }
        (self.basis, self.controls, self.points, self.owners) = (basis, controls, points, owners);
        self.renew_elements(&renumbered);
    }

    fn renew_elements(&mut self, renumbered: &[u32]) {
        let (count, leaves) = (self.sheets.rects.len(), &self.tree.leaves);
        self.elements.truncate(self.elements.partition_point(|element| element.tie.is_none()));
        self.cells.resize(leaves.len() * count, NONE);
        let mut is_stale = vec![false; leaves.len()];
        for ((cells, leaf), is_stale) in self.cells.chunks(count).zip(leaves).zip(&mut is_stale) {
            for (sheet, &cell) in cells.iter().enumerate() {
                *is_stale |= match self.elements.get_mut(cell as usize) {
                    Some(Element { rect, controls, .. }) => {
                        controls.iter_mut().for_each(|control| *control = renumbered[*control as usize]);
                        rect != leaf || controls.contains(&NONE)
                    }
                    None => overlap(leaf, &self.sheets.rects[sheet]),
                };
            }
            *is_stale |= self.sheets.ties_on(leaf).next().is_some();
        }
        let (mut vacant, mut ties, mut renewed) = (Vec::new(), Vec::new(), Vec::new());
        for (cells, _) in self.cells.chunks_mut(count).zip(&is_stale).filter(|(_, is_stale)| **is_stale) {
            vacant.extend(cells.iter_mut().map(|cell| std::mem::replace(cell, NONE)).filter(|&cell| cell != NONE));
        }
        for leaf in self.tree.elements(&self.basis, &is_stale) {
            let on = |sheet: usize| {
                leaf.controls.iter().map(move |&function| function as usize * count + sheet).map(|at| self.controls[at])
            };
            for seam in self.sheets.ties_on(&leaf.rect) {
                let pairs = on(seam.sheets[0]).zip(on(seam.sheets[1])).zip(leaf.pieces.iter());
                let apart = pairs.filter(|((a, b), _)| a != b);
                let (controls, pieces): (Vec<u32>, Vec<_>) =
                    apart.flat_map(|((a, b), &[u, v])| [(a, [u, v]), (b, [u * -1.0, v])]).unzip();
                if !controls.is_empty() {
                    ties.push(Element { controls, pieces: pieces.into(), tie: Some((seam.axis, seam.value)), ..leaf });
                }
            }
            for sheet in (0..count).filter(|&sheet| overlap(&leaf.rect, &self.sheets.rects[sheet])) {
                // A leaf's halves are on at least the sheets that it was on, so every vacant place is taken.
                let index = vacant.pop().map_or(self.elements.len(), |cell| cell as usize);
                let element =
                    Element { index, sheet, controls: on(sheet).collect(), pieces: leaf.pieces.clone(), ..leaf };
                if index < self.elements.len() {
                    self.elements[index] = element
                } else {
                    self.elements.push(element)
                }
                self.cells[leaf.index * count + sheet] = index as u32;
                renewed.push(index);
            }
        }
        for tie in ties {
            renewed.push(self.elements.len());
            self.elements.push(Element { index: self.elements.len(), ..tie });
        }
        let mut is_new = vec![false; self.elements.len()];
        renewed.into_iter().for_each(|index| is_new[index] = true);
        self.refresh(|element| is_new[element.index]);
    }
}

fn key(function: &Function) -> [[u64; 5]; 2] {
    function.knots.map(|knots| knots.map(f64::to_bits))
}

/// A sum of terms, in which those with the same knots are added up. They keep the order of first appearance.
#[derive(Default)]
struct Terms {
    terms: Vec<Term>,
    places: FxHashMap<[[u64; 5]; 2], usize>,
}

impl Terms {
    fn add(&mut self, function: Function, points: &[Vec3]) {
        let place = *self.places.entry(key(&function)).or_insert(self.terms.len());
        match self.terms.get_mut(place) {
            Some((twin, means)) => {
                twin.scale += function.scale;
                let share = function.scale / twin.scale;
                means.iter_mut().zip(points).for_each(|(mean, point)| *mean += (point - *mean) * share);
            }
            None => self.terms.push((function, points.to_vec())),
        }
    }
}
