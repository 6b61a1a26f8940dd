//! The process that checks certificates.
//!
//! It opens the store and writes [`READY`]. Then for each address that it reads, it writes a finding: `ADDRESS VERDICT`,
//! then `field KEY` for each field and `line TEXT` for each of that field's lines, and last `end ADDRESS`. So the verdict
//! is out before any text of the certificate's, and a finding that is cut short does not count.

use super::finding::Finding;
use super::options::Options;
use super::output::say;
use super::watchdog::{Watchdog, parent_id};
use glassbox_certs::{Address, Store};
use glassbox_checker::{Checker, Refusal, evidence::Referee};
use glassbox_kernel::Halt;
use std::io::stdin;
use std::process::exit;

pub const READY: &str = "ready";

// The exit statuses of a worker that ends at a limit.
pub const OUT_OF_TIME: i32 = 3;
pub const OUT_OF_MEMORY: i32 = 4;

fn end(halt: Halt) -> ! {
    exit(if halt == Halt::Memory {
        OUT_OF_MEMORY
    } else {
        OUT_OF_TIME
    })
}

pub fn open_store(options: &Options) -> Result<Store, String> {
    let store = Store::open(&options.store, &options.budget());
    store.map_err(|fault| format!("cannot read {:?}: {fault}", options.store))
}

/// Works until its standard input ends.
pub fn serve(options: &Options) -> Result<(), String> {
    let parent = parent_id();
    let referee = Referee::new(options.jobs);
    let mut checker = Checker::new(open_store(options)?, &referee);
    say(READY)?;

    for line in stdin().lines() {
        let address: Address = line.map_err(|error| error.to_string())?.parse()?;
        let watchdog = Watchdog::start(options, parent, end);
        let finding = match checker.verify(address, &options.budget()) {
            Ok(verified) => Finding::accepted(&verified, options),
            // Only the end of a process is sure to give its memory back.
            Err(Refusal::Halted(Halt::Memory)) => end(Halt::Memory),
            Err(refusal) => Finding::refused(&refusal),
        };
        drop(watchdog);
        say(&encode(address, &finding))?;
    }
    Ok(())
}

fn encode(address: Address, finding: &Finding) -> String {
    let mut text = format!("{address} {}\n", finding.verdict.word());
    for field in &finding.fields {
        text += &format!("field {}\n", field.key);
        for line in &field.lines {
            text += &format!("line {line}\n");
        }
    }
    text + &format!("end {address}")
}
