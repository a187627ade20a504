//! A ship's form parameters as the user types them.

use crate::job::Outcome;
use crate::theme;
use eframe::egui::{self, Ui};
use loftsman_design::Ship;

const TITLES: [&str; 18] = [
    "Lpp",
    "Beam",
    "Draft",
    "Depth",
    "Cb",
    "LCB",
    "Cm",
    "Midbody from",
    "Midbody to",
    "Sheer",
    "Bulb length",
    "Bulb breadth",
    "Bulb height",
    "Boss end",
    "Shaft height",
    "Overhang",
    "Transom breadth",
    "Immersion",
];
const DRAFT: usize = 2;
const CB: usize = 4;
const LCB: usize = 5;
/// Where the fields of the hull, the bulb, the boss and the transom start and end.
const GROUPS: [usize; 5] = [0, 10, 13, 15, 18];

/// The ship's numbers in the order of [`TITLES`].
fn values(ship: &Ship) -> [Option<f64>; 18] {
    let (bulb, boss, transom) =
        (ship.bulb.unwrap_or_default(), ship.boss.unwrap_or_default(), ship.transom.unwrap_or_default());
    let midbody = |end: usize| ship.parallel_midbody.map(|ends| ends[end]);
    [
        Some(ship.lpp),
        Some(ship.beam),
        Some(ship.draft),
        ship.depth,
        Some(ship.cb),
        ship.lcb,
        ship.cm,
        midbody(0),
        midbody(1),
        Some(ship.sheer),
        bulb.length,
        bulb.breadth,
        bulb.height,
        boss.x,
        boss.height,
        transom.overhang,
        transom.breadth,
        transom.immersion,
    ]
}

fn text(value: Option<f64>) -> String {
    value.map(|value| ((value * 1e4).round() / 1e4 + 0.0).to_string()).unwrap_or_default()
}

#[derive(Default)]
pub(super) struct Fields {
    texts: [String; 18],
    /// What an empty field stands for.
    hints: [String; 18],
    /// Bulb, boss and transom.
    parts: [bool; 3],
    chine: bool,
}

impl Fields {
    pub fn new(ship: &Ship) -> Self {
        let parts = [ship.bulb.is_some(), ship.boss.is_some(), ship.transom.is_some()];
        let hints = values(&ship.completed().unwrap_or_else(|_| ship.clone()))
            .map(|value| value.map_or("auto".into(), |value| format!("({value:.3})")));
        Self { texts: values(ship).map(text), hints, parts, chine: ship.chine }
    }

    /// Returns whether Enter was pressed in a field.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let mut left = false;
        for (group, range) in GROUPS.windows(2).enumerate() {
            if let Some(part) = group.checked_sub(1) {
                theme::checkbox(ui, &mut self.parts[part], ["Bulb", "Boss", "Transom"][part]);
                if !self.parts[part] {
                    continue;
                }
            }
            egui::Grid::new(("ship", group)).min_col_width(100.0).spacing([4.0, 3.0]).show(ui, |ui| {
                for (i, &title) in TITLES.iter().enumerate().take(range[1]).skip(range[0]) {
                    ui.label(title);
                    let field =
                        egui::TextEdit::singleline(&mut self.texts[i]).hint_text(&self.hints[i]).desired_width(78.0);
                    left |= crate::probe::mark(format_args!("ship {title}"), ui.add(field)).lost_focus();
                    if (i - range[0]) % 2 == 1 {
                        ui.end_row();
                    }
                }
            });
        }
        theme::checkbox(ui, &mut self.chine, "Chine");
        left && ui.input(|input| input.key_pressed(egui::Key::Enter))
    }

    fn value(&self, i: usize) -> Outcome<Option<f64>> {
        theme::length(TITLES[i], &self.texts[i])
    }

    fn required(&self, i: usize) -> Outcome<f64> {
        self.value(i)?.ok_or_else(|| format!("{}: give a value", TITLES[i]))
    }

    pub fn draft_and_lpp(&self) -> Outcome<(f64, Option<f64>)> {
        Ok((self.required(DRAFT)?, self.value(0)?))
    }

    pub fn cb_and_lcb(&self) -> Outcome<[Option<f64>; 2]> {
        Ok([self.value(CB)?, self.value(LCB)?])
    }

    /// The ship that the fields describe, without basic curves of its own.
    pub fn ship(&self) -> Outcome<Ship> {
        let [lpp, beam, draft, cb] = [0, 1, DRAFT, CB].map(|i| self.required(i));
        let mut ship = Ship::new(lpp?, beam?, 0.0, draft?, cb?);
        (ship.depth, ship.lcb, ship.cm) = (self.value(3)?, self.value(LCB)?, self.value(6)?);
        if self.value(7)?.or(self.value(8)?).is_some() {
            ship.parallel_midbody = Some([self.required(7)?, self.required(8)?]);
        }
        (ship.sheer, ship.chine) = (self.value(9)?.unwrap_or(0.0), self.chine);
        if self.parts[0] {
            let bulb = ship.bulb.insert(Default::default());
            (bulb.length, bulb.breadth, bulb.height) = (self.value(10)?, self.value(11)?, self.value(12)?);
        }
        if self.parts[1] {
            let boss = ship.boss.insert(Default::default());
            (boss.x, boss.height) = (self.value(13)?, self.value(14)?);
        }
        if self.parts[2] {
            let transom = ship.transom.insert(Default::default());
            (transom.overhang, transom.breadth, transom.immersion) =
                (self.value(15)?, self.value(16)?, self.value(17)?);
        }
        Ok(ship)
    }
}
