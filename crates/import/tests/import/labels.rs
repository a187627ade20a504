//! The many ways in which stations and lines are labelled.

use crate::support::*;
use crate::workbooks::xlsx;
use loftsman_import::Setting;
use loftsman_nurbs::Vec3;

fn labelled(labels: &str) -> Cells {
    let labels: Vec<&str> = labels.split(',').collect();
    table("Station", |x| labels[x as usize / 4].into(), |z| format!("WL {z:.1}"), metres)
}

#[test]
fn stations_may_be_lettered_coded_or_counted_from_midships() {
    let series = [
        "5A,4A,3A,2A,1A,0,1F,2F,3F,4F,5F",
        "A5,A4,A3,A2,A1,Mid,F1,F2,F3,F4,F5",
        "AP,4 aft,3 aft,2 aft,1 aft,Midship,1 fwd,2 fwd,3 fwd,4 fwd,FP",
        "-5,-4,-3,-2,-1,0,1,2,3,4,5",
        "A,B,C,D,E,F,G,H,J,K,L",
        "0,I,II,III,IV,V,VI,VII,VIII,IX,X",
        "B0,B1,B2,B3,B4,B5,B6,B7,B8,B9,B10",
        "A.P.,S.S.1,S.S.2,S.S.3,S.S.4,S.S.5,S.S.6,S.S.7,S.S.8,S.S.9,F.P.",
    ];
    for labels in series {
        for cells in [turned(&labelled(labels)), labelled(labels)] {
            let text = joined(&cells, ",");
            assert_eq!(questions(&text, ""), [Setting::StationSpacing], "{labels}");
            let import = import(text, "--lpp 40");
            assert_holds(&import, &offsets(), 1e-6);
            assert!(import.report.cautions().iter().all(|caution| !caution.contains("position")), "{labels}");
        }
    }
}

#[test]
fn a_label_that_is_not_understood_takes_the_place_left_for_it() {
    let series = [
        ("0,1Z,2,3,4,5,6,7,8,9,10", "A3"),
        ("0,1,2,3,4,5,6,7Z,8,9,10", "A9"),
        ("AP,1,2,3,4,⊗,6,7,8,9,FP", "A7"),
        ("HL,1,2,3,4,5,6,7,8,9,VL", "A12"),
        ("PPR,1,2,3,4,5,6,7,8,9,PPV", "A2"),
        ("Stern,1,2,3,4,5,6,7,8,9,Bow", "A12"),
    ];
    for (labels, cell) in series {
        assert_holds(&import(joined(&turned(&labelled(labels)), ","), "--lpp 40"), &offsets(), 1e-6);
        let import = import(joined(&labelled(labels), ","), "--lpp 40");
        assert_holds(&import, &offsets(), 1e-6);
        warning(&import, &format!("{cell} gives no position"));
    }
    let mut cells = labelled("0,1,2,3,4,5,6,7,8,9,10");
    cells.insert(11, ["9A".into()].into_iter().chain(WATERLINES.map(|z| metres(half_breadth(38.0, z)))).collect());
    let deck_edge = Vec3::new(38.0, half_breadth(38.0, 3.0).unwrap(), 3.0);
    assert_holds(&import(joined(&cells, ","), "--lpp 40"), &[deck_edge], 1e-6);
}

#[test]
fn a_note_straight_above_the_header_is_no_title() {
    let text = format!("Station spacing 4 m\n{}", joined(&labelled("0,1,2,3,4,5,6,7,8,9,10"), ","));
    assert_holds(&import(text, ""), &offsets(), 1e-6);
}

