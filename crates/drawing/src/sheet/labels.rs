//! Writing each curve's name on it, where it stands furthest from the others.

use super::{Anchor, Layer, Sheet, Text};
use loftsman_nurbs::Vec2;
use loftsman_nurbs::polyline::nearest_on_segment;
use std::ops::Range;

/// Places tried along each curve.
const TRIES: usize = 48;
/// A curve that is never this many millimetres from the others is one with them, and gets no label.
const LEAST_CLEARANCE: f64 = 0.7;
/// More room than this many times the text's size is no better, so labels keep to their line.
const AMPLE: f64 = 1.3;
/// Beyond this many curves no label would be legible.
const MOST_CURVES: usize = 150;

/// Labels `curves`, each a name and a range of the sheet's lines, clear of the lines in `others`.
pub(crate) fn place_labels(sheet: &mut Sheet, curves: &[(String, Range<usize>)], others: Range<usize>, size: f64) {
    if curves.len() > MOST_CURVES {
        return;
    }
    for (words, own) in curves {
        let neighbours = || others.clone().filter(|index| !own.contains(index)).map(|index| &sheet.lines[index].1);
        let clearance = |at: Vec2| {
            let chords = neighbours().flat_map(|line| line.windows(2));
            chords.map(|pair| nearest_on_segment(pair[0], pair[1], at).distance).fold(AMPLE * size, f64::min)
        };
        let mut best: Option<(f64, Text)> = None;
        for (layer, line) in &sheet.lines[own.clone()] {
            for (share, at) in along(line) {
                let text = Text {
                    colour: Layer { dashed: false, ..*layer },
                    at,
                    size,
                    anchor: Anchor::Masking,
                    words: words.clone(),
                };
                let room = clearance(at);
                let score = room - (share - 0.5).abs();
                if room > LEAST_CLEARANCE && best.as_ref().is_none_or(|best| score > best.0) && sheet.has_room(&text) {
                    best = Some((score, text));
                }
            }
        }
        sheet.texts.extend(best.map(|(_, text)| text));
    }
}

/// Points evenly along a polyline, each with its share of the way.
fn along(line: &[Vec2]) -> Vec<(f64, Vec2)> {
    let length: f64 = line.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
    let (mut points, mut passed) = (Vec::new(), 0.0);
    for pair in line.windows(2) {
        let chord = (pair[1] - pair[0]).norm();
        loop {
            let share = (points.len() + 1) as f64 / (TRIES + 1) as f64;
            if points.len() == TRIES || share * length >= passed + chord {
                break;
            }
            points.push((share, pair[0].lerp(&pair[1], (share * length - passed) / chord)));
        }
        passed += chord;
    }
    points
}
