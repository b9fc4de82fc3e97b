//! Streams a ZIP of files that are themselves streams of chunks. Only one chunk is in memory at a time.

use std::{
    io::{self, Write},
    sync::Arc,
    vec,
};

use chrono::NaiveDateTime;
use parking_lot::Mutex;
use zip::{
    CompressionMethod, ZipWriter,
    write::{SimpleFileOptions, StreamWriter},
};

use crate::tenancy::workspaces::export::{Chunks, PendingExport};
use crate::types::error::{Error, Result};

/// A shared buffer. The ZIP writer owns what it writes to, so the output is read through a second handle.
#[derive(Clone, Default)]
struct SharedBuffer(Arc<Mutex<Vec<u8>>>);

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Zip {
    /// `None` once the stream has finished or failed.
    writer: Option<ZipWriter<StreamWriter<SharedBuffer>>>,
    output: SharedBuffer,
    options: SimpleFileOptions,
    files: vec::IntoIter<(String, PendingExport)>,
    current_file: Chunks,
}

impl Zip {
    pub fn of(files: Vec<(String, PendingExport)>, local_time: NaiveDateTime) -> Self {
        let output = SharedBuffer::default();
        // ZIP64 is always on, since no file's size is known in advance and one may exceed 4 GB.
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(2))
            .large_file(true);
        let options = options.last_modified_time(local_time.try_into().unwrap_or_default());
        Self {
            writer: Some(ZipWriter::new_stream(output.clone())),
            output,
            options,
            files: files.into_iter(),
            current_file: Box::new(std::iter::empty()),
        }
    }

    /// Writes the next chunk, starts the next file or finishes the ZIP. `writer` is put back only if there is more to
    /// do.
    fn advance(&mut self, mut writer: ZipWriter<StreamWriter<SharedBuffer>>) -> Result<()> {
        if let Some(chunk) = self.current_file.next() {
            writer.write_all(&chunk?).map_err(Error::internal)?;
        } else if let Some((name, export)) = self.files.next() {
            writer.start_file(name, self.options).map_err(Error::internal)?;
            self.current_file = export.into_chunks();
        } else {
            return writer.finish().map(drop).map_err(Error::internal);
        }
        self.writer = Some(writer);
        Ok(())
    }
}

impl Iterator for Zip {
    type Item = Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        // Loops until there is output, since an empty chunk would end the HTTP response.
        loop {
            let writer = self.writer.take()?;
            let written = self.advance(writer).map(|()| std::mem::take(&mut *self.output.0.lock()));
            if !written.as_ref().is_ok_and(Vec::is_empty) {
                return Some(written);
            }
        }
    }
}
