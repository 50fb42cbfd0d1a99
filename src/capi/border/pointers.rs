//! Checked access to the host's memory. Nothing here assumes alignment, or that two arrays are distinct.

use std::borrow::Cow;
use std::ffi::CStr;
use std::path::PathBuf;
use std::ptr::NonNull;

use libc::{c_char, c_int, c_void};

use super::status::{
    Failure, Fallible, SPINDECAY_ERROR_ARGUMENT, SPINDECAY_ERROR_COUNT, SPINDECAY_ERROR_NULL,
};

pub(crate) fn non_null<T>(pointer: *const T, name: &str) -> Fallible<NonNull<T>> {
    NonNull::new(pointer.cast_mut())
        .ok_or_else(|| Failure::new(SPINDECAY_ERROR_NULL, format!("`{name}` is a null pointer")))
}

/// # Safety
/// `pointer` is null, or a terminated string that outlives `'a`.
pub(crate) unsafe fn bytes<'a>(pointer: *const c_char, name: &str) -> Fallible<&'a [u8]> {
    Ok(unsafe { CStr::from_ptr(non_null(pointer, name)?.as_ptr()) }.to_bytes())
}

/// # Safety
/// As for [`bytes`].
pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Fallible<Cow<'a, str>> {
    unsafe { bytes(pointer, name) }.map(String::from_utf8_lossy)
}

/// `None` for a null pointer.
///
/// # Safety
/// As for [`bytes`].
pub(crate) unsafe fn optional_path(pointer: *const c_char) -> Option<PathBuf> {
    let name = unsafe { bytes(pointer, "the path") }.ok()?;
    #[cfg(unix)]
    return Some(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into());
    #[cfg(not(unix))]
    return Some(String::from_utf8_lossy(name).into_owned().into());
}

pub(crate) fn checked_capacity(capacity: c_int, name: &str) -> Fallible<usize> {
    usize::try_from(capacity).ok().filter(|&capacity| capacity > 0).ok_or_else(|| {
        Failure::new(SPINDECAY_ERROR_ARGUMENT, format!("{name} is {capacity}, but it must be positive"))
    })
}

#[inline(always)]
pub(crate) fn checked_count(count: c_int, name: &str, capacity: usize) -> Fallible<usize> {
    usize::try_from(count).ok().filter(|&count| count <= capacity).ok_or_else(|| {
        let message = format!("{name} is {count}, but it must be from 0 to the capacity, {capacity}");
        Failure::new(SPINDECAY_ERROR_COUNT, message)
    })
}

/// One of the host's arrays.
#[derive(Clone, Copy)]
pub(crate) struct Column<T> {
    start: NonNull<T>,
    length: usize,
}

impl<T: Copy> Column<T> {
    /// # Safety
    /// `start` is null, or valid for `length` values for as long as the column is used: for reading, and for
    /// writing if `set` is called.
    pub unsafe fn new(start: *const T, length: usize, name: &str) -> Fallible<Self> {
        Ok(Self { start: non_null(start, name)?, length })
    }

    /// # Safety
    /// As for [`Self::new`].
    pub unsafe fn optional(start: *const T, length: usize) -> Option<Self> {
        NonNull::new(start.cast_mut()).map(|start| Self { start, length })
    }

    pub fn len(self) -> usize {
        self.length
    }

    pub fn get(self, index: usize) -> T {
        assert!(index < self.length);
        // SAFETY: in bounds, and valid by the constructor's contract.
        unsafe { self.start.add(index).read_unaligned() }
    }

    pub fn set(self, index: usize, value: T) {
        assert!(index < self.length);
        // SAFETY: as in `get`.
        unsafe { self.start.add(index).write_unaligned(value) }
    }
}

/// A single variable of the host's.
#[derive(Clone, Copy)]
pub(crate) struct Variable<T> {
    column: Column<T>,
}

impl<T: Copy> Variable<T> {
    /// # Safety
    /// As for [`Column::new`].
    pub unsafe fn new(pointer: *mut T, name: &str) -> Fallible<Self> {
        unsafe { Column::new(pointer, 1, name) }.map(|column| Self { column })
    }

    pub fn get(self) -> T {
        self.column.get(0)
    }

    pub fn set(self, value: T) {
        self.column.set(0, value);
    }
}

/// Fills an output that the host may have declined with a null pointer.
///
/// # Safety
/// `output` is null or valid for writing.
pub(crate) unsafe fn write_if_wanted<T>(output: *mut T, value: T) {
    if !output.is_null() {
        unsafe { output.write_unaligned(value) };
    }
}

/// Hands out a common block's members in their order. The blocks that we know need no padding at any capacity,
/// since their integers come in even numbers before each real.
pub(crate) struct CommonBlock {
    next_member: NonNull<u8>,
}

impl CommonBlock {
    /// # Safety
    /// `address` is null, or valid for every member that is taken, for as long as that is used.
    pub unsafe fn new(address: *mut c_void, name: &str) -> Fallible<Self> {
        Ok(Self { next_member: non_null(address, name)?.cast() })
    }

    pub fn array<T>(&mut self, length: usize) -> Column<T> {
        let start = self.next_member.cast::<T>();
        // SAFETY: the block holds this member, by the constructor's contract.
        self.next_member = unsafe { start.add(length) }.cast();
        Column { start, length }
    }

    pub fn variable<T>(&mut self) -> Variable<T> {
        Variable { column: self.array(1) }
    }
}
