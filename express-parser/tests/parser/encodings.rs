//! Files as editors save them.

use express_parser::{Sources, check};

use crate::{diagnose, entity};

const TEXT: &str = "SCHEMA s;\n-- Größe in €\nENTITY e;\nEND_ENTITY;\nEND_SCHEMA;\n";

fn saved(bytes: &[u8]) -> Sources {
    let mut sources = Sources::new();
    sources.add_bytes("a.exp", bytes);
    sources
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_encoding_reads_alike_and_writes_back() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = TEXT.replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        let windows = text
            .chars()
            .map(|it| if it == '€' { 0x80 } else { it as u8 })
            .collect();
        for bytes in [
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            windows,
            marked.into_bytes(),
            text.into_bytes(),
        ] {
            let sources = saved(&bytes);
            assert_eq!(
                entity(&check(&sources).unwrap(), "e").remarks,
                ["Größe in €"]
            );
            assert_eq!(sources.files()[0].text(), TEXT);
            assert_eq!(sources.files()[0].encode(TEXT), Some(bytes));
        }
    }
}

#[test]
fn a_final_control_z_or_nul_is_ignored() {
    for end in ["\u{1a}", "\u{1a}\u{1a}\r\n", "\0", "\0\n\u{1a}\0\0"] {
        assert_eq!(
            saved(format!("{TEXT}{end}").as_bytes()).files()[0].text(),
            TEXT
        );
    }
}

#[test]
fn a_damaged_file_is_not_encoded_again() {
    let mut bytes = utf16("\u{feff}SCHEMA s; END_SCHEMA; -- ", u16::to_le_bytes);
    bytes.extend([0x00, 0xd8]);
    assert_eq!(saved(&bytes).files()[0].encode(TEXT), None);
}

#[test]
fn positions_count_lines_and_characters() {
    let found = diagnose(&saved(
        "SCHEMA s;\r\rENTITY e; (* ßß *) x : t; END_ENTITY; END_SCHEMA;".as_bytes(),
    ));
    assert_eq!(
        found
            .sources()
            .locate(found.iter().next().unwrap().span())
            .to_string(),
        "a.exp:3:24"
    );
}
