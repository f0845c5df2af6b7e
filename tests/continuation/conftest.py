import pytest
import yaml

from cohorta.models.reader import load_model


@pytest.fixture
def ode(tmp_path):
    """Build a model from its parameters and, for each variable, (initial value, rate)."""

    def build(parameters, **state):
        document = {
            "kind": "ode",
            "parameters": parameters,
            "state": {name: {"initial": x, "rate": rate} for name, (x, rate) in state.items()},
        }
        path = tmp_path / "model.yaml"
        path.write_text(yaml.safe_dump(document, sort_keys=False))
        return load_model(path)

    return build
