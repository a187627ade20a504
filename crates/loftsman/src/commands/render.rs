use super::{Outcome, Verdict};
use crate::console;
use crate::flags::{InputFlags, SurfacingFlags, length, number, one_of, positive_length, several};
use loftsman_viewer::{Mode, Overlay, Shot, View};
use loftsman_workflow::{check_extensions, check_outputs, write_atomically};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman render net.csv -o bow.png --view bow --mode reflection --size 1600x1000
  loftsman render hull.igs -o patches.png --mode patches --show edges,mirror
  loftsman render hull.igs -o body.png --view body
  loftsman render faired.loft -o change.png --against net.csv --show sections
  loftsman render hull.igs -o bulb.png --from 40,-10 --at 232,0,6 --span 14m";

/// Make a picture of the hull without a window
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The picture to write, as .png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Where the camera stands
    #[arg(long, default_value_t, value_parser = one_of(View::ALL, View::name))]
    view: View,
    /// How the faces are shaded [default: lines in the body, profile and plan views; otherwise reflection]
    #[arg(long, value_parser = one_of(Mode::ALL, Mode::name))]
    mode: Option<Mode>,
    /// Add the body plan, the profile and the half-breadth plan to the picture
    #[arg(long)]
    four_views: bool,
    /// Draw the length this many times shorter, to sight along the waterlines
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = number)]
    squeeze: f64,
    /// Lay another hull over this one: its sections, and the distance to it in the deviation mode
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Width and height in pixels [default: 1600x1000]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// What to draw with the faces, separated by commas
    #[arg(long, value_name = "OVERLAYS", value_delimiter = ',', value_parser = one_of(Overlay::ALL, Overlay::name))]
    show: Vec<Overlay>,
    /// The eye's azimuth (0 ahead, 90 on the +y side) and elevation, in degrees
    #[arg(long, value_name = "AZ,EL", value_parser = |text: &str| several::<2>(text, number), allow_hyphen_values = true)]
    from: Option<[f64; 2]>,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = |text: &str| several::<3>(text, length), allow_hyphen_values = true)]
    at: Option<[f64; 3]>,
    /// The picture's height at that point
    #[arg(long, value_name = "LENGTH", value_parser = positive_length)]
    span: Option<f64>,
    /// Leave out perspective
    #[arg(long)]
    orthographic: bool,
    /// Use perspective, also in the body, profile and plan views
    #[arg(long, conflicts_with = "orthographic")]
    perspective: bool,
    /// The number of light tubes or stripes
    #[arg(long, value_name = "COUNT", default_value_t = Shot::default().stripes)]
    stripes: u32,
    /// Turn the stripes; at 90 the tubes stand upright
    #[arg(long, value_name = "DEGREES", default_value = "0", value_parser = number, allow_hyphen_values = true)]
    turn: f64,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    surfacing: SurfacingFlags,
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    sides.ok_or("write it like 1600x1000")
}

pub fn run(arguments: Arguments) -> Outcome {
    check_extensions(&[&arguments.output], &["png"])?;
    check_outputs(&[&arguments.output], &arguments.input.files)?;
    let mut shot = Shot::default();
    let usual = match (arguments.view.is_plan(), &arguments.against) {
        (true, _) => Mode::Lines,
        (false, Some(_)) => Mode::Deviation,
        (false, None) => Mode::default(),
    };
    (shot.view, shot.mode, shot.overlays) = (arguments.view, arguments.mode.unwrap_or(usual), arguments.show);
    (shot.four_views, shot.squeeze) = (arguments.four_views, arguments.squeeze);
    shot.size = arguments.size.unwrap_or(shot.size);
    (shot.from, shot.at, shot.span) = (arguments.from, arguments.at.map(Into::into), arguments.span);
    shot.orthographic = (arguments.orthographic || arguments.perspective).then_some(arguments.orthographic);
    (shot.stripes, shot.turn) = (arguments.stripes, arguments.turn);
    let model = arguments.surfacing.model(&arguments.input.open()?)?;
    let picture = match &arguments.against {
        None => loftsman_viewer::render(&model, &shot)?,
        Some(path) => {
            let mut renderer = loftsman_viewer::Renderer::new(&model)?;
            renderer.compare_with(&arguments.input.other_hull(path)?)?;
            renderer.render(&shot)?
        }
    };
    write_atomically(&arguments.output, |out| picture.write_png(out))?;
    console::say(format_args!("Wrote {}", arguments.output.display()));
    Ok(Verdict::Done)
}
