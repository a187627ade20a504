//! Step 3: divides the panels into named compartments, from the hull's own shape.

mod nose;

pub(crate) use nose::Nose;

use crate::net::{Lines, Trace};
use crate::patches::{NOSE_PIECES, Planes};
use crate::region::{Mask, Region};
use crate::skin::Skin;
use crate::spline::{Rect, Spot, within};
use crate::trim::Outlines;
use crate::{Boundary, Error, Guide, Method};
use loftsman_nurbs::polyline::{least_by, length};
use loftsman_nurbs::range;

const BOUNDARIES: [&str; 4] = ["stern", "midbody aft", "midbody forward", "bow"];
const STRIPS: [&str; 5] = ["stern", "afterbody", "midbody", "forebody", "bow"];

/// The midbody holds the stations whose girth is at least this share of the greatest.
const MIDBODY_GIRTH: f64 = 0.96;

/// The limits on where the midbody ends, as shares of the length from the nearer end.
const MIDBODY_END: [f64; 2] = [0.28, 0.42];

/// The length of stern and bow, as a share of the hull's.
const END_LENGTH: f64 = 0.13;

/// A seam keeps this share of the hull's length from a panel's end and from the next seam.
const CLEARANCE: f64 = 0.01;

/// Part of one sheet of one panel.
#[derive(Clone, Debug)]
pub(crate) struct Compartment {
    pub name: &'static str,
    pub skin: usize,
    pub sheet: usize,
    pub region: Region,
    pub mask: Mask,
    /// The part of the chart that its patch covers.
    pub rect: Rect,
    method: Method,
    pub nose: Option<Nose>,
}

impl Compartment {
    pub fn planes<'a>(&self, guide: &'a Guide) -> Planes<'a> {
        Planes::with(&guide.skins[self.skin].spline, self.sheet, self.rect, self.method)
    }

    /// The name and the method of each of its patches.
    pub fn patches(&self) -> Vec<(&'static str, Method)> {
        let Some(nose) = self.nose else { return vec![(self.name, self.method)] };
        let tip = if nose.is_forward { "bulb nose" } else { "boss nose" };
        NOSE_PIECES
            .iter()
            .map(|&(method, ..)| (if method == Method::Triangle { tip } else { self.name }, method))
            .collect()
    }
}

/// The hull's compartments. Their seams lie on the knuckles and across the ship.
#[derive(Clone, Debug)]
pub struct Layout {
    /// For each skin, the values of u at which it is divided.
    cuts: Vec<Vec<f64>>,
    noses: Vec<Vec<Nose>>,
    /// The edges and the compartments of the guide.
    pub(crate) outlines: Outlines,
    pub(crate) compartments: Vec<Compartment>,
    pub(crate) boundaries: Vec<Boundary>,
}

impl Layout {
    /// Divides the guide. `moved` overrides the boundaries of the same names.
    pub fn divide(guide: &Guide, moved: &[Boundary]) -> Result<Self, Error> {
        let lines = &guide.lines;
        if let Some(unknown) = moved.iter().find(|boundary| !BOUNDARIES.contains(&boundary.name.as_str())) {
            let (name, known) = (&unknown.name, BOUNDARIES.join(", "));
            return Err(Error::Setting(format!("there is no boundary {name:?}; use one of {known}")));
        }
        let (main, mut places) = (guide.main(), usual_places(lines));
        let mut is_moved = [false; 4];
        for (index, x) in places.iter_mut().enumerate() {
            // A seam on a knot line costs no control points.
            let on_knot = u_at(main, *x).and_then(|u| x_at(main, nearest_knot(main, u)));
            *x = on_knot.filter(|near| (near - *x).abs() < 5.0 * CLEARANCE * lines.length).unwrap_or(*x);
            let differs = |boundary: &&Boundary| boundary.x.is_nan() || (boundary.x - *x).abs() > lines.reach;
            if let Some(boundary) = moved.iter().rfind(|boundary| boundary.name == BOUNDARIES[index]).filter(differs) {
                (*x, is_moved[index]) = (boundary.x, true);
            }
        }
        let stops = [&lines.span[..1], &places, &lines.span[1..]].concat();
        if let Some(strip) = stops.windows(2).position(|pair| pair[1].is_nan() || pair[1] - pair[0] < lines.reach) {
            let (known, [aft, fore]) = (BOUNDARIES.join(", "), lines.span);
            return Err(Error::Setting(format!(
                "the boundaries leave no room for the {}; keep {known} in this order between x = {aft:.3} and {fore:.3}",
                STRIPS[strip]
            )));
        }
        let cuts_of = |skin: &Skin| -> Result<Vec<f64>, Error> {
            let corners: Vec<f64> =
                skin.borders.iter().map(|border| skin.samples[border.samples[0]].spot.at.x).collect();
            let ends = skin.region()?.rect()[0];
            let is_clear = |u: f64| {
                let is_near = |other: &f64| u != *other && (u - other).abs() < CLEARANCE * lines.length;
                !ends.iter().any(is_near)
                    && !corners.iter().any(|corner| (u - corner).abs() < lines.reach && u != *corner)
            };
            let cut = |(&x, moved): (&f64, bool)| {
                let u = u_at(skin, x)?;
                if moved { Some(u) } else { Some(nearest_knot(skin, u)).filter(|&u| is_clear(u)) }
            };
            Ok(places.iter().zip(is_moved).filter_map(cut).collect())
        };
        let cuts = guide.skins.iter().map(cuts_of).collect::<Result<_, _>>()?;
        let boundaries = BOUNDARIES.iter().zip(places).map(|(&name, x)| Boundary::new(name, x)).collect();
        let outlines = Outlines::new(&guide.skins, lines.tolerance)?;
        let noses = guide.skins.iter().zip(&outlines.curves).map(|(skin, curves)| Nose::all(skin, curves)).collect();
        let layout = Self { cuts, noses, outlines, compartments: Vec::new(), boundaries };
        Ok(Self { compartments: layout.compartments_within(&guide.skins, &layout.outlines), ..layout })
    }

