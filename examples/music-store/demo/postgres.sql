-- Gives three columns of catalogue.sql the types that PostgreSQL has for them.

ALTER TABLE track
    ALTER tags TYPE text[] USING translate(tags::text, '[]', '{}')::text[],
    ALTER details TYPE jsonb;

ALTER TABLE invoice ALTER paid_at TYPE timestamptz USING paid_at AT TIME ZONE 'UTC';
