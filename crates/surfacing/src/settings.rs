use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// How to surface a net. The defaults suit any hull.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The wanted distance to the given points, in metres. `None` scales it with the hull's length.
    pub tolerance: Option<f64>,
    /// How closely a seam's redistributed points must describe it, in metres.
    pub edge_tolerance: f64,
    /// Whether to run the joint refinement, which closes the seams and aligns their tangents.
    pub refine: bool,
    /// Boundaries that the user has moved; names are those of [`Hull::boundaries`](crate::Hull).
    pub boundaries: Vec<Boundary>,
    /// Reports progress and carries a request to stop.
    pub monitor: Monitor,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: None,
            edge_tolerance: 1e-4,
            refine: true,
            boundaries: Vec::new(),
            monitor: Monitor::default(),
        }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<(), crate::Error> {
        for (name, value) in [("tolerance", self.tolerance), ("edge tolerance", Some(self.edge_tolerance))] {
            if let Some(value) = value.filter(|value| !(value.is_finite() && *value > 0.0)) {
                return Err(crate::Error::Setting(format!(
                    "the {name} is {value} m; give a length above zero, such as 2 mm"
                )));
            }
        }
        Ok(())
    }
}

/// A transverse boundary between compartments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Boundary {
    /// Which boundary it is, such as `midbody aft`.
    pub name: String,
    /// Where it meets the profile, in metres.
    pub x: f64,
}

impl Boundary {
    /// The boundary `name` at `x`.
    pub fn new(name: impl Into<String>, x: f64) -> Self {
        Self { name: name.into(), x }
    }
}

type Listener = dyn Fn(&str, f64) + Send + Sync;

/// A link between a running build and its caller. Clones share one cancel flag.
#[derive(Clone, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    listener: Option<Arc<Listener>>,
}

impl Monitor {
    /// A monitor that calls `listener` with the step's name and the share (0 to 1) of the work done.
    pub fn new(listener: impl Fn(&str, f64) + Send + Sync + 'static) -> Self {
        Self { cancelled: Arc::default(), listener: Some(Arc::new(listener)) }
    }

    /// Asks the build to stop with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn step(&self, name: &str, done: f64) -> Result<(), crate::Error> {
        if let Some(listener) = &self.listener {
            listener(name, done);
        }
        self.check()
    }

    /// Stops the work if that was asked for.
    pub(crate) fn check(&self) -> Result<(), crate::Error> {
        if self.cancelled.load(Ordering::Relaxed) { Err(crate::Error::Cancelled) } else { Ok(()) }
    }
}

impl std::fmt::Debug for Monitor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Monitor").field("cancelled", &self.cancelled).finish_non_exhaustive()
    }
}
