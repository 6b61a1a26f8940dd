//! Asks Linux how much memory the process may have. A wrong answer can stop a check, and cannot make one pass.

use glassbox_kernel::address_space_limit;
use std::fs::read_to_string;
use std::path::Path;

/// 8 GiB, or less, so that the checker meets its own limit before one of the system's.
pub fn default_memory() -> u64 {
    let memory = memory_under(Path::new("/"));
    match address_space_limit() {
        // Stacks, and room that is reserved and not used, count against this limit too.
        Some(space) => memory.min(space / 4 * 3),
        None => memory,
    }
}

fn memory_under(root: &Path) -> u64 {
    let read = |path: &str| read_to_string(root.join(path)).unwrap_or_default();
    let mut limits = vec![8 << 30];

    let installed = number_after("MemTotal:", &read("proc/meminfo"));
    limits.extend(installed.map(|kilobytes| kilobytes * 1024 / 4 * 3));
    for limit in group_limits(root, &read("proc/self/cgroup")) {
        limits.push(limit / 4 * 3);
    }
    limits.into_iter().fold(u64::MAX, u64::min)
}

fn number_after(label: &str, text: &str) -> Option<u64> {
    let (_, rest) = text.split_once(label)?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The limits of the process's control groups, of either version, and of the groups above them.
/// Each line of `membership` is `NUMBER:CONTROLLERS:PATH`, with no controllers in version 2.
fn group_limits(root: &Path, membership: &str) -> Vec<u64> {
    let mut limits = Vec::new();
    for line in membership.lines() {
        let [_, controllers, path] = line.splitn(3, ':').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (mount, file) = if controllers.is_empty() {
            ("sys/fs/cgroup", "memory.max")
        } else if controllers.split(',').any(|name| name == "memory") {
            ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
        } else {
            continue;
        };
        for group in Path::new(path.trim_start_matches('/')).ancestors() {
            let text = read_to_string(root.join(mount).join(group).join(file));
            limits.extend(number_after("", &text.unwrap_or_default()));
        }
    }
    limits
}

#[cfg(test)]
mod tests {
    use super::memory_under;

    fn memory_with(files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        memory_under(root.path())
    }

    #[test]
    fn the_tightest_limit_decides() {
        assert_eq!(memory_with(&[]), 8 << 30);
        assert_eq!(memory_with(&[("proc/meminfo", "MemTotal: 4 kB")]), 3072);
        let version_1 = [
            ("proc/self/cgroup", "5:cpu:/other\n4:memory,blkio:/job\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "4000\n"),
            ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "4\n"),
        ];
        assert_eq!(memory_with(&version_1), 3000);
        let version_2 = [
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "8000\n"),
        ];
        assert_eq!(memory_with(&version_2), 6000);
    }
}
