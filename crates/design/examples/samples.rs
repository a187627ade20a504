//! Writes the sample files: `cargo run -p loftsman-design --example samples -- samples`.

use loftsman_design::samples;
use std::fs::File;
use std::path::PathBuf;

fn main() -> std::io::Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or("samples".into()));
    for sample in samples::ALL {
        sample.net().write_csv(File::create(folder.join(format!("{}.csv", sample.name)))?)?;
        if let Some(text) = sample.ship_file() {
            std::fs::write(folder.join(format!("{}.toml", sample.name)), text)?;
        }
    }
    std::fs::write(folder.join("bumpy-table.csv"), samples::bumpy_table())
}
