//! Reads a zstd stream of any number of frames, with any window that fits the memory.

use std::io::{self, BufRead, ErrorKind, Read};

use zstd::zstd_safe::{DCtx, DParameter, ErrorCode, InBuffer, OutBuffer, get_error_name};

/// That of `zstd --long=31`, the largest that the format's own tool writes.
const LARGEST_WINDOW_LOG: u32 = 31;
/// The library's stable numbers for a window that is too large, and for memory that it could not get.
const MEMORY_ERRORS: [ErrorCode; 2] = [16, 64];

pub(super) struct Frames<R> {
    stream: R,
    context: DCtx<'static>,
    /// The most of a window that may be filled. Its memory is not touched until then.
    memory_limit: usize,
    /// What the current frame has given so far.
    produced: usize,
    is_inside_frame: bool,
}

impl<R: BufRead> Frames<R> {
    pub fn new(stream: R, memory_limit: usize) -> io::Result<Self> {
        let mut context = DCtx::create();
        context.set_parameter(DParameter::WindowLogMax(LARGEST_WINDOW_LOG)).map_err(failure)?;
        Ok(Self { stream, context, memory_limit, produced: 0, is_inside_frame: false })
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            let mut input = InBuffer::around(self.stream.fill_buf()?);
            let is_at_end = input.src.is_empty();
            if is_at_end && !self.is_inside_frame {
                break;
            }
            let mut output = OutBuffer::around(&mut *buffer);
            let wanted = self.context.decompress_stream(&mut output, &mut input).map_err(failure)?;
            let (taken, length) = (input.pos(), output.pos());
            self.stream.consume(taken);
            self.is_inside_frame = wanted > 0;
            self.produced = if self.is_inside_frame { self.produced + length } else { 0 };
            if self.produced.min(self.context.sizeof()) > self.memory_limit {
                return Err(ErrorKind::OutOfMemory.into());
            }
            if length > 0 {
                return Ok(length);
            }
            if is_at_end && self.is_inside_frame {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(0)
    }
}

fn failure(code: ErrorCode) -> io::Error {
    if MEMORY_ERRORS.contains(&code.wrapping_neg()) {
        ErrorKind::OutOfMemory.into()
    } else {
        io::Error::other(get_error_name(code))
    }
}
