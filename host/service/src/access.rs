//! Who may use the service, and under what name.

use std::env;
use std::fs::File;
use std::io::Read;
use std::net::{IpAddr, SocketAddr};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use axum::http::StatusCode;
use axum::http::header::{AUTHORIZATION, HOST, HeaderMap, ORIGIN};
use axum::http::uri::Authority;
use serde::Serialize;
use subtle::ConstantTimeEq;
use tetrascreen_screener::store::Author;
use utoipa::ToSchema;

use crate::reply::Refusal;

const TOKEN_VARIABLE: &str = "TETRASCREEN_TOKEN";
const MIN_TOKEN: usize = 16;
const MAX_TOKEN: usize = 256;
/// In characters, of a token's name and of `X-Author`.
const MAX_NAME: usize = 64;

/// A token padded with zeros, so that the time of a comparison does not tell its length either.
type Padded = [u8; MAX_TOKEN];

/// What a token may do. Each route names the roles that it admits besides `operator`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Switch,
    Viewer,
    Operator,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Switch => "switch",
            Self::Viewer => "viewer",
            Self::Operator => "operator",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Switch, Self::Viewer, Self::Operator]
            .into_iter()
            .find(|it| it.name().eq_ignore_ascii_case(name))
    }
}

/// The holder of a token, or any program on this machine if there are none.
#[derive(Clone)]
pub struct Client {
    pub name: Arc<str>,
    pub role: Role,
}

impl Client {
    /// Whom the history is to name for a request of this client.
    pub fn author(&self, headers: &HeaderMap) -> Result<Author, Refusal> {
        let Some(person) = headers.get("x-author") else {
            return Ok(Author::Operator(self.name.to_string()));
        };
        match str::from_utf8(person.as_bytes()) {
            Ok(person) if is_name(person) => Ok(Author::Operator(format!("{person} via {}", self.name))),
            _ => Err(Refusal::bad(format!("X-Author takes 1 to {MAX_NAME} printable characters, in UTF-8"))),
        }
    }
}

/// The tokens and their holders. With none, the service is for programs on this machine.
pub struct Access(Vec<(Client, Padded)>);

impl Access {
    pub fn load(file: Option<&Path>) -> Result<Self> {
        let mut access = Self(Vec::new());
        if let Some(token) = env::var_os(TOKEN_VARIABLE) {
            access.add("api", token.to_string_lossy().trim(), Role::Operator).context(TOKEN_VARIABLE)?;
        }
        let Some(path) = file else { return Ok(access) };
        let bytes = read_tokens(path).with_context(|| format!("cannot read {}", path.display()))?;
        // A byte-order mark makes this UTF-16.
        let text = encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n");
        let lines = text.split(['\n', '\r']).map(str::trim).zip(1..);
        let lines = Vec::from_iter(lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')));
        ensure!(!lines.is_empty(), "{} holds no tokens", path.display());
        for (line, number) in lines {
            access.add_line(line).with_context(|| format!("{}:{number}", path.display()))?;
        }
        Ok(access)
    }

    /// No error quotes the line, any word of which may be a secret.
    fn add_line(&mut self, line: &str) -> Result<()> {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [name, token] => self.add(name, token, Role::Operator),
            [name, token, role] => {
                let role = Role::named(role).context("a line's third word is switch, viewer or operator")?;
                self.add(name, token, role)
            }
            _ => bail!("a line is two words, a name and a token, and then perhaps a role"),
        }
    }

    fn add(&mut self, name: &str, token: &str, role: Role) -> Result<()> {
        ensure!(is_name(name), "a name is 1 to {MAX_NAME} printable characters, in UTF-8");
        let token = pad(token).with_context(|| {
            format!("a token is {MIN_TOKEN} to {MAX_TOKEN} ASCII characters: try `openssl rand -hex 24`")
        })?;
        ensure!(self.holder(&token).is_none(), "this token is given twice");
        self.0.push((Client { name: name.into(), role }, token));
        Ok(())
    }

    pub fn check_address(&self, address: SocketAddr) -> Result<()> {
        ensure!(
            is_loopback(address.ip()) || !self.0.is_empty(),
            "other machines can reach {address}, so it needs a token: give --tokens FILE, or set {TOKEN_VARIABLE}"
        );
        Ok(())
    }

