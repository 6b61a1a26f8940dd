//! Finds evidence for goals.
