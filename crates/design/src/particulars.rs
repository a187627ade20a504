//! The figures by which to judge what an edit did to the ship as a whole.

use crate::form::Measured;
use crate::{Project, stations};
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::format_length;

/// A hull's beam, and its volume and centre of buoyancy at one draft, taken from its stations.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particulars {
    /// The height of the waterline above z = 0, in metres.
    pub draft: f64,
    /// The breadth over both sides at the widest given point, in metres.
    pub beam: f64,
    /// The displaced volume in m³, if the stations give one at this draft.
    pub volume: Option<f64>,
    /// The x of the centre of buoyancy, in metres.
    pub lcb: Option<f64>,
}

impl Particulars {
    /// Measures `net` at `draft`.
    pub fn new(net: &Net, draft: f64) -> Self {
        let measured = Measured::new(net, draft, None).ok();
        Self {
            draft,
            beam: net.bounds().map_or(0.0, |[_, high]| 2.0 * high.y),
            volume: measured.as_ref().map(|measured| measured.volume),
            lcb: measured.map(|measured| measured.integral(|x| x) / measured.volume),
        }
    }

    /// What has changed since `before`, as a sentence.
    pub fn change_from(&self, before: &Self) -> String {
        let signed = |metres: f64| match format_length((metres * 1e4).round() / 1e4) {
            text if text.starts_with('-') => text,
            text => format!("+{text}"),
        };
        let mut text = format!("Beam {}", signed(self.beam - before.beam));
        if let Some(((volume, old_volume), (lcb, old_lcb))) =
            self.volume.zip(before.volume).zip(self.lcb.zip(before.lcb))
        {
            let (change, decimals) = (volume - old_volume, if volume < 100.0 { 5 } else { 2 });
            // Adding zero turns -0 into 0.
            let rounded = |value: f64, decimals: usize| {
                (value * 10f64.powi(decimals as i32)).round() / 10f64.powi(decimals as i32) + 0.0
            };
            let (change, percent) = (rounded(change, decimals), rounded(100.0 * change / old_volume, 3));
            text += &format!(", volume {change:+.decimals$} m³ ({percent:+.3}%), LCB {}", signed(lcb - old_lcb));
            text += &format!(", at a draft of {}", format_length(self.draft));
        }
        text
    }

    /// A round draft at about two thirds of the depth amidships, for lines that state none.
    pub fn likely_draft(net: &Net) -> f64 {
        let [low, high] = net.bounds().unwrap_or_default();
        let stations = stations::gather(net, &[Kind::Station], 1e-4 * (high.x - low.x));
        let off_middle = |station: &&stations::Station| (station.x - low.x.midpoint(high.x)).abs();
        let heights = loftsman_nurbs::polyline::least_by(&stations, off_middle)
            .map(|station| loftsman_nurbs::range(station.pieces.iter().flatten().map(|point| point.z)));
        let [keel, deck] = heights.unwrap_or([low.z, high.z]);
        let draft = keel + (deck - keel) * 2.0 / 3.0;
        format!("{draft:.1e}").parse().unwrap_or(draft)
    }
}

impl Project {
    /// The design draft of a generated ship, or else a [likely one](Particulars::likely_draft).
    pub fn draft(&self) -> f64 {
        self.ship().map_or_else(|| Particulars::likely_draft(self.parent()), |ship| ship.draft)
    }
}
