//! Vertices, edges, faces, shells and solids.

use crate::geometry::Carrier;
use crate::product;
use crate::records::{Id, Records, flag, list, text};
use loftsman_solid::{Coedge, Shell};

/// Each edge, but for the collapsed ones, which STEP leaves out.
fn edges(records: &mut Records, shell: &Shell, carriers: &[Carrier]) -> Vec<Option<Id>> {
    let plane = records.add(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('2D SPACE',''))",
    );
    let mut uses: Vec<Vec<(usize, &Coedge)>> = vec![Vec::new(); shell.edges().len()];
    for (face, loops) in shell.loops().iter().enumerate() {
        loops.iter().flatten().for_each(|coedge| uses[coedge.edge].push((face, coedge)));
    }
    let vertex = |&point| {
        let point = records.point(point);
        records.add(format!("VERTEX_POINT('',{point})"))
    };
    let vertices: Vec<Id> = shell.vertices().iter().map(vertex).collect();
    let edges = shell.edges().iter().zip(uses).map(|(edge, mut uses)| {
        let curve = records.curve("", edge.curve.as_ref()?);
        uses.sort_by_key(|(_, coedge)| !coedge.forward);
        let kind = if matches!(uses[..], [a, b] if a.0 == b.0) { "SEAM_CURVE" } else { "SURFACE_CURVE" };
        let trims = list(uses.iter().map(|&(face, coedge)| records.trim(&coedge.trim, &carriers[face], plane)));
        let geometry = records.add(format!("{kind}('',{curve},{trims},.CURVE_3D.)"));
        let [start, end] = edge.ends.map(|end| vertices[end]);
        Some(records.add(format!("EDGE_CURVE('',{start},{end},{geometry},.T.)")))
    });
    edges.collect()
}

fn bound(records: &mut Records, ring: &[Coedge], edges: &[Option<Id>], outer: bool) -> Id {
    let oriented = |coedge: &Coedge| {
        Some(records.add(format!("ORIENTED_EDGE('',*,*,{},{})", edges[coedge.edge]?, flag(coedge.forward))))
    };
    let members = list(ring.iter().filter_map(oriented));
    let ring = records.add(format!("EDGE_LOOP('',{members})"));
    records.add(format!("{}('',{ring},.T.)", if outer { "FACE_OUTER_BOUND" } else { "FACE_BOUND" }))
}

/// The representation of the solids and that of the open shells, if there are such.
pub(crate) fn shapes(records: &mut Records, shell: &Shell, name: &str, context: Id) -> Vec<Id> {
    let carriers: Vec<Carrier> = shell.faces().iter().map(|face| records.surface(&face.surface)).collect();
    let edges = edges(records, shell, &carriers);
    let mut faces = Vec::new();
    for ((face, loops), carrier) in shell.faces().iter().zip(shell.loops()).zip(&carriers) {
        let bounds = list(loops.iter().enumerate().map(|(i, ring)| bound(records, ring, &edges, i == 0)));
        faces.push(records.add(format!("ADVANCED_FACE({},{bounds},{},.T.)", text(&face.name), carrier.id)));
    }
    let colours = faces.iter().zip(shell.faces()).filter_map(|(&id, face)| Some((id, face.colour?)));
    product::paint(records, colours, context);
    let (mut solids, mut sheets, label) = (Vec::new(), Vec::new(), text(name));
    for part in shell.parts() {
        let members = list(part.faces.iter().map(|&face| faces[face]));
        if part.closed {
            let closed = records.add(format!("CLOSED_SHELL('',{members})"));
            solids.push(records.add(format!("MANIFOLD_SOLID_BREP({label},{closed})")));
        } else {
            let open = records.add(format!("OPEN_SHELL('',{members})"));
            sheets.push(records.add(format!("SHELL_BASED_SURFACE_MODEL({label},({open}))")));
        }
    }
    let kinds = [("ADVANCED_BREP_SHAPE_REPRESENTATION", solids), ("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", sheets)];
    let present = kinds.into_iter().filter(|(_, items)| !items.is_empty());
    present.map(|(kind, items)| product::representation(records, kind, name, &items, context)).collect()
}
