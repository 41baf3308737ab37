//! The compile-time checks of paths, operators and parameters.
