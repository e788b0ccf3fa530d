//! Reads a substitution matrix in NCBI's layout, also as a spreadsheet saves it.
//! `build.rs` uses this file too, so it stands alone.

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

/// A line with something on it other than a comment.
struct Line<'a> {
    number: usize,
    fields: Vec<&'a str>,
}

impl Line<'_> {
    fn fault(&self, cause: String) -> Fault {
        Fault { line: self.number, cause }
    }

    /// Whether the line is mostly numbers, so that a row with one bad cell is still a row.
    fn is_row(&self) -> bool {
        let numbers = self.fields.iter().filter(|field| is_numeric(field)).count();
        let needed =
            if letter(self.fields[0]).is_ok() { self.fields.len() } else { self.fields.len() + 2 };
        numbers == self.fields.len() || 2 * numbers >= needed
    }
}

/// Reads `text`, whose scores must lie within `limit` of 0.
pub fn parse(text: &str, limit: i32) -> Result<Table, Fault> {
    let text = text.replace("\r\n", "\n").replace('\u{2212}', "-");
    let lines: Vec<Line> = (1..)
        .zip(text.split(['\n', '\r']))
        .map(|(number, line)| Line { number, fields: fields(line) })
        .filter(|line| !line.fields.is_empty())
        .collect();
    // The letters stand right above the first row. Anything higher up is a title.
    let (header, body) = match lines.iter().position(Line::is_row) {
        Some(0) => {
            return Err(lines[0].fault("the scores need a line of letters above them".into()));
        }
        Some(first) => (&lines[first - 1], &lines[first..]),
        None => {
            let line = lines.first().map_or(1, |line| line.number);
            return Err(Fault {
                line,
                cause: "there is no matrix: no line holds a letter and its scores".into(),
            });
        }
    };
    let letters = read_header(&header.fields).map_err(|cause| header.fault(cause))?;
    let mut rows = vec![None; letters.len()];
    for (index, line) in body.iter().enumerate() {
        read_row(&letters, index, &line.fields, limit, &mut rows)
            .map_err(|cause| line.fault(cause))?;
    }
    let mut scores = Vec::new();
    for (row, &letter) in rows.into_iter().zip(&letters) {
        let missing = || header.fault(format!("{} has a column but no row", char::from(letter)));
        scores.extend(row.ok_or_else(missing)?);
    }
    Ok(Table { letters, scores })
}

fn fields(line: &str) -> Vec<&str> {
    let content = line.split('#').next().unwrap_or_default();
    let separates = |c: char| {
        c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"' | '\'' | '\u{feff}' | '\u{1a}')
    };
    let fields: Vec<_> = content.split(separates).filter(|field| !field.is_empty()).collect();
    // A leading semicolon starts a comment, unless it only closes the empty cell before a letter.
    let is_cells = content.matches(';').count() >= fields.len()
        && fields.first().is_some_and(|first| letter(first).is_ok());
    if content.trim_start().starts_with(';') && !is_cells { Vec::new() } else { fields }
}

fn is_numeric(field: &str) -> bool {
    field.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
}

fn letter(field: &str) -> Result<u8, String> {
    match field.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() || *letter == b'*' => {
            Ok(letter.to_ascii_uppercase())
        }
        _ => Err(format!("expected a letter, found {field:?}")),
    }
}

fn score(field: &str, limit: i32) -> Result<i32, String> {
    // Spreadsheets and NumPy write whole numbers as `4.0` or `4.0e+00`.
    match field.parse::<f64>() {
        Ok(score) if score.abs() <= limit.into() && score.fract() == 0.0 => Ok(score as i32),
        Ok(score) if score.abs() <= limit.into() => Err(format!(
            "{field:?} is not a whole number: multiply all scores and gap costs to make them whole"
        )),
        _ => Err(format!("{field:?} is not a whole number from -{limit} to {limit}")),
    }
}

fn read_header(fields: &[&str]) -> Result<Vec<u8>, String> {
    let has_corner_label = fields.len() > 1 && fields[0].chars().count() > 1;
    let mut letters = Vec::new();
    for field in &fields[usize::from(has_corner_label)..] {
        let letter = letter(field)?;
        if letters.contains(&letter) {
            return Err(format!("{field} heads two columns"));
        }
        letters.push(letter);
    }
    Ok(letters)
}

/// Files a row under its letter or, if it has none, in the order of the columns.
fn read_row(
    letters: &[u8],
    index: usize,
    fields: &[&str],
    limit: i32,
    rows: &mut [Option<Vec<i32>>],
) -> Result<(), String> {
    let (letter, values) = match is_numeric(fields[0]) {
        true => (*letters.get(index).ok_or("there are more rows than columns")?, fields),
        false => (letter(fields[0])?, &fields[1..]),
    };
    let name = char::from(letter);
    let column = letters.iter().position(|&column| column == letter);
    let row = &mut rows[column.ok_or_else(|| format!("{name} has a row but no column"))?];
    if values.len() != letters.len() {
        let (scores, columns) = (values.len(), letters.len());
        return Err(format!(
            "the matrix is ragged: row {name} has {scores} scores for {columns} columns"
        ));
    }
    match row.replace(values.iter().map(|value| score(value, limit)).collect::<Result<_, _>>()?) {
        Some(_) => Err(format!("{name} has two rows")),
        None => Ok(()),
    }
}
