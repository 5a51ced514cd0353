//! `tetrascreen serve` as a process of its own, and a lean client of it.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{env, fs};

const TOKEN: &str = "a-token-for-the-benchmark";

/// `TETRASCREEN` names another build of the program to measure.
pub fn program(folder: &Path, arguments: &str) -> Command {
    let mut command =
        Command::new(env::var("TETRASCREEN").unwrap_or(env!("CARGO_BIN_EXE_tetrascreen").into()));
    command.args(arguments.split_whitespace()).current_dir(folder).env("TETRASCREEN_TOKEN", TOKEN);
    command.stdout(Stdio::piped()).stderr(Stdio::null());
    command
}

pub struct Served {
    child: Child,
    pub http: SocketAddr,
    pub udp: Option<SocketAddr>,
}

impl Served {
    pub fn start(folder: &Path, options: &str) -> Self {
        let mut child = program(folder, &format!("serve --listen 127.0.0.1:0 {options}")).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
        let mut address = || lines.next().unwrap().unwrap().split_once("://").unwrap().1.parse().unwrap();
        Self { http: address(), udp: options.contains("--udp").then(address), child }
    }

    pub fn connect(&self) -> Client {
        let stream = TcpStream::connect(self.http).unwrap();
        stream.set_nodelay(true).unwrap();
        Client(BufReader::new(stream))
    }

    /// Linux only.
    pub fn resident_kib(&self) -> u64 {
        self.kib("VmRSS")
    }

    /// The most that has been resident.
    pub fn peak_kib(&self) -> u64 {
        self.kib("VmHWM")
    }

    fn kib(&self, key: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(key)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// One connection, kept alive.
pub struct Client(BufReader<TcpStream>);

impl Client {
    /// `request` is a method and a path. The reply must be a success, and this gives its body.
    pub fn send(&mut self, request: &str, body: &str) -> String {
        let length = body.len();
        let text = format!(
            "{request} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {TOKEN}\r\n\
             Content-Type: application/json\r\nContent-Length: {length}\r\n\r\n{body}"
        );
        self.0.get_mut().write_all(text.as_bytes()).unwrap();
        let head: Vec<_> =
            self.0.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        let mut reply = String::new();
        self.0.by_ref().take(length.unwrap_or(0)).read_to_string(&mut reply).unwrap();
        assert!(head[0].starts_with("HTTP/1.1 2"), "{request}: {reply}");
        reply
    }
}
