//! The spelling of tokens other than strings.

/// Marks a token whose text is malformed, and has been reported.
pub const DAMAGED: u32 = 1 << 31;

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

pub fn is_upper(byte: u8) -> bool {
    byte.is_ascii_uppercase() || byte == b'_'
}

pub fn is_name_byte(byte: u8) -> bool {
    is_upper(byte) || byte.is_ascii_digit()
}

/// The offset of the first byte at or after `from` that fails `test`.
#[inline]
pub fn skip(text: &[u8], mut from: usize, test: impl Fn(u8) -> bool) -> usize {
    while text.get(from).is_some_and(|&byte| test(byte)) {
        from += 1;
    }
    from
}

/// The first eight bytes as digit values, and how many of them are digits.
#[inline]
fn leading_digits(bytes: &[u8; 8]) -> (u64, usize) {
    let values = u64::from_le_bytes(*bytes) ^ 0x3030_3030_3030_3030;
    let others = (values.wrapping_add(0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080;
    (values, others.trailing_zeros() as usize / 8)
}

/// The number that `text` starts with and its length. `None` if there is no digit, or it does not fit.
#[inline(always)]
pub fn digits(text: &[u8]) -> Option<(u64, usize)> {
    if let Some((values, length @ 1..)) = text.first_chunk().map(leading_digits)
        && (length < 8 || !text.get(8).is_some_and(u8::is_ascii_digit))
    {
        // Neighbouring digits are joined in three multiplications, which spares a loop of unpredictable length.
        let values = values << (64 - 8 * length);
        let pairs = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
        return Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, length));
    }
    many_digits(text)
}

#[inline(never)]
fn many_digits(text: &[u8]) -> Option<(u64, usize)> {
    let length = skip(text, 0, |byte| byte.is_ascii_digit());
    let value =
        text[..length].iter().try_fold(0u64, |sum, digit| sum.checked_mul(10)?.checked_add(u64::from(digit - b'0')))?;
    (length > 0).then_some((value, length))
}

/// Whether the well-formed number that `text` starts with is a real rather than an integer.
#[inline(always)]
pub fn is_real(text: &[u8]) -> bool {
    let end = match text.get(1..).and_then(<[u8]>::first_chunk).map(leading_digits) {
        Some((_, length @ 0..8)) => 1 + length,
        _ => skip(text, 1, |byte| byte.is_ascii_digit()),
    };
    text.get(end) == Some(&b'.')
}

pub fn is_keyword(word: &[u8]) -> bool {
    word.first().is_some_and(|&byte| is_upper(byte)) && word.iter().all(|&byte| is_name_byte(byte))
}

pub fn is_enumeration(word: &[u8]) -> bool {
    matches!(word, [b'.', name @ .., b'.'] if is_keyword(name))
}

pub fn is_binary(word: &[u8]) -> bool {
    matches!(word, [b'"', b'0'..=b'3', hex @ .., b'"'] if hex.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F')))
}

pub fn is_number(word: &[u8]) -> bool {
    let signed_digits = |from: usize| {
        let first = from + usize::from(matches!(word.get(from), Some(b'+' | b'-')));
        Some(skip(word, first, |byte| byte.is_ascii_digit())).filter(|&end| end > first)
    };
    let Some(mut end) = signed_digits(0) else { return false };
    if word.get(end) == Some(&b'.') {
        end = skip(word, end + 1, |byte| byte.is_ascii_digit());
        if word.get(end) == Some(&b'E') {
            return signed_digits(end + 1) == Some(word.len());
        }
    }
    end == word.len()
}
