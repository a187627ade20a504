use crate::Error;
use serde::de::DeserializeOwned;

/// Reads TOML, with the line of any fault in a one-line message.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    let text = text.trim_start_matches('\u{feff}');
    toml::from_str(text).map_err(|error| {
        let place = error.span().filter(|span| span.end > 0).map(|span| {
            let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
            format!("line {line}: ")
        });
        Error::File(format!("{}{}", place.unwrap_or_default(), error.message().trim()))
    })
}
