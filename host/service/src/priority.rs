//! Scheduling priority.

/// Lets the threads that screen pre-empt the calling thread. This acts only on Linux, where each thread has a nice
/// value of its own. If it is refused, the thread merely competes as an equal.
pub fn lower() {
    #[cfg(target_os = "linux")]
    if let Ok(nice) = rustix::process::nice(5) {
        lengthen_time_slice(nice);
    }
}

/// A nice value only sets a thread's share of the CPU: one that is running still finishes its time slice, which takes
/// milliseconds, before a call gets that core. Since Linux 6.12, a thread that wakes with a shorter slice goes first.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "neither rustix nor nix wraps sched_setattr")]
fn lengthen_time_slice(nice: i32) {
    use nix::libc::{SCHED_FLAG_KEEP_POLICY, SYS_sched_setattr, sched_attr, syscall};

    const SLICE_NANOSECONDS: u64 = 10_000_000;
    let attributes = sched_attr {
        size: size_of::<sched_attr>() as u32,
        sched_policy: 0,
        sched_flags: SCHED_FLAG_KEEP_POLICY as u64,
        sched_nice: nice,
        sched_priority: 0,
        sched_runtime: SLICE_NANOSECONDS,
        sched_deadline: 0,
        sched_period: 0,
    };
    // SAFETY: the kernel reads `size` bytes from the pointer, during the call only. Process 0 is the calling thread.
    unsafe { syscall(SYS_sched_setattr, 0, &raw const attributes, 0) };
}
