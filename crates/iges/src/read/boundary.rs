//! The loops around a face, as the file gives them: 141, 142 and 508.

use super::reader::{Outcome, Reader};
use loftsman_exchange::{Boundary, reversed};
use loftsman_nurbs::Curve;
use std::collections::btree_map::{BTreeMap, Entry};

/// The curve of each edge in each edge list (504), which all the faces of a shell share.
pub(super) type EdgeLists = BTreeMap<usize, Vec<usize>>;

impl Reader<'_> {
    /// Nothing for a null pointer.
    fn directed(&mut self, pointer: usize, forward: bool) -> Outcome<Vec<Curve>> {
        let curves = if pointer == 0 { Vec::new() } else { self.track(pointer)?.into_curves() };
        Ok(if forward { curves } else { reversed(&curves) })
    }

    fn edge_curve(&mut self, list: usize, index: usize, lists: &mut EdgeLists) -> Outcome<Option<usize>> {
        if let Entry::Vacant(unread) = lists.entry(list) {
            let curves = self.visit(list, &[504], |_, _, parameters| {
                let count = parameters.count(5)?;
                Ok(parameters.integers(5 * count)?.into_iter().step_by(5).collect())
            })?;
            unread.insert(curves);
        }
        Ok(lists[&list].get(index.wrapping_sub(1)).copied())
    }

    pub fn boundary(&mut self, pointer: usize, lists: &mut EdgeLists) -> Outcome<Boundary> {
        self.visit(pointer, &[142, 141, 508], |reader, entry, parameters| {
            if entry.place.kind == 142 {
                let fields = parameters.integers(4)?;
                return Ok(Boundary {
                    flat: reader.directed(fields[2], true)?,
                    spatial: reader.directed(fields[3], true)?,
                    is_directed: false,
                });
            }
            let of_shell = entry.place.kind == 508;
            let (mut boundary, mut complete) = (Boundary { is_directed: of_shell, ..Boundary::default() }, true);
            parameters.skip(if of_shell { 0 } else { 3 });
            for _ in 0..parameters.count(3)? {
                let (spatial, flat) = if of_shell {
                    let (fields, count) = (parameters.integers(4)?, parameters.count(2)?);
                    let flat = parameters.integers(2 * count)?.into_iter().skip(1).step_by(2).collect();
                    let curve =
                        if fields[0] == 1 { Some(0) } else { reader.edge_curve(fields[1], fields[2], lists)? };
                    let missing = || entry.place.error(format!("uses edge {}, which its list lacks", fields[2]));
                    (reader.directed(curve.ok_or_else(missing)?, fields[3] == 1)?, flat)
                } else {
                    let fields = parameters.integers(2)?;
                    (reader.directed(fields[0], fields[1] != 2)?, parameters.pointers()?)
                };
                complete &= spatial.is_empty() || !flat.is_empty();
                boundary.spatial.extend(spatial);
                let mut pieces = Vec::new();
                for curve in flat {
                    pieces.extend(reader.directed(curve, true)?);
                }
                boundary.flat.extend(pieces);
            }
            boundary.flat.retain(|_| complete);
            Ok(boundary)
        })
    }
}
