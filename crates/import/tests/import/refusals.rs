//! Files that are wrong, cut off or absurd.

use crate::drawings::{drawing, spline_drawing};
use crate::sections::{GHS, pdstrip, written};
use crate::support::*;

#[test]
fn each_refusal_names_the_place_and_the_cause() {
    let list = written(|_, _| String::new(), |x, y, z| format!("{x} {y} {z}\n"));
    let cases = [
        (String::new(), "is empty"),
        ("Dear reader,\nthis is no hull.\n".into(), "no ship's lines"),
        ("curve,kind,x,y,z\nA,station,1,NaN,0\n".into(), "line 2, curve \"A\": y is \"NaN\""),
        ("curve,kind,x,y,z\nA,station,1e308,1,0\n".into(), "line 2: a coordinate is absurdly large"),
        (list.replacen("\n8 ", "\nnan ", 1), "line 19"),
        (list.clone() + "44 0.1", "line 100"),
        ("0 0 0\n0 1 0.2\n0 1.2 1\n".into(), "at least two stations"),
        (pdstrip()[..700].into(), "cut off"),
        (pdstrip().replacen("0 9 0", "0 900000000 0", 1), "more than 1000000 points"),
        (pdstrip().replacen("11 T", "900000000 T", 1), "more than 2000 stations"),
        (GHS[..300].into(), "cut off"),
        (GHS.replace("-25.,4", "-25.,400"), "line 40: the shape ends"),
        (spline_drawing()[..5000].into(), "cut off"),
        (drawing(6, "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"), "blocks within blocks"),
        ("solid hull\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n".into(), "an STL mesh"),
        ("v 0 0 0\nv 1 0 0\nv 1 1 1\nf 1 2 3\n".into(), "an OBJ mesh"),
        ("ISO-10303-21;\nHEADER;\n".into(), "a STEP file"),
        ("\u{1}\u{2}12,5\n".repeat(100), "no ship's lines"),
        ("1,".repeat(5000), "more than 4000 columns"),
    ];
    for (text, expected) in cases {
        let message = refusal(&text);
        assert!(message.starts_with("file: ") && message.contains(expected), "{message}, not {expected}");
    }
}

#[test]
fn blocks_that_multiply_are_refused() {
    let level = |n: usize| format!("0 BLOCK 2 B{n} {} 0 ENDBLK ", format!("0 INSERT 2 B{} ", n + 1).repeat(20));
    assert!(
        refusal(drawing(6, &(0..12).map(level).collect::<String>(), "0 INSERT 2 B0"))
            .contains("more than 1000000 points")
    );
}

#[test]
fn a_workbook_that_is_broken_or_vast_is_refused() {
    let bytes = crate::workbooks::xlsx(&[("Hull", plain_table())]);
    assert!(refusal(&bytes[..bytes.len() / 2]).contains("cannot be opened"));
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_row(0, 0, [1; 5_000]).unwrap();
    assert!(refusal(workbook.save_to_buffer().unwrap()).contains("limit"));
}
