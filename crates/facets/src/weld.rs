//! Loose triangles to triangles that share their corners.

use crate::{Error, MAX_TRIANGLES, Reading};
use loftsman_nurbs::Vec3;
use rustc_hash::FxHashMap;

/// A larger coordinate is damage, and areas and volumes of such numbers would overflow.
const LARGEST: f64 = 1e15;

#[derive(Default)]
pub(crate) struct Welder {
    reading: Reading,
    indices: FxHashMap<[u64; 3], u32>,
    groups: FxHashMap<String, u32>,
    group: u32,
}

impl Welder {
    /// The triangles that follow belong to the group of this name.
    pub fn start_group(&mut self, name: &str) {
        let names = &mut self.reading.names;
        self.group = *self.groups.entry(name.into()).or_insert_with(|| {
            names.push(name.into());
            names.len() as u32 - 1
        });
    }

    /// `place` says where the triangle stands in the file.
    pub fn add(&mut self, corners: [Vec3; 3], place: impl Fn() -> String) -> Result<(), Error> {
        if !corners.iter().flatten().all(|value| value.abs() < LARGEST) {
            return Err(Error::damaged(place(), "a coordinate is out of range, or is no number"));
        } else if self.reading.triangles.len() + self.reading.collapsed >= MAX_TRIANGLES {
            return Err(Error::TOO_MANY_TRIANGLES);
        }
        let [a, b, c] = corners;
        if a == b || b == c || c == a {
            self.reading.collapsed += 1;
            return Ok(());
        }
        let points = &mut self.reading.points;
        // Adding zero turns −0 into 0, which both sides of a centreplane must share.
        let triangle = corners.map(|corner| corner.add_scalar(0.0)).map(|corner| {
            *self.indices.entry(corner.map(f64::to_bits).into()).or_insert_with(|| {
                points.push(corner);
                points.len() as u32 - 1
            })
        });
        self.reading.triangles.push(triangle);
        self.reading.groups.push(self.group);
        Ok(())
    }

    pub fn finish(self, format: &'static str) -> Result<Reading, Error> {
        if self.reading.triangles.is_empty() { Err(Error::Empty) } else { Ok(Reading { format, ..self.reading }) }
    }
}
