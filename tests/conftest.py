import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("AIMMS_LSP_EXAMPLES", "80")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        if os.environ.get("CI"):
            pytest.fail("the corpus is missing: in CI nothing skips")
        pytest.skip("there is no corpus of real files at ../shared/corpus")
    return CORPUS


@pytest.fixture(scope="session")
def corpus_texts(corpus):
    from aimms_lsp.source.encoding import decode

    files = sorted(path for path in corpus.glob("*/**/*") if path.is_file())
    return {path.relative_to(corpus).as_posix(): decode(path.read_bytes())[0] for path in files}