    /// The compartments within the `outlines`, from aft to forward.
    pub(crate) fn compartments_within(&self, skins: &[Skin], outlines: &Outlines) -> Vec<Compartment> {
        let mut compartments = Vec::new();
        for (index, ((skin, curves), cuts)) in skins.iter().zip(&outlines.curves).zip(&self.cuts).enumerate() {
            for whole in skin.sheet_regions(curves) {
                let sheet = skin.sheet_of(&whole);
                let noses = &self.noses[index];
                let with_nose = |region: Region| {
                    let holds = |nose: &&Nose| nose.pole.sheet == sheet && region.holds(nose.base_spot(0.5).at);
                    let bases: Vec<(usize, f64)> = noses.iter().filter(holds).map(|nose| (0, nose.base)).collect();
                    Region::divide(vec![region], bases, curves)
                };
                for region in
                    Region::divide(vec![whole], cuts.iter().map(|&u| (0, u)), curves).into_iter().flat_map(with_nose)
                {
                    let rect = crate::trim::rect_around(&region, &skin.spline.sheets.rects[sheet]);
                    let x = skin.spline.point(Spot::new(sheet, within(&rect, 0.5, 0.5))).x;
                    let strip = self.boundaries.partition_point(|boundary| boundary.x < x);
                    let nose = noses.iter().find(|nose| nose.pole.sheet == sheet && nose.is(&region)).copied();
                    let name = nose.map_or(STRIPS[strip], |nose| if nose.is_forward { "bulb" } else { "boss" });
                    let (mask, method) = (Mask::new(&region), Planes::new(&skin.spline, sheet, rect).method);
                    compartments
                        .push((strip, Compartment { name, skin: index, sheet, region, mask, rect, method, nose }));
                }
            }
        }
        compartments.sort_by_key(|(strip, _)| *strip);
        compartments.into_iter().map(|(_, compartment)| compartment).collect()
    }

    /// The name of each patch and how it will be laid out.
    pub fn patches(&self) -> impl Iterator<Item = (&'static str, Method)> {
        self.compartments.iter().flat_map(Compartment::patches)
    }

    /// The transverse boundaries, from aft to forward.
    pub fn boundaries(&self) -> &[Boundary] {
        &self.boundaries
    }
}

fn usual_places(lines: &Lines) -> [f64; 4] {
    let girth = |station: &Trace| length(station.positions());
    let fullest = lines.stations().map(girth).fold(0.0, f64::max);
    let full = lines.stations().filter(|station| girth(station) >= MIDBODY_GIRTH * fullest);
    let midbody = lines.parallel.unwrap_or(range(full.map(|station| station.ends()[0].x)));
    let inward =
        |end: usize| ((midbody[end] - lines.span[end]).abs() / lines.length).clamp(MIDBODY_END[0], MIDBODY_END[1]);
    [END_LENGTH, inward(0), 1.0 - inward(1), 1.0 - END_LENGTH].map(|share| lines.span[0] + share * lines.length)
}

fn nearest_knot(skin: &Skin, u: f64) -> f64 {
    least_by(skin.spline.base(0), |knot| (**knot - u).abs()).map_or(u, |knot| *knot)
}

/// The other of u and x at the lowest place at which `key`, 0 for u and 1 for x, passes `level` along the skin's border.
fn on_lowest_border(skin: &Skin, key: usize, level: f64) -> Option<f64> {
    let steps = skin.borders.iter().flat_map(|border| border.samples.array_windows::<2>());
    let crossing = |pair: &[usize; 2]| {
        let [a, b] = pair
            .map(|i| &skin.samples[i])
            .map(|s| loftsman_nurbs::Vec3::new(s.spot.at.x, s.target.x, s.target.z + s.target.y / 8.0));
        ((a[key] < level) != (b[key] < level)).then(|| a.lerp(&b, (level - a[key]) / (b[key] - a[key])))
    };
    least_by(steps.filter_map(crossing), |point| point.z).map(|point| point[1 - key])
}

fn u_at(skin: &Skin, x: f64) -> Option<f64> {
    on_lowest_border(skin, 1, x)
}

fn x_at(skin: &Skin, u: f64) -> Option<f64> {
    on_lowest_border(skin, 0, u)
}
