// Journeys as cards.

import { directions } from "./directions.js";
import { byId, html, icon, put } from "./dom.js";
import { movesOf, secondsOf, travelled, winsOf } from "./journeys.js";
import { badge, lineStyle } from "./network.js";
import { clock, duration, money, t } from "./words.js";

export function drawCards({ answer, query }, onChoose) {
  const { journeys = [], currency } = answer ?? {};
  // One scale for all, so that the bars can be compared.
  const longest = Math.max(1, ...journeys.map((journey) => journey.seconds));
  // On a timetable the journey that wins on time need not be the shortest.
  const timeTag = (query.arrive && "leavesLast") || (query.depart && "arrivesFirst") || "time";
  const cards = journeys.map((journey, at) => {
    const tags = winsOf(journey, journeys).map((order) => t(order === "time" ? timeTag : order));
    const open = journeys.length === 1;
    return card(journey, { currency, longest, tags, open }, () => onChoose(at));
  });
  put(byId("cards"), cards);
}

export function markCard(chosen) {
  [...byId("cards").children].forEach((element, at) => {
    element.classList.toggle("chosen", at === chosen);
    element.firstChild.setAttribute("aria-pressed", at === chosen);
  });
}

function card(journey, { currency, longest, tags, open }, choose) {
  const day = journey.legs[0]?.departure?.slice(0, 10);
  const details = directions(journey, day);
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
    { class: "card" },
    html(
      "button",
      { class: "choose", type: "button", onclick: choose },
      totals(journey, currency, day),
      sequence(journey, tags),
      bar(journey, longest),
    ),
    journey.legs.length > 0 &&
      html("div", { class: "foot" }, facts(journey), more),
    details,
  );
}

function totals(journey, currency, day) {
  const { departure, arrival, price } = journey;
  const seconds = secondsOf(travelled(journey));
  // Beside clock times in whole minutes, half a minute would look like a mistake.
  const time = duration(day && seconds > 60 ? 60 * Math.round(seconds / 60) : seconds);
  const span = day && `${clock(departure, day)} – ${clock(arrival, day)}`;
  return html(
    "span",
    { class: "totals" },
    html("span", { class: "duration" }, span || time),
    html("span", { class: "soft" }, span && `${time} · `, t("changes", journey.transfers)),
    (price !== null || currency) &&
      html("span", { class: price === null ? "price unknown" : "price" }, money(price, currency)),
  );
}

function sequence(journey, tags) {
  const walk = (seconds) =>
    html(
      "span",
      { class: "on-foot", role: "img", "aria-label": t("walk", duration(seconds)) },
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
  if (journey.tickets.length) parts.push(t("ticketCount", journey.tickets.length));
  return html("span", { class: "soft" }, parts.filter(Boolean).join(" · "));
}
