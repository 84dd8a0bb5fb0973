"""IBM-5, the ITG, and Yamada and Knight's model, as a student runs them."""

import random
import re

import pytest
from cli.running import error_of, run, succeed, write_pairs

from gapsmt import GapsmtError, align_words
from gapsmt.align.classic import fertility_models, itg
from gapsmt.align.classic.penn import read_trees
from gapsmt.align.links import Links
from gapsmt.files.lines import read_line_pairs
from gapsmt.metrics.links import link_set, read_alignment, score_links

METHODS = ["ibm5", "itg", "yamada-knight"]


def verb_final(count):
    """Trees and pairs of a model-written language. Its words are the source's in capitals.

    Verbs and prepositions come last, articles vanish, `ga` follows a subject and `wo` an object.
    """
    choose = random.Random(0).choice

    def leaf(tag, words):
        word = choose(words.split())
        return f"({tag} {word})", [word.upper()] * (tag != "DT")

    def node(label, *children, order=1, particle=()):
        words = [word for _, own in children[::order] for word in own]
        return f"({label} {' '.join(text for text, _ in children)})", [*words, *particle]

    def noun_phrase(*particle):
        noun = leaf("NN", "dog cat bird fish girl boy tree stone")
        article, adjective = leaf("DT", "the a"), leaf("JJ", "red old big shy")
        shapes = [leaf("PRP", "he she it")], [article, noun], [article, adjective, noun]
        return node("NP", *choose(shapes), particle=particle)

    for _ in range(count):
        place = node("PP", leaf("IN", "on under near"), noun_phrase(), order=-1)
        rest = choose([[], [place], [noun_phrase("wo")], [noun_phrase("wo"), place]])
        verb_phrase = node("VP", leaf("VB", "sees eats finds draws hides"), *rest, order=-1)
        tree, target = node("S", *[noun_phrase("ga")] * choose([0, 1, 1]), verb_phrase)
        yield tree, (" ".join(re.findall(r"(\w+)\)", tree)), " ".join(target))


def tables_of(path):
    _, *rows = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    return {tuple(row[:3]): float(row[3]) for row in rows}


def swapped_pairs():
    choose = random.Random(0)
    sentences = [choose.sample(range(20), choose.randint(3, 6)) for _ in range(100)]
    return [
        (" ".join(f"s{w}" for w in words), " ".join(f"t{w}" for w in [*words[1::-1], *words[2:]]))
        for words in sentences
    ]


def test_yamada_and_knight_learn_a_verb_final_language(tmp_path):
    trees, pairs = zip(*verb_final(150), strict=True)
    options = {"trees": trees, "tables": tmp_path / "t", "tokenized": True}
    found = align_words(pairs, method="yamada-knight", jobs=1, **options)
    tables = tables_of(tmp_path / "t")
    learnt = [
        ("r", "VB NP", "NP VB"),
        ("r", "VB NP PP", "PP NP VB"),
        ("r", "IN NP", "NP IN"),
        ("r", "NP VP", "NP VP"),
        ("n", "S NP", "right"),
        ("n", "VP NP", "right"),
        ("n", "PP NP", "none"),
        ("t", "the", "ε"),
        ("t", "dog", "DOG"),
    ]
    assert {row: tables.get(row, 0) for row in learnt if tables.get(row, 0) < 0.9} == {}
    assert tables["w", "", "ga"] + tables["w", "", "wo"] > 0.95
    for pair in found:
        linked = [pair.source[i].upper() for i, _ in sorted(pair.links, key=lambda link: link[1])]
        assert linked == [word for word in pair.target if word.isupper()]


@pytest.mark.parametrize(
    ("method", "start"), [*((each, "hmm") for each in METHODS), ("itg", "ibm1"), ("ibm5", None)]
)
def test_a_reordering_is_learnt_beside_odd_pairs(method, start, caplog):
    if start is None:
        pytest.importorskip("thot")
    pairs = swapped_pairs()
    long = tuple(" ".join(side) for side in zip(*pairs[:30], strict=True))
    pairs = [("", "t1"), long, ("s1 " * 1001, "t1"), ("", ""), *pairs]
    found = align_words(pairs, method=method, start=start, tokenized=True, jobs=1)
    assert (
        "over 100 words on a side get the HMM's links: 1 in all, the first on line 2" in caplog.text
    )
    by_hmm = align_words(pairs, tokenized=True, jobs=1)
    assert found[:4] == by_hmm[:4] and len(found[1].links) > 100
    for pair in found[4:]:
        assert pair.links == [(0, 1), (1, 0), *((i, i) for i in range(2, len(pair.source)))]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("pairs", [[], [("", "")], [("a", "x")], [("a", "x " * 40), ("a b", "y")]])
