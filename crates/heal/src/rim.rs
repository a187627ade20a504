//! The outline of a half hull: profile, deck edge, transoms and knuckles.

use crate::Error;
use crate::shell::{ON_CENTREPLANE, TRANSOM_LENGTH, steps};
use loftsman_brep::{Plane, Section, SectionPoint, Slicer, Step, WIDEST_LEAK, chain};
use loftsman_nurbs::{Bounds, format_point};

/// The rim must span this fraction of the hull's length and depth.
const RIM_SPAN: f64 = 0.75;
/// A free edge within this fraction of the size of y = 0 is the profile, however sloppy.
const PROFILE_BAND: f64 = 3e-4;
/// Gaps above this fraction of the size are told to the user.
const NOTABLE_GAP: f64 = 1e-6;

/// The edges of a half hull with y ≥ 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The centreline: stern, keel and stem.
    pub profile: Section,
    /// The top edge.
    pub deck: Section,
    /// The edge of the transom, if there is one; a pram has two.
    pub transoms: Vec<Section>,
    /// The chines and knuckles.
    pub knuckles: Vec<Section>,
}

impl Outline {
    pub(super) fn find(hull: &Slicer, notes: &mut Vec<String>) -> Result<Self, Error> {
        let (steps, size) = (steps(hull), hull.size());
        // Where a strip tapers out along the centreline, its own edge is still the rim.
        let on_centreline =
            |step: &Step| step.middle.y <= ON_CENTREPLANE * size && step.chord().y.abs() < 0.01 * step.chord().norm();
        let inner = |step: &Step| !on_centreline(step) && step.neighbour.is_some();
        let widest = steps.iter().filter(|step| inner(step)).max_by(|a, b| a.gap().total_cmp(&b.gap()));
        if let Some(step) = widest.filter(|step| step.gap() > NOTABLE_GAP * size) {
            notes.push(format!(
                "bridged the gaps between faces, up to {:.3} mm at {}",
                step.gap() * 1e3,
                format_point(step.middle)
            ));
        }
        let rim = rim(hull, steps.iter().filter(|step| !inner(step)), notes)?;
        let (profile, edge) = split_at_centreplane(rim, size, notes)?;
        let (deck, transoms) = split_off_transoms(edge, hull.bounds()[1].x - hull.bounds()[0].x);
        let knuckles = super::knuckles::find(&steps, inner, profile.iter().chain(&deck), size);
        Ok(Self {
            profile: Section::open(profile),
            deck: Section::open(deck),
            transoms: transoms.into_iter().map(Section::open).collect(),
            knuckles,
        })
    }

    pub(super) fn rim(&self) -> impl Iterator<Item = &Section> {
        [&self.profile, &self.deck].into_iter().chain(&self.transoms)
    }
}

/// The loop of free edges around the half hull.
fn rim<'a>(
    hull: &Slicer,
    free: impl Iterator<Item = &'a Step>,
    notes: &mut Vec<String>,
) -> Result<Vec<SectionPoint>, Error> {
    let (size, band) = (hull.size(), PROFILE_BAND * hull.size());
    let crosses = |grid: usize| hull.grids()[grid].bounds.low.y < -band;
    // A face that crosses the centreplane is cut there; the seams between such faces are no rim.
    let free = free.filter(|step| !(crosses(step.face) && step.neighbour.is_some()));
    let mut pieces: Vec<_> = Step::runs(free, size).iter().flat_map(|run| chain::positive_side(run, band)).collect();
    pieces.extend(hull.pieces(Plane::buttock(0.0), crosses));
    pieces
        .retain(|piece| piece.iter().any(|point| (point.position - piece[0].position).norm() > ON_CENTREPLANE * size));
    let loops = chain::join(pieces, |_| 4.0 * WIDEST_LEAK * size);
    let spans = |rim: &&Section| {
        let ([low, high], [from, to]) = (hull.bounds(), Bounds::around(rim.positions()).corners());
        [0, 2].into_iter().all(|axis| to[axis] - from[axis] > RIM_SPAN * (high[axis] - low[axis]))
    };
    let rim = loops
        .first()
        .filter(spans)
        .ok_or_else(|| Error::NoOutline("the free edges do not run round one hull".into()))?;
    if !rim.closed {
        let at = format_point(rim.points[0].position);
        return Err(Error::NoOutline(format!("the hull's outer edge breaks off at {at}")));
    }
    for hole in loops[1..].iter().filter(|hole| hole.closed && hole.length() > 10.0 * WIDEST_LEAK * size) {
        let [low, high] = Bounds::around(hole.positions()).corners();
        notes.push(format!(
            "bridged a hole {:.3} m across around {}",
            (high - low).norm(),
            format_point((low + high) / 2.0)
        ));
    }
    Ok(chain::without_spurs(&rim.points[..rim.points.len() - 1], 2.0 * WIDEST_LEAK * size))
}

