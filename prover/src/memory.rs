//! The process's memory.

use std::sync::LazyLock;

/// Three quarters of what the machine, or the control group, has. `None` where the system does not say.
pub fn default_limit() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
        let read = |path| std::fs::read_to_string(path).ok();
        let physical = read("/proc/meminfo")?
            .split_whitespace()
            .nth(1)?
            .parse::<u64>()
            .ok()?
            * 1024;
        let group = read("/sys/fs/cgroup/memory.max").and_then(|text| text.trim().parse().ok());
        Some(physical.min(group.unwrap_or(u64::MAX)) / 4 * 3)
    });
    *LIMIT
}

/// Returns freed memory to the system, so that one theorem's peak does not count against the next.
pub fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer, and may be called from any thread at any time.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Has the allocator take memory from the system in larger steps, since asking is a large part of a small proof.
pub fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (parameter, megabytes) in [
        (libc::M_TOP_PAD, 4),
        (libc::M_MMAP_THRESHOLD, 8),
        (libc::M_TRIM_THRESHOLD, 16),
    ] {
        // SAFETY: it takes no pointer, and the command calls it before it starts a thread.
        unsafe { libc::mallopt(parameter, megabytes << 20) };
    }
}
