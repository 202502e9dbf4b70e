use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;
use crate::read::{limits, read_text};

const TEXT: &str = "Zoë,Åsa\nÅsa,Bob\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_and_line_ending() {
    let marked = format!("\u{feff}{TEXT}");
    let files: [Vec<u8>; 8] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        TEXT.chars().map(|letter| letter as u8).collect(),
        TEXT.replace('\n', "\r\n").into(),
        TEXT.replace('\n', "\r").into(),
        gzip(TEXT.as_bytes()),
        [gzip(&TEXT.as_bytes()[..3]), gzip(&TEXT.as_bytes()[3..]), vec![0; 4]].concat(),
    ];
    let folder = TempDir::new().unwrap();
    for bytes in files {
        let found = read(&bytes, "");
        assert_eq!(found.shape(), "3: Zoë>Åsa Åsa>Bob");
        assert_eq!(
            (found.inputs[0].bytes, found.inputs[0].crc32),
            (bytes.len() as u64, crc32fast::hash(&bytes))
        );
        assert_eq!(read_text(&file(&folder, "text", bytes)).unwrap(), TEXT);
    }
}

#[test]
fn a_code_page_is_guessed_aloud_or_given() {
    assert_eq!(read(b"\xe8 b\n", "").noting("--encoding").shape(), "2: è>b");
    assert_eq!(read(b"\xe8 b\n", "encoding = 'cp1250'").shape(), "2: č>b");
    // A short file from Excel has few letters to tell its code page by.
    for names in [
        "Zoë Åsa",
        "Müller Weiß",
        "Peña José",
        "Søren Bjørn",
        "Hélène Cœur",
        "João Conceição",
        "Niccolò O’Neil",
        "Þór Guðrún",
    ] {
        let file = encoding_rs::WINDOWS_1252.encode(names).0;
        assert_eq!(read(file, "").shape(), format!("2: {}", names.replace(' ', ">")));
    }
    let unmarked: Vec<u8> = "a b\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_refused(try_read(&unmarked, &[], ""), "--encoding utf-16le");
    assert_eq!(read(&unmarked, "encoding = 'utf-16le'").shape(), "2: a>b");
    assert_refused(try_read("a b\n", &[], "encoding = 'runes'"), "--encoding");
    assert_refused(
        try_read(["é ü\n".as_bytes(), b"\xe8 b\n"].concat(), &[], ""),
        "line 2: this is not valid UTF-8",
    );
    let xml =
        b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xe8'/></graph></graphml>";
    assert_eq!(read(xml, "").network.label(0), "č");
}

#[test]
fn what_is_not_data_is_refused() {
    assert_all_refused(&[
        ("", "line 1: the file is empty"),
        ("\n \n", "the file is empty"),
        ("# nothing\n", "empty apart from comments"),
        ("\n<!DOCTYPE html>\n<html><body>404</body></html>", "web page"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS"),
        ("PK\x03\x04", "Excel workbook"),
        ("1 2\n3 4\n5 6\n\0\0", "line 4: a zero byte"),
        (&format!("1 2\n{}", "7".repeat(limits::LINE_BYTES + 1)), "line 2: the line is longer"),
    ]);
    assert_refused(load(&Source::new("no such file")), "cannot read no such file");
}

#[test]
fn damaged_and_explosive_gzip_files_are_refused() {
    let whole = gzip(b"1 2\n2 3\n");
    for length in 2..whole.len() {
        assert_refused(try_read(&whole[..length], &[], ""), "truncated");
    }
    let bomb = gzip(&b"1 2\n".repeat(1 << 18)).repeat(2000);
    assert_refused(try_read(bomb, &[], ""), "expands past the limit");
}

#[test]
fn settings_in_toml() {
    let source: Source = toml::from_str("file = 'a'\nnodes = 'b'\nformat = 'edge-list'\npick = 2").unwrap();
    assert_eq!(
        toml::to_string(&source).unwrap(),
        "file = \"a\"\nformat = \"edge-list\"\npick = \"2\"\nnodes = [\"b\"]\n"
    );
    assert!(toml::from_str::<Source>("files = 'a'").is_err());
}
