//! Spouge's finite-size correction (Park et al. 2012). It takes the two lengths of a chance alignment
//! as normal, with moments that are lines in the score: each is a slope and an intercept.

use libm::{erfc, exp};
use std::f64::consts::{SQRT_2, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spouge {
    pub mean: (f64, f64),
    pub variance: (f64, f64),
    pub covariance: (f64, f64),
}

impl Spouge {
    /// The expected number of cells from which an alignment with this score fits in both sequences.
    pub fn area(&self, lambda: f64, score: f64, lengths: [f64; 2]) -> f64 {
        let floored =
            |(slope, intercept): (f64, f64)| (slope * score + intercept).max(2.0 * slope / lambda);
        let deviation = floored(self.variance).sqrt();
        let [(query_room, query_fits), (target_room, target_fits)] = lengths.map(|length| {
            let room = length - (self.mean.0 * score + self.mean.1);
            let z = room / deviation;
            let fits = erfc(-z / SQRT_2) / 2.0;
            (room * fits + deviation * exp(-z * z / 2.0) / TAU.sqrt(), fits)
        });
        query_room * target_room + floored(self.covariance) * query_fits * target_fits
    }
}