def test_hardly_any_text(method, pairs, tmp_path):
    found = align_words(pairs, method=method, start="hmm", tables=tmp_path / "t", jobs=1)
    assert len(found) == len(pairs)
    assert all(0 < value <= 1 for value in tables_of(tmp_path / "t").values())


def test_the_bracketing_keeps_odd_words_apart_from_its_marks(tmp_path):
    odd = ("s1 s2 [ ε a/b > \\", "t2 t1 [ ε a/b > \\")
    corpus = write_pairs(
        tmp_path, [odd, ("s1 s2 s3 s4", "t2 t1 t3"), ("", "t1"), ('" =1', '" =1'), *swapped_pairs()]
    )
    flags = "--tokenized", "--method", "itg", "--show-brackets", "--show-tokens"
    lines = succeed("align", *corpus, *flags, "--tables", tmp_path / "t").stdout.splitlines()
    assert [line.split("\t")[3] for line in lines[:3]] == [
        r"[ < s1/t1 s2/t2 > \[/\[ \ε/\ε a\/b/a\/b \>/\> \\/\\ ]",
        "[ < s1/t1 s2/t2 > s3/t3 s4/ε ]",
        "",
    ]
    tables = tables_of(tmp_path / "t")
    assert sum(tables.values()) == pytest.approx(1, abs=1e-3)
    assert ("b", "A", r'\"/"') in tables and ("b", "A", r"\=1/=1") in tables
    assert tables["a", "A", "[A A]"] > 2 * tables["a", "A", "<A A>"] > 0.1


def test_ibm5_without_thot_starts_from_the_hmm(tmp_path, monkeypatch):
    monkeypatch.setattr(fertility_models, "find_spec", lambda _: None)
    pairs = [(f"{source} not", f"{target} ne pas") for source, target in swapped_pairs()[:50]]
    command = "align", *write_pairs(tmp_path, pairs + swapped_pairs()), "--method", "ibm5"
    command += ("--tokenized",)
    result = succeed(*command, "--tables", tmp_path / "t")
    assert "starts from the HMM" in result.stderr
    assert result.stdout == succeed(*command, "--start", "hmm").stdout
    assert "pip install 'gapsmt[thot]'" in error_of(*command, "--start", "ibm4")
    tables = tables_of(tmp_path / "t")
    assert min(tables["t", "s1", "t1"], tables["n", "s1", "1"], tables["n", "not", "2"]) > 0.7


def test_the_workers_do_not_change_the_grammar(tmp_path, monkeypatch):
    monkeypatch.setattr(itg, "_BATCH", 7)
    monkeypatch.setattr(itg, "SAMPLE", 40)
    pairs = [pair for _, pair in verb_final(100)]
    found = [align_words(pairs, method="itg", tables=tmp_path / f"{n}", jobs=n) for n in (1, 3)]
    assert found[0] == found[1]
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()


def test_links_from_a_parser_s_trees_feed_training(tmp_path):
    trees, pairs = zip(*verb_final(60), strict=True)
    raw = [(f"{source.capitalize()}.", f"{target.lower()}.") for source, target in pairs]
    text = "".join(f"( {tree[:-1]}\r\n    (. .)))\r\n\r\n" for tree in trees)
    (tmp_path / "trees").write_text(f"{text}(())\r\n", "utf-16", newline="")
    corpus = write_pairs(tmp_path, [("", ""), *raw, ("He sees.", "he ga sees.")])
    result = succeed("align", *corpus, "--method", "yamada-knight", "--trees", tmp_path / "trees")
    assert "get the HMM's links: 1 in all, the first on line 62" in " ".join(result.stderr.split())
    (tmp_path / "links").write_text(result.stdout)
    model = "--model", tmp_path / "model"
    succeed("train", *corpus, *model, "--alignments", tmp_path / "links", "--no-tune", "--jobs", 1)
    assert "bird" in succeed("translate", *model, stdin="She hides a bird.\n").stdout


def shown(tree, index=-1):
    label, children, position = tree[index]
    return f"({label} {' '.join(shown(tree, child) for child in children) or position})"


