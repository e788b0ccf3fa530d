//! Reads a substitution matrix in NCBI's layout. `build.rs` uses this file too, so it stands alone.

/// Upper-case letters and their scores, a row for each letter.
pub struct Table {
    pub letters: Vec<u8>,
    pub scores: Vec<i32>,
}

/// What is wrong with a matrix, and on which line (from 1).
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

pub fn parse(text: &str) -> Result<Table, Fault> {
    let mut lines = (1..).zip(text.lines()).filter_map(|(number, line)| {
        let content = line.split('#').next().unwrap_or_default();
        let fields: Vec<&str> = content
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|f| !f.is_empty())
            .collect();
        (!fields.is_empty()).then_some((number, fields))
    });
    let fault = |line, cause| Fault { line, cause };
    let (header_line, header) =
        lines.next().ok_or_else(|| fault(1, "there is no matrix".into()))?;
    let mut letters = Vec::new();
    for field in header {
        let letter = letter(field).map_err(|cause| fault(header_line, cause))?;
        if letters.contains(&letter) {
            return Err(fault(header_line, format!("{field} heads two columns")));
        }
        letters.push(letter);
    }

    let mut rows = vec![None; letters.len()];
    for (line, fields) in lines {
        read_row(&letters, &fields, &mut rows).map_err(|cause| fault(line, cause))?;
    }
    let mut scores = Vec::new();
    for (row, &letter) in rows.into_iter().zip(&letters) {
        let missing =
            || fault(header_line, format!("{} has a column but no row", char::from(letter)));
        scores.extend(row.ok_or_else(missing)?);
    }
    Ok(Table { letters, scores })
}

fn letter(field: &str) -> Result<u8, String> {
    match field.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() || *letter == b'*' => {
            Ok(letter.to_ascii_uppercase())
        }
        _ => Err(format!("expected a letter, found {field:?}")),
    }
}

fn read_row(letters: &[u8], fields: &[&str], rows: &mut [Option<Vec<i32>>]) -> Result<(), String> {
    let (name, values) = (fields[0], &fields[1..]);
    let letter = letter(name)?;
    let index = letters.iter().position(|&column| column == letter);
    let row = &mut rows[index.ok_or_else(|| format!("{name} has a row but no column"))?];
    if values.len() != letters.len() {
        return Err(format!(
            "row {name} has {} scores for {} columns",
            values.len(),
            letters.len()
        ));
    }
    let number =
        |value: &&str| value.parse().map_err(|_| format!("{value:?} is not a whole number"));
    match row.replace(values.iter().map(number).collect::<Result<_, _>>()?) {
        Some(_) => Err(format!("{name} has two rows")),
        None => Ok(()),
    }
}
