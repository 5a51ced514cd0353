//! What every connection shares.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;

use super::access::Access;
use super::desk::Inbox;
use super::events::Queue;
use super::metrics::Metrics;

pub struct Service {
    pub access: Access,
    pub desk: Inbox,
    pub events: watch::Sender<Queue>,
    pub metrics: Arc<Metrics>,
    pub client_timeout: Duration,
}
