//! Reads a hull's lines, says how, and writes the net: `read FILE... [--lpp 120 ...] > net.csv`.

use loftsman_import::{Options, Setting, read_all};

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let (mut options, mut files) = (Options::default(), Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match Setting::ALL.iter().find(|setting| setting.flag() == argument) {
            Some(&setting) => options.set(setting, &arguments.next().unwrap_or_default())?,
            None if argument == "--drop-suspects" => options.drop_suspects = true,
            None => files.push((std::fs::read(&argument)?, argument)),
        }
    }
    let files: Vec<(&str, &[u8])> = files.iter().map(|(bytes, name)| (name.as_str(), bytes.as_slice())).collect();
    let import = read_all(&files, &options)?;
    eprintln!("{}", import.report);
    import.report.cautions().iter().for_each(|caution| eprintln!("warning: {caution}"));
    Ok(import.net.write_csv(std::io::stdout().lock())?)
}

fn main() -> std::process::ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            std::process::ExitCode::from(2)
        },
        |()| std::process::ExitCode::SUCCESS,
    )
}
