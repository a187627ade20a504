use crate::probe::mark;
use eframe::egui::{DragValue, Ui};

const DECIMALS: usize = 4;

/// What the user did to a number in this frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    /// The new value, typed or dragged.
    pub value: Option<f64>,
    /// The value was typed, or its drag has ended.
    pub finished: bool,
}

/// A number that can be typed, or dragged at `speed` for each point on the screen.
pub(super) fn number(ui: &mut Ui, name: &str, old: f64, speed: f64) -> Change {
    let mut value = old;
    let field = DragValue::new(&mut value).speed(speed).fixed_decimals(DECIMALS).update_while_editing(false);
    let response = mark(name, ui.add_sized([76.0, 20.0], field));
    // Leaving a field reads its rounded text back, which is no change.
    let differs = value.is_finite() && (value - old).abs() > 0.51 * 0.1f64.powi(DECIMALS as i32);
    Change { value: differs.then_some(value), finished: response.drag_stopped() || (differs && !response.dragged()) }
}
