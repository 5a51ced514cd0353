//! Scheduling priority.

/// Lets the threads that screen pre-empt the calling thread. Only Linux has a nice value for each thread.
pub fn lower() {
    // If it is refused, the thread merely competes as an equal.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}
