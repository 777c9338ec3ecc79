"""Everything that the templates can show of one subject."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from burden.core.vocabulary import ALL_CAUSES
from burden.render.chapters import comparison
from burden.render.chapters.burden.by_age import BurdenByAge
from burden.render.chapters.burden.checks import BurdenChecks
from burden.render.chapters.burden.drivers import Drivers
from burden.render.chapters.burden.periods_and_regions import BurdenElsewhere
from burden.render.chapters.burden.risks import Risks
from burden.render.chapters.burden.small_areas import SmallAreas
from burden.render.chapters.burden.totals import Burden
from burden.render.chapters.causes.profile import Causes
from burden.render.chapters.causes.quality import Quality
from burden.render.chapters.economics.cost_effectiveness import Economics
from burden.render.chapters.economics.markov import Markov
from burden.render.chapters.economics.programme import Programme
from burden.render.chapters.economics.research import Research
from burden.render.chapters.economics.strategy_table import StrategyTable
from burden.render.chapters.economics.uncertainty import Decision
from burden.render.chapters.economics.vaccines import Vaccines
from burden.render.chapters.excess.alerts import Alerts
from burden.render.chapters.excess.attribution import Attribution
from burden.render.chapters.excess.excess_deaths import Excess
from burden.render.chapters.excess.regions import ExcessRegions
from burden.render.chapters.inputs import Inputs
from burden.render.chapters.published import Published
from burden.render.chapters.record import Record
from burden.render.data.gather import Focus, Gathered
from burden.render.data.queries import Data
from burden.render.design.style import Style
from burden.render.design.templating import wording
from burden.render.elements.blocks import Table, Tile
from burden.render.elements.wording import Wording, capital


class Study:
    """A study's chapter. A part is None if it has no results, or is not wanted."""

    def __init__(self, data: Data, focus: Focus, say: Wording, chapters: tuple[str, ...]) -> None:
        self.name, self.title, self.focus = focus.study, focus.title, focus
        own = (data, focus, say)
        burden, causes, excess, economics = (
            Burden(*own),
            Causes(*own),
            Excess(*own),
            Economics(*own),
        )
        self.excess = excess if "excess" in chapters and excess.headline else None
        self.attribution = Attribution(*own) if self.excess else None
        self.alerts = Alerts(*own) if self.excess else None
        # Yearly deaths without ages say nothing that the table of excess deaths does not.
        is_repeat = (
            self.excess
            and focus.cause == ALL_CAUSES
            and burden.total
            and burden.measures == ["deaths"]
        )
        self.burden = burden if "burden" in chapters and burden.total and not is_repeat else None
        self.record = Record(*own, ("deaths_without_ages",) if is_repeat else ())
        self.inputs, self.published = Inputs(*own), Published(*own)
        has_profile = burden.total and (
            causes.has_many or causes.life.of("both") or causes.others()
        )
        self.causes = causes if "causes" in chapters and has_profile else None
        self.economics = economics if "economics" in chapters and economics.strategies else None
        self.markov = Markov(*own) if self.economics and "markov" in economics.models else None
        risks = Risks(*own)
        self.risks = risks if "risks" in chapters and burden.total and risks.rows else None
        self.drivers = (
            Drivers(*own) if "drivers" in chapters and self.burden and burden.bears_rates else None
        )
        tabled = StrategyTable(*own)
        self.strategy_table = tabled if "economics" in chapters and tabled.strategies else None

        # These give further detail, wherever the part that they belong to is shown.
        self.by_age, self.checks = BurdenByAge(*own), BurdenChecks(*own)
        self.elsewhere, self.small_areas = BurdenElsewhere(*own), SmallAreas(*own)
        self.quality, self.profile, self.regions = Quality(*own), causes, ExcessRegions(*own)
        self.programme, self.vaccines = Programme(*own), Vaccines(*own)
        self.decision, self.research = Decision(*own), Research(*own)
        places = data.rows(
            f"select location from burden_totals where {burden.in_country()} union select location"
            f" from excess_totals where {burden.in_country()}"
        )
        self.place_count = len(places)
        # Where there is no national figure, the largest region stands in for it.
        self.other_regions = 0 if burden.is_nation else max(len(places) - 1, 0)

    @property
    def topic(self) -> str:
        """What it is mainly about. Years of a register give an excess too, but only by the way."""
        has_causes = self.causes and self.causes.has_many
        if self.excess and not (has_causes and self.excess.headline["time_unit"] == "year"):
            return "excess"
        return "causes" if has_causes else "burden" if self.burden else "economics"


