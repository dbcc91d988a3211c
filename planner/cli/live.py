"""--realtime, for the commands that ask one question."""

from typing import TYPE_CHECKING, Any

from planner.cli.status import warn

if TYPE_CHECKING:
    from planner.api import Planner


def go_live(net: "Planner", sources: Any) -> bool:
    """Apply live data, warn of what matches nothing, and say whether there was any."""
    for source in sources or ():
        if warning := net.update(source)["warning"]:
            warn(warning)
    return bool(sources)