/// The profile, and the rest of the rim from the centreplane to the centreplane.
fn split_at_centreplane(
    mut rim: Vec<SectionPoint>,
    size: f64,
    notes: &mut Vec<String>,
) -> Result<(Vec<SectionPoint>, Vec<SectionPoint>), Error> {
    let band = PROFILE_BAND * size;
    // Where an edge leaves the centreplane, it does so at a corner and well before it leaves the band.
    let mut on: Vec<bool> = rim.iter().map(|point| point.position.y <= band).collect();
    let count = rim.len();
    for way in [1, count - 1] {
        for first in 0..count {
            let (mut at, mut next) = (first, (first + way) % count);
            while rim[first].position.y > band
                && on[next]
                && rim[next].position.y < rim[at].position.y
                && rim[at].tangent.y.abs() > 0.02
            {
                (on[next], at, next) = (false, next, (next + way) % count);
                if rim[at].corner {
                    break;
                }
            }
        }
    }
    let start = (0..count).find(|&index| on[index] && !on[(index + count - 1) % count]);
    let start = start.ok_or_else(|| Error::NoOutline("the hull has no edge on the centreplane, or no other".into()))?;
    rim.rotate_left(start);
    on.rotate_left(start);
    let marked: Vec<(SectionPoint, bool)> = rim.into_iter().zip(on).collect();
    let stretches = marked.chunk_by(|a, b| a.1 == b.1);
    let mut stretches: Vec<Section> =
        stretches.map(|run| Section::open(run.iter().map(|(point, _)| *point).collect())).collect();
    // Stretches alternate, starting on the centreplane; the longest one off it is deck and transom.
    let edge = (1..stretches.len()).step_by(2).max_by(|&a, &b| stretches[a].length().total_cmp(&stretches[b].length()));
    stretches.rotate_left(edge.unwrap_or(1));
    let mut edge = stretches.remove(0).points;
    let mut profile = Vec::new();
    for (index, stretch) in stretches.into_iter().enumerate() {
        if index % 2 == 1 {
            let at = format_point(stretch.points[stretch.points.len() / 2].position);
            notes.push(format!("bridged an opening beside the centreline at {at}"));
            continue;
        }
        let flatten = |mut point: SectionPoint| {
            point.position.y = 0.0;
            point
        };
        profile.extend(stretch.points.into_iter().map(flatten));
    }
    let last = edge.len() - 1;
    (edge[0].position, edge[last].position) = (profile[profile.len() - 1].position, profile[0].position);
    Ok((profile, edge))
}

/// The deck, and what comes before the corner at which the edge turns to run along the hull.
fn split_off_transoms(mut edge: Vec<SectionPoint>, length: f64) -> (Vec<SectionPoint>, Vec<Vec<SectionPoint>>) {
    const CORNER_COSINE: f64 = 0.9;
    let mut transoms = Vec::new();
    for _ in 0..2 {
        let start = edge[0].position;
        let inward = (edge[edge.len() - 1].position.x - start.x).signum();
        let near_the_end =
            edge.windows(2).take_while(|pair| (pair[0].position.x - start.x).abs() < TRANSOM_LENGTH * length);
        let top = near_the_end.enumerate().find(|(_, pair)| {
            let (before, after, run) = (pair[0].tangent, pair[1].tangent, pair[0].position - start);
            before.dot(&after) < CORNER_COSINE
                && after.x * inward > 0.5
                && after.z.abs() < 0.6
                && run.yz().norm() > (0.5 * run.x.abs()).max(PROFILE_BAND * length)
        });
        if let Some((corner, _)) = top {
            let mut transom: Vec<SectionPoint> = edge.drain(..=corner).collect();
            transom[corner].position = edge[0].position;
            transoms.push(transom);
        }
        edge = chain::reversed(&edge).collect();
    }
    (edge, transoms)
}
