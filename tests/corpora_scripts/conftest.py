import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest


@pytest.fixture
def publish(tmp_path, monkeypatch):
    """Lays out splits as the hub has them, for the real `datasets` to read offline."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    monkeypatch.setenv("HF_HOME", str(tmp_path / "cache"))
    configs = {}

    def publish(repository, config, **splits):
        folder = tmp_path / repository / config
        folder.mkdir(parents=True)
        for split, columns in splits.items():
            pq.write_table(pa.table(columns), folder / f"{split}-00000-of-00001.parquet")
        files = [{"split": split, "path": f"{config}/{split}-*"} for split in splits]
        configs.setdefault(repository, []).append({"config_name": config, "data_files": files})
        header = f"configs: {json.dumps(configs[repository])}"
        (folder.parent / "README.md").write_text(f"---\n{header}\n---\n")

    return publish
