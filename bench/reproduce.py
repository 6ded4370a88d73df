"""Runs the papers' experiments from jobs/examples, and prints each paper's figures beside ours.

Ours are means with 95% intervals over the repeats. Those on public maps need them below $LITEBED_DATA.
"""

from menu import Suites, run_chosen
from papers import domingues, jin, rosensweig, wang_caching, wang_systems

if __name__ == "__main__":
    suites: Suites = {"rosensweig": rosensweig.EXPERIMENTS, "wang": wang_caching.EXPERIMENTS + wang_systems.EXPERIMENTS,
                      "jin": jin.EXPERIMENTS, "domingues": domingues.EXPERIMENTS}
    run_chosen("./dev reproduce", __doc__, suites, list(suites))
