"""Balances each ledger against the census of its sheet, and gives the rows of the account."""

from collections.abc import Iterator, Sequence
from functools import reduce
from math import isclose

import polars as pl

from burden.core.errors import InputError, Problem, setting
from burden.core.findings import Row
from burden.core.phrases import amount, listed
from burden.ingest.accounts.census import Tally
from burden.ingest.accounts.ledger import AS_LABELS, Fate, Ledger
from burden.ingest.files.sheets import Sheet, no_rows
from burden.ingest.journal import Journal, refuse

_HEADINGS = Fate("set_aside", "in a title or a header")
_NO_NUMBERS = Fate("set_aside", "it has no numbers")
_BY_EVERY_ENTRY = Fate("set_aside", "left out by each [[sources]] entry that reads the column")


def accounts_of(
    read: Sequence[tuple[str, Ledger]], unread: Sequence[tuple[str, Ledger]], journal: Journal
) -> pl.DataFrame:
    """Each ledger comes with its file. A sheet is unread only if no entry at all read it."""
    sheets: dict[tuple[str, str], list[Ledger]] = {}
    for file, ledger in read:
        sheets.setdefault((file, ledger.sheet.label), []).append(ledger)
    for file, ledger in unread:
        sheets.setdefault((file, ledger.sheet.label), [ledger])
    rows = []
    for (file, label), ledgers in sheets.items():
        own, sheet = _statement(ledgers, journal), ledgers[0].sheet
        rows += [row | {"file": file, "member": sheet.file, "sheet": sheet.name} for row in own]
        # A column of text may hide sexes or totals, unless the user has said what each column is.
        ignored = [row for row in own if row["outcome"] == "not_read"]
        names = [_named(row, sheet) for row in ignored if row["cells"] or ledgers[0].is_guessed]
        if names:
            journal.note("columns_ignored", sheet=label, columns=names)
    return pl.DataFrame(rows, infer_schema_length=None)


def _named(column: Row, sheet: Sheet) -> str:
    """Under merged headings, a column that was read may have the same header."""
    header = str(column["header"])
    if all(cells.count(header) < 2 for cells in sheet.top.values()):
        return header
    return f"{header} ({sheet.letter(column['position'] - sheet.margin - 1)})"


def no_values(member: str, accounts: pl.DataFrame, journal: Journal) -> InputError:
    numbers = accounts.filter(member=member).drop_nulls("total") if accounts.height else accounts
    if numbers.is_empty():
        return no_rows(member)
    reasons = listed(
        numbers.sort("cells", descending=True)["reason"].unique(maintain_order=True).to_list()
    )
    notes = [
        each.message for each in journal.findings if each.values.get("sheet", "").startswith(member)
    ]
    places = [
        name
        for each in journal.findings
        if each.entry == "aggregates_set_aside" and each.values["sheet"].startswith(member)
        for name in each.values["names"]
    ]
    notes += [f"Correct it, or leave it out with {setting('skip', True)}."]
    if places:
        line = setting("values.country", "XAA", places[0])
        notes += [f"To study one as a country, give it a code from XAA to XZZ, as in {line}."]
    return refuse(
        member,
        f"gives no values, since none of its numbers is taken ({reasons})",
        " ".join(notes),
    )


def _statement(ledgers: Sequence[Ledger], journal: Journal) -> list[Row]:
    """Of one sheet, which has a ledger for each [[sources]] entry that read it."""
    for ledger in ledgers:
        journal.problems += _imbalances(ledger)
    rows = []
    for at, counted in sorted(ledgers[0].census.columns().items()):
        readers = [each for each in ledgers if at in each.value_columns]
        ledger = (readers or [each for each in ledgers if at in each.whole_columns] or ledgers)[0]
        header = ledger.headers[at] if at < len(ledger.headers) else ""
        body = counted.plus(ledger.headings[at], -1)
        if readers:
            fates = _of_values(readers, at, body) or {_NO_NUMBERS: body}
        else:
            fates = {ledger.whole_columns.get(at, ledger.unclaimed): body}
            fates = fates if header or body.cells or at in ledger.read_as else {}
        fates |= {_HEADINGS: ledger.headings[at]} if ledger.headings[at].cells else {}
        rows += [
            {
                "position": ledger.sheet.margin + at + 1,
                "header": header or ledger.sheet.letter(at),
                "read_as": ledger.read_as.get(at),
                **fate._asdict(),
                "cells": tally.cells,
                "total": (
                    tally.total(ledger.decimal)
                    if tally.cells and fate not in (AS_LABELS, _HEADINGS)
                    else None
                ),
            }
            for fate, tally in fates.items()
        ]
    return rows


def _of_values(readers: Sequence[Ledger], at: int, body: Tally) -> dict[Fate, Tally]:
    """What one entry sets aside another may take, so only what none of them took is set aside."""
    fates: dict[Fate, Tally] = {}
    for ledger in readers:
        for fate, tally in _entries(ledger, at):
            if len(readers) == 1 or fate.outcome != "set_aside":
                fates[fate] = tally.plus(fates.get(fate, Tally()))
    rest = body.plus(reduce(Tally.plus, fates.values(), Tally()), -1)
    return fates | ({_BY_EVERY_ENTRY: rest} if rest.cells > 0 else {})


def _entries(ledger: Ledger, at: int) -> Iterator[tuple[Fate, Tally]]:
    return ((fate, tally) for (own, fate), tally in ledger.entries.items() if own == at)


def _imbalances(ledger: Ledger) -> Iterator[Problem]:
    entered = {at: ledger.headings[at] for at in ledger.value_columns}
    sizes = dict.fromkeys(entered, 1.0)
    for (at, _), tally in ledger.entries.items():
        if at in entered:
            entered[at] = entered[at].plus(tally)
            sizes[at] += abs(tally.total(ledger.decimal))
    for at, ours in sorted(entered.items()):
        theirs = ledger.census.columns().get(at, Tally())
        said, counted = ours.total(ledger.decimal), theirs.total(ledger.decimal)
        if ours.cells != theirs.cells or not isclose(said, counted, abs_tol=1e-8 * sizes[at]):
            yield Problem(
                f"has {theirs.cells:,} numbers that sum to {amount(counted)}, but burden can"
                f" account for {ours.cells:,} that sum to {amount(said)}",
                "Its reader has misread the file, so nothing is loaded. Please report this, and"
                " meanwhile save the values as a plain table.",
                ledger.sheet.label,
                column=ledger.headers[at] or ledger.sheet.letter(at),
            )
            return
