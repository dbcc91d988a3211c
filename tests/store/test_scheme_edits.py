"""Edits of products, bends and streets show in the next fetch, or are named as nonsense."""

import pytest
from msgspec.structs import replace

from planner.errors import StoreError
from planner.model.fares import LegRule, Product
from planner.model.streets import Streets
from planner.model.validate import validate
from planner.store import open_store
from tests.store.networks import CITY_FARES, COMPLETE

SINGLE = "(single:Product {id: 'single', name: 'Single'})"


@pytest.fixture
def edit(neo4j_db, neo4j_server):
    with open_store(neo4j_db) as store:
        store.write(COMPLETE)

        def edit(text):
            neo4j_server.run(text)
            return validate(store.fetch())

        yield edit


def test_prices_and_rules_can_be_added_and_ids_changed(edit):
    edit(
        f"MATCH {SINGLE}, (adult:Rider {{id: 'adult'}}), (area:Area {{id: 'in'}}) "
        "CREATE (adult)<-[:FOR_RIDER]-(:Price:_Planner {price: 150, currency: 'EUR'})"
        "-[:PRICE_OF]->(single)<-[:CHARGES]-(:LegRule:_Planner {priority: 9})-[:TO_AREA]->(area)"
    )
    scheme = edit(f"MATCH {SINGLE} SET single.id = 'one'").schemes[0]
    assert scheme.products[-1] == Product("one", "Single", 150, "EUR", "adult")
    assert scheme.leg_rules[-1] == LegRule("one", to_area="in", priority=9)
    assert scheme.leg_rules[1] == LegRule("one", "bus")


def test_what_rests_on_a_deleted_node_goes_and_never_fits_more(edit):
    def without(pattern):
        return edit(f"MATCH (n:{pattern}) DETACH DELETE n").schemes

    city = CITY_FARES
    products = (*city.products[:2], city.products[3])
    assert without("Rider {name: 'Child'}")[0].products == products
    assert without("Area {id: 'out'}")[0].leg_rules == city.leg_rules[1:]
    # The rebate has no other price, and its transfer must not become free.
    assert without("Medium {id: 'card'}")[0].transfer_rules == city.transfer_rules[1:]
    assert without("Stop {id: '007'}")[0].join_rules == city.join_rules[:1]
    assert without("Stop {id: 'A'}")[0].areas[0].stops == ("B",)
    scheme = without("Line {id: 'M1'}")[0]
    assert (scheme.lines, scheme.networks[0].lines) == (("环",), ())
    assert without("FareScheme {id: 'city'}") == COMPLETE.schemes[1:]
    assert without("FareScheme") == ()


def test_a_rule_is_widened_by_saying_so(edit):
    network = edit("MATCH (r:LegRule)-[x:FROM_AREA]->() DELETE x REMOVE r.needs")
    assert network.schemes[0].leg_rules[0] == replace(CITY_FARES.leg_rules[0], from_area=None)


def test_bends_and_sequence_numbers_outlive_a_deleted_stop(edit):
    metro = edit("MATCH (s:Stop {id: 'B'}) DETACH DELETE s").patterns[0]
    assert metro.bends == ((546_500_001, -1_799_999_999, 1, 2, 3, 4), ())
    assert [timing.sequences for timing in metro.timings] == [(10, 25, 40), (1, 3, 4)]


def test_the_streets_can_be_deleted(edit):
    assert edit("MATCH (s:Streets) DELETE s") == replace(COMPLETE, streets=Streets())


def link(start, kind, end):
    return f"MATCH (a:{start}), (b:{end}) CREATE (a)-[:{kind}]->(b)"


NONSENSE = [
    ("MATCH (p:Price {number: 0}) SET p.price = 2.5", "Price 0 has price = 2.5, where a whole"),
    ("MATCH (r:TransferRule {number: 0}) SET r.kind = 3", "TransferRule 0 has kind = 3"),
    ("CREATE (:LegRule:_Planner)", "a new LegRule needs a CHARGES to a Product"),
    ("CREATE (:TransferRule:_Planner {kind: 0, to_group: 'x'})", "has the unknown to_group 'x'"),
    ("CREATE (:Rider:_Planner {id: 'child', name: ''})", "two Rider nodes have the id 'child'"),
    ("CREATE (:Rider:_Planner {id: 'x', name: '', scheme: 7})", "Rider 'x' has scheme = 7"),
    ("MATCH (t:Timeframe) DELETE t", "LegRule 0 has the unknown from_timeframe 'peak'"),
    ("MATCH (t:Timeframe) SET t.dates = ['May']", "Timeframe 'peak' has the date 'May'"),
    ("MATCH (t:Timeframe) SET t.end = 1", "Timeframe 'peak' ends before it starts"),
    (link("Price {number: 2}", "FOR_RIDER", "Rider {id: 'adult'}"), "is one of two"),
    (link("Price {number: 0}", "FOR_RIDER", "Rider {name: 'Vaikas'}"), "into another scheme"),
    (link("LineGroup {id: 'road'}", "GROUPS", "Line {id: 'M1'}"), "Line 'M1' is in two LineGroups"),
    (link("Area {id: 'in'}", "COVERS", "Line {id: 'M1'}"), "to Line 'M1' must lead from"),
    ("MATCH (s:Stop {id: 'A'}) SET s.wheelchair = true", "Stop 'A' has wheelchair = True"),
    ("MATCH ()-[r:RIDE]->() SET r.bends = [1.5]", "needs bends as lat, lon"),
    ("MATCH ()-[r:RIDE]->() SET r.bends = [1.5, 0.0 / 0.0]", "has bends = [1.5, nan]"),
    ("MATCH (s:Streets) SET s._data = left(s._data, 40)", "Streets nodes were changed or deleted"),
]


@pytest.mark.parametrize(("text", "cause"), NONSENSE, ids=range(len(NONSENSE)))
def test_nonsense_is_named(edit, text, cause):
    with pytest.raises(StoreError) as caught:
        edit(text)
    assert cause in str(caught.value)
