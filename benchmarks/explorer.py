"""From a click in the explorer to the verdict on the screen, beside the command's start-up.

Run with: python benchmarks/explorer.py. It needs Chromium and its driver.

The work is spread over a browser, a server and its child, so this is time by the clock. Clicks and
start-ups take turns, so that other load falls on both.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from explorer_page import Page, chromium, explorer

CLICKS = 5
CYCLE = "1->2->3->4->5->6->7->8->9->10->1, 1->5, 2->7, 3->9, 8->4, 10->6"
TWO_PARTS = "1->2->3->4->5->6->7->8->1, 1->5, 2->7, 8->4, 9->10"
CASES = {
    "orders 2 and 3": (CYCLE,),
    "order 2": (TWO_PARTS, "--orders", "2"),
    "one experiment": (CYCLE, "--intervene", "cut:4"),
    "one hidden node": (CYCLE, "--hidden", "4"),
}
BASELINES = (("check", "1->2"), ("--version",))
# From the release of the button to the first frame after the new verdict is in the page.
STOPWATCH = """
const banner = document.getElementById("verdict");
window.elapsed = new Promise((resolve) => addEventListener("pointerup", ({ timeStamp }) => {
  const watcher = new MutationObserver(() => {
    if (banner.ariaBusy === "true") return;
    watcher.disconnect();
    const verdict = banner.dataset.verdict;
    requestAnimationFrame(() => resolve([performance.now() - timeStamp, verdict]));
  });
  watcher.observe(banner, { attributeFilter: ["aria-busy"] });
}, { once: true, capture: true }));
"""


def start_up(arguments):
    start = time.perf_counter()
    subprocess.check_output([sys.executable, "-m", "identifiability", *arguments])
    return 1000 * (time.perf_counter() - start)


def click(page):
    """Add or remove the edge 2 -> 6."""
    page.click_nodes("2")
    page.driver.execute_script(STOPWATCH)
    page.click_nodes("6")
    return page.driver.execute_script("return window.elapsed")


def measure(driver, arguments):
    with explorer(*arguments) as (_, address):
        page, times, verdicts = Page(driver, address), [], set()
        for _ in range(CLICKS):
            milliseconds, verdict = click(page)
            verdicts.add(verdict or "none")
            # Left running, the search for a proof or a remedy would slow the baselines.
            page.click("#new")
            time.sleep(1.0)
            times.append((milliseconds, *map(start_up, BASELINES)))
            page.click("#undo")
            page.one('#verdict[aria-busy="false"]')
    return ", ".join(sorted(verdicts)), *map(median, zip(*times, strict=True))


def main():
    print('| ten nodes | verdict | click, ms | `check "1->2"` | ratio | `--version` | ratio |')
    print("|---" * 7 + "|")
    with chromium() as driver:
        for name, arguments in CASES.items():
            verdict, clicked, *baselines = measure(driver, arguments)
            beside = " | ".join(f"{base:.0f} | {clicked / base:.2f}" for base in baselines)
            print(f"| {name} | {verdict} | {clicked:.0f} | {beside} |", flush=True)
    print(f"\n{os.cpu_count()} cores; medians of {CLICKS}, by the clock.")


if __name__ == "__main__":
    main()
