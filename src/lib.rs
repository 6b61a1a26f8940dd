//! Proves finite ACL2 theorems.
