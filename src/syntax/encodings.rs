//! From the bytes of a file, as people save one, to its text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::semantics::to_unix_line_ends;

/// UTF-16 without a byte-order mark shows as a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high_half = |parity: usize| {
        bytes.len().is_multiple_of(2) && zeros(parity) * 3 > bytes.len() && zeros(1 - parity) * 20 < bytes.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(parity, _)| is_high_half(parity)).map(|(_, encoding)| encoding)
}

/// Reads as UTF-8 what is valid there, and each other byte as Windows-1252.
fn mixed(bytes: &[u8]) -> String {
    let pieces = bytes
        .utf8_chunks()
        .map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    pieces.flatten().collect()
}

/// The text in `bytes`, with `\n` line ends; nothing if they are not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) =
        Encoding::for_bom(bytes).or(unmarked_utf16(bytes).map(|encoding| (encoding, 0))).unwrap_or((UTF_8, 0));
    let exact = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let is_guess = exact.is_none();
    let text = exact.unwrap_or_else(|| mixed(&bytes[mark..]).into());
    let zeros = text.bytes().filter(|&byte| byte == 0).count();
    let controls = text.chars().filter(|character| character.is_control() && !character.is_whitespace()).count();
    // A program may hold a few control characters in its strings.
    let is_binary = if is_guess {
        zeros > 0 || controls * 20 > text.len()
    } else {
        text.starts_with(['\0', '\u{7f}']) || (zeros > 1 && zeros * 5 > text.len())
    };
    (!is_binary).then(|| to_unix_line_ends(text.into_owned()))
}
