// The names, places and colours behind the ids in an answer.

import { get } from "./api.js";
import { html } from "./dom.js";

// For lines that have no colour of their own.
const PALETTE = [
  "1f6feb", "d9480f", "0f8a5f", "8b46d9", "d6336c", "0b8499",
  "e0a800", "5c8a0a", "8a5a44",
];

/** Black or white, whichever reads better on a colour. */
function inkOn(hex) {
  const [r, g, b] = hex.match(/../g).map((pair) => (parseInt(pair, 16) / 255) ** 2.2);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b > 0.25 ? "#111" : "#fff";
}

export const network = { digest: null, info: null, stops: new Map(), lines: new Map() };

export async function fetchNetwork() {
  const paths = ["network", "info", "fares", "background"];
  const [{ answer, digest }, info, fares, background] = await Promise.all(paths.map((p) => get(p)));
  const lines = answer.lines.map((line, at) => {
    const hex = /^[0-9a-f]{6}$/i.test(line.color) ? line.color : PALETTE[at % PALETTE.length];
    return [line.id, { ...line, color: `#${hex}`, ink: inkOn(hex) }];
  });
  Object.assign(network, {
    digest,
    info: info.answer,
    stops: new Map(answer.stops.map((stop) => [stop.id, stop])),
    lines: new Map(lines),
    dates: answer.dates,
    zoned: answer.zoned,
    streets: answer.streets,
    fares: fares.answer,
    background: background.answer,
    example: answer.example,
  });
}

/** Whether the times come from a timetable, as they are or as averages. */
export const isTimed = () => Boolean(network.info?.timetable);

export const orderOf = (query) => query.order || (isTimed() ? "balanced" : "time");

export const isBarePoint = (id) => !network.stops.has(id) && /^-?[\d.]+,-?[\d.]+$/.test(id);

/** A point that has a name is written "Name (lat,lon)". */
export const stopName = (id) =>
  network.stops.get(id)?.name || id.replace(/(?<=\S) \(-?[\d.]+, ?-?[\d.]+\)$/, "");

/** What to ask for when a rider points at a stop: its name, if that takes in other platforms. */
export async function placeOf(id) {
  if (!network.stops.has(id)) return id;
  const { answer } = await get("places", { text: id }).catch(() => ({ answer: [] }));
  const place = answer.find(({ stops }) => stops.includes(id));
  return place?.place ?? id;
}

export const lineOf = (id) => network.lines.get(id) ?? { name: id, color: "#667", ink: "#fff" };

export const lineStyle = (id) => ({ "--line": lineOf(id).color, "--on-line": lineOf(id).ink });

export const badge = (id) => html("span", { class: "badge", style: lineStyle(id) }, lineOf(id).name);

/** "2014-05-27 08:00": now if today has service, else a moment on a date that has. */
export function usefulMoment() {
  const timeZone = network.info.timezone;
  const now = new Date().toLocaleString("sv", { timeZone }).slice(0, 16);
  if (network.dates.includes(now.slice(0, 10))) return now;
  return network.example.depart ?? `${network.dates[0]} 08:00`;
}
