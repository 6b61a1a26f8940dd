//! What a signal does: it ends outside programs, removes scratch files and syncs the store, and then ends the command.
//! While work is under way that can say where it was, the first Ctrl-C only interrupts that.

use glassbox_kernel::Budget;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A shell's status for a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

fn interruptible() -> MutexGuard<'static, Option<Budget>> {
    static WORK: Mutex<Option<Budget>> = Mutex::new(None);
    WORK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has Ctrl-C cancel this budget. With `None`, or a second time, it ends the command.
pub(super) fn interrupt_cancels(budget: Option<&Budget>) {
    *interruptible() = budget.cloned();
}

fn clean_up() {
    glassbox_process::end_all();
    _ = glassbox_prover::store::sync();
}

/// Gives whether there was work to interrupt.
fn interrupt() -> bool {
    let Some(budget) = interruptible().clone() else {
        return false;
    };
    if budget.check() == Err(glassbox_kernel::Halt::Cancelled) {
        clean_up();
        std::process::exit(INTERRUPTED);
    }
    budget.cancel();
    true
}

/// `nohup` has SIGHUP ignored, and that must stay so.
#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(unix)]
pub(super) fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    // LSF and Grid Engine end a job with the last three.
    let ending = [SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU];
    let Ok(mut signals) = signal_hook::iterator::Signals::new([0; 0]) else {
        return;
    };
    let handle = signals.handle();
    let watcher = std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            if signal == SIGINT && interrupt() {
                continue;
            }
            clean_up();
            _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    });
    // With no thread to serve them, signals keep their own effect.
    if watcher.is_ok() {
        for signal in ending
            .into_iter()
            .filter(|&it| !is_ignored(it))
            .chain([SIGINT])
        {
            _ = handle.add_signal(signal);
        }
    }
}

#[cfg(not(unix))]
pub(super) fn watch() {
    _ = ctrlc::set_handler(|| {
        if !interrupt() {
            clean_up();
            std::process::exit(INTERRUPTED);
        }
    });
}
