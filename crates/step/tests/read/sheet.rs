//! Typing out STEP files without the writer under test.

use loftsman_nurbs::{Face, Vec3};
use loftsman_step::{Reading, read};

pub const METRES: &str = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.))";
pub const MILLIMETRES: &str = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))";
pub const X: [f64; 3] = [1., 0., 0.];
pub const Y: [f64; 3] = [0., 1., 0.];
pub const Z: [f64; 3] = [0., 0., 1.];

/// Each method adds entities and returns the reference to the last, such as `#12`.
#[derive(Clone, Default)]
pub struct Sheet(pub Vec<String>);

impl Sheet {
    pub fn add(&mut self, entity: impl Into<String>) -> String {
        self.0.push(entity.into());
        format!("#{}", self.0.len())
    }

    pub fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub fn direction(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    pub fn points(&mut self, points: &[[f64; 3]]) -> String {
        points.iter().map(|&point| self.point(point)).collect::<Vec<_>>().join(",")
    }

    pub fn frame(&mut self, origin: [f64; 3], axis: [f64; 3], along: [f64; 3]) -> String {
        let (origin, axis, along) = (self.point(origin), self.direction(axis), self.direction(along));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{axis},{along})"))
    }

    /// A surface about the z axis; `sizes` follow its frame.
    pub fn upright(&mut self, kind: &str, sizes: &str) -> String {
        let frame = self.frame([0.; 3], Z, X);
        self.add(format!("{kind}('',{frame}{sizes})"))
    }

    /// A bound of one closed edge, which starts at `start`.
    pub fn closed_bound(&mut self, curve: &str, start: [f64; 3], sense: &str) -> String {
        let point = self.point(start);
        let vertex = self.add(format!("VERTEX_POINT('',{point})"));
        let edge = self.add(format!("EDGE_CURVE('',{vertex},{vertex},{curve},.T.)"));
        let used = self.add(format!("ORIENTED_EDGE('',*,*,{edge},.T.)"));
        let ring = self.add(format!("EDGE_LOOP('',({used}))"));
        self.add(format!("FACE_BOUND('',{ring},{sense})"))
    }

    /// A bound that runs anticlockwise about the z axis if its `sense` is true.
    pub fn circle(&mut self, radius: f64, z: f64, sense: &str) -> String {
        let frame = self.frame([0., 0., z], Z, X);
        let circle = self.add(format!("CIRCLE('',{frame},{radius:?})"));
        self.closed_bound(&circle, [0., radius, z], sense)
    }

    pub fn face(&mut self, surface: &str, bounds: &[String], same_sense: &str) -> String {
        self.add(format!("ADVANCED_FACE('',({}),{surface},{same_sense})", bounds.join(",")))
    }

    /// The unit square in z = 0, as a facet without a surface.
    pub fn square(&mut self) -> String {
        let corners = self.points(&[[0.; 3], X, [1., 1., 0.], Y]);
        let ring = self.add(format!("POLY_LOOP('',({corners}))"));
        let bound = self.add(format!("FACE_OUTER_BOUND('',{ring},.T.)"));
        self.add(format!("FACE('',({bound}))"))
    }

    /// A representation of `items`, with angles in degrees.
    pub fn shape(&mut self, items: &str, length: &str) -> String {
        let (length, radian) = (self.add(length), self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))"));
        let size = self.add(format!("PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925199433),{radian})"));
        let degree = self.add(format!("(CONVERSION_BASED_UNIT('DEGREE',{size}) NAMED_UNIT(*) PLANE_ANGLE_UNIT())"));
        let context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{degree})) REPRESENTATION_CONTEXT('',''))"
        ));
        self.add(format!("SHAPE_REPRESENTATION('',({items}),{context})"))
    }

    /// The definition of a product that has `shape`.
    pub fn product(&mut self, name: &str, shape: &str) -> String {
        let product = self.add(format!("PRODUCT('{name}','','',())"));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{version},$)"));
        let own = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({own},{shape})"));
        definition
    }

    pub fn text(&self) -> String {
        let data: String = self.0.iter().zip(1..).map(|(entity, id)| format!("#{id}={entity};\n")).collect();
        format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")
    }

    pub fn read(&self) -> Reading {
        read(self.text().as_bytes()).unwrap()
    }

    pub fn error(&self) -> String {
        read(self.text().as_bytes()).unwrap_err().to_string()
    }

    /// Reads `item` alone, in metres, and asserts that it is one face of this area.
    #[track_caller]
    pub fn assert_area(&self, item: &str, expected: f64) -> Face {
        let mut sheet = self.clone();
        sheet.shape(item, METRES);
        let Reading { mut faces, skipped, warnings, .. } = sheet.read();
        assert_eq!((faces.len(), skipped, warnings), (1, vec![], vec![]));
        let area = loftsman_analysis::area(&faces[0]);
        assert!((area / expected - 1.0).abs() < 2e-5, "the area is {area}, not {expected}");
        faces.remove(0)
    }
}

/// The point in the middle of a face's surface, and the normal there.
pub fn middle(face: &Face) -> [Vec3; 2] {
    let (u, v) = (face.surface.u().at(0.5), face.surface.v().at(0.5));
    [face.surface.point(u, v), face.surface.normal(u, v)]
}

#[track_caller]
pub fn assert_at(point: Vec3, expected: [f64; 3]) {
    assert!((point - Vec3::from(expected)).norm() < 1e-9, "{point:?} is not at {expected:?}");
}
