//! Times the first picture and the frames of an orbit: `cargo bench -p loftsman-viewer [-- FILE]`.
//!
//! A frame is timed until its pixels are back in memory, so the window's frames take a little less.

use loftsman_viewer::{Mode, Renderer, Shot, View};
use loftsman_workflow::Input;
use std::time::Instant;

const FRAMES: u32 = 15;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let sample = loftsman_design::samples::find("product-carrier").ok_or("the sample is missing")?.net();
    let start = Instant::now();
    let since_start = || start.elapsed().as_secs_f64() * 1e3;
    let input = match file {
        Some(file) => loftsman_workflow::open(&[file], &Default::default())?,
        None => Input::from_net("product-carrier", sample),
    };
    let model = loftsman_workflow::build(&input, &input.options())?;
    let surfaced = since_start();
    let mut renderer = Renderer::new(&model)?;
    let mut shot = Shot::default();
    shot.view = View::Bow;
    renderer.render(&shot)?;
    let first = since_start();

    println!("adapter: {}", renderer.adapter());
    println!("hull: {}, {} faces; bow view at {}x{}", model.name(), model.faces().len(), shot.size[0], shot.size[1]);
    println!("first picture: {first:.0} ms, of which reading and surfacing {surfaced:.0} ms");
    for mode in [Mode::Reflection, Mode::Studio, Mode::Gaussian] {
        shot.mode = mode;
        let uploaded = renderer.uploaded_bytes();
        let mut times = Vec::new();
        for frame in 0..FRAMES {
            shot.from = Some([40.0 + 2.0 * f64::from(frame), -10.0]);
            let start = Instant::now();
            renderer.render(&shot)?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
        times.sort_by(f64::total_cmp);
        let (median, slowest) = (times[times.len() / 2], times[times.len() - 1]);
        let sent = renderer.uploaded_bytes() - uploaded;
        println!("{mode} frame: median {median:.1} ms, slowest {slowest:.1} ms, {sent} bytes of geometry uploaded");
    }
    Ok(())
}
