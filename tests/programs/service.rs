//! `tetrascreen serve` on the virtual board.

use std::io::{self, BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use tetrascreen_tests::programs::command;

use crate::boards::{Process, VirtualBoard};

fn ask(address: &str, request: &str, body: Value) -> Value {
    let (mut stream, body) = (TcpStream::connect(address).unwrap(), body.to_string());
    let headers =
        format!("Host: {address}\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
    stream.write_all(format!("{request} HTTP/1.0\r\n{headers}\r\n\r\n{body}").as_bytes()).unwrap();
    serde_json::from_str(io::read_to_string(stream).unwrap().split_once("\r\n\r\n").unwrap().1).unwrap()
}

#[test]
fn an_idle_service_starts_without_its_board_and_follows_its_coming_and_going() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("board");
    // An idle board is checked once in four time-outs.
    let options =
        format!("--listen 127.0.0.1:0 --engine serial:{} --timeout 3 --device-optional", link.display());
    let mut serve = command(&format!("tetrascreen serve --network examples/network.toml {options}"));
    let mut service = Process::start(serve.env_remove("TETRASCREEN_TOKEN").stderr(Stdio::piped()));
    let ready = BufReader::new(service.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let address = ready.strip_prefix("listening on http://").unwrap();
    let (said, messages) = mpsc::channel();
    let stderr = BufReader::new(service.0.stderr.take().unwrap());
    thread::spawn(move || stderr.lines().map_while(Result::ok).try_for_each(|line| said.send(line)));
    let message = || messages.recv_timeout(Duration::from_secs(60)).unwrap();

    let set_barring = |name: Value| {
        ask(address, "PUT /v1/identities/7001", json!({ "subscribers": [{ "ssi": 7001, "barring": name }] }));
    };
    // Health lags by up to half a second, and a board that is slow to answer leaves a call to the host.
    let expect = |device: &str, verdict: &str, decider: &str| {
        let is_so = |_| {
            thread::sleep(Duration::from_millis(50));
            let call = json!({ "from": 7001, "to": 7002, "service": "data" });
            let result = ask(address, "POST /v1/screen", call);
            assert_eq!(result["verdict"], verdict);
            let health = ask(address, "GET /v1/health", Value::Null);
            assert_eq!(health["generation"].is_u64(), health["device"] == "in_use");
            result["decided_by"] == decider && health["device"] == device
        };
        assert!((0..600).any(is_so), "{device}, {decider}");
    };
    assert!(message().contains("there is no port"));
    expect("away", "reject", "host");

    let board = VirtualBoard::at(&link);
    assert!(message().contains("the device is back"));
    expect("in_use", "reject", "fpga");
    set_barring(Value::Null);
    expect("in_use", "allow", "fpga");

    drop(board);
    assert!(message().contains("the software engine decides for now"));
    expect("away", "allow", "host");
    set_barring("contractors".into());

    let _board = VirtualBoard::at(&link);
    assert!(message().contains("the device is back"));
    expect("in_use", "reject", "fpga");
}
