//! The limit on connections. When it is reached an old one is evicted, so that idle and slow clients cannot keep a
//! call out.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};
use tokio::time;

use crate::status::Status;

/// This leaves room under the usual limit of 1,024 open files.
const MAX_CONNECTIONS: u32 = 512;
/// Clients that have shown a token are evicted only while there are fewer strangers than this, so that a flood of
/// strangers displaces only its own kind.
const ROOM_FOR_STRANGERS: usize = 64;
/// How long a new connection is safe, in which to finish its handshake and show its token. Strangers are admitted
/// 512 at a time for this long, so a call behind the listener's whole backlog of 4,096 waits under a second.
const GRACE: Duration = Duration::from_millis(100);
/// How long to wait for an evicted connection to close, before evicting another.
const RETRY: Duration = Duration::from_millis(5);

/// One connection's standing.
pub struct Slot {
    opened: Instant,
    /// From `opened` to the latest admitted request, in microseconds.
    used: AtomicU64,
    is_trusted: AtomicBool,
    is_closing: AtomicBool,
    close: Notify,
}

impl Slot {
    /// Notes a request that was admitted.
    pub fn trust(&self) {
        self.is_trusted.store(true, Relaxed);
        self.used.store(self.opened.elapsed().as_micros() as u64, Relaxed);
    }

    pub(super) fn is_trusted(&self) -> bool {
        self.is_trusted.load(Relaxed)
    }

    /// Resolves once the connection is to close.
    pub(super) async fn closing(&self) {
        self.close.notified().await;
    }

    fn last_used(&self) -> Instant {
        self.opened + Duration::from_micros(self.used.load(Relaxed))
    }

    fn evict(&self) {
        self.is_closing.store(true, Relaxed);
        self.close.notify_one();
    }
}

pub(super) struct Slots {
    free: Arc<Semaphore>,
    /// By their addresses.
    taken: Mutex<HashMap<usize, Arc<Slot>>>,
    status: Arc<Status>,
}

/// Frees its slot when it is dropped.
pub(super) struct Lease {
    pub slot: Arc<Slot>,
    slots: Arc<Slots>,
    _permit: OwnedSemaphorePermit,
}

impl Slots {
    pub fn new(status: Arc<Status>) -> Arc<Self> {
        Arc::new(Self {
            free: Arc::new(Semaphore::new(MAX_CONNECTIONS as usize)),
            taken: Mutex::default(),
            status,
        })
    }

    pub async fn take(self: &Arc<Self>) -> Lease {
        let permit = loop {
            if self.free.available_permits() == 0 {
                self.evict_one();
            }
            if let Ok(Ok(permit)) = time::timeout(RETRY, self.free.clone().acquire_owned()).await {
                break permit;
            }
        };
        let slot = Arc::new(Slot {
            opened: Instant::now(),
            used: AtomicU64::new(0),
            is_trusted: AtomicBool::new(false),
            is_closing: AtomicBool::new(false),
            close: Notify::new(),
        });
        self.taken().insert(Arc::as_ptr(&slot).addr(), slot.clone());
        self.status.metrics.connections.inc();
        Lease { slot, slots: self.clone(), _permit: permit }
    }

    /// The oldest stranger, or else the least recently used client, which first gets any reply that it is due.
    fn evict_one(&self) {
        let taken = self.taken();
        let strangers = taken.values().filter(|slot| !slot.is_trusted()).count();
        let candidates = taken.values().filter(|slot| match slot.is_trusted() {
            _ if slot.is_closing.load(Relaxed) => false,
            true => strangers < ROOM_FOR_STRANGERS,
            false => slot.opened.elapsed() >= GRACE,
        });
        let Some(slot) = candidates.min_by_key(|slot| (slot.is_trusted(), slot.last_used())) else { return };
        slot.evict();
        self.status.metrics.evictions.inc();
        let whose = if slot.is_trusted() { "was least recently used" } else { "has shown no token" };
        tracing::warn!("all {MAX_CONNECTIONS} connections are taken: closing one that {whose}");
    }

    pub async fn close_all(&self) {
        self.taken().values().for_each(|slot| slot.evict());
        drop(self.free.acquire_many(MAX_CONNECTIONS).await);
    }

    fn taken(&self) -> MutexGuard<'_, HashMap<usize, Arc<Slot>>> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.slots.taken().remove(&Arc::as_ptr(&self.slot).addr());
        self.slots.status.metrics.connections.dec();
    }
}
