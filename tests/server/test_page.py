"""The page, in headless Chromium. Any console error or outside request fails a test."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from server.serving import FR_EN, IN_CORPUS, IN_GLOSSARY, KEY, LAMP

expect.set_options(timeout=15_000)


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Chromium")
    # The browser is to reach nothing but the test's server, not even for its own updates.
    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[only_loopback])


@pytest.fixture
def visit(browser):
    faults = []

    def opened(server, text, key=None, **device):
        page = browser.new_context(**device).new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda each: each.url.startswith(server.url) or faults.append(each.url))
        assert "default-src 'none'" in page.goto(server.url).headers["content-security-policy"]
        page.get_by_label("Text to translate").fill(text)
        if key:
            expect(page.get_by_role("alert")).to_contain_text("API key")
            page.get_by_label("API key").fill(key)
            page.keyboard.press("Enter")
        expect(page.locator(".target").first).to_be_visible()
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="module")
def lamp_off(server):
    return server.translate(LAMP)["translatedText"]


def word(page, text):
    return page.get_by_role("button", name=text, exact=True).first


def test_typing_pointing_and_alternatives(visit, server, lamp_off):
    page = visit(server, "Il mange le pain.\n\n" + LAMP)
    expect(page.locator(".target")).to_have_text(["He eats the bread.", lamp_off])
    (row,) = server.post("/derivations", q=LAMP, **FR_EN).body["derivations"]
    segment = next(s for s in row["segments"] if 6 in s["target_positions"])
    words = [row["source_tokens"][at] for at in segment["source_positions"]]
    words += [row["target_tokens"][at] for at in segment["target_positions"]]
    assert {"éteint", "off"} <= set(words)
    for pointed in "éteint", "off":
        word(page, pointed).hover()
        expect(page.locator(".lit")).to_have_text(words)
    expect(page.locator("#segment")).to_contain_text(" ◇ ◇ off")
    assert page.locator(".target path").count() > 0

    word(page, "lampe").click()
    choice = page.locator(".alternatives button").first
    other = choice.locator(".difference").text_content()
    assert other in server.translate(LAMP, alternatives=200)["alternatives"]
    choice.click()
    expect(page.locator(".target")).to_have_text(["He eats the bread.", other])
    expect(page.get_by_role("status")).to_have_js_property(
        "textContent", f"He eats the bread.\n\n{other}"
    )


def test_the_gap_switch(visit, server, lamp_off):
    page = visit(server, LAMP)
    (row,) = server.post("/derivations", q=LAMP, max_gaps=0, **FR_EN).body["derivations"]
    assert row["translation"] != lamp_off
    page.get_by_role("switch").uncheck()
    expect(page.locator(".target")).to_have_text(row["translation"])
    expect(page.locator(".comparison .difference")).to_have_text(lamp_off)
    expect(page.locator("[data-colour]")).to_have_count(0)
    page.get_by_role("switch").check()
    expect(page.locator(".target")).to_have_text(lamp_off)


def test_the_keyboard(visit, server):
    page = visit(server, LAMP)
    for key in "Tab", "Tab", "ArrowRight", "ArrowRight":
        page.keyboard.press(key)
    expect(word(page, "éteint")).to_be_focused()
    expect(word(page, "off")).to_contain_class("lit")
    page.keyboard.press("Enter")
    expect(page.locator(".alternatives button").first).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.locator(".alternatives")).to_have_count(0)
    page.keyboard.press("Tab")
    expect(page.locator(".target .word").first).to_be_focused()


def test_a_phone(visit, server):
    phone = {"viewport": {"width": 320, "height": 640}, "is_mobile": True, "has_touch": True}
    page = visit(server, f"{LAMP} Il mange le {'x' * 80}.", color_scheme="dark", **phone)
    expect(page.locator(".sentence")).to_have_count(2)
    word(page, "éteint").tap()
    expect(page.locator(".alternatives")).to_be_visible()
    expect(word(page, "off")).to_contain_class("lit")
    expect(page.locator("html")).to_have_js_property("scrollWidth", 320)


def test_a_key_markup_and_right_to_left(visit, keyed):
    typed = '<img src="x" onerror="window.hacked=1">'
    page = visit(keyed, f"{LAMP} {typed}", KEY)
    for markup in IN_GLOSSARY, typed:
        expect(page.locator(".target", has_text=markup)).to_have_count(1)
    page.get_by_role("switch").uncheck()
    expect(page.locator(".comparison").first).to_contain_text(IN_GLOSSARY)
    word(page, "lampe").click()
    expect(page.locator(".alternatives")).to_contain_text(IN_GLOSSARY)
    expect(page.locator("main img, main script")).to_have_count(0)

    page.get_by_label("Languages").select_option(label="Hebrew → English")
    page.get_by_label("Text to translate").fill("שלום תמונה")
    expect(page.locator(".target")).to_have_text(f"hello {IN_CORPUS}")
    first, second = word(page, "שלום"), word(page, "תמונה")
    assert first.bounding_box()["x"] > second.bounding_box()["x"]
    first.press("ArrowLeft")
    expect(second).to_be_focused()
    expect(page.locator("main img")).to_have_count(0)
    assert page.evaluate("window.hacked") is None
