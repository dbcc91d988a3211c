"""What the name of a product, a medium or a category says of who may use it."""

import re
import unicodedata


def plain(text: str) -> str:
    """Lower case, with no accents, and with the words of an id apart."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("ł", "l")
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", parted))
    return re.sub(r"[^\w+]+|_+", " ", unicodedata.normalize("NFC", bare)).strip()


def _words(spaced: str, unspaced: str = "") -> re.Pattern[str]:
    """In `spaced`, "*" is any ending and "_" a space. `unspaced` may stand inside a word."""
    whole = "|".join(spaced.split()).replace("*", r"\w*").replace("_", " ?")
    return re.compile("|".join([rf"\b(?:{whole})(?![^\W\d])", *unspaced.split()]))


#: The kinds of concession, by the id that an inferred category gets.
_KINDS = {
    "child": _words(
        r"""child* kids? youths? juniors? teen* infants? young_(adult|person|people)s? kind kinder*
        (under_|u)(1[2-9]|2[156])\b(?!_(mi|km|kil|stop)) jugend* enfants? jeunes? nin[oa]s?
        infantil joven* bambin[oi] ragazz[oi] criancas? dziec* barn barne* barnbil* ungdom* lapsi*
        lasten* jove menore?s detsk* детск* дети ребен*""",
        "儿童 兒童 孩童 小児 小人 こども 子供 子ども 어린이 청소년",
    ),
    "student": _words(
        """student* pupils? school(?!_(holiday|day|term))s? k_12 undergrad* schuler* schueler*
        etudiant* scolaires? estudiant* estudant* escolar* uczn* szkoln* opiskelij*
        студен* школьн*""",
        "学生 學生 通学 학생",
    ),
    "senior": _words(
        r"""senior* elder* pensioners? retire* 6\d_(\+|plus|and_o[vl]*) over_6\d older_adults?
        hono?u?red_citizens? rentner* aine(e?s)? jubilad* adultos?_mayor* mayores idos[oa]s?
        anzian* emeryt* пенсион*""",
        "老年 老人 敬老 长者 長者 高齢 シニア 경로",
    ),
    "disabled": _words(
        """disab* medicare handicap* (schwer)?behinder* discapac* deficien* niepelnospr*
        инвалид*""",
        "残疾 殘疾 愛心 障害 障がい 장애",
    ),
    "reduced": _words(
        """concession* low_income veterans? military employees? staff ulgow* ermassig* ermaessig*
        solidaire meia famil*_(numerosa|nombrosa|nombreuse)s? monoparental* льгот*""",
        "优待 優待",
    ),
}
#: These may as well mean a cheaper hour or a transfer.
_LESS = _words(
    "reduced discount* half_(fare|price) reduite?s? reducid[oa] reduzid[oa] ridott[oa] reduziert*",
    "优惠 優惠 割引 할인",
)
_OCCASION = _words(
    "off_peak weekend evening midday night early advance online app card smart* contactless",
    "非高峰 離峰",
)
_ADULT = _words(
    """(?<!young.)(?<!older.)adult[eoai]?s?(?!_mayor) erwachsen* doros* voksen* vuxen* aikui*
    volwassen* взросл*""",
    "成人 大人 어른",
)
_ORDINARY = _words(
    """full regular standard general normal* default base basic public plein inter[oa] inteira
    полн*""",
    "普通 全票 一般 일반",
)
PASS = _words(
    """pass passes upass ecopass unlimited abo abonnement* abono abbonamento passe pase holders?
    freifahrt* semesterticket проездн*""",
    "定期 乘车证 免费卡 정기",
)
#: What is good for many rides or many days, so that no rider pays only a ride's share of it.
BULK = _words(
    r"""(?<!zone.)(?<!zones.)(?<!route.)(?<!line.)([2-9]|\d\d+|ten|multi|multiple)_(ride|trip|day)s?
    \d+_(fahrten*|voyages|viajes|corse|journeys) carnet booklet book_of ticket_book bundle punch*
    weekly monthly quarterly annual yearly (week|month|year|season|semester)_(pass|ticket|card)
    mehrfahrt* streifen* wochenkarte monats* jahres* hebdo* mensuel* annuel* mensual* anual* mensal
    mensile miesieczn* okresow* abo abonnement* abono abbonamento""",
    "回数券 定期 月票 次卡 정기",
)
_TRANSFER = _words(
    "transfers? xfer upgrade umstieg* anschluss* correspondance tra[n]?sbordo przesiadk*",
    "换乘 轉乘 乗継 乗り継ぎ 환승",
)
_TICKET = _words(
    """single one_way no non without with w incl* plus and free_transfers? hours? min* ohne mit sans
    avec sin con""",
)


def concessions(text: str) -> list[str]:
    """The kinds that a plain text names. "Adults and youth" is for everyone."""
    kinds = [kind for kind, words in _KINDS.items() if words.search(text)]
    if _ADULT.search(text):
        return [kind for kind in kinds if kind in ("disabled", "reduced")]
    return kinds


def is_reduced(text: str, medium: bool = False) -> bool:
    return bool(_LESS.search(text)) and (medium or not _OCCASION.search(text))


def is_ordinary(text: str) -> bool:
    named = _ADULT.search(text) or _ORDINARY.search(text)
    return bool(named) and not concessions(text) and not _LESS.search(text)


def is_transfer(text: str) -> bool:
    """A transfer alone, and not a ticket with or without one."""
    return bool(_TRANSFER.search(text)) and not _TICKET.search(text.removeprefix("free "))
