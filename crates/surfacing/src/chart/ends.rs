//! What the profile shows at the stern and at the bow.

use crate::net::Lines;
use crate::polyline::least;
use loftsman_lines::Kind;

/// A protrusion stands out from its neck by at least this share of the hull's length.
const LEAST_PROTRUSION: f64 = 2e-3;

/// A protrusion's nose lies in this outer share of the hull's length.
const END_ZONE: f64 = 0.15;

/// A bulb or a boss, by the rim nodes at its tip and in the hollow above it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Protrusion {
    pub nose: usize,
    pub neck: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct End {
    /// The profile's nodes from amidships out to this end.
    pub profile: Vec<usize>,
    /// The deck's nodes from this end to the other.
    pub deck: Vec<usize>,
    pub protrusion: Option<Protrusion>,
}

impl End {
    /// The stern (`end` 0) or the bow (1).
    pub fn find(lines: &Lines, end: usize) -> Self {
        let rim = &lines.rim;
        let ([first, last], [bow, stern]) = (rim.run(Kind::Profile), rim.run(Kind::Deck));
        let middle = (lines.span[0] + lines.span[1]) / 2.0;
        let amidships = least(first..=last, |&node| (rim.position(node).x - middle).abs()).unwrap_or(first);
        let (profile, deck): (Vec<usize>, Vec<usize>) = match end {
            0 => ((first..=amidships).rev().collect(), (bow..=stern).rev().collect()),
            _ => ((amidships..=last).collect(), (bow..=stern).collect()),
        };
        let outward = |node: usize| (rim.position(node).x - middle).abs();

        // The deepest retreat from the furthest point so far, after which the profile comes out again.
        let (mut nose, mut found) = (amidships, None::<Protrusion>);
        let depth = |p: &Protrusion| outward(p.nose) - outward(p.neck);
        for &node in &profile {
            if outward(node) > outward(nose) {
                nose = node;
            }
            let here = Protrusion { nose, neck: node };
            if outward(nose) > (0.5 - END_ZONE) * lines.length
                && depth(&here) > found.as_ref().map_or(LEAST_PROTRUSION * lines.length, depth)
            {
                found = Some(here);
            }
        }
        let protrusion =
            found.filter(|p| Some(&p.neck) != profile.last() && rim.position(p.neck).z > rim.position(p.nose).z);
        Self { profile, deck, protrusion }
    }
}
