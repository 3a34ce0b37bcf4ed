"""What the words of a table mean. Whatever a reader knows by name is listed here."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from auditor.data.numerals import is_blank, whole_number

_ORDINALS = (
    "first|erste[rs]?|erst|premier|première|primei?r[ao]?|eerste|prima",
    "second[ae]?|zweite[rs]?|zweit|deuxième|segund[ao]|tweede",
    "third|dritte[rs]?|dritt|troisième|tercei?r[ao]?|derde|terza",
    "fourth|vierte[rs]?|viert|quatrième|cuarta|vierde|quarta",
    *"fifth sixth seventh eighth ninth tenth eleventh twelfth".split(),  # noqa: SIM905
)
_CHOICE = (
    r"(?:choice|rank(?:ing)?|pref(?:erence)?|pick|place|priority|wish|vote"
    r"|wunsch|wahl|priorität|choix|v(?:oe|œ)u|opci[oó]n|opção|preferencia|keuze|keus|voorkeur|scelta)"
)
_ORDINAL = rf"(?:{'|'.join(_ORDINALS)}|\d{{1,5}}(?:st|nd|rd|th|er|[èe]?re|(?:[èe]m)?e|\.?[ªº]))"
_PERSON = (
    r"(?:agent|student|pupil|child|person|voter|player|participant|member|respondent|applicant"
    r"|guest|camper|attendee|mentee|mentor|intern|tenant|helper|kid|staff|teacher|parent|patient"
    r"|delegate|entrant|customer|client|roommate|trainee|learner|elector|juror|bidder|resident"
    r"|volunteer|employee|worker|judge|reviewer|who|schüler(?:in)?|élève|alumno)s?"
)
_BEST = r"(?:best|top|most|first|1st|highest|favou?rite|(?:am )?beste[nrs]?|meilleure?|mejor)"
_WORST = r"(?:worst|least|last|lowest|poor|bad)"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.I)


def _filler(pattern: str) -> re.Pattern[str]:
    """Programs write these with any marks around them, and with underscores for spaces."""
    spaced = re.sub(r"\[([^]]*) ([^]]*)\]| ", lambda at: f"[ _{at[1] or ''}{at[2] or ''}]", pattern)
    return _words(rf"(?!#.*[!?]$)[\W_]{{0,4}}(?:{spaced})[\W_]{{0,4}}")


# Whole headings.
NAME = _words(
    rf"(?:what(?:'s| is) |(?:please )?enter )?(?:your )?(?:full |{_PERSON}(?:'s)?[ _]?)?"
    r"(?:names?|nom|nombre|naam|nome)(?: of (?:the )?\w+| \(.*\))?[?:* ]*"
)
GIVEN_NAME = _words(r"(?:\w+ ?)?(?:first|given)[ _]?name|forename|vorname|prénom")
FAMILY_NAME = _words(r"(?:\w+ ?)?(?:last|family)[ _]?name|surname|nachname")
PERSON = _words(_PERSON)
ID = _words(
    rf"(?:(?:{_PERSON}|ballot|response|record|cvr|user|submission)[ _]?)?(?:id|no\.|nr\.?|#)"
    rf"|(?:{_PERSON}|ballot|cvr)[ _]?(?:number|no|index)|ballot|cvr|cast vote record|username"
    r"|unnamed: 0"
)
COUNT = _words(
    r"counts?|votes|voters|ballots|freq(?:uency)?|w(?:eigh)?t|tally|multiplicity|n"
    r"|(?:number|no\.?|#|num)[ _]?(?:of )?(?:voters|votes|ballots|people|students|agents)"
    r"|(?:ballot|vote|voter)[ _]count"
)
SHARES = _words(r"shares|proxies|units|members|(?:group |bloc )?size|voting power|.*weight.*")
OPTION = _words(
    r"(?:cand(?:idate)?|choice|option|item|alternative|school|project|partner|to|target)s?"
    r"(?:[ _]?(?:name|id))?"
)
VALUE = _words(r"rank(?:ing)?|preference|priority|weight|score|rating|utility|distance")
SEATS = _words(r".*\b(?:seats|capacity|capacities|places|spots|slots|quota|plätze)\b.*")
#: What stands alone in a row above the agents of one side.
SIDE = _words(
    rf"{_PERSON}(?<=s)|(?:wo)?men|(?:hospital|school|doctor|firm|proposer|receiver)s"
    r"|side \w+|[^:]+:"
)
CONTEST = _words(r"(?:contest|race|office)(?:[ _]?(?:name|id))?")
TOTAL = _words(r"(?:grand )?totals?:?|sum|average|avg|mean")
WINNER = _words(r"(?:winners?|results?|elected):?")
TIME = _words(
    r"time ?stamp|zeitstempel|horodateur|marca temporal|submitted(?: at| on)?"
    r"|(?:start|end|completion|recorded|submission|last modified)[ _]?(?:time|date)"
)
#: Facts about an agent or its response. An option could have such a name, though.
DETAIL = _words(
    r"age|grade|year|class|gender|phone.*|zip.*|post ?code|precinct.*|ward|district|ballot ?style"
    r"|progress|finished|status|duration.*|ip address|date|time|total points|total score"
)

# Parts of a heading.
REMARK = _words(r"\b(?:comments?|remarks?|notes?|why|reasons?|explain|feedback|anything else)\b")
CHOICES = _words(
    rf"\b(?:{_CHOICE}s?|{_ORDINAL}|{_BEST}|{_WORST}|^preferred$|next|backup|alternat\w+|reserve"
    r"|middle|bottom|fallback|runner.up|option|order)\b"
)
#: A heading that says nothing but that its column holds a choice.
ONLY_CHOICES = _words(
    rf"(?:{CHOICES.pattern}|\b(?:to|my|your|resort|preferred|wanted|liked|\d+)\b|\W)+"
)
LAST = _words(rf"\b(?:{_WORST}|bottom)\b(?!.*\b{_BEST}\b)")
UNWANTED = _words(r"\b(?:not|never|avoid|veto|dislikes?|unwanted)\b|n['\u2019]t\b|\bcannot\b")
LISTS = _words(r"\b(?:choices|preferences|picks|rankings?|order|top (?:\d|three|five))\b")
TITLE = _words(
    r"^#|:$|^\w+( \w+)?: |\b(?:preference|ranking|choice|survey|response|result|class|table|sheet"
    r"|data|vote|ballot|election|poll|export(?:ed)?|generated|printed|page)s?\b"
)
TITLE_WORD = _words(r"\b(?:title|ward|council|committee|board)\b")
RANKING = _words(rf"\b(?:{_CHOICE}s?|order|ranked)\b")
APPROVING = _words(r"\ball that apply|\bapprov|\b(?:select|check|tick|choose) (?:all|any)")
_FILLER = (
    r"(?:(?:is|being|for|as|to|means|indicates|the|your|my|one|option|you|like|want|prefer)\W+)*"
)
_LOW_IS_BEST = _words(
    rf"\b1\W+{_FILLER}{_BEST}|{_BEST}(?: \w+)? ?= ?1\b"
    r"|\b(?:low|small)e(?:r|st)\b[\w =]{{0,15}}\b(?:better|best)"
)
_HIGH_IS_BEST = _words(
    rf"\b[01]\W+{_FILLER}{_WORST}"
    rf"|\b(?:[2-9]|\d\d+) ?(?:[-=:(]|is|being|for|to|as|means|indicates)\W*{_FILLER}{_BEST}"
    rf"|{_BEST}(?: \w+)? ?= ?(?:[2-9]|\d\d+)\b"
    r"|\b(?:high|larg|bigg)e(?:r|st)\b[\w =]{0,15}\b(?:better|best|more)"
)
# Food is ordered and parties take place, so those words count only in these phrases.
_RANKS = _words(
    r"\b(?:rank(?:s|ed|ing|ings)?|rang|tier|(?:in|into|preferred|preference) order"
    r"|order (?:of|the|these|them))\b|^\W*(?:order|place|position)\W*$"
)
_WEIGHTS = _words(r"\b(?:rate|ratings?|scores?|points|stars|weights?|utility|value|bid)\b")

# Cells.
#: The ways to say yes and no. A table keeps to one, so X and Y together are two names.
_MARKS = [
    pair.split()
    for pair in [
        "x no",
        "yes no",
        "y n",
        "true false",
        "approve disapprove",
        "approved disapproved",
        "checked unchecked",
        "ja nein",
        "oui non",
        "✓ ✗",
        "✔ ✘",
        "ok no",
    ]
]
YES, NO = map(frozenset, zip(*_MARKS, strict=True))
OVERVOTE = _filler(r"over[ -]?voted?")
UNDERVOTE = _filler(r"under[ -]?voted?|skipped")
WRITE_IN = _filler(r"(?:undeclared |unresolved )?write[ -]?ins?|uwi")
#: What a spreadsheet shows in place of a formula that failed.
ERROR = re.compile(r"#[A-Z][A-Z/0_]+[!?]|Err:5\d\d")
_NO_CHOICE = _filler(
    r"(?:under[ -]?voted?|skip(?:ped)?|blank|empty|none|n[./] ?a\.?|not applicable|[-?]+"
    r"|un(?:ranked|used)|not (?:ranked|answered|selected)|abstain(?:ed)?|did not vote|-99"
    r"|exhausted|spoil(?:ed|t)|invalid|tbd|nil|not interested|don['\u2019]?t (?:care|mind|know)"
    r"|keine?|k\. ?a|aucune?|ningun[ao]|nenhuma?|nessun[ao]|geen|n/d"
    r"|no (?:\w+ )?(?:choice|pref(?:erence)?|answer|response|selection|vote|opinion|mark"
    r"|rank(?:ing)?)s?)"
)
_PLACE = _words(
    rf"({_ORDINAL})(?:[ _-]?{_CHOICE})?|(\d{{1,5}})\.? ?{_CHOICE}|{_CHOICE}[ _#]*(\d{{1,5}})"
    r"|#(\d{1,2})"
)
_PLACE_WITHIN = _words(
    rf"(?<![^\W_])(?:({_ORDINAL}|\d{{1,5}}\.?|top)[ _-]?{_CHOICE}"
    rf"|{_CHOICE}[ _#]*(?:no\.? ?)?(\d{{1,5}}))(?![^\W_])"
)
#: Any number in a heading, with the words and brackets that would make it a rank.
RANK_WITHIN = _words(
    rf"[(\uff08]?(?:(?<![^\W_]){_CHOICE}[ _#]*)?(?:(?<![^\W_])({_ORDINAL})(?![^\W_])"
    rf"|(?<!\d)(\d{{1,3}})(?!\d))(?:[ _.]*{_CHOICE}\b(?![ _#]*\d))?[)\uff09]?"
)
#: What may stand between the names of a list, beside marks.
JOINER = _words(r"(?<!\S)(?:\d\d?[.)]|then|and|over)(?!\S)")
_LABELLED = _words(rf"(\d{{1,3}}) ?[-=:(\u2013] ?(?:{_BEST}|{_WORST})\b.*")
_END = _words(rf"(?:({_BEST})|{_WORST}|bottom) (?:choice|pick|preferred|wanted|favou?rite)")
_LAST_PLACE = 99_999
_COUNTED = _words(r"(\d[\d,' ]*?) ?(?:[x\u00d7]|times|voters?|votes?|ballots?|people)")
_NUMBERED = re.compile(r"(.*?)(\d{1,5}|(?<=[ _])[A-Z])\.?()")
_NUMBER_FIRST = re.compile(r"(\D?)(\d{1,2})(?! ?[ap]\.?m\b)([. ]*[^\W\d]+(?: [^\W\d]+)?)", re.I)
_PARTS = (
    _words(r"(?P<question>.*?) ?\[(?P<part>.+)\]"),
    _words(r"(?P<question>.+?) [-\u2013\u2014] (?P<part>.+)"),
    _words(r"(?P<question>rank(?:ing)?)[:_] ?(?P<part>\D{2}.*)"),
    _words(r"(?P<part>.+?)[ _]\(?(?P<question>rank)\)?"),
)


def is_no_choice(cell: str) -> bool:
    """Whether the cell says that nothing was chosen."""
    if is_blank(cell):
        return cell not in ("x", "X")
    return _NO_CHOICE.fullmatch(unicodedata.normalize("NFKC", cell)) is not None


def are_marks(cells: Iterable[str]) -> bool:
    said = {cell.casefold() for cell in cells}
    return any(said.issubset(pair) for pair in _MARKS)


def _place(found: re.Match[str] | None) -> int | None:
    if found is None:
        return None
    said = next(filter(None, found.groups()))
    if digits := re.match(r"\d+", said):
        return int(digits[0])
    return next((n for n, words in enumerate(_ORDINALS, 1) if re.fullmatch(words, said, re.I)), 1)


def rank_within(found: re.Match[str]) -> int:
    return _place(found) or 0


def place_in(cell: str) -> int | None:
    """The number in a cell such as `2nd`, `Second choice`, `1 (best)` or `Last choice`."""
    unexplained = cell.partition(" (")[0]
    if end := _END.fullmatch(unexplained):
        return 1 if end[1] else _LAST_PLACE
    return _place(_PLACE.fullmatch(unexplained) or _LABELLED.fullmatch(cell))


def count_in(cell: str) -> int | None:
    """The number in a cell such as `12x` or `12 voters`."""
    return whole_number(found[1]) if (found := _COUNTED.fullmatch(cell)) else None


def place_headed(heading: str) -> int | None:
    """The place that a heading such as `2nd` or `Mayor, choice 2` names."""
    if REMARK.search(heading):
        return None
    question, part = question_and_part(heading)
    # In `Rank 3 films [Up]`, the 3 is no place.
    within = part if heading.endswith("]") or re.search(r"[=(].*\)", question) else heading
    wholes = (_PLACE.fullmatch(each.partition(" (")[0].rstrip("?:* ")) for each in (part, question))
    return _place(next(wholes) or _PLACE_WITHIN.search(within) or next(wholes))


def numbered(heading: str) -> tuple[str, int] | None:
    """The rest and the number of a heading such as `Option B`, `Q4_2` or `2. valinta`."""
    if not (found := _NUMBERED.fullmatch(heading) or _NUMBER_FIRST.fullmatch(heading)):
        return None
    number = int(found[2]) if found[2].isdecimal() else ord(found[2]) - ord("A") + 1
    return found[1] + found[3], number


@lru_cache(maxsize=2**12)
def question_and_part(heading: str) -> tuple[str, str]:
    """A form heads the columns of a grid `Question [Part]` or `Question - Part`."""
    found = next(filter(None, (form.fullmatch(heading[:2000]) for form in _PARTS)), None)
    return (found["question"], found["part"]) if found else ("", heading)


def meaning_of(text: str) -> str | None:
    """`ranks` or `weights`, if the text around some numbers says which end of them is better."""
    text = text.replace("_", " ")
    for ranks, weights in ((_LOW_IS_BEST, _HIGH_IS_BEST), (_RANKS, _WEIGHTS)):
        low, high = ranks.search(text), weights.search(text)
        if low or high:
            return None if low and high else "ranks" if low else "weights"
    return None


def heads_names(cell: str) -> bool:
    return any(words.fullmatch(cell) for words in (NAME, PERSON, ID, GIVEN_NAME, FAMILY_NAME))
