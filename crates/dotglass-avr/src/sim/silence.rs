//! simavr logs, and also prints to standard output, where our report goes.

use simavr_ffi as ffi;
use std::sync::Once;

unsafe extern "C" {
    /// C's own stream. Rust writes to the descriptor, and does not use it.
    #[cfg_attr(target_vendor = "apple", link_name = "__stdoutp")]
    static mut stdout: *mut libc::FILE;
}

pub(super) fn simavr() {
    static ONCE: Once = Once::new();
    // SAFETY: both strings end in a NUL, and no C code is running that could use the stream.
    ONCE.call_once(|| unsafe {
        ffi::avr_global_logger_set(None);
        let nowhere = libc::fopen(c"/dev/null".as_ptr(), c"w".as_ptr());
        if !nowhere.is_null() {
            stdout = nowhere;
        }
    });
}
