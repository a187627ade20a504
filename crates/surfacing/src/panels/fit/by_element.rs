use crate::panels::spline::LocalSpline;

/// Items sorted into the elements that hold them.
pub(super) struct ByElement<'a, T> {
    items: &'a [T],
    order: Vec<usize>,
    starts: Vec<usize>,
}

impl<'a, T> ByElement<'a, T> {
    pub fn new(spline: &LocalSpline, items: &'a [T], element: impl Fn(&T) -> usize) -> Self {
        let homes: Vec<usize> = items.iter().map(element).collect();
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
