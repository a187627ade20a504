//! An edit that is stored as its result: the points that it took out and put in. A project then
//! keeps its lines when the methods that made them are improved.

use crate::Error;
use loftsman_lines::{Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// The difference between two nets.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Revision {
    /// What the user did, for the list of edits.
    pub label: String,
    /// The curves that were deleted, by their indices before the edit, in rising order.
    pub deleted: Vec<usize>,
    pub splices: Vec<Splice>,
    /// The centre and the radius of a smoothing, outside which the hull must not move.
    pub within: Option<(Vec3, f64)>,
}

/// A run of points put into one curve.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Splice {
    /// The curve's index once the deleted ones are gone. The index after the last adds a curve.
    pub index: usize,
    /// The index of the first point that is replaced.
    pub first: usize,
    /// How many points are replaced.
    pub replaces: usize,
    /// The curve's name and kind after the edit, with the points that are put in.
    pub curve: NetCurve,
}

impl Revision {
    /// The revision that turns `old` into `new`. It is short if `new` keeps the order of the curves
    /// and has any new ones at its end.
    pub fn between(label: &str, old: &Net, new: &Net) -> Self {
        let (mut deleted, mut kept) = (Vec::new(), Vec::new());
        for (index, curve) in old.curves.iter().enumerate() {
            match new.curves.get(kept.len()) {
                Some(same) if same.name == curve.name => kept.push(curve),
                _ => deleted.push(index),
            }
        }
        let changed = new.curves.iter().enumerate().filter(|(index, curve)| kept.get(*index) != Some(curve));
        let splices = changed.map(|(index, curve)| {
            let (before, after): (&[NetPoint], _) = (kept.get(index).map_or(&[], |old| &old.points), &curve.points);
            let first = before.iter().zip(after).take_while(|(a, b)| a == b).count();
            let tail =
                before[first..].iter().rev().zip(after[first..].iter().rev()).take_while(|(a, b)| a == b).count();
            let curve = NetCurve::new(&curve.name, curve.kind, after[first..after.len() - tail].to_vec());
            Splice { index, first, replaces: before.len() - first - tail, curve }
        });
        Self { label: label.into(), deleted, splices: splices.collect(), within: None }
    }

    pub fn apply(&self, net: &Net) -> Result<Net, Error> {
        let mut net = net.clone();
        for &index in self.deleted.iter().rev() {
            if index >= net.curves.len() {
                return Err(Error::Lines(format!("there is no curve number {index} to delete")));
            }
            net.curves.remove(index);
        }
        for Splice { index, first, replaces, curve } in &self.splices {
            if *index == net.curves.len() {
                net.curves.push(NetCurve::new(&curve.name, curve.kind, Vec::new()));
            }
            let end = first.saturating_add(*replaces);
            let Some(old) = net.curves.get_mut(*index).filter(|old| old.name == curve.name && end <= old.points.len())
            else {
                let wanted = format!("points {first} to {end} of curve {:?}", curve.name);
                return Err(Error::Lines(format!(
                    "the edit is for {wanted}, which curve number {index} does not have"
                )));
            };
            old.kind = curve.kind;
            old.points.splice(*first..end, curve.points.iter().copied());
        }
        Ok(net)
    }
}
