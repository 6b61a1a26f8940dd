//! The `glassbox-check` command.

#![forbid(unsafe_code)]

mod command;

use command::options::{Options, USAGE};
use command::output::{complain, say};
use command::watchdog::Watchdog;
use command::{batch, worker};
use glassbox_certs::FORMAT_VERSION;
use glassbox_checker::standalone::{Kind, Request, Ruling};
use glassbox_kernel::{Halt, on_deep_stack};
use std::process::ExitCode;

fn main() -> ExitCode {
    match run() {
        Ok(status) => ExitCode::from(status),
        Err(message) => {
            complain(&message);
            ExitCode::from(2)
        }
    }
}

/// Gives the exit status. An error is a wrong call, or a file that cannot be read.
fn run() -> Result<u8, String> {
    let options = Options::parse(std::env::args_os().skip(1))?;
    if options.help {
        say(USAGE)?;
        return Ok(0);
    }
    if options.version {
        let release = env!("CARGO_PKG_VERSION");
        say(&format!(
            "glassbox-check {release} (format {FORMAT_VERSION})"
        ))?;
        return Ok(0);
    }
    if let Some(kind) = options.standalone {
        return check_proof(kind, options);
    }
    if options.all && !options.operands.is_empty() {
        return Err("--all takes no address".into());
    }
    if !options.all && options.operands.is_empty() {
        return Err(USAGE.into());
    }
    if options.is_worker {
        return work(&options);
    }
    batch::run(&options)
}

/// A worker's findings are in what it writes, so its status never says that all is proved.
fn work(options: &Options) -> Result<u8, String> {
    // Even freeing a certificate recurses as deep as it nests.
    let Ok(served) = on_deep_stack(|| worker::serve(options)) else {
        return Err("the system has no stack for --max-depth".into());
    };
    served?;
    Ok(1)
}

/// `lrat` and `drat`. No certificate comes this way.
fn check_proof(kind: Kind, mut options: Options) -> Result<u8, String> {
    fn end(halt: Halt) -> ! {
        _ = say(&Ruling::halted(halt).text);
        std::process::exit(1)
    }
    if options.all || options.junit.is_some() {
        return Err("--all and --junit are for certificates".into());
    }
    let request = Request::parse(kind, &options.operands)?;
    options.seconds = request.seconds.unwrap_or(options.seconds);

    let watchdog = Watchdog::start(&options, None, end);
    let ruling = request.run(&options.budget())?;
    drop(watchdog);
    say(&ruling.text)?;
    Ok(ruling.status)
}
