// Who pays: the choices in the form, and how a journey's tickets add up.

import { byId, dotted, html, icon, put } from "./dom.js";
import { badge, isTimed, network } from "./network.js";
import { clock, duration, money, t } from "./words.js";

const KINDS = { rider: "riders", media: "media", passes: "products" };
export const BUYER = Object.keys(KINDS);

/** More plain tickets than these are a table of prices, in which nobody would look for a pass. */
const MOST_TICKETS = 30;

function choices(kind) {
  const all = network.fares[kind];
  if (kind !== "products") return all.filter((each) => !each.default);
  const [rides, plain] = ["ride", "ticket"].map((sort) => all.filter((each) => each.kind === sort));
  return isTimed() && plain.length <= MOST_TICKETS ? [...rides, ...plain] : rides;
}

/** A choice is offered only where the network has one to make. Says whether any is. */
export function offerFares(query) {
  for (const [name, kind] of Object.entries(KINDS)) {
    const known = choices(kind);
    const option = ({ id, name: text, prices = [] }) => {
      const shared = known.some((other) => other.id !== id && other.name === text);
      // A ticket of Fares v1 has only an id, and a rider knows it by its price.
      const cost = text === id && prices.length === 1 && money(prices[0].price, prices[0].currency);
      const hint = shared ? id : cost;
      return html("option", { value: id }, text || id, hint && ` (${hint})`);
    };
    const usual = network.fares[kind].find((each) => each.default)?.name;
    const select = (value) => {
      // An address may name a choice in another way, or the default.
      const listed = !value || known.some(({ id }) => id === value);
      const first = html("option", { value: "" }, usual || t("anyBuyer")[name]);
      const options = [first, known.map(option), !listed && option({ id: value })];
      return Object.assign(html("select", { "aria-label": t(name) }, options), { value });
    };
    // There is always room for one more pass.
    const values = name === "passes" ? [...(query.passes ?? []), ""] : [query[name] ?? ""];
    const host = byId(name);
    const focused = [...host.children].indexOf(document.activeElement);
    put(host, html("span", {}, t(name)), values.map(select));
    host.children[focused]?.focus();
    host.hidden = known.length < (name === "media" ? 2 : 1) && !query[name];
  }
  return BUYER.some((name) => !byId(name).hidden);
}

export function readFares() {
  const chosen = (name) => [...byId(name).querySelectorAll("select")].map(({ value }) => value);
  const passes = [...new Set(chosen("passes"))].filter(Boolean);
  return { rider: chosen("rider")[0], media: chosen("media")[0], passes: passes.length ? passes : "" };
}

export function tickets(journey, day) {
  // Each feed has its own names for riders and media. Where there is one buyer, it is said once.
  const buyers = new Set(journey.tickets.map(buyerOf).filter(Boolean));
  const item = (ticket) => {
    const { fare, name, legs, price, currency } = ticket;
    const remarks = [buyers.size > 1 && buyerOf(ticket), ...remarksOn(ticket, day)].filter(Boolean);
    return html(
      "li",
      { title: fare },
      icon("ticket"),
      html(
        "div",
        {},
        html("p", {}, legs.map((at) => badge(journey.legs[at].line)), name && html("span", {}, name)),
        remarks.map((text) => html("p", { class: "soft" }, text)),
      ),
      html("b", {}, money(price, currency)),
    );
  };
  const { length, 0: first } = journey.tickets;
  const sum = [html("div", {}, t("total")), html("b", {}, money(journey.price, first.currency))];
  return html(
    "ul",
    { class: "tickets", "aria-label": t("tickets") },
    journey.tickets.map(item),
    length > 1 && html("li", { class: "sum" }, sum),
    buyers.size === 1 && html("li", { class: "buyer soft" }, ...buyers),
  );
}

const buyerOf = ({ held, rider, medium }) =>
  !held && [rider, medium && t("paidWith", medium)].filter(Boolean).join(" · ");

function remarksOn(ticket, day) {
  const { price, currency, full_price: full, good_until: until, good_for: time } = ticket;
  const [usual, change] = [full ?? price, Math.abs(price - full)].map((sum) => money(sum, currency));
  const terms = (full ?? price) !== price && t(full > price ? "discount" : "surcharge", usual, change);
  const transfer = ticket.transfer && (ticket.transfer_name || t("transferPrice"));
  return [
    ticket.held && t("held"),
    (terms || (transfer && transfer !== ticket.name)) && dotted(transfer !== ticket.name && transfer, terms),
    until ? t("goodUntil", clock(until, day), ticket.to_alight) : time && t("goodFor", duration(time), ticket.to_alight),
  ];
}
