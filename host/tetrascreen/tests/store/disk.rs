//! An SQLite file system that asks a test before each write, sync and truncation of the test's own thread.
#![allow(unsafe_code, reason = "SQLite's file systems are tables of C functions")]

use std::cell::RefCell;
use std::ffi::{c_char, c_int, c_void};
use std::ptr;
use std::sync::OnceLock;

use rusqlite::ffi::{self, sqlite3_file, sqlite3_io_methods, sqlite3_vfs};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Write,
    Sync,
    Truncate,
}

/// Gives SQLite's error code, to fail the step.
type Hook = Box<dyn FnMut(Step) -> Option<c_int>>;
type Open =
    unsafe extern "C" fn(*mut sqlite3_vfs, *const c_char, *mut sqlite3_file, c_int, *mut c_int) -> c_int;

thread_local!(static HOOK: RefCell<Option<Hook>> = const { RefCell::new(None) });
static REAL_OPEN: OnceLock<Open> = OnceLock::new();

/// The methods of one open file. SQLite sees the first field alone.
#[repr(C)]
struct Methods {
    hooked: sqlite3_io_methods,
    real: sqlite3_io_methods,
}

/// Runs `work` with `hook` on the files that were opened after [`install`].
pub fn with<T>(hook: impl FnMut(Step) -> Option<c_int> + 'static, work: impl FnOnce() -> T) -> T {
    HOOK.set(Some(Box::new(hook)));
    let result = work();
    HOOK.set(None);
    result
}

pub fn install() {
    REAL_OPEN.get_or_init(|| {
        // SAFETY: SQLite always has a default file system, and it lives as long as the process.
        let real = unsafe { *ffi::sqlite3_vfs_find(ptr::null()) };
        let hooked = sqlite3_vfs { zName: c"hooked".as_ptr(), xOpen: Some(open), ..real };
        // SAFETY: the copy is never freed. `open` waits for this closure to end.
        assert_eq!(unsafe { ffi::sqlite3_vfs_register(Box::leak(Box::new(hooked)), 1) }, ffi::SQLITE_OK);
        real.xOpen.unwrap()
    });
}

unsafe extern "C" fn open(
    vfs: *mut sqlite3_vfs,
    name: *const c_char,
    file: *mut sqlite3_file,
    flags: c_int,
    out: *mut c_int,
) -> c_int {
    // SAFETY: the arguments are SQLite's own, and the methods that take the place of the real ones are never freed.
    unsafe {
        let code = REAL_OPEN.wait()(vfs, name, file, flags, out);
        if let Some(&real) = (*file).pMethods.as_ref() {
            let hooked = sqlite3_io_methods {
                xWrite: Some(write),
                xSync: Some(sync),
                xTruncate: Some(truncate),
                ..real
            };
            (*file).pMethods = Box::into_raw(Box::new(Methods { hooked, real })).cast();
        }
        code
    }
}

/// # Safety
/// `file` must come from [`open`].
unsafe fn step(file: *mut sqlite3_file, step: Step, run: impl FnOnce(&sqlite3_io_methods) -> c_int) -> c_int {
    // SAFETY: `open` pointed the file at a `Methods`.
    let methods = unsafe { &*(*file).pMethods.cast::<Methods>() };
    HOOK.with_borrow_mut(|hook| hook.as_mut()?(step)).unwrap_or_else(|| run(&methods.real))
}

unsafe extern "C" fn write(file: *mut sqlite3_file, bytes: *const c_void, len: c_int, at: i64) -> c_int {
    // SAFETY: the arguments are passed on as they came.
    unsafe { step(file, Step::Write, |real| real.xWrite.unwrap()(file, bytes, len, at)) }
}

unsafe extern "C" fn sync(file: *mut sqlite3_file, flags: c_int) -> c_int {
    // SAFETY: as for `write`.
    unsafe { step(file, Step::Sync, |real| real.xSync.unwrap()(file, flags)) }
}

unsafe extern "C" fn truncate(file: *mut sqlite3_file, size: i64) -> c_int {
    // SAFETY: as for `write`.
    unsafe { step(file, Step::Truncate, |real| real.xTruncate.unwrap()(file, size)) }
}
