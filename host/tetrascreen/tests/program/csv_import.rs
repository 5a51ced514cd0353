//! `tetrascreen import --sites` and `--subscribers`.

use std::fs;

use tempfile::TempDir;

use crate::support::{HOME, Run, program};

const BASE: &str = r#"
[[sites]]
id = 1
name = "Old"
lat = 1
lon = 2
location_area = 9
[areas.north]
all = true
[barring.staff]
services = ["data"]
[barring.twin]
services = ["data"]
[barring.007]
services = ["speech"]
[[subscribers]]
ssi = "10-19"
name = "Crew"
site = 1
barring = "staff"
areas = { 1 = "north", 2 = "north" }
"#;

/// A folder with `network.toml`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.save("network.toml", format!("{HOME}{BASE}"));
        folder
    }

    fn save(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(program(arguments).current_dir(&self.0))
    }
}

fn merge(option: &str, csv: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new();
    folder.save("x.csv", csv);
    folder.run(&format!("import network.toml --output - {option} x.csv"))
}

/// The entries of one array of tables in the merged file, each on a line.
fn entries(run: &Run, table: &str) -> Vec<String> {
    assert_eq!(run.status, 0, "{}", run.stderr);
    let bodies = run.stdout.split("\n\n").filter_map(|block| block.strip_prefix(&format!("[[{table}]]\n")));
    bodies.map(|body| body.trim().replace('\n', ", ")).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_sites() {
    let plain = "id,name,lat,lon,location_area\n1,Zürich,47.5,8.25,1200\n2,007,-1.5,-2.75,\n";
    let semicolons = plain.replace(',', ";").replace('.', ",");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let saved: [Vec<u8>; _] = [
        plain.into(),
        format!("\u{feff}{plain}").into(),
        utf16(&format!("\u{feff}{}", plain.replace(',', "\t").replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(plain, u16::to_be_bytes),
        plain.chars().map(|character| character as u8).collect(),
        plain.replace('\n', "\r").into(),
        plain.replace('\n', "\n\n,,,,\n").into(),
        plain
            .replace("id,name,lat,lon,location_area", " Site ID ,NAME,Latitude (°),Long.,Location Area")
            .into(),
        semicolons.clone().into(),
        format!("sep=;\r\n{semicolons}").into(),
        format!("sep=:\n{}", plain.replace(',', ":")).into(),
        format!("Site\nAs of May, 2026;;\n\n{semicolons}").into(),
        plain
            .replace("47.5,8.25,1200", "\"47,5\",\"8,25\",\"1,200\"")
            .replace("007", "\"=\"\"007\"\"\"")
            .into(),
        plain
            .replace("47.5,8.25,1200", "47°30'N,E 8° 15′ 0″,1200.0")
            .replace("-1.5,-2.75", "1.5 S,−2.75°")
            .into(),
        plain.replace('\n', ",,\n").trim_end().into(),
    ];
    for csv in saved {
        let wanted = [
            r#"id = 1, name = "Zürich", lat = 47.5, lon = 8.25, location_area = 1200"#,
            r#"id = 2, name = "007", lat = -1.5, lon = -2.75"#,
        ];
        assert_eq!(entries(&merge("--sites", &csv), "sites"), wanted, "{}", String::from_utf8_lossy(&csv));
    }
}

#[test]
fn what_was_assumed_or_ignored_is_said() {
    let csv = b"id,name,Phone\n1,\xa3\xf3d\x9f,0044123\n";
    let notes = "note: x.csv: read as Windows-1252, so line 2 has \"£ódŸ\". If that is wrong, give --encoding\n\
                 note: x.csv: ignored columns: C (Phone)\n";
    assert_eq!(merge("--sites", csv).stderr, notes);
    let polish = merge("--encoding windows-1250 --sites", csv);
    assert_eq!(entries(&polish, "sites"), [r#"id = 1, name = "Łódź", lat = 1, lon = 2, location_area = 9"#]);
}

#[test]
fn a_missing_column_keeps_a_value_and_an_empty_cell_clears_it() {
    let csv =
        "SSI,Barring,Area 1,Kind,May define\n8-11,twin,,,1; 5-6\n19,,north,,\n30,007,,,\n50,,north,Group,\n";
    let run = merge("--subscribers", csv);
    let wanted = [
        r#"ssi = "8-9", may_define = [1, "5-6"], barring = "twin""#,
        r#"ssi = "10-11", name = "Crew", site = 1, may_define = [1, "5-6"], barring = "twin", areas.2 = "north""#,
        r#"ssi = "12-18", name = "Crew", site = 1, barring = "staff", areas.1 = "north", areas.2 = "north""#,
        r#"ssi = 19, name = "Crew", site = 1, areas.1 = "north", areas.2 = "north""#,
        r#"ssi = 30, barring = "007""#,
    ];
    assert_eq!(entries(&run, "subscribers"), wanted);
    assert_eq!(entries(&run, "groups"), [r#"ssi = 50, areas.1 = "north""#]);
}

fn assert_refused(option: &str, cases: &[(&[u8], &str)]) {
    for (csv, wanted) in cases {
        let run = merge(option, csv);
        assert!(run.stderr.contains(wanted), "{} lacks: {wanted}", run.stderr);
        assert_eq!((run.status, &*run.stdout), (2, ""));
    }
}

#[test]
fn a_mistake_in_a_sites_file_is_named_with_its_place() {
    assert_refused(
        "--sites",
        &[
            (b"", "row 1: there is no heading `id`"),
            (b"PK\x03\x04\x14\x00", "it is a workbook"),
            (b"id,name\n1,\xc3\xa9\n2,\xe9\n", "line 3 is not UTF-8, but others are"),
            (b"id,lat,Latitude\n", "row 1, column C (Latitude): column B (lat) gives `lat` already"),
            (b"id,lat,lon\n2,46,5,8,1\n", "row 2, column D: the row has more cells than the 3 headings"),
            (b"id,lat,lon\n2,46", "row 2, column C (lon): the row ends before this column"),
            (b"id;lat;lon\n2;46.620.000;8\n", "Has a spreadsheet taken the decimal mark for thousands?"),
            (b"id,lat,lon\n2,-4 S,NaN\n", "x.csv has 2 mistakes"),
            (b"id,lat,lon\n2,,8\n", "row 2, column B (lat): this cell must not be empty"),
            (b"id,name\n2,New\n", "site 2 is new, so the file needs columns `lat` and `lon`"),
            (b"Title\n\nid,name\n1,\"two\nlines\"\n\n1,b\n", "row 6, column A (id): site 1 is in row 4 too"),
        ],
    );
}

#[test]
fn a_mistake_in_a_subscribers_file_is_named_with_its_place() {
    assert_refused(
        "--subscribers",
        &[
            (b"ssi,barrring\n1,staff\n", "row 1, column B (barrring): did you mean `barring`?"),
            (b"ssi,areas\n1,north\n", "did you mean `area_1`?"),
            (b"ssi,area 256\n", "column B (area 256): an area number is 1 to 255"),
            (b"ssi,barring\n1,staf\n", "the network has no [barring.staf]: did you mean \"staff\"?"),
            (b"ssi,barring\n1,7\n", "if a spreadsheet has cut \"007\" short"),
            (b"ssi\n1.68E+07\n", "row 2, column A (ssi): a spreadsheet may have rounded this to 1.68E+07"),
            (b"ssi;name\n1;1,2E+11\n", "column B (name): a spreadsheet may have rounded this to 1,2E+11"),
            (b"ssi\n2.000\n", "2.000 could be 2 or 2000"),
            (b"ssi\n2.5\n", "this takes a whole number from 0 to 16777215, not \"2.5\""),
            (b"ssi\nOct-19\n", "If a spreadsheet took a range for a date"),
            (b"ssi\n5-9\n1\n9-12\n", "row 4, column A (ssi): 9 is in row 2 too"),
            (b"ssi,may_define\n1,\"100,200\"\n", "could set off thousands or identities"),
            (b"ssi,kind\n10,group\n", "row 2: 10 would be a group, which has no `site`"),
            (
                b"ssi,name\n1,\"Ann\n2,Bob\n",
                "row 2, column B (name): this cell opens with a \" and is not closed",
            ),
            (b"ssi,name\n1,\"Ann\n2,\"Bob\"\n", "row 2, column B (name): this cell opens with a \""),
        ],
    );
}

#[test]
fn a_database_takes_both_files_or_neither() {
    let folder = Folder::new();
    folder.save("sites.csv", "id,lat,lon\n2,3,4\n");
    folder.save("good.csv", "ssi,site\n19-20,2\n");
    folder.save("bad.csv", "ssi,site\n19,2\n20,x\n");
    let import = |rest: &str| folder.run(&format!("import --db db --sites sites.csv --subscribers {rest}"));
    let export = || folder.run("export --db db").stdout;
    assert!(import("good.csv").stderr.contains("there is no network here yet"));
    assert_eq!(folder.run("import --db db network.toml").status, 0);
    let before = export();

    assert_eq!(import("bad.csv").status, 2);
    let changes = "add site 2: { lat = 3, lon = 4 }\n\
                   change subscribers 19: { site = 1 } -> { site = 2 }\n\
                   add subscribers 20: { site = 2 }\n\
                   An import would make 3 changes to db: 2 added, 1 changed, 0 removed. Nothing was written.\n";
    assert_eq!(import("good.csv --dry-run").stdout, changes);
    assert_eq!(export(), before);

    assert_eq!(import("good.csv").stdout, "Made 3 changes to db: 2 added, 1 changed, 0 removed.\n");
    assert_eq!(import("good.csv").stdout, "Made no changes to db.\n");
    let to_file = "import network.toml --sites sites.csv --subscribers good.csv --output merged.toml";
    assert_eq!(folder.run(to_file).status, 0);
    assert_eq!(fs::read_to_string(folder.0.path().join("merged.toml")).unwrap(), export());
    assert!(folder.run(to_file).stderr.starts_with("error: cannot create merged.toml"));
}

#[test]
fn coordinates_are_read_in_each_usual_spelling() {
    let site = |lat: &str, lon: &str| merge("--sites", format!("id|lat|lon\n1|{lat}|{lon}\n"));
    for (lat, lon) in [
        ("47 15 00N", "9 30 00W"),
        ("N47 15.0", "W 9 30,0"),
        ("47N15'00''", "9W30"),
        ("47:15:00", "-9:30"),
        ("47-15-00.0N", "009-30-00.0W"),
        ("471500N", "0093000W"),
        ("4715.000 n", "00930.000 w"),
        ("+47.25", "-9° 30′"),
        ("47.25° North", "9.5 west"),
        ("47d15m", "-9º30'00\""),
        ("4.725E1", "-95E-1"),
    ] {
        let wanted = r#"id = 1, name = "Old", lat = 47.25, lon = -9.5, location_area = 9"#;
        assert_eq!(entries(&site(lat, lon), "sites"), [wanted], "{lat} {lon}");
    }
    assert!(entries(&site("0", "18E01"), "sites")[0].contains("lon = 18.01667,"));
    for lat in [
        "47 60 00N",
        "47.5 15N",
        "47N15S",
        "47 15 00E",
        "47'15",
        "47°15\"",
        "47.25-",
        "N",
        "47 15 00 00",
        "471",
    ] {
        assert_eq!(site(lat, "0").status, 2, "{lat}");
    }
}

#[test]
fn a_column_that_speaks_of_barring_is_read_or_refused() {
    let barred = r#"ssi = 1, barring = "staff""#;
    for (options, headings) in [
        ("", "Radio ID,Call barring"),
        ("", "SSI,Barring profile"),
        ("--column ssi=Funk --column barring=sperre ", "Funk,Sperre"),
        ("--column barring=barring(out) ", "ssi,Barring (out)"),
    ] {
        let run = merge(&format!("{options}--subscribers"), format!("{headings}\n1,staff\n"));
        assert_eq!(entries(&run, "subscribers")[0], barred, "{headings}");
    }
    let two = "ssi,barring,Incoming barring,Radio ID\n1,staff,x,A17\n";
    assert_eq!(
        entries(&merge("--ignore-column incoming_barring --subscribers", two), "subscribers")[0],
        barred
    );
    assert_refused(
        "--subscribers",
        &[
            (two.as_bytes(), r#"--column barring="Incoming barring", or --ignore-column"#),
            (b"ssi,Class (barring)\n1,staff\n", "could leave radios unrestricted"),
            (b"ssi,barring,Call barring\n1,,staff\n", "could leave radios unrestricted"),
            (b"Funk\n1\n", "give --column ssi=HEADING"),
            (b"ssi,baring\n1,staff\n", "\nhelp: give --ignore-column \"baring\"\n"),
            (b"ssi,name\n1,\xc3\xa9\n2,\xe9\n", "name its code page\nhelp: give --encoding NAME\n"),
        ],
    );
    assert_refused(
        "--column name=Ruf --subscribers",
        &[(b"ssi,Rufname\n", "no heading \"Ruf\" to read as `name`, only ssi, Rufname")],
    );
    assert_refused("--column lat=y --subscribers", &[(b"ssi,y\n", "none of the given CSV files")]);
    assert_refused("--column sis=y --subscribers", &[(b"ssi,y\n", "`sis` is no key")]);
}

#[test]
fn access_rules_are_set_by_their_columns_and_kept_without_them() {
    let folder = Folder::new();
    assert_eq!(folder.run("import --db db network.toml").status, 0);
    folder.save("calls", "{\"from\": 10, \"to\": 11}\n{\"from\": 11, \"to\": 12}\n{\"from\": 11, \"to\": 13}\n{\"from\": 12, \"to\": 13}");
    let reasons_after = |csv: &str| {
        folder.save("x.csv", csv);
        assert_eq!(folder.run("import --db db --subscribers x.csv").stderr, "");
        let results = folder.run("screen --db db --json calls").results();
        results.iter().map(|result| result["reason"].as_str().unwrap_or("-").to_owned()).collect::<Vec<_>>()
    };
    let restricted = ["suspended", "not_accepted", "not_accepted", "-"];
    assert_eq!(
        reasons_after("SSI;Suspended;Accepts from\n10;WAHR;\n12;no;Nobody\n13;;\"5; 12-14\"\n"),
        restricted
    );
    assert_eq!(reasons_after("ssi,name,barring\n10-19,Renamed,twin\n"), restricted);
    let warning = "warning: the network file does not suspend 1 of the subscribers that the database did\n";
    assert_eq!(folder.run("import --db db --merge --dry-run network.toml").stderr, warning);
    assert_eq!(reasons_after("ssi,suspended,accepts_from\n10-19,,\n"), ["-"; 4]);
    assert_refused(
        "--subscribers",
        &[
            (b"ssi,suspended\n1,maybe\n", "this takes true or false"),
            (b"gssi,suspended\n1,true\n", "would be a group, which has no `suspended`"),
            (b"ssi,accepts_from\n1,none\n", "write nobody"),
        ],
    );
}

#[test]
fn merge_keeps_what_came_from_csv_and_gives_it_the_new_rules() {
    let folder = Folder::new();
    folder.save("radios.csv", "ssi,name,barring,area 1,site\n1000-3999,Fleet,twin,north,2\n5000,,007,,\n");
    folder.save("sites.csv", "id,name,lat,lon\n2,New,3,4\n");
    let sheets = "--sites sites.csv --subscribers radios.csv";
    assert_eq!(folder.run(&format!("import --db db {sheets} network.toml")).status, 0);
    let edited = BASE
        .replace("twin]\nservices = [\"data\"]", "twin]\nservices = [\"speech\"]")
        .replace("all = true", "sites = [1]");
    folder.save("whole.toml", format!("{HOME}{edited}"));
    folder.save(
        "rules.toml",
        format!("{HOME}{}", edited.replace("[barring.007]\nservices = [\"speech\"]\n", "")),
    );

    let plain = folder.run("import --db db --dry-run rules.toml").stdout;
    assert!(
        plain.contains("would remove 3001 subscribers and groups") && plain.contains("--merge"),
        "{plain}"
    );
    let merged = folder.run("import --db db --merge rules.toml").stdout;
    assert!(merged.contains(": 0 added, ") && merged.ends_with(" 0 removed.\n"), "{merged}");
    assert_eq!(
        folder.run("export --db db").stdout,
        folder.run(&format!("import --output - {sheets} whole.toml")).stdout
    );
    assert_eq!(folder.run("import --db db --merge rules.toml").stdout, "Made no changes to db.\n");
    assert_eq!(folder.run("import --db new --merge rules.toml").status, 0);
}
