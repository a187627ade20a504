//! Surfacing every file of a folder.

use crate::{BuildOptions, Error, ExportOptions, Format, ReadOptions, Summary};
use serde::Serialize;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The name of the table that [`build_folder`] writes beside the hulls.
pub const SUMMARY_TABLE: &str = "summary.csv";

/// How to treat each file of a folder.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FolderOptions {
    /// How to read it.
    pub read: ReadOptions,
    /// How to surface it; the options that were [given](BuildOptions::over) override a project's own.
    /// Cancelling its monitor stops the whole folder.
    pub build: BuildOptions,
    /// What to write.
    pub export: ExportOptions,
    /// The formats to write; IGES if there are none.
    pub formats: Vec<Format>,
}

/// What became of one file.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Variant {
    /// The file's name.
    pub file: String,
    /// How it was read.
    pub reading: Vec<String>,
    /// Its hull in figures, with all warnings, unless it failed.
    pub summary: Option<Summary>,
    /// The volume of the closed hull.
    pub volume_m3: Option<f64>,
    /// The files that were written.
    pub outputs: Vec<String>,
    /// Why it failed.
    pub error: Option<String>,
}

impl Variant {
    /// `ok`, `missed` (a tolerance) or `failed`.
    pub fn status(&self) -> &'static str {
        self.summary.as_ref().map_or("failed", |summary| if summary.within_tolerance { "ok" } else { "missed" })
    }
}

/// Surfaces each file in `folder`, several at a time, into `out_dir`, and writes [`SUMMARY_TABLE`]
/// there. A bad file is recorded and passed; hidden files and subfolders are left alone.
///
/// `progress` gets the number of files that are done, and the number of all.
pub fn build_folder(
    folder: &Path,
    out_dir: &Path,
    options: &FolderOptions,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Vec<Variant>, Error> {
    let files = list(folder)?;
    std::fs::create_dir_all(out_dir).map_err(Error::file("write", out_dir))?;
    if std::fs::canonicalize(folder).ok() == std::fs::canonicalize(out_dir).ok() {
        return Err(Error::refused(out_dir.display(), "the results would mix with the inputs; give another folder"));
    }
    let table = out_dir.join(SUMMARY_TABLE);
    crate::check_outputs(&[&table], &files)?;
    progress(0, files.len());
    let (stems, next, done) = (stems(&files), AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || -> Result<Vec<(usize, Variant)>, Error> {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let built = indices.take_while(|&index| index < files.len()).map(|index| {
            let variant = variant(&files[index], &out_dir.join(&stems[index]), options)?;
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, files.len());
            Ok((index, variant))
        });
        built.collect()
    };
    // Threads of our own, unlike nested rayon tasks, hold only one hull each in memory.
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(files.len());
    let shares = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        let joined =
            workers.into_iter().map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.collect::<Result<Vec<_>, _>>()
    })?;
    let mut variants: Vec<(usize, Variant)> = shares.into_iter().flatten().collect();
    variants.sort_by_key(|(index, _)| *index);
    let variants: Vec<Variant> = variants.into_iter().map(|(_, variant)| variant).collect();
    crate::write_atomically(&table, |out| write_table(&variants, out))?;
    Ok(variants)
}

fn list(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(Error::file("read", folder))?;
    // An office program keeps a lock file `~$name` beside an open workbook.
    files.retain(|path| path.is_file() && !file_name(path).starts_with(['.', '~']));
    files.sort();
    if files.is_empty() { Err(Error::refused(folder.display(), "the folder holds no files")) } else { Ok(files) }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// A different name for each file's outputs, also where letter case does not count.
fn stems(files: &[PathBuf]) -> Vec<String> {
    let stem = |path: &PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let folded: Vec<String> = files.iter().map(|path| stem(path).to_lowercase()).collect();
    let mut taken = std::collections::HashSet::new();
    let names = files.iter().zip(&folded).map(|(path, own)| {
        let mut name =
            if folded.iter().filter(|other| *other == own).count() > 1 { file_name(path) } else { stem(path) };
        while !taken.insert(name.to_lowercase()) {
            name.push('_');
        }
        name
    });
    names.collect()
}

/// Fails only when cancelled.
fn variant(file: &Path, stem: &Path, options: &FolderOptions) -> Result<Variant, Error> {
    let mut variant = Variant { file: file_name(file), ..Variant::default() };
    let attempt = std::panic::AssertUnwindSafe(|| surface(file, stem, options, &mut variant));
    variant.error = match std::panic::catch_unwind(attempt) {
        Ok(Err(error)) if error.is_cancelled() => return Err(error),
        Ok(result) => result.err().map(|error| error.to_string()),
        Err(_) => Some(format!("{}: a fault in Loftsman stopped this hull; please report it", file.display())),
    };
    Ok(variant)
}

fn surface(file: &Path, stem: &Path, options: &FolderOptions, variant: &mut Variant) -> Result<(), Error> {
    let input = crate::open(&[file], &options.read)?;
    variant.reading = input.reading.clone();
    let model = crate::build(&input, &options.build.over(input.options()))?;
    let formats = if options.formats.is_empty() { &[Format::Iges] } else { &options.formats[..] };
    let outputs: Vec<PathBuf> =
        formats.iter().map(|format| stem.with_added_extension(format.extensions()[0])).collect();
    let mut summary = crate::summarise(&model);
    let exported = crate::export(&model, &outputs, &options.export)?;
    summary.within_tolerance &= exported.within_tolerance;
    summary.warnings = [input.warnings, summary.warnings, exported.warnings].concat();
    summary.diagnostics = [input.diagnostics, summary.diagnostics, exported.diagnostics].concat();
    variant.outputs = outputs.iter().map(|path| file_name(path)).collect();
    (variant.summary, variant.volume_m3) = (Some(summary), exported.volume_m3);
    Ok(())
}

fn write_table(variants: &[Variant], out: impl Write) -> io::Result<()> {
    const FIGURES: [&str; 7] =
        ["patches", "control_points", "area_m2", "max_distance_mm", "max_gap_mm", "max_angle_deg", "volume_m3"];
    // A spreadsheet would run a cell that starts with a sign as a formula.
    let text =
        |words: String| if words.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{words}") } else { words };
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(["file", "status"].into_iter().chain(FIGURES).chain(["outputs", "messages"]))?;
    for variant in variants {
        let figures = variant.summary.as_ref().map_or([None; FIGURES.len()], |hull| {
            let counts = [hull.patches, hull.control_points].map(|count| Some(count as f64));
            let distance = hull.distance.as_ref().map(|distance| distance.max_mm);
            [
                counts[0],
                counts[1],
                Some(hull.area_m2),
                distance,
                Some(hull.max_gap_mm),
                Some(hull.max_angle_deg),
                variant.volume_m3,
            ]
        });
        let figures =
            figures.map(|figure| figure.map_or(String::new(), |value| ((value * 1e6).round() / 1e6).to_string()));
        let messages = variant.error.iter().chain(variant.summary.iter().flat_map(|hull| &hull.warnings));
        let messages: Vec<String> = messages.map(|message| message.replace('\n', " ")).collect();
        let last = [variant.outputs.join(" "), messages.join(" | ")].map(text);
        writer.write_record(
            [text(variant.file.clone()), variant.status().into()].into_iter().chain(figures).chain(last),
        )?;
    }
    writer.flush()
}
