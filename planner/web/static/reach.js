// "Reachable within N minutes": the control on the map, and the areas that it colours.

import { reachParameters } from "./address.js";
import { get, turns } from "./api.js";
import { byId, html, put } from "./dom.js";
import { isBarePoint, stopName } from "./network.js";
import { BANDS } from "./paint.js";
import { t } from "./words.js";

const limitsOf = (minutes) => BANDS.map((_, at) => +((minutes * (at + 1)) / BANDS.length).toFixed(1));

export class Reach {
  #turn = turns();

  /** `onChange` gets the minutes, or "" for off. */
  constructor(map, onChange) {
    this.map = map;
    const [on, minutes] = [byId("reach-on"), byId("reach-minutes")];
    on.onchange = minutes.onchange = () => onChange(on.checked ? minutes.value : "");
    minutes.oninput = () => this.#label(minutes.value);
  }

  async show(query) {
    const latest = this.#turn();
    byId("reach-on").checked = Boolean(query.reach);
    byId("reach-detail").hidden = !query.reach;
    if (query.reach) byId("reach-minutes").value = query.reach;
    this.#label(query.reach ?? byId("reach-minutes").value);

    let [areas, caption] = [null, t("reachNeedsStart")];
    if (query.reach && query.from) {
      try {
        const { answer } = await get("isochrone", reachParameters(query, limitsOf(query.reach)));
        areas = answer.features.map(({ geometry }) => geometry).reverse();
        const start = isBarePoint(answer.origin) ? t("theStart") : stopName(answer.origin);
        const reached = t("reached", answer.features[0].properties.km2, start);
        caption = [reached, answer.notes?.map((note) => html("small", {}, note))];
      } catch (problem) {
        // The list of journeys offers the places that may be meant.
        if (problem.parameter !== "from") caption = problem.message || t("offline");
      }
    }
    if (!latest()) return;
    put(byId("reach-count"), caption);
    this.map.showReach(areas);
  }

  #label(minutes) {
    byId("reach-label").textContent = t("reach", minutes);
    const step = (limit, at) => html("span", { style: { "--band": BANDS[at] } }, limit);
    put(byId("reach-scale"), limitsOf(minutes).map(step));
  }
}
