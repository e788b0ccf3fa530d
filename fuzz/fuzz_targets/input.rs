//! Any bytes are either refused with a line, or give clean records that survive being written and read again.

#![no_main]

use std::io::Cursor;

use lanealign::io::{InputError, Reader, Records};

fn read(bytes: Vec<u8>) -> Result<Records, InputError> {
    let mut records = Records::new();
    Reader::new("input", Cursor::new(bytes))?.read_to_end(&mut records)?;
    Ok(records)
}

fn write(records: &Records) -> Vec<u8> {
    // The comment keeps a first name such as `P1;` from passing for another format's signature.
    let mut file = b"; rewritten\n".to_vec();
    for record in records.iter() {
        let (name, letters) = (record.name().as_bytes(), record.letters());
        file.extend(match record.qualities() {
            Some(qualities) => [b"@", name, b"\n", letters, b"\n+\n", qualities, b"\n"].concat(),
            None => [b">", name, b"\n", letters, b"\n"].concat(),
        });
    }
    file
}

fn check(bytes: Vec<u8>) {
    let records = match read(bytes) {
        Ok(records) => records,
        Err(error) => {
            assert!(error.line().is_some() && !error.to_string().contains(char::is_control));
            return;
        }
    };
    for record in records.iter() {
        assert!(!record.name().is_empty());
        assert!(!record.name().contains(|c: char| c.is_whitespace() || c.is_control()));
        assert!(
            record.letters().iter().all(|&letter| letter.is_ascii_alphabetic() || letter == b'*')
        );
        assert!(
            record.qualities().is_none_or(|qualities| qualities.len() == record.letters().len())
        );
    }
    let file = write(&records);
    assert_eq!(file, write(&read(file.clone()).expect("a clean file is read")));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(bytes.to_vec());
    // Short inputs never reach the end of the reader's 64 KiB buffer, unless something comes first.
    if let [b'=', shift, rest @ ..] = bytes {
        let padding = vec![b'A'; (1 << 16) - usize::from(*shift)];
        check([b">padding\n", &padding[..], rest].concat());
    }
});
