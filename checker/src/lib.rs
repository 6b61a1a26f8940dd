//! Verifies certificates.

#![forbid(unsafe_code)]
