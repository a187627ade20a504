//! IGES text is printable ASCII. Everything else travels as `\U+XXXX`, as it does in DXF.

const ESCAPE: &str = "\\U+";

pub(crate) fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        if (' '..='~').contains(&letter) && !text[at..].starts_with(ESCAPE) {
            out.push(letter);
        } else {
            out.extend(letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("{ESCAPE}{unit:04X}")));
        }
    }
    out
}

/// Bytes that are not UTF-8 are taken as Latin-1; they only ever name things.
pub(crate) fn unescape(bytes: &[u8]) -> String {
    let text = String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().map(|&b| char::from(b)).collect());
    let mut parts = text.split(ESCAPE);
    let mut units: Vec<u16> = parts.next().unwrap_or_default().encode_utf16().collect();
    for part in parts {
        match part.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            Some(unit) => units.extend([unit].into_iter().chain(part[4..].encode_utf16())),
            None => units.extend(ESCAPE.encode_utf16().chain(part.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units)
}
