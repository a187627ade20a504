//! Saves unsaved work aside as it is made, so that it outlives a crash or a power cut.
//!
//! Each window has a folder of its own and holds a lock in it. The system lets go of a lock when its
//! process ends, however it ends, so a folder whose lock is free holds work to offer.

use super::preferences::data_folder;
use crate::job::Outcome;
use loftsman_design::Project;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

const LOCK: &str = "lock";

/// A locked folder that holds one project, under the hull's name.
pub(super) struct Kept {
    pub path: PathBuf,
    lock: File,
}

impl Kept {
    /// The work that ended windows have left, the latest first.
    pub fn abandoned() -> Vec<Self> {
        let folders = root().and_then(|root| fs::read_dir(root).ok()).into_iter().flatten().flatten();
        let mut found: Vec<Self> = folders.filter_map(|folder| Self::adopt(&folder.path())).collect();
        found.sort_by_key(|kept| std::cmp::Reverse(kept.modified()));
        found
    }

    fn adopt(folder: &Path) -> Option<Self> {
        let lock = File::options().write(true).open(folder.join(LOCK)).ok()?;
        lock.try_lock().ok()?;
        let mut files = fs::read_dir(folder).ok()?.flatten().map(|file| file.path());
        Some(Self { path: files.find(|path| path.extension().is_some_and(|found| found == Project::EXTENSION))?, lock })
    }

    fn create(name: &str) -> std::io::Result<Self> {
        let root = root().ok_or_else(|| std::io::Error::other("the user has no data folder"))?;
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let folder = root.join(format!("{}-{}", now.as_millis(), std::process::id()));
        fs::create_dir_all(&folder)?;
        let lock = File::create(folder.join(LOCK))?;
        lock.lock()?;
        Ok(Self { path: folder.join(format!("{name}.{}", Project::EXTENSION)), lock })
    }

    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    pub fn modified(&self) -> Option<SystemTime> {
        self.path.metadata().ok()?.modified().ok()
    }

    pub fn discard(self) {
        // Windows does not delete a file that is open. What stays behind is only offered once more.
        drop(self.lock);
        let _ = self.path.parent().map(fs::remove_dir_all);
    }
}

fn root() -> Option<PathBuf> {
    Some(data_folder()?.join("recovery"))
}

#[derive(Default)]
pub(super) struct Recovery {
    kept: Option<Kept>,
    /// The revision that was last seen, and whether it was unsaved.
    seen: Option<(u64, bool)>,
}

impl Recovery {
    /// Keeps the `unsaved` project under its hull's name, or drops the copy if there is none.
    pub fn follow(&mut self, revision: u64, unsaved: Option<(&str, &Project)>) -> Outcome<()> {
        let now = Some((revision, unsaved.is_some()));
        if std::mem::replace(&mut self.seen, now) == now {
            return Ok(());
        }
        if let Some(kept) = self.kept.take_if(|kept| unsaved.is_none_or(|(name, _)| name != kept.name())) {
            kept.discard();
        }
        let Some((name, project)) = unsaved else { return Ok(()) };
        let failure = |error: &dyn std::fmt::Display| {
            format!("The edits could not be saved aside ({error}); save the project yourself.")
        };
        let kept = match self.kept.take() {
            Some(kept) => kept,
            None => Kept::create(name).map_err(|error| failure(&error))?,
        };
        loftsman_workflow::save_project(&self.kept.insert(kept).path, project).map_err(|error| failure(&error))
    }

    /// Takes over abandoned work that has been opened, so that it is never without a copy.
    pub fn adopt(&mut self, kept: Kept) {
        self.kept.replace(kept).into_iter().for_each(Kept::discard);
    }
}
