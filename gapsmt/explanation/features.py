"""Features in a reader's words. A feature's group follows from its kind, whatever its name."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from gapsmt.bank.orientations import STEPS, Step
from gapsmt.decoder.system import System
from gapsmt.explanation.document import figure


class Meaning(NamedTuple):
    group: str
    wording: str


GROUPS = "Choice of bi-segments", "Fluency", "Word order", "Gaps", "Length", "Memory", "Network"
_CHOICE, _FLUENCY, _ORDER, _GAPS, _LENGTH, _MEMORY, _NETWORK = GROUPS

_OF_BISEGMENTS = {
    "bisegment": "target given source",
    "inverse_bisegment": "source given target",
    "compositional": "target given source by IBM 1",
    "lexical": "target given source by words",
    "inverse_lexical": "source given target by words",
    "source_unlinked": "source words without a link",
    "target_unlinked": "target words without a link",
    "source_coherence": "source holds together",
    "target_coherence": "target holds together",
    "rarity": "rare bi-segments",
    "source_rarity": "rare sources",
    "target_rarity": "rare targets",
}
_OF_MEMORY = {
    "exact_match": "words of an exact match",
    "fuzzy_distance": "edits from the fuzzy matches",
    "fuzzy_words": "fuzzy matches' words left out",
    "fuzzy_bigrams": "fuzzy matches' bigrams left out",
    "fuzzy_filled": "the nearest match, with its gaps filled",
    "fuzzy_bisegment": "that match used as a bi-segment",
}
_OF_NETWORK = {"network": "neural network", "network_words": "words that the network scored"}
_OF_STREAMS = {
    "class_model": "language model of classes",
    "cept_model": "language model of cepts",
    "short_cept_model": "short language model of cepts",
    "cept_class_model": "language model of cept classes",
    "extra_language_model": "language model of the extra text",
}
_OF_COUNTERS = {
    "words": Meaning(_LENGTH, "number of words"),
    "segments": Meaning(_LENGTH, "number of bi-segments"),
    "source_gaps": Meaning(_GAPS, "source gaps"),
    "target_gaps": Meaning(_GAPS, "target gaps"),
    "jumps": Meaning(_ORDER, "source words jumped"),
    "copies": Meaning(_CHOICE, "copied words"),
    "word_choice": Meaning(_CHOICE, "each word's translation, given its context"),
    "template_order": Meaning(_ORDER, "order of neighbours, by templates"),
    "templates": Meaning(_CHOICE, "bi-segments made by templates"),
    "guess_probability": Meaning(_CHOICE, "guesses at unknown words"),
    "guessed_spellings": Meaning(_CHOICE, "transliterated words"),
    "guessed_forms": Meaning(_CHOICE, "words taken for known ones"),
    "guessed_compounds": Meaning(_CHOICE, "words split in two"),
}
_OF_STEPS = {
    Step.MONOTONE: "in order with",
    Step.SWAP: "swapped with",
    Step.MONOTONE | Step.BLOCK_MONOTONE: "in order with",
    Step.SWAP | Step.BLOCK_SWAP: "swapped with",
    Step.RIGHT: "a jump right {}",
    Step.LEFT: "a jump left {}",
}


def meanings(system: System) -> dict[str, Meaning]:
    layout = system.bank.layout
    return {
        **{
            name: Meaning(_MEMORY, _OF_MEMORY[name]) if name in _OF_MEMORY else _of_counters(terms)
            for name, terms in system.counted.items()
        },
        **{name: Meaning(_NETWORK, x) for name, x in _OF_NETWORK.items() if name in system.counted},
        **{
            name: Meaning(_CHOICE, _OF_BISEGMENTS.get(name, "a score in the bank"))
            for name in layout.features
        },
        **{name: _of_trigger(each) for name, each in layout.orientation_features.items()},
        **{
            name: Meaning(_FLUENCY, _OF_STREAMS.get(name, "language model"))
            for name in system.streams
        },
    }


def short_names(named: Mapping[str, Meaning]) -> dict[str, str]:
    """The wording of each feature, or its name where the wording would fit another too."""
    uses = Counter(meaning.wording for meaning in named.values())
    return {name: each.wording if uses[each.wording] == 1 else name for name, each in named.items()}


def _of_counters(terms: Mapping[str, float]) -> Meaning:
    if terms.keys() == {"source_gaps", "target_gaps"}:
        return Meaning(_GAPS, "number of gaps")
    parts = [_OF_COUNTERS[counter] for counter in terms]
    factors = ("" if each == 1 else f" × {figure(each, 'g')}" for each in terms.values())
    wordings = (part.wording + factor for part, factor in zip(parts, factors, strict=True))
    return Meaning(parts[0].group if parts else _LENGTH, " and ".join(wordings))


def _of_trigger(trigger: int) -> Meaning:
    after, before = divmod(trigger, 1 << STEPS)
    steps = Step(before or after)
    relation = _OF_STEPS.get(steps, "apart from").format("from" if before else "to")
    is_block = steps in _OF_STEPS and steps & (Step.BLOCK_MONOTONE | Step.BLOCK_SWAP)
    neighbour = f"{'previous' if before else 'next'} {'block' if is_block else 'bi-segment'}"
    return Meaning(_ORDER, f"{relation} the {neighbour}")
