"""What a campaign's test report says, kept so that a signed sheet can be checked."""

from schemas.declare import Column, Table

TEST_REPORTS = Table(
    "test_reports",
    "One row a campaign: the revision of its test report",
    (),
    (
        Column("revision", "int", "From 1; it rises when a printed result changes", required=True, minimum=1),
        Column("results_digest", "text", "The first 16 digits of the SHA-256 of printed_results", required=True),
        Column("revised_on", "date", "The day on which this revision arose", required=True),
        Column(
            "printed_results",
            "text",
            "The results with the digits that are printed, as JSON: by specimens, groups and frames, then by name",
            required=True,
        ),
        Column("changes", "text", "What differs from the revision before, as JSON; empty for the first"),
    ),
)

TEST_REPORT_DETAILS = Table(
    "test_report_details",
    "One row a campaign: the heading of its test report, from lab.toml and campaign.toml",
    (),
    (
        Column("report_number", "text", "The report's number; the campaign's name where none is given", required=True),
        Column("client", "text", "Who ordered the tests"),
        Column("client_address", "text", "The client's address or other contact"),
        Column("project", "text", "The works that the specimens are from; the campaign's title where none is given"),
        Column("received", "text", "When the specimens reached the lab"),
        Column("report_note", "text", "Sampling, the specimens' condition, or deviations from the method"),
        Column("lab_name", "text", "The lab's name"),
        Column("lab_address", "text", "Its address"),
        Column("lab_contact", "text", "Its telephone, e-mail or web site"),
        Column("logo_sha256", "text", "The logo's name in the archive"),
        Column("logo_type", "text", "image/png or image/jpeg", choices=("image/png", "image/jpeg")),
    ),
)
