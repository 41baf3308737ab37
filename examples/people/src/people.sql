-- Invented people.

CREATE TABLE location (id INTEGER PRIMARY KEY, city TEXT NOT NULL, country TEXT NOT NULL);
INSERT INTO location VALUES (1, 'Lisbon', 'Portugal'), (2, 'Porto', 'Portugal'), (3, 'Malmö', 'Sweden');

CREATE TABLE person (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    height NUMERIC(3, 2),
    born DATE NOT NULL,
    deleted BOOLEAN NOT NULL
);
INSERT INTO person VALUES
    (1, 'Ana Ribeiro', 1.72, '1990-04-12', FALSE),
    (2, 'Bruno Teles', 1.68, '1984-09-30', FALSE),
    (3, 'Åsa Lindqvist', 1.81, '1978-01-05', FALSE),
    (4, 'Dara Okafor', NULL, '2001-12-20', FALSE),
    (5, 'Émile Varga', 1.70, '1995-06-17', FALSE),
    (6, 'Filipa Sousa', 1.77, '1988-02-29', TRUE),
    (7, 'Hana Moreau', 1.59, '1999-08-08', FALSE);

CREATE TABLE address (id INTEGER PRIMARY KEY, person_id INTEGER NOT NULL, location_id INTEGER, street TEXT NOT NULL);
INSERT INTO address VALUES
    (1, 1, 1, 'Rua das Gaivotas 4'),
    (2, 1, 2, 'Rua do Farol 19'),
    (3, 2, 1, 'Travessa do Sal 2'),
    (4, 3, 3, 'Hamngatan 11'),
    (5, 4, 1, 'Largo do Vento 7'),
    (6, 5, 1, 'Rua da Ponte 30'),
    (7, 5, 3, 'Strandgatan 8'),
    (8, 6, 1, 'Beco da Lua 1');
