//! What a user says about a ship, and its file.

use super::{Basic, BasicCurve, Form};
use crate::Error;
use crate::error::within;
use loftsman_lines::Net;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A ship's form parameters, in metres, with x forward from the aft perpendicular. Whatever is
/// left as `None` is scaled from the main dimensions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Ship {
    /// The length between perpendiculars.
    pub lpp: f64,
    /// The moulded breadth.
    pub beam: f64,
    /// The deck's height amidships; 1.5 × the draft if not given.
    pub depth: Option<f64>,
    /// The design draft.
    pub draft: f64,
    /// The block coefficient, bulb and boss included.
    pub cb: f64,
    /// The centre of buoyancy, forward of midships; usual for the block coefficient if not given.
    pub lcb: Option<f64>,
    /// The midship section coefficient.
    pub cm: Option<f64>,
    /// The aft and the fore end of the parallel midbody.
    pub parallel_midbody: Option<[f64; 2]>,
    /// How far the deck rises toward the stem.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sheer: f64,
    /// Whether the bilge ends in a chine that runs the ship's length.
    #[serde(default, skip_serializing_if = "is_default")]
    pub chine: bool,
    /// A bulbous bow.
    pub bulb: Option<Bulb>,
    /// A skeg with a propeller boss.
    pub boss: Option<Boss>,
    /// A transom; without one the ship has a cruiser stern.
    pub transom: Option<Transom>,
    /// Basic curves that replace the generated ones. They outrank `cb` and `lcb`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub curves: BTreeMap<Basic, BasicCurve>,
}

/// A bulbous bow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bulb {
    /// How far it reaches past the fore perpendicular.
    pub length: Option<f64>,
    /// Its whole breadth.
    pub breadth: Option<f64>,
    /// The height of its top.
    pub height: Option<f64>,
}

/// A centreline skeg that swells into a propeller boss.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Boss {
    /// Where it ends aft.
    pub x: Option<f64>,
    /// The shaft's height.
    pub height: Option<f64>,
}

