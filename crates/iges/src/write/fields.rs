//! A list of parameters, and its layout in lines.

use crate::text::escape;
use loftsman_nurbs::Vec3;

#[derive(Default)]
pub(super) struct Fields(Vec<String>);

impl Fields {
    pub fn integers(mut self, values: impl IntoIterator<Item = usize>) -> Self {
        self.0.extend(values.into_iter().map(|value| value.to_string()));
        self
    }

    /// Writes the shortest digits that read back as the same number.
    pub fn reals(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.0.extend(values.into_iter().map(|value| {
            let digits = format!("{:?}", value + 0.0);
            match digits.split_once('e') {
                Some((mantissa, exponent)) if mantissa.contains('.') => format!("{mantissa}E{exponent}"),
                Some((mantissa, exponent)) => format!("{mantissa}.E{exponent}"),
                None => digits.trim_end_matches('0').to_owned(),
            }
        }));
        self
    }

    pub fn points(self, points: &[Vec3], scale: f64) -> Self {
        self.reals(points.iter().flat_map(|point| [point.x, point.y, point.z]).map(|value| value * scale))
    }

    pub fn weights(self, weights: Option<&[f64]>, count: usize) -> Self {
        self.reals((0..count).map(|i| weights.map_or(1.0, |weights| weights[i])))
    }

    pub fn text(mut self, text: &str) -> Self {
        let text = escape(text);
        self.0.push(if text.is_empty() { text } else { format!("{}H{text}", text.len()) });
        self
    }

    pub fn then(mut self, mut others: Fields) -> Self {
        self.0.append(&mut others.0);
        self
    }

    /// Only a string longer than a line is broken.
    pub fn lines(&self, width: usize) -> Vec<String> {
        let (mut lines, mut line) = (Vec::new(), String::new());
        for (i, field) in self.0.iter().enumerate() {
            if !line.is_empty() && line.len() + field.len() >= width {
                lines.push(std::mem::take(&mut line));
            }
            line.push_str(field);
            line.push(if i + 1 == self.0.len() { ';' } else { ',' });
            while line.len() > width {
                let rest = line.split_off(width);
                lines.push(std::mem::replace(&mut line, rest));
            }
        }
        lines.push(line);
        lines
    }
}
