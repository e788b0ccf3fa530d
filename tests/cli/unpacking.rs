//! Compressed files that are cut, damaged or end without their marker.

use std::io::Cursor;

use lanealign::io::read_text;

use crate::encode::{bgzip_block, bzip2, gzip, xz, zstd};
use crate::reading::{CLEAN, assert_refused, read_from, read_with_warnings};
use crate::run::{Folder, columns};

const READS: &str = "@a\nGATTACA\n+\nIIIIIII\n@b\nTTGACAT\n+\nIIII###\n";

#[test]
fn a_compressed_file_cut_anywhere_is_refused() {
    let (front, back) = CLEAN.split_at(15);
    for (first, second) in [
        (gzip(front), gzip(back)),
        (bgzip_block(front), bgzip_block(back)),
        (bzip2(front), bzip2(back)),
        (xz(front), xz(back)),
        (zstd(front), zstd(back)),
    ] {
        let whole = [&first[..], &second].concat();
        for length in (4..whole.len()).filter(|&length| length != first.len()) {
            let error = read_from(Cursor::new(whole[..length].to_vec())).unwrap_err();
            assert!(error.to_string().contains("truncated"), "{length}: {error}");
        }
    }
    for (whole, format) in [(gzip(CLEAN), "gzip"), (xz(CLEAN), "xz")] {
        assert_refused(&whole[..whole.len() - 1], 6, &format!("the {format} data is truncated"));
    }
}

#[test]
fn padding_after_a_stream_is_skipped() {
    let (front, back) = CLEAN.split_at(15);
    for pack in [gzip, bzip2, xz, zstd] {
        for padding in [&b"\n"[..], b"\r\n", b"\0\0\0"] {
            let (records, warnings) =
                read_with_warnings([&pack(front), padding, &pack(back), padding].concat());
            assert_eq!((&*records, warnings.len()), ("one=ACGTACGTACGGTT two=TTGACA", 0));
        }
    }
}

#[test]
fn a_wrong_checksum_is_refused() {
    for (mut bytes, from_end) in
        [(gzip(CLEAN), 8), (zstd(CLEAN), 1), (bzip2(CLEAN), 2), (xz(CLEAN), 22)]
    {
        let checksum = bytes.len() - from_end;
        bytes[checksum] ^= 1;
        let error = read_from(Cursor::new(bytes)).unwrap_err();
        assert!(error.to_string().contains("damaged"), "{error}");
    }
}

#[test]
fn bgzip_without_its_last_block_is_read_with_a_warning() {
    let (front, back) = READS.split_at(30);
    let folder =
        Folder::new().with("plain", READS).with("packed", [front, back].map(bgzip_block).concat());
    for command in ["align", "edit", "search -k 4 --no-dust"] {
        let expected = folder.run(&format!("{command} plain plain")).ok();
        assert!(expected.lines().count() > 2);
        for files in ["packed plain", "plain packed"] {
            let ended = folder.run(&format!("{command} {files}"));
            assert_eq!(ended.warned("packed: the bgzip data has no end marker"), expected);
        }
    }
    let (records, warnings) = read_with_warnings(bgzip_block(CLEAN));
    assert_eq!((&*records, warnings.len()), ("one=ACGTACGTACGGTT two=TTGACA", 1));
}

#[test]
fn bgzip_cut_between_blocks_is_refused_inside_a_record() {
    let second_record = READS.find("@b").unwrap();
    for length in second_record + 1..READS.len() - 1 {
        let error = read_from(Cursor::new(bgzip_block(&READS[..length]))).unwrap_err();
        assert!(error.to_string().contains("starts on line 5 is truncated"), "{error}");
    }
    assert_refused(bgzip_block(&CLEAN[..15]), 2, "the bgzip data is truncated");
    assert_refused(bgzip_block(">a\nAC\n>b"), 3, "the bgzip data is truncated");
    let folder = Folder::new().with("m", bgzip_block("A\nA 1"));
    let error = read_text(folder.path("m")).unwrap_err().to_string();
    assert!(error.contains("line 2: the bgzip data is truncated"), "{error}");
}

#[test]
fn a_matrix_may_be_packed_like_a_sequence() {
    let matrix = "A C\nA 5 -2\nC -3 4\n";
    for packed in [bzip2(matrix), xz(matrix), bgzip_block(matrix)] {
        let tsv = Folder::new().with("m", packed).run("align --literal AC AC --matrix m").ok();
        assert_eq!(columns(&tsv, "score"), "9");
    }
}
