//! Notices when the open files change on disk.

use eframe::egui::Context;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

/// Polling also works on network drives, and for programs that save by replacing the file.
const INTERVAL: Duration = Duration::from_millis(300);

/// When each file was last written and how long it is; `None` while one is missing.
pub(super) type Stamp = Option<Vec<(SystemTime, u64)>>;

pub(super) fn stamp(paths: &[PathBuf]) -> Stamp {
    paths.iter().map(|path| path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok()).collect()
}

/// Watches until it is dropped.
pub(super) struct Watch {
    changed: Arc<AtomicBool>,
}

impl Watch {
    /// Watches for `paths` to differ from `known`.
    pub fn new(context: &Context, paths: Vec<PathBuf>, mut known: Stamp) -> Self {
        let changed = Arc::new(AtomicBool::new(false));
        let (flag, context) = (Arc::downgrade(&changed), context.clone());
        std::thread::spawn(move || {
            let mut before = known.clone();
            loop {
                std::thread::sleep(INTERVAL);
                let Some(flag) = flag.upgrade() else { return };
                let now = stamp(&paths);
                // A file that is still growing is left until it rests.
                if now.is_some() && now == before && now != known {
                    known.clone_from(&now);
                    flag.store(true, Ordering::Relaxed);
                    context.request_repaint();
                }
                before = now;
            }
        });
        Self { changed }
    }

    /// Whether a file has changed since the last call.
    pub fn take_change(&self) -> bool {
        self.changed.swap(false, Ordering::Relaxed)
    }
}
