// The Pareto front as a plot of time against price. Choosing a point chooses its journey.

import { boxes, byId, put, svg, textWidth } from "./dom.js";
import { clock, duration, money, t } from "./words.js";

const RADIUS = 11;
const MARGIN = { top: 24, right: 30, bottom: 40 };

/** Round numbers that span some values, in steps of `least` or more. */
function ticks(values, count, least) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max((high - low) / count, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  if (low === high) return [low];
  const first = Math.floor(low / step + 1e-9);
  const length = Math.max(2, Math.ceil(high / step - 1e-9) - first + 1);
  return Array.from({ length }, (_, at) => +((first + at) * step).toPrecision(12));
}

const scale = (marks, start, end) => (value) =>
  start + (end - start) * (marks.length > 1 ? (value - marks[0]) / (marks.at(-1) - marks[0]) : 0.5);

const pricesDiffer = (journeys) => journeys.some(({ price }) => price !== journeys[0].price);

/** The rows of the upright axis as [label, y], and the y of a journey. */
function upright(journeys, currency, height) {
  const prices = journeys.map((journey) => journey.price).filter((price) => price !== null);
  const bottom = height - MARGIN.bottom;
  if (!pricesDiffer(journeys)) {
    const marks = ticks(journeys.map((journey) => journey.transfers), 4, 1);
    const y = scale(marks, bottom, MARGIN.top);
    return [marks.map((mark) => [t("changes", mark), y(mark)]), ({ transfers }) => y(transfers)];
  }
  // An unknown price ranks after any other, so it gets a row above them.
  const unknown = prices.length < journeys.length;
  const marks = ticks(prices, unknown ? 3 : 4, prices.every(Number.isInteger) ? 1 : 0.05);
  const y = scale(marks, bottom, MARGIN.top + (unknown ? 30 : 0));
  const rows = marks.map((mark) => [money(mark, currency), y(mark)]);
  if (unknown) rows.push([t("priceUnknown"), MARGIN.top]);
  return [rows, ({ price }) => (price === null ? MARGIN.top : y(price))];
}

/** How the plot names a journey, and what its hint adds. A timetable counts from the asked moment. */
function timing([{ legs }], arriving) {
  if (!legs[0]?.departure) return [({ seconds }) => duration(seconds), ""];
  const asked = arriving ? legs.at(-1).arrival : legs[0].departure;
  const at = (moment) => clock(moment, asked.slice(0, 10));
  if (arriving) return [({ departure }) => t("leaves", at(departure)), t("countedTo", at(asked))];
  return [({ arrival }) => t("arrives", at(arrival)), t("countedFrom", at(asked))];
}

export function drawPlot({ answer, query }, onChoose) {
  const { journeys = [], currency } = answer ?? {};
  byId("plot").hidden = journeys.length < 2;
  if (byId("plot").hidden) return;
  const alike = journeys[0].price === null ? "transfersHint" : "samePriceHint";
  const [captionOf, counted] = timing(journeys, Boolean(query.arrive));
  byId("plot-hint").textContent = t(pricesDiffer(journeys) ? "priceHint" : alike) + counted;

  const { clientWidth: width, clientHeight: height } = byId("plot-drawing");
  const [rows, yOf] = upright(journeys, currency, height);
  const left = 28 + Math.max(...rows.map(([label]) => textWidth(label, 12)));
  const minutes = journeys.map((journey) => journey.seconds / 60);
  const columns = ticks(minutes, Math.max(2, Math.floor((width - left) / 110)), 1);
  const xOf = scale(columns, left + 24, width - MARGIN.right - 16);
  const axes = [
    rows.map(([label, y]) => [
      svg("line", { class: "grid", x1: left, x2: width - 20, y1: y, y2: y }),
      svg("text", { x: left - 8, y: y + 4, "text-anchor": "end" }, label),
    ]),
    columns.map((mark) =>
      svg("text", { x: xOf(mark), y: height - 10, "text-anchor": "middle" }, duration(mark * 60)),
    ),
  ];

  const claim = boxes();
  const spots = journeys.map((journey, at) => [xOf(minutes[at]), yOf(journey)]);
  for (const [x, y] of spots) claim(x - RADIUS, y - RADIUS, 2 * RADIUS, 2 * RADIUS, true);
  const captions = journeys.map((journey, at) => {
    const text = captionOf(journey);
    const [x, y] = spots[at];
    const size = textWidth(text, 12);
    const start = [x + RADIUS + 8, x - RADIUS - 8 - size].find(
      (edge) => edge > left && edge + size < width - 12 && claim(edge - 6, y - 7, size + 12, 14),
    );
    return start && svg("text", { class: "caption", x: start, y: y + 4 }, text);
  });
  const points = journeys.map((journey, at) =>
    point(journey, currency, spots[at], () => onChoose(at)),
  );
  const backdrop = svg("g", { "aria-hidden": true }, axes, captions);
  put(byId("plot-drawing"), svg("svg", { width, height }, backdrop, points));
}

function point({ seconds, transfers, price }, currency, [x, y], choose) {
  const onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    choose();
  };
  const label = [duration(seconds), t("changes", transfers), money(price, currency)].join(", ");
  const transform = `translate(${x} ${y})`;
  return svg(
    "g",
    { class: "point", role: "button", tabindex: 0, transform, onclick: choose, onkeydown },
    svg("title", {}, label),
    svg("circle", { class: "halo", r: RADIUS + 6, "pointer-events": "none" }),
    svg("circle", { class: "dot", r: RADIUS }),
    svg("text", { y: 4, "aria-hidden": true }, transfers),
  );
}

export function markPoint(chosen) {
  const points = byId("plot-drawing").querySelectorAll(".point");
  points.forEach((element, at) => element.setAttribute("aria-pressed", at === chosen));
}
