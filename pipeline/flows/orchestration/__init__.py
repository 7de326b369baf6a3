"""The Prefect layer: its server, the flow, and the schedule."""
