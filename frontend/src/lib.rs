//! Reads ACL2 books.
