/// Older steps are forgotten, which bounds the memory that a long day's work takes.
const MOST_STEPS: usize = 200;

/// Undo and redo by snapshots, and whether the present one has been saved.
///
/// ```
/// let mut history = loftsman_design::History::new("parent");
/// history.commit("change");
/// assert!(history.is_dirty() && history.undo());
/// assert_eq!((*history.current(), history.is_dirty()), ("parent", false));
/// ```
#[derive(Clone, Debug)]
pub struct History<T> {
    steps: Vec<T>,
    present: usize,
    saved: Option<usize>,
}

impl<T> History<T> {
    /// A history that starts from a saved `state`.
    pub fn new(state: T) -> Self {
        Self { steps: vec![state], present: 0, saved: Some(0) }
    }

    /// A history that starts from a `state` that is in no file yet.
    pub fn unsaved(state: T) -> Self {
        Self { saved: None, ..Self::new(state) }
    }

    /// The present state.
    pub fn current(&self) -> &T {
        &self.steps[self.present]
    }

    /// Makes `state` the present, and drops what could have been redone.
    pub fn commit(&mut self, state: T) {
        self.steps.truncate(self.present + 1);
        self.saved = self.saved.filter(|&saved| saved <= self.present);
        self.steps.push(state);
        if self.steps.len() > MOST_STEPS + 1 {
            self.steps.remove(0);
            self.saved = self.saved.and_then(|saved| saved.checked_sub(1));
        }
        self.present = self.steps.len() - 1;
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        self.present > 0
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        self.present + 1 < self.steps.len()
    }

    /// Goes one step back, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        let possible = self.can_undo();
        self.present -= usize::from(possible);
        possible
    }

    /// Goes one step forward, and says whether there was one.
    pub fn redo(&mut self) -> bool {
        let possible = self.can_redo();
        self.present += usize::from(possible);
        possible
    }

    /// Whether the present state is not the saved one.
    pub fn is_dirty(&self) -> bool {
        self.saved != Some(self.present)
    }

    /// Notes that the present state has been saved.
    pub fn mark_saved(&mut self) {
        self.saved = Some(self.present);
    }
}
