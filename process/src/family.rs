//! A program together with those that it starts.

use std::io;
use std::process::{Child, Command};

#[cfg(unix)]
use rustix::process::{Pid, Signal};

/// Starts a program as the leader of a process group.
pub fn start(mut command: Command) -> io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // No handler sees SIGKILL, so the system is asked to pass it on.
    // SAFETY: between fork and exec the closure makes one system call, and neither allocates nor locks.
    #[cfg(target_os = "linux")]
    unsafe {
        use rustix::process::set_parent_process_death_signal;
        let die_with_parent = || Ok(set_parent_process_death_signal(Some(Signal::KILL))?);
        std::os::unix::process::CommandExt::pre_exec(&mut command, die_with_parent);
    }
    command.spawn()
}

/// Leaves the leader unreaped, so that no other group can take its number before [`kill`].
#[cfg(unix)]
pub fn has_ended(leader: &mut Child) -> io::Result<bool> {
    use rustix::process::{WaitId, WaitIdOptions, waitid};
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    Ok(waitid(WaitId::Pid(Pid::from_child(leader)), options)?.is_some())
}

#[cfg(not(unix))]
pub fn has_ended(leader: &mut Child) -> io::Result<bool> {
    Ok(leader.try_wait()?.is_some())
}

/// Kills a leader that has not been reaped, its group, and those of its descendants that have left the group, as the
/// children of a Lisp and of `timeout` do.
#[cfg(unix)]
pub fn kill(leader: u32) {
    let Some(leader) = Pid::from_raw(leader.cast_signed()) else {
        return;
    };
    // A stopped process starts no child and reaps none, so the ids that are found stay true.
    let mut family = Vec::new();
    let mut pending = vec![leader];
    while let Some(member) = pending.pop() {
        _ = rustix::process::kill_process(member, Signal::STOP);
        pending.extend(children(member));
        family.push(member);
    }
    for member in family.into_iter().rev() {
        _ = rustix::process::kill_process(member, Signal::KILL);
    }
    _ = rustix::process::kill_process_group(leader, Signal::KILL);
}

#[cfg(not(unix))]
pub fn kill(_leader: u32) {}

/// Only Linux lists them.
#[cfg(unix)]
fn children(parent: Pid) -> Vec<Pid> {
    let Ok(threads) = std::fs::read_dir(format!("/proc/{}/task", parent.as_raw_nonzero())) else {
        return Vec::new();
    };
    let mut children = Vec::new();
    for thread in threads.flatten() {
        let listed = std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        let ids = listed.split_whitespace().filter_map(|id| id.parse().ok());
        children.extend(ids.filter_map(Pid::from_raw));
    }
    children
}
