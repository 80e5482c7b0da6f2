//! An open output. A file appears under its name only when it is complete.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, anyhow, bail};

use super::pipes::PipeGrowth;
use super::preallocation::Preallocation;
use super::sparse::SparseWriter;
use super::target::Target;
use super::temporary::{self, Temporary};
use super::{names, signals, streams};
use crate::cli::run::Run;
use crate::cli::system::{self, Acl, Directory, Identity, Kind, Sink, Status, Stream, directory_of};

/// What a finished file is given.
pub enum Attributes<'a> {
    /// The mode, owner, times and ACL of a source.
    Like(&'a Status, &'a Acl),
    /// These permissions, less what a new file would not get and what a replaced file withheld.
    Mode(u32),
}

/// The fields drop in this order: the file is closed, then removed.
pub struct Output {
    /// `None` discards what is written.
    sink: Option<Sink>,
    pending: Option<PendingFile>,
    kind: Kind,
    sparse: Option<SparseWriter>,
    preallocation: Option<Preallocation>,
    pipe: PipeGrowth,
    /// How it is called in a message.
    name: String,
}

/// A file that is still under its temporary name.
struct PendingFile {
    temporary: Temporary,
    path: PathBuf,
}

impl Output {
    pub fn open(target: &Target, run: &Run) -> Result<Self> {
        let name = target.name();
        let wants_holes = run.plan.mode.extracts() && !run.plan.args.no_sparse;
        let output = |file: Option<File>, pending, kind, sparse: Option<SparseWriter>| Self {
            sink: file.map(Sink::new),
            pending,
            kind,
            sparse: sparse.filter(|_| wants_holes),
            preallocation: None,
            pipe: PipeGrowth::new(kind),
            name: name.clone(),
        };
        let file = match target {
            Target::Nothing | Target::Nameless => return Ok(output(None, None, Kind::Device, None)),
            Target::Refused(cause) => bail!("{cause}"),
            Target::Stdout => streams::output().context("cannot write standard output")?,
            Target::File(path) => match existing(path, run)? {
                Existing::Direct(file) => file,
                existing => {
                    let (pending, file) = PendingFile::create(path)?;
                    let mut output = output(Some(file), Some(pending), Kind::File, Some(SparseWriter::in_new_file()));
                    // ext4 flushes a file that is renamed over another, but only one whose blocks are yet to be allocated.
                    output.preallocation = matches!(existing, Existing::Nothing).then(Preallocation::default);
                    return Ok(output);
                }
            },
        };
        let status = Status::of(&file)?;
        run.check_output(&status, &name)?;
        let sparse = wants_holes.then(|| SparseWriter::in_open_file(&file, &status)).flatten();
        Ok(output(Some(file), None, status.kind, sparse))
    }

    pub fn is_terminal(&self) -> bool {
        self.kind != Kind::File && self.sink.as_ref().is_some_and(|sink| sink.file.is_terminal())
    }

    /// Whether this is a file of ours, and not a stream or a device.
    pub fn is_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Closes the output, and gives a file its attributes and its name. If it is to be `durable`, it and its directory
    /// are synced.
    pub fn finish(mut self, attributes: Attributes, durable: bool, run: &Run) -> Result<()> {
        let cannot_write = format!("cannot write {}", self.name);
        self.end_hole().context(cannot_write.clone())?;
        let Some(Sink { file, .. }) = self.sink.take() else { return Ok(()) };
        self.preallocation.iter_mut().try_for_each(|space| space.release(&file)).context(cannot_write.clone())?;
        let source = if let Attributes::Like(source, _) = attributes { source.identity } else { None };
        if let Some(pending) = &self.pending {
            // Some file systems have no modes or times. The file then stays private, and its bytes are as good.
            match pending.apply(&file, attributes) {
                Err(error) if error.downcast_ref().is_some_and(system::is_unavailable) => {
                    run.console.note(&self.name, &names::describe(&error));
                }
                applied => applied.context(cannot_write.clone())?,
            }
        }
        // A disk reports a failed write to nothing but a sync, and closing it would wait as long.
        let synced = if durable || self.kind == Kind::Disk { system::sync(&file) } else { Ok(()) };
        synced.and(system::close(file)).and_then(|()| signals::check()).context(cannot_write)?;

        let Some(pending) = &mut self.pending else { return Ok(()) };
        pending.rename(source, run)?;
        let synced = if durable { pending.temporary.directory.sync() } else { Ok(()) };
        synced.with_context(|| format!("cannot sync the directory of {}", self.name))
    }

