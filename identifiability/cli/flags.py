"""How the command line spells the keywords that the library's messages name."""

import shlex

# The keywords whose flag is not simply the keyword with dashes.
_RENAMED = {
    "values": "set",
    "entries": "entry",
    "interventions": "intervene",
    "environments": "environment",
    "indicators": "indicator",
}


def as_flag(name: str, value: object) -> str:
    flag = _RENAMED.get(name, name).replace("_", "-")
    if value is None or value is True:
        return f"--{flag}"
    if value is False:
        return f"--no-{flag}"
    if name == "interventions" and isinstance(value, list):  # The flag is repeated.
        return " ".join(f"--{flag} {shlex.quote(each)}" for each in value)
    text = ",".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    return f"--{flag} {shlex.quote(text)}"
