//! How much memory the process may use, and how it takes it from the system.

use glassbox_kernel::address_space_limit;
use std::sync::LazyLock;

/// Three quarters of what the machine or the control group has, and at most half of the address space, since a table
/// that doubles takes twice the addresses that it fills. `None` where the system does not say.
pub fn default_limit() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
        let read = |path: &str| std::fs::read_to_string(path).ok();
        limit_by(&read, address_space_limit())
    });
    *LIMIT
}

/// Gives the text of one of the system's files.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

fn limit_by(read: Files, address_space: Option<u64>) -> Option<u64> {
    let resident = physical(read).into_iter().chain(group_limits(read));
    let resident = resident.map(|bytes| bytes / 4 * 3);
    let mapped = address_space.map(|bytes| bytes / 2);
    resident.chain(mapped).min()
}

/// The number that follows a label at the start of a line.
fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

fn physical(read: Files) -> Option<u64> {
    let kilobytes = number_after(&read("/proc/meminfo")?, "MemTotal:")?;
    kilobytes.checked_mul(1024)
}

/// A mounted hierarchy of control groups that limits memory.
struct Hierarchy<'a> {
    is_version_2: bool,
    /// The group at its top. In a container, that need not be the root.
    top: &'a str,
    folder: &'a str,
}

impl<'a> Hierarchy<'a> {
    /// From a line of `/proc/self/mountinfo`.
    fn mounted_by(line: &'a str) -> Option<Hierarchy<'a>> {
        let (mount, system) = line.split_once(" - ")?;
        let is_version_2 = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => true,
            ["cgroup", _, options, ..] if names_memory(options) => false,
            _ => return None,
        };
        let mut fields = mount.split(' ').skip(3);
        Some(Hierarchy {
            is_version_2,
            top: fields.next()?.trim_end_matches('/'),
            folder: fields.next()?,
        })
    }

    /// Our group's path below the top, if this line of `/proc/self/cgroup` is about this hierarchy.
    fn own_group<'b>(&self, line: &'b str) -> Option<&'b str> {
        let (_, rest) = line.split_once(':')?;
        let (controllers, path) = rest.split_once(':')?;
        let is_this = if self.is_version_2 {
            controllers.is_empty()
        } else {
            names_memory(controllers)
        };
        is_this.then(|| path.strip_prefix(self.top).unwrap_or(""))
    }

    /// The files that may hold a limit. Past `memory.high` a process is all but stopped.
    fn limit_files(&self) -> &[&str] {
        if self.is_version_2 {
            &["memory.max", "memory.high"]
        } else {
            &["memory.limit_in_bytes"]
        }
    }
}

fn names_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// The limits of our control group and of each above it: a scheduler sets one on the job, and runs us further down.
fn group_limits(read: Files) -> Vec<u64> {
    let mounts = read("/proc/self/mountinfo").unwrap_or_default();
    let groups = read("/proc/self/cgroup").unwrap_or_default();
    let mut limits = Vec::new();
    for hierarchy in mounts.lines().filter_map(Hierarchy::mounted_by) {
        let mut next = groups.lines().find_map(|line| hierarchy.own_group(line));
        while let Some(group) = next {
            for file in hierarchy.limit_files() {
                let text = read(&format!("{}{group}/{file}", hierarchy.folder));
                limits.extend(text.and_then(|text| text.trim().parse::<u64>().ok()));
            }
            next = group.rsplit_once('/').map(|(parent, _)| parent);
        }
    }
    limits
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
/// Call it before any thread starts.
pub fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        let mut settings = vec![
            (libc::M_TOP_PAD, 4 << 20),
            (libc::M_MMAP_THRESHOLD, 8 << 20),
            (libc::M_TRIM_THRESHOLD, 16 << 20),
        ];
        // Each arena maps 64 MiB, and there would be one for each thread.
        if address_space_limit().is_some() {
            settings.push((libc::M_ARENA_MAX, 1));
        }
        for (parameter, value) in settings {
            // SAFETY: it takes no pointer, and no other thread is running.
            unsafe { libc::mallopt(parameter, value) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GIB: u64 = 1 << 30;
    const VERSION_2: &str = "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw";

    /// On a machine of 64 GiB with these files.
    fn limit(files: &[(&str, &str)]) -> u64 {
        let machine = [("/proc/meminfo", "MemTotal:  67108864 kB\nMemFree: 1 kB")];
        let read = |path: &str| {
            let (_, text) = files.iter().chain(&machine).find(|it| it.0 == path)?;
            Some(format!("{text}\n"))
        };
        limit_by(&read, None).unwrap()
    }

    #[test]
    fn the_machine_decides_where_nothing_else_does() {
        assert_eq!(limit(&[]), 48 * GIB);
        assert_eq!(limit_by(&|_| None, None), None);
    }

    #[test]
    fn version_2_takes_the_lowest_limit_on_the_way_up() {
        let files = [
            ("/proc/self/mountinfo", VERSION_2),
            ("/proc/self/cgroup", "0::/slurm/job_7/task_0"),
            ("/sys/fs/cgroup/slurm/job_7/task_0/memory.max", "max"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", "4294967296"),
            ("/sys/fs/cgroup/slurm/job_8/memory.max", "4096"),
            ("/sys/fs/cgroup/slurm/memory.max", "8589934592"),
        ];
        assert_eq!(limit(&files), 3 * GIB);
    }

    #[test]
    fn version_2_in_a_container_reads_the_top() {
        let files = [
            ("/proc/self/mountinfo", VERSION_2),
            ("/proc/self/cgroup", "0::/"),
            ("/sys/fs/cgroup/memory.max", "max"),
            ("/sys/fs/cgroup/memory.high", "4294967296"),
        ];
        assert_eq!(limit(&files), 3 * GIB);
    }

    #[test]
    fn version_1_follows_the_memory_controller_wherever_it_is_mounted() {
        let mounts = "37 36 0:33 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
                      40 36 0:36 /docker/a /cg/mem rw - cgroup cgroup rw,memory";
        let files = [
            ("/proc/self/mountinfo", mounts),
            (
                "/proc/self/cgroup",
                "5:cpu:/x\n4:memory:/docker/a/job\n0::/",
            ),
            ("/cg/mem/job/memory.limit_in_bytes", "4294967296"),
            ("/cg/mem/memory.limit_in_bytes", "9223372036854771712"),
            ("/cg/cpu/x/memory.limit_in_bytes", "4096"),
        ];
        assert_eq!(limit(&files), 3 * GIB);
    }

    #[test]
    fn half_of_a_limited_address_space_is_used() {
        assert_eq!(limit_by(&|_| None, Some(2 * GIB)), Some(GIB));
    }
}
