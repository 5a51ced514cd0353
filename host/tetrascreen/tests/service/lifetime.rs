//! Starting, stopping, and going on with a full disk.

use std::io::{Read, Write};

use serde_json::json;

use crate::support::{Folder, Server, read_to_end, wait_until};

#[test]
fn on_a_signal_the_requests_under_way_are_answered() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::example();
        let server = folder.serve("");
        let waiting = server.connect("GET /v1/events?wait=60 HTTP/1.1\r\nHost: localhost\r\n\r\n");
        let body = r#"{"groups": [{"ssi": 51}]}"#;
        let mut changing = server.connect(&format!(
            "PUT /v1/identities/51 HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n\
             Expect: 100-continue\r\nContent-Length: {}\r\n\r\n",
            body.len()
        ));
        changing.read_exact(&mut b"HTTP/1.1 100 Continue\r\n\r\n".clone()).unwrap();
        let idle = server.client();
        idle.get("/v1/health").expect(200);

        server.signal(signal);
        assert!(read_to_end(waiting).starts_with("HTTP/1.1 200"));
        changing.write_all(body.as_bytes()).unwrap();
        assert!(read_to_end(changing).starts_with("HTTP/1.1 201"));
        assert_eq!(server.finish(), (Some(0), String::new()));
        assert!(!folder.file("network.db-wal").exists());
        folder.serve("").client().get("/v1/identities/51").expect(200);
    }
}

#[test]
fn a_port_that_is_taken_is_named() {
    let folder = Folder::example();
    let server = folder.serve("");
    let second = folder
        .program(&format!("serve --network network.toml --listen {}", server.address))
        .output()
        .unwrap();
    assert_eq!(second.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&second.stderr).contains(&format!("cannot listen on {}", server.address))
    );
}

#[test]
fn with_no_room_changes_are_refused_and_calls_go_on() {
    let folder = Folder::example();
    let script = r#"trap "" XFSZ; ulimit -f 4; exec "$0" serve --db network.db --listen 127.0.0.1:0"#;
    let server = Server::start(&mut folder.command("sh", ["-c", script, env!("CARGO_BIN_EXE_tetrascreen")]));
    let client = server.client();
    let moved =
        |ssi: &u32| client.put(&format!("/v1/registrations/{ssi}"), json!({ "site": 4 })).status == 200;
    let stuck = (2000..2499).step_by(2).find(|ssi| !moved(ssi)).unwrap();
    assert_eq!(client.get(&format!("/v1/identities/{stuck}")).expect(200)["subscribers"][0]["site"], 2);

    client
        .put("/v1/identities/7001", json!({ "subscribers": [{ "ssi": 7001 }] }))
        .expect_error(503, "nothing was changed");
    assert_eq!(client.screen(json!({ "from": 7001, "to": 2001 }))["verdict"], "reject");
    let degraded = json!({ "status": "degraded", "device": "none", "store": "failing" });
    wait_until(|| client.get("/v1/health").expect(200) == degraded);
    assert_eq!(client.metric("store_errors_total"), 2);
    server.signal("TERM");
    assert!(server.finish().1.contains("warning: a change was refused"));
}

#[test]
fn a_network_with_warnings_is_served_with_a_mention_of_them() {
    let folder = Folder::with(&crate::support::example("doubtful.toml"));
    let mut server = folder.serve("");
    server.signal("TERM");
    let said = read_to_end(server.child.stderr.take().unwrap());
    assert!(
        said.contains("`tetrascreen check` has warnings for this network: ") && said.contains("empty_area"),
        "{said}"
    );
}

#[test]
fn a_stalled_reader_of_the_messages_holds_up_nothing() {
    let folder = Folder::example();
    // Nobody reads the pipe, which holds 64 KiB. Each request adds a line of 8 KiB to it.
    let server = folder.serve("-v");
    let (client, path) = (server.client(), format!("/{}", "x".repeat(8000)));
    for _ in 0..1100 {
        client.get(&path).expect(404);
    }
    assert_eq!(client.screen(json!({ "from": 7001, "to": 100 }))["verdict"], "allow");
    client.get("/v1/health").expect(200);
    assert!(client.metric("messages_dropped_total") > 0);
    server.signal("TERM");
    wait_until(|| client.try_send("GET", "/v1/health", "").is_err());
}

#[test]
fn a_repeated_warning_is_counted_and_messages_can_be_json() {
    let folder = Folder::example();
    std::fs::write(folder.file("tokens"), "desk a-token-for-the-tests").unwrap();
    let server = folder.serve("--tokens tokens --log-format json");
    let client = server.client().with("authorization", "Bearer a-token-for-the-tests");
    std::fs::remove_file(folder.file("tokens")).unwrap();
    for count in 1..=3 {
        server.signal("HUP");
        wait_until(|| client.metric("reload_errors_total") == count);
    }
    server.signal("TERM");
    let said = server.finish().1;
    let messages = said.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let warnings: Vec<_> = messages.filter(|message| message["level"] == "warn").collect();
    assert!(warnings[0]["message"].as_str().unwrap().starts_with("kept the old tokens"), "{said}");
    assert_eq!((warnings.len(), &warnings[1]["repeats"]), (2, &json!("2")), "{said}");
}
