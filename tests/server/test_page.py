"""The page, in headless Chromium. Any console error or outside request fails a test."""

import json
import os
import re
import shutil
from html import escape

import pytest
from playwright.sync_api import expect, sync_playwright
from server.serving import BREAD, EATS, FR_EN, IN_CORPUS, IN_GLOSSARY, KEY, LAMP

expect.set_options(timeout=15_000)


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Chromium")
    # The browser is to reach nothing but the test's server, not even for its own updates.
    rules = "MAP other.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=[f"--host-resolver-rules={rules}"]
        )


@pytest.fixture
def visit(browser):
    faults = []

    def opened(server, key=None, **device):
        page = browser.new_context(**device).new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda each: server.url in each.url or faults.append(each.url))
        assert "default-src 'none'" in page.goto(server.url).headers["content-security-policy"]
        if key:
            page.get_by_label("API key").fill(key)
            page.keyboard.press("Enter")
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert faults == []


def word(page, text):
    return page.get_by_role("button", name=text, exact=True).first


def paste(page, text):
    page.get_by_label("Text to translate").fill(text)
    expect(page.locator(".target .word").first).to_be_visible()


def test_a_translators_day(visit, workbench):
    """Upload, complete, confirm, see the correction reused, reload, and download."""
    sources = (
        "Il mange le gâteau basque.",
        "Marie mange le gâteau basque.",
        "Il mange <b>le pain</b>.",
    )
    document = "".join(f"<p>{each}</p>" for each in sources)
    page = visit(workbench, KEY)
    page.locator("[type=file]").set_input_files(
        {"name": "menu.html", "mimeType": "text/html", "buffer": document.encode()}
    )
    editor, targets = page.get_by_label("Your translation"), page.locator(".target")
    expect(editor).to_be_focused()
    expect(word(page, "basque")).to_have_attribute("data-mark", "unknown")
    expect(targets.nth(1)).to_contain_text("basque")

    page.keyboard.press("ArrowRight")
    expect(editor).to_have_value("He ")
    page.keyboard.type("devours th")
    page.keyboard.press("Tab")  # perhaps before the completion has come
    expect(editor).to_have_value(re.compile(r"He devours the .*basque.*\."))
    editor.fill("He devours the Basque tart.")
    page.keyboard.press("Enter")
    expect(targets.nth(1)).to_contain_text("Basque tart")
    expect(targets.nth(1).locator("[data-mark=improved]", has_text="tart")).to_be_visible()
    expect(page.get_by_role("group", name="Memory matches")).to_contain_text("He devours the")
    page.locator(".active").get_by_role("button", name="basque", exact=True).click()
    expect(page.get_by_role("group", name="Examples")).to_contain_text("He devours the")

    markup = f"Marie {IN_GLOSSARY} eats."
    editor.fill(markup)
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Segment 2 confirmed.")
    page.get_by_label("In the memory").fill("Marie mange le gâteau basque")
    page.keyboard.press("Enter")
    expect(page.get_by_role("group", name="Examples")).to_contain_text(markup)
    editor.fill("He likes ‹1›the bread‹/›.")
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("API key")
    page.get_by_label("API key").fill(KEY)
    page.keyboard.press("Enter")
    expect(editor).to_have_value("He likes ‹1›the bread‹/›.")
    expect(page.locator("#progress")).to_have_text("2 of 3")
    expect(targets.nth(1)).to_have_text(markup)

    with page.expect_download() as download:
        word(page, "Download").click()
    assert download.value.suggested_filename == "menu.en.html"
    assert download.value.path().read_text(encoding="utf-8") == (
        f"<p>He devours the Basque tart.</p><p>{escape(markup)}</p>"
        "<p>He likes <b>the bread</b>.</p>"
    )
    assert page.evaluate("window.hacked") is None


def test_gaps_alternatives_and_the_keyboard(visit, server):
    page = visit(server, permissions=["clipboard-read", "clipboard-write"])
    paste(page, f"{LAMP}\n\n{BREAD}")
    lamp_off, targets = server.translate(LAMP)["translatedText"], page.locator(".target")
    expect(targets).to_have_text([lamp_off, EATS])
    word(page, "éteint").hover()
    expect(page.locator(".target .lit").last).to_have_text("off")
    expect(page.locator("#pointed")).to_contain_text(" ◇ ◇ off")
    assert page.locator(".target path").count() > 0

    page.get_by_role("switch").uncheck()
    (row,) = server.post("/derivations", q=LAMP, max_gaps=0, **FR_EN).body["derivations"]
    expect(targets.first).to_have_text(row["translation"])
    expect(page.locator(".comparison .marked")).to_have_text(lamp_off)
    page.get_by_role("switch").check()
    expect(targets.first).to_have_text(lamp_off)

    word(page, "Download").focus()
    for key in "Tab", "Control+ArrowDown", "Shift+Tab", "ArrowRight":
        page.keyboard.press(key)
    expect(word(page, "mange")).to_be_focused()
    page.keyboard.press("Enter")
    choice = page.get_by_role("group", name="Alternatives").get_by_role("button").first
    expect(choice).to_be_focused()
    chosen = EATS.replace("eats", choice.text_content())
    page.keyboard.press("Enter")
    expect(page.get_by_label("Your translation")).to_have_value(chosen)
    page.reload()
    expect(targets).to_have_text([lamp_off, chosen])
    word(page, "Copy").click()
    expect(word(page, "Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == f"{lamp_off}\n\n{chosen}"


def test_a_phone_markup_and_right_to_left(visit, keyed):
    phone = {"viewport": {"width": 320, "height": 640}, "is_mobile": True, "has_touch": True}
    page = visit(keyed, KEY, color_scheme="dark", **phone)
    typed = '<img src="x" onerror="window.hacked=1">'
    paste(page, f"{LAMP} Il mange {typed} le {'x' * 80}.")
    for markup in IN_GLOSSARY, typed:
        expect(page.locator(".target", has_text=markup)).to_have_count(1)
    word(page, "éteint").tap()
    word(page, "Next word").tap()
    expect(page.get_by_label("Your translation")).to_have_value("Pierre ")
    expect(page.locator("html")).to_have_js_property("scrollWidth", 320)

    page.get_by_label("Languages").select_option(label="Hebrew → English")
    paste(page, "שלום תמונה")
    expect(page.locator(".target")).to_have_text([f"hello {IN_CORPUS}"])
    first, second = word(page, "שלום"), word(page, "תמונה")
    assert first.bounding_box()["x"] > second.bounding_box()["x"]
    first.press("ArrowLeft")
    expect(second).to_be_focused()
    expect(page.locator("main img, main script")).to_have_count(0)
    assert page.evaluate("window.hacked") is None


def test_another_sites_page_cannot_teach_the_model(browser, workbench):
    """Even with the key: neither across origins, nor as the same origin under a name of its own."""
    page = browser.new_page()
    page.goto(f"http://other.test:{workbench.port}/health")
    fields = {"q": "kouign", "s": "forged", "api_key": KEY, **FR_EN}
    send = (
        "async ([url, body]) => (await fetch(url, {method: 'POST', mode: 'no-cors', body})).status"
    )
    urls = f"{workbench.url}suggest", "/suggest", "/translate"
    assert [page.evaluate(send, [url, json.dumps(fields)]) for url in urls] == [0, 403, 200]
    page.close()
    assert workbench.post("/memory/search", **fields).body == {"examples": []}
