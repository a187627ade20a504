//! Files as other people and programs save them.

use crate::drawings::drawing;
use crate::support::*;
use crate::workbooks::xlsx;
use loftsman_import::{Setting, StationsRun, readings};
use loftsman_lines::{DiagnosticKind, Kind};
use loftsman_nurbs::Vec3;

#[test]
fn each_kind_of_file_gives_its_hull() {
    let cases = [
        ("transposed-grid.csv", "", [16.0, 4.0, 1.6]),
        ("read-sideways.csv", "--lpp 120", [0.0, 18.0, 14.0]),
        ("inch-positions.csv", "", [4.64, 1.511, 0.0]),
        ("fractions.txt", "--lpp 40 --waterline-spacing 0.5 --beam 8", [40.0, 8.0, 4.0]),
        ("waterline-1-is-base.csv", "--lpp 60 --waterlines 0:4.5:0.75", [0.0, 10.0, 4.5]),
        ("frames-closed.asc", "", [40.0, 8.0, 4.0]),
        ("points-under-particulars.dat", "", [40.0, 8.08, 4.0]),
        ("freeship-offsets.txt", "", [39.0, 8.0, 4.0]),
        ("freeship-stations.txt", "", [40.0, 8.0, 4.0]),
        ("end-table.txt", "", [40.0, 8.0, 4.0]),
        ("portuguese.csv", "", [40.0, 8.0, 4.0]),
        ("uncarried-labels.csv", "", [6.096, 1.829, 0.914]),
        ("deck-height-header.csv", "--lpp 120", [0.0, 18.0, 10.27]),
        ("double-ender-two-tables.csv", "", [100.0, 10.0, 6.25]),
        ("decked-sections.csv", "", [5.0, 0.56, 0.0]),
        ("reused-component-name.gf", "", [0.0, 2.82, 1.829]),
        ("stacked-components.gf", "", [0.0, 2.82, 1.829]),
    ];
    for (name, flags, size) in cases {
        let import = import(trouble(name), flags);
        assert_size(&import, size);
        assert_closed(&import.net);
    }
}

#[test]
fn a_table_that_is_a_hull_both_ways_gives_both_readings() {
    let breadth = |row: usize, column: usize| format!("{:.2}", 2.0 + 0.1 * (row + column) as f64);
    let cells: Cells = (0..7).map(|row| (0..7).map(|column| breadth(row, column * column / 6)).collect()).collect();
    let (text, flags) = (joined(&cells, " ").replace("2.00", "2.03"), "--lpp 20 --waterline-spacing 0.5");
    assert_eq!(questions(&text, flags), [Setting::StationsRun]);
    let found = readings(&[("file", text.as_bytes())], &options(flags));
    let ways: Vec<_> = found.iter().filter_map(|reading| reading.options.stations_run).collect();
    assert!(ways.len() == 2 && ways.contains(&StationsRun::Down) && ways.contains(&StationsRun::Across));
    assert_ne!(found[0].import.net, found[1].import.net);
    assert!(readings(&[("file", &trouble("portuguese.csv"))], &options("")).is_empty());
}

#[test]
fn fractions_of_the_beam_ask_for_it() {
    assert_eq!(questions(trouble("fractions.txt"), "--lpp 40 --waterline-spacing 0.5"), [Setting::Beam]);
}

#[test]
fn the_advice_on_a_first_waterline_that_is_the_baseline_leads_to_the_hull() {
    let file = trouble("waterline-1-is-base.csv");
    warning(&import(&file, "--lpp 60 --waterline-spacing 0.75"), "give --waterlines 0:4.5:0.75");
    assert_eq!(questions(&file, "--lpp 60 --waterlines 0,1"), [Setting::Waterlines]);
}

#[test]
fn a_name_with_heights_and_half_breadths_is_a_line() {
    let net = import(trouble("plank-lines.csv"), "").net;
    assert!(pieces_at(&net, 3.0)[0].contains(&(0.636, 0.334)));
    assert_eq!(net.of_kind(Kind::Diagonal).count(), 3);
}

