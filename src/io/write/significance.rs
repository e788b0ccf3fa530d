//! Bits and E-values as text.

/// C's `%.*e`, whose exponent has a sign and two digits or more.
pub(super) fn scientific(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}");
    let Some((digits, exponent)) = text.split_once('e') else { return text };
    let (sign, exponent) = exponent.strip_prefix('-').map_or(('+', exponent), |rest| ('-', rest));
    format!("{digits}e{sign}{exponent:0>2}")
}

/// An E-value as BLAST's tables print it.
pub(super) fn blast_evalue(evalue: f64) -> String {
    let decimals = match evalue {
        ..1e-180 => return "0.0".into(),
        ..0.0009 => return scientific(evalue, 2),
        ..0.1 => 3,
        ..1.0 => 2,
        ..10.0 => 1,
        _ => 0,
    };
    format!("{evalue:.decimals$}")
}

/// A bit score as BLAST prints it, which from 100 up is rounded down.
pub(super) fn blast_bits(bits: f64) -> String {
    if bits > 99_999.0 {
        scientific(bits, 3)
    } else if bits > 99.9 {
        bits.trunc().to_string()
    } else {
        format!("{bits:.1}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn significance_is_printed_as_blast_prints_it() {
        let evalues = [1e-181, 1.553e-113, 8.96e-4, 0.0123, 0.456, 7.89, 123.4];
        assert_eq!(
            evalues.map(blast_evalue),
            ["0.0", "1.55e-113", "8.96e-04", "0.012", "0.46", "7.9", "123"]
        );
        assert_eq!([86.93, 416.9, 105_123.0].map(blast_bits), ["86.9", "416", "1.051e+05"]);
    }
}
