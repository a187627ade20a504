//! What the window remembers from one start to the next: its layout and the recent files.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

const MOST_RECENT: usize = 8;
/// The least size of the window, in points. The buttons beside the menus need this width.
pub(super) const SMALLEST: [f32; 2] = [940.0, 560.0];

/// The folder for what Loftsman keeps on the user's behalf.
pub(super) fn data_folder() -> Option<PathBuf> {
    Some(dirs::data_local_dir()?.join("loftsman"))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    /// The size of the window when it is not maximised, in points.
    pub size: [f32; 2],
    pub maximised: bool,
    pub side_width: f32,
    pub table_height: f32,
    pub shows_table: bool,
    pub four_views: bool,
    /// The files of each hull that was opened or saved, the latest first.
    pub recent: Vec<Vec<PathBuf>>,
}

impl Default for Preferences {
    fn default() -> Self {
        let (maximised, shows_table, four_views, recent) = Default::default();
        Self {
            size: [1400.0, 900.0],
            maximised,
            side_width: 430.0,
            table_height: 260.0,
            shows_table,
            four_views,
            recent,
        }
    }
}

impl Preferences {
    fn path() -> Option<PathBuf> {
        Some(data_folder()?.join("window.toml"))
    }

    /// The saved preferences. A missing or damaged file gives the defaults, since nothing of worth is lost.
    pub fn load() -> Self {
        let text = Self::path().and_then(|path| std::fs::read_to_string(path).ok());
        let is_sane = |own: &Self| {
            own.size.iter().chain([&own.side_width, &own.table_height]).all(|side| (50.0..=16384.0).contains(side))
        };
        text.and_then(|text| toml::from_str(&text).ok()).filter(is_sane).unwrap_or_default()
    }

    /// Returns `None` if they could not be written, which is not worth an interruption.
    pub fn save(&self) -> Option<()> {
        let (path, text) = (Self::path()?, toml::to_string(self).ok()?);
        std::fs::create_dir_all(path.parent()?).ok()?;
        loftsman_workflow::write_atomically(&path, |out| out.write_all(text.as_bytes())).ok()
    }

    pub fn add_recent(&mut self, paths: &[PathBuf]) {
        // TOML holds only Unicode.
        let absolute = paths.iter().map(|path| std::path::absolute(path).ok().filter(|path| path.to_str().is_some()));
        let Some(paths) = absolute.collect::<Option<Vec<_>>>().filter(|paths| !paths.is_empty()) else { return };
        self.recent.retain(|known| *known != paths);
        self.recent.insert(0, paths);
        self.recent.truncate(MOST_RECENT);
    }
}