#[test]
fn headers_in_other_languages_are_read() {
    let words = [
        ("Baliza", "LA"),
        ("Cuaderna", "Línea de agua"),
        ("Couple", "Ligne d'eau"),
        ("Spant", "Wasserlinie"),
        ("Ordinaat", "Waterlijn"),
        ("Sezione", "Linea d'acqua"),
        ("Station", "Vesiviiva"),
    ];
    for (corner, word) in words {
        let cells = table(corner, |x| (x / 4.0).to_string(), |z| format!("{word} {z:.1}"), metres);
        for cells in [turned(&cells), cells] {
            assert_holds(&import(joined(&cells, ";"), "--lpp 40"), &offsets(), 1e-6);
        }
    }
}

#[test]
fn one_row_may_stand_for_several_stations() {
    let text = String::from_utf8(trouble("merged-midbody.csv")).unwrap();
    for label in ["4,5,6", "4-6", "4 to 6", "St 4~6"] {
        let net = import(text.replace("4,5,6", label), "--lpp 120").net;
        assert!([48.0, 60.0, 72.0].iter().all(|&x| pieces_at(&net, x) == pieces_at(&net, 36.0)), "{label}");
    }
}

#[test]
fn bodies_that_each_count_from_their_own_end_are_joined() {
    let cells = plain_table();
    let fore: Cells = cells[5..]
        .iter()
        .rev()
        .map(|row| [vec![(40.0 - row[0].parse::<f64>().unwrap()).to_string()], row[1..].to_vec()].concat())
        .collect();
    let text = format!(
        "Afterbody\n{}\nForebody\n{}{}",
        joined(&cells[..6].to_vec(), ","),
        joined(&cells[..1].to_vec(), ","),
        joined(&fore, ",")
    );
    assert_holds(&import(text, ""), &offsets(), 1e-6);
}

#[test]
fn what_is_guessed_or_left_out_is_named_with_its_cell() {
    let cell = |import: &loftsman_import::Import, text: &str| warning(import, text).place.unwrap().cell.unwrap();
    let blank = import(trouble("first-x-blank.csv"), "");
    assert_size(&blank, [41.0, 7.94, 4.0]);
    assert_eq!(cell(&blank, "x = 0 m"), "A2");

    let bulb = import(trouble("bulb-station-A.csv"), "--lpp 120");
    assert_eq!([cell(&bulb, "no station"), cell(&bulb, "leaves no hull")], ["A18", "O17"]);

    let doubled =
        import(trouble("spacing-not-used.csv"), "--lpp 50 --waterline-spacing 0.75 --buttock-spacing 1 --units m");
    assert_eq!((cell(&doubled, "Deck at side").as_str(), doubled.report.warnings.len()), ("G3", 1));

    let spaced = import(trouble("name-with-nbsp.csv"), "");
    assert_eq!(warning(&spaced, "only by a space").kind, DiagnosticKind::Mended);
    assert_eq!(pieces_at(&spaced.net, 0.0)[0].len(), 3);
}

#[test]
fn a_small_slip_stands_out_from_the_noise() {
    let suspects = import(trouble("table-typos.csv"), "").report.suspects;
    assert_eq!(suspects.iter().map(|suspect| suspect.cell.as_str()).collect::<Vec<_>>(), ["E7", "G11"]);
    assert!((Vec3::from(suspects[1].suggested_position.unwrap()) - Vec3::new(6.6667, 1.0, 0.75)).norm() < 2e-3);
    assert!(import(trouble("table-noise.csv"), "").report.suspects.is_empty());
}

#[test]
fn a_bare_sheet_that_sags_amidships_holds_buttocks() {
    let height = |x: f64, y: f64| (0..3000).map(|z| f64::from(z) / 1e3).find(|&z| half_breadth(x, z) > Some(y));
    let row = |x: f64| vec![x.to_string(), metres(height(x, 1.25)), metres(height(x, 2.5))];
    let heights = [vec![String::new(), "1.25".into(), "2.5".into()]].into_iter().chain(STATIONS.map(row)).collect();
    let import =
        import(xlsx(&[("One", table("", |x| x.to_string(), |z| z.to_string(), metres)), ("Two", heights)]), "");
    assert_eq!((import.report.waterlines, import.report.buttocks), (6, 2));
    assert_holds(&import, &offsets(), 1e-6);
}

