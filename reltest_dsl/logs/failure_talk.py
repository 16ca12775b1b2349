"""What a free text says of a failure: whether there was one, whose it was, and when."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from reltest_dsl.logs.columns import words as known
from reltest_dsl.logs.columns.unit_spellings import unit_spelt
from reltest_dsl.logs.columns.words import plain, spellings

_LONGEST = 300
FAILURES = spellings(
    "failures faults ausfalle defaillances pannes fallos fallas averias guasti falhas отказы "
    "отказов 故障数 故障件数 故障次数 失效数"
)
_MENDED = spellings("repaired repariert repare reparado")
_HAS_FAILED = _MENDED | spellings(
    "failed broke broken seized burnt burned_out died dead defective faulty cracked leaked "
    "ruptured fractured jammed shorted doa stopped_working no_output "
    "not_running not_working ausgefallen defekt gebrochen "
    "gerissen undicht defaillant en_panne hors_service casse grippe fallido averiado guasto"
)
_NOUNS = known.FAILED - {"outage"} | spellings("fails breakdown malfunction rupture averia")
_FAILURE = re.compile(
    "|".join(
        word if known.is_unparted(word) else rf"\b{word}\b"
        for word in sorted(_NOUNS | _HAS_FAILED, key=lambda word: (-len(word), word))
    )
    + r"|\b\w{3,20}(?:schaden|ausfall|(?<!ab)(?<!ein)(?<!unter)bruch)\b|\bhs(?= (?:a|apres) \d)"
)
_CLAUSE = re.compile(r"[;|。]|[,.](?!\d)|\b(?:but|aber|mais|pero)\b")
# These end the reach of a denial, as in `no warning before it failed`.
_TURNS = r"before|after|when|then|and|since|because|bevor|nach|dann|und|avant|apres|puis|et"
_WORDS = rf"(?: (?!(?:{_TURNS})\b)\S+)"
_DENIED_BEFORE = re.compile(
    r"(?:(?:\b(?:no|not|non|none|never|without|zero|kein\w*|nicht|ohne|sans|aucune?|pas|sin|"
    rf"ningun\w?|senza|nessun\w?|sem|geen|нет|без)|n't){_WORDS}{{0,3}}|(?<![\d.,])0(?: units?)?) $|"
    r"(?:無|无|未|没有)\S{0,3}$"
)
_DENIED_AFTER = re.compile(
    r" ?(?:free|frei|なし|無し|[:=] ?(?:no|none|nil|0|keine?r?|nein|non|aucune?)$)|"
    r" not (?:found|seen|observed|confirmed|detected)"
)
# A rule, a comparison, or a check that was passed.
_UNREAL_BEFORE = re.compile(
    rf"\b(?:if|until|bis|same \w+ as|like|unlike|criteri\w+|inject\w*|simulat\w*){_WORDS}{{0,3}} $|"
    r"\b(?:to|passed) $|\bpass.$"
)
_UNREAL_AFTER = re.compile(r" (?:safe|criteri\w+|inject\w*|simulat\w*|definition)\b")
_BENCH = (
    r"(?:mains|chamber|oven|rig|bench|fixture|(?:data)?logger|facility|thermocouple|chiller|daq|"
    r"grid|\w*kammer|prufstand\w*|ofen|thermoelement|banc|etuve|enceinte|secteur|camara|horno|banco)"
)
_SUPPLY = r"(?:power|strom|netz|courant|electricite|corriente)"
_PLACES = r"in|on|at|to|from|inside|im|am|auf|der|dans|sur|au|en|the|le|la"
# The bench is what failed in `chamber fan failed`, and only the place in `failed in chamber`.
_BENCH_BEFORE = re.compile(
    rf"(?:(?:^|[:(#]|\b(?:{_TURNS}|by|due to)) ?(?:(?!(?:{_PLACES}) )\w+ |the |le |la |der )?"
    rf"{_BENCH}{_WORDS}{{0,2}}|\b{_SUPPLY}) $"
)
_BENCH_AFTER = re.compile(
    rf" (?:(?:of|der|des|de|du|del) (?:the |la |l')?|d')?(?:(?:test|climatic|climate) )?"
    rf"(?:{_BENCH}\b|{_SUPPLY}$|{_SUPPLY} \d)"
)
_OF_THE_BENCH = re.compile(rf"{_BENCH}|{_SUPPLY}ausfall")
_KNOWN_BEFORE = re.compile(
    r"\b(?:(?:the|dem|des|la|other|another)(?: first| last| units?(?:'s)?)?|"
    r"(?:read|reading|taken|stopped|paused|checked|inspected) (?:at|after|for|on)) $"
)
_KNOWN_AFTER = re.compile(r" (?:units?\b|so far|to date|(?:no |#)?\d{1,2}$)")
_AGAIN = re.compile(r"\b(?:again|second|2nd|twice|erneut|wieder|nochmals|nouveau|encore|nuevo)\b")
_METER = re.compile(
    r"\b(?:at|after|bei|nach|a|apres|tras) (\d{1,3}(?:[ ,.]\d{3})+|\d{1,12})(?:[.,]\d{1,2})?"
    r"(?: ?([^\W\d]+)|$)"
)
_TOKEN = re.compile(r"[^\W_]+")
_BEFORE_A_NAME = known.THINGS | known.IDENTIFIERS | spellings("sn dut uut prufling of von")
_LIKE = spellings("like as wie comme como")
_LONGEST_NAME = 4


class Talk:
    """A text, with the words in it that tell of a failure of the product."""

    def __init__(self, text: str) -> None:
        self.text, self._plain = text[:_LONGEST], plain(text[:_LONGEST])
        clauses = _CLAUSE.split(self._plain) if _FAILURE.search(self._plain) else []
        self._said = [found for at in clauses for found in _FAILURE.finditer(at.strip())]
        self._real = list(filter(_is_real, self._said))

    @property
    def tells_of_one(self) -> bool:
        return bool(self._real)

    @property
    def denies_one(self) -> bool:
        return bool(self._said) and all(map(_is_denied, self._said))

    @property
    def has_verb(self) -> bool:
        """`Failed` tells of something that happened, where `failure` may only name a topic."""
        return any(found[0] in _HAS_FAILED for found in self._real)

    @property
    def only_mends(self) -> bool:
        return all(found[0] in _MENDED or _looks_back(found) for found in self._real)

    @property
    def looks_back(self) -> bool:
        """Whether it takes the failure as known, as in `read at the failure`."""
        return all(map(_looks_back, self._real))

    @property
    def says_again(self) -> bool:
        return any(_AGAIN.search(at.string) for at in self._real if at[0] not in _MENDED)

    @property
    def meters(self) -> list[int]:
        """As in `failed at 900 h`."""
        told = (
            at
            for found in self._real
            if found[0] not in _MENDED
            for at in _METER.finditer(found.string)
        )
        return [int(re.sub(r"\D", "", at[1])) for at in told if not at[2] or unit_spelt(at[2])]


talk_of = lru_cache(maxsize=4096)(Talk)


def _around(found: re.Match[str]) -> tuple[str, str]:
    return found.string[: found.start()], found.string[found.end() :]


def _is_denied(found: re.Match[str]) -> bool:
    before, after = _around(found)
    return bool(_DENIED_BEFORE.search(before) or _DENIED_AFTER.match(after))


def _is_real(found: re.Match[str]) -> bool:
    before, after = _around(found)
    return not (
        _is_denied(found)
        or _UNREAL_BEFORE.search(before)
        or _UNREAL_AFTER.match(after)
        or _BENCH_BEFORE.search(before)
        or _BENCH_AFTER.match(after)
        or _OF_THE_BENCH.match(found[0])
    )


def _looks_back(found: re.Match[str]) -> bool:
    before, after = _around(found)
    return bool(_KNOWN_BEFORE.search(before) or _KNOWN_AFTER.match(after))


class Names:
    """The units of a log, to be found in a text."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_words = {" ".join(_TOKEN.findall(name)).casefold(): name for name in names}

    def whole(self, cell: str) -> str | None:
        return self._by_words.get(" ".join(_TOKEN.findall(cell)).casefold()) if cell else None

    def within(self, text: str) -> set[str]:
        """Those that are said to have failed; or else all, but for those that are only compared."""
        words = _TOKEN.findall(text)
        found = list(self._spans(words))
        failing = {
            name for name, _, end in found if plain("".join(words[end : end + 1])) in _HAS_FAILED
        }
        return failing or {
            name for name, at, _ in found if _LIKE.isdisjoint(words[max(at - 2, 0) : at])
        }

    def _spans(self, words: list[str]) -> Iterator[tuple[str, int, int]]:
        for at, word in enumerate(words):
            for end in range(at + 1, min(at + _LONGEST_NAME, len(words)) + 1):
                name = self._by_words.get(" ".join(words[at:end]).casefold())
                is_slight = end == at + 1 and (len(word) == 1 or word.isdigit())
                if name and (not is_slight or _is_used_as_a_name(words, at)):
                    yield name, at, end


def _is_used_as_a_name(words: list[str], at: int) -> bool:
    """`A` may be an article, and `2` any number."""
    before, after = plain(" ".join(words[at - 1 : at])), plain(" ".join(words[at + 1 : at + 3]))
    if before in _BEFORE_A_NAME and not words[at].islower():
        return True
    if words[at].isdigit():
        return after.partition(" ")[0] in _HAS_FAILED and before in ("", "when", "after")
    is_article = at == 0 and words[at] == "A" and not _FAILURE.match(after)
    return words[at].isupper() and not (is_article or before.isdigit() or before == "rev")
