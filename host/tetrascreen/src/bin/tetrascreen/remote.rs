//! Sends requests to a running service.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use serde::Serialize;
use serde_json::Value;
use ureq::http::Request;
use ureq::http::request::Builder;
use ureq::tls::{self, PemItem, RootCerts, TlsConfig};
use ureq::{Agent, AsSendBody};

/// Where Debian and Red Hat keep the system's certificate authorities.
const SYSTEM_BUNDLES: [&str; 2] = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"];

#[derive(Args)]
pub struct Remote {
    /// The service that runs at URL, as in http://127.0.0.1:7392, with the token in TETRASCREEN_TOKEN
    #[arg(long, group = "target")]
    pub url: Option<String>,
    /// With an https URL, trust the authorities in FILE (PEM) in place of the system's
    #[arg(long, value_name = "FILE", requires = "url")]
    cacert: Option<PathBuf>,
}

impl Remote {
    /// The reply's JSON. A refusal is an error, in the service's words.
    pub fn post(&self, path: &str, author: &str, body: &impl Serialize) -> Result<Value> {
        let request = Request::builder().method("POST").header("content-type", "application/json");
        let request = request.header("x-author", author.as_bytes()).header("expect", "100-continue");
        self.send(request, path, serde_json::to_vec(body)?, "an operator's token")
    }

    /// Like [`Remote::post`].
    pub fn get(&self, path: &str) -> Result<Value> {
        self.send(Request::builder(), path, (), "a token")
    }

    fn send(&self, mut request: Builder, path: &str, body: impl AsSendBody, token: &str) -> Result<Value> {
        let given = self.url.as_deref().unwrap_or_default();
        let is_https = given.starts_with("https://");
        ensure!(is_https || given.starts_with("http://"), "--url starts with http:// or https://");
        let url = format!("{}/v1/{path}", given.trim_end_matches('/').trim_end_matches("/v1"));
        let mut config = Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_connect(Some(Duration::from_secs(10)));
        if is_https {
            config = config.tls_config(self.tls()?);
        }

        if let Ok(token) = env::var("TETRASCREEN_TOKEN") {
            request = request.header("authorization", format!("Bearer {}", token.trim()));
        }
        let request = request.uri(url).body(body).map_err(ureq::Error::from);
        let reply = request.and_then(|request| Agent::from(config.build()).run(request));
        let mut reply = reply.with_context(|| format!("no reply from {given}"))?;
        let json: Value = serde_json::from_reader(reply.body_mut().as_reader()).with_context(|| {
            format!("{given} gave status {}, and no JSON: is it the service?", reply.status())
        })?;
        match (reply.status().as_u16(), json["error"].as_str().unwrap_or_default()) {
            (200..300, _) => Ok(json),
            (401, _) => bail!("{given} needs {token}: put it in TETRASCREEN_TOKEN"),
            (422, mistakes) => bail!("{mistakes}"),
            (_, cause) => bail!("{given} refused: {cause}"),
        }
    }

    #[expect(
        deprecated,
        reason = "ring has no post-quantum key exchange, and the provider that has is a long C build"
    )]
    fn tls(&self) -> Result<TlsConfig> {
        let system = || SYSTEM_BUNDLES.into_iter().map(Path::new).find(|path| path.exists());
        let path =
            self.cacert.as_deref().or_else(system).context("name the service's authority with --cacert")?;
        let pem = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let certificates = tls::parse_pem(&pem).filter_map(|item| match item {
            Ok(PemItem::Certificate(certificate)) => Some(certificate),
            _ => None,
        });
        let certificates: Vec<_> = certificates.collect();
        ensure!(!certificates.is_empty(), "{} holds no certificate in PEM form", path.display());
        Ok(TlsConfig::builder()
            .root_certs(RootCerts::from(certificates))
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
            .build())
    }
}
