//! Picks out the system calls that concern the virtual bus.

use super::i2c_dev::Client;
use super::seccomp::{Call, Reply, word};
use super::wire::Wire;
use libc::c_long;
use nix::errno::Errno;
use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::unistd::Pid;
use std::collections::HashMap;
use std::fs::{self, File};
use std::mem::offset_of;
use std::os::fd::AsFd;
use std::os::unix::{ffi::OsStrExt, fs::MetadataExt};
use std::path::{Path, PathBuf};

const I2C_MAJOR: u32 = 89;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Open,
    OpenHow,
    Access,
    Stat,
    Statx,
    Read,
    Write,
    ReadVector,
    WriteVector,
}

/// Each call that we look at, and whether its first argument is the folder for a relative path.
const CALLS: &[(c_long, Kind, bool)] = &[
    (libc::SYS_openat, Kind::Open, true),
    (libc::SYS_openat2, Kind::OpenHow, true),
    (libc::SYS_faccessat, Kind::Access, true),
    (libc::SYS_faccessat2, Kind::Access, true),
    (libc::SYS_statx, Kind::Statx, true),
    (libc::SYS_read, Kind::Read, false),
    (libc::SYS_write, Kind::Write, false),
    (libc::SYS_readv, Kind::ReadVector, false),
    (libc::SYS_writev, Kind::WriteVector, false),
    // The device has no position, so these are the same. Node's i2c-bus uses them.
    (libc::SYS_pread64, Kind::Read, false),
    (libc::SYS_pwrite64, Kind::Write, false),
    (libc::SYS_preadv, Kind::ReadVector, false),
    (libc::SYS_pwritev, Kind::WriteVector, false),
    (libc::SYS_preadv2, Kind::ReadVector, false),
    (libc::SYS_pwritev2, Kind::WriteVector, false),
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64"))]
    (libc::SYS_newfstatat, Kind::Stat, true),
    #[cfg(any(target_arch = "x86_64", target_arch = "x86", target_arch = "arm"))]
    (libc::SYS_open, Kind::Open, false),
    #[cfg(any(target_arch = "x86_64", target_arch = "x86", target_arch = "arm"))]
    (libc::SYS_access, Kind::Access, false),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_stat, Kind::Stat, false),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_lstat, Kind::Stat, false),
];

pub(super) fn numbers() -> Vec<c_long> {
    CALLS.iter().map(|&(number, ..)| number).collect()
}

/// `/dev/i2c-N`. Each opening of it is an empty file in memory, which `dup` and `fork` share as they
/// would the real one, and whose inode leads us to the client.
pub(super) struct Device {
    bus: u16,
    clients: HashMap<(u64, u64), Client>,
    newest: Option<File>,
}

fn identity(metadata: &fs::Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// A structure of `size` bytes, zero but for `fields`.
fn structure(size: usize, fields: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; size];
    fields
        .iter()
        .for_each(|&(offset, value)| bytes[offset..][..value.len()].copy_from_slice(value));
    bytes
}

impl Device {
    pub(super) fn new(bus: u16) -> Self {
        Self { bus, clients: HashMap::new(), newest: None }
    }

    pub(super) fn path(&self) -> PathBuf {
        format!("/dev/i2c-{}", self.bus).into()
    }

    pub(super) fn is_open_in(&self, process: Pid) -> bool {
        let descriptors =
            fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten().flatten();
        descriptors
            .filter_map(|entry| fs::metadata(entry.path()).ok())
            .any(|file| self.clients.contains_key(&identity(&file)))
    }

    fn is_named(&self, call: &Call, folder: Option<usize>, path: usize) -> bool {
        let bytes = call.read_some(path, 256);
        let path = Path::new(std::ffi::OsStr::from_bytes(
            bytes.split(|&byte| byte == 0).next().unwrap_or_default(),
        ));
        let base = || match folder.map(|folder| folder as i32) {
            None | Some(libc::AT_FDCWD) => PathBuf::from(format!("/proc/{}/cwd", call.thread)),
            Some(folder) => PathBuf::from(format!("/proc/{}/fd/{folder}", call.thread)),
        };
        let is_in_dev = |parent| {
            base().join(parent).canonicalize().is_ok_and(|parent| parent == Path::new("/dev"))
        };
        path.file_name() == self.path().file_name() && path.parent().is_some_and(is_in_dev)
    }

