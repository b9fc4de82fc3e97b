//! Writes a file on a thread of its own, and sends it while it grows. The writer never waits for the reader, so a slow
//! download holds no database transaction.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use crate::types::error::{Error, Result};

const CHUNK_BYTES: usize = 128 << 10;

/// The chunks of a temporary file. The file has no name, so nobody else can open it and a crash leaves nothing behind.
pub struct Spool {
    file: File,
    /// The length of each chunk that has been written.
    lengths: Receiver<usize>,
    writer: Option<JoinHandle<Result<()>>>,
}

struct SpoolWriter {
    file: File,
    lengths: Sender<usize>,
}

impl Spool {
    pub fn start(folder: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()> + Send + 'static) -> io::Result<Self> {
        let named = tempfile::NamedTempFile::new_in(folder)?;
        let file = named.reopen()?;
        let (sender, lengths) = mpsc::channel();
        let mut out = BufWriter::with_capacity(CHUNK_BYTES, SpoolWriter { file: named.into_file(), lengths: sender });
        let writer = thread::Builder::new().name("export".into()).spawn(move || {
            write(&mut out)?;
            out.flush().map_err(Error::internal)
        })?;
        Ok(Self { file, lengths, writer: Some(writer) })
    }
}

impl Write for SpoolWriter {
    /// Fails once the download has been given up, which ends the export.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.file.write(bytes)?;
        self.lengths.send(length).map(|()| length).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Iterator for Spool {
    type Item = Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        let Ok(length) = self.lengths.recv() else {
            let outcome = self.writer.take()?.join().unwrap_or_else(|_| Err(Error::unexpected("an export panicked")));
            return outcome.err().map(Err);
        };
        let mut chunk = vec![0; length];
        Some(self.file.read_exact(&mut chunk).map(|()| chunk).map_err(Error::internal))
    }
}
