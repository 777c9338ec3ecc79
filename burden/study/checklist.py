"""The [checklist] table: what only a study's author can tell a reader."""

from burden.study.section import Section


class Checklist(Section):
    objectives: str | None = None
    analysis_plan: str | None = None
    data_selection: str | None = None
    data_biases: str | None = None
    data_access: str | None = None
    equity: str | None = None
    engagement: str | None = None
    interpretation: str | None = None
    limitations: str | None = None
    funding: str | None = None
    conflicts: str | None = None
