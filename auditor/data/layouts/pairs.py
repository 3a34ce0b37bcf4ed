"""A table with a row for each pair: an agent, an option, and a weight or a rank."""

from collections.abc import Sequence

from auditor.data import words
from auditor.data.dataset import Answers, Rows
from auditor.data.edges import PAIR_LAYOUTS, from_pairs
from auditor.data.intake import Ambiguous, Intake, WrongShape
from auditor.data.layouts.agents import known_content, name_columns, set_aside
from auditor.data.layouts.cells import tidied
from auditor.data.layouts.columns import Column
from auditor.data.layouts.counts import may_weigh
from auditor.data.layouts.sheets import Sheet
from auditor.data.lists import from_lists
from auditor.data.numerals import whole_number
from auditor.data.spelling import NameIndex, distinct, folded
from auditor.data.tables import TextRow, most


def read_pairs(sheet: Sheet, intake: Intake) -> Answers:
    agent, option, value = _school_roles(sheet, intake) or _roles(sheet, intake)
    set_aside([c for c in sheet.columns if c not in (agent, option, value)], intake)
    _check_not_ballots(agent, option, value, sheet, intake)
    said, text = intake.hints.layout, value.heading.replace("_", " ")
    # A priority of 90 may be a place in line or a number of points.
    ranking = words.RANKING.fullmatch(text.partition(" ")[0]) and not intake.of_priorities
    if (value.kind == "place" or ranking) and words.meaning_of(text) is None:
        text += " rank"
    pairs = agent.cells, option.cells, value.cells, sheet.lines
    if said.startswith("rank") if said else words.meaning_of(text) == "ranks":
        return _by_rank(*pairs, intake)
    return from_pairs(*pairs, sheet.delimiter, text, intake)


def _check_not_ballots(
    agent: Column, option: Column, value: Column, sheet: Sheet, intake: Intake
) -> None:
    """Two choices and a ballot's weight also make a pair, but its voters are the candidates."""
    if not intake.is_election or intake.hints.layout or not option.kind == agent.kind == "text":
        return
    if words.heads_names(agent.heading) or option.is_headed(words.OPTION) or value.kind == "place":
        return
    if 2 * len(agent.values & option.values) >= len(agent.values):
        fix = "give --as edges or --as rank-rows if the candidates rate or rank one another"
        raise Ambiguous(may_weigh(value, sheet.lines, fix))


def _school_roles(sheet: Sheet, intake: Intake) -> tuple[Column, Column, Column] | None:
    """In school choice the headings say who ranks whom, also where all are numbers."""
    if not (intake.of_priorities or intake.has_schools) or sheet.chosen or sheet.names:
        return None
    schools = [column for column in sheet.free if column.is_headed(words.OPTION)]
    students = [column for column in sheet.free if words.heads_names(column.heading)]
    numbers = [c for c in sheet.free if c.kind in ("number", "place")]
    numbers = [column for column in numbers if column not in (*schools, *students)]
    numbers = list(filter(_says_what_numbers_are, numbers)) or numbers
    if not len(schools) == len(students) == len(numbers) == 1:
        return None
    pair = (schools[0], students[0]) if intake.of_priorities else (students[0], schools[0])
    return (*pair, numbers[0])


def _says_what_numbers_are(column: Column) -> bool:
    heading = column.heading.replace("_", " ")
    return bool(words.meaning_of(heading) or words.RANKING.search(heading))


