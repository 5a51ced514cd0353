//! `tetrascreen import --url`.

use std::fs;

use serde_json::json;

use crate::support::{Folder, example};

#[test]
fn an_import_through_the_service_is_the_one_that_a_stopped_database_gets() {
    let (running, stopped) = (Folder::example(), Folder::example());
    let server = running.serve("");
    let url = format!("http://{}", server.address);
    for folder in [&running, &stopped] {
        fs::write(folder.file("radios.csv"), b"Unit;name;barring\r\n9001;Z\xfcrich;staff\r\n2001;Spare;\r\n")
            .unwrap();
        fs::write(folder.file("smaller.toml"), example("network.toml").replace("7000-7019", "7000-7009"))
            .unwrap();
    }
    for arguments in ["--subscribers radios.csv --column ssi=Unit", "--merge smaller.toml", "smaller.toml"] {
        for mode in ["--dry-run", ""] {
            let said = running.run(&format!("import --url {url} --author anna {mode} {arguments}"));
            let expected = stopped.run(&format!("import --db network.db {mode} {arguments}"));
            assert_eq!(said.replace(&url, "network.db"), expected);
            assert_eq!(server.client().get("/v1/export").text, stopped.run("export --db network.db"));
        }
    }
    assert_eq!(server.client().screen(json!({ "from": 7019, "to": 2001 }))["verdict"], "allow");
    assert!(server.client().get("/v1/history").text.contains("operator anna via loopback"));
}

#[test]
fn a_file_that_gives_no_site_undoes_no_registration() {
    let folder = Folder::with("network = { mcc = 1, mnc = 1 }\nsubscribers = [{ ssi = '1-9' }]");
    let server = folder.serve("");
    server.client().put("/v1/registrations/5", json!({ "site": 3 })).expect(200);
    assert!(
        folder.run(&format!("import --url http://{} network.toml", server.address)).contains("no changes")
    );
    assert_eq!(server.client().get("/v1/identities/5").expect(200)["subscribers"][0]["site"], 3);
}

#[test]
fn a_refusal_says_what_to_do() {
    let folder = Folder::example();
    fs::write(folder.file("tokens"), "desk the-operators-token\nwall the-viewers-token viewer").unwrap();
    fs::write(folder.file("bad.csv"), "ssi,barring\n9001,staf\n").unwrap();
    let server = folder.serve("--tokens tokens");
    let url = format!("--url http://{}", server.address);
    for (target, token, cause) in [
        ("--db network.db", "", "with --url in place of --db"),
        (&url, "", "put it in TETRASCREEN_TOKEN"),
        (&url, "the-viewers-token", "has the role viewer"),
        (&url, "the-operators-token", "bad.csv: row 2, column B (barring)"),
    ] {
        let mut command = folder.program(&format!("import {target} --subscribers bad.csv"));
        let output = command.env("TETRASCREEN_TOKEN", token).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(cause), "{said}");
    }
}