#[test]
fn lists_of_points_may_stand_side_by_side() {
    let points = section_points();
    let row = |i: usize| {
        [i, i + 33, i + 66]
            .iter()
            .flat_map(|&i| [points[i].x, points[i].y, points[i].z].map(|value| value.to_string()))
            .collect()
    };
    let header = "X Y Z X Y Z X Y Z".split(' ').map(String::from).collect();
    let cells = [vec!["To the millimetre".into()], header].into_iter().chain((0..33).map(row)).collect();
    let import = import(xlsx(&[("Points", cells)]), "");
    assert_holds(&import, &points, 1e-6);
    warning(&import, "the file says millimetres");
}

#[test]
fn merged_hidden_and_stray_cells_of_a_workbook() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    let mut cells = plain_table();
    cells.insert(
        3,
        cells[3].iter().enumerate().map(|(i, cell)| if i == 0 { cell.clone() } else { "9".into() }).collect(),
    );
    sheet.set_row_hidden(3).unwrap().merge_range(6, 6, 7, 6, "", &Default::default()).unwrap();
    for (row, cells) in (0..).zip(&cells) {
        for (column, cell) in (0..).zip(cells).filter(|(column, _)| (row, *column) != (7, 6)) {
            sheet.write(row, column, cell).unwrap();
        }
    }
    sheet.write(999_999, 16_000, 1).unwrap();
    let import = import(workbook.save_to_buffer().unwrap(), "");
    assert_size(&import, [0.0, 8.0, 0.0]);
    assert_eq!(pieces_at(&import.net, 20.0)[0].last(), Some(&(4.0, 3.0)));
    warning(&import, "WQK1000000");
    warning(&import, "hidden rows 4 are not used");
    assert!(refusal(trouble("uncached-formulas.xlsx")).contains("B11, C11"));
}

#[test]
fn a_drawing_gives_only_what_it_shows() {
    let polyline = |x: f64, head: &str, scale: f64| {
        let points: String =
            section(x).iter().map(|(y, z)| format!("10 {} 20 {} ", y * scale / 0.3048, z / 0.3048)).collect();
        format!("0 LWPOLYLINE {head} {points}")
    };
    let blocks: String =
        STATIONS.iter().map(|&x| format!("0 BLOCK 2 s{x} {} 0 ENDBLK ", polyline(x, "8 0", 1.0))).collect();
    let inserts: String = STATIONS.iter().map(|x| format!("0 INSERT 8 \\U+7AD9{} 2 S{x} ", x / 4.0)).collect();
    let unseen = ["8 ST2", "8 ST3", "8 ST4 60 1"].map(|head| polyline(20.0, head, 2.0)).concat();
    let layers = "0 SECTION 2 TABLES 0 TABLE 2 LAYER 0 LAYER 2 st2 70 1 62 7 0 LAYER 2 ST3 70 0 62 -7 0 ENDTAB 0 ENDSEC 0 SECTION 2 BLOCKS";
    let text = drawing(21, &blocks, &(inserts + &unseen)).replace("0\nSECTION\n2\nBLOCKS", &layers.replace(' ', "\n"));
    let import = import(text, "--lpp 40");
    assert_holds(&import, &section_points(), 1e-6);
    assert_size(&import, [41.0, 8.0, 3.0]);
    warning(&import, "invisible entities on layer \"ST4\", the hidden layer \"ST2\", the hidden layer \"ST3\"");
}

#[test]
fn sections_may_stand_side_by_side() {
    let columns = STATIONS.iter().flat_map(|&x| {
        let (ys, zs): (Vec<String>, Vec<String>) =
            section(x).iter().map(|(y, z)| (y.to_string(), z.to_string())).unzip();
        [[vec![format!("x={x}"), "y".into()], ys].concat(), [vec![String::new(), "z".into()], zs].concat()]
    });
    assert_holds(&import(joined(&turned(&columns.collect()), ","), ""), &section_points(), 1e-6);
}

