// A field for a place, with suggestions as one types: the ARIA combobox pattern.

import { get, turns } from "./api.js";
import { html, put } from "./dom.js";
import { badge, stopName } from "./network.js";
import { t } from "./words.js";

const MOST_BADGES = 3;

export const aboutSpot = ({ kind, near }) => [t("spotKind", kind), near].filter(Boolean).join(" · ");

export class PlaceField {
  #found = [];
  #active = -1;
  #turn = turns();
  /** What to send while the field shows that place's name. Null: send what is typed. */
  #place = null;

  constructor(input, onChoice) {
    this.input = input;
    this.onChoice = onChoice;
    this.list = html("ul", { id: `${input.id}-options`, role: "listbox" });
    // Keeps the focus in the field, which would otherwise close the list before the click.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
    input.after(this.list);
    input.spellcheck = false;
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-autocomplete", "list");
    input.setAttribute("aria-controls", this.list.id);
    input.addEventListener("input", () => {
      this.#place = null;
      this.#suggest();
    });
    input.addEventListener("keydown", (event) => this.#key(event));
    input.addEventListener("focus", () => input.select());
    input.addEventListener("blur", () => this.#close());
    this.#close();
  }

  get value() {
    return this.#place ?? this.input.value.trim();
  }

  set value(place) {
    this.#place = place;
    this.input.value = stopName(place);
    this.#close();
  }

  async #suggest() {
    const text = this.input.value.trim();
    if (!text) return this.#close();
    const latest = this.#turn();
    this.#activate(-1);
    // A failure shows when the rider asks for the route.
    const { answer } = await get("places", { text, limit: 7 }).catch(() => ({ answer: [] }));
    if (latest()) this.#show(answer);
  }

  #show(found) {
    // A slow answer must not undo a choice made meanwhile with the arrow keys.
    const marked = this.#found[this.#active]?.place;
    this.#found = found;
    put(this.list, found.map((place, at) => this.#option(place, at)));
    this.list.hidden = !found.length;
    this.input.setAttribute("aria-expanded", found.length > 0);
    this.#activate(found.findIndex(({ place }) => place === marked));
  }

  #option({ place, name, lines, kind, near }, at) {
    const about = kind ? aboutSpot({ kind, near }) : place !== name && place;
    const others = lines.length - MOST_BADGES;
    return html(
      "li",
      { id: `${this.list.id}-${at}`, role: "option", onclick: () => this.#choose(at) },
      html("span", { class: "name" }, name, about && html("small", {}, ` ${about}`)),
      lines.slice(0, MOST_BADGES).map((line) => badge(line.id)),
      others > 0 && html("small", {}, `+${others}`),
    );
  }

  #close() {
    this.#turn();
    this.#show([]);
  }

  #activate(active) {
    this.#active = active;
    const options = [...this.list.children];
    options.forEach((option, at) => option.setAttribute("aria-selected", at === active));
    this.input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
  }

  #choose(at) {
    this.value = this.#found[at].place;
    this.onChoice();
  }

  #key(event) {
    // While Chinese is being composed, these keys belong to the input method.
    if (event.isComposing) return;
    const count = this.#found.length;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (!count) this.#suggest();
      else if (event.key === "ArrowDown") this.#activate((this.#active + 1) % count);
      else this.#activate((this.#active > 0 ? this.#active : count) - 1);
    } else if (["Enter", "Tab"].includes(event.key) && this.#active >= 0) {
      if (event.key === "Enter") event.preventDefault();
      this.#choose(this.#active);
    } else if (["Enter", "Escape"].includes(event.key)) {
      this.#close();
    }
  }
}
