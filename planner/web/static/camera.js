// Which part of the Earth a canvas shows, and the gestures that move it.

const EQUATOR = 40_075_017;
const RADIANS = Math.PI / 180;
/** In pixels to the world's width: from the whole Earth down to a street. */
const [WIDEST, CLOSEST, CLOSEST_FIT] = [300, 8e7, 1.2e7];

/** Mercator's projection, onto a world one unit wide. */
export function project({ lat, lon }) {
  const y = Math.asinh(Math.tan(Math.max(-85, Math.min(85, lat)) * RADIANS));
  return [lon / 360, -y / (2 * Math.PI)];
}

export class Camera {
  x = 0;
  y = 0;
  scale = WIDEST;
  width = 1;
  height = 1;

  toScreen([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2];
  }

  toEarth([left, top]) {
    const y = this.y + (top - this.height / 2) / this.scale;
    const lon = 360 * (this.x + (left - this.width / 2) / this.scale);
    return { lat: Math.atan(Math.sinh(-2 * Math.PI * y)) / RADIANS, lon };
  }

  get metresPerPixel() {
    return EQUATOR / this.scale / Math.cosh(2 * Math.PI * this.y);
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y -= down / this.scale;
  }

  /** The spot under a pixel stays where it is. */
  zoom(factor, [left, top] = [this.width / 2, this.height / 2]) {
    const [right, down] = [left - this.width / 2, top - this.height / 2];
    this.pan(-right, -down);
    this.scale = Math.max(WIDEST, Math.min(CLOSEST, this.scale * factor));
    this.pan(right, down);
  }

  /** Controls cover the `top` pixels. */
  fit(points, top) {
    if (!points.length) return;
    const [[west, east], [north, south]] = [0, 1].map((axis) =>
      points.reduce(
        ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
        [Infinity, -Infinity],
      ),
    );
    const [across, down] = [Math.max(this.width - 130, 0.8 * this.width), Math.max(this.height - 100 - top, 50)];
    this.scale = Math.min(across / (east - west), down / (south - north), CLOSEST_FIT);
    this.x = (west + east) / 2;
    this.y = (north + south) / 2 - top / 2 / this.scale;
  }
}

const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };

/** Drag, pinch, wheel and keys. `on` has moved(), tapped(pixel), hovered(pixel) and fit(). */
export function steer(canvas, camera, on) {
  const pointers = new Map();
  const pixel = (event) => [event.offsetX, event.offsetY];
  let travelled = 0;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size || event.button ? Infinity : 0;
    pointers.set(event.pointerId, pixel(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixel(event)];
    if (!before) return on.hovered(now);
    const other = [...pointers.values()].find((point) => point !== before);
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    camera.pan((now[0] - before[0]) / pointers.size, (now[1] - before[1]) / pointers.size);
    if (other && apart(before, other)) {
      const middle = [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2];
      camera.zoom(apart(now, other) / apart(before, other), middle);
    }
    travelled += apart(before, now);
    pointers.set(event.pointerId, now);
    return on.moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < 6) on.tapped(pixel(event));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => on.hovered(null));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      camera.zoom(2 ** (-pixels / (event.ctrlKey ? 80 : 300)), pixel(event));
      on.moved();
    },
    { passive: false },
  );
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) camera.pan(...ARROWS[event.key].map((way) => 80 * way));
    else if (event.key in ZOOMS) camera.zoom(ZOOMS[event.key]);
    else if (event.key !== "0" && event.key !== "Escape") return;
    event.preventDefault();
    if (event.key === "0") on.fit();
    else on.moved();
  });
}
