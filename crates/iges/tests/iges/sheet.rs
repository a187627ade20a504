//! Typing out IGES files without the writer under test.

use loftsman_iges::{Reading, read};
use loftsman_nurbs::{Face, Vec3};

#[derive(Clone, Default)]
pub struct Entity {
    pub data: String,
    pub form: u32,
    pub transform: usize,
    pub colour: i32,
    pub status: u32,
}

#[derive(Clone)]
pub struct Sheet {
    /// Global parameters 13 to 15.
    pub units: &'static str,
    pub entities: Vec<Entity>,
}

pub const PART: u32 = 10000;
/// The unit square in z = 0, with x = u and y = v.
pub const SQUARE: &str =
    "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,0.,0.,0.,1.,0.,0.,0.,1.,0.,1.,1.,0.,0.,1.,0.,1.";

impl Sheet {
    /// In metres.
    pub fn new() -> Self {
        Self { units: "1.,6,1HM", entities: Vec::new() }
    }

    /// Adds an entity and returns its pointer.
    pub fn add(&mut self, data: impl Into<String>) -> usize {
        self.entities.push(Entity { data: data.into(), ..Entity::default() });
        2 * self.entities.len() - 1
    }

    pub fn last(&mut self) -> &mut Entity {
        self.entities.last_mut().unwrap()
    }

    pub fn add_form(&mut self, form: u32, data: impl Into<String>) -> usize {
        let pointer = self.add(data);
        self.last().form = form;
        pointer
    }

    pub fn line(&mut self, [a, b, c]: [f64; 3], [x, y, z]: [f64; 3]) -> usize {
        self.add(format!("110,{a},{b},{c},{x},{y},{z}"))
    }

    /// A whole circle about `(x, y)` at the height `z`.
    pub fn circle(&mut self, [x, y, z]: [f64; 3], radius: f64) -> usize {
        self.add(format!("100,{z},{x},{y},{0},{y},{0},{y}", x + radius))
    }

    pub fn composite(&mut self, members: &[usize]) -> usize {
        self.add(format!("102,{},{}", members.len(), join(members)))
    }

    pub fn polygon(&mut self, corners: &[[f64; 3]]) -> usize {
        let sides: Vec<usize> =
            (0..corners.len()).map(|i| self.line(corners[i], corners[(i + 1) % corners.len()])).collect();
        self.composite(&sides)
    }

    /// A 144 whose first loop is the outer one; each is a curve in parameters and one in space.
    pub fn trimmed(&mut self, surface: usize, loops: &[[usize; 2]]) -> usize {
        let boundary = |&[flat, spatial]: &[usize; 2]| match flat + spatial {
            0 => 0,
            _ => self.add(format!("142,0,{surface},{flat},{spatial},0")),
        };
        let loops: Vec<usize> = loops.iter().map(boundary).collect();
        self.add(format!("144,{surface},{},{},{}", loops[0].min(1), loops.len() - 1, join(&loops)))
    }

    pub fn text(&self) -> String {
        let global = format!(",,4Htest,,4Htext,,32,38,6,308,15,,{};", self.units);
        let (mut directory, mut parameters) = (Vec::new(), Vec::new());
        for Entity { data, form, transform, colour, status } in &self.entities {
            let (kind, first, pointer) = (data.split(',').next().unwrap(), parameters.len() + 1, directory.len() + 1);
            let mut lines = vec![String::new()];
            for field in format!("{data};").split_inclusive(',') {
                if lines[lines.len() - 1].len() + field.len() > 64 {
                    lines.push(String::new());
                }
                *lines.last_mut().unwrap() += field;
            }
            directory.push(format!("{kind:>8}{first:8}{0:32}{transform:8}{0:8}{status:08}", ""));
            directory.push(format!("{kind:>8}{:8}{colour:8}{:8}{form:8}", "", lines.len()));
            parameters.extend(lines.iter().map(|line| format!("{line:64}{pointer:8}")));
        }
        let sections = [
            ('S', vec![String::new()]),
            ('G', vec![global]),
            ('D', directory),
            ('P', parameters),
            ('T', vec![String::new()]),
        ];
        let numbered = |(letter, lines): (char, Vec<String>)| {
            lines.into_iter().zip(1..).map(move |(line, number)| format!("{line:72}{letter}{number:7}\n"))
        };
        sections.into_iter().flat_map(numbered).collect()
    }

    pub fn read(&self) -> Reading {
        read(self.text().as_bytes()).unwrap()
    }

    pub fn error(&self) -> String {
        read(self.text().as_bytes()).unwrap_err().to_string()
    }

    /// The one face, which must be all that the file holds.
    #[track_caller]
    pub fn face(&self) -> Face {
        let Reading { document, skipped, warnings, .. } = self.read();
        assert_eq!((document.faces.len(), document.curves.len(), skipped, warnings), (1, 0, vec![], vec![]));
        document.faces[0].clone()
    }

    #[track_caller]
    pub fn assert_area(&self, expected: f64) {
        let area = loftsman_analysis::area(&self.face());
        assert!((area / expected - 1.0).abs() < 2e-5, "the area is {area}, not {expected}");
    }
}

pub fn join(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}

#[track_caller]
pub fn assert_at(point: Vec3, expected: [f64; 3]) {
    assert!((point - Vec3::from(expected)).norm() < 1e-9, "{point:?} is not at {expected:?}");
}
