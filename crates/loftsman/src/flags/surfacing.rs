use super::{one_of, positive_length};
use crate::console;
use loftsman_surfacing::Monitor;
use loftsman_workflow::{BuildMethod, BuildOptions, Error, Input, Model};

/// How to surface lines. Each flag overrides what a project has saved.
#[derive(clap::Args)]
#[command(next_help_heading = "Surfacing")]
pub struct SurfacingFlags {
    /// Wanted distance to the given points, such as 2mm; looser is fairer [default: scales with the length]
    #[arg(long, value_name = "LENGTH", value_parser = positive_length)]
    tolerance: Option<f64>,
    /// How closely a seam's redistributed points must describe it [default: 0.1mm]
    #[arg(long, value_name = "LENGTH", value_parser = positive_length)]
    edge_tolerance: Option<f64>,
    /// Stop before the joint refinement that closes the seams and aligns their tangents
    #[arg(long)]
    no_refine: bool,
    /// Fair patches, or one surface interpolated through the stations [default: patches]
    #[arg(long, value_parser = one_of(BuildMethod::ALL, BuildMethod::name))]
    method: Option<BuildMethod>,
}

impl SurfacingFlags {
    /// `options` with the flags that were given.
    pub fn apply(&self, mut options: BuildOptions) -> BuildOptions {
        options.settings.tolerance = self.tolerance.or(options.settings.tolerance);
        options.settings.refine &= !self.no_refine;
        if let Some(tolerance) = self.edge_tolerance {
            options.set_edge_tolerance(tolerance);
        }
        if let Some(method) = self.method {
            options.set_method(method);
        }
        options
    }

    /// Surfaces lines, and prints what was mended on the way. Finished surfaces stay as they are.
    pub fn model(&self, input: &Input) -> Result<Model, Error> {
        let given = self.tolerance.or(self.edge_tolerance).is_some() || self.no_refine || self.method.is_some();
        if given && input.net().is_none() {
            console::warn("the surfacing options were not used: the input holds finished surfaces");
        }
        let model = self.build(input, false)?;
        model.notes().iter().for_each(console::warn);
        Ok(model)
    }

    /// Surfaces the input behind a progress bar; finished surfaces too, if `resurface` is set.
    pub fn build(&self, input: &Input, resurface: bool) -> Result<Model, Error> {
        const STEPS: u64 = 100;
        let mut options = self.apply(input.options());
        options.resurface = resurface;
        let bar = console::progress(STEPS);
        options.settings.monitor = Monitor::new(move |step, done| {
            bar.set_message(step.to_owned());
            bar.set_position((done * STEPS as f64) as u64);
        });
        loftsman_workflow::build(input, &options)
    }
}
