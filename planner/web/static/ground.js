// How the sheet is drawn: land, water, parks, streets and lines, and their names.

import { font } from "./dom.js";
import { lineOf, network } from "./network.js";
import { isDark } from "./settings.js";

const LIGHT = {
  land: "#f2f0eb", water: "#a9d3ea", park: "#cde6c0", rail: "#a5a8b0", path: "#b9ab98",
  casing: "#d3cec4", street: "#fff", main: "#fdeeb8", mainCasing: "#ddc583",
  motorway: "#fad08f", motorwayCasing: "#d9a55b",
  name: "#55524b", district: "#6b6a78", waterName: "#2f6d94", parkName: "#41753a", bus: "#5f7fc9",
};
const DARK = {
  land: "#151a22", water: "#12344d", park: "#17301f", rail: "#525b6b", path: "#4e4d4a",
  casing: "#151a22", street: "#323a48", main: "#545245", mainCasing: "#151a22",
  motorway: "#77603c", motorwayCasing: "#151a22",
  name: "#aab2c0", district: "#a5a8bd", waterName: "#7db6dc", parkName: "#83b57e", bus: "#7f9ce0",
};
export const palette = () => (isDark() ? DARK : LIGHT);

/** From the least: kind, width in metres, least width in pixels, colour and that of its casing. */
const ROADS = [
  ["service", 4, 0.8, "street", "casing"],
  ["street", 8, 0.7, "street", "casing"],
  ["tertiary", 11, 1.6, "street", "casing"],
  ["secondary", 13, 1.8, "main", "mainCasing"],
  ["primary", 15, 2.2, "main", "mainCasing"],
  ["motorway", 17, 2.6, "motorway", "motorwayCasing"],
];
/** The most metres to a pixel at which each is named. */
const NAMED = { motorway: 40, primary: 40, river: 40, secondary: 28, tertiary: 10, street: 4.5, path: 1.5 };
const DISTRICTS = {
  city: 16, town: 14, borough: 13, suburb: 12, village: 12, quarter: 11, neighbourhood: 11, hamlet: 11,
};

/** Over streets: the most lines that keep their colours, and a straight hop's most pixels. */
const [MOST_COLOURS, LONGEST_HOP] = [12, 60];

/** Run `draw` in the coordinates of something traced. It gets a pixel's length in them. */
export function within({ context, camera }, { origin, scale }, draw) {
  const zoom = camera.scale / scale;
  context.save();
  context.translate(...camera.toScreen(origin));
  context.scale(zoom, zoom);
  draw(1 / zoom);
  context.restore();
}

function pen(context, sheet, pixel) {
  const all = (kind) => sheet.kinds.get(kind) ?? [];
  return {
    all,
    fill(kind, color) {
      context.fillStyle = color;
      for (const { path } of all(kind)) context.fill(path, "evenodd");
    },
    stroke(features, color, width, dashes = []) {
      const whole = new Path2D();
      for (const { path } of features) whole.addPath(path);
      Object.assign(context, { strokeStyle: color, lineWidth: width * pixel });
      context.setLineDash(dashes.map((dash) => dash * pixel));
      context.stroke(whole);
    },
  };
}

export function paintGround(frame, sheet) {
  const [colors, metres] = [palette(), frame.camera.metresPerPixel];
  within(frame, sheet, (pixel) => {
    const { all, fill, stroke } = pen(frame.context, sheet, pixel);
    fill("land", colors.land);
    fill("park", colors.park);
    fill("water", colors.water);
    stroke(all("coast"), colors.water, 1.5);
    stroke(all("river"), colors.water, Math.max(1.2, Math.min(6 / metres, 6)));
    stroke(all("path"), colors.path, 1, [3, 3]);
    stroke(all("steps"), colors.path, 3, [0, 4]);
    // Close up, roads grow less than the map does, so that the blocks between them stay clear.
    const wide = (width, least) => Math.max(least, Math.min(width / metres, 1.4 * width));
    for (const [kind, width, least, , casing] of ROADS) {
      const inner = wide(width, least);
      stroke(all(kind), colors[casing], inner < 1.2 ? inner + 0.3 : inner + 1.4);
    }
    for (const [kind, width, least, color] of ROADS) {
      const inner = wide(width, least);
      if (inner >= 1.2 || isDark()) stroke(all(kind), colors[color], inner);
    }
    stroke(all("rail"), colors.rail, 1.1);
  });
}

/** A long straight hop would cut across the streets that its vehicle follows. */
function short({ line, lines }, pixel) {
  const path = new Path2D();
  for (const [from, to] of lines) {
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) > LONGEST_HOP * pixel) continue;
    path.moveTo(...from);
    path.lineTo(...to);
  }
  return { line, path };
}