    pub fn admit(&self, headers: &HeaderMap) -> Result<Client, Refusal> {
        if self.0.is_empty() { admit_local(headers) } else { self.admit_holder(headers).cloned() }
    }

    fn admit_holder(&self, headers: &HeaderMap) -> Result<&Client, Refusal> {
        let refuse = |cause| Refusal::new(StatusCode::UNAUTHORIZED, cause);
        let (_, token) = (headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' ')))
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .ok_or_else(|| refuse("this needs the header `Authorization: Bearer TOKEN`"))?;
        pad(token.trim())
            .and_then(|token| self.holder(&token))
            .ok_or_else(|| refuse("the token is not known"))
    }

    fn holder(&self, token: &Padded) -> Option<&Client> {
        let holder = self.0.iter().find(|(_, known)| known.ct_eq(token).into());
        holder.map(|(client, _)| client)
    }
}

fn read_tokens(path: &Path) -> Result<Vec<u8>> {
    const MAX_BYTES: usize = 1 << 20;
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() <= MAX_BYTES, "a file of tokens is at most 1 MiB");
    Ok(bytes)
}

/// Keeps out other sites' pages in a browser on this machine. One that has pointed its own name at loopback still sends
/// that name as `Host`, and any other sends an `Origin` with whatever can make a change. An image or a frame has no
/// `Origin`, and could still be timed, so `Sec-Fetch-Site` counts too unless the user is following a link.
fn admit_local(headers: &HeaderMap) -> Result<Client, Refusal> {
    let host = headers.get(HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let is_local = host.as_ref().is_some_and(|it| {
        it.host().eq_ignore_ascii_case("localhost")
            || it.host().trim_matches(['[', ']']).parse().is_ok_and(is_loopback)
    });
    let is_foreign = headers.get(ORIGIN).is_some_and(|origin| {
        let authority =
            origin.to_str().ok().and_then(|it| it.split_once("://")).map(|(_, authority)| authority);
        authority != host.as_ref().map(Authority::as_str)
    });
    let says =
        |name, values: &[&str]| headers.get(name).is_some_and(|it| values.iter().any(|value| it == value));
    let is_embedded =
        says("sec-fetch-site", &["cross-site", "same-site"]) && !says("sec-fetch-dest", &["document"]);
    let cause = match (is_local, is_foreign || is_embedded) {
        (true, false) => return Ok(Client { name: "loopback".into(), role: Role::Operator }),
        (false, _) => "a service without tokens answers only to the Host localhost or a loopback address",
        (_, true) => "a service without tokens does not answer a page of another Origin",
    };
    Err(Refusal::new(StatusCode::FORBIDDEN, cause))
}

pub fn is_loopback(address: IpAddr) -> bool {
    address.to_canonical().is_loopback()
}

fn is_name(name: &str) -> bool {
    (1..=MAX_NAME).contains(&name.chars().count())
        && !name.contains(|it: char| it.is_control() || it == char::REPLACEMENT_CHARACTER)
}

fn pad(token: &str) -> Option<Padded> {
    let mut padded = [0; MAX_TOKEN];
    padded.get_mut(..token.len())?.copy_from_slice(token.as_bytes());
    (token.len() >= MIN_TOKEN && token.bytes().all(|byte| byte.is_ascii_graphic())).then_some(padded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_goes_without_a_token() {
        let (open, mut guarded) = (Access(Vec::new()), Access(Vec::new()));
        guarded.add("switch", "0123456789abcdef", Role::Switch).unwrap();
        let local = ["127.0.0.1:1", "127.8.9.10:1", "[::1]:1", "[::ffff:127.0.0.1]:1"];
        let remote = ["0.0.0.0:1", "[::]:1", "192.0.2.1:1", "[2001:db8::1]:1", "[::ffff:192.0.2.1]:1"];
        for text in local.iter().chain(&remote) {
            let address = text.parse().unwrap();
            assert_eq!(open.check_address(address).is_ok(), local.contains(text), "{text}");
            assert!(guarded.check_address(address).is_ok(), "{text}");
        }
    }
}
