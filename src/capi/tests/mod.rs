//! Tests of the exported functions. Those that need a C compiler are in `cpp_tests/`.

mod any_bytes;
mod border;
#[cfg(feature = "header")]
mod header;

use std::ffi::{CStr, CString};
use std::ptr;

use super::border::status::{SPINDECAY_OK, spindecay_last_error};
use super::handle::{Handle, spindecay_free, spindecay_new};

struct Owned {
    handle: *mut Handle,
}

impl Owned {
    fn new(card: &str) -> Self {
        let mut handle = ptr::null_mut();
        let status = unsafe { spindecay_new(CString::new(card).unwrap().as_ptr(), &mut handle) };
        assert_eq!(status, SPINDECAY_OK, "{}", last_error());
        Self { handle }
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        unsafe { spindecay_free(self.handle) };
    }
}

fn last_error() -> String {
    unsafe { CStr::from_ptr(spindecay_last_error()) }.to_string_lossy().into_owned()
}
