//! One file a subcommand. Each has `Arguments`, whose doc comment is its help, and `run`.

/// How a command that did its work ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Exit code 0.
    Done,
    /// Exit code 1.
    BeyondLimits,
}

impl Verdict {
    fn of(within_limits: bool) -> Self {
        if within_limits { Self::Done } else { Self::BeyondLimits }
    }
}

/// An error is printed, and gives exit code 2.
pub type Outcome = Result<Verdict, Box<dyn std::error::Error>>;

mod build;
mod check;
mod completions;
mod convert;
mod design;
mod folder;
mod hydro;
mod lines;
mod mesh;
#[cfg(feature = "viewer")]
mod render;
mod sample;
#[cfg(feature = "viewer")]
mod view;
mod written;

use design::{compare, edit, fit, new, parameters, vary};

macro_rules! commands {
    ($($(#[$condition:meta])* $name:ident => $module:ident,)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($(#[$condition])* $name(Box<$module::Arguments>),)*
        }

        impl Command {
            pub fn run(self) -> Outcome {
                match self {
                    $($(#[$condition])* Self::$name(arguments) => $module::run(*arguments),)*
                }
            }
        }
    };
}

commands! {
    Build => build,
    Check => check,
    #[cfg(feature = "viewer")]
    Render => render,
    #[cfg(feature = "viewer")]
    View => view,
    Mesh => mesh,
    Hydro => hydro,
    Lines => lines,
    Convert => convert,
    New => new,
    Parameters => parameters,
    Vary => vary,
    Fit => fit,
    Edit => edit,
    Compare => compare,
    Sample => sample,
    Completions => completions,
}
