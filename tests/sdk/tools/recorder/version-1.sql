-- A recording in format version 1, which every later Tactus must open. Never change it.
PRAGMA application_id = 1413563218;
PRAGMA user_version = 1;
PRAGMA synchronous = OFF;
BEGIN;
CREATE TABLE recording (federation TEXT NOT NULL, time_type TEXT NOT NULL, until, late INTEGER NOT
  NULL, finished INTEGER NOT NULL, tactus_version TEXT NOT NULL, fom BLOB);
CREATE TABLE classes (tree TEXT, id INTEGER, name TEXT NOT NULL, parent INTEGER, PRIMARY KEY (tree,
  id));
CREATE TABLE members (tree TEXT, id INTEGER, name TEXT NOT NULL, class INTEGER NOT NULL, data_type
  TEXT, PRIMARY KEY (tree, id));
CREATE TABLE federates (handle INTEGER PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL, has_left
  INTEGER NOT NULL);
CREATE TABLE objects (handle INTEGER PRIMARY KEY, name TEXT NOT NULL, class INTEGER NOT NULL,
  producer INTEGER NOT NULL);
CREATE TABLE events (id INTEGER PRIMARY KEY, kind TEXT NOT NULL, federate INTEGER, number INTEGER
  NOT NULL, class INTEGER, object INTEGER, time, step INTEGER NOT NULL, ordered INTEGER NOT NULL,
  promise NOT NULL, promise_step INTEGER NOT NULL, user_tag BLOB, data BLOB);
CREATE TABLE event_values (event INTEGER, position INTEGER, member INTEGER NOT NULL, value BLOB NOT
  NULL, PRIMARY KEY (event, position)) WITHOUT ROWID;
INSERT INTO recording VALUES ('tactus', 'float64', NULL, 0, 1, '0.1.0', CAST(
  x'9b9ba873686f702e786d6cae484c41696e746567657233324245a954696d655374616d70a752656365697665' ||
  x'b0484c41756e69636f6465537472696e67ac484c41666c6f617436344245aa484c41626f6f6c65616eae484c' ||
  x'41696e746567657231364245a54169736c65a23130a84578636c756465649294ad484c416f626a656374526f' ||
  x'6f7400000094a55368656c660101089294ba484c4170726976696c656765546f44656c6574654f626a656374' ||
  x'01000096a573746f636b02010a940002010a940103010a9394b2484c41696e746572616374696f6e526f6f74' ||
  x'00000095a54f72646572010113940103011495a442656c6c01011d940104011e9595a46974656d0201169400' ||
  x'05011695a57072696365020117940006011795a6757267656e74020118940007011895a673656e6465720201' ||
  x'19940008011994a4626c6f6202011a919a090101230a01230b012390909202010090' AS BLOB));
INSERT INTO classes VALUES
  ('object', 1, 'HLAobjectRoot', NULL),
  ('object', 2, 'HLAobjectRoot.Shelf', 1),
  ('interaction', 1, 'HLAinteractionRoot', NULL),
  ('interaction', 2, 'HLAinteractionRoot.Order', 1),
  ('interaction', 3, 'HLAinteractionRoot.Bell', 1);
INSERT INTO members VALUES
  ('object', 1, 'HLAprivilegeToDeleteObject', 1, NULL),
  ('object', 2, 'stock', 2, 'HLAinteger32BE'),
  ('interaction', 1, 'item', 2, 'HLAunicodeString'),
  ('interaction', 2, 'price', 2, 'HLAfloat64BE'),
  ('interaction', 3, 'urgent', 2, 'HLAboolean'),
  ('interaction', 4, 'sender', 2, 'HLAinteger16BE'),
  ('interaction', 5, 'blob', 2, NULL);
INSERT INTO federates VALUES (1, 'shop', '', 1);
INSERT INTO objects VALUES (4294967297, 'top', 2, 1);
INSERT INTO events VALUES
  (1, 'join', 1, 0, NULL, NULL, NULL, 0, 0, 0.0, 0, NULL, NULL),
  (2, 'call', 1, 1, NULL, NULL, NULL, 0, 0, 0.0, 0, NULL, x'93ccb60201'),
  (3, 'ready', 1, 2, NULL, NULL, NULL, 0, 0, 0.0, 0, NULL, NULL),
  (4, 'all_ready', NULL, 0, NULL, NULL, NULL, 0, 0, 0.0, 0, NULL, NULL),
  (5, 'register', 1, 3, 2, 4294967297, NULL, 0, 0, 1.0, 0, NULL, NULL),
  (6, 'update', 1, 1, NULL, 4294967297, 1.0, 0, 1, 1.0, 0, NULL, NULL),
  (7, 'advance', 1, 0, NULL, NULL, 1.0, 0, 0, 2.0, 0, NULL, NULL),
  (8, 'interaction', 1, 2, 2, NULL, 2.5, 0, 1, 2.0, 0, x'61', NULL),
  (9, 'delete', 1, 3, NULL, 4294967297, 3.0, 0, 1, 2.0, 0, NULL, NULL),
  (10, 'resign', 1, 1, NULL, NULL, NULL, 0, 0, 2.0, 0, NULL, NULL);
INSERT INTO event_values VALUES
  (5, 0, 1, x''), (5, 1, 2, x''),
  (6, 0, 2, x'00000007'),
  (8, 0, 1, x'00000003007400650061'), (8, 1, 2, x'3ff8000000000000');
COMMIT;
