"""Walks the links of a site, and checks each page."""

import re

from axe_playwright_python.sync_playwright import Axe

AXE = Axe()
LINKS = "links => links.map(link => link.href)"


def faults_of(person, themes=()):
    page, faults = person.page, []
    for width, theme in zip([1280, 360], themes or [None, None], strict=True):
        page.set_viewport_size({"width": width, "height": 720})
        if page.evaluate("document.documentElement.scrollWidth") > width:
            faults.append(f"{page.url} overflows at {width} px")
        if theme:
            page.emulate_media(color_scheme=theme, reduced_motion="reduce")
            for violation in AXE.run(page).response["violations"]:
                faults.append(f"{page.url}, {theme}: {violation['id']} in {violation['nodes'][0]['html']}")
    page.set_viewport_size({"width": 1280, "height": 720})
    return faults


def crawl(person, server, starts, themes=(), check=faults_of):
    """Opens one page of each shape that links lead to. Returns the shapes."""
    waiting, shapes, faults = [server.url + path for path in starts], set(), []
    while waiting:
        url = waiting.pop(0)
        shape = re.sub(r"_[0-9A-Z]{26}|[?#].*", "", url.removeprefix(server.url))
        shape = re.sub(r"^/w/[^/]+", "/dashboard", shape)
        # A link into another workspace names no mode.
        is_elsewhere = "/w/" in url and "mode=" not in url
        if shape in shapes or not url.startswith(server.url) or is_elsewhere or re.search(r"\.(csv|json|zip)$", shape):
            continue
        shapes.add(shape)
        assert person.open(url).status == 200, url
        waiting += person.page.eval_on_selector_all("a[href]", LINKS)
        faults += check(person, themes)
    assert not faults, "\n".join(faults)
    return shapes
