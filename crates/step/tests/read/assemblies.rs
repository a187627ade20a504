//! Parts within parts, each with its own unit and name.

use crate::sheet::*;

/// A plate of 1 mm square that an assembly in metres turns about z and moves to x = 5 m.
pub fn assembly(is_swapped: bool) -> Sheet {
    let mut sheet = Sheet::default();
    let (square, from, to) = (sheet.square(), sheet.frame([0.; 3], Z, X), sheet.frame([5., 0., 0.], Z, Y));
    let shell = sheet.add(format!("OPEN_SHELL('NONE',({square}))"));
    let model = sheet.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"));
    let [faces, plate] = [&model, &from].map(|items| sheet.shape(items, MILLIMETRES));
    let ship = sheet.shape(&to, METRES);
    sheet.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{plate},{faces})"));
    let (component, whole) = (sheet.product("plate", &plate), sheet.product("ship", &ship));
    let pair = |a: &str, b: &str| if is_swapped { format!("{b},{a}") } else { format!("{a},{b}") };
    let transform = sheet.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{})", pair(&from, &to)));
    let relationship = sheet.add(format!(
        "(REPRESENTATION_RELATIONSHIP('','',{}) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({transform}) \
         SHAPE_REPRESENTATION_RELATIONSHIP())",
        pair(&plate, &ship)
    ));
    let usage = sheet.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',{whole},{component},$)"));
    let usage = sheet.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
    sheet.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{usage})"));
    // A dimension's own representation points at the face again.
    sheet.shape(&square, MILLIMETRES);
    sheet
}

#[test]
fn a_component_lies_where_its_assembly_puts_it_whichever_is_named_first() {
    for is_swapped in [false, true] {
        let reading = assembly(is_swapped).read();
        assert_eq!((reading.name.as_str(), reading.faces.len()), ("ship", 1));
        assert_eq!(reading.faces[0].name, "plate #7");
        assert_at(middle(&reading.faces[0])[0], [4.9995, 0.0005, 0.]);
    }
}

#[test]
fn a_mapped_item_may_scale_and_mirror() {
    let mut sheet = Sheet::default();
    let (square, origin) = (sheet.square(), sheet.frame([0.; 3], Z, X));
    let part = sheet.shape(&square, METRES);
    let map = sheet.add(format!("REPRESENTATION_MAP({origin},{part})"));
    let (at, [x, y, z]) = (sheet.point(Z), [X, [0., -1., 0.], Z].map(|way| sheet.direction(way)));
    let mirror = sheet.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{x},{y},{at},2.,{z})"));
    let item = sheet.add(format!("MAPPED_ITEM('',{map},{mirror})"));
    let [point, normal] = middle(&sheet.assert_area(&item, 4.0));
    assert_at(point, [1., -1., 1.]);
    assert_at(normal, Z);
}

#[test]
fn deep_and_explosive_assemblies_meet_the_limits() {
    for (levels, copies, words) in [(100, 1, "levels"), (30, 2, "counting each use")] {
        let mut sheet = Sheet::default();
        let (mut items, origin) = (sheet.square(), sheet.frame([0.; 3], Z, X));
        for _ in 0..levels {
            let part = sheet.shape(&items, METRES);
            let map = sheet.add(format!("REPRESENTATION_MAP({origin},{part})"));
            items =
                (0..copies).map(|_| sheet.add(format!("MAPPED_ITEM('',{map},{origin})"))).collect::<Vec<_>>().join(",");
        }
        sheet.shape(&items, METRES);
        assert!(sheet.error().contains(words), "{}", sheet.error());
    }
}