    fn open(&mut self, flags: i32) -> Reply<'_> {
        let made = memfd_create("dotglass-i2c", MFdFlags::MFD_CLOEXEC).map(File::from);
        match made.and_then(|file| Ok((identity(&file.metadata().map_err(|_| Errno::EIO)?), file)))
        {
            _ if flags & libc::O_DIRECTORY != 0 => Reply::Return(Err(Errno::ENOTDIR)),
            Err(errno) => Reply::Return(Err(errno)),
            Ok((identity, file)) => {
                self.clients.insert(identity, Client::new(flags));
                Reply::Descriptor {
                    source: File::as_fd(self.newest.insert(file)),
                    close_on_exec: flags & libc::O_CLOEXEC != 0,
                }
            }
        }
    }

    fn by_path(&mut self, call: &Call, kind: Kind, arguments: &[usize]) -> Reply<'_> {
        let (mode, minor) = (libc::S_IFCHR | 0o666, u32::from(self.bus));
        let (base, status) = match kind {
            Kind::Open => return self.open(arguments[0] as i32),
            Kind::OpenHow => return self.open(word(&call.read_some(arguments[0], 8)) as i32),
            Kind::Access => {
                return Reply::Return(if arguments[0] as i32 & libc::X_OK == 0 {
                    Ok(0)
                } else {
                    Err(Errno::EACCES)
                });
            }
            Kind::Stat => {
                let device = libc::makedev(I2C_MAJOR, minor).to_ne_bytes();
                let fields = [
                    (offset_of!(libc::stat, st_mode), &mode.to_ne_bytes()[..]),
                    (offset_of!(libc::stat, st_rdev), &device),
                ];
                (arguments[0], structure(size_of::<libc::stat>(), &fields))
            }
            // `struct statx` is the same everywhere: the mask, the mode, and the device's numbers.
            _ => {
                let fields = [
                    (0, &0x7FF_u32.to_ne_bytes()[..]),
                    (28, &(mode as u16).to_ne_bytes()),
                    (128, &I2C_MAJOR.to_ne_bytes()),
                    (132, &minor.to_ne_bytes()),
                ];
                (arguments[2], structure(256, &fields))
            }
        };
        Reply::Return(call.write(base, &status).map(|()| 0))
    }

    pub(super) fn serve(&mut self, call: &Call, wire: &mut dyn Wire) -> Reply<'_> {
        let known = CALLS.iter().find(|&&(number, ..)| number == call.number);
        let [first, second, third, ..] = call.arguments;
        if let Some(&(
            _,
            kind @ (Kind::Open | Kind::OpenHow | Kind::Access | Kind::Stat | Kind::Statx),
            relative,
        )) = known
        {
            let arguments = &call.arguments[usize::from(relative)..];
            let is_ours = self.is_named(call, relative.then_some(first), arguments[0]);
            return if is_ours { self.by_path(call, kind, &arguments[1..]) } else { Reply::Pass };
        }
        let file = || fs::metadata(format!("/proc/{}/fd/{}", call.thread, first as i32)).ok();
        let Some(client) = (!self.clients.is_empty())
            .then(file)
            .flatten()
            .and_then(|file| self.clients.get_mut(&identity(&file)))
        else {
            return Reply::Pass;
        };
        Reply::Return(match known.map(|&(_, kind, _)| kind) {
            None => client.control(call, wire, second as u32, third),
            Some(kind @ (Kind::Read | Kind::Write)) => {
                client.transfer(call, wire, kind == Kind::Read, second, third)
            }
            Some(kind) => {
                client.transfer_vector(call, wire, kind == Kind::ReadVector, second, third)
            }
        })
    }
}
