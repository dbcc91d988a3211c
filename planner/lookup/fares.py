"""The fares of a network, as riders choose among them."""

from typing import Any

from planner.model.network import Network


def list_fares(network: Network) -> dict[str, Any]:
    """Each entry of "riders", "media" and "products" has an "id" and a "name"."""
    return {
        kind: [
            {"id": id, "name": name}
            for id, name in {
                each.id: each.name for scheme in network.schemes for each in getattr(scheme, kind)
            }.items()
        ]
        for kind in ("riders", "media", "products")
    }
