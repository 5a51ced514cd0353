//! What every connection shares.

use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use tetrascreen_screener::realtime::Handle;
use tokio::runtime;

use crate::access::Access;
use crate::decisions::Recorder;
use crate::reply::Refusal;
use crate::status::Status;

pub struct Service {
    pub screener: Handle,
    pub db: Option<PathBuf>,
    pub status: Arc<Status>,
    pub decisions: Option<Recorder>,
    pub access: RwLock<Arc<Access>>,
    pub background: runtime::Handle,
    pub client_timeout: Duration,
}

impl Service {
    pub fn access(&self) -> Arc<Access> {
        self.access.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set_access(&self, access: Access) {
        *self.access.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(access);
    }

    /// What the decision log holds.
    pub fn decisions_kept(&self) -> &'static str {
        self.decisions.as_ref().map_or("off", |log| if log.is_rejections_only { "rejections" } else { "all" })
    }

    /// Runs `work` on a low-priority thread. Whatever reads a file, or grows with the network or with a body,
    /// belongs there: on an HTTP thread it would hold up calls.
    pub async fn in_background<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let service = self.clone();
        self.background.spawn_blocking(move || work(&service)).await.map_err(Refusal::internal)?
    }
}
