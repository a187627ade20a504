//! Tables and nets in spreadsheets.

use crate::support::*;
use loftsman_import::Setting;
use std::io::Write;

/// The table of `support::plain_table`, saved in Excel 97 format.
pub const XLS: &[u8] = include_bytes!("../fixtures/offsets.xls");

pub fn xlsx(sheets: &[(&str, Cells)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, cells) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, cells) in (2..).zip(cells) {
            for (column, cell) in (1..).zip(cells) {
                match cell.parse::<f64>() {
                    Ok(value) => sheet.write(row, column, value).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

pub fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(cells: &Cells) -> Vec<u8> {
    let cell = |text: &String| match text.parse::<f64>() {
        Ok(value) => format!("<table:table-cell office:value-type=\"float\" office:value=\"{value}\"/>"),
        Err(_) => format!("<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"),
    };
    let rows: String = cells
        .iter()
        .map(|row| format!("<table:table-row>{}</table:table-row>", row.iter().map(cell).collect::<String>()))
        .collect();
    let table = format!("<table:table table:name=\"Hull\">{rows}</table:table>");
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>{table}</office:spreadsheet></office:body></office:document-content>"
    );
    archive(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn every_kind_of_workbook_gives_the_hull() {
    for bytes in [xlsx(&[("Hull", plain_table())]), ods(&turned(&plain_table())), XLS.to_vec()] {
        assert_holds(&import(bytes, ""), &offsets(), 1e-6);
    }
}

#[test]
fn the_sheet_is_asked_for_only_if_sheets_disagree() {
    let notes = vec![vec!["Drawn from the model".to_owned()]];
    let twice = table("x (mm)", |x| (x * 1e3).to_string(), |z| format!("WL {}", z * 1e3), millimetres);
    let read = import(xlsx(&[("Notes", notes), ("Metres", plain_table()), ("Millimetres", twice)]), "");
    assert_holds(&read, &offsets(), 1e-6);
    assert_eq!(read.report.unused.len(), 2, "{}", read.report);

    let slimmer = table("x", |x| x.to_string(), |z| format!("WL {z:.1}"), |y| metres(y.map(|y| 0.9 * y)));
    let shorter = table("x", |x| (0.93 * x).to_string(), |z| format!("WL {z:.1}"), metres);
    for other in [slimmer, shorter] {
        let bytes = xlsx(&[("Variant", other), ("Parent", plain_table())]);
        assert_eq!(questions(&bytes, ""), [Setting::Sheet]);
        assert_eq!(questions(&bytes, "--sheet Child"), [Setting::Sheet]);
        for flags in ["--sheet parent", "--sheet 2"] {
            assert_holds(&import(&bytes, flags), &offsets(), 1e-6);
        }
    }
}

#[test]
fn a_net_reads_the_same_however_it_was_saved() {
    let net = import(crate::tables::BULB, "").net;
    let mut bytes = Vec::new();
    net.write_csv(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let cells: Cells = text.lines().map(|line| line.split(',').map(String::from).collect()).collect();
    let european = format!("sep=;\r\n{}", text.replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    for bytes in
        [text.clone().into_bytes(), european.into_bytes(), joined(&cells, "\t").into_bytes(), xlsx(&[("Net", cells)])]
    {
        let read = import(bytes, "");
        assert!(read.net.positions().eq(net.positions()) && read.report.inferred.is_empty(), "{}", read.report);
    }
}
