//! The drawings and the table of a chine pontoon, whose every offset is known.

use dxf::entities::EntityType;
use loftsman_drawing::{Lines, Options};
use loftsman_nurbs::{Face, Surface, Vec3};

/// 12 m long; the section runs from the keel to a chine at y 1.5, z 0.5, and on to y 2, z 2.
fn pontoon(name: &str, options: &Options) -> Result<Lines, loftsman_drawing::Error> {
    let section = [(0.0, 0.0), (1.5, 0.5), (2.0, 2.0)];
    let panel = |edges: &[(f64, f64)]| {
        let corners: Vec<Vec3> = edges.iter().flat_map(|&(y, z)| [0.0, 12.0].map(|x| Vec3::new(x, y, z))).collect();
        Face::new("panel", Surface::interpolate(&[0.0, 1.0], &[0.0, 1.0], &corners, None).unwrap())
    };
    Lines::new(name, &section.windows(2).map(panel).collect::<Vec<_>>(), options)
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_table_holds_the_offsets_that_were_asked_for() {
    let mut options = Options::default();
    (options.stations, options.waterlines, options.buttocks) = (vec![6.0, 40.0], vec![1.25, 0.25], vec![0.6]);
    let lines = pontoon("pontoon", &options).unwrap();
    let table = text(|out| lines.write_csv(out));
    let rows: Vec<&str> = table.lines().collect();
    assert_eq!(rows[3], "x,WL 250,WL 1250,Knuckle 1,Deck,CL,BTK 600,Knuckle 1,Deck");
    assert_eq!(rows[4], "6000,750,1750,1500,2000,0,200,500,2000");
    assert!(lines.warnings()[0].starts_with("the stations at 40 miss the hull"));

    options.stations = vec![40.0];
    assert!(pontoon("pontoon", &options).is_err());
}

#[test]
fn the_svg_is_to_its_stated_scale_and_the_name_stays_text() {
    let svg = text(|out| pontoon("<script>&\u{1b}", &Options::default()).unwrap().write_svg(out));
    assert!(svg.contains("&lt;script&gt;&amp; ") && !svg.contains("<script") && !svg.contains('\u{1b}'));
    assert!(svg.contains(r#"width="841mm""#) && svg.contains(r#"viewBox="0 0 841 594""#));
    let scale: f64 = svg.split("PROFILE  1:").nth(1).unwrap().split('<').next().unwrap().parse().unwrap();
    let buttock = svg.split(r#"id="buttocks""#).nth(1).unwrap().split("points=\"").nth(1).unwrap();
    let points = buttock.split('"').next().unwrap().split(' ');
    let x: Vec<f64> = points.map(|point| point.split(',').next().unwrap().parse().unwrap()).collect();
    assert!(((x[0] - x[x.len() - 1]).abs() * scale - 12_000.0).abs() < 0.1, "{x:?} at 1:{scale}");
}

#[test]
fn the_dxf_is_layered_and_at_full_size() {
    let mut options = Options::default();
    options.draft = Some(1.0);
    let dxf = text(|out| pontoon("pontoon", &options).unwrap().write_dxf(out));
    let drawing = dxf::Drawing::load(&mut dxf.as_bytes()).unwrap();
    for layer in ["GRID", "STATIONS", "WATERLINES", "BUTTOCKS", "DESIGN_WATERLINE", "KNUCKLES", "OUTLINE", "TEXT"] {
        assert!(drawing.layers().any(|found| found.name == layer), "{layer}");
        assert!(drawing.entities().any(|entity| entity.common.layer == layer), "{layer}");
    }
    let chine = drawing.entities().find(|entity| entity.common.layer == "KNUCKLES").unwrap();
    let EntityType::Polyline(chine) = &chine.specific else { panic!("no polyline") };
    let mut ends: Vec<[f64; 2]> = chine.vertices().map(|vertex| [vertex.location.x, vertex.location.y]).collect();
    ends.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert_eq!(ends, [[0.0, 0.5], [12.0, 0.5]]);
}
