// Pictures of the map from elsewhere, where the server was started with an address for them.

const [SIDE, DEEPEST, KEPT] = [256, 19, 400];

export class Tiles {
  #images = new Map();

  constructor(template, onLoad) {
    Object.assign(this, { template, onLoad });
  }

  /** Until a tile is there, or if it never comes, a coarser one that is stands in. */
  paint(context, camera) {
    const z = Math.max(0, Math.min(DEEPEST, Math.round(Math.log2(camera.scale / SIDE))));
    const count = 2 ** z;
    const span = (middle, size) =>
      [-0.5, 0.5].map((way) => {
        const at = Math.floor((middle + 0.5 + (way * size) / camera.scale) * count);
        return Math.max(0, Math.min(count - 1, at));
      });
    const corner = (x, y) => camera.toScreen([x / count - 0.5, y / count - 0.5]).map(Math.round);
    const [[west, east], [north, south]] = [span(camera.x, camera.width), span(camera.y, camera.height)];
    for (let x = west; x <= east; x++) {
      for (let y = north; y <= south; y++) {
        this.#request(z, x, y);
        const [[left, top], [right, bottom]] = [corner(x, y), corner(x + 1, y + 1)];
        for (let up = 0; up <= Math.min(z, 5); up++) {
          const image = this.#images.get([z - up, x >> up, y >> up].join());
          if (!image?.complete || !image.naturalWidth) continue;
          const side = image.naturalWidth >> up;
          const [u, v] = [x, y].map((at) => (at % 2 ** up) * side);
          context.drawImage(image, u, v, side, side, left, top, right - left, bottom - top);
          break;
        }
      }
    }
  }

  #request(z, x, y) {
    const key = [z, x, y].join();
    const known = this.#images.get(key);
    // Providers ask to be told which site uses them.
    const image = known ?? Object.assign(new Image(), { referrerPolicy: "origin", onload: this.onLoad });
    if (!known) image.src = this.template.replace(/{([zxy])}/g, (_, name) => ({ z, x, y })[name]);
    this.#images.delete(key);
    this.#images.set(key, image);
    if (this.#images.size > KEPT) this.#images.delete(this.#images.keys().next().value);
  }
}
