//! The results, as rows of a Markdown table.

pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub fn heading() {
    println!("{} threads\n", rayon::current_num_threads());
    println!("| Work | Loftsman | Beside | Ratio | Target | Met |\n|---|---|---|---|---|---|");
}

pub fn row(work: &str, ours: &str, beside: &str, ratio: f64, target: Target) {
    let verdict = |met: bool| if met { "yes" } else { "NO" };
    let (target, met) = match target {
        Target::AtLeast(least) => (format!("≥ {least}"), verdict(ratio >= least)),
        Target::AtMost(most) => (format!("≤ {most}"), verdict(ratio <= most)),
        Target::None => (String::new(), ""),
    };
    println!("| {work} | {ours} | {beside} | {} | {target} | {met} |", round(ratio));
}

/// A row whose ratio is how many times faster Loftsman is.
pub fn race(work: &str, ours: f64, peer: &str, theirs: f64, target: Target) {
    row(work, &time(ours), &format!("{peer} {}", time(theirs)), theirs / ours, target);
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", round(seconds * 1e3)) } else { format!("{} s", round(seconds)) }
}

pub fn megabytes(bytes: f64) -> String {
    format!("{} MB", round(bytes / 1e6))
}

pub fn millimetres(metres: f64) -> String {
    format!("{} mm", round(metres * 1e3))
}

/// Three significant digits.
fn round(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}
