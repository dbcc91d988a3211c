// The form, as a view of a query.

import { byId, html, put } from "./dom.js";
import { BUYER, offerFares, readFares } from "./fares.js";
import { PENALTY } from "./journeys.js";
import { isTimed, network, orderOf, usefulMoment } from "./network.js";
import { PlaceField } from "./suggest.js";
import { t } from "./words.js";

const PLAIN = [
  "max_transfers", "max_time", "max_price", "max_walk", "avoid", "window", "transfer_penalty",
  "walk_speed",
];
const LIMITS = [...PLAIN, "via", "modes", "walk", ...BUYER];

export class Form {
  #fields = byId("query").elements;

  /** `onAsk` gets the part of a query that the form holds. */
  constructor(onAsk) {
    const form = byId("query");
    const ask = (changes) => form.reportValidity() && onAsk({ ...this.#read(), ...changes });
    this.places = Object.fromEntries(
      ["from", "to", "via"].map((name) => [name, new PlaceField(byId(name), () => ask())]),
    );
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      ask();
    });
    form.addEventListener("change", ({ target }) => {
      // A half-typed place, year or time is not yet a question.
      const unfinished = { date: target.value < "1900", time: !target.value }[target.id];
      if (!(target.id in this.places) && !unfinished) ask();
    });
    // The browser cannot point at a bad value that is hidden.
    byId("limits").addEventListener("invalid", () => this.#showLimits(true), true);
    byId("show-limits").onclick = () => this.#showLimits(byId("limits").hidden);
    byId("swap").onclick = () => ask({ from: this.places.to.value, to: this.places.from.value });
    byId("clear-limits").onclick = () =>
      onAsk({ ...this.#read(), ...Object.fromEntries(LIMITS.map((name) => [name, ""])) });
  }

  /** Fit the form to the network. */
  adapt() {
    const { info } = network;
    byId("when").hidden = !info.timetable;
    byId("typical-hours").textContent = info.typical;
    this.#fields.max_walk.placeholder = info.defaults.max_walk;
    this.#fields.transfer_penalty.placeholder = PENALTY;
    const chip = (value) =>
      html("label", {}, html("input", { type: "checkbox", value }), html("span"));
    put(byId("modes"), Object.keys(info.modes).map(chip));
    if (info.timetable) this.setMoment(usefulMoment());
    this.translate();
  }

  translate() {
    for (const box of this.#modes) box.nextSibling.textContent = t("mode", box.value);
    for (const id of ["from", "to"]) byId(id).placeholder = t(network.streets ? "anyPlaceHint" : "placeHint");
  }

  write(query) {
    for (const [name, field] of Object.entries(this.places)) field.value = query[name] ?? "";
    for (const name of PLAIN) this.#fields[name].value = query[name] ?? "";
    this.#fields.order.value = orderOf(query).split(",")[0];
    this.#fields.walk.checked = !["false", "0", "no"].includes(query.walk);
    this.#fields.wheelchair.checked = Boolean(query.wheelchair);
    // A bare list of lines says nothing of steps.
    byId("wheelchair").hidden = !isTimed() && !network.streets && !query.wheelchair;
    byId("limits-name").textContent = t(offerFares(query) ? "limitsAndFares" : "limits");
    const modes = query.modes?.split(",");
    for (const box of this.#modes) box.checked = modes?.includes(box.value) ?? true;

    const timing = ["depart", "arrive"].find((name) => query[name]) ?? "";
    byId("timing").value = timing;
    if (timing) this.setMoment(query[timing]);
    for (const id of ["date", "time", "window"]) byId(id).hidden = !timing;
    byId("typical-hours").hidden = Boolean(timing);

    const count = LIMITS.filter((name) => query[name]).length;
    Object.assign(byId("limit-count"), { textContent: count, hidden: !count });
    byId("clear-limits").hidden = !count;
  }

  /** Mark the field of a parameter as wrong, and no other. */
  blame(parameter) {
    for (const name of ["from", "to", "via", ...PLAIN]) {
      this.#fields[name].setAttribute("aria-invalid", name === parameter);
    }
    if (LIMITS.includes(parameter)) this.#showLimits(true);
  }

  get #modes() {
    return [...byId("modes").querySelectorAll("input")];
  }

  #read() {
    const query = { order: this.#fields.order.value, depart: "", arrive: "", ...readFares() };
    query.wheelchair = this.#fields.wheelchair.checked ? "true" : "";
    for (const [name, field] of Object.entries(this.places)) query[name] = field.value;
    for (const name of PLAIN) query[name] = this.#fields[name].value.trim();
    query.walk = this.#fields.walk.checked ? "" : "false";
    const modes = this.#modes.filter((box) => box.checked).map((box) => box.value);
    query.modes = modes.length < this.#modes.length ? modes.join() : "";
    const timing = network.info?.timetable && byId("timing").value;
    if (timing) {
      const [date, time] = usefulMoment().split(" ");
      query[timing] = `${byId("date").value || date} ${byId("time").value || time}`;
    } else {
      query.window = "";
    }
    return query;
  }

  /** Show "2014-05-27 08:00", "08:00" or "now". A field being typed in is left alone. */
  setMoment(moment) {
    const now = new Date().toLocaleString("sv", { timeZone: network.info.timezone ?? undefined });
    const parts = {
      date: moment.match(/\d{4}-\d\d-\d\d/)?.[0] ?? now.slice(0, 10),
      time: moment.match(/\d?\d:\d\d/)?.[0].padStart(5, "0") ?? now.slice(11, 16),
    };
    for (const [id, value] of Object.entries(parts)) {
      if (byId(id).value !== value) byId(id).value = value;
    }
  }

  #showLimits(open) {
    byId("limits").hidden = !open;
    byId("show-limits").setAttribute("aria-expanded", open);
  }
}
