use super::InputFlags;
use crate::console;
use loftsman_workflow::{Error, ReadOptions};

impl InputFlags {
    /// Reads and surfaces a second hull to compare with. The reading flags serve it too if it asks
    /// for any.
    pub fn other_hull(&self, path: &std::path::Path) -> Result<loftsman_workflow::Model, Error> {
        let open = |options: &ReadOptions| loftsman_workflow::open(&[path], options);
        let input = open(&ReadOptions::default()).or_else(|_| open(&self.options()))?;
        let model = loftsman_workflow::build(&input, &input.options())?;
        console::tell(format_args!("{}: {}", path.display(), input.reading.join("\n")));
        input
            .warnings
            .iter()
            .chain(model.notes())
            .for_each(|text| console::warn(format_args!("{}: {text}", path.display())));
        Ok(model)
    }
}
