// "Reachable within N minutes": the control on the map, and the stops that it colours.

import { reachParameters } from "./address.js";
import { get, turns } from "./api.js";
import { byId, html, put } from "./dom.js";
import { stopName } from "./network.js";
import { BANDS } from "./paint.js";
import { t } from "./words.js";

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

    let [bands, caption] = [null, t("reachNeedsStart")];
    if (query.reach && query.from) {
      try {
        const { answer } = await get("reachable", reachParameters(query));
        bands = BANDS.map(() => []);
        for (const stop of answer.stops.filter(({ lat }) => lat !== null)) {
          const band = Math.ceil((BANDS.length * stop.seconds) / (60 * query.reach)) - 1;
          bands[Math.min(band > 0 ? band : 0, BANDS.length - 1)].push(stop);
        }
        caption = t("reached", answer.stops.length, stopName(answer.from));
      } catch (problem) {
        caption = problem.message || t("offline");
      }
    }
    if (!latest()) return;
    byId("reach-count").textContent = caption;
    this.map.showReach(bands);
  }

  #label(minutes) {
    byId("reach-label").textContent = t("reach", minutes);
    const step = (color, at) =>
      html("span", { style: { "--band": color } }, +((minutes * (at + 1)) / BANDS.length).toFixed(1));
    put(byId("reach-scale"), BANDS.map(step));
  }
}
