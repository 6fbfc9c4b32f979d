//! Runs of decimal digits, eight bytes at a time.

const ONES: u64 = 0x0101_0101_0101_0101;

/// The eight bytes at `at` as digit values, and how many of them, from the first, are digits.
#[inline(always)]
fn block(text: &[u8], at: usize) -> (u64, usize) {
    let rest = text.get(at..).unwrap_or_default();
    let bytes = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
    let values = u64::from_le_bytes(bytes) ^ (ONES * 0x30);
    // A byte above 9 gains its top bit. A carry spoils only the bytes after such a byte.
    let others = (values.wrapping_add(ONES * 0x76) | values) & (ONES * 0x80);
    (values, others.trailing_zeros() as usize / 8)
}

#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    let mut bytes = [0; 8];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}

/// The offset after the digits that begin at `at`.
#[inline(always)]
pub(super) fn skip(text: &[u8], mut at: usize) -> usize {
    loop {
        let (_, count) = block(text, at);
        at += count;
        if count < 8 {
            return at;
        }
    }
}

/// The number that begins at `at`, unless it is too large, and the offset after it.
#[inline(always)]
pub(super) fn number(text: &[u8], at: usize) -> (Option<u64>, usize) {
    match block(text, at) {
        (_, 0) => (Some(0), at),
        (values, count @ ..8) => (Some(combine(values << (64 - 8 * count))), at + count),
        (values, _) => long_number(text, at + 8, combine(values)),
    }
}

/// Eight digit values, the most significant in the lowest byte, as one number.
#[inline(always)]
fn combine(values: u64) -> u64 {
    let pairs = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

fn long_number(text: &[u8], at: usize, leading: u64) -> (Option<u64>, usize) {
    let end = skip(text, at);
    let append =
        |value: u64, digit: &u8| value.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
    (text[at..end].iter().try_fold(leading, append), end)
}
