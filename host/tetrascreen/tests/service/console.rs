//! The console's files. tests/console has the tests in a browser.

use std::fs;
use std::path::Path;

use crate::support::Folder;

#[test]
fn the_program_holds_every_file_of_the_console_and_gives_it_to_anyone() {
    let folder = Folder::example();
    fs::write(folder.file("tokens"), "desk token-of-the-operator").unwrap();
    let server = folder.serve("--tokens tokens");
    let client = server.client();
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../service/console");
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for file in entries(&source).filter(|it| it.is_dir()).flat_map(|folder| entries(&folder)) {
        let reply = client.get(&format!("/console/{}", file.strip_prefix(&source).unwrap().display()));
        assert_eq!(reply.text, fs::read_to_string(&file).unwrap(), "{file:?}");
    }
    client.get("/console/app/absent.js").expect(404);
    client.get("/console/..%2F/Cargo.toml").expect(404);

    let page = client.get("/");
    assert_eq!(page.text, fs::read_to_string(source.join("index.html")).unwrap());
    let policy = page.header("content-security-policy");
    assert!(policy.starts_with("default-src 'none';") && !policy.contains("unsafe"), "{policy}");
    client.with("if-none-match", page.header("etag")).get("/").expect(304);
    client.with("if-none-match", "\"of another release\"").get("/").expect(200);
}
