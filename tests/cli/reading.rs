//! Files as people save them read as the clean file; broken ones are refused with a place and a cause.

use std::io::{Cursor, Read};

use lanealign::io::{InputError, Reader, Records};

use crate::encode::{bgzip_block, bzip2, gzip, utf16, xz, zstd};

pub const CLEAN: &str = ">one first\nACGTACGTAC\nGGTT\n>two\nTTGACA\n";

/// A pipe that delivers a byte at a time.
struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(1);
        self.0.read(&mut buffer[..length])
    }
}

/// `name=letters/qualities` for each record, and the warnings.
pub fn read_from(source: impl Read + Send + 'static) -> Result<(String, Vec<String>), InputError> {
    let mut reader = Reader::new("in", source)?;
    let mut records = Records::new();
    reader.read_to_end(&mut records)?;
    let shown: Vec<_> = records
        .iter()
        .map(|record| {
            let qualities =
                record.qualities().map(|bytes| format!("/{}", str::from_utf8(bytes).unwrap()));
            format!(
                "{}={}{}",
                record.name(),
                record.letters().escape_ascii(),
                qualities.unwrap_or_default()
            )
        })
        .collect();
    Ok((shown.join(" "), reader.warnings()))
}

#[track_caller]
pub fn read_with_warnings(bytes: impl AsRef<[u8]>) -> (String, Vec<String>) {
    let file = Cursor::new(bytes.as_ref().to_vec());
    let whole = read_from(file.clone()).unwrap();
    assert_eq!(whole, read_from(Trickle(file)).unwrap());
    whole
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> String {
    let (records, warnings) = read_with_warnings(bytes);
    assert_eq!(warnings, [""; 0]);
    records
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, line: u64, cause: &str) {
    let error = read_from(Cursor::new(bytes.as_ref().to_vec())).unwrap_err();
    let message = error.to_string();
    assert!(
        message.starts_with(&format!("in, line {line}: ")) && message.contains(cause),
        "{message}"
    );
    assert_eq!(error.line(), Some(line));
}

#[test]
fn saved_forms_read_as_the_clean_file() {
    let crlf = CLEAN.replace('\n', "\r\n");
    let marked = format!("\u{feff}{crlf}");
    let (front, back) = CLEAN.split_at(15);
    let forms: [(&str, Vec<u8>); _] = [
        ("clean", CLEAN.into()),
        ("CRLF", crlf.clone().into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("CRCRLF", CLEAN.replace('\n', "\r\r\n").into()),
        ("byte-order mark", marked.clone().into()),
        ("marks at joints", CLEAN.replace('>', "\u{feff}>").into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE, unmarked", utf16(CLEAN, u16::to_le_bytes)),
        ("UTF-16BE, unmarked", utf16(CLEAN, u16::to_be_bytes)),
        ("blank lines", format!("\n \n{}", CLEAN.replace('\n', "\n\n")).into()),
        ("trailing blanks", CLEAN.replace('\n', " \t\u{a0}\n").into()),
        ("indented", CLEAN.replace('\n', "\n  ").replace('>', "> ").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("DOS end mark", format!("{CLEAN}\x1a").into()),
        ("comments", format!("; a\n# b\n{}", CLEAN.replace("GGTT", "; c\nGGTT")).into()),
        ("BLAST's comments", format!("! a\n{}! d", CLEAN.replace("GGTT", "# b\n!c\nGGTT")).into()),
        ("positions", b">one\n    1 ACGTA CGTAC 10\n11GGTT14\n>two\n1 TTG ACA\n".into()),
        ("Latin-1", b">one caf\xe9\nACGTACGTAC\xa0GGTT\n>two\nTTGACA\n".into()),
        ("gzip", gzip(CLEAN)),
        ("gzip members", [gzip(front), gzip(""), gzip(back)].concat()),
        ("gzip, padded", [gzip(CLEAN), vec![0; 500]].concat()),
        ("gzip twice", gzip(gzip(CLEAN))),
        ("gzip of UTF-16", gzip(utf16(&marked, u16::to_le_bytes))),
        ("bgzip", [front, back, ""].map(bgzip_block).concat()),
        ("bzip2", bzip2(CLEAN)),
        ("bzip2 streams", [bzip2(front), bzip2(""), bzip2(back), vec![0; 9]].concat()),
        ("xz", xz(CLEAN)),
        ("xz streams", [xz(front), vec![0; 8], xz(""), xz(back), vec![0; 4]].concat()),
        ("xz in gzip", gzip(xz(CLEAN))),
        ("zstd", zstd(CLEAN)),
        ("zstd frames", [b"\x50\x2a\x4d\x18\x02\0\0\0hi".into(), zstd(front), zstd(back)].concat()),
    ];
    for (form, bytes) in forms {
        assert_eq!(read(bytes), "one=ACGTACGTACGGTT two=TTGACA", "{form}");
    }
}

#[test]
fn empty_and_nameless_records_are_kept() {
    assert_eq!(read(">a\n>a\nAC\n>\nG\n>b"), "a= a=AC seq3=G b=");
    assert_eq!(read("@a\n\n+\n\n@b\nA\n+\nI\n@c\n+"), "a= b=A/I c=");
    for empty in ["", "\n\n", "\u{feff}", "; nothing\n"] {
        assert_eq!(read(empty), "");
        assert_eq!(read(gzip(empty)), "");
    }
}

#[test]
fn a_bare_sequence_is_one_record() {
    assert_eq!(read("acgt\nACGT"), "seq1=acgtACGT");
    assert_eq!(read("  1 MKVLAAGIVG LLE*\n"), "seq1=MKVLAAGIVGLLE*");
    assert_eq!(read("A CGT AC\n"), "seq1=ACGTAC");
    assert_eq!(read("ACGTAC\n>b\nTT\n"), "seq1=ACGTAC b=TT");
}

#[test]
fn titles_and_gaps_are_dropped_with_one_warning() {
    for title in [
        "Sequences",
        "DATA",
        "MitochondrialSequences",
        "Exported from the lab's database, 2024",
        "my favourite mitochondrial sequences",
    ] {
        let (records, warnings) = read_with_warnings(format!("\n{title}\n>a\nAC\n"));
        assert_eq!(records, "a=AC");
        assert_eq!(warnings, ["in, line 2: skipped the text above the first record"]);
    }
    let peptide = "MKVLAAGIVGLLEMKVLAAGIVGLLE";
    for title in ["Insulin", "seq1", "MY NEW PROTEIN"] {
        let (records, warnings) = read_with_warnings(format!("{title}\n{peptide}\n"));
        assert_eq!((records, warnings.len()), (format!("seq1={peptide}"), 1));
    }
    assert_eq!(read(format!("MKV\n{peptide}\n")), format!("seq1=MKV{peptide}"));
    let (records, warnings) = read_with_warnings(">a\nAC\n--G.T\n>b\n~~A-\n");
    assert_eq!(records, "a=ACGT b=A");
    assert_eq!(warnings, ["in, line 3: dropped gap characters, here and wherever they follow"]);
}

#[test]
fn only_position_numbers_are_dropped_in_silence() {
    assert_eq!(read(">a\n0 ACG 3\n4TT5\n>b\n1 GG\n2\n"), "a=ACGTT b=GG");
    for (file, line) in [(">a\n101 ACGT\n", 2), (">a\nAC\nG 7 T\n", 3), (">a\nACGT\n40 38\n", 3)] {
        let (records, warnings) = read_with_warnings(file);
        assert_eq!((&*records, warnings.len()), ("a=ACGT", 1));
        assert!(warnings[0].starts_with(&format!("in, line {line}: dropped numbers")));
    }
    for (letters, digit) in [
        ("sample1", '1'),
        ("ACGT0", '0'),
        ("5ACGT", '5'),
        ("AC2GT", '2'),
        ("AC-7GT", '7'),
        ("T0123", '0'),
        ("MK*9", '9'),
    ] {
        assert_refused(
            format!(">a\n{letters}\nAC\n"),
            2,
            &format!("'{digit}' is not a sequence letter"),
        );
    }
}

#[test]
fn a_number_is_judged_whole_where_the_buffer_ends() {
    for length in (1 << 16) - 8..(1 << 16) + 2 {
        let letters = "A".repeat(length);
        assert_eq!(read(format!(">a\n{letters}{length} C\n")), format!("a={letters}C"));
        assert_refused(format!(">a\n{letters}{length}C\n"), 2, "'6' is not a sequence letter");
    }
}

#[test]
fn numbers_without_letters_are_refused() {
    assert_refused(">a\n40 40 12\n7\n", 2, "numbers and no letters");
    assert_refused(">a\nAC\n>b\n\n1\n>c\nAC\n", 5, "numbers and no letters");
    assert_refused("0.5 -1.25 3\n", 1, "numbers and no letters");
}

#[test]
fn letters_left_in_a_header_are_warned_of() {
    for letters in ["gattacagattaca", "MKVLAAGIVGLLEMKVLAAGIV"] {
        let (records, warnings) = read_with_warnings(format!(">a {letters}\nAC\n>b {letters}\n"));
        assert_eq!((&*records, warnings.len()), ("a=AC b=", 1));
        assert!(warnings[0].starts_with("in, line 3: this record is empty, but its header"));
    }
    assert_eq!(read(">a trimmed to nothing by the sequencer\n"), "a=");
}

#[test]
fn fastq_may_be_wrapped_and_its_qualities_may_look_like_anything() {
    let file = "@a x\nACG\nT.\n+a x\n@II\n+;\n@b\nGG \n+\n;> \n\n@c\nT\n+\n#";
    for line_end in ["\n", "\r\n", "\r"] {
        assert_eq!(read(file.replace('\n', line_end)), "a=ACGTN/@II+; b=GG/;> c=T/#");
    }
}

#[test]
fn names_are_one_printable_word() {
    assert_eq!(read(b">caf\xe9\tx\nA\n"), "café=A");
    assert_eq!(read(">\u{a0} \u{2003}\tgene x\nA\n"), "gene=A");
    assert_eq!(read(">β-globin\u{a0}x\nA\n"), "β-globin=A");
    assert_eq!(read(">a\x1b[2J\x07\u{9b}\u{202e}b\nA\n"), "a_[2J___b=A");
}

#[test]
fn lines_may_be_longer_than_the_buffer() {
    let letters = "ACGTT".repeat(30_000);
    let spaced = letters.replace("TT", "TT\u{a0}");
    let qualities = "@".repeat(letters.len());
    assert_eq!(
        read(format!(">a {letters}\n{spaced}\n;{letters}\n>b\nC")),
        format!("a={letters} b=C")
    );
    assert_eq!(
        read(format!("@a\n{letters}\n+\n{qualities}\n@b\nC\n+\nI")),
        format!("a={letters}/{qualities} b=C/I")
    );
    assert_refused(format!(">a\nA\n>{letters}\nA\n"), 3, "name is longer");
}

#[test]
fn every_stray_byte_is_found_at_every_offset() {
    for byte in (1..=255u8).filter(|byte| {
        !byte.is_ascii_alphabetic() && !b"*-.~ \t\n\r\x0b\x0c\x1a\xa0".contains(byte)
    }) {
        for offset in [1, 31, 32, 63, 64, 68] {
            let mut line = [b'A'; 70];
            line[offset] = byte;
            assert_refused([b">a\r\nAC\r\n", &line[..]].concat(), 3, "is not a sequence letter");
        }
    }
}

#[test]
fn broken_records_are_refused() {
    assert_refused(">a\nAC!T\n", 2, "'!' is not a sequence letter");
    assert_refused(">a\rAC\rAC\u{3b2}T\r", 3, "'β' is not a sequence letter");
    assert_refused(">a\nACGT>b\nAC\n", 2, "a header must start on a line of its own");
    assert_refused("@a\nAC-T\n+\nIIII\n", 2, "'-' is not a sequence letter");
    assert_refused("@a\nAC\n+\nII\n@b\nAC", 6, "starts on line 5 is truncated: it has no '+' line");
    assert_refused("@a\nAC\n@b\nAC\n+\nII\n", 3, "no '+' line");
    assert_refused("@a\nACGT\n+\n", 3, "4 letters but 0 qualities");
    assert_refused("@a\nACGT\n+\nII", 4, "4 letters but 2 qualities");
    assert_refused("@a\nACGTA\n+\nII\n@b\nACGT\n+\nIIII\n", 4, "5 letters but 2 qualities");
    assert_refused("@a\nAC\n+\nIII\n", 4, "2 letters but 3 qualities");
    assert_refused("@a\nACG\n+\nI I\n", 4, "' ' is not a FASTQ quality");
    assert_refused("@a\nAC\n+\nII\nAC\n", 5, "should start here with '@'");
    assert_refused("@a\nAC\n+\nII\n\u{3b2}\n", 5, "the line starts with 'β'");
    assert_refused("@a\n+\n#!II\n", 3, "should start here with '@'");
    assert_refused("these are my notes\n", 1, "neither a sequence nor a header");
}

#[test]
fn other_formats_are_named() {
    assert_refused([bgzip_block(b"BAM\x01\0\0\0\0"), bgzip_block("")].concat(), 1, "a BAM file");
    assert_refused(
        "\nLOCUS       NC_012920   16569 bp    DNA\nORIGIN\n 1 gatc\n//\n",
        2,
        "a GenBank file",
    );
    assert_refused("ID   X56734; SV 1; linear\n", 1, "EMBL");
    assert_refused("@HD\tVN:1.6\n", 1, "a SAM file");
    assert_refused("r\t0\tchr\t1\t60\t2M\t*\t0\t0\tAC\tII\n", 1, "a SAM file");
    assert_refused(" 2 4\nhuman ACGT\nchimp ACGA\n", 1, "PHYLIP");
    assert_refused(">F1;frag\nthe title\nMKV*\n", 1, "a PIR file");
    assert_eq!(read(">F1;size=9\nAC\n"), "F1;size=9=AC");
    assert_refused("!!NA_SEQUENCE 1.0\nACGT\n", 1, "a GCG file");
    assert_refused("#mega\n!Title x;\n#a\nACGT\n#b\nACGA\n", 1, "a MEGA file");
    assert_eq!(read("#megahit\n>a\nAC\n"), "a=AC");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0", 1, "binary");
    assert_refused(b"\x01\x02\x03\x04", 1, "binary");
    assert_refused(b">a\nAC\0\0\0", 2, "binary");
}

#[test]
fn a_failed_read_keeps_the_earlier_records() {
    let mut records = Records::new();
    let mut reader = Reader::new("in", &b"\n>a\nAC\n>b\nGG\n?"[..]).unwrap();
    assert!(reader.read_to_end(&mut records).is_err());
    assert_eq!((records.len(), records.total_letters(), records.get(0).line()), (1, 2, 2));
}
