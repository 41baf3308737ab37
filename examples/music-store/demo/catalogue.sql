-- An invented catalogue. It loads into SQLite and MySQL as it is; on PostgreSQL, run postgres.sql after it.

CREATE TABLE artist (id INTEGER PRIMARY KEY, name VARCHAR(200) NOT NULL);
INSERT INTO artist VALUES
    (1, 'The Paper Lighthouses'),
    (2, 'Élodie Marsh Trio'),
    (3, 'Gravel Choir'),
    (4, 'Nine Idle Kettles');

CREATE TABLE album (id INTEGER PRIMARY KEY, title VARCHAR(200) NOT NULL, artist_id INTEGER NOT NULL);
INSERT INTO album VALUES
    (1, 'Low Tide Letters', 1),
    (2, 'Salt on the Lens', 1),
    (3, 'Blue Hour Errands', 2),
    (4, 'Quarry Songs', 3);

CREATE TABLE genre (id INTEGER PRIMARY KEY, name VARCHAR(200) NOT NULL);
INSERT INTO genre VALUES (1, 'Rock'), (2, 'Jazz'), (3, 'Folk');

CREATE TABLE track (
    id INTEGER PRIMARY KEY,
    name VARCHAR(200) NOT NULL,
    album_id INTEGER,
    genre_id INTEGER,
    composer VARCHAR(200),
    milliseconds INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    unit_price NUMERIC(10, 2) NOT NULL,
    video BOOLEAN NOT NULL,
    tags JSON,
    details JSON
);
INSERT INTO track VALUES
    (1, 'Love at Low Tide', 1, 1, 'Ida Fenwick', 214000, 6848000, 0.99, FALSE, '["single", "summer"]',
        '{"drm": false, "audio": {"codec": "mp3", "kbps": 256}, "writers": ["Ida Fenwick"]}'),
    (2, 'Harbour Static', 1, 1, 'Ida Fenwick, Tom Oakhollow', 187000, 2992000, 0.99, FALSE, '[]',
        '{"drm": true, "audio": {"codec": "aac", "kbps": 128}, "writers": ["Ida Fenwick", "Tom Oakhollow"]}'),
    (3, '100% Fog', 1, 3, NULL, 251000, 8032000, 0.79, FALSE, '["acoustic"]',
        '{"drm": false, "audio": {"codec": "mp3", "kbps": 256}, "writers": []}'),
    (4, 'Keeper of the Stairs', 2, 1, 'Tom Oakhollow', 305000, 12200000, 1.29, FALSE, '["live", "single"]',
        '{"drm": false, "audio": {"codec": "mp3", "kbps": 320}, "writers": ["Tom Oakhollow"]}'),
    (5, 'Making Salt on the Lens', 2, NULL, NULL, 1460000, 292000000, 1.99, TRUE, NULL, '{"drm": true}'),
    (6, 'Été for Beginners', 3, 2, 'Élodie Marsh', 412000, 46350000, 1.29, FALSE, '["live", "summer"]',
        '{"drm": false, "audio": {"codec": "flac", "kbps": 900}, "writers": ["Élodie Marsh"]}'),
    (7, 'A Lovely Wrong Tram', 3, 2, 'Élodie Marsh', 338000, 10816000, 0.99, FALSE, '["live"]',
        '{"drm": false, "audio": {"codec": "mp3", "kbps": 256}, "writers": ["Élodie Marsh"]}'),
    (8, 'Waltz for a Closed Bakery', 3, 2, NULL, 276000, 4416000, 0.99, FALSE, NULL, NULL),
    (9, 'Slate and Sparrow', 4, 3, 'Bram Underlea', 198000, 6336000, 0.79, FALSE, '["acoustic", "single"]',
        '{"drm": true, "audio": {"codec": "aac", "kbps": 256}, "writers": ["Bram Underlea"]}'),
    (10, 'The Long Way Down the Quarry', 4, 3, 'Bram Underlea', 523000, 16736000, 1.29, FALSE, '["acoustic"]',
        '{"drm": false, "audio": {"codec": "mp3", "kbps": 256}, "writers": ["Bram Underlea"]}'),
    (11, 'Untitled Demo', NULL, NULL, NULL, 95000, 1140000, 0.49, FALSE, '[]',
        '{"drm": false, "audio": {"codec": "mp3", "kbps": 96}, "writers": []}');

CREATE TABLE playlist (id INTEGER PRIMARY KEY, name VARCHAR(200) NOT NULL);
INSERT INTO playlist VALUES (1, 'Morning'), (2, 'Road Trip'), (3, 'Late Shift');