/// An upright transom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Transom {
    /// How far it lies abaft the aft perpendicular.
    pub overhang: Option<f64>,
    /// Its whole breadth at the deck.
    pub breadth: Option<f64>,
    /// How far its lowest point lies below the design waterline.
    pub immersion: Option<f64>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Ship {
    /// A bare hull with a cruiser stern and the usual centre of buoyancy.
    pub fn new(lpp: f64, beam: f64, depth: f64, draft: f64, cb: f64) -> Self {
        Self {
            lpp,
            beam,
            depth: Some(depth),
            draft,
            cb,
            lcb: None,
            cm: None,
            parallel_midbody: None,
            sheer: 0.0,
            chine: false,
            bulb: None,
            boss: None,
            transom: None,
            curves: BTreeMap::new(),
        }
    }

    /// Whether `text` looks like a ship file, well formed or not.
    pub fn recognises(text: &str) -> bool {
        let sets =
            |key: &str| text.lines().take(200).any(|line| line.split_once('=').is_some_and(|(k, _)| k.trim() == key));
        !crate::project::Project::recognises(text)
            && ["lpp", "beam", "draft", "cb"].into_iter().filter(|key| sets(key)).count() > 1
    }

    /// Reads a ship file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        crate::text::parse(text)
    }

    /// The ship file.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("numbers, flags and tables are all TOML")
    }

    /// Solves for the hull that has these parameters.
    pub fn form(&self) -> Result<Form, Error> {
        Form::new(self)
    }

    /// The lines of [`form`](Self::form).
    pub fn net(&self) -> Result<Net, Error> {
        self.form()?.net()
    }

    /// The same ship with every default written out, but for the two that
    /// [`form`](Self::form) solves for: the centre of buoyancy and the parallel midbody.
    pub fn completed(&self) -> Result<Self, Error> {
        let given = self.particulars()?;
        let mut ship = self.clone();
        (ship.depth, ship.cm) = (Some(given.depth), Some(given.cm));
        ship.bulb = given.bulb.map(|[l, b, h]| Bulb { length: Some(l), breadth: Some(b), height: Some(h) });
        ship.boss = given.boss.map(|[x, z]| Boss { x: Some(x), height: Some(z) });
        ship.transom =
            given.transom.map(|[o, b, i]| Transom { overhang: Some(o), breadth: Some(b), immersion: Some(i) });
        Ok(ship)
    }

    /// The values that have a default, by their names in the file.
    fn details(&mut self) -> Vec<(&'static str, &mut Option<f64>)> {
        let mut details = vec![("depth", &mut self.depth), ("lcb", &mut self.lcb), ("cm", &mut self.cm)];
        if let Some(Bulb { length, breadth, height }) = &mut self.bulb {
            details.extend([("bulb.length", length), ("bulb.breadth", breadth), ("bulb.height", height)]);
        }
        if let Some(Boss { x, height }) = &mut self.boss {
            details.extend([("boss.x", x), ("boss.height", height)]);
        }
        if let Some(Transom { overhang, breadth, immersion }) = &mut self.transom {
            details.extend([
                ("transom.overhang", overhang),
                ("transom.breadth", breadth),
                ("transom.immersion", immersion),
            ]);
        }
        details
    }

    /// Leaves the value `name` to its default, and says whether that changed anything.
    pub(super) fn forget(&mut self, name: &str) -> bool {
        (name == "sheer" && std::mem::take(&mut self.sheer) != 0.0)
            || self.details().into_iter().any(|(known, value)| known == name && value.take().is_some())
    }

    /// Rounds measured values for a file that people read.
    pub(super) fn round(&mut self) {
        let round = |value: &mut f64, steps: f64| *value = (*value * steps).round() / steps + 0.0;
        [&mut self.lpp, &mut self.beam, &mut self.sheer].into_iter().for_each(|value| round(value, 1e4));
        round(&mut self.cb, 1e6);
        self.details().into_iter().flat_map(|(_, value)| value).for_each(|value| round(value, 1e4));
    }

    /// Checks every value and fills in the defaults.
    pub(super) fn particulars(&self) -> Result<Particulars, Error> {
        let &Self { lpp, beam, draft, cb, .. } = self;
        // Each value has its default and its limits as shares of one dimension.
        let length = |name: &str, given: Option<f64>, of: f64, default: f64, limits: [f64; 2]| {
            let value = given.unwrap_or(default * of);
            within(name, value, limits.map(|share| share * of), " m").map(|()| value)
        };
        within("lpp", lpp, [0.5, 1000.0], " m")?;
        within("beam", beam, [lpp / 15.0, lpp / 3.0], " m")?;
        within("draft", draft, [beam / 6.0, beam / 1.5], " m")?;
        within("cb", cb, [0.4, 0.92], "")?;
        // Kerlen's regression for merchant ships; a chine cuts off more.
        let usual_cm = (1.006 - 0.0056 * cb.powf(-3.56)).clamp(0.92, 0.997) - if self.chine { 0.03 } else { 0.0 };
        let cm = self.cm.unwrap_or(usual_cm);
        within("cm", cm, [0.89, 0.999], "")?;
        if let Some([aft, fore]) = self.parallel_midbody {
            within("the aft end of parallel_midbody", aft, [0.16 * lpp, 0.5 * lpp], " m")?;
            within("the fore end of parallel_midbody", fore, [0.5 * lpp, 0.89 * lpp], " m")?;
        }
        self.curves.iter().try_for_each(|(role, curve)| curve.check(*role))?;
        let bulb = self.bulb.map(|bulb| {
            Ok::<_, Error>([
                length("bulb.length", bulb.length, lpp, 0.03, [0.01, 0.06])?,
                length("bulb.breadth", bulb.breadth, beam, (0.22 * cb).min(0.55 * draft / beam), [0.06, 0.3])?,
                length("bulb.height", bulb.height, draft, 0.82, [0.5, 1.0])?,
            ])
        });
        let boss = self.boss.map(|boss| {
            Ok::<_, Error>([
                length("boss.x", boss.x, lpp, 0.03, [0.015, 0.06])?,
                length("boss.height", boss.height, draft, 0.32, [0.25, 0.45])?,
            ])
        });
        let transom = self.transom.map(|transom| {
            Ok::<_, Error>([
                length("transom.overhang", transom.overhang, lpp, 0.022, [0.0, 0.06])?,
                length("transom.breadth", transom.breadth, beam, 0.72, [0.4, 0.97])?,
                length("transom.immersion", transom.immersion, draft, 0.08, [0.02, 0.5])?,
            ])
        });
        Ok(Particulars {
            lpp,
            half_beam: beam / 2.0,
            draft,
            depth: length("depth", self.depth, draft, 1.5, [1.15, 3.0])?,
            lcb: length("lcb", self.lcb, lpp, (0.19 * (cb - 0.69)).clamp(-0.02, 0.025), [-0.08, 0.08])?,
            holds_lcb: self.lcb.is_some(),
            cb,
            cm,
            midbody: self.parallel_midbody,
            sheer: length("sheer", Some(self.sheer), draft, 0.0, [0.0, 0.4])?,
            chine: self.chine,
            bulb: bulb.transpose()?,
            boss: boss.transpose()?,
            transom: transom.transpose()?,
        })
    }
}

/// A [`Ship`] with nothing left open. The arrays keep the order of their structs' fields.
#[derive(Clone, Copy, Debug)]
pub(super) struct Particulars {
    pub lpp: f64,
    pub half_beam: f64,
    pub draft: f64,
    pub depth: f64,
    pub lcb: f64,
    /// Whether the user asked for that centre; a default one gives way to the volume.
    pub holds_lcb: bool,
    pub cb: f64,
    pub cm: f64,
    pub midbody: Option<[f64; 2]>,
    pub sheer: f64,
    pub chine: bool,
    pub bulb: Option<[f64; 3]>,
    pub boss: Option<[f64; 2]>,
    pub transom: Option<[f64; 3]>,
}

impl Particulars {
    /// The deck's height at `x`.
    pub fn deck(&self, x: f64) -> f64 {
        self.depth + self.sheer * (2.0 * x / self.lpp - 1.0).max(0.0).powi(3)
    }
}
