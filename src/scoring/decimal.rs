//! Scores with up to two decimals, and the whole units that the kernels count them in.

use std::fmt;
use std::str::FromStr;

/// A score or a cost as it was typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal {
    hundredths: i64,
}

/// Why a number is no [`Decimal`]. The message follows the number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecimalError {
    #[error("is not a number such as 4, -1 or 0.5")]
    NotANumber,
    #[error("is out of range")]
    OutOfRange,
    #[error(
        "has more than two decimals: round it, or multiply all scores and costs by 10 until it has two"
    )]
    TooFine,
}

impl Decimal {
    /// The smallest scale in which it is whole.
    pub fn scale(self) -> Scale {
        Scale::smallest(|scale| scale.exactly(self).is_some())
    }
}

impl From<i32> for Decimal {
    fn from(whole: i32) -> Self {
        Self { hundredths: 100 * i64::from(whole) }
    }
}

impl From<u32> for Decimal {
    fn from(whole: u32) -> Self {
        Self { hundredths: 100 * i64::from(whole) }
    }
}

impl From<Decimal> for f64 {
    fn from(value: Decimal) -> Self {
        value.hundredths as f64 / 100.0
    }
}

impl TryFrom<f64> for Decimal {
    type Error = DecimalError;

    fn try_from(value: f64) -> Result<Self, DecimalError> {
        if value.is_nan() {
            return Err(DecimalError::NotANumber);
        }
        if value.abs() > u32::MAX.into() {
            return Err(DecimalError::OutOfRange);
        }
        let nearest = Self { hundredths: (value * 100.0).round() as i64 };
        let exact = f64::from(nearest);
        // Sums such as 0.1 + 0.2, and single precision, miss the decimal that was meant.
        let is_meant = (value - exact).abs() < 1e-9 || value == f64::from(exact as f32);
        is_meant.then_some(nearest).ok_or(DecimalError::TooFine)
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        text.parse::<f64>().map_err(|_| DecimalError::NotANumber)?.try_into()
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f64::from(*self).fmt(f)
    }
}

/// The units in one point of score. It is as small as can be, since small numbers fit narrow lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scale(u8);

impl Scale {
    /// The scale of a job in whole numbers.
    pub const WHOLE: Self = Self(1);

    /// `None` unless `factor` divides 100.
    pub fn new(factor: u8) -> Option<Self> {
        100u8.is_multiple_of(factor).then_some(Self(factor))
    }

    fn smallest(suits: impl Fn(Self) -> bool) -> Self {
        (1..100).filter_map(Self::new).find(|&scale| suits(scale)).unwrap_or(Self(100))
    }

    /// The smallest scale in which all `values` are whole.
    pub fn of(values: impl IntoIterator<Item = Decimal>) -> Self {
        values.into_iter().map(Decimal::scale).fold(Self::WHOLE, |a, b| {
            Self::smallest(|both| both.0.is_multiple_of(a.0) && both.0.is_multiple_of(b.0))
        })
    }

    pub fn factor(self) -> u8 {
        self.0
    }

    /// What so many units are worth.
    pub fn points(self, units: impl Into<i64>) -> Decimal {
        Decimal { hundredths: units.into() * i64::from(100 / self.0) }
    }

    pub(crate) fn rounded_down(self, value: Decimal) -> i64 {
        value.hundredths.div_euclid((100 / self.0).into())
    }

    pub(crate) fn rounded_up(self, value: Decimal) -> i64 {
        -self.rounded_down(Decimal { hundredths: -value.hundredths })
    }

    /// The units in `value`, if they are whole.
    pub(crate) fn exactly(self, value: Decimal) -> Option<i64> {
        Some(self.rounded_down(value)).filter(|&units| self.points(units) == value)
    }
}
