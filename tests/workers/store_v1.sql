BEGIN TRANSACTION;
CREATE TABLE cells (
        label TEXT NOT NULL UNIQUE,  -- JSON: the combination as the user named it
        identity TEXT NOT NULL,  -- what that meant when it was last swept
        details TEXT NOT NULL  -- JSON
    );
INSERT INTO "cells" VALUES('{"protocol": "mis-cd", "constants": "paper", "settings": {"C": 5}, "topology": "cycle:n=8", "faults": ["loss:p=0.1"], "options": {}}','4e5404d4ba1c617f0337468773da611f','{"family": "cycle", "model": "cd", "parameters": {"rank_factor": 4, "phase_factor": 5}, "arguments": ["mis-cd", "cycle:n=8", "--set", "C=5", "--fault", "loss:p=0.1"]}');
CREATE TABLE runs (
        identity TEXT NOT NULL,  -- a digest of all that determines the outcome, but the seed
        seed INTEGER NOT NULL,
        outcome TEXT NOT NULL,  -- JSON
        seconds REAL NOT NULL,
        retry INTEGER NOT NULL,  -- the machine failed, and not the protocol
        PRIMARY KEY (identity, seed)
    ) WITHOUT ROWID;
INSERT INTO "runs" VALUES('4e5404d4ba1c617f0337468773da611f',0,'{"nodes": 8, "edges": 8, "max_degree": 2, "valid": true, "problem": null, "stopped": "done", "rounds": 25, "energy_max": 25, "energy_mean": 13.5, "energy_total": 108, "dead": 0}',2.05566142999941803282e-01,0);
INSERT INTO "runs" VALUES('4e5404d4ba1c617f0337468773da611f',1,'{"nodes": 8, "edges": 8, "max_degree": 2, "valid": false, "problem": "neighbours 0 (decided in round 25) and 1 (decided in round 50) are both in the set", "stopped": "done", "rounds": 50, "energy_max": 30, "energy_mean": 18.625, "energy_total": 149, "dead": 0}',2.21745999988343100994e-03,0);
COMMIT;
PRAGMA application_id = 1397912439;
PRAGMA user_version = 1;
