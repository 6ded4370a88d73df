import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.parametrize("page, outputs", [("python.md", ["hit-ratio.pdf", "latency.pdf", "warm-up.pdf"]),
                                           ("moving.md", ["results-2/summary.json"]),
                                           ("forwarding.md", ["two-paths/summary.json", "ring/summary.json"])])
def test_the_examples_of_a_page_run(python, page, outputs):
    script = ""
    for block in re.findall(r"^```(?:python|cpp)\n(.*?)^```", (DOCS / page).read_text(), re.DOTALL | re.MULTILINE):
        if block.startswith(("# plugins/", "// plugins/")):
            Path("plugins").mkdir(exist_ok=True)
            Path(block.split()[1]).write_text(block)
        else:
            script += block
    Path("script.py").write_text(script)
    python("script.py")
    assert all(Path(name).stat().st_size > 1000 for name in outputs)
    assert not [file for file in Path().glob("*/job/plugins/*.py") if "cloudpickle" in file.read_text()]
