//! Opens the input and the output, with the flags that name them.

mod alphabet;
mod destination;
mod input;
mod output;

pub use alphabet::Hint;
pub use destination::{Destination, print};
pub use input::{InputArgs, Inputs, Load};
pub use output::{Output, OutputArgs};
