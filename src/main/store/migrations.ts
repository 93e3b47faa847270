/** Each entry takes a store from the format of its index to the next. A released entry never changes. */
export const migrations: readonly string[] = [
  `
  CREATE TABLE run (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    run_id TEXT NOT NULL,
    created_at TEXT NOT NULL,
    workflow_text TEXT NOT NULL,
    plan TEXT NOT NULL,
    stage_digests TEXT NOT NULL,
    user_columns TEXT NOT NULL,
    cluster TEXT,
    holder TEXT,
    heartbeat_ms INTEGER,
    paused_because TEXT,
    snapshot_current INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  -- JSON that thousands of rows share: settings and lists of property names.
  CREATE TABLE texts (key INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE) STRICT;

  CREATE TABLE systems (
    key INTEGER PRIMARY KEY,
    system_id TEXT NOT NULL UNIQUE,
    entry_id TEXT NOT NULL,
    position INTEGER, -- null once the row has left the table
    smiles TEXT NOT NULL,
    charge INTEGER,
    multiplicity INTEGER,
    inferred TEXT NOT NULL,
    user_values TEXT NOT NULL,
    invalid TEXT,
    digest TEXT NOT NULL,
    status TEXT NOT NULL,
    settled_stages INTEGER NOT NULL DEFAULT 0,
    reason TEXT,
    message TEXT
  ) STRICT;
  CREATE INDEX systems_by_position ON systems (position);
  CREATE INDEX systems_by_status ON systems (status, position, settled_stages);

  CREATE TABLE molecules (
    system_key INTEGER PRIMARY KEY REFERENCES systems,
    structure TEXT,
    molecule TEXT
  ) STRICT;

  CREATE TABLE settled_stages (
    system_key INTEGER NOT NULL REFERENCES systems,
    stage INTEGER NOT NULL,
    conformers INTEGER NOT NULL,
    names_key INTEGER NOT NULL REFERENCES texts,
    PRIMARY KEY (system_key, stage)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE conformers (
    system_key INTEGER NOT NULL REFERENCES systems,
    number INTEGER NOT NULL,
    conformer_id TEXT NOT NULL,
    dropped_stage INTEGER,
    dropped_at TEXT,
    dropped_by TEXT,
    reason TEXT,
    message TEXT,
    PRIMARY KEY (system_key, number)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE jobs (
    key INTEGER PRIMARY KEY,
    job_id TEXT NOT NULL UNIQUE,
    system_key INTEGER NOT NULL REFERENCES systems,
    stage INTEGER, -- its stage's index; null once superseded
    stage_id TEXT NOT NULL,
    conformer_id TEXT,
    fingerprint TEXT NOT NULL,
    parents TEXT NOT NULL,
    status TEXT NOT NULL,
    next_step TEXT,
    seconds REAL NOT NULL DEFAULT 0,
    reason TEXT,
    message TEXT
  ) STRICT;
  CREATE INDEX jobs_by_system ON jobs (system_key, stage);
  CREATE INDEX jobs_by_fingerprint ON jobs (fingerprint) WHERE status = 'done';
  CREATE INDEX jobs_running ON jobs (system_key) WHERE status = 'running';

  CREATE TABLE attempts (
    job_key INTEGER NOT NULL REFERENCES jobs,
    attempt INTEGER NOT NULL,
    status TEXT NOT NULL,
    backend TEXT NOT NULL,
    operation TEXT NOT NULL,
    settings_key INTEGER NOT NULL REFERENCES texts,
    program_version TEXT NOT NULL,
    repair TEXT,
    repair_description TEXT,
    started_at TEXT NOT NULL,
    seconds REAL,
    reason TEXT,
    message TEXT,
    note TEXT,
    reused_job_id TEXT,
    reused_run_id TEXT,
    folder TEXT,
    cluster TEXT,
    queue_state TEXT,
    node TEXT,
    slurm_job_id TEXT,
    handover TEXT, -- what a later runner needs to adopt it; cleared when it ends
    PRIMARY KEY (job_key, attempt)
  ) STRICT;

  CREATE TABLE products (
    job_key INTEGER NOT NULL REFERENCES jobs,
    number INTEGER NOT NULL,
    conformer_id TEXT,
    type TEXT NOT NULL,
    crc32 INTEGER NOT NULL,
    data TEXT NOT NULL,
    modes BLOB,
    PRIMARY KEY (job_key, number)
  ) STRICT;

  CREATE TABLE artifacts (
    job_key INTEGER NOT NULL REFERENCES jobs,
    attempt INTEGER NOT NULL,
    path TEXT NOT NULL,
    role TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    sha256 TEXT NOT NULL,
    PRIMARY KEY (job_key, attempt, path)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE validations (
    job_key INTEGER NOT NULL REFERENCES jobs,
    conformer_id TEXT,
    of_ensemble INTEGER NOT NULL, -- such a verdict goes when its stage is settled anew
    name TEXT NOT NULL,
    verdict TEXT NOT NULL,
    reason TEXT,
    message TEXT
  ) STRICT;
  CREATE INDEX validations_by_job ON validations (job_key);
  CREATE INDEX validations_warned ON validations (reason) WHERE verdict = 'warning';

  -- Running totals, so that asking for progress costs the same in a run of any size.
  CREATE TABLE job_totals (
    stage INTEGER NOT NULL,
    status TEXT NOT NULL,
    jobs INTEGER NOT NULL,
    seconds REAL NOT NULL,
    PRIMARY KEY (stage, status)
  ) STRICT, WITHOUT ROWID;
  CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN
    INSERT INTO job_totals VALUES (new.stage, new.status, 1, 0) ON CONFLICT DO UPDATE SET jobs = jobs + 1;
  END;
  CREATE TRIGGER job_changed AFTER UPDATE OF stage, status, seconds ON jobs BEGIN
    UPDATE job_totals SET jobs = jobs - 1, seconds = seconds - old.seconds
      WHERE stage = old.stage AND status = old.status;
    INSERT INTO job_totals SELECT new.stage, new.status, 1, new.seconds WHERE new.stage IS NOT NULL
      ON CONFLICT DO UPDATE SET jobs = jobs + 1, seconds = seconds + new.seconds;
  END;

  CREATE TABLE stage_totals (
    stage INTEGER NOT NULL,
    names_key INTEGER NOT NULL,
    systems INTEGER NOT NULL,
    conformers INTEGER NOT NULL,
    PRIMARY KEY (stage, names_key)
  ) STRICT, WITHOUT ROWID;
  CREATE TRIGGER stage_settled AFTER INSERT ON settled_stages BEGIN
    INSERT INTO stage_totals VALUES (new.stage, new.names_key, 1, new.conformers)
      ON CONFLICT DO UPDATE SET systems = systems + 1, conformers = conformers + new.conformers;
  END;
  CREATE TRIGGER stage_reopened AFTER DELETE ON settled_stages BEGIN
    UPDATE stage_totals SET systems = systems - 1, conformers = conformers - old.conformers
      WHERE stage = old.stage AND names_key = old.names_key;
  END;
  `,
];

export const FORMAT_VERSION = migrations.length;

/** "MOLS", in the header of every store. */
export const APPLICATION_ID = 0x4d4f4c53;
