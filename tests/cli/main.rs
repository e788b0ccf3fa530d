//! The file layer and the command, as a user meets them.

mod advice;
mod aligning;
mod encode;
mod every;
mod formats;
mod inputs;
mod reading;
mod run;
mod sam;
mod scores;
mod searching;
mod streaming;
mod unpacking;
