//! The server's certificate, which can be replaced while it serves.

use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use anyhow::{Context, Result, ensure};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ServerConfig, crypto};

pub struct Tls {
    chain: PathBuf,
    key: PathBuf,
    acceptor: RwLock<TlsAcceptor>,
}

impl Tls {
    pub fn load(chain: PathBuf, key: PathBuf) -> Result<Self> {
        Ok(Self { acceptor: RwLock::new(read(&chain, &key)?), chain, key })
    }

    /// Connections that are open keep the old certificate.
    pub fn reload(&self) -> Result<()> {
        let acceptor = read(&self.chain, &self.key)?;
        *self.acceptor.write().unwrap_or_else(PoisonError::into_inner) = acceptor;
        Ok(())
    }

    pub(super) fn acceptor(&self) -> TlsAcceptor {
        self.acceptor.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

#[expect(
    deprecated,
    reason = "ring has no post-quantum key exchange, and the provider that has is a long C build"
)]
fn read(chain_path: &Path, key_path: &Path) -> Result<TlsAcceptor> {
    let (chain_name, key_name) = (chain_path.display(), key_path.display());
    let chain: Vec<_> = (CertificateDer::pem_file_iter(chain_path).and_then(Iterator::collect))
        .with_context(|| format!("cannot read certificates from {chain_name}"))?;
    ensure!(!chain.is_empty(), "{chain_name} holds no certificate in PEM form");
    let key = PrivateKeyDer::from_pem_file(key_path)
        .with_context(|| format!("cannot read an unencrypted private key in PEM form from {key_name}"))?;
    let mut config = ServerConfig::builder_with_provider(Arc::new(crypto::ring::default_provider()))
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, key)
        .with_context(|| format!("cannot use {key_name} as the key of {chain_name}"))?;
    config.alpn_protocols = vec![b"http/1.1".to_vec()];
    Ok(Arc::new(config).into())
}