    fn end_hole(&mut self) -> io::Result<()> {
        self.sparse.as_mut().zip(self.sink.as_ref()).map_or(Ok(()), |(sparse, sink)| sparse.finish(&sink.file))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, slices: &[IoSlice]) -> io::Result<usize> {
        signals::check()?;
        let Some(sink) = &mut self.sink else { return Ok(slices.iter().map(|slice| slice.len()).sum()) };
        let written = match (&mut self.sparse, slices) {
            (Some(sparse), _) => {
                sparse.write(&sink.file, slices.iter().find(|slice| !slice.is_empty()).map_or(&[], |slice| slice))
            }
            (None, [bytes]) => sink.write(bytes),
            (None, _) => sink.write_vectored(slices),
        };
        let len = written.inspect_err(signals::notice)?;
        self.pipe.add(&sink.file, len as u64);
        match &mut self.preallocation {
            Some(preallocation) if self.sparse.as_ref().is_some_and(SparseWriter::is_in_hole) => {
                preallocation.skip(&sink.file, len as u64)
            }
            Some(preallocation) => preallocation.add(&sink.file, len as u64),
            None => Ok(()),
        }?;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Output {
    /// After an error, a stream still gets all that was verified.
    fn drop(&mut self) {
        match (&self.pending, &self.sink) {
            (Some(_), Some(sink)) => temporary::write_one_byte(&sink.file),
            _ => _ = self.end_hole(),
        }
    }
}

impl PendingFile {
    fn create(path: &Path) -> Result<(Self, File)> {
        // `file_name` passes over a last `/` or `/.`.
        let ends_in = |name: &OsStr| path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes());
        if !path.file_name().is_some_and(ends_in) {
            bail!("cannot create {}: -o names a file, not a directory", names::shown(path));
        }
        match Temporary::create(Directory::open(directory_of(path))) {
            Ok((temporary, file)) => Ok((Self { temporary, path: path.to_owned() }, file)),
            Err(error) if is_refusal(&error) && path.is_file() => {
                let cause = names::describe(&error.into());
                Err(in_place_only(path, &format!("its directory takes no temporary file ({cause})")))
            }
            Err(error) => Err(error).with_context(|| format!("cannot create {}", names::shown(path))),
        }
    }

    fn name(&self) -> &OsStr {
        self.path.file_name().unwrap_or_default()
    }

    /// What has the final name now.
    fn existing_file(&self) -> Option<Status> {
        self.temporary.directory.status_of_name(self.name()).ok()
    }

    /// Times come first: who has given a file away may no longer set them.
    fn apply(&self, file: &File, attributes: Attributes) -> Result<()> {
        let (times, access) = match attributes {
            Attributes::Like(source, acl) => {
                (system::set_times(file, source), system::set_access(file, source.mode, source.owner, Some(acl)))
            }
            Attributes::Mode(mode) => {
                // What the old file denied its group and others stays denied, so that a name from mktemp stays private.
                let old_mode = |old: Status| Acl::of_path(&self.path).map_or(0, |acl| acl.narrow(old.mode));
                let withheld = self.existing_file().filter(Status::is_file).map_or(0, |old| !old_mode(old) & 0o077);
                let usual = self.temporary.default_mode();
                (Ok(()), usual.and_then(|usual| system::set_access(file, mode & usual & !withheld, None, None)))
            }
        };
        let what = if times.is_ok() {
            "the mode"
        } else if access.is_ok() {
            "the times"
        } else {
            "mode and times"
        };
        // NFS writes a file back before it sets an attribute, so that a failure can mean lost data. It must not be hidden.
        let is_grave = times.as_ref().is_err_and(|error| !system::is_unavailable(error));
        if is_grave { times } else { access.and(times) }.with_context(|| format!("cannot set {what}"))
    }

    /// Another program may have taken the name since it was checked, so the rename itself must refuse one that is taken.
    fn rename(&mut self, source: Option<Identity>, run: &Run) -> Result<()> {
        // Two outputs of this run may be one file under two names. The second must find the first in its place.
        static LOCK: Mutex<()> = Mutex::new(());
        let _lock = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
        self.take_name(source, run)?;
        // On FAT, the rename may have changed the file's identity.
        run.add_output(|| self.existing_file()?.identity, source);
        Ok(())
    }

    fn take_name(&mut self, source: Option<Identity>, run: &Run) -> Result<()> {
        let (name, shown) = (self.name().to_owned(), names::shown(&self.path));
        let Err(error) = self.temporary.take_free_name(&name) else { return Ok(()) };
        let existing = self.existing_file().filter(|_| error.kind() == ErrorKind::AlreadyExists);
        let Some(existing_file) = existing.filter(|found| is_replaceable(&self.path, found, run)) else {
            return Err(error).context(format!("cannot create {shown}"));
        };
        if run.is_output_of_another(&existing_file, source) {
            bail!("{shown} is already the output of another input");
        }
        run.check_spelling(&self.path)?;
        self.temporary.replace(&name).map_err(|error| match error.kind() {
            ErrorKind::ResourceBusy | ErrorKind::CrossesDevices => in_place_only(&self.path, MOUNTED),
            _ if is_refusal(&error) => {
                in_place_only(&self.path, &format!("it may not be renamed over ({})", names::describe(&error.into())))
            }
            _ => anyhow!(error).context(format!("cannot create {shown}")),
        })
    }
}

const MOUNTED: &str = "it is a mount point, as a bind-mounted file is";

fn is_refusal(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

/// For a file that may be writable, though no other can take its place.
fn in_place_only(path: &Path, cause: &str) -> anyhow::Error {
    anyhow!("cannot replace {0}: {cause}; to write into it, use -o - > {0}", names::shown(path))
}

enum Existing {
    Nothing,
    Replaceable,
    /// A device or the like, opened to be written to.
    Direct(File),
}

/// Looks at what has the name `path` now, and fails if that may be neither replaced nor written to.
fn existing(path: &Path, run: &Run) -> Result<Existing> {
    let name = || names::shown(path);
    let existing_file = match Status::of_name(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Existing::Nothing),
        found => found.with_context(|| format!("cannot create {}", name()))?,
    };
    if let Ok(found) = Status::of_path(path) {
        run.check_output(&found, &name())?;
        if found.kind == Kind::Directory {
            bail!("{} is a directory; name the output file with -o", name());
        }
        if !found.is_file() || system::is_system_name(path) {
            return open_directly(path, &found)
                .map(Existing::Direct)
                .with_context(|| format!("cannot open {}", name()));
        }
    }
    run.check_spelling(path)?;
    if system::is_mount_point(path) {
        return Err(in_place_only(path, MOUNTED));
    }
    if is_replaceable(path, &existing_file, run) {
        Ok(Existing::Replaceable)
    } else {
        bail!("{} already exists; use -f to replace it", name())
    }
}

fn open_directly(path: &Path, found: &Status) -> io::Result<File> {
    // A socket cannot be opened by name, and a file that is opened anew would not share its position.
    let is_stdout = found.identity.is_some() && found.identity == Identity::of_stream(Stream::Output);
    if is_stdout || system::stream_named(path) == Some(Stream::Output) {
        return streams::output();
    }
    streams::check_name(path, found)?;
    File::options().write(true).append(found.is_file()).open(path)
}

/// A symbolic link is itself replaced, never followed to a file somewhere else.
fn is_replaceable(path: &Path, existing_file: &Status, run: &Run) -> bool {
    match existing_file.kind {
        Kind::File => run.plan.args.force || existing_file.len == 0,
        Kind::Link => run.plan.args.force && !system::is_system_name(path),
        _ => false,
    }
}
