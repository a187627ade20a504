//! Writing files so that a failure leaves the old ones as they were.

use crate::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

/// Writes `path` through `write`; an existing file is replaced only when all went well.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut batch = Batch::default();
    batch.add(path, write)?;
    batch.commit()
}

/// Refuses `outputs` that cannot be written, that repeat, or that are among the `inputs`.
///
/// Call it before long work, so that a mistyped name costs no time.
pub fn check_outputs(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| fs::canonicalize(input).ok()).collect();
    let mut targets = Vec::new();
    for output in outputs.iter().map(AsRef::as_ref) {
        let target = resolve(output)?;
        if inputs.contains(&target) {
            return Err(Error::refused(output.display(), "this is also the input; give the output another name"));
        }
        if targets.contains(&target) {
            return Err(Error::refused(output.display(), "this output is named twice; name it once"));
        }
        targets.push(target);
    }
    Ok(())
}

/// The file that writing to `path` would replace, with links followed.
fn resolve(path: &Path) -> Result<PathBuf, Error> {
    let refuse = |problem: &str| Err(Error::refused(path.display(), problem));
    match fs::metadata(path) {
        Ok(found) if !found.is_file() => refuse("this is a folder or a device; name a file to write"),
        Ok(found) if found.permissions().readonly() => {
            refuse("the file is read-only; make it writable or name another")
        }
        Ok(_) => fs::canonicalize(path).map_err(Error::file("write", path)),
        Err(_) => {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            match (fs::canonicalize(folder), path.file_name()) {
                (Ok(folder), Some(name)) if folder.is_dir() => Ok(folder.join(name)),
                (_, None) => refuse("this is no file name; name a file to write"),
                _ => refuse(&format!("there is no folder {}; create it first", folder.display())),
            }
        }
    }
}

/// Files that are complete but do not have their names yet. Dropping it removes them.
#[derive(Default)]
pub(crate) struct Batch {
    files: Vec<(NamedTempFile, PathBuf)>,
}

impl Batch {
    pub fn add(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let target = resolve(path)?;
        let file = stage(&target, write).map_err(Error::file("write", path))?;
        self.files.push((file, target));
        Ok(())
    }

    /// Gives every file its name. If one cannot have it, as when Windows holds the old file open for
    /// another program, the old files come back.
    pub fn commit(self) -> Result<(), Error> {
        let (count, mut replaced) = (self.files.len(), Vec::new());
        for (index, (file, target)) in self.files.into_iter().enumerate() {
            // Nothing can fail after the last file, so it replaces the old one in a single step.
            let outcome = if index + 1 < count {
                set_aside(&target).map(|old| replaced.push((old, target.clone())))
            } else {
                Ok(())
            };
            if let Err(cause) = outcome.and_then(|()| file.persist(&target).map_err(|failure| failure.error)) {
                replaced.into_iter().for_each(|(old, target)| restore(old, &target));
                return Err(Error::file("write", &target)(cause));
            }
        }
        Ok(())
    }
}

/// Moves an existing file to a temporary name, where it is removed when the result is dropped.
fn set_aside(target: &Path) -> io::Result<Option<TempPath>> {
    let aside = temporary_file(target)?.into_temp_path();
    match fs::rename(target, &aside) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        outcome => outcome.map(|()| Some(aside)),
    }
}

/// Undoes a replacement. An old file that cannot have its name back is kept under the temporary one.
fn restore(old: Option<TempPath>, target: &Path) {
    match old.map(|old| old.persist(target)) {
        Some(Ok(())) => {}
        Some(Err(failure)) => _ = failure.path.keep(),
        None => _ = fs::remove_file(target),
    }
}

/// A new file beside `target`. The library's own are private to their owner; an output should not be.
fn temporary_file(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    tempfile::Builder::new().prefix(".loftsman-").make_in(folder, |path| File::create_new(path))
}

fn stage(target: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<NamedTempFile> {
    let file = temporary_file(target)?;
    if let Ok(old) = fs::metadata(target) {
        file.as_file().set_permissions(old.permissions())?;
    }
    let mut out = BufWriter::with_capacity(1 << 16, file.as_file());
    write(&mut out)?;
    out.flush()?;
    drop(out);
    file.as_file().sync_all()?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_that_cannot_be_replaced_brings_the_others_back() {
        for locked in 0..3 {
            let folder = tempfile::tempdir().unwrap();
            let mut paths = vec![folder.path().join("old"), folder.path().join("new")];
            fs::write(&paths[0], "old").unwrap();
            paths.insert(locked, folder.path().join("locked"));
            let mut batch = Batch::default();
            paths.iter().for_each(|path| batch.add(path, |out| out.write_all(b"new")).unwrap());
            // No system renames a folder and a file onto each other, so this acts like a lock on Windows.
            fs::create_dir(&paths[locked]).unwrap();

            assert!(batch.commit().unwrap_err().to_string().contains("locked: cannot write"));
            assert_eq!(fs::read(folder.path().join("old")).unwrap(), b"old");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
        }
    }

    #[test]
    fn a_failure_leaves_every_old_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["a", "b"].map(|name| folder.path().join(name));
        write_atomically(&first, |out| out.write_all(b"old")).unwrap();

        let mut batch = Batch::default();
        batch.add(&first, |out| out.write_all(b"new")).unwrap();
        let failure = batch.add(&second, |out| out.write_all(b"half").and(Err(io::ErrorKind::StorageFull.into())));
        assert!(failure.unwrap_err().to_string().ends_with("free some space"));
        drop(batch);

        assert_eq!(fs::read(&first).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
