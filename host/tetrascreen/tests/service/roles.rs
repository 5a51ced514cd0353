//! What each role may do, reloading the tokens, and TLS.

use std::fs;

use crate::contract::examples;
use crate::support::{Folder, Server, wait_until};

const TOKENS: &str = "\
    exchange token-of-the-switch switch
    wallboard token-of-the-viewer viewer
    desk token-of-the-operator operator
    legacy token-of-the-unstated";

/// The manual's rules, without reference to the description, from which the service takes its own.
fn may(role: &str, method: &str, path: &str) -> bool {
    let resource = path.split('/').nth(2).unwrap_or_default();
    match (role, resource) {
        ("operator" | "unstated", _) | (_, "health" | "session" | "openapi.json") => true,
        _ if !path.starts_with("/v1/") => true,
        (_, "screen" | "calls" | "registrations" | "events" | "isi" | "migrations" | "visitors") => {
            role == "switch"
        }
        (_, "deliveries") => method == "GET",
        (_, "decisions") => false,
        _ => role == "viewer" && (method == "GET" || resource == "explain"),
    }
}

#[test]
fn every_route_admits_its_roles_and_no_other() {
    let folder = Folder::example();
    fs::write(folder.file("tokens"), TOKENS).unwrap();
    let server = folder.serve("--tokens tokens --decisions decisions.db");
    for role in ["switch", "viewer", "operator", "unstated"] {
        let client = server.client().with("authorization", &format!("Bearer token-of-the-{role}"));
        for (template, method, path, body) in examples() {
            let reply = client.send(&method, &path, body);
            assert_eq!(
                reply.status != 403,
                may(role, &method, template),
                "{role} {method} {path}: {}",
                reply.text
            );
            assert!(reply.status != 401 && reply.status < 500, "{role} {method} {path}: {}", reply.text);
        }
        if matches!(role, "switch" | "viewer") {
            let session = client.get("/v1/session").expect(200);
            assert!(session["role"] == role && session["revision"] == 1, "{session}");
        }
    }
}

#[test]
fn sighup_reloads_the_tokens_and_a_bad_file_locks_nobody_out() {
    let folder = Folder::example();
    fs::write(folder.file("tokens"), "desk the-token-of-before").unwrap();
    let server = folder.serve("--tokens tokens");
    let [old, new] = ["before", "after"]
        .map(|it| server.client().with("authorization", &format!("Bearer the-token-of-{it}")));
    old.get("/v1/session").expect(200);

    fs::write(folder.file("tokens"), "").unwrap();
    server.signal("HUP");
    wait_until(|| old.metric("reload_errors_total") == 1);
    server.client().get("/v1/session").expect(401);

    fs::write(folder.file("tokens"), "desk the-token-of-after viewer").unwrap();
    server.signal("HUP");
    wait_until(|| old.get("/v1/session").status == 401);
    assert_eq!(new.get("/v1/session").expect(200)["role"], "viewer");
}

fn make_certificate(folder: &Folder) {
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=test \
                   -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
    assert!(folder.command("openssl", request.split_whitespace()).output().unwrap().status.success());
}

fn curl_trusts(folder: &Folder, server: &Server, certificate: &str) -> bool {
    let url = format!("https://{}/v1/health", server.address);
    let output =
        folder.command("curl", ["-fsS", "--noproxy", "*", "--cacert", certificate, &url]).output().unwrap();
    String::from_utf8_lossy(&output.stdout).contains(r#""status":"ok""#)
}

#[test]
fn it_speaks_tls_and_sighup_replaces_the_certificate() {
    let folder = Folder::example();
    make_certificate(&folder);
    let server = folder.serve("--tls-cert cert.pem --tls-key key.pem");
    assert!(curl_trusts(&folder, &server, "cert.pem"));
    assert!(server.client().try_send("GET", "/v1/health", "").is_err());
    let import = format!("import --url https://{} --cacert cert.pem network.toml", server.address);
    assert!(folder.run(&import).contains("no changes"));

    fs::rename(folder.file("cert.pem"), folder.file("old.pem")).unwrap();
    make_certificate(&folder);
    assert!(!folder.program(&import).output().unwrap().status.success());
    server.signal("HUP");
    wait_until(|| curl_trusts(&folder, &server, "cert.pem"));
    assert!(!curl_trusts(&folder, &server, "old.pem"));

    let mismatched =
        folder.program("serve --network absent.toml --tls-cert old.pem --tls-key key.pem").output().unwrap();
    assert!(String::from_utf8_lossy(&mismatched.stderr).contains("cannot use key.pem as the key of old.pem"));
}
