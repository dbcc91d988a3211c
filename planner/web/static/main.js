// The page's one flow: a control changes the address, and the address decides what is shown.

import { readAddress, routeParameters, writeAddress } from "./address.js";
import { Problem, get, turns } from "./api.js";
import { drawCards, markCard, openCards } from "./cards.js";
import { byId, icon } from "./dom.js";
import { Form } from "./form.js";
import { inWholeMinutes, ranked } from "./journeys.js";
import { NetworkMap } from "./map.js";
import { fetchNetwork, isTimed, network, orderOf, stopName, usefulMoment } from "./network.js";
import { drawAge, drawNotices } from "./notices.js";
import { drawPlot, markPoint } from "./plot.js";
import { Reach } from "./reach.js";
import { systemDark, toggleLanguage, toggleTheme } from "./settings.js";
import { drawStrip } from "./strip.js";
import { t, translatePage } from "./words.js";

const HEALTH_EVERY = 10_000;

/** The query that was last answered, with its answer or its problem. */
let shown = { query: {} };
const turn = turns();
const form = new Form(ask);
const map = new NetworkMap(ask);
const reach = new Reach(map, (minutes) => {
  writeAddress({ ...readAddress(), reach: minutes }, false);
  reach.show(readAddress());
});

function ask(changes) {
  writeAddress({ ...readAddress(), ...changes, journey: "" }, true);
  follow();
}

/** Show what the address asks for. */
async function follow() {
  const latest = turn();
  byId("results").setAttribute("aria-busy", true);
  const next = { query: readAddress() };
  try {
    if (!network.info) await adoptNetwork();
    if (!latest()) return;
    const query = (next.query = queryOrExample());
    form.write(query);
    if (query.from && query.to) {
      const answer = await answerTo(query);
      // The server has read the time, however it was written.
      const legs = answer.journeys[0]?.legs ?? [];
      const asked = query.arrive ? legs.at(-1)?.arrival : legs[0]?.departure;
      const plain = /^\d{4}-\d\d-\d\d \d\d:\d\d$/.test(query.arrive ?? query.depart);
      if (asked && !plain && latest()) form.setMoment(asked);
      next.answer = answer;
    }
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    next.problem = problem;
  }
  if (!latest()) return;
  shown = next;
  draw();
  byId("results").setAttribute("aria-busy", false);
}

async function answerTo(query) {
  const { answer, digest } = await get("journeys", routeParameters(query));
  if (digest !== network.digest) await adoptNetwork();
  // The departures of a window stay in the order of the clock.
  const order = orderOf(query);
  if (!query.window) answer.journeys = ranked(answer.journeys, order, query.transfer_penalty);
  if (isTimed()) answer.journeys = answer.journeys.map(inWholeMinutes);
  return answer;
}

/** Ask again for newer live data, and leave the form, the open details and the view as they are. */
async function refresh() {
  const before = shown;
  const answer = await answerTo(before.query);
  if (shown !== before) return;
  shown = { ...before, answer };
  drawAge(answer);
  const told = ({ journeys, notes }) => JSON.stringify([journeys, notes]);
  if (told(answer) === told(before.answer)) return;
  drawNotices(shown, ask);
  drawCards(shown, choose, openCards());
  drawDiagrams();
  if (network.info.coordinates) map.showJourney(answer.journeys[chosen()], true);
}

function queryOrExample() {
  const query = readAddress();
  if (Object.keys(query).some((name) => name !== "lang")) return query;
  const { example } = network;
  writeAddress({ ...query, ...example, depart: example.depart && usefulMoment() }, false);
  return readAddress();
}

async function adoptNetwork() {
  await fetchNetwork();
  byId("map").hidden = !network.info.coordinates;
  byId("strip").hidden = network.info.coordinates;
  form.adapt();
  form.write(readAddress());
  map.adapt();
}

function draw() {
  const { query, answer, problem } = shown;
  const { info } = network;
  const ends = answer && `${stopName(answer.from)} → ${stopName(answer.to)}`;
  document.title = [ends, info?.name, "planner"].filter(Boolean).join(" · ");
  byId("network-name").textContent = info?.name;
  byId("network-size").textContent = info && t("size", info.stops, info.lines);
  form.blame(problem?.parameter);
  drawNotices({ query, answer, problem }, ask);
  drawCards(shown, choose);
  drawDiagrams();
  if (info?.coordinates) {
    map.showJourney(answer?.journeys[chosen()]);
    reach.show(readAddress());
  }
}

/** The parts that are drawn to the size of the window. */
function drawDiagrams() {
  drawPlot(shown, (at) => {
    choose(at);
    // On a phone the cards are far above, and scrolling there would take the plot away.
    const beside = byId("panel").scrollHeight > byId("panel").clientHeight;
    if (beside) byId("cards").children[at].scrollIntoView({ block: "nearest" });
  });
  markChoice();
}

function chosen() {
  const at = Number(readAddress().journey) - 1;
  return shown.answer?.journeys[at] ? at : 0;
}

function choose(at) {
  writeAddress({ ...readAddress(), journey: at && at + 1 }, false);
  markChoice();
  map.showJourney(shown.answer.journeys[at]);
}

function markChoice() {
  markCard(chosen());
  markPoint(chosen());
  if (!byId("strip").hidden) drawStrip(shown.answer?.journeys[chosen()]);
}

/** Say when the database is down, and take in a new load or new live data. */
async function watch() {
  try {
    const { answer } = await get("health");
    byId("stale").hidden = answer.store === "up";
    if (answer.network !== network.digest) {
      await adoptNetwork();
      follow();
    } else if (answer.live && shown.answer) {
      await refresh();
    }
  } catch (problem) {
    // The next route says that the server is away.
    if (!(problem instanceof Problem)) throw problem;
  }
}

for (const element of document.querySelectorAll("[data-icon]")) {
  element.prepend(icon(element.dataset.icon));
}
byId("language").onclick = () => {
  toggleLanguage();
  writeAddress({ ...readAddress(), lang: "" }, false);
  translatePage();
  form.translate();
  map.translate();
  // The server's own words are asked for again.
  follow();
};
byId("theme").onclick = () => {
  toggleTheme();
  map.draw();
};
systemDark.addEventListener("change", () => map.draw());
addEventListener("popstate", follow);
addEventListener("resize", drawDiagrams);
translatePage();
await follow();
watch();
setInterval(() => document.hidden || watch(), HEALTH_EVERY);
