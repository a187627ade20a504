use crate::sheet::{PART, SQUARE, Sheet, assert_at};
use crate::trims::shell_face;

#[test]
fn transforms_apply_from_the_inside_out() {
    let mut sheet = Sheet { units: "1.,10,2HCM", ..Sheet::new() };
    let shift = sheet.add("124,1,0,0,100,0,1,0,0,0,0,1,0");
    let turn = sheet.add("124,0,-1,0,0,1,0,0,0,0,0,1,0");
    sheet.last().transform = shift;
    let surface = sheet.add(SQUARE);
    sheet.last().transform = turn;
    sheet.trimmed(surface, &[[0, 0]]);
    sheet.last().transform = turn;
    assert_at(sheet.face().surface.point(1.0, 0.0), [0.99, 1.0, 0.0]);
}

#[test]
fn a_mirrored_face_keeps_its_front() {
    let mut sheet = Sheet::new();
    let mirror = sheet.add_form(1, "124,1,0,0,0,0,-1,0,0,0,0,1,0");
    sheet.add(SQUARE);
    sheet.last().transform = mirror;
    assert_at(sheet.face().surface.normal(0.5, 0.5), [0.0, 0.0, 1.0]);
}

#[test]
fn a_subfigure_appears_where_it_is_placed_and_only_there() {
    let mut sheet = Sheet::new();
    let turn = sheet.add("124,0,-1,0,0,1,0,0,0,0,0,1,0");
    let (plate, spare) = (sheet.add(SQUARE), sheet.add(SQUARE));
    let figure = sheet.add(format!("308,0,5Hplate,1,{plate}"));
    sheet.add(format!("308,0,5Hspare,1,{spare}"));
    sheet.add(format!("408,{figure},0,0,5"));
    sheet.add(format!("408,{figure},1,0,0,2."));
    (sheet.last().transform, sheet.last().colour) = (turn, 2);
    let reading = sheet.read();
    let [first, second] = &reading.document.faces[..] else { panic!("{reading:?}") };
    assert_at(first.surface.point(1.0, 0.0), [1.0, 0.0, 5.0]);
    assert_at(second.surface.point(1.0, 0.0), [0.0, 3.0, 0.0]);
    assert_eq!((first.colour, second.colour), (None, Some([255, 0, 0])));
    assert!(reading.skipped.iter().any(|skipped| skipped.kind == 308));
}

#[test]
fn solids_and_shells_turn_their_faces() {
    for (in_shell, in_solid, z) in [(1, 1, 1.0), (0, 1, -1.0), (0, 0, 1.0)] {
        let mut sheet = Sheet::new();
        let (origin, normal) = (sheet.add("116,0,0,2"), sheet.add("123,0,0,1"));
        let (plane, circle) = (sheet.add(format!("190,{origin},{normal}")), sheet.circle([0., 0., 2.], 1.0));
        let face = shell_face(&mut sheet, plane, &[&[(circle, 1)]]);
        let shell = sheet.add_form(1, format!("514,1,{face},{in_shell}"));
        sheet.add(format!("186,{shell},{in_solid},0"));
        assert_at(sheet.face().surface.normal(0.0, 0.0), [0.0, 0.0, z]);
    }
}

#[test]
fn what_is_left_out_is_counted_and_its_parts_stay_out() {
    let mut sheet = Sheet::new();
    let base = sheet.add(SQUARE);
    sheet.add(format!("140,0,0,1,0.5,{base}"));
    sheet.add("212,0");
    sheet.add("212,0");
    sheet.line([0., 0., 0.], [1., 0., 0.]);
    sheet.last().status = PART;
    let member = sheet.line([0., 0., 0.], [2., 0., 0.]);
    sheet.last().status = PART;
    sheet.add_form(7, format!("402,1,{member}"));
    let reading = sheet.read();
    let skipped: Vec<String> = reading.skipped.iter().map(ToString::to_string).collect();
    assert_eq!(skipped, ["1 x type 140 (offset surface)", "2 x type 212 (annotation)"]);
    assert_eq!((reading.document.faces.len(), reading.document.curves.len()), (0, 1));
}

#[test]
fn names_survive_surplus_numbers_and_wrong_counts() {
    for (property, expected) in [("406,1,8Hbow, low", "bow, low"), ("406,1,2Hstern", "stern")] {
        let mut sheet = Sheet::new();
        let name = sheet.add_form(15, property);
        sheet.add(format!("{SQUARE},0.,0.,0.,0,1,{name}"));
        assert_eq!(sheet.face().name, expected);
    }
}
