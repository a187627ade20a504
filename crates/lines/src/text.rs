//! Numbers and lists for messages.

/// A number for a message: at most three decimals, without trailing zeros.
pub fn short(value: f64) -> String {
    let text = if value.abs() < 1e12 { format!("{value:.3}") } else { return format!("{value:e}") };
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".into(),
        text => text.into(),
    }
}

/// Items for a message, of which only the first few are spelled out.
pub fn list(items: impl IntoIterator<Item = impl Into<String>>) -> String {
    const SHOWN: usize = 12;
    let items: Vec<String> = items.into_iter().map(Into::into).collect();
    let shown = items[..items.len().min(SHOWN)].join(", ");
    if items.len() > SHOWN { format!("{shown} and {} more", items.len() - SHOWN) } else { shown }
}
