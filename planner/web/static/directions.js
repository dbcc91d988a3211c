// A journey's details: where to board and get off, the stops between, and the tickets.

import { html, icon } from "./dom.js";
import { tickets } from "./fares.js";
import { stepsOf } from "./journeys.js";
import { alertInFull, alerts, delayOf, punctuality } from "./live.js";
import { badge, lineStyle, network, stopName } from "./network.js";
import { clock, distance, duration, t } from "./words.js";

export function directions(journey, day) {
  const [rows, told] = [[], new Set()];
  let elapsed = 0;
  /** Between the step that arrives and the one that leaves. */
  const call = (stop, moment, before, after) => {
    const at = moment ? clock(moment, day) : t("hoursAndMinutes", 0, +(elapsed / 60).toFixed(1));
    const about = moment && [before, after].some((ride) => ride?.headway) ? "~" : "";
    const platform = network.stops.get(stop)?.platform;
    const sign = platform && html("span", { class: "platform" }, " ", t("platform", platform));
    const [ride, end] = before?.kind === "ride" ? [before, "arrival"] : [after, "departure"];
    const planned = delayOf(ride, end) && clock(ride[`planned_${end}`], day);
    const was = planned && html("s", { title: t("planned", planned) }, planned);
    rows.push(row({ class: "call" }, [about + at, was || null], stopName(stop), sign));
  };
  const steps = stepsOf(journey);
  if (steps.length) call(steps[0].from, steps[0].departure, null, steps[0]);
  for (const [at, step] of steps.entries()) {
    const rides = step.kind === "ride";
    const news = alerts(step.legs ?? [step], told).map(alertInFull);
    // A pause of less than a minute is no step.
    if (!rides && step.from === step.to && !step.walk && !step.wait && !news.length) continue;
    rows.push(rides ? ride(step, news) : gap(step, news));
    elapsed += rides ? step.seconds : step.walk + step.wait;
    call(step.to, step.arrival, step, steps[at + 1]);
  }
  return html(
    "div",
    { class: "details" },
    html("ol", { class: "directions" }, rows),
    journey.tickets.length > 0 && tickets(journey, day),
  );
}

const row = (attributes, at, ...content) =>
  html(
    "li",
    attributes,
    html("span", { class: "at" }, at),
    html("span", { class: "mark" }),
    html("div", {}, content),
  );

function ride(leg, news) {
  const summary = `${t("stops", leg.stops.length - 1)} · ${duration(leg.seconds || 60)}`;
  const remarks = ["connection", "pickup", "drop_off"].map((kind) => t(kind)[leg[kind]]);
  const between = leg.stops.slice(1, -1).map((stop) => html("li", {}, stopName(stop)));
  return row(
    { class: "step ride", style: lineStyle(leg.line) },
    "",
    leg.stay_seated && html("p", {}, t("staySeated")),
    html("p", {}, badge(leg.line), leg.headsign && ` ${t("towards", leg.headsign.replace(/^to(wards?)? /i, ""))}`),
    punctuality(leg) && html("p", {}, punctuality(leg)),
    news,
    unknownAccess([leg]),
    leg.headway && html("p", {}, t("every", duration(leg.headway))),
    remarks.map((text) => text && html("p", { class: "remark" }, text)),
    between.length
      ? html("details", {}, html("summary", {}, summary), html("ol", {}, between))
      : html("p", {}, summary),
  );
}

function gap({ from, to, walk, wait, legs }, news) {
  const walks = legs.filter((leg) => leg.kind === "walk" && leg.from !== leg.to);
  const metres = walks.reduce((sum, leg) => sum + leg.metres, 0);
  const streets = [...new Set(walks.flatMap((leg) => leg.streets ?? []))];
  const parts = [
    from === to ? walk && t("change", duration(walk)) : t("walk", duration(walk || 60)),
    metres && distance(metres),
    wait && t("wait", duration(wait)),
  ];
  return row(
    { class: "step" },
    "",
    html("p", {}, parts.filter(Boolean).join(" · ")),
    streets.length > 0 && html("p", {}, t("along", streets)),
    news,
    unknownAccess(legs),
  );
}

function unknownAccess(legs) {
  const named = (leg) => (part) => t("accessPart")[part] ?? stopName(leg[part]);
  const parts = [...new Set(legs.flatMap((leg) => leg.access_unknown?.map(named(leg)) ?? []))];
  return parts.length > 0 && html("p", { class: "access" }, icon("wheelchair"), t("accessUnknown", parts));
}
