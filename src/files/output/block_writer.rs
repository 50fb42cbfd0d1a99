//! Writes a file in the way that costs the kernel least.

use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, Write};

/// The kernel caches a write in few large pages if it starts and ends at multiples of this.
const BLOCK: usize = 128 << 10;
/// How much room is set aside at a time.
const RESERVATION: u64 = 8 << 20;

pub(super) struct BlockWriter {
    file: File,
    block: usize,
    /// The bytes that wait for their block to fill.
    held: Vec<u8>,
    written: u64,
    /// How far room has been set aside, if that is done.
    reserved: Option<u64>,
}

impl BlockWriter {
    /// For a pipe or a device, which gets all bytes at once.
    pub fn direct(file: File) -> Self {
        Self { file, block: 1, held: Vec::new(), written: 0, reserved: None }
    }

    /// For an empty file. One that is to replace another sets no room aside, since ext4 would then not write it to
    /// the disk before renaming it.
    pub fn new(file: File, replaces: bool) -> Self {
        let reserved = (!replaces && room::is_worth_reserving(&file)).then_some(0);
        Self { block: BLOCK, reserved, ..Self::direct(file) }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let excess = (self.held.len() + bytes.len()) % self.block;
        let (now, later) = bytes.split_at(bytes.len().saturating_sub(excess));
        if !now.is_empty() {
            self.written += (self.held.len() + now.len()) as u64;
            if let Some(reserved) = self.reserved.filter(|&reserved| reserved < self.written) {
                room::reserve(&self.file, reserved..self.written + RESERVATION);
                self.reserved = Some(self.written + RESERVATION);
            }
            write_all(&mut self.file, &mut [IoSlice::new(&self.held), IoSlice::new(now)])?;
            self.held.clear();
        }
        self.held.extend_from_slice(later);
        Ok(())
    }

    /// Writes what is held, and gives back the room that is left.
    pub fn finish(mut self) -> io::Result<File> {
        self.file.write_all(&self.held)?;
        if self.reserved.is_some_and(|reserved| reserved > 0) {
            self.file.set_len(self.written + self.held.len() as u64)?;
        }
        Ok(self.file)
    }
}

fn write_all(file: &mut File, mut parts: &mut [IoSlice]) -> io::Result<()> {
    while !parts.is_empty() {
        match file.write_vectored(parts) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(length) => IoSlice::advance_slices(&mut parts, length),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// ext4 otherwise books each 4 KiB on its own, which takes a quarter of a write's time.
#[cfg(target_os = "linux")]
mod room {
    use std::fs::File;
    use std::ops::Range;

    use nix::fcntl::{FallocateFlags, fallocate};
    use nix::sys::statfs::{EXT4_SUPER_MAGIC, fstatfs};

    pub fn is_worth_reserving(file: &File) -> bool {
        fstatfs(file).is_ok_and(|system| system.filesystem_type() == EXT4_SUPER_MAGIC)
    }

    /// A full disk is left for the write to report, which may need less.
    pub fn reserve(file: &File, span: Range<u64>) {
        if let (Ok(start), Ok(length)) = (span.start.try_into(), (span.end - span.start).try_into()) {
            let _ = fallocate(file, FallocateFlags::FALLOC_FL_KEEP_SIZE, start, length);
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod room {
    pub fn is_worth_reserving(_: &std::fs::File) -> bool {
        false
    }

    pub fn reserve(_: &std::fs::File, _: std::ops::Range<u64>) {}
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use super::*;

    #[test]
    fn every_byte_is_written_and_no_room_stays_reserved() {
        let lengths = [0, 1, BLOCK - 1, BLOCK, 5, 7, 3 * BLOCK, 0, BLOCK - 13, 2, 250_000];
        for count in 0..=lengths.len() {
            let (file, path) = tempfile::NamedTempFile::new().unwrap().into_parts();
            let (mut writer, mut all) = (BlockWriter::new(file, false), Vec::new());
            for length in &lengths[..count] {
                let start = all.len();
                all.extend((start..start + length).map(|at| (at % 251) as u8));
                writer.write(&all[start..]).unwrap();
            }
            let stored = 512 * writer.finish().unwrap().metadata().unwrap().blocks();
            assert!(std::fs::read(&path).unwrap() == all, "after {count} writes");
            assert!(stored < RESERVATION / 2, "{stored} bytes are taken");
        }
    }
}
