//! The network file's page shows what the program does.

use crate::support::{file, line, screen, u_setup};

fn blocks(document: &str, language: &str) -> Vec<String> {
    let text = file(document);
    let blocks = text.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n').map(String::from)).collect()
}

#[test]
fn the_sample_network_loads_and_its_mistake_reads_as_shown() {
    let network = &blocks("docs/network-file.md", "toml")[0];
    let results = screen(network, line(2000, &u_setup(2999, 1, 0))).results();
    assert_eq!(results[0]["area"], "inside");

    let run = screen(network.replace("barring = \"staff\"", "barring = \"staf\""), "");
    assert_eq!(run.stderr, blocks("docs/network-file.md", "text")[0]);
}
