//! Opens a formula or a proof as it is found: a file, a pipe or the standard input, compressed or not.

use crate::resolution::Fault;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread;

/// How a compressed file starts, and the system's program that unpacks it.
const COMPRESSORS: [(&[u8], &str); 4] = [
    (b"\x1F\x8B", "gzip"),
    (b"\xFD7zXZ\0", "xz"),
    (b"BZh", "bzip2"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
];

type Source = Box<dyn Read + Send>;

/// `-` is the standard input.
pub(super) fn open(path: &Path) -> Result<Source, Fault> {
    unpacked(path).map_err(|error| Fault::Unreadable(format!("{path:?}: {error}")))
}

fn unpacked(path: &Path) -> io::Result<Source> {
    let mut source: Source = if path == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    // A pipe cannot go back, so the first bytes are put in front again.
    let mut start = Vec::new();
    source.by_ref().take(6).read_to_end(&mut start)?;
    let compressor = COMPRESSORS.iter().find(|it| start.starts_with(it.0));
    let whole = Box::new(Cursor::new(start).chain(source));
    match compressor {
        Some(&(_, program)) => Ok(Box::new(Unpacker::start(program, whole)?)),
        None => Ok(whole),
    }
}

/// The output of a program that unpacks a file.
struct Unpacker {
    program: &'static str,
    child: Child,
    output: ChildStdout,
}

impl Unpacker {
    fn start(program: &'static str, mut packed: Source) -> io::Result<Unpacker> {
        let mut command = Command::new(program);
        command.arg("-dc");
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().map_err(|error| {
            io::Error::other(format!(
                "`{program}` must unpack it, and cannot be run: {error}"
            ))
        })?;
        let mut input = child.stdin.take().expect("it is piped");
        let output = child.stdout.take().expect("it is piped");
        let unpacker = Unpacker {
            program,
            child,
            output,
        };
        // If the copy fails, the program finds its input cut short, and fails too.
        thread::Builder::new().spawn(move || io::copy(&mut packed, &mut input))?;
        Ok(unpacker)
    }
}

impl Read for Unpacker {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.output.read(buffer)?;
        let is_at_end = count == 0 && !buffer.is_empty();
        if is_at_end && !self.child.wait()?.success() {
            let program = self.program;
            return Err(io::Error::other(format!("`{program}` cannot unpack it")));
        }
        Ok(count)
    }
}

impl Drop for Unpacker {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