CREATE TABLE playlist_track (
    playlist_id INTEGER NOT NULL,
    track_id INTEGER NOT NULL,
    PRIMARY KEY (playlist_id, track_id)
);
INSERT INTO playlist_track VALUES (1, 1), (1, 8), (1, 9), (2, 1), (2, 2), (2, 4), (2, 10), (3, 6), (3, 7), (3, 8);

CREATE TABLE employee (
    id INTEGER PRIMARY KEY,
    first_name VARCHAR(200) NOT NULL,
    last_name VARCHAR(200) NOT NULL,
    title VARCHAR(200) NOT NULL,
    manager_id INTEGER,
    birth_date DATE NOT NULL,
    hire_date DATE NOT NULL,
    city VARCHAR(200) NOT NULL,
    email VARCHAR(200) NOT NULL
);
INSERT INTO employee VALUES
    (1, 'Maren', 'Holloway', 'Owner', NULL, '1971-03-14', '2015-01-05', 'Porto', 'maren@example.com'),
    (2, 'Tiago', 'Brisa', 'Sales Manager', 1, '1983-11-02', '2017-06-12', 'Porto', 'tiago@example.com'),
    (3, 'Noor', 'Vesper', 'Support Agent', 2, '1992-07-23', '2021-09-01', 'Lisbon', 'noor@example.com'),
    (4, 'Kenji', 'Alder', 'Support Agent', 2, '1988-01-30', '2019-02-18', 'Porto', 'kenji@example.com');

CREATE TABLE customer (
    id INTEGER PRIMARY KEY,
    first_name VARCHAR(200) NOT NULL,
    last_name VARCHAR(200) NOT NULL,
    company VARCHAR(200),
    city VARCHAR(200) NOT NULL,
    state VARCHAR(200),
    country VARCHAR(200) NOT NULL,
    postal_code VARCHAR(200),
    phone VARCHAR(200),
    email VARCHAR(200) NOT NULL,
    support_rep_id INTEGER,
    tier VARCHAR(10) NOT NULL
);
INSERT INTO customer VALUES
    (1, 'Inês', 'Calçada', NULL, 'Lisbon', NULL, 'Portugal', '1100-001', NULL, 'ines@example.com', 3, 'gold'),
    (2, 'Wes', 'Tamarack', 'Tamarack Bikes', 'Portland', 'OR', 'USA', '97201', '+1 503 555 0142',
        'wes@example.com', 4, 'silver'),
    (3, 'Jördis', 'Falkenau', NULL, 'Bremen', NULL, 'Germany', '28195', NULL, 'joerdis@example.com', 3, 'bronze'),
    (4, 'Ada', 'Quillfeather', 'Quill Cafe', 'Austin', 'TX', 'USA', NULL, '+1 512 555 0177',
        'ada@example.com', 4, 'gold'),
    (5, 'Olu', 'Marchbank', NULL, 'Leeds', NULL, 'United Kingdom', NULL, NULL, 'olu@example.com', NULL, 'bronze');

CREATE TABLE invoice (
    id INTEGER PRIMARY KEY,
    customer_id INTEGER NOT NULL,
    invoice_date DATE NOT NULL,
    billing_city VARCHAR(200) NOT NULL,
    billing_state VARCHAR(200),
    billing_country VARCHAR(200) NOT NULL,
    total NUMERIC(10, 2) NOT NULL,
    paid_at TIMESTAMP NULL
);
INSERT INTO invoice VALUES
    (1, 1, '2025-01-10', 'Lisbon', NULL, 'Portugal', 3.27, '2025-01-10 09:30:00'),
    (2, 2, '2025-01-10', 'Portland', 'OR', 'USA', 1.98, '2025-01-10 23:59:59'),
    (3, 3, '2025-02-03', 'Bremen', NULL, 'Germany', 2.08, '2025-02-05 14:02:11'),
    (4, 1, '2025-03-21', 'Lisbon', NULL, 'Portugal', 1.99, NULL),
    (5, 4, '2025-04-02', 'Austin', 'TX', 'USA', 3.87, '2025-04-02 00:00:00');

CREATE TABLE invoice_line (
    id INTEGER PRIMARY KEY,
    invoice_id INTEGER NOT NULL,
    track_id INTEGER NOT NULL,
    unit_price NUMERIC(10, 2) NOT NULL,
    quantity INTEGER NOT NULL
);
INSERT INTO invoice_line VALUES
    (1, 1, 1, 0.99, 1), (2, 1, 6, 1.29, 1), (3, 1, 7, 0.99, 1),
    (4, 2, 1, 0.99, 1), (5, 2, 2, 0.99, 1),
    (6, 3, 9, 0.79, 1), (7, 3, 10, 1.29, 1),
    (8, 4, 5, 1.99, 1),
    (9, 5, 6, 1.29, 3);
