use super::{Problem, Sample, Slope, Straight};
use crate::spline::{LocalSpline, Spot};

/// What each element is asked to do.
pub(super) struct Conditions<'a> {
    pub samples: ByElement<'a, Sample>,
    pub slopes: ByElement<'a, Slope>,
    pub straights: ByElement<'a, Straight>,
    /// How far each is pinched, where that is watched.
    pub pinches: &'a [f64],
    /// Which control points may move along the surface.
    pub sliding: &'a [bool],
}

impl<'a> Conditions<'a> {
    pub fn new(spline: &LocalSpline, problem: &Problem<'a>, pinches: &'a [f64], sliding: &'a [bool]) -> Self {
        Self {
            samples: ByElement::new(spline, problem.samples, |sample| sample.spot),
            slopes: ByElement::new(spline, problem.slopes, |slope| slope.spot),
            straights: ByElement::new(spline, problem.straights, |straight| straight.spot),
            pinches,
            sliding,
        }
    }
}

/// Items sorted into the elements that hold them.
pub(super) struct ByElement<'a, T> {
    items: &'a [T],
    order: Vec<usize>,
    starts: Vec<usize>,
}

impl<'a, T> ByElement<'a, T> {
    fn new(spline: &LocalSpline, items: &'a [T], spot: impl Fn(&T) -> Spot) -> Self {
        let homes: Vec<usize> = items.iter().map(|item| spline.locate(spot(item))).collect();
        let mut starts = vec![0; spline.elements.len() + 1];
        homes.iter().for_each(|&home| starts[home] += 1);
        (1..starts.len()).for_each(|home| starts[home] += starts[home - 1]);
        let mut order = vec![0; items.len()];
        for (item, &home) in homes.iter().enumerate().rev() {
            starts[home] -= 1;
            order[starts[home]] = item;
        }
        Self { items, order, starts }
    }

    pub fn of(&self, element: usize) -> impl Iterator<Item = &'a T> {
        self.order[self.starts[element]..self.starts[element + 1]].iter().map(|&item| &self.items[item])
    }
}
