//! How much memory this process may use: the machine's, or less where a control group confines it.
//!
//! Containers and batch systems confine a job through Linux's control groups. The groups form a tree that is mounted
//! as folders, and the limit of a group binds all below it: Slurm limits the job, and runs its tasks some levels
//! further down. There are two versions of the tree, and a machine may mount both. See cgroups(7) and proc(5).

use std::path::{Path, PathBuf};

/// The bytes that this process may use.
pub(super) fn usable_memory() -> usize {
    let confined = if cfg!(target_os = "linux") { usable_memory_by(Path::new("/proc")) } else { u64::MAX };
    usize::try_from(installed().min(confined)).unwrap_or(usize::MAX)
}

/// The machine's memory, or all that can be addressed if the system does not tell.
#[allow(unsafe_code, reason = "system calls")]
fn installed() -> u64 {
    #[cfg(unix)]
    // SAFETY: it takes no pointer, and answers −1 to a question that it does not know.
    let [count, size] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) }.max(0) as u64);
    #[cfg(windows)]
    let [count, size] = {
        use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
        let mut status =
            MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
        // SAFETY: it fills in the structure, whose length it is told.
        unsafe { GlobalMemoryStatusEx(&raw mut status) };
        [status.ullTotalPhys, 1]
    };
    #[cfg(not(any(unix, windows)))]
    let [count, size] = [0u64; 2];
    if count * size == 0 { u64::MAX } else { count * size }
}

/// The limit by the files of the folder `proc`, and those that they point to. A container may show less memory there.
fn usable_memory_by(proc: &Path) -> u64 {
    let kibibytes = entry(&read(&proc.join("meminfo")), "MemTotal:");
    let installed = kibibytes.map_or(u64::MAX, |count| count.saturating_mul(1024));
    let memberships = read(&proc.join("self/cgroup"));
    let mounts = read(&proc.join("self/mountinfo"));
    mounts
        .lines()
        .filter_map(Mount::parse)
        .filter_map(|mount| mount.limit(&memberships))
        .fold(installed, u64::min)
}

#[derive(Clone, Copy)]
enum Version {
    /// Each controller has a tree of its own, and one of them is `memory`.
    One,
    /// One tree serves all controllers.
    Two,
}

impl Version {
    /// This process's group, from the lines `number:controllers:group` of `/proc/self/cgroup`.
    fn own_group(self, memberships: &str) -> Option<&Path> {
        memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            let is_this_tree = match self {
                Self::One => lists_memory(controllers),
                Self::Two => controllers.is_empty(),
            };
            // Two dots lead out of the part of the tree that a container sees.
            (is_this_tree && !group.starts_with("/..")).then_some(Path::new(group))
        })
    }

    /// The limit of the group in this folder. Where there is none, version 1 has a huge number and version 2 a word.
    fn limit(self, folder: &Path) -> Option<u64> {
        let number = |file: &str| read(&folder.join(file)).trim().parse().ok();
        match self {
            // The statistics also know of the groups above the mounted part.
            Self::One => entry(&read(&folder.join("memory.stat")), "hierarchical_memory_limit")
                .or_else(|| number("memory.limit_in_bytes")),
            Self::Two => number("memory.max"),
        }
    }
}

/// A mounted part of a tree whose groups can limit memory.
struct Mount {
    version: Version,
    /// The group at the top of the part.
    top: PathBuf,
    folder: PathBuf,
}

impl Mount {
    /// Reads a line of `/proc/self/mountinfo`: `id parent device top folder … - type source options`.
    fn parse(line: &str) -> Option<Self> {
        let (place, file_system) = line.split_once(" - ")?;
        let version = match file_system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup", _, options] if lists_memory(options) => Version::One,
            ["cgroup2", ..] => Version::Two,
            _ => return None,
        };
        let mut paths = place.split(' ').skip(3).map(unescaped);
        Some(Self { version, top: paths.next()?, folder: paths.next()? })
    }

    /// The least limit of this process's group and of those above it.
    fn limit(&self, memberships: &str) -> Option<u64> {
        let own = self.version.own_group(memberships)?.strip_prefix(&self.top).ok()?;
        own.ancestors().filter_map(|group| self.version.limit(&self.folder.join(group))).min()
    }
}

fn lists_memory(list: &str) -> bool {
    list.split(',').any(|item| item == "memory")
}

