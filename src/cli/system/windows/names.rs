//! Wildcards, which the shells of Windows leave to each program, and the names of devices.

use std::ffi::OsStr;
use std::fs::DirEntry;
use std::os::windows::fs::MetadataExt;
use std::os::windows::io::AsRawHandle;
use std::path::{self, Component, Path, PathBuf, Prefix};

use windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_HIDDEN;

use windows_sys::Win32::Storage::FileSystem::{GetFinalPathNameByHandleW, VOLUME_NAME_NT};

use crate::cli::system::types::Stream;

/// No name can hold `*` or `?`, so there is nothing to quote. An operand that matches nothing stays, and fails later.
pub fn expand_wildcards(operands: Vec<PathBuf>) -> Vec<PathBuf> {
    let expand = |operand: PathBuf| match has_wildcards(&operand).then(|| matching_paths(&operand)) {
        Some(found) if !found.is_empty() => found,
        _ => vec![operand],
    };
    operands.into_iter().flat_map(expand).collect()
}

pub fn has_wildcards(path: &Path) -> bool {
    path.components().any(is_pattern)
}

/// The question mark of the prefix `\\?\` is none.
fn is_pattern(part: Component) -> bool {
    matches!(part, Component::Normal(name) if name.as_encoded_bytes().iter().any(|byte| b"*?".contains(byte)))
}

fn matching_paths(pattern: &Path) -> Vec<PathBuf> {
    let mut paths = vec![PathBuf::new()];
    for part in pattern.components() {
        if is_pattern(part) {
            paths = paths.iter().flat_map(|directory| matching_entries(directory, part.as_os_str())).collect();
        } else {
            paths.iter_mut().for_each(|path| path.push(part));
        }
    }
    paths.retain(|path| path.symlink_metadata().is_ok());
    paths.sort();
    paths
}

/// As `dir` has it: letter case does not count, hidden files are left out, and `*.*` needs no dot. But a pattern is not
/// tried on short 8.3 names, with which `*.huf` would take `a.huffman`.
fn matching_entries(directory: &Path, pattern: &OsStr) -> Vec<PathBuf> {
    let folded = |name: &OsStr| name.to_string_lossy().chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    let pattern = folded(pattern);
    let is_wanted = |entry: &DirEntry| {
        let name = folded(&entry.file_name());
        (fits(&pattern, &name) || pattern.strip_suffix(&['.', '*']).is_some_and(|stem| fits(stem, &name)))
            && !entry.metadata().is_ok_and(|metadata| metadata.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0)
    };
    let entries = directory.join(".").read_dir().into_iter().flatten().flatten();
    entries.filter(is_wanted).map(|entry| directory.join(entry.file_name())).collect()
}

fn fits(pattern: &[char], name: &[char]) -> bool {
    // For each length, whether so much of the name fits the pattern so far.
    let mut fitting = vec![false; name.len() + 1];
    fitting[0] = true;
    for &wanted in pattern {
        if wanted == '*' {
            (0..name.len()).for_each(|at| fitting[at + 1] |= fitting[at]);
        } else {
            (0..name.len()).rev().for_each(|at| fitting[at + 1] = fitting[at] && ['?', name[at]].contains(&wanted));
            fitting[0] = false;
        }
    }
    fitting[name.len()]
}

/// `NUL`, `CON`, `\\.\PhysicalDrive0`, `\\.\pipe\name` and the like. Windows itself knows which names are reserved.
pub fn is_system_name(path: &Path) -> bool {
    let Ok(path) = path::absolute(path) else { return false };
    let mut parts = path.components();
    let Some(Component::Prefix(prefix)) = parts.next() else { return false };
    // `\\.\C:\name` is an ordinary file.
    matches!(prefix.kind(), Prefix::DeviceNS(device)
        if device.eq_ignore_ascii_case("pipe") || !parts.any(|part| matches!(part, Component::Normal(_))))
}

/// The standard streams have no names.
pub fn stream_named(_: &Path) -> Option<Stream> {
    None
}

/// The path starts with the name of a device, and so cannot be opened.
pub fn path_of(file: &impl AsRawHandle) -> Option<PathBuf> {
    const MAX_PATH_LEN: usize = 1 << 15;
    let (handle, mut path) = (file.as_raw_handle(), vec![0; MAX_PATH_LEN]);
    // SAFETY: the handle is open, and `path` has so many units.
    let len = unsafe { GetFinalPathNameByHandleW(handle, path.as_mut_ptr(), path.len() as u32, VOLUME_NAME_NT) };
    Some(String::from_utf16_lossy(path.get(..len as usize).filter(|path| !path.is_empty())?).into())
}
