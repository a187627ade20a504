//! Solves a ship's parameters for its hull.

use super::appendages::Station;
use super::body::Body;
use super::ship::Particulars;
use super::{Basic, BasicCurve, Ship};
use crate::Error;
use crate::error::short;
use crate::loft::{self, Planes, Shape};
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::{Vec2, Vec3, root};
use nalgebra::Matrix2;

/// How closely the block coefficient, and the centre of buoyancy as a share of Lpp, are met.
const ACCURACY: f64 = 5e-6;
/// A miss beyond this is reported.
const ALLOWED_MISS: f64 = 1e-4;
/// Where the bare hull has less than this share in a fillet, its chine is no longer a corner.
const FADED_CHINE: f64 = 0.03;

/// A generated hull: its shape, its basic curves and what it displaces.
#[derive(Clone, Debug)]
pub struct Form {
    /// The afterbody and the forebody.
    bodies: [Body; 2],
    areas: [BasicCurve; 2],
    displacement: Vec2,
    notes: Vec<String>,
}

impl Form {
    pub(super) fn new(ship: &Ship) -> Result<Self, Error> {
        let given = ship.particulars()?;
        let fullness = fullness(given)?;
        let [aft, fore] = [0, 1].map(|half| shaped(given, half, fullness[half], Some(ship)));
        if let Some(role) =
            [(&aft, Basic::SternFlare), (&fore, Basic::StemProfile)].iter().find(|(half, _)| !half.0.has_flare())
        {
            let cure = "make it change between the draft and the deck";
            return Err(Error::value(format!("curves.{}", role.1.name()), "level above the waterline", cure));
        }
        let displacement = aft.0.displacement() + fore.0.displacement();
        let mut form = Self { bodies: [aft.0, fore.0], areas: [aft.1, fore.1], displacement, notes: Vec::new() };
        let lcb_miss = ship.lcb.map_or(0.0, |lcb| (form.lcb() - lcb).abs() / given.lpp);
        if (form.cb() - ship.cb).abs().max(lcb_miss) > 1.5 * ALLOWED_MISS {
            let (cb, lcb) = (form.cb(), form.lcb());
            let note = format!("the given basic curves make Cb {cb:.4} and LCB {lcb:+.3} m; they outrank cb and lcb");
            form.notes.push(note);
        }
        Ok(form)
    }

    fn given(&self) -> &Particulars {
        &self.bodies[0].given
    }

    fn station(&self, x: f64) -> Station<'_> {
        Station::new(&self.bodies[usize::from(x > self.given().lpp / 2.0)], x)
    }

    /// The volume that both sides displace at the design draft, in m³.
    pub fn volume(&self) -> f64 {
        self.displacement.x
    }

    /// The block coefficient.
    pub fn cb(&self) -> f64 {
        self.volume() / block(self.given())
    }

    /// The centre of buoyancy, in metres forward of midships.
    pub fn lcb(&self) -> f64 {
        self.displacement.y / self.displacement.x
    }

    /// The aft and the fore end of the parallel midbody.
    pub fn parallel_midbody(&self) -> [f64; 2] {
        self.bodies.each_ref().map(|body| body.shoulder)
    }

    /// What the user should know: a block coefficient or a centre that given curves overruled.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The exact half-breadth at `x` and `z`, or `None` where there is no hull.
    pub fn half_breadth(&self, x: f64, z: f64) -> Option<f64> {
        loft::half_breadth(self, x, z)
    }

    /// One of the basic curves, given or generated.
    pub fn curve(&self, role: Basic) -> &BasicCurve {
        let [aft, fore] = &self.bodies;
        match role {
            Basic::AftArea => &self.areas[0],
            Basic::ForeArea => &self.areas[1],
            Basic::AftWaterline => &aft.waterline,
            Basic::ForeWaterline => &fore.waterline,
            Basic::AftDeck => &aft.deck,
            Basic::ForeDeck => &fore.deck,
            Basic::SternProfile => aft.keel.as_ref().expect("an afterbody has a keel curve"),
            Basic::StemProfile => &fore.flare,
            Basic::SternFlare => &aft.flare,
        }
    }

    /// Cuts profile, deck, transom, chine, stations, waterlines and buttocks from the hull. It
    /// fails only if given basic curves leave the hull open or in pieces.
    pub fn net(&self) -> Result<Net, Error> {
        let &Particulars { lpp, half_beam, draft, depth, .. } = self.given();
        let [low, high] = self.room();
        let above = (10.0 * (depth - draft) / draft).round().clamp(2.0, 8.0);
        let below = [0.025, 0.05].into_iter().chain((1..=12).map(|i| f64::from(i) / 12.0)).map(|share| share * draft);
        let planes = Planes {
            stations: loft::stations(lpp, [low.x, high.x]),
            waterlines: below
                .chain((1..above as u32).map(|i| draft + (depth - draft) * f64::from(i) / above))
                .collect(),
            buttocks: [1., 2., 4., 8., 12., 16., 20., 24., 28.].map(|i| half_beam * i / 32.0).into(),
        };
        let net = loft::cut(self, &planes);
        let counts = [Kind::Profile, Kind::Deck, Kind::Transom].map(|kind| net.of_kind(kind).count());
        let closed = net.bounds().is_some_and(|[_, far]| far.x < high.x && far.y < high.y);
        if closed && counts == [1, 1, usize::from(self.given().transom.is_some())] {
            return Ok(net);
        }
        Err(Error::Lines(
            "these parameters leave the hull open or in pieces; move the basic curves back, or use usual proportions"
                .into(),
        ))
    }
}

