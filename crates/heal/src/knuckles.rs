//! Which seams are chines and knuckles.

use loftsman_brep::{Section, SectionPoint, Step, WIDEST_LEAK, chain};

/// A seam is a knuckle if it bends by this many degrees along a stretch; flatter kinks are faults
/// to be faired out. It lasts for as long as it bends by the second angle.
const KNUCKLE_DEGREES: f64 = 15.0;
const FADED_DEGREES: f64 = 1.5;
/// The shortest such stretch, as a fraction of the hull's size and of its seam.
const SHORTEST_KNUCKLE: f64 = 0.01;
const SHARP_SHARE: f64 = 0.1;
/// A knuckle that fades out within this fraction of the size before a corner of the rim runs into it.
const RUN_OUT: f64 = 0.01;
/// Lines go straight on if the cosine between their tangents is above this.
const STRAIGHT_ON: f64 = 0.8;

pub(super) fn find<'a>(
    steps: &[Step],
    inner: impl Fn(&Step) -> bool,
    rim: impl Iterator<Item = &'a SectionPoint>,
    size: f64,
) -> Vec<Section> {
    let bent_by = |degrees: f64| {
        let bends = |step: &Step| step.neighbour.is_some_and(|other| other.kink > degrees);
        let runs = Step::runs(steps.iter().filter(|step| inner(step) && bends(step)), size);
        // Two seams of one face that meet in a corner are two lines.
        let straight = runs.iter().flat_map(|run| run.chunk_by(|a, b| a.tangent.dot(&b.tangent) > STRAIGHT_ON));
        straight.filter(|piece| piece.len() > 1).map(|piece| Section::open(piece.to_vec())).collect::<Vec<Section>>()
    };
    let sharp = bent_by(KNUCKLE_DEGREES);
    let sharp_length = |line: &Section| -> f64 {
        let on_line = |run: &&Section| line.positions().any(|point| point == run.points[run.points.len() / 2].position);
        sharp.iter().filter(on_line).map(Section::length).sum()
    };
    let reach = WIDEST_LEAK * size;
    let mut faint = bent_by(FADED_DEGREES);
    let mut pieces: Vec<Section> =
        faint.extract_if(.., |piece| sharp_length(piece) > SHARP_SHARE * piece.length()).collect();
    while let Some(next) = faint.iter().position(|faint| pieces.iter().any(|piece| continues(piece, faint, reach))) {
        pieces.push(faint.swap_remove(next));
    }
    let mut lines = chain::join(pieces.into_iter().map(|piece| piece.points).collect(), |_| reach);
    lines.retain(|line| sharp_length(line) > SHORTEST_KNUCKLE * size);
    let corners: Vec<&SectionPoint> = rim.filter(|point| point.corner).collect();
    for line in lines.iter_mut().filter(|line| !line.closed) {
        for (index, end) in [0, line.points.len() - 1].into_iter().zip(ends(line)) {
            let ahead = |corner: &&&SectionPoint| {
                let way = corner.position - end.position;
                way.norm() < RUN_OUT * size && way.dot(&end.tangent) > 0.99 * way.norm()
            };
            line.points[index].position = corners.iter().find(ahead).map_or(end.position, |corner| corner.position);
        }
    }
    lines
}

/// Both ends, with their tangents pointing away from the line.
fn ends(line: &Section) -> [SectionPoint; 2] {
    [SectionPoint::new(line.points[0].position, -line.points[0].tangent), line.points[line.points.len() - 1]]
}

fn continues(line: &Section, other: &Section, reach: f64) -> bool {
    let meet = |a: &SectionPoint, b: &SectionPoint| {
        (a.position - b.position).norm() < reach && -a.tangent.dot(&b.tangent) > STRAIGHT_ON
    };
    ends(line).iter().any(|end| ends(other).iter().any(|start| meet(end, start)))
}
