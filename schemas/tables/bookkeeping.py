"""What went wrong, what came in, and what made each result."""

from schemas.declare import Column, Table

PROBLEMS = Table(
    "problems",
    "One row a problem",
    (),
    (
        Column("file", "text", "The file, within the campaign's folder"),
        Column("line", "int", "The line or row of that file"),
        Column(
            "severity",
            "text",
            "error (input was rejected), warning (look at it) or info",
            True,
            ("error", "warning", "info"),
        ),
        Column("code", "text", "The kind of problem", required=True),
        Column("message", "text", "What is wrong, and what to do", required=True),
        Column("subject", "text", "The specimen, group or frame that it concerns"),
        Column(
            "wording",
            "text",
            "The message's code and named values as JSON, from which it is worded in another language; "
            "empty for results of the first release",
        ),
    ),
)

CAMPAIGNS = Table(
    "campaigns",
    "One row a campaign",
    (),
    (
        Column("title", "text", "Its title in campaign.toml"),
        Column("lab", "text", "Its lab's name, from campaign.toml or lab.toml"),
        Column("language", "text", "Language of its report: en or id"),
        Column("settings", "text", "The text of campaign.toml that is in force"),
    ),
)

FILES = Table(
    "files",
    "One row a file that a campaign has had in the inbox, in its latest version",
    ("campaign", "file"),
    (
        Column("campaign", "text", "The campaign's folder name", required=True),
        Column("file", "text", "The file, within the campaign's folder", required=True),
        Column("file_sha256", "text", "Its name in the archive; empty where it could not be taken in"),
        Column("size_bytes", "int", "Its size"),
        Column("in_inbox", "bool", "False once it has been taken out of the inbox"),
        Column("is_used", "bool", "False where no sheet names it"),
    ),
)

RUNS = Table(
    "runs",
    "One row a run that found something new",
    ("run_id",),
    (
        Column("run_id", "int", "Its number, from 1", required=True),
        Column("started_at", "timestamp", "When it began, in UTC", required=True),
        Column("finished_at", "timestamp", "When its results were complete, in UTC"),
        Column("command", "text", "run, rebuild, pushover or wall"),
        Column("program_version", "text", "The release, and a digest of the code that computes"),
        Column("files_archived", "int", "New or changed files"),
        Column("results_computed", "int", "Results that it computed"),
        Column("results_replaced", "int", "Results that it moved to the history"),
        Column("errors", "int", "Errors that were open afterwards"),
        Column("warnings", "int", "Warnings that were open afterwards"),
    ),
)

# Every view of results has these too.
PROVENANCE = (
    Column("campaign", "text", "The campaign's folder name"),
    Column("synthetic", "bool", "True where the campaign's data is made up"),
    Column("sheet", "text", "The sheet whose row made this result"),
    Column("sheet_line", "int", "That row"),
    Column("file", "text", "The logger file that made this result"),
    Column("file_sha256", "text", "That file's name in the archive"),
    Column(
        "stale", "bool", "True where the sheet or campaign.toml has become unreadable, and this is its last good result"
    ),
    Column("program_version", "text", "The release, and a digest of the code that computes"),
    Column("run_id", "int", "The run that computed it"),
    Column("computed_at", "timestamp", "When, in UTC"),
)

# And every history view these.
REPLACEMENT = (
    Column("replaced_at", "timestamp", "When it left the current view, in UTC"),
    Column("replaced_because", "text", "What had changed"),
)
