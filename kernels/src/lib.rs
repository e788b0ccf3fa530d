//! Vector kernels and their scalar oracles.
