"""No adult is quoted a child's fare or a free pass, and no ordinary fare is taken for one."""

import pytest

from tests.support.feeds import load_feed

RUNS = {"red": ["A 8:00, B 8:10"]}
STOPS = "stop_id,stop_name,stop_lat,stop_lon\nA,Senior Center,50,10\nB,Raton Pass,50.01,10"
PRODUCTS = "fare_product_id,fare_product_name,amount,rider_category_id,fare_media_id,currency"
RIDERS = "rider_category_id,rider_category_name,is_default_fare_category"


def load(tmp_path, *products, riders=(), media=(), apart=False):
    """Every product pays for any leg or, `apart`, for those of a network of its own."""
    rows = [row + "," * (5 - row.count(",")) + "EUR" for row in products]
    ids = dict.fromkeys(row.split(",")[0] for row in rows)
    network, warnings = load_feed(
        tmp_path,
        RUNS,
        stops=STOPS,
        fare_products="\n".join([PRODUCTS, *rows]),
        fare_leg_rules="\n".join(
            ["fare_product_id,network_id", *(f"{key},{key * apart}" for key in ids)]
        ),
        networks="\n".join(["network_id", *ids]),
        rider_categories="\n".join([RIDERS, *riders]),
        fare_media="\n".join(["fare_media_id,fare_media_name", *media]),
    )
    return network.schemes[0], " ".join(warnings)


@pytest.mark.parametrize(
    ("name", "riders"),
    [
        ("Youth 18 and under", ["child"]),
        ("Under 16", ["child"]),
        ("Young adult", ["child"]),
        ("Einzelfahrt Kind", ["child"]),
        ("Niños", ["child"]),
        ("小児運賃", ["child"]),
        ("Tarif étudiant", ["student"]),
        ("学生票", ["student"]),
        ("Senior/Disabled", ["senior", "disabled"]),
        ("Single 65+", ["senior"]),
        ("Adulto mayor", ["senior"]),
        ("Adult low-income", ["reduced"]),
        ("Ermäßigt", ["reduced"]),
        ("Bilet ulgowy", ["reduced"]),
        ("Familia numerosa general", ["reduced"]),
        ("Menores de 30", ["child"]),
        ("Mar Menor", [None]),
        ("Reduced fare", ["reduced"]),
        ("Adult and youth", [None]),
        ("Adult (19-64 years)", [None]),
        ("Under 15 km", [None]),
        ("Off-peak discount", [None]),
        ("Youngstown local", [None]),
        ("Zone 2 ride", [None]),
        ("Day pass", [None]),
        ("Single (no transfer)", [None]),
        ("To the Senior Center", [None]),
    ],
)
def test_a_name_gives_a_product_its_category(tmp_path, name, riders):
    scheme, said = load(tmp_path, "a,Single,2", f"b,{name},1")
    assert [(p.rider, p.prepaid) for p in scheme.products[1:]] == [(r, False) for r in riders]
    assert [rider.id for rider in scheme.riders if not rider.default] == [*filter(None, riders)]
    assert (f"b ({riders[0]})" in said) if riders[0] else not said


def test_an_id_does_too_and_the_feed_s_own_category_is_used(tmp_path):
    scheme, _ = load(tmp_path, "a,,2", "childSingle,,1", riders=["1,Adult,1", "2,Kids,0"])
    assert [product.rider for product in scheme.products] == [None, "2"]


def test_reduced_with_nothing_dearer_beside_it_is_for_everyone(tmp_path):
    scheme, said = load(tmp_path, "a,Single,2", "b,Reduced fare zone,1", apart=True)
    assert (scheme.riders, said) == ((), "")


def test_media_that_not_everyone_may_hold(tmp_path):
    scheme, said = load(
        tmp_path,
        *("a,Single,3,,card", "a,Single,1,,young", "a,Single,0,,campus"),
        *("reduced,Lift,1,,lift", "s,Single,1,old,gold"),
        riders=["old,Senior,0"],
        media=["card,City Pass", "young,Youth card", "campus,U-Pass", "lift,Lift", "gold,Senior"],
    )
    assert [m.id for m in scheme.media if m.concession] == ["young", "campus", "lift"]
    assert [product.rider for product in scheme.products] == [None] * 4 + ["old"]
    assert "only with --media: campus, lift, young." in said


@pytest.mark.parametrize(
    ("row", "apart", "prepaid"),
    [
        ("b,Campus pass,0", True, True),
        ("b,Monthly,0", True, True),
        ("b,Bronco ID,0", False, True),
        ("b,10-ride ticket,1.5", False, True),
        ("b,10-ride ticket,15", False, False),
        ("b,Free shuttle,0", True, False),
        ("b,Raton Pass shuttle,0", True, False),
        ("b,Youth pass,0,kid", False, False),
    ],
)
def test_what_was_paid_for_elsewhere(tmp_path, row, apart, prepaid):
    scheme, said = load(tmp_path, "a,Single,2", row, riders=["kid,Youth,0"], apart=apart)
    assert [product.prepaid for product in scheme.products] == [False, prepaid]
    assert ("only with --pass: b." in said) == prepaid


def test_a_town_with_no_fares_is_free(tmp_path):
    scheme, said = load(tmp_path, "a,Free pass,0")
    assert (scheme.products[0].prepaid, said) == (False, "")


def test_a_transfer_cannot_start_a_journey(tmp_path):
    scheme, said = load(tmp_path, "a,Single,2", "b,Transfer,0.25")
    assert [rule.transfer_only for rule in scheme.leg_rules] == [False, True]
    assert "cannot start a journey: b." in said


@pytest.mark.parametrize(
    ("riders", "default", "said"),
    [
        (["x,Adult,1", "y,Child,0"], ["x"], ""),
        (["x,Erwachsene,0", "y,Kinder,0"], ["x"], "no category is the default, so 'x'"),
        (["x,Blue,0", "y,Green,0"], ["x"], "no category is the default, so 'x'"),
        (["x,Adult,0", "y,Child,1"], ["x"], "'y' looks like a concession, so 'x' is"),
        (["x,Adult,1", "y,Child,1"], ["x"], "'y' looks like a concession, so 'x' is"),
        (["x,Student,0", "y,Child,0"], [], "a price needs --rider"),
        (["x,Student,1", "y,Child,0"], ["x"], "the default, 'x', looks like a concession"),
        ([], ["x"], "not in rider_categories.txt, named by their ids: 2"),
    ],
)
def test_the_default_rider(tmp_path, riders, default, said):
    scheme, warnings = load(tmp_path, "a,Single,1,y", "a,Single,2,x", riders=riders)
    assert [rider.id for rider in scheme.riders if rider.default] == default
    assert said in warnings if said else not warnings