@pytest.mark.parametrize(
    ("text", "tokens", "expected"),
    [
        (
            "( (S\n  (NP-SBJ-1 (PRP He))\n  (VP=2 (VBZ is))))",
            "he is",
            "(S (NP (PRP 0)) (VP (VBZ 1)))",
        ),
        ("*x* A header *x*\n# id = 1\n(ROOT(S(A a)(# #)))", "a #", "(S (A 0) (# 1))"),
        ("(S (NP (-NONE- *T*-1)) (V go) (-NONE- 0))", "go", "(S (V 0))"),
        ("(P (-LRB- -LRB-) (N a\\/b) (-RRB- -RRB-))", "( a/b )", "(P (-LRB- 0) (N 1) (-RRB- 2))"),
        ("(S (V do) (R n't) (V go))", "don't go", "(S (R 0) (V 1))"),
        (
            "(S (`` ``) (J well-read) (N men))",
            '" well - read men',
            "(S (`` 0) (J (J 1) (J 2) (J 3)) (N 4))",
        ),
        ("(NP the (J big) dog)", "the big dog", "(NP (NP 0) (J 1) (NP 2))"),
        ("( (A a) (B b))", "a b", "(X (A 0) (B 1))"),
        ("(N a b c d e)", "a b c d e", "(N (N 0) (N 1) (N 2) (N' (N 3) (N 4)))"),
    ],
)
def test_trees_as_parsers_save_them(text, tokens, expected, caplog):
    (tree,) = read_trees(text.splitlines(), "", [tokens], [tokens.split()])
    assert shown(tree) == expected
    assert not caplog.text


def test_leaves_that_are_not_quite_the_tokens(caplog):
    lines = ["(S (P in) (C 1999) (N rain)) (())", "(S (V mange) (P de) (D le) (N pain))"]
    sentences = ["In 1999 rain", "", "", "mange du pain"]
    trees = read_trees(
        lines, "f", sentences, [["in", "<number>", "rain"], [], [], ["mange", "du", "pain"]]
    )
    assert shown(trees[0]) == "(S (P 0) (C 1) (N 2))"
    assert trees[1:3] == [[], []]
    assert re.fullmatch(r"\(S \(V 0\) \([PD] 1\) \(N 2\)\)", shown(trees[3]))
    assert "otherwise: 1 in all, the first on line 2" in caplog.text


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("(S (N cats)\n(S (N birds))", "line 2: the tree that starts here is never closed"),
        ("(S\n(N cats)))", "line 3: ')' stands outside any tree"),
        ("cats", "line 2: 'cats' stands outside any tree"),
        ("(S (N cats) (SYM )))", "line 2: (SYM) holds no word"),
        ("(S (N birds))", "line 2: this tree is of 'birds', but source sentence 2 is 'cats'"),
        ("", "ends before the tree of sentence 2"),
        ("(N cats)\n\n(N birds)", "line 4: this tree comes after that of the last sentence"),
    ],
)
def test_a_bad_tree_is_named_by_its_line(tmp_path, second, message):
    (tmp_path / "trees").write_text(f"(S (N dogs))\n{second}\n")
    corpus = write_pairs(tmp_path, [("dogs", "x"), ("cats", "y")])
    error = error_of("align", *corpus, "--method", "yamada-knight", "--trees", tmp_path / "trees")
    assert message in " ".join(error.split())


def test_an_option_of_another_method_is_refused(tmp_path):
    for options, message in [
        ({"method": "itg", "trees": []}, "Only --method yamada-knight"),
        ({"tables": tmp_path / "t"}, "need --method"),
        ({"method": "ibm1", "start": "hmm"}, "need --method"),
        ({"method": "itg", "start": "ibm2"}, "no start 'ibm2'"),
        ({"method": "itg", "symmetrize": "union"}, "no two directions"),
        ({"method": "itg", "tables": tmp_path / "no/t"}, "Create its folder"),
    ]:
        with pytest.raises(GapsmtError, match=message):
            align_words([("a", "x")], **options)
    result = run("align", *write_pairs(tmp_path, [("a", "x")]), "--show-brackets")
    assert result.exit_code == 2 and "needs --method itg" in result.stderr


def test_the_itg_improves_on_ibm1(shared):
    names = [shared / "data" / name for name in ("word-alignment/dev", "hansard/tune")]
    pairs = [pair for name in names for pair in read_line_pairs(f"{name}.fr", f"{name}.en")][:300]
    gold = read_alignment(shared / "data/word-alignment/dev.wa.nonullalign")
    rates = []
    for method, start in ("ibm1", None), ("itg", "ibm1"), ("itg", "hmm"):
        found = align_words(pairs, method=method, start=start, tokenized=True, jobs=1)
        links = Links.of(pair.links for pair in found[: gold.sentences])
        rates.append(score_links(link_set(links), gold).aer)
    assert rates[0] > rates[1] > rates[2] < 20
