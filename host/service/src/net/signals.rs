//! The signals that reload and stop the service.

use std::io;

use tokio::sync::mpsc::{self, Receiver, Sender};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    #[cfg_attr(not(unix), allow(dead_code))]
    Reload,
    Stop,
}

pub struct Signals {
    sender: Sender<Signal>,
    received: Receiver<Signal>,
}

/// Passes on each signal of a tokio listener, whose types have no trait in common.
macro_rules! forward {
    ($listener:expr => $signal:expr, $sender:expr) => {{
        let (mut listener, sender) = ($listener, $sender.clone());
        tokio::spawn(async move {
            while listener.recv().await.is_some() && sender.send($signal).await.is_ok() {}
        });
    }};
}

impl Signals {
    /// From here on SIGHUP is not fatal, nor is SIGXFSZ: a write beyond the limit on file size fails instead.
    pub fn for_reload() -> io::Result<Self> {
        let (sender, received) = mpsc::channel(1);
        #[cfg(unix)]
        {
            use tokio::signal::unix::{SignalKind, signal};

            forward!(signal(SignalKind::hangup())? => Signal::Reload, sender);
            #[cfg(target_os = "linux")]
            drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
        }
        Ok(Self { sender, received })
    }

    /// From here on SIGINT and SIGTERM stop the service in good order.
    pub fn catch_stop(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        {
            use tokio::signal::unix::{SignalKind, signal};

            forward!(signal(SignalKind::interrupt())? => Signal::Stop, self.sender);
            forward!(signal(SignalKind::terminate())? => Signal::Stop, self.sender);
        }
        #[cfg(windows)]
        forward!(tokio::signal::windows::ctrl_c()? => Signal::Stop, self.sender);
        Ok(())
    }

    pub async fn next(&mut self) -> Signal {
        self.received.recv().await.unwrap_or(Signal::Stop)
    }
}
