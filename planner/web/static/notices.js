// What the list of journeys says about itself, and what it says when it is empty.

import { get } from "./api.js";
import { byId, html, put } from "./dom.js";
import { age } from "./live.js";
import { network, placeOf, stopName, usefulMoment } from "./network.js";
import { aboutSpot } from "./suggest.js";
import { t } from "./words.js";

const serverSays = (text) => text && html("p", {}, text);

const button = (text, onclick) => html("button", { type: "button", onclick }, text);

const notice = (title, text, ...more) =>
  html("div", { class: "notice" }, html("h2", {}, title), text && html("p", {}, text), more);

/** `ask` gets the changes to the query that the rider accepts. */
export function drawNotices({ query, answer, problem }, ask) {
  let status = notice(t("start"), t("startHint"));
  if (problem) {
    status = refusal(problem, query, ask);
  } else if (answer?.journeys.length) {
    const count = t(query.window ? "departures" : "found", answer.journeys.length);
    status = html("p", {}, count, legend());
  } else if (answer) {
    status = notice(t("noRoute"), answer.reason, otherDate(query, ask));
  }
  put(byId("status"), status);
  drawAge(answer);
  const local = network.zoned && answer?.journeys[0]?.departure && html("p", {}, t("localTimes"));
  put(byId("notes"), local, answer?.notes?.map(serverSays));
}

export function drawAge(answer) {
  put(byId("age"), answer?.live_age !== undefined && t("liveAge", age(answer.live_age)));
}

function legend() {
  const sample = (kind) => html("span", { class: "bar" }, html("span", { class: kind }));
  const key = (kind) => [sample(kind), t("legend")[kind]];
  return html("span", { class: "legend", "aria-hidden": true }, ["ride", "walk", "wait"].map(key));
}

function refusal({ status, message, parameter, suggestions }, query, ask) {
  if (status === 0 || status === 503) {
    const retry = html("div", {}, button(t("retry"), () => ask({})));
    if (status === 0) return notice(t("offline"), "", retry);
    return notice(t("unavailable"), t("unavailableHint"), retry);
  }
  if (status === 404 && ["from", "to", "via"].includes(parameter)) {
    const names = suggestions.map(stopName);
    const choices = suggestions.map((id, at) => {
      const shared = names.some((name, other) => other !== at && name === names[at]);
      const accept = async () => ask({ [parameter]: await placeOf(id) });
      const title = shared && network.stops.has(id) ? `${names[at]} (${id})` : names[at];
      return button(title, accept);
    });
    describeSpots(query[parameter], suggestions, choices);
    // The server's sentence tells namesakes apart by their lines.
    const namesakes = new Set(names).size < names.length && network.stops.has(suggestions[0]);
    return notice(
      t("unknown", query[parameter]),
      t(choices.length ? "didYouMean" : "noMatch"),
      html("div", {}, choices),
      namesakes && serverSays(message),
    );
  }
  return notice(t("refused"), message, otherDate(query, ask));
}

/** Places of one name differ by their kind and their street. */
async function describeSpots(text, labels, buttons) {
  if (labels.every((label) => network.stops.has(label))) return;
  const { answer } = await get("places", { text, limit: 100 }).catch(() => ({ answer: [] }));
  for (const spot of answer.filter(({ kind }) => kind)) {
    buttons[labels.indexOf(spot.place)]?.append(html("small", {}, ` ${aboutSpot(spot)}`));
  }
}

const askedDay = (query) => (query.depart ?? query.arrive)?.match(/\d{4}-\d\d-\d\d/)?.[0];

/** A way out of a date with no service. */
function otherDate(query, ask) {
  const day = askedDay(query);
  if (!day || !network.info?.timetable || network.dates.includes(day)) return null;
  const better = usefulMoment().slice(0, 10);
  const timing = query.depart ? "depart" : "arrive";
  const accept = () => ask({ [timing]: query[timing].replace(day, better) });
  return html("div", {}, button(t("useDate", better), accept));
}
