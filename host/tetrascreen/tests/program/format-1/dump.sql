-- network.toml, as the first release stored it. Never edit this: it stands for the databases that users have.
PRAGMA application_id = 1414742866;
PRAGMA user_version = 1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE settings (
    id   INTEGER PRIMARY KEY CHECK (id = 1),
    body TEXT NOT NULL
) STRICT;
INSERT INTO settings VALUES(1,replace('mcc = 901\nmnc = 4000\ninternational_prefix = "011"\nnearby_km = 12.5\nemergency = [{ ssi = 100 }, { ssi = 16777184, external = "112" }]\npriority_15_is_emergency = false\npass_unknown_services = true\ninhibition = true\nshort_number_control = { override_barring = true, invoke_tpi = { name = true } }\npeers = [{ mcc = 262, mnc = 1002 }]\nforeign_authorities = [{ mcc = 262, mnc = 1002, ssi = 7, may_define = [2001], may_interrogate = ["2000-2999"] }]\ndelivery_retry = { seconds = 10, retries = 5 }\nisi_retry = { seconds = 0.25, retries = 0 }\ndeliveries_per_second = 7\n','\n',char(10)));
CREATE TABLE sites (
    id            INTEGER PRIMARY KEY,
    lat           REAL NOT NULL,
    lon           REAL NOT NULL,
    location_area INTEGER,
    name          TEXT
) STRICT;
INSERT INTO sites VALUES(1,46.61999999999999744,8.0399999999999991473,1,'Dépôt "nord"''; DROP TABLE sites; --');
INSERT INTO sites VALUES(8191,-17.000009999999999621,-179.99998999999999682,NULL,NULL);
CREATE TABLE definitions (
    id   INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (kind, body)
) STRICT;
INSERT INTO definitions VALUES(1,'access_priority',replace('all = { low = 1, high = 2 }\n','\n',char(10)));
INSERT INTO definitions VALUES(2,'access_priority',replace('speech = { low = 3, high = 7 }\ndata = { low = 0, high = 1 }\nconnection_oriented_packet_data = { low = 1, high = 2 }\nconnectionless_packet_data = { low = 2, high = 3 }\nshort_data = { low = 3, high = 4 }\nstatus = { low = 4, high = 5 }\n','\n',char(10)));
INSERT INTO definitions VALUES(3,'areas',replace('rectangle = { south = -18, west = 179, north = -16, east = -179 }\n','\n',char(10)));
INSERT INTO definitions VALUES(4,'areas',replace('follow = "cell"\nassignment = "unacknowledged"\n','\n',char(10)));
INSERT INTO definitions VALUES(5,'areas',replace('all = true\n','\n',char(10)));
INSERT INTO definitions VALUES(6,'areas',replace('sites = [1, 3]\nas_sent = "0000001000000000000110000000000001"\n','\n',char(10)));
INSERT INTO definitions VALUES(7,'areas',replace('follow = "location_area"\n','\n',char(10)));
INSERT INTO definitions VALUES(8,'areas',replace('follow = "nearby"\n','\n',char(10)));
INSERT INTO definitions VALUES(9,'areas',replace('circle = { lat = 46.6, lon = 8, radius_km = 10 }\nassignment = "acknowledged"\n','\n',char(10)));
INSERT INTO definitions VALUES(10,'barring',replace('outside_closed_user_group = true\nservices = ["speech", "data", "connectionless_packet_data", "connection_oriented_packet_data"]\n','\n',char(10)));
INSERT INTO definitions VALUES(11,'barring',replace('tetra = { bar = ["262"], except = ["2621002"] }\nexternal = { bar = ["+"], except = ["+44"] }\n','\n',char(10)));
INSERT INTO definitions VALUES(12,'short_numbers',replace('0 = { ssi = 100, override_barring = true, override_cad = true, override_incoming_barring = true }\n255 = { ssi = 9, mcc = 262, mnc = 1002, external = "*1#", override_incoming_cad = true, override_clir = true, invoke_colp = true, invoke_tpi = { name = true, priority = true } }\n','\n',char(10)));
CREATE TABLE definition_names (
    definition INTEGER NOT NULL REFERENCES definitions,
    name       TEXT NOT NULL,
    PRIMARY KEY (definition, name)
) STRICT, WITHOUT ROWID;
INSERT INTO definition_names VALUES(1,'even');
INSERT INTO definition_names VALUES(2,'talkers');
INSERT INTO definition_names VALUES(3,'box');
INSERT INTO definition_names VALUES(4,'cell');
INSERT INTO definition_names VALUES(5,'everywhere');
INSERT INTO definition_names VALUES(6,'listed');
INSERT INTO definition_names VALUES(7,'local');
INSERT INTO definition_names VALUES(8,'near');
INSERT INTO definition_names VALUES(9,'valley');
INSERT INTO definition_names VALUES(10,'not in use');
INSERT INTO definition_names VALUES(11,'staff');
INSERT INTO definition_names VALUES(11,'synonym');
INSERT INTO definition_names VALUES(12,'staff');
CREATE TABLE profiles (
    id   INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (kind, body)
) STRICT;
INSERT INTO profiles VALUES(1,'groups',replace('closed_user_group = 70\naccess_priority = "1"\nareas.1 = "3"\nareas.2 = "4"\nareas.3 = "5"\nareas.4 = "6"\nareas.5 = "7"\nareas.255 = "8"\n','\n',char(10)));
INSERT INTO profiles VALUES(2,'subscribers',replace('may_define = ["2000-2999"]\nmay_interrogate = [50]\nbarring = "11"\n','\n',char(10)));
INSERT INTO profiles VALUES(3,'subscribers',replace('visited = [{ mcc = 262, mnc = 1002 }]\ndeliveries = [{ of = "short_number", number = 0, progress = "delivered" }, { of = "area", number = 1, acknowledge = true, progress = "waiting" }, { of = "barring", progress = "refused" }, { of = "access_priority", progress = "waiting" }]\nbarring = "11"\nshort_numbers = "12"\naccess_priority = "2"\nareas.1 = "9"\n','\n',char(10)));
INSERT INTO profiles VALUES(4,'subscribers',replace('visitor = { mcc = 262, mnc = 1002, ssi = 7 }\n','\n',char(10)));
CREATE TABLE uses (
    profile    INTEGER NOT NULL REFERENCES profiles,
    definition INTEGER NOT NULL REFERENCES definitions,
    PRIMARY KEY (profile, definition)
) STRICT, WITHOUT ROWID;
INSERT INTO uses VALUES(1,1);
INSERT INTO uses VALUES(3,2);
INSERT INTO uses VALUES(1,3);
INSERT INTO uses VALUES(1,4);
INSERT INTO uses VALUES(1,5);
INSERT INTO uses VALUES(1,6);
INSERT INTO uses VALUES(1,7);
INSERT INTO uses VALUES(1,8);
INSERT INTO uses VALUES(3,9);
INSERT INTO uses VALUES(2,11);
INSERT INTO uses VALUES(3,11);
INSERT INTO uses VALUES(3,12);
CREATE TABLE identities (
    first   INTEGER PRIMARY KEY,
    last    INTEGER NOT NULL CHECK (last >= first),
    profile INTEGER NOT NULL REFERENCES profiles
) STRICT;
INSERT INTO identities VALUES(50,50,1);
INSERT INTO identities VALUES(100,100,2);
INSERT INTO identities VALUES(2000,2999,3);
INSERT INTO identities VALUES(16777215,16777215,4);
CREATE TABLE registrations (
    first INTEGER PRIMARY KEY,
    last  INTEGER NOT NULL CHECK (last >= first),
    site  INTEGER NOT NULL
) STRICT;
INSERT INTO registrations VALUES(100,100,1);
INSERT INTO registrations VALUES(16777215,16777215,8191);
CREATE TABLE labels (
    first   INTEGER PRIMARY KEY,
    last    INTEGER NOT NULL CHECK (last >= first),
    name    TEXT,
    choices TEXT
) STRICT;
INSERT INTO labels VALUES(100,100,'Duty officer','{"barring":"synonym"}');
INSERT INTO labels VALUES(2000,2999,'Drivers','{"barring":"staff"}');
CREATE TABLE history (
    id      INTEGER PRIMARY KEY,
    at      TEXT NOT NULL,
    author  TEXT NOT NULL,
    subject TEXT NOT NULL,
    before  TEXT,
    after   TEXT
) STRICT;
INSERT INTO history VALUES(1,'2026-12-21T15:30:29.490Z','operator old','network',NULL,'{ mcc = 901, mnc = 4000, international_prefix = "011", nearby_km = 12.5, emergency = [{ ssi = 100 }, { ssi = 16777184, external = "112" }], priority_15_is_emergency = false, pass_unknown_services = true, inhibition = true, short_number_control = { override_barring = true, invoke_tpi = { name = true } }, peers = [{ mcc = 262, mnc = 1002 }], foreign_authorities = [{ mcc = 262, mnc = 1002, ssi = 7, may_define = [2001], may_interrogate = ["2000-2999"] }], delivery_retry = { seconds = 10, retries = 5 }, isi_retry = { seconds = 0.25, retries = 0 }, deliveries_per_second = 7 }');
INSERT INTO history VALUES(2,'2026-12-21T15:30:29.490Z','operator old','site 1',NULL,'{ name = "Dépôt \"nord\"''; DROP TABLE sites; --", lat = 46.62, lon = 8.04, location_area = 1 }');
INSERT INTO history VALUES(3,'2026-12-21T15:30:29.490Z','operator old','site 8191',NULL,'{ lat = -17.00001, lon = -179.99999 }');
INSERT INTO history VALUES(4,'2026-12-21T15:30:29.490Z','operator old','access_priority.even',NULL,'{ all = { low = 1, high = 2 } }');
INSERT INTO history VALUES(5,'2026-12-21T15:30:29.490Z','operator old','access_priority.talkers',NULL,'{ speech = { low = 3, high = 7 }, data = { low = 0, high = 1 }, connection_oriented_packet_data = { low = 1, high = 2 }, connectionless_packet_data = { low = 2, high = 3 }, short_data = { low = 3, high = 4 }, status = { low = 4, high = 5 } }');
INSERT INTO history VALUES(6,'2026-12-21T15:30:29.490Z','operator old','areas.box',NULL,'{ rectangle = { south = -18, west = 179, north = -16, east = -179 } }');
INSERT INTO history VALUES(7,'2026-12-21T15:30:29.490Z','operator old','areas.cell',NULL,'{ follow = "cell", assignment = "unacknowledged" }');
INSERT INTO history VALUES(8,'2026-12-21T15:30:29.490Z','operator old','areas.everywhere',NULL,'{ all = true }');
INSERT INTO history VALUES(9,'2026-12-21T15:30:29.490Z','operator old','areas.listed',NULL,'{ sites = [1, 3], as_sent = "0000001000000000000110000000000001" }');
INSERT INTO history VALUES(10,'2026-12-21T15:30:29.490Z','operator old','areas.local',NULL,'{ follow = "location_area" }');
INSERT INTO history VALUES(11,'2026-12-21T15:30:29.490Z','operator old','areas.near',NULL,'{ follow = "nearby" }');
INSERT INTO history VALUES(12,'2026-12-21T15:30:29.490Z','operator old','areas.valley',NULL,'{ circle = { lat = 46.6, lon = 8, radius_km = 10 }, assignment = "acknowledged" }');
INSERT INTO history VALUES(13,'2026-12-21T15:30:29.490Z','operator old','barring."not in use"',NULL,'{ outside_closed_user_group = true, services = ["speech", "data", "connectionless_packet_data", "connection_oriented_packet_data"] }');
INSERT INTO history VALUES(14,'2026-12-21T15:30:29.490Z','operator old','barring.staff',NULL,'{ tetra = { bar = ["262"], except = ["2621002"] }, external = { bar = ["+"], except = ["+44"] } }');
INSERT INTO history VALUES(15,'2026-12-21T15:30:29.490Z','operator old','barring.synonym',NULL,'{ tetra = { bar = ["262"], except = ["2621002"] }, external = { bar = ["+"], except = ["+44"] } }');
INSERT INTO history VALUES(16,'2026-12-21T15:30:29.490Z','operator old','short_numbers.staff',NULL,'{ 0 = { ssi = 100, override_barring = true, override_cad = true, override_incoming_barring = true }, 255 = { ssi = 9, mcc = 262, mnc = 1002, external = "*1#", override_incoming_cad = true, override_clir = true, invoke_colp = true, invoke_tpi = { name = true, priority = true } } }');
INSERT INTO history VALUES(17,'2026-12-21T15:30:29.490Z','operator old','groups 50',NULL,'{ closed_user_group = 70, access_priority.all = { low = 1, high = 2 }, areas.1.rectangle = { south = -18, west = 179, north = -16, east = -179 }, areas.2.follow = "cell", areas.2.assignment = "unacknowledged", areas.3.all = true, areas.4.sites = [1, 3], areas.4.as_sent = "0000001000000000000110000000000001", areas.5.follow = "location_area", areas.255.follow = "nearby" }');
INSERT INTO history VALUES(18,'2026-12-21T15:30:29.490Z','operator old','subscribers 100',NULL,'{ name = "Duty officer", site = 1, may_define = ["2000-2999"], may_interrogate = [50], barring.tetra = { bar = ["262"], except = ["2621002"] }, barring.external = { bar = ["+"], except = ["+44"] } }');
INSERT INTO history VALUES(19,'2026-12-21T15:30:29.490Z','operator old','subscribers 2000-2999',NULL,'{ name = "Drivers", visited = [{ mcc = 262, mnc = 1002 }], deliveries = [{ of = "short_number", number = 0, progress = "delivered" }, { of = "area", number = 1, acknowledge = true, progress = "waiting" }, { of = "barring", progress = "refused" }, { of = "access_priority", progress = "waiting" }], barring.tetra = { bar = ["262"], except = ["2621002"] }, barring.external = { bar = ["+"], except = ["+44"] }, short_numbers.0 = { ssi = 100, override_barring = true, override_cad = true, override_incoming_barring = true }, short_numbers.255 = { ssi = 9, mcc = 262, mnc = 1002, external = "*1#", override_incoming_cad = true, override_clir = true, invoke_colp = true, invoke_tpi = { name = true, priority = true } }, access_priority.speech = { low = 3, high = 7 }, access_priority.data = { low = 0, high = 1 }, access_priority.connection_oriented_packet_data = { low = 1, high = 2 }, access_priority.connectionless_packet_data = { low = 2, high = 3 }, access_priority.short_data = { low = 3, high = 4 }, access_priority.status = { low = 4, high = 5 }, areas.1.circle = { lat = 46.6, lon = 8, radius_km = 10 }, areas.1.assignment = "acknowledged" }');
INSERT INTO history VALUES(20,'2026-12-21T15:30:29.490Z','operator old','subscribers 16777215',NULL,'{ site = 8191, visitor = { mcc = 262, mnc = 1002, ssi = 7 } }');
CREATE INDEX uses_by_definition ON uses (definition);
CREATE INDEX identities_by_profile ON identities (profile);
COMMIT;
