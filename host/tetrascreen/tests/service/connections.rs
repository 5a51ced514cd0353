//! The limit on connections, half-closed connections, and long headers.

use std::fs;
use std::io::Read;
use std::net::Shutdown;

use serde_json::json;

use crate::support::{Folder, read_to_end};

#[test]
fn clients_with_no_token_cannot_keep_a_call_out() {
    let folder = Folder::example();
    fs::write(folder.file("tokens"), "exchange a-token-for-the-tests").unwrap();
    // Nothing times out while the test runs, so only an eviction can make room.
    let server = folder.serve("--tokens tokens --client-timeout 3600");
    let holder = || server.client().with("authorization", "Bearer a-token-for-the-tests");
    let starts = ["", "POST /v1/screen HTTP/1.1\r\nHo", "GET /v1/health HTTP/1.1\r\nHost: localhost\r\n\r\n"];
    let mut strangers: Vec<_> = starts.iter().cycle().take(600).map(|start| server.connect(start)).collect();

    let client = holder();
    assert_eq!(client.screen(json!({ "from": 7001, "to": 100 }))["verdict"], "allow");
    assert!(client.metric("connections_evicted_total") >= 600 + 1 - 512);
    assert!(client.metric("connections") <= 512);
    assert_eq!(strangers[0].read(&mut [0]).unwrap(), 0);
    drop((strangers, client));
    server.signal("TERM");
    assert!(
        server
            .finish()
            .1
            .contains("warning: all 512 connections are taken: closing one that has shown no token")
    );
}

#[test]
fn a_client_that_half_closes_gets_its_reply() {
    let folder = Folder::example();
    let server = folder.serve("");
    let stream = server.connect("DELETE /v1/registrations/3001 HTTP/1.1\r\nHost: localhost\r\n\r\n");
    stream.shutdown(Shutdown::Write).unwrap();
    assert!(read_to_end(stream).ends_with("{\"recorded\":true}\n"));
}

#[test]
fn the_limits_on_headers_are_the_stated_ones() {
    let folder = Folder::example();
    let server = folder.serve("");
    let status = |request: String| {
        let mut line = [0; 12];
        server.connect(&request).read_exact(&mut line).unwrap();
        String::from_utf8_lossy(&line[9..]).into_owned()
    };
    let start = "GET /v1/health HTTP/1.1\r\n";
    let of_length = |length: usize| format!("{start}X: {}\r\n\r\n", "x".repeat(length - start.len() - 7));
    assert_eq!([32 << 10, (32 << 10) + 1].map(of_length).map(status), ["200", "431"]);
    let of_count = |count| format!("{start}{}\r\n", "X: x\r\n".repeat(count));
    assert_eq!([100, 101].map(of_count).map(status), ["200", "431"]);
}
