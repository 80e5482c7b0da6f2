//! The limit on memory of a Linux control group, in version 1 or 2, and the machine's own memory.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// The least of the limits of this process's group and of its parents, and of the machine's memory. All files are
/// looked for under `root`.
pub fn limit(root: &Path) -> Option<u64> {
    let read = |name: &str| String::from_utf8_lossy(&fs::read(root.join(name)).unwrap_or_default()).into_owned();
    let (groups, mounts) = (read("proc/self/cgroup"), read("proc/self/mountinfo"));
    let groups = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let is_unified = controllers.is_empty();
        (is_unified || has_memory(controllers)).then_some((is_unified, group))
    });
    let limits = groups.filter_map(|(is_unified, group)| {
        let (mount, within) = mounts.lines().find_map(|line| locate(line, is_unified, Path::new(group)))?;
        let (mount, name) = (root.join(mount), if is_unified { "memory.max" } else { "memory.limit_in_bytes" });
        // No limit is "max" in version 2, and a huge number in version 1.
        let limit_of = |folder: &Path| fs::read_to_string(mount.join(folder).join(name)).ok()?.trim().parse().ok();
        within.ancestors().filter_map(limit_of).min()
    });
    limits.chain(total(&read("proc/meminfo"))).min()
}

fn has_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// If this line of `mountinfo` shows `group`: its mount point without the first slash, and the group's path in that.
fn locate<'a>(line: &str, is_unified: bool, group: &'a Path) -> Option<(PathBuf, &'a Path)> {
    let (mount, system) = line.split_once(" - ")?;
    let (mut mount, mut system) = (mount.split(' ').skip(3).map(unescaped), system.split(' '));
    let is_wanted = match system.next()? {
        "cgroup2" => is_unified,
        "cgroup" => !is_unified && has_memory(system.nth(1)?),
        _ => false,
    };
    // A group outside this namespace has a path that starts with "..".
    let within = group.strip_prefix(mount.next()?).ok()?;
    let is_inside = within.components().all(|part| matches!(part, Component::Normal(_)));
    (is_wanted && is_inside).then_some((mount.next()?.trim_start_matches('/').into(), within))
}

fn unescaped(path: &str) -> String {
    path.replace("\\040", " ").replace("\\011", "\t").replace("\\012", "\n").replace("\\134", "\\")
}

fn total(meminfo: &str) -> Option<u64> {
    let kibibytes = meminfo.lines().find_map(|line| line.strip_prefix("MemTotal:")?.strip_suffix("kB"))?;
    kibibytes.trim().parse::<u64>().ok()?.checked_mul(1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str =
        "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw";

    fn limit_with(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [("proc/self/cgroup", groups), ("proc/self/mountinfo", mounts)].iter().chain(files) {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), text).unwrap();
        }
        limit(root.path())
    }

    #[test]
    fn the_tightest_parent_counts_in_version_2() {
        let files = [
            ("sys/fs/cgroup/a/memory.max", "5000\n"),
            ("sys/fs/cgroup/a/b/memory.max", "9000\n"),
            ("sys/fs/cgroup/a/b/c/memory.max", "max\n"),
            ("sys/fs/cgroup/other/memory.max", "7\n"),
        ];
        assert_eq!(limit_with("0::/a/b/c\n", UNIFIED, &files), Some(5000));
        assert_eq!(limit_with("0::/\n", UNIFIED, &files), None);
        assert_eq!(limit_with("0::/../other\n", UNIFIED, &files), None);
        assert_eq!(limit_with("0::/\n", UNIFIED, &[("sys/fs/cgroup/memory.max", "64\n")]), Some(64));
    }

    #[test]
    fn version_1_is_found_where_a_container_mounts_its_own_group() {
        let mounts = "31 22 0:27 /box /cg/cpu rw - cgroup cgroup rw,cpu\n\
                      32 22 0:28 /box /cg/my\\040memory rw - cgroup cgroup rw,blkio,memory";
        let files = [
            ("cg/my memory/memory.limit_in_bytes", "8000\n"),
            ("cg/my memory/job/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/cpu/memory.limit_in_bytes", "7\n"),
        ];
        assert_eq!(limit_with("5:cpu:/box\n4:blkio,memory:/box/job\n0::/\n", mounts, &files), Some(8000));
    }

    #[test]
    fn the_machine_sets_a_limit_too() {
        assert_eq!(limit_with("", "", &[("proc/meminfo", "MemTotal:     2000 kB\nMemFree: 5 kB\n")]), Some(2_048_000));
    }
}
