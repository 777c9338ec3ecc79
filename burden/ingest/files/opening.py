"""Opens each file of a dataset by the [[sources]] entries that name it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from burden.core.errors import InputError, Problem, did_you_mean
from burden.core.text import plain
from burden.ingest.files.containers import format_of, open_sheets, unpack
from burden.ingest.files.discovery import DataFile
from burden.ingest.files.sheets import TOP_ROWS, Sheet, no_rows, with_rows_near
from burden.ingest.journal import Journal, refuse
from burden.study.explain import study_problem
from burden.study.sources import Source


@dataclass(frozen=True)
class Opened:
    """A file, or a member of an archive, as one entry reads it. GeoJSON has no sheets."""

    file: DataFile
    member: str
    path: Path
    source: Source
    sheets: list[Sheet] | None
    # The file's other sheets, which the entry's `sheet` or another's `skip` leaves out.
    left_out: Sequence[Sheet] = ()


def matches(pattern: str, name: str) -> bool:
    """A pattern may name a file by its path, by its name alone, or by the archive that holds it."""
    path = PurePosixPath(plain(name))
    spellings = {str(path), path.name, *(str(parent) for parent in path.parents[:-1])}
    return plain(pattern) in spellings or any(
        fnmatchcase(each, plain(pattern)) for each in spellings
    )


@dataclass
class Opener:
    sources: Sequence[Source]
    scratch: Path
    journal: Journal
    _used: set[int] = field(default_factory=set)

    def open(self, files: Sequence[DataFile], progress: Callable[[str], None]) -> list[Opened]:
        opened: list[Opened] = []
        for file in files:
            progress(f"opening {file.name}")
            try:
                opened += self._members(file)
            except InputError as error:
                self.journal.problems += error.problems
            except OSError as error:
                if error.filename != str(file.path):
                    raise
                message = f"cannot be read: {error.strerror}"
                self.journal.problems.append(Problem(message, "", file.name))
        self._reject_unused([file.name for file in files])
        return opened

    def _sources_for(self, name: str) -> list[Source]:
        numbers = [at for at, source in enumerate(self.sources) if matches(source.file, name)]
        self._used.update(numbers)
        return [self.sources[at] for at in numbers]

    def _members(self, file: DataFile) -> Iterator[Opened]:
        if _skip_whole(self._sources_for(file.name)):
            return
        for name, path in unpack(file.name, file.path, self.scratch):
            sources = self._sources_for(name)
            # A catalogue of labels is read with the data files beside it.
            if _skip_whole(sources) or format_of(name, path) == "sas_catalogue":
                continue
            readers = [source for source in sources if not source.skip] or [Source()]
            for source in readers:
                sheets = open_sheets(name, path, source, self.journal)
                if sheets is None:
                    yield Opened(file, name, path, source, None)
                    break
                patterns = [each.sheet for each in sources if each.skip and each.sheet]
                if source.header_row and source.header_row > TOP_ROWS // 2:
                    sheets = [with_rows_near(sheet, source.header_row) for sheet in sheets]
                named = _named(name, sheets, source)
                chosen = [
                    sheet
                    for sheet in named
                    if not any(matches(each, sheet.name or "") for each in patterns)
                ]
                others = [sheet for sheet in sheets if sheet not in chosen]
                yield Opened(file, name, path, source, chosen, others)

    def _reject_unused(self, names: list[str]) -> None:
        for at, source in enumerate(self.sources):
            if at not in self._used and not source.skip:
                remedy = f"{did_you_mean(source.file, names)}Add the file, or correct the pattern."
                self.journal.problems.append(
                    study_problem(
                        f"sources[{at + 1}].file",
                        f'"{source.file}" matches no file',
                        "`burden run` downloads it." if source.url else remedy,
                    )
                )


def _skip_whole(sources: list[Source]) -> bool:
    return any(source.skip and not source.sheet for source in sources)


def _named(name: str, sheets: list[Sheet], source: Source) -> list[Sheet]:
    if not sheets:
        raise no_rows(name)
    wanted = source.sheet
    if sheets[0].name is not None:
        source.heed("sheet")
    chosen = [each for each in sheets if not wanted or matches(wanted, each.name or wanted)]
    if not chosen:
        names = ", ".join(str(sheet.name) for sheet in sheets)
        raise refuse(name, f'has no sheet "{wanted}"', f"Its sheets are: {names}.")
    return chosen