/// A path of `mountinfo`, in which white space and the backslash are written in octal.
fn unescaped(path: &str) -> PathBuf {
    path.replace(r"\040", " ").replace(r"\011", "\t").replace(r"\012", "\n").replace(r"\134", r"\").into()
}

/// The number that follows `key` in a table of words.
fn entry(table: &str, key: &str) -> Option<u64> {
    table.split_whitespace().skip_while(|&word| word != key).nth(1)?.parse().ok()
}

/// A file's text, which is empty if the file cannot be read.
fn read(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    const INSTALLED: u64 = 1000 * 1024;
    const NO_LIMIT: &str = "9223372036854771712\n";

    /// The usable memory of a mock machine. In `mounts`, `@` stands for the folder that holds the `files`.
    fn usable(memberships: &str, mounts: &str, files: &[(&str, &str)]) -> u64 {
        let root = temp_dir::TempDir::new().unwrap();
        let mounts = mounts.replace('@', &root.path().to_str().unwrap().replace(' ', r"\040"));
        let proc = [
            ("meminfo", "MemTotal:    1000 kB\nMemFree:    10 kB\n"),
            ("self/cgroup", memberships),
            ("self/mountinfo", &mounts),
        ];
        for (name, text) in proc.iter().chain(files) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        usable_memory_by(root.path())
    }

    #[test]
    fn the_least_limit_above_a_nested_group_binds_it_in_version_2() {
        let mounts =
            "20 1 8:1 / / rw - ext4 /dev/a rw\n30 20 0:26 / @/a\\040b rw shared:4 - cgroup2 cgroup2 rw\n";
        let files = [
            ("a b/slurm/memory.max", "9000\n"),
            ("a b/slurm/job:7/memory.max", "4000\n"),
            ("a b/slurm/job:7/step/memory.max", "6000\n"),
            ("a b/slurm/job:7/step/task/memory.max", "max\n"),
            ("a b/slurm/job:8/memory.max", "100\n"),
            ("a b/large/memory.max", "5000000\n"),
        ];
        assert_eq!(usable("0::/slurm/job:7/step/task\n", mounts, &files), 4000);
        assert_eq!(usable("0::/slurm\n", mounts, &files), 9000);
        assert_eq!(usable("0::/large\n", mounts, &files), INSTALLED);
        assert_eq!(usable("0::/\n", mounts, &files), INSTALLED);
    }

    #[test]
    fn only_the_memory_controller_counts_in_version_1() {
        let mounts = "31 20 0:27 / @/cpu rw - cgroup cgroup rw,cpu\n\
                      32 20 0:28 / @/memory rw - cgroup cgroup rw,blkio,memory\n\
                      33 20 0:29 / @/unified rw - cgroup2 cgroup2 rw\n";
        let files = [
            ("cpu/job/memory.limit_in_bytes", "100\n"),
            ("memory/memory.limit_in_bytes", NO_LIMIT),
            ("memory/other/memory.limit_in_bytes", "200\n"),
            ("memory/job/memory.limit_in_bytes", "3000\n"),
            ("memory/job/task/memory.limit_in_bytes", NO_LIMIT),
        ];
        assert_eq!(usable("5:cpu:/other\n4:blkio,memory:/job/task\n0::/\n", mounts, &files), 3000);
        assert_eq!(usable("5:cpu:/job\n4:blkio,memory:/\n0::/\n", mounts, &files), INSTALLED);
    }

    #[test]
    fn a_container_sees_only_its_part_of_the_tree() {
        let mounts = "32 20 0:28 /pod/box @/memory ro - cgroup cgroup rw,memory\n";
        let files = [
            ("memory/memory.limit_in_bytes", NO_LIMIT),
            ("memory/memory.stat", "cache 7\nhierarchical_memory_limit 2000\n"),
            ("memory/inner/memory.limit_in_bytes", "500\n"),
        ];
        assert_eq!(usable("4:memory:/pod/box\n", mounts, &files), 2000);
        assert_eq!(usable("4:memory:/pod/box/inner\n", mounts, &files), 500);
        assert_eq!(usable("4:memory:/pod/boxes\n", mounts, &files), INSTALLED);

        let mounts = "30 20 0:26 / @/tree ro - cgroup2 cgroup rw\n";
        let files = [("tree/memory.max", "7000\n")];
        assert_eq!(usable("0::/\n", mounts, &files), 7000);
        assert_eq!(usable("0::/../elsewhere\n", mounts, &files), INSTALLED);
    }

    #[test]
    fn the_system_tells_no_less_than_its_files() {
        assert!((usable_memory_by(Path::new("/proc"))..1 << 50).contains(&installed()));
    }

    #[test]
    fn files_that_are_missing_or_garbled_set_no_limit() {
        assert_eq!(usable("0::/\nnonsense", "1 - cgroup2\n - \n", &[]), INSTALLED);
        assert_eq!(usable_memory_by(temp_dir::TempDir::new().unwrap().path()), u64::MAX);
    }
}