#[test]
fn a_second_table_or_a_repeated_position_adds_no_offsets() {
    let text = joined(&plain_table(), ",");
    let hydrostatics: String = (1..6).map(|draft| format!("{draft},{},0.6,18\n", 100 * draft)).collect();
    let both = import(format!("{text}\nHydrostatics\nT,Displacement,KB,LCB\n{hydrostatics}"), "");
    assert_size(&both, [41.0, 8.0, 0.0]);
    warning(&both, "numbers outside the table");
    let repeated = import(text.replace("\n24,", "\n20,"), "");
    assert_eq!(pieces_at(&repeated.net, 20.0), pieces_at(&import(text, "").net, 20.0));
    warning(&repeated, "at A8");
}

#[test]
fn named_lines_survive_a_spoilt_position_and_lost_titles() {
    let text = String::from_utf8(trouble("plank-lines.csv")).unwrap();
    let whole = pieces_at(&import(&text, "").net, 0.0);
    for spoilt in
        [text.replace("Position,0.0", "Position,#DIV/0!"), text.replace("Heights", "").replace("Half-breadths", "")]
    {
        assert_eq!(pieces_at(&import(spoilt, "").net, 0.0), whole);
    }
}

#[test]
fn freeship_stations_keep_their_knuckles_and_survive_no_break_spaces() {
    let text = String::from_utf8(trouble("freeship-stations.txt")).unwrap();
    let net = import(
        text.replace("2.273    1.000", "2.273    1.000 <knuckle>").replace("of segments", "of\u{a0}segments"),
        "",
    )
    .net;
    let corners: Vec<Vec3> =
        net.of_kind(Kind::Station).flat_map(|curve| &curve.points).filter(|p| p.knuckle).map(|p| p.position).collect();
    assert_eq!(corners, [Vec3::new(4.0, 2.273, 1.0)]);
}

#[test]
fn fractions_need_not_reach_the_whole_beam_and_may_give_the_length_too() {
    let fraction = |y: Option<f64>| metres(y.map(|y| y / 4.04));
    let text = joined(&table("x/L", |x| (x / 40.0).to_string(), |z| format!("WL {z:.1}"), fraction), ",");
    assert_eq!(questions(&text, "--lpp 40"), [Setting::Beam]);
    assert_holds(&import(&text, "--lpp 40 --beam 8.08"), &offsets(), 1e-6);
}

#[test]
fn given_heights_follow_the_columns_where_the_labels_do_not_count() {
    let mut cells = plain_table();
    cells[0] = ["x", "WL A", "WL B", "WL 1", "WL 2", "DWL", "WL 3"].map(String::from).to_vec();
    assert_holds(&import(joined(&cells, ","), "--waterlines 0.5:3:0.5"), &offsets(), 1e-6);
}

#[test]
fn named_lines_may_have_their_two_columns_side_by_side() {
    for names in [["Plank 1", "Plank 2", "Plank 3"], ["Garboard", "Lap A", "Sheer"]] {
        let offsets = |x: f64| [3, 5, 8].map(|i| section(x)[i]);
        let rows = STATIONS.map(|x| format!("{x}{}\n", offsets(x).map(|(y, z)| format!(",{y},{z}")).concat())).concat();
        let points: Vec<Vec3> = STATIONS.iter().flat_map(|&x| offsets(x).map(|(y, z)| Vec3::new(x, y, z))).collect();
        let above = format!(",{},\nx,y,z,y,z,y,z", names.join(",,"));
        let suffixed = format!("x{}", names.map(|name| format!(",{name}_hb,{name}_ht")).concat());
        for header in [above, suffixed] {
            assert_holds(&import(format!("{header}\n{rows}"), ""), &points, 1e-6);
        }
    }
}

#[test]
fn bodies_are_known_by_their_sheets_or_by_their_common_station() {
    let cells = plain_table();
    let counted_anew =
        |row: &Vec<String>| [vec![(row[0].parse::<f64>().unwrap() - 20.0).to_string()], row[1..].to_vec()].concat();
    let (aft, fore) =
        (cells[..7].to_vec(), [vec![cells[0].clone()], cells[6..].iter().map(counted_anew).collect()].concat());
    let untitled = format!("{}\n{}", joined(&fore, ","), joined(&aft, ",")).into_bytes();
    for file in [untitled, xlsx(&[("Afterbody", aft), ("Forebody", fore)])] {
        let import = import(file, "");
        assert_holds(&import, &offsets(), 1e-6);
        warning(&import, "joined at their fullest");
    }
}

