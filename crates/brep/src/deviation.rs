/// The distances from given points to a set of faces, from [`Locator::deviation`](crate::Locator::deviation).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Deviation {
    /// One for each point, positive in front of the faces.
    pub distances: Vec<f64>,
    /// The largest distance, without its sign.
    pub max: f64,
    /// The root of the mean square.
    pub rms: f64,
    /// The index of the point that is farthest, if there are points.
    pub worst: Option<usize>,
}

impl Deviation {
    pub(crate) fn new(distances: Vec<f64>) -> Self {
        let worst = (0..distances.len()).max_by(|&a, &b| distances[a].abs().total_cmp(&distances[b].abs()));
        let squares = distances.iter().fold(0.0, |sum, distance| sum + distance * distance);
        let rms = (squares / distances.len().max(1) as f64).sqrt();
        Self { max: worst.map_or(0.0, |i| distances[i].abs()), rms, worst, distances }
    }

    /// The least distance that `percent` (0 to 100) of the points are within; zero without points.
    pub fn percentile(&self, percent: f64) -> f64 {
        let mut sizes: Vec<f64> = self.distances.iter().map(|distance| distance.abs()).collect();
        if sizes.is_empty() {
            return 0.0;
        }
        let rank = ((percent * sizes.len() as f64 / 100.0).ceil() as usize).clamp(1, sizes.len());
        *sizes.select_nth_unstable_by(rank - 1, f64::total_cmp).1
    }
}
