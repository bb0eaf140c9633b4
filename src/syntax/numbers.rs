//! Floating-point numbers as JavaScript reads and writes them.

/// A number as a result or a term shows it. Unlike `toString`, it keeps the sign of `-0`.
pub fn with_number_text<T>(number: f64, take: impl FnOnce(&str) -> T) -> T {
    const EXACT: f64 = (1u64 << 53) as f64;
    let whole = number as i64;
    match whole as f64 == number && number.abs() < EXACT {
        true if number == 0.0 && number.is_sign_negative() => take("-0"),
        true => take(itoa::Buffer::new().format(whole)),
        false => take(ryu_js::Buffer::new().format(number)),
    }
}

/// Digits in a base that is a power of two, rounded once, to the nearest number.
pub fn parse_digits(digits: &str, radix: u32) -> Option<f64> {
    let bits = radix.ilog2();
    let (mut leading, mut dropped_bits) = (0u128, 0i32);
    for digit in digits.chars() {
        let digit = u128::from(digit.to_digit(radix)?);
        if leading >> 100 == 0 {
            leading = leading << bits | digit;
        } else {
            (leading, dropped_bits) = (leading | u128::from(digit != 0), dropped_bits.saturating_add(bits as i32));
        }
    }
    (!digits.is_empty()).then(|| leading as f64 * 2f64.powi(dropped_bits))
}

/// JavaScript's `Number(text)`.
pub fn parse_number(text: &str) -> f64 {
    let text = text.trim_matches(|space: char| (space.is_whitespace() && space != '\u{85}') || space == '\u{feff}');
    let radix = match text.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ => 10,
    };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // Rust also reads `inf` and `nan`, in any letter case.
    let is_decimal =
        unsigned == "Infinity" || unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    match radix {
        10 if text.is_empty() => Some(0.0),
        10 => text.parse().ok().filter(|_| is_decimal),
        _ => parse_digits(&text[2..], radix),
    }
    .unwrap_or(f64::NAN)
}
