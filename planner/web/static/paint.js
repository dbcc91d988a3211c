// One frame of the map.

import { project } from "./camera.js";
import { boxes, font, shorten } from "./dom.js";
import { paintGround, paintLines, paintNames, palette, within } from "./ground.js";
import { isBarePoint, lineOf, network, stopName } from "./network.js";
import { isDark } from "./settings.js";

const LIGHT = { paper: "#fff", ink: "#161c28", soft: "#5b6678", edge: "#0006" };
const DARK = { paper: "#171c25", ink: "#e9edf4", soft: "#9aa6b8", edge: "#fff8" };
/** From near to far. They differ in lightness too, so they need no colour vision. */
export const BANDS = ["#fbd63f", "#f59541", "#dd5a67", "#a93b94", "#6540b5"];
/** With more stops in sight than these, their dots or their names would hide the lines. */
const [MOST_DOTS, MOST_NAMES] = [1500, 140];
/** So few stops are shown at any scale. */
const FEW = 35;

class Frame {
  /** The room that is taken, and that part of it which is more than a journey's track. */
  room = boxes();
  #solid = boxes();

  constructor(context, camera) {
    Object.assign(this, { context, camera, colors: isDark() ? DARK : LIGHT });
    context.lineCap = context.lineJoin = "round";
    context.textBaseline = "middle";
  }

  claim(left, top, width, height, force = false) {
    return this.room(left, top, width, height, force) && this.#solid(left, top, width, height, true);
  }

  inSight([x, y], margin = 0) {
    const { width, height } = this.camera;
    return x > -margin && y > -margin && x < width + margin && y < height + margin;
  }

  pixelsOf(ids) {
    const positions = ids.map((id) => network.stops.get(id)).filter((stop) => stop && stop.lat !== null);
    return positions.map((position) => this.camera.toScreen(project(position)));
  }

  stroke(paths, color, width, dashes = []) {
    const { context } = this;
    context.beginPath();
    for (const path of paths) path.forEach(([x, y], at) => context[at ? "lineTo" : "moveTo"](x, y));
    Object.assign(context, { strokeStyle: color, lineWidth: width });
    context.setLineDash(dashes);
    context.stroke();
    context.setLineDash([]);
  }

