//! Schema files as editors save them, decoded so that they can be encoded again.

/// How a file stored its text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Encoding {
    charset: Charset,
    byte_order_mark: bool,
    line_end: &'static str,
    /// Decoding replaced something, so the text no longer holds the whole file.
    damaged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Charset {
    Utf8,
    Utf16Little,
    Utf16Big,
    Windows1252,
}

/// What Windows-1252 has at 0x80 to 0x9F; elsewhere it equals Latin-1. This one row spares every
/// build script the compilation of a whole encoding library.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub(super) fn decode(bytes: &[u8]) -> (String, Encoding) {
    let (charset, byte_order_mark, body) = match bytes {
        [0xff, 0xfe, rest @ ..] => (Charset::Utf16Little, true, rest),
        [0xfe, 0xff, rest @ ..] => (Charset::Utf16Big, true, rest),
        [0xef, 0xbb, 0xbf, rest @ ..] => (Charset::Utf8, true, rest),
        // A schema starts with an ASCII character, which shows the byte order.
        [1..=255, 0, ..] => (Charset::Utf16Little, false, bytes),
        [0, 1..=255, ..] => (Charset::Utf16Big, false, bytes),
        _ => (Charset::Utf8, false, bytes),
    };
    let mut encoding = Encoding {
        charset,
        byte_order_mark,
        line_end: "\n",
        damaged: false,
    };
    let mut text = match charset {
        Charset::Utf16Little => encoding.decode_utf16(body, u16::from_le_bytes),
        Charset::Utf16Big => encoding.decode_utf16(body, u16::from_be_bytes),
        _ => str::from_utf8(body).map(str::to_owned).unwrap_or_else(|_| {
            encoding.charset = Charset::Windows1252;
            body.iter().map(|&byte| from_windows_1252(byte)).collect()
        }),
    };
    // Editors and old systems pad files with these.
    let is_padding = |c: char| matches!(c, '\0' | '\u{1a}');
    let content = text
        .trim_end_matches(|c: char| is_padding(c) || c.is_whitespace())
        .len();
    if let Some(padding) = text[content..].find(is_padding) {
        text.truncate(content + padding);
    }
    if text.contains('\r') {
        if let Some(at) = text
            .find(['\r', '\n'])
            .filter(|&at| text[at..].starts_with('\r'))
        {
            encoding.line_end = if text[at..].starts_with("\r\n") {
                "\r\n"
            } else {
                "\r"
            };
        }
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    (text, encoding)
}

fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

fn to_windows_1252(character: char) -> Option<u8> {
    match u8::try_from(character) {
        Ok(byte @ (..0x80 | 0xa0..)) => Some(byte),
        _ => (0x80..=0x9f).find(|&byte| from_windows_1252(byte) == character),
    }
}

impl Encoding {
    fn decode_utf16(&mut self, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
        let (pairs, odd) = bytes.as_chunks();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        self.damaged = !matches!(odd, [] | [0 | 0x1a]);
        String::from_utf16(&units).unwrap_or_else(|_| {
            self.damaged = true;
            String::from_utf16_lossy(&units)
        })
    }

    pub(super) fn encode(&self, text: &str) -> Option<Vec<u8>> {
        if self.damaged {
            return None;
        }
        let text = text.replace('\n', self.line_end);
        let (mark, body): (&[u8], Vec<u8>) = match self.charset {
            Charset::Utf8 => (b"\xef\xbb\xbf", text.into_bytes()),
            Charset::Windows1252 => (
                b"\xef\xbb\xbf",
                text.chars().map(to_windows_1252).collect::<Option<_>>()?,
            ),
            Charset::Utf16Little => (
                b"\xff\xfe",
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            ),
            Charset::Utf16Big => (
                b"\xfe\xff",
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ),
        };
        Some(if self.byte_order_mark {
            [mark, &body].concat()
        } else {
            body
        })
    }
}