@dataclass
class Report:
    gathered: Gathered
    data: Data
    style: Style

    @cached_property
    def say(self) -> Wording:
        return wording(self.style)

    @property
    def name(self) -> str:
        subject = self.gathered.subject
        names = self.say.listed([self.say.country(code) for code in subject.countries])
        return f"{subject.location}, {names}" if subject.location else names

    @property
    def is_comparison(self) -> bool:
        return len(self.gathered.subject.countries) > 1

    @property
    def loaded_on(self) -> date:
        day: date = self.data.row("select max(loaded_at)::date as day from datasets")["day"]
        return day

    @cached_property
    def studies(self) -> list[Study]:
        return [
            Study(self.data, focus, self.say, self.style.chapters) for focus in self.gathered.foci
        ]

    @property
    def topics(self) -> str:
        shown = {
            "burden": any(study.burden for study in self.studies),
            "causes": any(study.causes and study.causes.has_many for study in self.studies),
            "excess": any(study.excess for study in self.studies),
            "economics": any(study.economics or study.strategy_table for study in self.studies),
        }
        return capital(
            self.say.listed(
                [self.say.words[f"topic.{name}"] for name, is_shown in shown.items() if is_shown]
            )
        )

    def heading(self, study: Study) -> str:
        """A dataset without a title is named for what it shows, and by its name only beside a
        twin."""

        def title(each: Study) -> str:
            if each.title != each.name:
                return each.title
            is_of_one = each.topic == "burden" and each.focus.cause != ALL_CAUSES
            return (
                self.say.cause(each.focus.cause or "")
                if is_of_one
                else capital(self.say.words[f"topic.{each.topic}"])
            )

        has_twin = any(
            title(each) == title(study) and each.name != study.name for each in self.studies
        )
        return (
            title(study)
            + f" ({study.name})" * has_twin
            + f": {study.focus.location}" * bool(study.other_regions)
        )

    def is_of_one_region_among_many(self, study: Study) -> bool:
        return bool(self.gathered.subject.location) and study.place_count > 1

    @staticmethod
    def foremost(groups: list[list[Tile]], most: int) -> list[Tile]:
        """Every part gets its first figure in before any gets its second."""
        ranked = sorted(
            (at, number) for number, group in enumerate(groups) for at in range(len(group))
        )
        return [
            groups[number][at] for at, number in sorted(ranked[:most], key=lambda pair: pair[::-1])
        ]

    @cached_property
    def comparisons(self) -> list[comparison.Comparison]:
        return comparison.comparisons(
            self.data, [study.burden for study in self.studies if study.burden]
        )

    @property
    def not_compared(self) -> list[str]:
        compared = {member.focus.country for each in self.comparisons for member in each.members}
        return [
            self.say.country(code)
            for code in self.gathered.subject.countries
            if compared and code not in compared
        ]

    def excess_compared(self) -> Table | None:
        parts = [study.excess for study in self.studies if study.excess]
        return comparison.excess_compared(parts) if parts else None

    def economics_compared(self) -> Table | None:
        parts = [study.economics for study in self.studies if study.economics]
        return comparison.economics_compared(parts) if parts else None

    def twin_of(self, study: Study) -> Study | None:
        """In a comparison, an earlier country whose formulas are the same."""

        def formulas(each: Study) -> list[object]:
            numbers = each.record.parameters.keys() - {"burden.discount_rate"}
            choices = {key: key in numbers or value for key, value in each.record.settings.items()}
            return [
                each.name,
                choices,
                each.burden and each.burden.measures,
                each.excess and each.excess.headline["fit"],
            ]

        first = next(each for each in self.studies if formulas(each) == formulas(study))
        return None if first is study else first

    def who_answer(self, question: str | None, studies: list[Study]) -> list[Study]:
        return [study for study in studies if question in study.record.answers]
