//! Accepts connections, holds each to its time limits, and stops on a signal.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{self, Runtime};
use tokio::sync::Semaphore;
use tokio::time;
use tokio_io_timeout::TimeoutStream;

use super::events::Queue;
use super::limits::MAX_CONNECTIONS;
use super::metrics::RESPONSES;
use super::reply::Refusal;
use super::routes;
use super::service::Service;

/// Of a request's line and headers together.
const MAX_HEAD_BYTES: usize = 32 << 10;
/// How long the requests under way get to finish after a signal.
const GRACE: Duration = Duration::from_secs(5);

type Signal = Pin<Box<dyn Future<Output = ()> + Send>>;

pub struct Listener {
    socket: TcpListener,
    stop: Signal,
    runtime: Runtime,
}

impl Listener {
    /// From here on, clients can connect and a signal is not fatal.
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let runtime = runtime::Builder::new_current_thread().enable_all().build()?;
        let socket = runtime.block_on(TcpListener::bind(address))?;
        let stop = runtime.block_on(async { stop_signal() })?;
        Ok(Self { socket, stop, runtime })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.socket.local_addr()
    }

    pub fn serve(self, service: Service) {
        let Self { socket, stop, runtime } = self;
        let (service, connections) = (Arc::new(service), GracefulShutdown::new());
        runtime.block_on(async {
            tokio::select! {
                () = accept(socket, &service, &connections) => {}
                () = stop => {}
            }
            service.events.send_modify(Queue::close);
            if time::timeout(GRACE, connections.shutdown()).await.is_err() {
                tracing::warn!("some clients had not finished, and were cut off");
            }
        });
    }
}

async fn accept(socket: TcpListener, service: &Arc<Service>, connections: &GracefulShutdown) {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(place) = places.clone().acquire_owned().await {
        match socket.accept().await {
            Ok((stream, _)) => {
                let conversation = converse(stream, service.clone(), connections);
                tokio::spawn(async move {
                    conversation.await;
                    drop(place);
                });
            }
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
            Err(error) => {
                tracing::warn!("cannot accept a connection: {error}");
                time::sleep(Duration::from_secs(1)).await;
            }
        }
    }
}

fn converse(
    stream: TcpStream,
    service: Arc<Service>,
    connections: &GracefulShutdown,
) -> impl Future<Output = ()> + use<> {
    // Without it a reply is only later.
    let _ = stream.set_nodelay(true);
    let mut stream = TimeoutStream::new(stream);
    stream.set_write_timeout(Some(service.client_timeout));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(service.client_timeout).max_buf_size(MAX_HEAD_BYTES);

    let answer = service_fn(move |request| {
        let service = service.clone();
        async move {
            let reply = routes::answer(&service, request).await.unwrap_or_else(Refusal::into_reply);
            service.metrics.add(RESPONSES, &[("status", reply.status().as_str())], 1);
            Ok::<_, Infallible>(reply)
        }
    });
    let connection = connections.watch(http.serve_connection(TokioIo::new(Box::pin(stream)), answer));
    // How a connection ends is its client's affair.
    async { drop(connection.await) }
}

#[cfg(unix)]
fn stop_signal() -> io::Result<Signal> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(Box::pin(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }))
}

#[cfg(windows)]
fn stop_signal() -> io::Result<Signal> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(Box::pin(async move { interrupt.recv().await.unwrap_or_default() }))
}
