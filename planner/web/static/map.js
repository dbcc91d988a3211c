// The map: what it shows, and what its controls do.

import { turns } from "./api.js";
import { Camera, project, steer } from "./camera.js";
import { byId, html, put } from "./dom.js";
import { movesOf } from "./journeys.js";
import { network, placeOf, stopName } from "./network.js";
import { paint } from "./paint.js";
import { Sheets, streetNear, tracer } from "./sheet.js";
import { Tiles } from "./tiles.js";
import { t } from "./words.js";

const NEAR = 12;

export class NetworkMap {
  #canvas = byId("map").querySelector("canvas");
  #camera = new Camera();
  #sheets = new Sheets(this.#camera, () => this.draw());
  #scene = { stops: [], steps: [], reach: null, hovered: null, tiles: null };
  /** "journey" or "network" while the view is fitted to that; null once the rider moves it. */
  #fitted = "journey";
  #frame = 0;
  #spot = null;
  #turn = turns();
  /** No sheet is fetched for the view that the first answer is about to replace. */
  #started = false;

  /** `onPlace` gets {from} or {to} when the rider picks one on the map. */
  constructor(onPlace) {
    const moved = () => {
      this.#fitted = null;
      this.#moved();
    };
    const zoom = (factor) => () => {
      this.#camera.zoom(factor);
      moved();
    };
    steer(this.#canvas, this.#camera, {
      moved,
      tapped: (pixel) => this.#offer(pixel),
      hovered: (pixel) => this.#hover(pixel),
      fit: () => this.#fit("journey"),
    });
    byId("zoom-in").onclick = zoom(1.6);
    byId("zoom-out").onclick = zoom(1 / 1.6);
    byId("fit").onclick = () => this.#fit(this.#fitted === "journey" ? "network" : "journey");
    for (const button of byId("spot").querySelectorAll("button")) {
      button.onclick = async () => {
        byId("spot").hidden = true;
        onPlace({ [button.value]: await placeOf(this.#spot) });
      };
    }
    new ResizeObserver(() => this.#fit(this.#fitted)).observe(this.#canvas);
  }

  /** Take in the network. */
  adapt() {
    const stops = [...network.stops.values()];
    // An entrance is no place to choose, and shows only on a journey's way.
    const drawn = stops.filter((stop) => stop.lat !== null && !stop.entrance);
    this.#scene.stops = drawn.map((stop) => ({ stop, point: project(stop) }));
    const { tiles } = network.background;
    this.#scene.tiles = tiles && new Tiles(tiles, () => this.draw());
    this.#sheets.forget();
    this.translate();
    this.#fit("journey");
  }

  translate() {
    const link = { href: "https://www.openstreetmap.org/copyright", target: "_blank" };
    const { credit } = network.background ?? {};
    const own = network.streets && html("a", link, t("osmCredit"));
    const other = !(own && credit === own.textContent) && credit && html("span", {}, credit);
    put(byId("credit"), own, other).hidden = !own && !other;
  }

  showJourney(journey, keepView = false) {
    const placed = (step) => (step.path ?? []).map(([lat, lon]) => project({ lat, lon }));
    this.#started = true;
    const steps = journey ? movesOf(journey) : [];
    this.#scene.steps = steps.map((step) => ({ ...step, points: placed(step) }));
    this.#fit(keepView ? this.#fitted : "journey");
  }

  /** GeoJSON polygons, from the nearest band to the farthest, or null. */
  showReach(areas) {
    const points = areas?.at(-1).coordinates.flat(2).map(([lon, lat]) => project({ lat, lon }));
    const [origin, scale] = [points?.[0] ?? [0, 0], 1e7];
    const paths = areas?.map(tracer(origin, scale)).map(({ path }) => path);
    this.#scene.reach = areas && { origin, scale, points, paths };
    this.#fit(this.#fitted);
  }

  draw() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      const { width, height } = this.#camera;
      this.#canvas.width = Math.round(width * devicePixelRatio);
      this.#canvas.height = Math.round(height * devicePixelRatio);
      const context = this.#canvas.getContext("2d");
      context.scale(devicePixelRatio, devicePixelRatio);
      const covered = [...byId("map").querySelectorAll(".floating:not([hidden])")].map((box) => [
        box.offsetLeft, box.offsetTop, box.offsetWidth, box.offsetHeight,
      ]);
      paint(context, this.#camera, { ...this.#scene, sheet: this.#sheets.current, covered });
      byId("map").setAttribute("aria-busy", this.#sheets.busy);
    });
  }

  #moved() {
    this.#turn();
    byId("spot").hidden = true;
    this.#scene.hovered = null;
    if (this.#started) this.#sheets.follow();
    this.draw();
  }

  #fit(what) {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    Object.assign(this.#camera, { width, height });
    this.#fitted = what;
    if (what) {
      const { steps, reach, stops } = this.#scene;
      const own = [...steps.flatMap((step) => step.points), ...(reach?.points ?? [])];
      const shown = what === "journey" ? own : [];
      // Feeds put a stop of unknown position at 0,0.
      const drawn = ({ stop }) => stop.lat || stop.lon;
      const placed = () => stops.filter(drawn).map(({ point }) => point);
      // A feed may reach far beyond its streets, and they are what a rider knows.
      const [west, south, east, north] = network.streets ?? [];
      const town = () => [project({ lat: south, lon: west }), project({ lat: north, lon: east })];
      // On a narrow map the open control of the reach leaves no room beside it.
      const { offsetWidth, offsetHeight } = byId("reach");
      const top = offsetWidth > width / 2 ? offsetHeight : 30;
      this.#camera.fit(shown.length ? shown : network.streets ? town() : placed(), top);
    }
    this.#moved();
  }

  #stopAt([left, top]) {
    let [nearest, least] = [null, NEAR];
    for (const entry of this.#scene.stops) {
      const [x, y] = this.#camera.toScreen(entry.point);
      const distance = Math.hypot(x - left, y - top);
      if (distance < least) [nearest, least] = [entry, distance];
    }
    return nearest;
  }

  #hover(pixel) {
    const hovered = pixel && this.#stopAt(pixel);
    if (hovered === this.#scene.hovered) return;
    this.#scene.hovered = hovered;
    this.#canvas.classList.toggle("over-stop", Boolean(hovered));
    this.draw();
  }

  /** Offer the stop under a pixel, or else the spot itself, as an end of the journey. */
  async #offer(pixel) {
    const popup = byId("spot");
    const near = this.#stopAt(pixel);
    const [dismissed, latest] = [!near && !popup.hidden, this.#turn()];
    popup.hidden = true;
    if (dismissed) return;
    const { lat, lon } = this.#camera.toEarth(pixel);
    const point = `${lat.toFixed(5)},${lon.toFixed(5)}`;
    const street = !near && network.streets && (await streetNear({ lat, lon }));
    if (!latest()) return;
    this.#spot = near?.stop.id ?? (street ? `${street} (${point})` : point);
    popup.hidden = false;
    popup.firstElementChild.textContent = stopName(this.#spot);
    const half = popup.offsetWidth / 2 + 4;
    popup.style.left = `${Math.max(half, Math.min(pixel[0], this.#camera.width - half))}px`;
    popup.style.top = `${Math.max(pixel[1], popup.offsetHeight + 16)}px`;
  }
}