#[test]
fn frames_and_points_survive_other_line_breaks_and_particulars() {
    let frame =
        |x: f64| format!("{x} 9\n{}", section(x).iter().map(|(y, z)| format!("{y},{z},0\n")).collect::<String>());
    assert_holds(&import(format!("11\n{}", STATIONS.map(frame).concat()), ""), &section_points(), 1e-6);

    let points: String = section_points().iter().map(|p| format!("{} {} {}\n", p.x, p.y, p.z)).collect();
    let import = import(format!("Trawler\n40 8 2\n11 9\n{points}"), "");
    assert_size(&import, [41.0, 8.0, 3.0]);
    warning(&import, "line 2 is read as the ship's particulars");
}

#[test]
fn bare_numbers_may_have_a_title_or_run_downward() {
    let zero = |y: Option<f64>| y.unwrap_or(0.0).to_string();
    let cells = table("0", |x| x.to_string(), |z| z.to_string(), zero);
    let mut falling = turned(&cells);
    falling[1..].reverse();
    falling.push(vec!["0".into(); 12]);
    assert_holds(&import(joined(&falling, ","), ""), &offsets(), 1e-6);

    let matrix: Cells = cells[1..].iter().map(|row| [&["0".into()], &row[1..]].concat()).collect();
    let titled = format!("A trawler\n11 7\n{}", joined(&matrix, " "));
    assert_holds(&import(titled, "--lpp 40 --waterline-spacing 0.5"), &offsets(), 1e-6);
    let freeship = [b"Hull 27, version 2\n", &trouble("freeship-offsets.txt")[..]].concat();
    assert_size(&import(freeship, ""), [39.0, 8.0, 4.0]);
}

#[test]
fn lost_positions_in_a_row_and_lone_numbers_are_named() {
    let text = joined(&plain_table(), ",").replace("\n12,", "\n#REF!,").replace("\n16,", "\nErr:502,");
    let table = import(format!("{text}\n,,,7.5\n"), "");
    assert_holds(&table, &offsets(), 1e-6);
    for named in ["A5 gives no position", "A6 gives no position", "the row at A14"] {
        warning(&table, named);
    }
    let rows: String = section_points().iter().map(|p| format!("{},{},{},{}\n", p.x, p.y, p.z, 0.9 * p.y)).collect();
    warning(&import(format!("x,y,z,inner\n{rows}"), ""), "column \"inner\", with numbers such as D3");
}

#[test]
fn a_vertical_under_heights_is_a_buttock() {
    let text = "Medidas en milímetros\n;Semimangas;;Alturas\nx;Flotación 1000;Flotación 2000;Vertical 500;Vertical 1000\n\
                0;1500;2000;200;500\n8000;1800;2300;100;350\n16000;1200;1600;300;750\n";
    let import = import(text, "");
    assert_eq!((import.report.waterlines, import.report.buttocks, &import.report.units[..]), (2, 2, "millimetres"));
    assert!(pieces_at(&import.net, 8.0)[0].contains(&(1.0, 0.35)));
}

#[test]
fn hidden_columns_give_way_to_visible_ones() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, mut cells) in (0..).zip(plain_table()) {
        cells.insert(2, if row == 0 { cells[2].clone() } else { "9".into() });
        sheet.write_row(row, 0, cells).unwrap();
    }
    sheet.set_column_hidden(2).unwrap();
    let import = import(workbook.save_to_buffer().unwrap(), "");
    assert_size(&import, [41.0, 8.0, 3.0]);
    warning(&import, "hidden columns C are not used");
}

#[test]
fn a_binary_drawing_hides_its_frozen_layers_too() {
    for version in [dxf::enums::AcadVersion::R12, dxf::enums::AcadVersion::R2010] {
        let mut drawing = dxf::Drawing::new();
        drawing.header.version = version;
        let curves = STATIONS.iter().map(|&x| ("Hull", x, 1.0)).chain([("Old", 22.0, 2.0)]);
        for (layer, x, scale) in curves {
            let mut line = dxf::entities::Polyline::default();
            line.set_is_3d_polyline(true);
            for (y, z) in section(x) {
                line.add_vertex(&mut drawing, dxf::entities::Vertex::new(dxf::Point::new(x, scale * y, z)));
            }
            let mut entity = dxf::entities::Entity::new(dxf::entities::EntityType::Polyline(line));
            entity.common.layer = layer.into();
            drawing.add_entity(entity);
        }
        let mut bytes = Vec::new();
        drawing.save_binary(&mut bytes).unwrap();
        // The writer has no frozen flag either. The flags follow the layer's name and their group code.
        let name = bytes.windows(5).position(|window| window == b"Old\0\x46").unwrap();
        bytes[name + if version == dxf::enums::AcadVersion::R12 { 5 } else { 6 }] = 1;
        let import = import(bytes, "--units m");
        assert_size(&import, [41.0, 8.0, 3.0]);
        warning(&import, "the hidden layer \"Old\"");
    }
}

