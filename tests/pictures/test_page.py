"""The page, in a real headless Chromium."""

import itertools
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import graywalk as gw

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
FLAGS = """--disable-gpu --disable-quic --no-first-run --disable-background-networking
           --disable-component-update --disable-sync"""


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")
def test_the_page_works_offline(tmp_path):
    names = ["<b>x</b>", "$y_{$", "</script><img src=x>", "DATA"]
    code = gw.acyclic_orientations(list(itertools.combinations(names, 2)))
    texts = [f"{i}: " + " ".join(f"{u}->{v}" for u, v in x) for i, x in enumerate(code)]
    file = tmp_path / "page.html"
    file.write_text(gw.page(code), "utf-8")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=FLAGS.split(), chromium_sandbox=os.geteuid() != 0
        )
        page, requests, errors = browser.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.goto(file.as_uri())

        def centre(selector):
            return [page.get_attribute(selector, name) for name in ("cx", "cy")]

        assert centre("#marker") == centre("#vertex-0")
        page.fill("#slider", "7")
        assert centre("#marker") == centre("#vertex-7") != centre("#vertex-0")
        assert page.text_content("#current") == texts[7] and page.locator(".walked").count() == 7
        page.hover("#vertex-23")
        assert page.is_visible("#tip") and page.text_content("#tip") == texts[23]
        assert page.locator("b, img").count() == 0
        before = centre("#vertex-7")
        page.mouse.move(100, 300)
        page.mouse.down()
        page.mouse.move(180, 340, steps=4)
        page.mouse.up()
        assert centre("#marker") == centre("#vertex-7") != before
        page.fill("#slider", "21")
        page.click("#play")
        expect(page.locator("#current")).to_have_text(texts[23], timeout=30_000)
        assert (requests, errors) == ([file.as_uri()], [])
