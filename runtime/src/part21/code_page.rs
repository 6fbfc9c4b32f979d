//! The code page of unescaped text: the one that a user names, or one that is likelier than the default.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};
use foldhash::HashSet;

use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;

/// How much unescaped text is looked at.
const SAMPLE_BYTES: usize = 64 << 10;
/// From this many bytes above ASCII on, the detector alone is believed.
const AMPLE_EVIDENCE: usize = 200;
/// No western word has so many accented letters in a row.
const LONGEST_RUN: usize = 3;
/// The signs that western text may have between two letters.
const SIGNS_IN_WORDS: &str = "’‘´·–—×°…ªºµ\u{a0}\u{ad}";
/// Signs that western text hardly has, and that are common bytes of other code pages.
const RARE_SIGNS: &str = "ƒ†‡ˆ‹›˜¤¦¨¬¯¸";

pub(crate) fn named_in(options: &ReadOptions) -> Result<Option<&'static Encoding>> {
    let find = |label: &String| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let message = format!(
                "there is no encoding {label:?}; labels are such as gbk, shift_jis and windows-1251"
            );
            Error::new(ErrorKind::NotFound, message)
        })
    };
    options.encoding.as_ref().map(find).transpose()
}

/// The code page that the strings in `text` are more likely in, if they look unlike Windows-1252.
pub(super) fn likelier_than_1252(text: &[u8]) -> Option<&'static Encoding> {
    let sample = sample(text);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_ample = sample.iter().filter(|byte| !byte.is_ascii()).count() >= AMPLE_EVIDENCE;
    let western = WINDOWS_1252.decode_without_bom_handling(&sample).0;
    let reads_alike = guess.decode_without_bom_handling(&sample).0 == western;
    // On a few words the detector often errs, so then they must look wrong as well.
    let is_doubtful = looks_wrong(&western) || (is_ample && has_words(&western));
    (!reads_alike && is_doubtful).then_some(guess)
}

/// The first pieces between quotes that are not UTF-8, each once.
fn sample(text: &[u8]) -> Vec<u8> {
    let (mut sample, mut seen) = (Vec::new(), HashSet::default());
    let mut start = 0;
    for quote in memchr::memchr_iter(b'\'', text) {
        let piece = &text[std::mem::replace(&mut start, quote + 1)..quote];
        if std::str::from_utf8(piece).is_err() && seen.insert(piece) {
            sample.extend(piece.iter().filter(|byte| !matches!(byte, b'\r' | b'\n')));
            sample.push(b' ');
        }
        if sample.len() >= SAMPLE_BYTES {
            break;
        }
    }
    sample
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !"ƒˆªºµ".contains(c)
}

/// Whether accented letters are most of what is not ASCII, as opposed to signs such as `°` and `²`.
fn has_words(text: &str) -> bool {
    let others = || text.chars().filter(|c| !c.is_ascii());
    others().filter(|&c| is_letter(c)).count() * 2 > others().count()
}

fn looks_wrong(text: &str) -> bool {
    let is_rare = |c: char| (!c.is_ascii() && c.is_control()) || RARE_SIGNS.contains(c);
    let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
    // A backslash is a common second byte, and superscripts are letters in Central Europe.
    let pairs = || text.chars().zip(text.chars().skip(1));
    let has_odd_pair = pairs().any(|(sign, next)| match next {
        '\\' => !sign.is_ascii() && !is_letter(sign),
        _ => "¹³".contains(sign) && next.is_lowercase(),
    });
    has_odd_pair
        || text.contains(is_rare)
        || words.any(|word| is_no_word(&Vec::from_iter(word.chars())))
}

fn is_no_word(word: &[char]) -> bool {
    let is_foreign =
        |run: &[char]| run.iter().all(|c| !c.is_ascii()) && run.iter().any(|&c| is_letter(c));
    let splits_letters = |three: &[char]| match *three {
        // As in `m²K`.
        ['m', '²' | '³', _] => false,
        [before, sign, after] => {
            is_letter(before)
                && is_letter(after)
                && !is_letter(sign)
                && !SIGNS_IN_WORDS.contains(sign)
        }
        _ => false,
    };
    (word.len() > 1 && is_foreign(word))
        || word.windows(LONGEST_RUN + 1).any(is_foreign)
        || word.windows(3).any(splits_letters)
}
