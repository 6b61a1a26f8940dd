//! Tries to fool the checker with certificates that are built by hand.

mod batch;
mod command;
mod forge;
mod forgeries;
mod limits;
mod lisp;
mod mutation;
mod names;
mod objects;
mod samples;
mod second;