#[test]
fn frames_may_have_decimal_commas_and_sections_a_profile() {
    let points = |x: f64, flag: &str| section(x).iter().map(|(y, z)| format!("{y} {z}{flag}\n")).collect::<String>();
    let frames = STATIONS.map(|x| format!("{x}\n9\n{}", points(x, " 0"))).concat().replace('.', ",");
    assert_holds(&import(format!("11\n{frames}"), ""), &section_points(), 1e-6);

    let sections = STATIONS.map(|x| format!("x={x}\n{}", points(x, ""))).concat();
    let profile: String = (0..=20).map(|i| 2.0 * f64::from(i)).map(|x| format!("{x} {}\n", keel(x))).collect();
    assert_size(&import(format!("{sections}Profile\n{profile}41.5 3\n"), ""), [41.5, 8.0, 3.0]);
}

#[test]
fn the_ends_of_the_waterlines_may_have_a_table_of_their_own() {
    let ends = [
        "Bow profile\nHeight,0.5,1,2,3\nDistance from FP,-2.7,-1.3,0.4,1.5\n",
        "Waterline endings\nWL,Aft,Fwd\n0.5,4.2,37.3\n1,1.1,38.7\n2,-,40.4\n3,-,41.5\n",
    ];
    for ends in ends {
        let import = import(format!("{}\n{ends}", joined(&plain_table(), ",")), "--units m");
        assert_size(&import, [41.5, 8.0, 3.0]);
        assert!(import.report.cautions().is_empty(), "{:?}", import.report.cautions());
    }
}

#[test]
fn a_short_row_below_a_table_is_named() {
    let text = format!("{}\nBreadth at 42,0.1,0.2,0.3,0.4\n", joined(&plain_table(), ","));
    warning(&import(text, ""), "4 numbers outside the table, from B14 on");
}

#[test]
fn planks_that_are_only_numbered_are_read_or_the_advice_leads_to_them() {
    let named = String::from_utf8(trouble("plank-lines.csv")).unwrap();
    let numbered = import(named.replace("Plank A", "1").replace("Plank B", "2").replace("Plank C", "3"), "");
    warning(&numbered, "read as plank edges");
    assert!(numbered.net.positions().eq(import(&named, "").net.positions()));

    // Without a narrow end, the same numbers could be those of waterlines and buttocks.
    let (places, lines) = (&STATIONS[..8], [3, 5, 8]);
    let rows = |x: &f64| format!("{x}{}\n", lines.map(|i| section(*x)[i]).map(|(y, z)| format!(",{y},{z}")).concat());
    let beside = format!(",#1,,#2,,#3,\nx,y,z,y,z,y,z\n{}", places.iter().map(rows).collect::<String>());
    let rows = |x: &f64| {
        let [y, z] = [0, 1].map(|axis| lines.map(|i| format!(",{}", <[f64; 2]>::from(section(*x)[i])[axis])).concat());
        format!("{x}{y}{z}\n")
    };
    let apart =
        format!(",Half-breadths,,,Heights\nx,#1,#2,#3,#1,#2,#3\n{}", places.iter().map(rows).collect::<String>());
    let points = places.iter().flat_map(|&x| lines.map(|i| section(x)[i]).map(|(y, z)| Vec3::new(x, y, z)));
    let points: Vec<Vec3> = points.collect();
    for text in [beside, apart] {
        assert!(refusal(text.replace('#', "")).contains("name them like \"Plank 1\""));
        assert_holds(&import(text.replace('#', "Plank "), ""), &points, 1e-6);
    }
}
