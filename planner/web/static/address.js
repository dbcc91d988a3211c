// The address holds the query, under the names that the API uses.

import { encode } from "./api.js";
import { language } from "./settings.js";

/** What the API's journeys and isochrone share. */
const SHARED = [
  "from", "depart", "modes", "walk", "max_walk", "first_wait", "max_transfers", "max_price",
  "avoid", "via", "search", "currency", "rider", "media", "passes", "wheelchair", "walk_speed",
];
const ROUTE = [...SHARED, "to", "arrive", "window", "max_time", "transfer_penalty"];
/** The page sorts the whole front itself. `journey` counts from 1; `reach` is in minutes. */
const ALL = ["from", "to", "order", ...ROUTE, "journey", "reach", "lang"];

const only = (query, names) =>
  Object.fromEntries(names.filter((name) => query[name]).map((name) => [name, query[name]]));

export function readAddress() {
  const query = {};
  for (const [written, value] of new URLSearchParams(location.search)) {
    const name = written.replaceAll("-", "_");
    const adds = query[name] && ["avoid", "modes"].includes(name);
    if (name === "no_walk") query.walk = ["false", "0"].includes(value) ? "" : "false";
    else if (name === "wheelchair") query[name] = ["false", "0", "no"].includes(value) ? "" : "true";
    else if (["pass", "passes"].includes(name)) value && (query.passes ??= []).push(value);
    else query[name] = adds ? `${query[name]},${value}` : value;
  }
  return only(query, ALL);
}

/** `step`: whether the back button should return to the address as it is now. */
export function writeAddress(query, step) {
  const [before, after] = [readAddress(), only(query, ALL)].map(encode);
  if (after !== before) history[step ? "pushState" : "replaceState"](null, "", `?${after}`);
}

const spoken = (parameters) => ({ ...parameters, language: language() });

export const routeParameters = (query) => spoken({ ...only(query, ROUTE), pareto: true });

/** For a time to arrive, the areas are still those from the origin, setting out so long before. */
export function reachParameters(query, minutes) {
  const arrival = Date.parse(`${query.arrive?.replace(" ", "T")}Z`) - 60_000 * query.reach;
  const depart = arrival ? new Date(arrival).toISOString().slice(0, 16) : query.depart;
  return spoken({ ...only({ ...query, depart }, SHARED), minutes });
}