  discs(pixels, radius, color) {
    const { context } = this;
    context.beginPath();
    for (const [x, y] of pixels) {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    context.fillStyle = color;
    context.fill();
  }

  box(x, y, width, height, radius, color) {
    const { context } = this;
    context.beginPath();
    context.roundRect(x, y, width, height, radius);
    Object.assign(context, { fillStyle: color, strokeStyle: this.colors.paper, lineWidth: 3 });
    context.stroke();
    context.fill();
  }

  /** Beside a point, on the first side that is free. One that is `needed` may cover the track. */
  label(name, [x, y], strong, needed = false) {
    const { context, colors } = this;
    const style = strong ? [13, 700] : [11, 400];
    const text = shorten(name, Math.min(260, this.camera.width / 2), ...style);
    context.font = font(...style);
    const width = context.measureText(text).width;
    const gap = strong ? 15 : 10;
    const beside = [0, -7, 7].flatMap((down) => [
      [x + gap, y + down],
      [x - gap - width, y + down],
    ]);
    const corners = [x - width / 2, x, x - width].flatMap((left) => [
      [left, y - gap - 8],
      [left, y + gap + 8],
    ]);
    const fits = ([left, top]) => this.inSight([left, top]) && this.inSight([left + width, top]);
    const spots = [...beside, ...(strong ? corners : [])].filter(fits);
    const free = (room) => spots.find(([left, top]) => room(left, top - 7, width, 14));
    const spot = free(this.room) ?? (needed && (free(this.#solid) ?? spots[0]));
    if (!spot) return false;
    this.claim(spot[0], spot[1] - 7, width, 14, true);
    Object.assign(context, { strokeStyle: palette().land, lineWidth: 4 });
    context.fillStyle = strong ? colors.ink : colors.soft;
    context.strokeText(text, ...spot);
    context.fillText(text, ...spot);
    return true;
  }

  badge(line, [x, y]) {
    const { context } = this;
    const text = shorten(line.name, 110, 12, 700);
    context.font = font(12, 700);
    const size = context.measureText(text).width;
    const width = Math.max(26, size + 14);
    if (!this.claim(x - width / 2, y - 11, width, 22)) return;
    this.box(x - width / 2, y - 11, width, 22, 6, line.color);
    context.fillStyle = line.ink;
    context.fillText(text, x - size / 2, y + 0.5);
  }
}

/**
 * `scene` has the network's `stops` ({stop, point}), the boxes `covered` by controls, and maybe
 * `tiles`, a `sheet`, a journey's `steps`, the `reach` and a `hovered` stop.
 */
export function paint(context, camera, scene) {
  const frame = new Frame(context, camera);
  const { colors } = frame;
  const { sheet, tiles } = scene;
  for (const box of scene.covered) frame.claim(...box, true);
  const pixels = scene.stops.map(({ point }) => camera.toScreen(point));
  const seen = [...pixels.keys()].filter((at) => frame.inSight(pixels[at], 10));
  // Over streets, stops show only close up, and their names closer still.
  const backed = Boolean(tiles || sheet?.kinds.has("land"));
  const [dotted, titled] = [9, 2].map((most) => !backed || camera.metresPerPixel < most);

  context.fillStyle = palette().land;
  context.fillRect(0, 0, camera.width, camera.height);
  if (tiles) {
    context.globalAlpha = isDark() ? 0.35 : 0.8;
    tiles.paint(context, camera);
    context.globalAlpha = 1;
  }
  if (sheet) {
    paintGround(frame, sheet);
    paintLines(frame, sheet, { backed, busy: scene.steps.length || scene.reach });
  }
  if (scene.reach) paintReach(frame, scene.reach);
  if (seen.length <= (dotted ? MOST_DOTS : FEW)) {
    const dots = seen.map((at) => pixels[at]);
    const near = seen.length <= MOST_NAMES;
    context.globalAlpha = near ? 1 : 0.4;
    frame.discs(dots, near ? 3.2 : 1.5, colors.soft);
    context.globalAlpha = 1;
    if (near) frame.discs(dots, 2, colors.paper);
  }
  const named = paintJourney(frame, scene.steps);
  if (scene.hovered) {
    const pixel = camera.toScreen(scene.hovered.point);
    frame.discs([pixel], 6, colors.ink);
    frame.discs([pixel], 3, colors.paper);
    const name = stopName(scene.hovered.stop.id);
    if (!named.has(name) && frame.label(name, pixel, true)) named.add(name);
  }
  const nameStops = (ids) => {
    for (const id of ids) {
      const [name, [pixel]] = [stopName(id), frame.pixelsOf([id])];
      if (pixel && !named.has(name) && frame.label(name, pixel, false)) named.add(name);
    }
  };
  const others = seen.length <= MOST_NAMES ? seen.map((at) => scene.stops[at].stop.id) : [];
  if (titled && !scene.reach) nameStops(scene.steps.flatMap((step) => step.stops));
  frame.claim(0, camera.height - 34, 130, 34, true);
  if (seen.length <= FEW) nameStops(others);
  if (sheet) paintNames(frame, sheet);
  if (titled) nameStops(others);
  paintScale(frame);
}

/** Each band is its area less the one within, so that the streets show through all alike. */
function paintReach(frame, reach) {
  const { context } = frame;
  within(frame, reach, (pixel) => {
    reach.paths.forEach((path, at) => {
      const band = new Path2D(path);
      if (at) band.addPath(reach.paths[at - 1]);
      Object.assign(context, { fillStyle: BANDS[at], strokeStyle: BANDS[at], lineWidth: pixel });
      context.globalAlpha = 0.42;
      context.fill(band, "evenodd");
      context.globalAlpha = 0.8;
      context.stroke(path);
    });
  });
}

/** The point half way along a path. */
function middle(path) {
  const lengths = path.slice(1).map(([x, y], at) => Math.hypot(x - path[at][0], y - path[at][1]));
  let left = lengths.reduce((a, b) => a + b, 0) / 2;
  let at = 0;
  while (at < lengths.length - 1 && left > lengths[at]) left -= lengths[at++];
  const share = lengths[at] ? left / lengths[at] : 0;
  return path[at].map((start, axis) => start + share * (path[at + 1][axis] - start));
}

/** Points along a path, close enough together that no label fits between them. */
function spaced(path) {
  const points = path.slice(0, 1);
  for (const [x, y] of path) {
    const [left, top] = points.at(-1);
    const count = Math.min(Math.floor(Math.hypot(x - left, y - top) / 10), 300);
    for (let n = 1; n <= count; n++) {
      points.push([left + ((x - left) * n) / count, top + ((y - top) * n) / count]);
    }
  }
  return points;
}

/** Returns the names that it wrote. */
function paintJourney(frame, steps) {
  const { colors } = frame;
  const named = new Set();
  if (!steps.length) return named;
  const paths = steps.map((step) => step.points.map((point) => frame.camera.toScreen(point)));
  steps.forEach((step, at) => {
    if (step.kind !== "ride") return frame.stroke([paths[at]], colors.ink, 4, [0, 8]);
    frame.stroke([paths[at]], colors.edge, 9);
    frame.stroke([paths[at]], lineOf(step.line).color, 7);
    return frame.discs(frame.pixelsOf(step.stops), 2, lineOf(step.line).ink);
  });

  const [start, end] = [paths[0].slice(0, 1), paths.at(-1).slice(-1)];
  const changes = paths.slice(1).flatMap((path) => path.slice(0, 1));
  frame.discs(changes, 7, colors.ink);
  frame.discs(changes, 4.5, colors.paper);
  frame.discs(start, 11, colors.paper);
  frame.discs(start, 9, colors.ink);
  frame.discs(start, 4.5, colors.paper);
  for (const [x, y] of end) frame.box(x - 8, y - 8, 16, 16, 4, colors.ink);

  // What comes first gets the room: markers, badges, the track, and last the names.
  for (const [x, y] of [...start, ...end, ...changes]) frame.claim(x - 7, y - 7, 14, 14, true);
  steps.forEach(({ kind, line }, at) => {
    if (kind === "ride" && paths[at].length > 1) frame.badge(lineOf(line), middle(paths[at]));
  });
  for (const [x, y] of paths.flatMap(spaced)) {
    if (frame.inSight([x, y])) frame.room(x - 3, y - 3, 6, 6, true);
  }
  const [first, ...later] = steps.map((step, at) => [step.from, paths[at][0]]);
  [first, [steps.at(-1).to, end[0]], ...later].forEach(([id, pixel], at) => {
    if (!pixel || isBarePoint(id) || named.has(stopName(id))) return;
    if (frame.label(stopName(id), pixel, true, at < 2)) named.add(stopName(id));
  });
  return named;
}

function paintScale(frame) {
  const { context, camera, colors } = frame;
  const most = 110 * camera.metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = [5, 2, 1].map((factor) => factor * power).find((length) => length <= most);
  const [right, y] = [16 + metres / camera.metresPerPixel, camera.height - 14];
  frame.stroke([[[16, y - 4], [16, y], [right, y], [right, y - 4]]], colors.soft, 1.2);
  Object.assign(context, { font: font(11), fillStyle: colors.soft });
  context.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 22, y - 9);
}
