// What live data says of a journey: delays, and the operator's alerts.

import { html, icon } from "./dom.js";
import { lineOf, stopName } from "./network.js";
import { duration, t } from "./words.js";

/** In seconds, by the minutes that the clocks show. `end` is "departure" or "arrival". */
export function delayOf(leg, end) {
  const minute = (moment) => Math.floor(Date.parse(moment) / 60_000);
  const planned = leg?.[`planned_${end}`];
  return planned ? 60 * (minute(leg[end]) - minute(planned)) : null;
}

/** "5 min late", as it leaves or else as it arrives. Null with no live data. */
export function punctuality(leg, named) {
  const delay = delayOf(leg, "departure") || (delayOf(leg, "arrival") ?? delayOf(leg, "departure"));
  if (delay === null && !leg.added) return null;
  let text = delay ? t(delay > 0 ? "late" : "early", duration(Math.abs(delay))) : t("onTime");
  if (leg.added) text = t("added");
  const name = named ? `${lineOf(leg.line).name}: ` : "";
  return html("span", { class: delay ? "live off" : "live" }, name + text);
}

/** Each once, and none of those that were `told` already, to which it adds. */
export const alerts = (legs, told = new Set()) =>
  legs
    .flatMap((leg) => leg.alerts ?? [])
    .filter((alert) => !told.has(JSON.stringify(alert)) && told.add(JSON.stringify(alert)));

export const headline = ({ header }) => html("span", { class: "alert" }, icon("alert"), header || t("alert"));

export function alertInFull(alert) {
  const where = [...new Set(alert.stops.map(stopName))].join(", ");
  const text = [where, alert.description].filter(Boolean).join("\n");
  if (!text) return html("p", {}, headline(alert));
  return html("details", { class: "told" }, html("summary", {}, headline(alert)), html("p", {}, text));
}

export function age(seconds) {
  const days = Math.floor(seconds / 86_400);
  if (days > 1) return t("days", days);
  return seconds < 90 ? t("seconds", Math.max(0, seconds)) : duration(seconds);
}
