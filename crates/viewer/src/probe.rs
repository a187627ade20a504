//! Lets a test drive the real window. If `LOFTSMAN_PROBE` names a file, each frame writes there
//! where the marked widgets are and what the window holds, one `name<TAB>value` a line.

use eframe::egui::{Context, Event, Id, Key, Pos2, Response};
use std::fmt::{Display, Write};
use std::path::PathBuf;
use std::sync::LazyLock;

static FILE: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::var_os("LOFTSMAN_PROBE").map(PathBuf::from));

/// Names a widget for the tests.
pub(crate) fn mark(name: impl Display, response: Response) -> Response {
    if response.enabled() && response.interact_rect.is_positive() {
        place(&response.ctx, name, response.interact_rect.center());
    }
    response
}

pub(crate) fn place(context: &Context, name: impl Display, at: Pos2) {
    let pixel = at * context.pixels_per_point();
    note(context, format_args!("@{name}"), format_args!("{:.0} {:.0}", pixel.x, pixel.y));
}

pub(crate) fn note(context: &Context, name: impl Display, value: impl Display) {
    if FILE.is_some() {
        let value = value.to_string().replace('\n', " ");
        context.data_mut(|data| writeln!(data.get_temp_mut_or_default::<String>(id()), "{name}\t{value}").ok());
    }
}

/// Whether the test has asked for a mishap, by making a file with this extension beside the probe's.
pub(crate) fn asks_for(mishap: &str) -> bool {
    FILE.as_ref().is_some_and(|file| file.with_added_extension(mishap).exists())
}

pub(crate) fn end_frame(context: &Context) {
    let Some(file) = FILE.as_ref() else { return };
    let input = context.input(Clone::clone);
    let is_release = |event: &&Event| match event {
        Event::Key { key, pressed, .. } => !pressed && !is_modifier(*key),
        Event::PointerButton { pressed, .. } => !pressed,
        _ => false,
    };
    let releases = context.data_mut(|data| {
        let count = data.get_temp_mut_or_default::<usize>(id());
        *count += input.events.iter().filter(is_release).count();
        *count
    });
    note(context, "releases", releases);
    note(context, "pressed", input.pointer.any_down());
    input.pointer.latest_pos().into_iter().for_each(|at| place(context, "mouse", at));
    let mut text = context.data_mut(|data| data.remove_temp::<String>(id())).unwrap_or_default();

    // Input shows its effect a frame late, and a popup takes a few frames to find its place.
    let places: Vec<String> = text.lines().filter(|line| line.starts_with('@')).map(String::from).collect();
    let before = context.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id()), places.clone()));
    let is_quiet = places == before && input.events.is_empty();
    if !is_quiet {
        context.request_repaint();
    }
    text += &format!("quiet\t{is_quiet}\nframe\t{}\n", context.cumulative_frame_nr());
    // A test that cannot be told anything fails by itself.
    let _ = loftsman_workflow::write_atomically(file, |out| out.write_all(text.as_bytes()));
}

fn is_modifier(key: Key) -> bool {
    ["Shift", "Control", "Alt", "Super"].iter().any(|name| key.name().starts_with(name))
}

fn id() -> Id {
    Id::unique("probe")
}