#[test]
fn waterlines_may_count_from_the_top_or_about_the_design_waterline() {
    let from_top = table("x", |x| x.to_string(), |z| format!("WL {}", 7.0 - 2.0 * z), metres);
    assert_holds(&import(joined(&from_top, ","), "--waterlines 3,2.5,2,1.5,1,0.5"), &offsets(), 1e-6);
    let signed = |z: f64| if z == 2.0 { "DWL".into() } else { format!("{:+.1}", z - 2.0) };
    let lowered: Vec<Vec3> = offsets().iter().map(|p| p - 2.0 * Vec3::z()).collect();
    assert_holds(&import(joined(&table("x", |x| x.to_string(), signed, metres), ","), ""), &lowered, 1e-6);
}

#[test]
fn whole_tables_are_read_in_other_languages() {
    let words = [
        ["Baliza nº", "Meia boca", "Cotas", "L.A.", "Alto", "Conve\u{301}s", "Quilha"],
        ["Cuad.", "Semimangas", "Alturas", "Fl.", "Long.", "Cta.", "Crujía"],
        ["N° couple", "1/2 largeurs", "Hauteurs", "L.E.", "Verticale", "Livet", "Axe"],
        ["Konstruktionsspant", "Halbe Breiten", "Ho\u{308}hen", "WL", "Schnitt", "Hauptdeck", "Mitte Schiff"],
        ["Spantnr", "Breedtematen", "Hoogtematen", "Wl", "Vert.", "Boord", "Hart schip"],
        ["Ord.", "Semilarghezze", "Altezze", "Galleggiamento", "Long.", "Cinta", "Chiglia"],
        ["Номер шпангоута", "Полушироты", "Высоты от ОП", "ВЛ", "Б", "Линия палубы", "ДП"],
        ["S.S.", "半幅", "基線上高さ", "ＷＬ", "B.L.", "上甲板", "船体中心"],
    ];
    let height = |x: f64, y: f64| (0..3000).map(|z| f64::from(z) / 1e3).find(|&z| half_breadth(x, z) > Some(y));
    for [corner, breadths, heights, waterline, buttock, deck, centre] in words {
        let mut cells = table(corner, |x| (x / 4.0).to_string(), |z| format!("{waterline} {z:.1}"), metres);
        cells[0][6] = deck.into();
        cells[0].extend([centre.into(), format!("{buttock} 1.25"), format!("{buttock} 2.5"), deck.into()]);
        for (row, x) in cells[1..].iter_mut().zip(STATIONS) {
            row.extend([Some(keel(x)), height(x, 1.25), height(x, 2.5), Some(3.0)].map(metres));
        }
        let import = import(format!(";{breadths};;;;;;{heights}\n{}", joined(&cells, ";")), "--lpp 40");
        assert_holds(&import, &[offsets(), vec![Vec3::new(0.0, 0.0, keel(0.0))]].concat(), 1e-6);
        assert_eq!((import.report.buttocks, import.report.unused.len()), (2, 0), "{corner}: {}", import.report);
    }
}

#[test]
fn a_top_edge_needs_no_known_name_or_title_and_camber_is_no_keel() {
    let heights = |names: &str, row: &str| {
        let rows = STATIONS.iter().map(|x| format!("{x},{row}"));
        [format!("x,{names}")].into_iter().chain(rows).map(|row| row.split(',').map(String::from).collect()).collect()
    };
    for (name, sheets) in [("Reling", ["Half-breadths", "Heights"]), ("Deck", ["One", "Two"])] {
        let mut breadths = plain_table();
        breadths[0][6] = name.into();
        let file = xlsx(&[(sheets[0], breadths), (sheets[1], heights(&format!("{name},Keel,Camber"), "3,0,3.1"))]);
        let import = import(file, "");
        assert_holds(&import, &offsets(), 1e-6);
        warning(&import, "the middle of the deck");
    }
}

#[test]
fn heights_alone_ask_for_their_half_breadths() {
    let message = refusal("x,BTK 1m,BTK 2m\n0,1.0,1.5\n10,0.2,0.6\n20,0.1,0.4\n30,0.9,1.8\n");
    assert!(message.contains("give the sheet or the file of half-breadths"), "{message}");
}
