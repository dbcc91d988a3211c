// Journeys as cards.

import { directions } from "./directions.js";
import { byId, dotted, html, icon, put } from "./dom.js";
import { isFarWorse, movesOf, secondsOf, travelled, winsOf } from "./journeys.js";
import { alerts, headline, punctuality } from "./live.js";
import { badge, isTimed, lineOf, lineStyle, orderOf } from "./network.js";
import { clock, dayName, duration, money, t } from "./words.js";

/** The details have them all. */
const MOST_ALERTS = 2;

export const openCards = () =>
  [...byId("cards").children].map((card) => !card.querySelector(".details").hidden);

export function drawCards({ answer, query }, onChoose, opened = []) {
  const { journeys = [], currency } = answer ?? {};
  const led = orderOf(query) === "balanced" && !query.window && journeys.length > 1;
  const brief = journeys.map((journey) => led && isTimed() && isFarWorse(journey, journeys[0]));
  // One scale for all, so that the bars can be compared.
  const longest = Math.max(1, ...journeys.map(({ legs }, at) => (brief[at] ? 0 : secondsOf(legs))));
  const tagOf = {
    transfers: "transfers",
    // On a timetable the journey that wins on time need not be the shortest.
    time: (query.arrive && "leavesLast") || (query.depart && "arrivesFirst") || "time",
    price: journeys.some(({ price }) => price === null) ? "lowestKnown" : "price",
  };
  const cards = journeys.map((journey, at) => {
    const wins = winsOf(journey, journeys).map((order) => tagOf[order]);
    const tags = (led && at === 0 ? ["recommended", ...wins] : wins).map((tag) => t(tag));
    const asked = query.arrive ? journey.legs.at(-1)?.arrival : journey.legs[0]?.departure;
    const open = opened[at] ?? journeys.length === 1;
    const look = { open, brief: brief[at], day: asked?.slice(0, 10) };
    return card(journey, { currency, longest, tags, ...look }, () => onChoose(at));
  });
  put(byId("cards"), cards);
}

export function markCard(chosen) {
  [...byId("cards").children].forEach((element, at) => {
    element.classList.toggle("chosen", at === chosen);
    element.firstChild.setAttribute("aria-pressed", at === chosen);
  });
}

function card(journey, { currency, longest, tags, open, brief, day }, choose) {
  // A journey on another day says which, and its clock times count from there.
  const own = journey.departure?.slice(0, 10);
  const details = directions(journey, own);
  const remarks = warnings(journey).join(" · ");
  const delays = journey.legs.map((leg) => punctuality(leg, true)).filter(Boolean);
  const news = [...delays, ...alerts(journey.legs).slice(0, MOST_ALERTS).map(headline)];
  const toggle = () => {
    details.hidden = !details.hidden;
    more.setAttribute("aria-expanded", !details.hidden);
    choose();
  };
  details.hidden = !open || !journey.legs.length;
  const more = html(
    "button",
    { class: "more link", type: "button", "aria-expanded": !details.hidden, onclick: toggle },
    t("details"),
    icon("chevron"),
  );
  return html(
    "li",
    { class: brief ? "card brief" : "card" },
    html(
      "button",
      { class: "choose", type: "button", onclick: choose },
      own !== day && day && html("span", { class: "day" }, dayName(own)),
      totals(journey, currency, own),
      sequence(journey, tags),
      !brief && bar(journey, longest),
      remarks && html("span", { class: "soft" }, remarks),
      news.length > 0 && html("span", { class: "news" }, news),
    ),
    journey.legs.length > 0 &&
      html("div", { class: "foot" }, facts(journey), more),
    details,
  );
}

function totals(journey, currency, day) {
  const { departure, arrival, price } = journey;
  const time = duration(secondsOf(travelled(journey)) || (journey.legs.length && 60));
  const about = journey.legs.some((leg) => leg.headway) ? "~" : "";
  const span = day && `${about}${clock(departure, day)} – ${clock(arrival, day)}`;
  return html(
    "span",
    { class: "totals" },
    html("span", { class: "duration" }, span || time),
    html("span", { class: "soft" }, dotted(span && time, t("changes", journey.transfers))),
    (price !== null || currency) &&
      html("span", { class: price === null ? "price unknown" : "price" }, money(price, currency)),
  );
}

/** What a rider must know before choosing, without opening the details. */
function warnings({ legs }) {
  const name = (leg) => lineOf(leg.line).name;
  const every = (leg) => leg.headway && `${name(leg)}: ${t("every", duration(leg.headway))}`;
  return [
    ...new Set(legs.map(every)),
    legs.some((leg) => [leg.pickup, leg.drop_off].includes("phone")) && t("mustPhone"),
    legs.some((leg) => leg.access_unknown) && t("accessPartlyUnknown"),
  ].filter(Boolean);
}

function sequence(journey, tags) {
  const walk = (seconds) =>
    html(
      "span",
      { class: "on-foot", role: "img", "aria-label": t("walk", duration(seconds || 60)) },
      icon("walk"),
      Math.max(1, Math.round(seconds / 60)),
    );
  const tag = (text) => html("span", { class: "tag" }, text);
  const parts = movesOf(journey).map((step, at) => {
    const joint = at > 0 && icon(step.stay_seated ? "seated" : "chevron");
    return [joint, step.kind === "ride" ? badge(step.line) : walk(step.walk)];
  });
  return html(
    "span",
    { class: "sequence" },
    parts.length ? parts : t("alreadyThere"),
    tags.length > 0 && html("span", { class: "tags" }, tags.map(tag)),
  );
}

function bar(journey, longest) {
  const parts = journey.legs.map(({ kind, line, seconds }) =>
    html("span", {
      class: kind,
      style: { width: `${(100 * seconds) / longest}%`, ...(line && lineStyle(line)) },
    }),
  );
  return html("span", { class: "bar", "aria-hidden": true }, parts);
}

function facts(journey) {
  const legs = travelled(journey);
  const total = (kind) => secondsOf(legs.filter((leg) => leg.kind === kind));
  const parts = ["walk", "wait"].map((kind) => total(kind) && t(kind, duration(total(kind))));
  const bought = journey.tickets.filter(({ held, transfer, price }) => !held && (!transfer || price > 0));
  const media = new Set(bought.map(({ medium }) => medium));
  return html("span", { class: "soft" }, dotted(...parts, bought.length && t("ticketCount", bought.length), ...media));
}
