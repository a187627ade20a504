//! What surrounds the geometry: units, colours, layers and the product itself.

use crate::records::{Id, Records, list, real, text};
use loftsman_nurbs::{NamedCurve, Unit, Vec3};
use std::collections::BTreeMap;

/// The finest accuracy that a file declares, in metres: CATIA's, at its standard scale.
const ACCURACY: f64 = 1e-6;

fn length_unit(records: &mut Records, unit: Unit) -> Id {
    let prefix = match unit {
        Unit::Metre => "$",
        Unit::Centimetre => ".CENTI.",
        _ => ".MILLI.",
    };
    let metric = records.add(format!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))"));
    let (name, millimetres) = match unit {
        Unit::Inch => ("INCH", 25.4),
        Unit::Foot => ("FOOT", 304.8),
        _ => return metric,
    };
    let length = records.add(format!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({millimetres}),{metric})"));
    let exponents = records.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
    records.add(format!("(CONVERSION_BASED_UNIT('{name}',{length}) LENGTH_UNIT() NAMED_UNIT({exponents}))"))
}

/// The space of all geometry, with its units and the widest `gap` in it.
pub(crate) fn context(records: &mut Records, unit: Unit, gap: f64) -> Id {
    let length = length_unit(records, unit);
    let angle = records.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
    let solid_angle = records.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
    let accuracy = real(gap.max(ACCURACY) * records.scale);
    let accuracy = records.add(format!(
        "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({accuracy}),{length},'distance_accuracy_value','')"
    ));
    records.add(format!(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy})) \
         GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('','3D'))"
    ))
}

pub(crate) fn representation(records: &mut Records, kind: &str, name: &str, items: &[Id], context: Id) -> Id {
    let frame = records.frame(Vec3::zeros(), Vec3::z(), Vec3::x());
    records.add(format!("{kind}({},{},{context})", text(name), list([frame].iter().chain(items))))
}

fn style(records: &mut Records, colour: [u8; 3]) -> Id {
    let shares = colour.map(|value| real(f64::from(value) / 255.0)).join(",");
    let mut id = records.add(format!("COLOUR_RGB('',{shares})"));
    for wrapper in [
        "FILL_AREA_STYLE_COLOUR('',@)",
        "FILL_AREA_STYLE('',(@))",
        "SURFACE_STYLE_FILL_AREA(@)",
        "SURFACE_SIDE_STYLE('',(@))",
        "SURFACE_STYLE_USAGE(.BOTH.,@)",
        "PRESENTATION_STYLE_ASSIGNMENT((@))",
    ] {
        id = records.add(wrapper.replace('@', &id.to_string()));
    }
    id
}

pub(crate) fn paint(records: &mut Records, faces: impl Iterator<Item = (Id, [u8; 3])>, context: Id) {
    let (mut styles, mut items) = (BTreeMap::new(), Vec::new());
    for (face, colour) in faces {
        let style = *styles.entry(colour).or_insert_with(|| style(records, colour));
        items.push(records.add(format!("STYLED_ITEM('color',({style}),{face})")));
    }
    if !items.is_empty() {
        records.add(format!("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},{context})", list(items)));
    }
}

/// The representation of free curves, if there are any.
pub(crate) fn wireframe(records: &mut Records, curves: &[NamedCurve], context: Id) -> Option<Id> {
    let mut levels: BTreeMap<u32, Vec<Id>> = BTreeMap::new();
    for curve in curves {
        curve
            .pieces
            .iter()
            .for_each(|piece| levels.entry(curve.level).or_default().push(records.curve(&curve.name, piece)));
    }
    let mut sets = Vec::new();
    for (level, members) in levels {
        let members = list(members);
        records.add(format!("PRESENTATION_LAYER_ASSIGNMENT('{level}','curves',{members})"));
        sets.push(records.add(format!("GEOMETRIC_CURVE_SET('curves',{members})")));
    }
    let kind = "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION";
    (!sets.is_empty()).then(|| representation(records, kind, "curves", &sets, context))
}

/// One part, whose shape is all the `shapes` together.
pub(crate) fn define(records: &mut Records, name: &str, shapes: &[Id], context: Id) {
    let whole = match *shapes {
        [only] => only,
        _ => {
            let whole = representation(records, "SHAPE_REPRESENTATION", name, &[], context);
            for shape in shapes {
                records.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{whole},{shape})"));
            }
            whole
        }
    };
    let application = records.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    records.add(format!(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
    ));
    let discipline = records.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
    let product = records.add(format!("PRODUCT({0},{0},'',({discipline}))", text(name)));
    records.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
    let version = records.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
    let stage = records.add(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
    let definition = records.add(format!("PRODUCT_DEFINITION('design','',{version},{stage})"));
    let shape = records.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
    records.add(format!("SHAPE_DEFINITION_REPRESENTATION({shape},{whole})"));
}
