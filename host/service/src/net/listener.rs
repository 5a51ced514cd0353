//! Accepts HTTP connections, and holds each to its limits.

use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::time;
use tokio_io_timeout::TimeoutStream;
use tower_service::Service as _;

use super::slots::{Slot, Slots};
use super::tls::Tls;
use crate::service::Service;

/// Of a request's line and headers together.
const MAX_HEAD_BYTES: usize = 32 << 10;
/// A burst that overflows the backlog costs its clients a second, for TCP's retransmission.
const BACKLOG: u32 = 4096;
/// How long the requests under way get to finish after a signal.
const GRACE: Duration = Duration::from_secs(5);

pub struct Listener {
    pub address: SocketAddr,
    socket: TcpListener,
    tls: Option<Arc<Tls>>,
}

impl Listener {
    pub async fn bind(address: SocketAddr, tls: Option<Arc<Tls>>) -> io::Result<Self> {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        socket.set_reuseaddr(cfg!(unix))?;
        socket.bind(address)?;
        Ok(Self { address: socket.local_addr()?, socket: socket.listen(BACKLOG)?, tls })
    }

    /// Serves until `stop`, and then lets the requests under way finish.
    pub async fn serve(self, service: &Arc<Service>, router: Router, stop: impl Future<Output = ()>) {
        let slots = Slots::new(service.status.clone());
        tokio::select! {
            () = self.accept(service, &router, &slots) => {}
            () = stop => {}
        }
        if time::timeout(GRACE, slots.close_all()).await.is_err() {
            tracing::warn!("some clients had not finished, and were cut off");
        }
    }

    async fn accept(self, service: &Service, router: &Router, slots: &Arc<Slots>) {
        loop {
            match self.socket.accept().await {
                Ok((stream, _)) => {
                    let lease = slots.take().await;
                    let connection = Connection {
                        router: router.clone(),
                        slot: lease.slot.clone(),
                        timeout: service.client_timeout,
                    };
                    let tls = self.tls.clone();
                    tokio::spawn(async move {
                        connection.run(stream, tls).await;
                        drop(lease);
                    });
                }
                Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                Err(error) => {
                    tracing::warn!("cannot accept a connection: {error}");
                    time::sleep(Duration::from_millis(100)).await;
                }
            }
        }
    }
}

struct Connection {
    router: Router,
    slot: Arc<Slot>,
    timeout: Duration,
}

impl Connection {
    async fn run(self, stream: TcpStream, tls: Option<Arc<Tls>>) {
        // Without it a reply is only later.
        let _ = stream.set_nodelay(true);
        let mut stream = TimeoutStream::new(stream);
        stream.set_write_timeout(Some(self.timeout));
        let stream = Box::pin(stream);
        let Some(tls) = tls else { return self.speak_http(stream).await };
        tokio::select! {
            handshake = time::timeout(self.timeout, tls.acceptor().accept(stream)) => match handshake {
                Ok(Ok(stream)) => return self.speak_http(stream).await,
                Ok(Err(error)) => tracing::debug!("a TLS handshake failed: {error}"),
                Err(_) => {}
            },
            () = self.slot.closing() => {}
        }
    }

    async fn speak_http(&self, stream: impl AsyncRead + AsyncWrite + Unpin + 'static) {
        let (router, slot) = (self.router.clone(), self.slot.clone());
        let answer = service_fn(move |mut request: hyper::Request<Incoming>| {
            request.extensions_mut().insert(slot.clone());
            router.clone().call(request)
        });
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(self.timeout)
            .max_header_size(MAX_HEAD_BYTES)
            .half_close(true)
            .serve_connection(TokioIo::new(stream), answer);
        let mut connection = pin!(connection);
        // How a connection ends is its client's affair.
        tokio::select! {
            biased;
            _ = connection.as_mut() => {}
            () = self.slot.closing() => {
                if self.slot.is_trusted() {
                    connection.as_mut().graceful_shutdown();
                    drop(connection.await);
                }
            }
        }
    }
}
