//! From bytes to text, in the encodings and line ends that editors and shells write.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use miette::{Result, bail, ensure};

use super::Source;

impl Source {
    /// UTF-8 or UTF-16, with or without a byte-order mark, or else Latin-1. Lines end in `\n`.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source> {
        ensure!(
            !bytes.starts_with(b"\xff\xfe\0\0") && !bytes.starts_with(b"\0\0\xfe\xff"),
            "{name} is in UTF-32; save it as UTF-8"
        );
        let (encoding, mark_bytes) = Encoding::for_bom(bytes).unwrap_or((unmarked(bytes), 0));
        let body: &[u8] = &bytes[mark_bytes..];
        let text = match encoding.decode_without_bom_handling_and_without_replacement(body) {
            Some(text) => text,
            None if encoding == UTF_8 => mixed(body).into(),
            None => bail!("{name} is binary, or damaged UTF-16; save it as UTF-8 text"),
        };
        // Some editors add a second mark at the start, and DOS tools a Ctrl-Z at the end.
        let text: &str = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches(['\x1a', '\0']);
        ensure!(!text.contains('\0'), "{name} is binary, not text");
        Ok(Source {
            name: name.to_owned(),
            text: text
                .replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', "\n"),
        })
    }
}

/// Latin-1 for the bytes that are not UTF-8, since one pasted comment can leave a file with both.
fn mixed(bytes: &[u8]) -> String {
    let mut text: String = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Our files are mostly ASCII, so in UTF-16 most second bytes are zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let mostly_zero = |first: usize| -> bool {
        let zeros = bytes.iter().skip(first).step_by(2).filter(|b| **b == 0);
        zeros.count() > bytes.len() / 4
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}
