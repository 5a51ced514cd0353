//! Starts the service, and talks to it.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

use crate::contract;

/// Only a test that has gone wrong waits this long.
const PATIENCE: Duration = Duration::from_secs(50);

pub fn example(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(name)).unwrap()
}

/// A folder with `network.toml`, and `network.db` made from it.
pub struct Folder(TempDir);

impl Folder {
    pub fn example() -> Self {
        Self::with(&example("network.toml"))
    }

    pub fn with(network: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::write(folder.file("network.toml"), network).unwrap();
        assert!(folder.program("import --db network.db network.toml").output().unwrap().status.success());
        folder
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn program(&self, arguments: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_tetrascreen"), arguments.split_whitespace())
    }

    /// What the program prints, if it succeeds.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        let output = self.program(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn command<'a>(&self, program: &str, arguments: impl IntoIterator<Item = &'a str>) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(&self.0)
            .env_remove("TETRASCREEN_TOKEN")
            .env_remove("RUST_LOG")
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn serve(&self, options: &str) -> Server {
        Server::start(&mut self.program(&format!("serve --db network.db --listen 127.0.0.1:0 {options}")))
    }
}

pub struct Server {
    pub child: Child,
    pub address: SocketAddr,
    pub udp: Option<SocketAddr>,
}

impl Server {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let has_udp = command.get_args().any(|argument| argument == "--udp");
        let lines = BufReader::new(child.stdout.as_mut().unwrap()).lines().take(1 + usize::from(has_udp));
        let addresses: Vec<SocketAddr> = lines
            .filter_map(|line| line.ok()?.strip_prefix("listening on ")?.split_once("://")?.1.parse().ok())
            .collect();
        let Some(&address) = addresses.first() else { panic!("{:?}", child.wait_with_output()) };
        Self { child, address, udp: addresses.get(1).copied() }
    }

    pub fn client(&self) -> Client {
        let config =
            Agent::config_builder().proxy(None).http_status_as_error(false).timeout_global(Some(PATIENCE));
        Client { agent: config.build().into(), address: self.address, headers: Vec::new() }
    }

    /// A connection on which `start` has been sent.
    pub fn connect(&self, start: &str) -> TcpStream {
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(start.as_bytes()).unwrap();
        stream
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits for the exit status and what was said on standard error, but for the mention of `check`'s warnings.
    pub fn finish(mut self) -> (Option<i32>, String) {
        let said = read_to_end(self.child.stderr.take().unwrap());
        let said =
            said.split_inclusive('\n').filter(|line| !line.starts_with("note: `tetrascreen check` has"));
        (self.child.wait().unwrap().code(), said.collect())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// For what the service does in its own time.
#[track_caller]
pub fn wait_until(mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < PATIENCE);
        thread::sleep(Duration::from_millis(10));
    }
}

pub fn read_to_end(source: impl Read) -> String {
    std::io::read_to_string(source).unwrap()
}

#[derive(Clone)]
pub struct Client {
    agent: Agent,
    address: SocketAddr,
    headers: Vec<(&'static str, String)>,
}

pub struct Reply {
    pub status: u16,
    pub text: String,
    /// Null if the text is not JSON.
    pub json: Value,
    headers: HeaderMap,
}

impl Client {
    pub fn with(&self, header: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((header, value.into()));
        client
    }

    pub fn try_send(&self, method: &str, path: &str, body: impl AsRef<[u8]>) -> Result<Reply, ureq::Error> {
        let mut request = Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        for (name, value) in &self.headers {
            request = request.header(*name, value);
        }
        if !self.headers.iter().any(|(name, _)| *name == "content-type") {
            request = request.header("content-type", "application/json");
        }
        let response = match method {
            "POST" | "PUT" | "PATCH" => self.agent.run(request.body(body.as_ref())?),
            _ => self.agent.run(request.body(())?),
        };
        let (head, mut body) = response?.into_parts();
        let text = body.read_to_string()?;
        let json = serde_json::from_str(&text).unwrap_or_default();
        let reply = Reply { status: head.status.as_u16(), text, json, headers: head.headers };
        contract::check(method, path, &reply);
        Ok(reply)
    }

    pub fn send(&self, method: &str, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.try_send(method, path, body).unwrap()
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    pub fn put(&self, path: &str, body: Value) -> Reply {
        self.send("PUT", path, body.to_string())
    }

    pub fn patch(&self, path: &str, body: Value) -> Reply {
        self.send("PATCH", path, body.to_string())
    }

    pub fn screen(&self, call: Value) -> Value {
        self.send("POST", "/v1/screen", call.to_string()).expect(200)
    }

    pub fn metric(&self, series: &str) -> u64 {
        let text = self.get("/v1/metrics").text;
        let value = text.lines().find_map(|line| line.strip_prefix(&format!("tetrascreen_{series} ")));
        value.unwrap_or_else(|| panic!("no {series} in {text}")).parse().unwrap()
    }
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    #[track_caller]
    pub fn expect(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        self.json
    }

    #[track_caller]
    pub fn expect_error(self, status: u16, cause: &str) {
        let error = &self.expect(status)["error"];
        assert!(error.as_str().unwrap().contains(cause), "{error}");
    }
}
