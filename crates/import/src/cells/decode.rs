//! Bytes to text.

use crate::words;
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// This much of a file decides its encoding.
const SAMPLE_BYTES: usize = 1 << 16;

/// The text with `\n` line ends, and the encoding it was in.
pub fn decode(bytes: &[u8]) -> (String, &'static Encoding) {
    let (text, encoding, _) = detect(bytes).decode(bytes);
    (text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"), encoding)
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros = |start: usize| sample.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > sample.len() / 4 && even < odd / 8 => return UTF_16LE,
        (even, odd) if even > sample.len() / 4 && odd < even / 8 => return UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => return UTF_8,
        _ => {}
    }
    // Only headers depend on the code page, so take the one in which most of them mean something.
    let known_words = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(sample).0;
        let cells = text.split([',', ';', '\t', '\n']).filter(|cell| !cell.is_ascii());
        cells.filter(|cell| words::has_native_word(cell)).count()
    };
    [UTF_8, WINDOWS_1251, BIG5, SHIFT_JIS, GBK, EUC_KR, WINDOWS_1252]
        .into_iter()
        .max_by_key(known_words)
        .unwrap_or(WINDOWS_1252)
}
