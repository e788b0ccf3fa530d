//! Every kernel on every backend against its oracle, under any scoring that is accepted.

#![no_main]

use lanealign_differential::{check, engines};

libfuzzer_sys::fuzz_target!(|input: (u8, &[u8])| {
    let longest = [12, 60, 60, 250, 250, 700][usize::from(input.0) % 6];
    check(input.1, longest, &mut engines());
});
