//! Makes events in order. These files call each other, since events hold events and bring in files of them.

mod commands;
mod forms;
mod include;
mod library;
mod nesting;
mod portcullis;
mod recorded;
