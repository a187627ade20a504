//! Faces with their topology: 502 to 514, and 186.

use super::fields::Fields;
use super::sections::{Attributes, Role};
use super::{FACE_LEVEL, WriteOptions, Writer};
use crate::Document;
use loftsman_solid::{Coedge, Shell};
use std::io::{self, Write};

/// The form of every entity of the topology, but for an open shell.
const PART: Attributes = Attributes { role: Role::Child, form: 1, level: 0, colour: 0, name: "" };

/// Where a shell's vertices and edges are listed.
struct Lists {
    vertices: usize,
    edges: usize,
    /// Each edge's place in its list; a collapsed edge has none.
    places: Vec<Option<usize>>,
}

/// Writes a document with `shell` in place of its faces. Each closed part of the shell becomes a solid
/// (186), and each other part an open shell (514, form 2).
pub fn write_brep(out: impl Write, document: &Document, shell: &Shell, options: &WriteOptions) -> io::Result<()> {
    let mut writer = Writer::new(document, options)?;
    writer.sections.resolution = shell.gap();
    let lists = writer.lists(shell);
    for part in shell.parts() {
        let mut faces = Fields::default().integers([part.faces.len()]);
        for &face in &part.faces {
            faces = faces.integers([writer.joined_face(shell, face, &lists), 1]);
        }
        let root = Attributes { role: Role::Root, level: FACE_LEVEL, name: &document.name, ..Attributes::default() };
        if part.closed {
            let closed = writer.sections.add(514, PART, faces);
            writer.sections.add(186, root, Fields::default().integers([closed, 1, 0]));
        } else {
            writer.sections.add(514, Attributes { form: 2, ..root }, faces);
        }
    }
    writer.finish(out, document)
}

impl Writer<'_> {
    fn lists(&mut self, shell: &Shell) -> Lists {
        let points = Fields::default().integers([shell.vertices().len()]).then(self.positions(shell.vertices()));
        let vertices = self.sections.add(502, PART, points);
        let (mut rows, mut places) = (Vec::new(), Vec::new());
        for edge in shell.edges() {
            if let Some(curve) = &edge.curve {
                let [start, end] = edge.ends.map(|vertex| vertex + 1);
                rows.push([self.curve(curve, Attributes::default()), vertices, start, vertices, end]);
            }
            places.push(edge.curve.as_ref().map(|_| rows.len()));
        }
        let edges = self.sections.add(
            504,
            Attributes { role: Role::EdgeList, ..PART },
            Fields::default().integers([rows.len()]).integers(rows.concat()),
        );
        Lists { vertices, edges, places }
    }

    fn joined_face(&mut self, shell: &Shell, index: usize, lists: &Lists) -> usize {
        let (face, loops) = (&shell.faces()[index], &shell.loops()[index]);
        let attributes = self.face_attributes(face, Role::Child, 1);
        let mut fields = Fields::default().integers([self.surface(&face.surface, attributes.colour), loops.len(), 1]);
        for ring in loops {
            let mut uses = Fields::default().integers([ring.len()]);
            for Coedge { edge, forward, trim, .. } in ring {
                let what = match lists.places[*edge] {
                    Some(place) => [0, lists.edges, place, usize::from(*forward)],
                    None => [1, lists.vertices, shell.edges()[*edge].ends[0] + 1, 1],
                };
                // A trim runs with its loop, whichever way the edge does.
                let trim = if *forward { trim.clone() } else { trim.reversed() };
                let trim = self.curve(&trim, Attributes { role: Role::ParameterCurve, ..Attributes::default() });
                uses = uses.integers(what).integers([1, 0, trim]);
            }
            fields = fields.integers([self.sections.add(508, PART, uses)]);
        }
        self.sections.add(510, attributes, fields)
    }
}
