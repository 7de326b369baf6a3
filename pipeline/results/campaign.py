"""campaigns, with the problems that belong to no row of a sheet."""

from pipeline.engine.jobs import Job
from pipeline.notes import Note
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.store.ledger import Origin
from schemas.declare import Row


def jobs(lab: Lab) -> list[Job]:
    found = []
    for campaign in lab.campaigns:
        known, name = campaign.settings, campaign.letterhead.details.get("lab_name")
        row = {"title": known.title, "lab": name, "language": known.language, "settings": known.text}
        inputs = {"row": row, "problems": campaign.notes}
        found.append(Job((campaign.name, ""), Origin(synthetic=known.synthetic), campaign_outcome, inputs))
    return found


KIND = Kind("campaign", "Read and validate the sheets", jobs)


def campaign_outcome(row: Row, problems: list[Note]) -> Outcome:
    return Outcome({"campaigns": [row]}).tell(problems)
