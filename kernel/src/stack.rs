//! Threads whose stacks hold [`MAX_DEPTH`] levels, so that a recursion halts before it overflows.
//!
//! The system backs only the pages that are touched, but all count against a limit on the address space.

use crate::limit::BYTES_PER_LEVEL;
use crate::{Halt, MAX_DEPTH, address_space_limit};
use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Each stack has this much beyond its levels, for recursion with a small fixed bound and for [`SHALLOW_BYTES`].
const SPARE_BYTES: usize = 8 << 20;

/// A thread that has used less of its stack still has room for all the levels.
const SHALLOW_BYTES: usize = 1 << 20;

/// The address space that glibc's allocator maps for each thread.
const ARENA_BYTES: u64 = 64 << 20;

/// A stack that was made here.
#[derive(Clone, Copy)]
struct Stack {
    /// About the address at which it starts.
    start: usize,
    /// Its size.
    bytes: usize,
}

thread_local! {
    /// This thread's stack, if it was made here.
    static OWN_STACK: Cell<Option<Stack>> = const { Cell::new(None) };
}

/// Runs `work` on a stack with room for [`MAX_DEPTH`] more levels: this thread's if it has that, or else a new one's.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Halt> {
    if has_room() {
        return Ok(work());
    }
    std::thread::scope(|scope| match spawn(scope, work)?.join() {
        Ok(result) => Ok(result),
        Err(panic) => std::panic::resume_unwind(panic),
    })
}

/// Starts `work` beside this thread, on a deep stack. If there is no room for one more thread, it gives `None` and
/// drops the work, so use it only for help that can be done without.
pub fn spawn_helper<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    let seat = Seat::take()?;
    let seated_work = move || {
        let _held_until_the_end = seat;
        work()
    };
    spawn(scope, seated_work).ok()
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>, Halt> {
    let bytes = stack_bytes();
    let thread = move || {
        let start = stack_position();
        OWN_STACK.set(Some(Stack { start, bytes }));
        work()
    };
    let started = Builder::new().stack_size(bytes).spawn_scoped(scope, thread);
    started.map_err(|_| Halt::Memory)
}

fn stack_bytes() -> usize {
    let levels = MAX_DEPTH.get().saturating_mul(BYTES_PER_LEVEL);
    levels.saturating_add(SPARE_BYTES)
}

/// Whether this thread has a deep stack, and has hardly used it.
fn has_room() -> bool {
    let Some(stack) = OWN_STACK.get() else {
        return false;
    };
    let used = stack.start.abs_diff(stack_position());
    stack.bytes >= stack_bytes() && used < SHALLOW_BYTES
}

/// The address of a local variable, which tells how far the stack has grown.
fn stack_position() -> usize {
    let local = 0u8;
    std::ptr::from_ref(&local).addr()
}

/// Leave for one helper to run, until it is dropped.
struct Seat;

/// How many seats are taken.
static HELPERS: AtomicU64 = AtomicU64::new(0);

impl Seat {
    fn take() -> Option<Seat> {
        let others = HELPERS.fetch_add(1, Relaxed);
        let seat = Seat;
        if others >= max_helpers() {
            drop(seat);
            return None;
        }
        Some(seat)
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        HELPERS.fetch_sub(1, Relaxed);
    }
}

/// The helpers and the thread that they help take at most half of the address space. The rest is for the heap.
fn max_helpers() -> u64 {
    let Some(space) = address_space_limit() else {
        return u64::MAX;
    };
    let per_thread = ARENA_BYTES.saturating_add(stack_bytes() as u64);
    let threads = space / 2 / per_thread;
    threads.saturating_sub(1)
}
