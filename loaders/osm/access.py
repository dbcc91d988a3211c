"""Where one may walk, and where a wheelchair can go."""

from planner.loaders.osm.extract import Tags
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, UNSTATED

#: Open to all; open but not to a wheelchair; open only where `foot` says so; never a way.
OPEN, ON_FOOT, SHUT, NEVER = range(4)

#: The rules of access, by tag and value. "*" is any other value.
RULES: dict[str, dict[str, int]] = {
    # What a way is. One that is none of these is neither walked nor drawn.
    "highway": {
        **dict.fromkeys(("trunk", "primary", "secondary", "tertiary"), OPEN),
        **dict.fromkeys(("trunk_link", "primary_link", "secondary_link", "tertiary_link"), OPEN),
        **dict.fromkeys(("unclassified", "residential", "living_street", "service", "road"), OPEN),
        **dict.fromkeys(("pedestrian", "footway", "path", "track", "cycleway", "bridleway"), OPEN),
        **dict.fromkeys(("corridor", "platform", "crossing", "elevator"), OPEN),
        "steps": ON_FOOT,
        **dict.fromkeys(("motorway", "motorway_link", "busway", "bus_guideway"), SHUT),
        "*": NEVER,
    },
    "railway": {"platform": OPEN},
    "public_transport": {"platform": OPEN},
    "man_made": {"pier": OPEN},
    # What stands on a way, as one of its nodes.
    "barrier": {
        **dict.fromkeys(("fence", "wall", "retaining_wall", "hedge", "ditch", "city_wall"), SHUT),
        **dict.fromkeys(("stile", "kissing_gate", "turnstile", "full-height_turnstile"), ON_FOOT),
        **dict.fromkeys(("horse_stile", "step", "log"), ON_FOOT),
        "*": OPEN,
    },
    # Who may use either. `foot` leads, then `access`, then these, then what it is.
    "foot": {
        **dict.fromkeys(("yes", "designated", "permissive", "official", "public"), OPEN),
        **dict.fromkeys(("destination", "customers"), OPEN),
        **dict.fromkeys(("no", "private", "use_sidepath", "permit", "military"), SHUT),
    },
    "access": dict.fromkeys(
        ("no", "private", "permit", "military", "emergency", "agricultural", "forestry"), SHUT
    ),
    "motorroad": {"yes": SHUT},
    "locked": {"yes": SHUT},
    "entrance": {"emergency": SHUT, "no": SHUT},
    # What else keeps a wheelchair off, unless `wheelchair` says otherwise.
    "kerb": {"raised": ON_FOOT},
    "smoothness": dict.fromkeys(("horrible", "very_horrible", "impassable"), ON_FOOT),
}
_KINDS = ("highway", "railway", "public_transport", "man_made")
_LIMITS = ("access", "motorroad", "locked", "entrance")
_WHEELCHAIR = {"yes": ACCESSIBLE, "designated": ACCESSIBLE, "limited": UNSTATED, "no": INACCESSIBLE}


def _rule(tags: Tags, key: str) -> int | None:
    return RULES[key].get(tags[key], RULES[key].get("*")) if key in tags else None


def kind_of(tags: Tags) -> str | None:
    """The class of a street. None: the way is no street."""
    if tags.keys().isdisjoint(_KINDS):
        return None
    return next((tags[key] for key in _KINDS if _rule(tags, key) not in (None, NEVER)), None)


def passage(tags: Tags, key: str) -> int | None:
    """Whether a wheelchair can pass a "highway" or a "barrier". None: nor can a walker."""
    found = {_rule(tags, each) for each in tags.keys() & {key, *_LIMITS}}
    if (foot := _rule(tags, "foot")) == SHUT or (foot is None and SHUT in found):
        return None
    if tags.get("highway") == "steps" and "conveying" in tags and tags["conveying"] != "no":
        return INACCESSIBLE
    if (stated := _WHEELCHAIR.get(tags.get("wheelchair", ""))) is not None:
        return INACCESSIBLE if stated == UNSTATED and ON_FOOT in found else stated
    if tags.get("ramp:wheelchair") == "yes":
        return ACCESSIBLE
    found.add(_rule(tags, "kerb" if key == "barrier" and key in tags else "smoothness"))
    return INACCESSIBLE if ON_FOOT in found else UNSTATED
