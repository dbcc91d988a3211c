// What lies beneath the journey: a sheet of streets, water and lines, a little larger than the view.

import { get } from "./api.js";
import { project } from "./camera.js";

/** The share of the view that is fetched beyond each edge, and the wait for a gesture to end. */
const [MARGIN, PAUSE] = [0.25, 120];
/** A path holds single floats, so it is kept near its own origin, in about pixels. */
export function tracer(origin, scale) {
  const local = ([lon, lat]) => project({ lat, lon }).map((v, axis) => (v - origin[axis]) * scale);
  return ({ type, coordinates }) => {
    const parts = { MultiPoint: [coordinates], MultiPolygon: coordinates.flat() }[type];
    const lines = (parts ?? coordinates).map((line) => line.map(local));
    const path = new Path2D();
    for (const line of lines) line.forEach(([x, y], at) => path[at ? "lineTo" : "moveTo"](x, y));
    return { lines, path };
  };
}

/** In degrees of latitude: about 100 m. */
const AROUND = 0.0009;
const UNWALKED = ["line", "hop", "rail", "river", "coast", "motorway"];

/** The name of the nearest street, if one is close. The sheet in view may be too coarse to say. */
export async function streetNear({ lat, lon }) {
  const squeeze = Math.cos((lat * Math.PI) / 180);
  const [west, east] = [-1, 1].map((way) => lon + (way * AROUND) / squeeze);
  const box = { west, south: lat - AROUND, east, north: lat + AROUND };
  const found = await get("map", box).catch(() => null);
  let [nearest, least] = [null, AROUND];
  for (const { geometry, properties: { kind, name } } of found?.answer.features ?? []) {
    if (!name || geometry.type !== "MultiLineString" || UNWALKED.includes(kind)) continue;
    for (const line of geometry.coordinates) {
      const points = line.map(([x, y]) => [(x - lon) * squeeze, y - lat]);
      const gap = Math.min(...points.slice(1).map((point, at) => fromOrigin(points[at], point)));
      if (gap < least) [nearest, least] = [name, gap];
    }
  }
  return nearest;
}

/** How near a segment comes to 0,0. */
function fromOrigin([x, y], [u, v]) {
  const [across, up] = [u - x, v - y];
  const share = Math.max(0, Math.min(1, -(x * across + y * up) / (across ** 2 + up ** 2) || 0));
  return Math.hypot(x + share * across, y + share * up);
}

export class Sheets {
  /** {origin, scale, corners, kinds}, where `kinds` maps each to its features. Null: none yet. */
  current = null;
  #timer = 0;
  #asking = false;
  #edition = 0;

  constructor(camera, onChange) {
    Object.assign(this, { camera, onChange });
  }

  get busy() {
    return this.#asking || this.#timer !== 0;
  }

  forget() {
    this.current = null;
    this.#edition++;
  }

  /** Fetch another sheet if the view has left this one, or its scale. */
  follow() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    if (this.#asking || this.#suits()) return;
    this.#timer = setTimeout(() => this.#fetch(), this.current ? PAUSE : 0);
  }

  #suits() {
    const { camera, current } = this;
    if (!camera.width || !camera.height) return true;
    if (!current || Math.abs(Math.log2(camera.scale / current.scale)) > 0.4) return false;
    const [[left, top], [right, bottom]] = current.corners.map((point) => camera.toScreen(point));
    return left <= 0 && top <= 0 && right >= camera.width && bottom >= camera.height;
  }

  async #fetch() {
    const { camera } = this;
    const [{ x, y, scale }, edition] = [camera, this.#edition];
    const [across, down] = [camera.width, camera.height].map((size) => size * (0.5 + MARGIN));
    const corners = [-1, 1].map((way) => [x + (way * across) / scale, y + (way * down) / scale]);
    const [first, last] = corners.map((corner) => camera.toEarth(camera.toScreen(corner)));
    const [west, east] = [first.lon, last.lon].map((lon) => Math.max(-180, Math.min(180, lon)));
    const pixels = Math.min(Math.ceil(((east - west) / 360) * scale), 8192);
    [this.#timer, this.#asking] = [0, true];
    const box = { west, south: last.lat, east, north: first.lat, pixels };
    // A failure leaves the old sheet, and the next move tries again.
    const found = await get("map", box).catch(() => null);
    this.#asking = false;
    if (found && edition === this.#edition) {
      const trace = tracer([x, y], scale);
      const features = found.answer.features.map((f) => ({ ...f.properties, ...trace(f.geometry) }));
      const kinds = Map.groupBy(features, ({ kind }) => kind);
      this.current = { origin: [x, y], scale, corners, kinds };
    }
    if (found) this.follow();
    this.onChange();
  }
}
