"""Language codes, as files, file names and column headings give them."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from pathlib import PurePath

_TWO_LETTER_CODES = """
    aa ab af am ar as ay az ba be bg bn bo br bs ca co cs cy da de dv dz ee el en eo es et eu fa
    ff fi fj fo fr fy ga gd gl gn gu gv ha he hi hr ht hu hy ia id ig is it iu ja jv ka kk kl km
    kn ko ks ku kw ky la lb lg ln lo lt lv mg mi mk ml mn mr ms mt my nb nd ne nl nn no ny oc om
    or os pa pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr ss st su sv sw ta
    te tg th ti tk tl tn to tr ts tt ug uk ur uz ve vi wa wo xh yi yo zh zu
"""
_CODES = frozenset(_TWO_LETTER_CODES.split())
# Three-letter codes and names, without accents, of the languages that most often head a column.
_ALIASES = {
    "ar": "ara arabic arabe",
    "ca": "cat catalan catala",
    "cs": "ces cze czech cestina",
    "da": "dan danish dansk",
    "de": "deu ger german deutsch allemand aleman tedesco",
    "el": "ell gre greek grec",
    "en": "eng english anglais englisch ingles inglese",
    "es": "spa spanish espanol espagnol spanisch",
    "fi": "fin finnish suomi",
    "fr": "fra fre french francais franzosisch frances francese",
    "he": "heb hebrew",
    "hi": "hin hindi",
    "hu": "hun hungarian magyar",
    "it": "ita italian italiano italien italienisch",
    "ja": "jpn japanese japonais 日本語",
    "ko": "kor korean",
    "nl": "nld dut dutch nederlands neerlandais",
    "no": "nor norwegian norsk",
    "pl": "pol polish polski polonais",
    "pt": "por portuguese portugues portugais",
    "ro": "ron rum romanian romana",
    "ru": "rus russian russe russisch русскии",
    "sv": "swe swedish svenska",
    "tr": "tur turkish turkce",
    "uk": "ukr ukrainian",
    "zh": "zho chi chinese chinois 中文",
}
_BY_ALIAS = {alias: code for code, aliases in _ALIASES.items() for alias in aliases.split()}
_SCRIPTS = {"cn": "hans", "sg": "hans", "tw": "hant", "hk": "hant", "mo": "hant"}  # of Chinese
_MODIFIERS = {"latin": "latn", "cyrillic": "cyrl", "euro": ""}  # gettext's, as in sr@latin
# Alone, these codes usually mean one variety: Portugal's, and Cyrillic.
_VARIETY_BY_DEFAULT = {"pt": "pt-pt", "sr": "sr-cyrl"}
_RIGHT_TO_LEFT = """
    ar arc ary arz azb bal ckb dv fa fas glk he iw ks lrc mzn nqo per pnb prs ps pus sd skr snd syr
    ug uig ur urd yi yid adlm arab aran hebr nkoo rohg syrc thaa
"""  # languages, and then scripts
_TAG = re.compile(r"([a-z]{2,3})((?:[-_][a-z]{4})?(?:[-_](?:[a-z]{2}|[0-9]{3}))?)")


def plain(text: str) -> str:
    """In lower case, without accents or outer spaces."""
    decomposed = unicodedata.normalize("NFD", text.strip().lower())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def normal_code(code: str) -> str:
    """Spell EN_us as en-us, and fra or French as fr. Any other code is taken on trust."""
    code, _, modifier = plain(code).partition("@")
    base, *rest = code.partition(".")[0].replace("_", "-").split("-")
    parts = _BY_ALIAS.get(base, base), *rest, _MODIFIERS.get(modifier, modifier)
    return "-".join(filter(None, parts))


def standard_code(code: str) -> str:
    """The normal code in the usual case of a language tag: zh-Hant-TW."""
    base, *rest = normal_code(code).split("-")
    cased = (x.title() if len(x) == 4 else x.upper() if len(x) == 2 else x for x in rest)
    return "-".join([base, *cased])


def base_language(code: str | None) -> str | None:
    """The code without its region or script."""
    return normal_code(code).partition("-")[0] if code else None


def direction_of(code: str) -> str:
    """rtl or ltr: by the code's script if it names one, as in pa-Arab, or else by its language."""
    base, *rest = normal_code(code).split("-")
    deciding = next((part for part in rest[:1] if len(part) == 4), base)
    return "rtl" if deciding in _RIGHT_TO_LEFT.split() else "ltr"


def contradict(codes: Iterable[str | None], others: Iterable[str | None]) -> bool:
    """Whether two directions name different languages for a side. Varieties do not count."""
    sides = zip(map(base_language, codes), map(base_language, others), strict=True)
    return any(one and other and one != other for one, other in sides)


def variety_of(code: str) -> str | None:
    """One name for a script or region, so that zh-tw is zh-hant. None if the code has neither."""
    base, *rest = _VARIETY_BY_DEFAULT.get(code, code).split("-")
    scripts = [part for part in rest if len(part) == 4]
    scripts += [_SCRIPTS[part] for part in rest if base == "zh" and part in _SCRIPTS]
    return f"{base}-{(scripts or rest)[0]}" if rest else None


def other_varieties(wanted: Iterable[str], codes: Collection[str]) -> set[str]:
    """The codes to pass over, because a variety is wanted and is among them."""
    others: set[str] = set()
    wanted = set(wanted)
    for want in wanted - {*map(base_language, wanted)}:
        kin = {code for code in codes if base_language(code) == base_language(want)}
        if same := {want} & kin or {code for code in kin if variety_of(code) == variety_of(want)}:
            others |= {code for code in kin - same if variety_of(code)}
    return others - wanted


def language_named(text: str) -> str | None:
    """The code, if the text is the code or the name of a language that we know."""
    name = plain(text)
    tag = _TAG.fullmatch(name)
    if name in _BY_ALIAS or (tag and (tag[1] in _CODES or tag[1] in _BY_ALIAS)):
        return normal_code(name)
    return None


def unpacked_name(file: str) -> PurePath:
    return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", file, flags=re.IGNORECASE))


def language_in_name(file: str) -> str | None:
    """The language of corpus.fr, train.fr.gz, notes_fr.txt or europarl.fr-en.fr."""
    name = unpacked_name(file).name.removesuffix(".txt").removesuffix(".tok")
    last = re.search(r"(?<![A-Za-z])[A-Za-z]+(?:[-_](?:[A-Z]{2}|Han[st]))?$", name)
    return language_named(last[0]) if last else None


def languages_in_name(file: str) -> tuple[str | None, str | None]:
    """The languages of the two columns of news.fr-en.tsv."""
    for codes in re.findall(r"(?:^|[._])([a-z]{2})-([a-z]{2})(?=\.|$)", PurePath(file).name):
        if codes[0] != codes[1] and _CODES.issuperset(codes):
            return codes[0], codes[1]
    return None, None
