//! Tokens, browsers, sizes and slow clients.

use std::fs;
use std::io::{ErrorKind, Write};
use std::time::Duration;

use serde_json::json;

use crate::contract::examples;
use crate::support::{Folder, Server, read_to_end};

const CALL: &str = r#"{"from": 2001, "to": 2500}"#;
const TOKEN: &str = "a-token-for-the-tests";

/// There is no such network file, so this cannot get as far as listening even if the refusal is broken.
fn refusal(folder: &Folder, options: &str) -> String {
    let output = folder.program(&format!("serve --network absent.toml {options}")).output().unwrap();
    assert_eq!((output.status.code(), &*output.stdout), (Some(2), &[][..]));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_address_beyond_loopback_needs_a_token() {
    let folder = Folder::example();
    assert!(refusal(&folder, "--listen 0.0.0.0:0").contains("needs a token"));
    assert!(refusal(&folder, "--listen 127.0.0.1:0").contains("absent.toml"));
}

#[test]
fn a_bad_file_of_tokens_is_refused_without_showing_them() {
    let folder = Folder::example();
    for (text, cause) in [
        ("# none\n".into(), "tokens holds no tokens"),
        (format!("\n{TOKEN}"), "tokens:2: a line is two words"),
        (format!("desk {TOKEN} boss"), "tokens:1: a line's third word is switch"),
        ("desk a-token".into(), "tokens:1: a token is 16 to 256"),
        (format!("desk {TOKEN}\r\nswitch {TOKEN}"), "tokens:2: this token is given twice"),
    ] {
        fs::write(folder.file("tokens"), text).unwrap();
        let said = refusal(&folder, "--tokens tokens");
        assert!(said.contains(cause) && !said.contains("a-token"), "{said}");
    }
}

#[test]
fn every_route_but_health_needs_a_token_and_the_history_names_its_holder() {
    let folder = Folder::example();
    let text = format!("\u{feff}# consoles\r\n\r\nZürich\t{TOKEN}\r\n");
    fs::write(folder.file("tokens"), Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
    let mut command = folder.program("serve --db network.db --listen 127.0.0.1:0 --tokens tokens");
    let server = Server::start(command.env("TETRASCREEN_TOKEN", "one-from-the-environment"));
    let client = server.client();
    let holder = |token: &str| client.with("authorization", &format!("Bearer {token}"));

    for stranger in
        [client.clone(), holder(&TOKEN[..20]), holder(&format!("{TOKEN}s")), holder(&"x".repeat(300))]
    {
        for (_, method, path, _) in
            examples().iter().filter(|it| it.0.starts_with("/v1/") && it.0 != "/v1/health")
        {
            let reply = stranger.send(method, path, "");
            assert_eq!((reply.status, reply.header("www-authenticate")), (401, "Bearer"), "{method} {path}");
        }
    }
    client.get("/v1/health").expect(200);

    holder(TOKEN).with("host", "screening.example").send("DELETE", "/v1/sites/1", "").expect(204);
    holder("one-from-the-environment").with("x-author", "rota").send("DELETE", "/v1/sites/2", "").expect(204);
    let history = holder(TOKEN).get("/v1/history").expect(200);
    let [.., first, second] = &history["records"].as_array().unwrap()[..] else { panic!("{history}") };
    assert_eq!(
        (&first["author"], &second["author"]),
        (&json!("operator Zürich"), &json!("operator rota via api"))
    );
}

#[test]
fn a_web_page_cannot_use_a_service_without_tokens() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    for host in ["page.example", "localhost.page.example:7392", "127.0.0.1.page.example"] {
        client.with("host", host).get("/v1/sites/1").expect_error(403, "Host");
    }
    client
        .with("origin", "http://page.example")
        .send("DELETE", "/v1/sites/1", "")
        .expect_error(403, "Origin");
    client.with("origin", &format!("http://{}", server.address)).get("/v1/sites/1").expect(200);
    client.with("origin", "http://127.0.0.1:1").get("/v1/sites/1").expect(403);
    for (site, purpose, status) in [
        ("cross-site", "image", 403),
        ("same-site", "iframe", 403),
        ("cross-site", "document", 200),
        ("same-origin", "empty", 200),
    ] {
        client.with("sec-fetch-site", site).with("sec-fetch-dest", purpose).get("/v1/sites/1").expect(status);
    }
    for simple in ["text/plain", "text/plain; application/json", "application/x-www-form-urlencoded"] {
        client.with("content-type", simple).send("POST", "/v1/screen", CALL).expect(415);
    }
    for host in ["LocalHost:7392", "127.0.0.1", "[::1]:7392"] {
        client.with("host", host).get("/v1/sites/1").expect(200);
    }
    client
        .with("content-type", "Application/JSON; charset=utf-8")
        .send("POST", "/v1/screen", CALL)
        .expect(200);
}

#[test]
fn bodies_and_batches_have_a_limit() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let padded = |length: usize| CALL.to_owned() + &" ".repeat(length - CALL.len());
    client.send("POST", "/v1/screen", padded(1 << 20)).expect(200);
    client.send("POST", "/v1/screen", padded((1 << 20) + 1)).expect_error(413, "1048576 bytes");
    client.with("transfer-encoding", "chunked").send("POST", "/v1/screen", padded(8 << 20)).expect(413);

    let batch = |count| format!(r#"{{"calls": [{}]}}"#, vec![CALL; count].join(","));
    assert_eq!(
        client.send("POST", "/v1/screen/batch", batch(4096)).expect(200)["results"][4095]["verdict"],
        "allow"
    );
    client.send("POST", "/v1/screen/batch", batch(4097)).expect_error(413, "4096 calls");
}

#[test]
fn slow_clients_are_cut_off() {
    let folder = Folder::example();
    let server = folder.serve("--client-timeout 1");
    let silent = server.connect("");
    let in_headers = server.connect("GET /v1/health HTTP/1.1\r\nHo");
    let in_body = server.connect("POST /v1/screen HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{");

    let mut not_reading = server.connect("");
    not_reading.set_write_timeout(Some(Duration::from_secs(50))).unwrap();
    let request = b"GET /v1/openapi.json HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(100);
    let error = std::iter::repeat_with(|| not_reading.write_all(&request)).find_map(Result::err).unwrap();
    assert!(matches!(error.kind(), ErrorKind::ConnectionReset | ErrorKind::BrokenPipe), "{error}");

    assert_eq!((read_to_end(silent), read_to_end(in_headers)), (String::new(), String::new()));
    let reply = read_to_end(in_body);
    assert!(reply.starts_with("HTTP/1.1 408") && reply.contains(r#"{"error":"#), "{reply}");
}
