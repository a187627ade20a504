//! The seam check as one self-contained HTML page.

mod plot;
mod tables;

pub(crate) use tables::regions;

use crate::scene::{Quantity, Verdict};
use crate::{Error, Mode, Overlay, Renderer, Shot, View};
use base64::prelude::{BASE64_STANDARD, Engine};
use loftsman_analysis::{Limits, Report};
use loftsman_workflow::Model;
use std::io::{self, Write};

/// How many seams get plots, for each of gap and angle.
const PLOTTED: usize = 3;
const PICTURE_SIZE: [u32; 2] = [810, 550];

/// Writes the tables of `report`, plots along its worst seams, and pictures of bow and stern.
///
/// If the pictures cannot be made, the page says why and the reason is returned.
pub fn write_report(mut out: impl Write, model: &Model, report: &Report, limits: &Limits) -> io::Result<Option<Error>> {
    let name = escape(model.name());
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(out, "<title>Seam report: {name}</title>\n<style>\n{}</style>", include_str!("style.css"))?;
    writeln!(out, "<h1>Seam report: {name}</h1>")?;
    tables::overview(&mut out, report, limits)?;

    writeln!(out, "<h2>Bow and stern</h2>")?;
    let pictures = pictures(model, report, limits);
    match &pictures {
        Ok(pictures) => write_pictures(&mut out, pictures)?,
        Err(why) => writeln!(out, "<p class=\"notice\">There are no pictures: {}.</p>", escape(&why.to_string()))?,
    }

    tables::fairness(&mut out, model, report)?;

    let worst = worst_seams(report);
    if !worst.is_empty() {
        writeln!(out, "<h2>Along the worst seams</h2>")?;
    }
    for index in worst {
        let seam = &report.seams[index];
        writeln!(out, "<h3>Seam {}: {}</h3>\n<div class=\"pair\">", index + 1, escape(&seam_name(model, seam)))?;
        for quantity in [Quantity::Gap, Quantity::Angle] {
            plot::along_seam(&mut out, seam, quantity, limits)?;
        }
        writeln!(out, "</div>")?;
    }
    tables::seams(&mut out, model, report, limits)?;
    tables::free_edges(&mut out, model, report)?;
    writeln!(
        out,
        "<footer>Loftsman {}. Positions are x, y, z in metres.</footer>\n</html>",
        env!("CARGO_PKG_VERSION")
    )?;
    out.flush()?;
    Ok(pictures.err())
}

/// The faces that meet in `seam`.
pub(crate) fn seam_name(model: &Model, seam: &loftsman_analysis::Seam) -> String {
    use loftsman_analysis::SeamKind::{RoundCentreline, SharpCentreline};
    let [first, second] = seam.faces.map(|face| model.faces().get(face).map_or("?", |face| face.name.as_str()));
    format!("{first} | {}", if matches!(seam.kind, RoundCentreline | SharpCentreline) { "centreline" } else { second })
}

/// The seams with the widest gaps and those with the largest angles.
fn worst_seams(report: &Report) -> Vec<usize> {
    let mut chosen = Vec::new();
    for quantity in [Quantity::Angle, Quantity::Gap] {
        let size = |index: usize| quantity.extent(&report.seams[index]).max;
        let mut ranked: Vec<_> = (0..report.seams.len()).filter(|&i| quantity.applies_to(&report.seams[i])).collect();
        ranked.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
        ranked.truncate(PLOTTED);
        ranked.retain(|index| !chosen.contains(index));
        chosen.extend(ranked);
    }
    chosen
}

fn pictures(model: &Model, report: &Report, limits: &Limits) -> Result<Vec<(String, crate::Picture)>, Error> {
    let mut renderer = Renderer::new(model)?;
    renderer.mark_seams(report, *limits);
    let mut pictures = Vec::new();
    for (mode, overlays, what) in
        [(Mode::Reflection, vec![], "reflection lines"), (Mode::Patches, vec![Overlay::Seams], "patches and seams")]
    {
        let [bow, stern] = if model.bow_at_low_x() { ["−x", "+x"] } else { ["+x", "−x"] };
        for (view, end) in [(View::Bow, bow), (View::Stern, stern)] {
            let shot = Shot { view, mode, size: PICTURE_SIZE, overlays: overlays.clone(), ..Shot::default() };
            pictures.push((format!("{} (the {end} end): {what}", view.title()), renderer.render(&shot)?));
        }
    }
    Ok(pictures)
}

fn write_pictures(out: &mut impl Write, pictures: &[(String, crate::Picture)]) -> io::Result<()> {
    writeln!(out, "<div class=\"pair\">")?;
    for (caption, picture) in pictures {
        let mut png = Vec::new();
        picture.write_png(&mut png)?;
        let data = BASE64_STANDARD.encode(png);
        write!(out, "<figure><img alt=\"{caption}\" src=\"data:image/png;base64,{data}\">")?;
        writeln!(out, "<figcaption>{caption}</figcaption></figure>")?;
    }
    write!(out, "</div>\n<p class=\"key\">")?;
    for verdict in Verdict::ALL {
        write!(out, "<span><i style=\"background:{}\"></i>{}</span>", verdict.colour().to_hex(), verdict.title())?;
    }
    writeln!(out, "</p>")
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}
