//! The two ways in which reading an entity fails.

/// Why an entity gives no geometry, as a clause that starts with "it" or "its".
#[derive(Clone, Debug)]
pub struct Unusable(pub String);

/// Why an entity was not read. `E` is the reader's own error.
#[derive(Clone, Debug)]
pub enum Failure<E> {
    /// The file is refused.
    Fatal(E),
    /// The file is sound, but the entity at hand is left out, for this reason.
    Unusable(String),
}

/// What reading an entity gives.
pub type Outcome<T, E> = Result<T, Failure<E>>;

/// Geometry that we derive fails only where the entity has no extent.
impl From<loftsman_nurbs::Error> for Unusable {
    fn from(cause: loftsman_nurbs::Error) -> Self {
        Self(format!("its shape is degenerate ({cause})"))
    }
}

impl<E> From<Unusable> for Failure<E> {
    fn from(reason: Unusable) -> Self {
        Self::Unusable(reason.0)
    }
}

impl<E> From<loftsman_nurbs::Error> for Failure<E> {
    fn from(cause: loftsman_nurbs::Error) -> Self {
        Unusable::from(cause).into()
    }
}

/// Leaves the entity at hand out.
pub fn unusable<T, E: From<Unusable>>(reason: impl Into<String>) -> Result<T, E> {
    Err(Unusable(reason.into()).into())
}
