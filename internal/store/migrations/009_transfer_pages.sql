-- The bookings of transfers and the changes of their statuses, in pages that never change.
-- A page has events of one date and one time. Its transfers have the ids from first_id to last_id, which are 0 if it has none.
CREATE TABLE transfer_pages (
    last_event  BIGINT PRIMARY KEY,
    first_event BIGINT NOT NULL,
    date        {text} NOT NULL,
    first_id    BIGINT NOT NULL,
    last_id     BIGINT NOT NULL,
    last_settle {text} NOT NULL,
    at          BIGINT NOT NULL,
    body        {bytes} NOT NULL
);
CREATE INDEX transfer_pages_date ON transfer_pages (date, last_event, last_settle);
CREATE INDEX transfer_pages_id ON transfer_pages (last_id, first_id, date);

{move transfers to pages}

DROP TABLE transfer_events;
DROP TABLE transfers;

-- The contents of the dates before first_kept were moved to another home.
CREATE TABLE archivals (
    id         {serial},
    first_kept {text} NOT NULL,
    folder     {text} NOT NULL,
    at         BIGINT NOT NULL
);
