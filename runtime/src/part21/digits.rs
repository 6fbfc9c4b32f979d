//! Runs of decimal digits, read as blocks of eight bytes in one `u64`, the first byte lowest.

const BLOCK: usize = 8;

/// A block that has `byte` in every place.
pub(super) const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; BLOCK])
}

/// The place of the first byte that has its top bit set; [`BLOCK`] if none has.
#[inline(always)]
pub(super) fn first_marked(block: u64) -> usize {
    ((block & each(0x80)).trailing_zeros() / u8::BITS) as usize
}

/// The block at `at` as digit values, and how many of them, from the first, are digits.
#[inline(always)]
fn block(text: &[u8], at: usize) -> (u64, usize) {
    let rest = text.get(at..).unwrap_or_default();
    let bytes = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
    let values = u64::from_le_bytes(bytes) ^ each(b'0');
    // A byte above 9 gains its top bit. A carry spoils only the bytes after such a byte.
    let above_nine = values.wrapping_add(each(0x80 - 10)) | values;
    (values, first_marked(above_nine))
}

#[cold]
fn padded(rest: &[u8]) -> [u8; BLOCK] {
    let mut bytes = [0; BLOCK];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}

/// The offset after the digits that begin at `at`.
#[inline(always)]
pub(super) fn skip(text: &[u8], mut at: usize) -> usize {
    loop {
        let (_, count) = block(text, at);
        at += count;
        if count < BLOCK {
            return at;
        }
    }
}

/// The number that begins at `at`, unless it is too large, and the offset after it.
#[inline(always)]
pub(super) fn number(text: &[u8], at: usize) -> (Option<u64>, usize) {
    match block(text, at) {
        (_, 0) => (Some(0), at),
        (values, count @ ..BLOCK) => {
            let with_leading_zeros = values << (u8::BITS as usize * (BLOCK - count));
            (Some(combine(with_leading_zeros)), at + count)
        }
        (values, _) => long_number(text, at + BLOCK, combine(values)),
    }
}

/// Eight digit values as one number: 1 2 3 4 5 6 7 8 becomes 12 34 56 78, then 1234 5678.
#[inline(always)]
fn combine(digits: u64) -> u64 {
    // One product adds to each lane `scale` times the lane before it; every second sum is kept.
    let join = |lanes: u64, bits: u32, scale: u64| lanes.wrapping_mul(scale << bits | 1) >> bits;
    let pairs = join(digits, u8::BITS, 10) & 0x00ff_00ff_00ff_00ff;
    let fours = join(pairs, u16::BITS, 100) & 0x0000_ffff_0000_ffff;
    join(fours, u32::BITS, 10_000)
}

fn long_number(text: &[u8], at: usize, leading: u64) -> (Option<u64>, usize) {
    let end = skip(text, at);
    let append =
        |value: u64, digit: &u8| value.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
    (text[at..end].iter().try_fold(leading, append), end)
}