def _roles(sheet: Sheet, intake: Intake) -> tuple[Column, Column, Column]:
    """The columns of the agents, of the options and of the numbers."""
    stated = intake.hints.layout in PAIR_LAYOUTS
    wrong_shape = WrongShape("it does not have columns for two names and a number")
    free = [c for c in sheet.free if any(c.cells) and known_content(c) in (None, "email addresses")]
    if sheet.chosen:
        free = [c for c in free if c not in sheet.chosen][: not sheet.names] + sheet.chosen
    free = [*(sheet.names or []), *free]
    if len(free) < 3 or sum(bool(words.place_headed(c.heading)) for c in free) > 1 or sheet.counts:
        raise wrong_shape
    ranks = all(c.values <= {"1", "2", "3"} for c in free) and sheet.header is None
    if not stated and ranks and intake.has_items:
        raise wrong_shape  # three options, or their ranks
    if not stated and all(words.question_and_part(c.heading)[0] for c in free[1:3]):
        raise wrong_shape
    numeric = [c for c in free[1:] if c.kind in ("number", "place")]
    numeric = [c for c in numeric if not words.heads_names(c.heading)]
    headed = list(filter(_says_what_numbers_are, numeric))
    headed = [c for c in headed if not c.is_headed(words.OPTION)] or headed
    if len(headed) != 1 and len(free) > 3:
        if not stated and not (free[1].kind == "text" and free[2] in numeric):
            raise wrong_shape
        headed = [free[2]]
    value = (headed or numeric or free)[-1]
    labels = [column for column in free if column is not value]
    if len(labels) > 2:
        plain = [c for c in labels if not c.is_headed(words.DETAIL, words.CONTEST)]
        options = [c for c in plain[1:] if c.is_headed(words.OPTION)]
        options = options or [c for c in plain[1:] if not words.heads_names(c.heading)][:1]
        rest = [column for column in labels if column not in options]
        agents = sheet.names or name_columns(rest, [value], intake.mentioned)
        labels = [*agents[:1], *sorted(options, key=lambda c: c.kind != "text")[:1]]
    if len(labels) < 2:
        raise wrong_shape
    agent, option = labels
    if not sheet.names and _is_reversed(agent, option, value, intake):
        agent, option = option, agent
    if stated or intake.hints.layout == "ranks":
        is_bare = agent.kind == option.kind == "number" and sheet.header is not None and not headed
        if (agent.is_distinct or is_bare) and not stated:
            raise wrong_shape
        return agent, option, value
    named = option.kind in ("text", "email", "mark") or option.is_headed(words.OPTION)
    explained = bool(headed) and len(free) == 3 and bool(value.heading)
    if value not in numeric or (agent.is_distinct and (len(free) > 3 or intake.has_items)):
        raise wrong_shape
    every_pair = len(agent.values) * len(option.values) == len(sheet.lines) and len(free) == 3
    if not (named or explained or every_pair or sheet.header is None or not intake.has_items):
        raise wrong_shape
    if intake.has_items and sheet.header is None and agent.values == option.values == value.values:
        raise wrong_shape  # ballots of three numbered items
    if not named and agent.is_distinct and len(agent.cells) > 1:
        raise wrong_shape
    return agent, option, value


def _is_reversed(first: Column, second: Column, value: Column, intake: Intake) -> bool:
    """Whether the options come before the agents."""
    if intake.mentioned:
        return len(second.values & intake.mentioned) > len(first.values & intake.mentioned)
    if intake.items:
        return most(value in set(map(folded, intake.items)) for value in first.values)
    if words.heads_names(first.heading) or not words.heads_names(second.heading):
        return False
    # An agent gives most of its ranks once.
    once = [len(set(zip(c.cells, value.cells, strict=True))) for c in (first, second)]
    if intake.has_items and first.is_headed(words.OPTION):
        return True
    if not words.RANKING.search(value.heading) or once[0] > once[1]:
        return False
    if once[0] < once[1] or second.is_headed(words.NAME):
        return True
    fix = f"say which with --names {first.number} or --names {second.number}"
    raise Ambiguous(f"{first} or {second} could name those who rank; {fix}")


def _by_rank(
    left: TextRow, right: TextRow, texts: TextRow, lines: Sequence[int], intake: Intake
) -> Answers:
    """Equal ranks are a tie, or an overvote, which the rows do not tell apart."""
    spellings = NameIndex(distinct(left))
    ranks = {t: words.place_in(t) or whole_number(t) for t in set(texts)}
    given: list[dict[int, str]] = [{} for _ in spellings.names]
    starts = [0] * len(given)
    for line, who, name, text in zip(lines, left, right, texts, strict=True):
        if not who:
            intake.mistake(line, "the name is missing")
            continue
        places, rank = given[agent := spellings[who]], ranks[text]
        starts[agent] = starts[agent] or line
        if rank is not None:
            places[rank] = f"{places[rank]} = {name}" if rank in places else name
        elif not words.is_no_choice(text):
            fault = f"the rank of {who} for {name} is not a whole number: {text!r:.40}"
            intake.mistake(line, fault)
    rows = [tuple(map(places.__getitem__, sorted(places))) for places in given]
    lists = tidied(rows, set(intake.items if intake.has_items else spellings.names), intake)
    as_cast = intake.is_election
    return from_lists(
        PAIR_LAYOUTS[0], Rows(spellings.names, starts, as_cast=as_cast), lists, intake
    )
