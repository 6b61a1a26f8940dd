//! Steers symbolic execution.
