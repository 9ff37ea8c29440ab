//! Keeps this library in memory after the host has let go of it. Code of ours can still run then: Rust's
//! clean-up when a thread of the host's ends, the framework's worker, AccessKit's thread and a file dialog.

#[cfg(unix)]
pub fn stay_loaded() {
    // SAFETY: the address is one in this library, and `dladdr` fills in its name, or leaves it null, which
    // stands for the program. Nothing new is loaded.
    unsafe {
        let mut library: libc::Dl_info = std::mem::zeroed();
        libc::dladdr(stay_loaded as *const libc::c_void, &mut library);
        libc::dlopen(library.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
    }
}

#[cfg(windows)]
pub fn stay_loaded() {
    use std::ffi::c_void;
    const PIN_FROM_ADDRESS: u32 = 1 | 4;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, address: *const c_void, module: *mut *mut c_void) -> i32;
    }
    // SAFETY: the address is one in this library, and there is room for the handle.
    unsafe { GetModuleHandleExW(PIN_FROM_ADDRESS, stay_loaded as *const c_void, &mut std::ptr::null_mut()) };
}
