// Elements are only ever built from nodes and text, so no name can become markup.

export const byId = (id) => document.getElementById(id);

/** An attribute "onclick" is a listener, and "style" an object, since inline styles are barred. */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null || value === undefined) continue;
    if (name === "style") {
      for (const entry of Object.entries(value)) element.style.setProperty(...entry);
    } else if (name.startsWith("on")) {
      element.addEventListener(name.slice(2), value);
    } else {
      element.setAttribute(name, value);
    }
  }
  return put(element, children);
}

/** Replace an element's children. Lists are flattened, and null, false and "" left out. */
export function put(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Short facts in a row, which breaks between them sooner than within one. */
export function dotted(...parts) {
  const fact = (text) => html("span", { class: "fact" }, text);
  const given = parts.filter(Boolean);
  return given.map((part, at) => (at < given.length - 1 ? [fact(`${part} ·`), " "] : fact(part)));
}

const ICONS = {
  alert: "M12 4 2.5 20h19zM12 10v4m0 3v.1",
  chevron: "m9 5 7 7-7 7",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  minus: "M5 12h14",
  plus: "M5 12h14M12 5v14",
  seated: "M3 9h18M3 15h18",
  sliders: "M4 7h9m4 0h3M4 17h3m4 0h9M15 4v6M9 14v6",
  swap: "M8 19V5M4 9l4-4 4 4M16 5v14m-4-4 4 4 4-4",
  theme: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18v18M12 8l4-4M12 13l7-7M12 18l8.5-8.5",
  ticket: "M3 6h18v4a2 2 0 0 0 0 4v4H3v-4a2 2 0 0 0 0-4zM15 9v1m0 4v1",
  walk: "M13 3a1 1 0 1 0 .1 0M7 12l2-3 3.5-1 2 3.5L17 13M12.5 8 11 14l3.5 3v4M11 14l-3 7",
  wheelchair: "M10 3a1 1 0 1 0 .1 0M10 8v6h6l2.5 6 2-.7M10 10.5h5M7 10.5a5.5 5.5 0 1 0 7.5 7",
};

export const icon = (name) =>
  svg(
    "svg",
    { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true },
    svg("path", { d: ICONS[name] }),
  );

export const font = (size, weight = 400) =>
  `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;

const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text, size, weight) {
  ruler.font = font(size, weight);
  return ruler.measureText(text).width;
}

/** Cut text to a width in pixels, with an ellipsis. */
export function shorten(text, width, size, weight) {
  if (textWidth(text, size, weight) <= width) return text;
  const letters = [...text];
  while (letters.length > 1 && ruler.measureText(`${letters.join("")}…`).width > width) {
    letters.pop();
  }
  return `${letters.join("")}…`;
}

/**
 * A function that claims a box for a label, and says false if it overlaps an earlier one. Its
 * `taken` only looks.
 */
export function boxes() {
  const claimed = [];
  const taken = (x, y, width, height) =>
    claimed.some((box) => x < box[2] && box[0] < x + width && y < box[3] && box[1] < y + height);
  const claim = (x, y, width, height, force = false) => {
    if (!force && taken(x, y, width, height)) return false;
    claimed.push([x, y, x + width, y + height]);
    return true;
  };
  return Object.assign(claim, { taken });
}
