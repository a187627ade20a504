//! Work on another thread, which wakes the window when it has news.

use eframe::egui::Context;
use loftsman_surfacing::Monitor;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A job's result, or the message that the user sees.
pub(crate) type Outcome<T> = Result<T, String>;

/// A running piece of work. Dropping it asks the work to stop and forgets its result.
pub(crate) struct Job<T> {
    receiver: Receiver<Outcome<T>>,
    progress: Progress,
}

/// The work's side of a job.
#[derive(Clone)]
pub(crate) struct Progress {
    pub monitor: Monitor,
    state: Arc<Mutex<State>>,
    context: Context,
}

struct State {
    step: String,
    done: f64,
    /// The work is counted in hulls, so the steps of each are not shown.
    is_counted: bool,
}

impl Progress {
    pub fn count(&self, done: usize, all: usize) {
        let step = format!("{done} of {all} hulls");
        *self.state() = State { step, done: done as f64 / all.max(1) as f64, is_counted: true };
        self.context.request_repaint();
    }

    fn step(&self, step: &str, done: f64) {
        if !self.state().is_counted {
            *self.state() = State { step: step.into(), done, is_counted: false };
            self.context.request_repaint();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(context: &Context, step: &str, work: impl FnOnce(&Progress) -> Outcome<T> + Send + 'static) -> Self {
        let state = Arc::new(Mutex::new(State { step: step.into(), done: 0.0, is_counted: false }));
        let listener = Progress { monitor: Monitor::default(), state, context: context.clone() };
        let mut progress = listener.clone();
        progress.monitor = Monitor::new(move |step, done| listener.step(step, done));
        let ((sender, receiver), shared) = (channel(), progress.clone());
        std::thread::spawn(move || {
            // The user's unsaved edits must outlive a fault in the geometry.
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&shared)));
            if let Ok(outcome) = outcome {
                let _ = sender.send(outcome);
            }
            drop(sender);
            shared.context.request_repaint();
        });
        Self { receiver, progress }
    }

    /// The step's name, and the share of the work that is done.
    pub fn progress(&self) -> (String, f64) {
        let state = self.progress.state();
        (state.step.clone(), state.done)
    }

    /// Asks the work to stop; it still ends with an outcome.
    pub fn cancel(&self) {
        self.progress.monitor.cancel();
    }

    /// Empties `slot` if its job has ended, and returns the outcome.
    pub fn finish(slot: &mut Option<Self>) -> Option<Outcome<T>> {
        let outcome = match slot.as_ref()?.receiver.try_recv() {
            Ok(outcome) => outcome,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Err("the work stopped on a fault in Loftsman; please report it".into()),
        };
        *slot = None;
        Some(outcome)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.monitor.cancel();
    }
}