impl Shape for Form {
    fn field(&self, at: Vec3) -> f64 {
        self.station(at.x).field(at.yz())
    }

    fn room(&self) -> [Vec3; 2] {
        let Particulars { lpp, half_beam, depth, transom, .. } = *self.given();
        let aft = if transom.is_some() { self.bodies[0].end } else { -0.13 * lpp };
        [Vec3::new(aft, 0.0, -0.0517 * depth), Vec3::new(1.13 * lpp, 1.5 * half_beam, depth)]
    }

    fn deck(&self, x: f64) -> f64 {
        self.given().deck(x)
    }

    fn chine(&self, x: f64) -> Option<f64> {
        self.given().chine.then(|| self.station(x).bare.bilge_top())
    }

    fn is_sharp(&self, at: Vec3) -> bool {
        self.station(at.x).bare_share(at.yz()) > FADED_CHINE
    }
}

fn block(given: &Particulars) -> f64 {
    given.lpp * 2.0 * given.half_beam * given.draft
}

/// The afterbody (`half` 0) or the forebody with its area curve, and with the curves of `ship`.
fn shaped(given: Particulars, half: usize, fullness: f64, ship: Option<&Ship>) -> (Body, BasicCurve) {
    let outlined = |fullness: f64| {
        let mut body = Body::usual(given, half == 1, fullness);
        ship.iter().flat_map(|ship| &ship.curves).for_each(|(role, curve)| body.replace(*role, curve));
        body
    };
    let (mut body, area) = match ship.and_then(|ship| ship.curves.get(&[Basic::AftArea, Basic::ForeArea][half])) {
        // The outlines that were not given fill out to hold the given area.
        Some(area) => {
            let excess = |fullness: f64| outlined(fullness).excess_over(area);
            let fullness = root(excess, [0.0, 1.0], 1e-6).unwrap_or_else(|| f64::from(excess(1.0) < 0.0));
            (outlined(fullness), area.clone())
        }
        None => (outlined(fullness), Body::usual(given, half == 1, fullness).area_curve()),
    };
    body.follow(&area);
    (body, area)
}

/// The fullness of afterbody and forebody that gives the wanted volume and centre, by Newton's method.
fn fullness(given: Particulars) -> Result<Vec2, Error> {
    const NUDGE: f64 = 4e-3;
    let cb = given.cb;
    let scale = Vec2::new(1.0, 1.0 / given.lpp) / block(&given);
    let wanted = Vec2::new(cb, cb * given.lcb / given.lpp);
    let share = |half: usize, fullness: f64| shaped(given, half, fullness, None).0.displacement().component_mul(&scale);
    let (mut fullness, mut reached) = (Vec2::repeat(((cb - 0.52) / 0.38).clamp(0.0, 1.0)), Vec2::zeros());
    for _ in 0..14 {
        let shares = [0, 1].map(|half| share(half, fullness[half]));
        reached = shares[0] + shares[1];
        if (reached - wanted).amax() < ACCURACY {
            break;
        }
        let slopes = [0, 1].map(|half| (share(half, fullness[half] + NUDGE) - shares[half]) / NUDGE);
        let step = Matrix2::from_columns(&slopes).lu().solve(&(wanted - reached)).unwrap_or_default();
        let mut next = (fullness + step).map(|value| value.clamp(0.0, 1.0));
        if let Some(stuck) = (0..2).find(|&half| next[half] != fullness[half] + step[half]) {
            // One half is at its limit, so the other makes up the volume.
            let (free, left) = (1 - stuck, wanted.x - reached.x - slopes[stuck].x * (next[stuck] - fullness[stuck]));
            next[free] = (fullness[free] + left / slopes[free].x).clamp(0.0, 1.0);
        }
        if (next - fullness).amax() < ACCURACY / 10.0 {
            break;
        }
        fullness = next;
    }
    let miss = (reached - wanted).abs();
    if miss.x < ALLOWED_MISS && (miss.y < ALLOWED_MISS * cb || !given.holds_lcb) {
        return Ok(fullness);
    }
    let limit =
        |half: usize| if fullness[half] >= 1.0 { Some("fuller") } else { (fullness[half] <= 0.0).then_some("finer") };
    let stuck: Vec<String> =
        (0..2).filter_map(|half| Some(format!("a {} {}", limit(half)?, ["afterbody", "forebody"][half]))).collect();
    Err(Error::Lines(format!(
        "cb {cb} with lcb {} m needs {} than can be faired; cb {:.3} with lcb {} m is within reach{}",
        short(given.lcb),
        if stuck.is_empty() { "other lines".into() } else { stuck.join(" and ") },
        reached.x,
        short(reached.y / reached.x * given.lpp),
        if given.midbody.is_some() { ", or change parallel_midbody" } else { "" },
    )))
}