/** On a map of its own the network is the picture. Over streets, its buses are one faint web. */
export function paintLines(frame, sheet, { backed, busy }) {
  const { context, camera } = frame;
  within(frame, sheet, (pixel) => {
    const { all, stroke } = pen(context, sheet, pixel);
    const lines = [...all("line"), ...all("hop").map((hops) => (backed ? short(hops, pixel) : hops))];
    const byRoad = ({ line }) => ["bus", "coach", "trolleybus"].includes(lineOf(line).mode);
    const faint = (feature) => backed && network.lines.size > MOST_COLOURS && byRoad(feature);
    context.globalAlpha = busy ? 0.2 : 0.5;
    stroke(lines.filter(faint), palette().bus, 1);
    context.globalAlpha = busy ? 0.35 : 0.8;
    const own = Map.groupBy(lines.filter((f) => !faint(f)), ({ line }) => lineOf(line).color);
    for (const [color, features] of own) stroke(features, color, camera.metresPerPixel > 8 ? 1.5 : 2.5);
  });
}

/** Names take what room the journey has left: districts, then streets, then water and parks. */
export function paintNames(frame, sheet) {
  const { context, camera } = frame;
  const [colors, metres] = [palette(), camera.metresPerPixel];
  const [zoom, corner] = [camera.scale / sheet.scale, camera.toScreen(sheet.origin)];
  const onScreen = (line) => line.map(([x, y]) => [corner[0] + x * zoom, corner[1] + y * zoom]);
  const written = new Set();
  const each = (kind, style, color, spotsOf) => {
    Object.assign(context, { font: style, fillStyle: color });
    for (const { name, lines } of sheet.kinds.get(kind) ?? []) {
      if (!name || written.has(name)) continue;
      const width = context.measureText(name).width;
      const spots = lines.flatMap((line) => spotsOf(onScreen(line), width));
      if (spots.some((spot) => write(frame, name, width, spot))) written.add(name);
    }
  };
  context.save();
  Object.assign(context, { textAlign: "center", strokeStyle: colors.land, lineWidth: 3 });
  const around = (points) => [0, -16, 16].flatMap((down) => points.map(([x, y]) => [x, y + down, 0]));
  for (const [kind, size] of Object.entries(DISTRICTS)) {
    each(kind, font(size, 600), colors.district, around);
  }
  for (const [kind, most] of Object.entries(NAMED)) {
    if (metres > most) continue;
    if (kind === "river") each(kind, `italic ${font(12)}`, colors.waterName, straights);
    else each(kind, font(11), colors.name, straights);
  }
  for (const kind of ["water", "park"]) {
    each(kind, `italic ${font(11)}`, colors[`${kind}Name`], middleOf);
  }
  context.restore();
}

function write(frame, name, width, [x, y, angle]) {
  const { context } = frame;
  const count = Math.ceil(width / 14) + 1;
  const squares = Array.from({ length: count + 1 }, (_, at) => {
    const along = (at / count - 0.5) * width;
    return [x + along * Math.cos(angle) - 8, y + along * Math.sin(angle) - 8, 16, 16];
  });
  const free = (square) => frame.inSight(square, -4) && frame.inSight([square[0] + 16, square[1] + 16]);
  if (!squares.every(free) || squares.some((square) => frame.room.taken(...square))) return false;
  for (const square of squares) frame.claim(...square, true);
  context.save();
  context.translate(x, y);
  context.rotate(angle);
  context.strokeText(name, 0, 0);
  context.fillText(name, 0, 0);
  context.restore();
  return true;
}

/** The middles and angles of the stretches of a line that are straight enough for a name. */
function straights(line, width) {
  const points = line.slice(0, 1);
  const STEP = 12;
  let owed = STEP;
  for (let at = 1; at < line.length && points.length < 600; at++) {
    const [[x, y], [u, v]] = [line[at - 1], line[at]];
    const length = Math.hypot(u - x, v - y);
    for (; owed <= length && points.length < 600; owed += STEP) {
      points.push([x + ((u - x) * owed) / length, y + ((v - y) * owed) / length]);
    }
    owed -= length;
  }
  // A name may stick out a little at both ends.
  const span = Math.ceil((0.65 * width) / STEP);
  const found = [];
  for (let at = 0; at + span < points.length; at += 2) {
    const [[x, y], [u, v]] = [points[at], points[at + span]];
    if (Math.hypot(u - x, v - y) < 0.985 * span * STEP) continue;
    const offCentre = Math.abs(2 * at + span - points.length);
    found.push([(x + u) / 2, (y + v) / 2, Math.atan((v - y) / (u - x)), offCentre]);
  }
  return found.sort((a, b) => a[3] - b[3]);
}

/** The middle of an area, if it lies inside and the area is about as wide as the name. */
function middleOf(ring, width) {
  const [xs, ys] = [0, 1].map((axis) => ring.map((point) => point[axis]).sort((a, b) => a - b));
  const [x, y] = [xs, ys].map((values) => (values[0] + values.at(-1)) / 2);
  const crossed = ring.filter(([u, v], at) => {
    const [a, b] = ring.at(at - 1);
    return v > y !== b > y && x < u + ((a - u) * (y - v)) / (b - v);
  });
  return crossed.length % 2 && xs.at(-1) - xs[0] > 0.6 * width ? [[x, y, 0]] : [];
}
