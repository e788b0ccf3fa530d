//! The file layer and the command, as a user meets them.

mod encode;
mod reading;
