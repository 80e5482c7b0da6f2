// @ts-check
"use strict";

// Plays the frames that huff recorded. Nothing here codes, and the message is only ever set as text.

/**
 * @typedef {null | number | [number, number]} Content NYT, a symbol, or the indices of two children.
 * @typedef {[index: number, weight: string | null, number: number | null, content: Content]} TreeNode
 *
 * @typedef {object} Frame
 * @property {string} kind
 * @property {string} heading Frames in a row that share it form a group.
 * @property {string} text
 * @property {number} symbols How many symbols have had their turn, or have it now.
 * @property {number} pieces How many pieces of the bit string have been sent.
 * @property {TreeNode[]} changed The nodes that differ from the frame before.
 * @property {number[]} roots
 * @property {number | null} target The node whose path is highlighted.
 * @property {number[]} marked
 *
 * @typedef {object} Recording
 * @property {string} title
 * @property {string} method
 * @property {"encode" | "decode" | "build"} direction
 * @property {string[]} labels
 * @property {number[]} message
 * @property {[kind: string, bits: string][]} pieces
 * @property {[symbol: number, code: string, canonical: string | null][]} codes
 * @property {string[]} remarks
 * @property {[name: string, value: string][]} totals
 * @property {Frame[]} frames
 *
 * @typedef {[left: number, right: number][]} Outline What a subtree covers on each level, from its root's middle.
 * @typedef {{x: number, y: number, parent: number | null}} Place
 */

// Lengths in the tree, in pixels before scaling. drawing/layout.rs has the same layout, for SVG.
const LEVEL = 74;
const RADIUS = 17;
/** A leaf reaches so far above its place, and every node `RADIUS` below. Branches run only between these bands. */
const LEAF_TOP = 29;
const MARGIN = 16;
/** Between neighbours, while the tree fits the page and when it does not. */
const GAP = { wide: 26, narrow: 4 };
/** A small tree grows to this scale at most, and a large one scrolls when its text would become too small to read. */
const SCALE = { most: 1.3, least: 0.6 };

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function find(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no #${id}`);
}

/** @param {string} id */
const byId = (id) => find(id, HTMLElement);

/** @type {Recording} */
const animation = JSON.parse(byId("animation").textContent ?? "");
const lastFrame = animation.frames.length - 1;
const slider = find("slider", HTMLInputElement);
const speed = find("speed", HTMLSelectElement);
const fit = find("fit", HTMLInputElement);
const svg = find("tree", SVGSVGElement);

/** The index of the frame on show. */
let current = -1;
/** @type {TreeNode[]} The nodes as that frame has them. */
let nodes = [];
/** @type {number | undefined} Set while playing. */
let timer;

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {string} text
 * @param {string} [className]
 */
function addText(parent, tag, text, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function addShape(parent, tag, attributes, text = "") {
  const shape = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  shape.textContent = text;
  return parent.appendChild(shape);
}

/** Whether a label is a name such as "space", and not the character itself. @param {string} label */
const isName = (label) => [...label].length > 1;

/** @param {null | number} content */
const leafLabel = (content) => (content === null ? "NYT" : animation.labels[content]);

/** @param {TreeNode} node */
function nodeWidth([, weight, , content]) {
  const label = Array.isArray(content) ? "" : leafLabel(content);
  const columns = [...label].reduce((sum, character) => sum + (character <= "~" ? 1 : 2), 0);
  return Math.max(2 * RADIUS, 6.2 * columns + 8, 8.5 * (weight ?? "").length + 6);
}

/**
 * Sets each pair of subtrees as close together as their outlines allow, and the trees of a forest side by side.
 * @param {number[]} roots
 * @param {number} gap
 */
function layOut(roots, gap) {
  /** @type {Map<number, number>} How far to either side of each inner node its children stand. */
  const reaches = new Map();
  /** @type {(index: number) => Outline} */
  const measure = (index) => {
    const content = nodes[index][3];
    const half = nodeWidth(nodes[index]) / 2;
    if (!Array.isArray(content)) return [[-half, half]];
    const [left, right] = content.map(measure);
    const overlaps = left.slice(0, right.length).map(([, end], level) => end - right[level][0]);
    const reach = (Math.max(...overlaps) + gap) / 2;
    reaches.set(index, reach);
    /** @type {Outline} */
    const outline = [[-half, half]];
    for (let level = 0; level < Math.max(left.length, right.length); level++) {
      const start = left[level] ? left[level][0] - reach : right[level][0] + reach;
      const end = right[level] ? right[level][1] + reach : left[level][1] - reach;
      outline.push([start, end]);
    }
    return outline;
  };

  /** @type {Map<number, Place>} */
  const places = new Map();
  /** @type {(index: number, place: Place) => void} */
  const put = (index, place) => {
    places.set(index, place);
    const content = nodes[index][3];
    if (!Array.isArray(content)) return;
    const reach = reaches.get(index) ?? 0;
    content.forEach((child, bit) => put(child, { x: place.x + (bit ? reach : -reach), y: place.y + LEVEL, parent: index }));
  };

  let width = MARGIN;
  let levels = 1;
  for (const root of roots) {
    const outline = measure(root);
    const x = width - Math.min(...outline.flat());
    put(root, { x, y: MARGIN / 2 + LEAF_TOP, parent: null });
    width = x + Math.max(...outline.flat()) + gap;
    levels = Math.max(levels, outline.length);
  }
  return { places, width: width + MARGIN - gap, height: (levels - 1) * LEVEL + LEAF_TOP + RADIUS + 2.5 * MARGIN };
}

/**
 * @param {Place} from
 * @param {Place} to
 * @param {boolean} onPath
 */
function drawEdge(from, to, onPath) {
  const edge = addShape(svg, "g", { class: onPath ? "edge path" : "edge" });
  const right = to.x > from.x;
  const [start, end] = [from.y + RADIUS, to.y - LEAF_TOP];
  addShape(edge, "polyline", { points: `${from.x},${start} ${to.x},${end} ${to.x},${to.y}` });
  const [x, y] = [from.x + 0.6 * (to.x - from.x) + (right ? 7 : -7), start + 0.6 * (end - start) - 6];
  addShape(edge, "text", { class: "bit", x, y }, right ? "1" : "0");
}

/**
 * @param {TreeNode} node
 * @param {Place} place
 * @param {string} highlight
 */
function drawNode(node, { x, y }, highlight) {
  const [, weight, number, content] = node;
  const width = nodeWidth(node);
  const kind = Array.isArray(content) ? "inner" : content === null ? "nyt" : "leaf";
  const group = addShape(svg, "g", { class: `node ${kind} ${highlight}`, transform: `translate(${x} ${y})` });
  const top = kind === "inner" ? RADIUS : LEAF_TOP;
  addShape(group, "rect", { x: -width / 2, y: -top, width, height: top + RADIUS, rx: kind === "inner" ? RADIUS : 4 });
  if (!Array.isArray(content)) {
    const label = leafLabel(content);
    addShape(group, "text", { class: isName(label) ? "symbol name" : "symbol", y: weight === null ? -6 : -19 }, label);
  }
  if (weight !== null) addShape(group, "text", { class: "weight", y: kind === "inner" ? -5 : -3 }, weight);
  if (number !== null) addShape(group, "text", { class: "number", y: kind === "inner" ? 7 : 10 }, `#${number}`);
}

/**
 * An arrow from the place that a node left to the one that it reached, with two heads for an exchange.
 * @param {Place} from
 * @param {Place} to
 * @param {string} kind
 */
function drawMove(from, to, kind) {
  const bend = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  if (from.y === to.y) bend.y += 0.8 * LEVEL;
  else if (Math.abs(from.x - to.x) < LEVEL) bend.x += LEVEL;
  /** @param {Place} place */
  const rim = ({ x, y }) => {
    const share = (RADIUS + 7) / Math.hypot(bend.x - x, bend.y - y);
    return `${x + share * (bend.x - x)} ${y + share * (bend.y - y)}`;
  };
  addShape(svg, "path", { class: `move ${kind}`, d: `M${rim(from)}Q${bend.x} ${bend.y} ${rim(to)}` });
}

/** @param {Frame} frame */
function drawTree(frame) {
  const stage = byId("stage");
  const airy = layOut(frame.roots, GAP.wide);
  const { places, width, height } = airy.width <= stage.offsetWidth ? airy : layOut(frame.roots, GAP.narrow);
  /** @param {number | null | undefined} index */
  const placeOf = (index) => places.get(index ?? -1);
  /** @type {Set<number>} */
  const path = new Set();
  for (let index = frame.target; index !== null; index = placeOf(index)?.parent ?? null) path.add(index);

  svg.replaceChildren();
  for (const [index, place] of places) {
    const parent = placeOf(place.parent);
    if (parent) drawEdge(parent, place, path.has(index));
  }
  for (const [index, place] of places) {
    drawNode(nodes[index], place, path.has(index) ? "path" : frame.marked.includes(index) ? "marked" : "");
  }
  const [reached, left] = [placeOf(frame.marked[0]), placeOf(frame.marked[1])];
  if (reached && left && ["exchange", "slide"].includes(frame.kind)) drawMove(left, reached, frame.kind);

  const room = Math.min((stage.offsetWidth - 4) / width, (stage.offsetHeight - 4) / height);
  const scale = fit.checked ? Math.max(SCALE.least, Math.min(SCALE.most, room)) : SCALE.most;
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.setAttribute("width", String(width * scale));
  svg.setAttribute("height", String(height * scale));
  const focus = placeOf(frame.target) ?? reached ?? placeOf(frame.roots[0]);
  if (focus) stage.scrollTo(focus.x * scale - stage.clientWidth / 2, focus.y * scale - stage.clientHeight / 2);
}

/**
 * Marks the items from `start` up to `end` as current and the later ones as ahead, and scrolls to them.
 * @param {HTMLElement} tape
 * @param {number} start
 * @param {number} end
 */
function markTape(tape, start, end) {
  [...tape.children].forEach((item, index) => {
    item.classList.toggle("current", start <= index && index < end);
    item.classList.toggle("ahead", index >= end);
  });
  const latest = tape.children[Math.max(end - 1, 0)];
  if (latest instanceof HTMLElement) tape.scrollTop = latest.offsetTop - (tape.clientHeight - latest.offsetHeight) / 2;
}

/** The first frame of the group that holds frame `index`. @param {number} index */
function groupStart(index) {
  while (index > 0 && animation.frames[index - 1].heading === animation.frames[index].heading) index--;
  return index;
}

function nextGroup() {
  let index = current;
  while (index < lastFrame && animation.frames[index].heading === animation.frames[current].heading) index++;
  return index;
}

/** @param {number} wanted The index of a frame; one out of range means the nearest. */
function show(wanted) {
  const index = Math.max(0, Math.min(lastFrame, wanted));
  if (index < current) [current, nodes] = [-1, []];
  while (current < index) {
    for (const node of animation.frames[++current].changed) nodes[node[0]] = node;
  }
  const frame = animation.frames[index];
  const before = animation.frames[(frame.kind === "header" ? index : groupStart(index)) - 1] ?? frame;
  markTape(byId("message"), before.symbols, frame.symbols);
  markTape(byId("bits"), before.pieces, frame.pieces);
  byId("count").textContent = String(animation.pieces.slice(0, frame.pieces).reduce((sum, [, bits]) => sum + bits.length, 0));
  byId("heading").textContent = frame.heading;
  byId("text").textContent = frame.text;
  byId("position").textContent = `${index} / ${lastFrame}`;
  slider.value = String(index);
  for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", String(index === 0));
  for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", String(index === lastFrame));
  drawTree(frame);
}

function pause() {
  clearTimeout(timer);
  timer = undefined;
  byId("play").textContent = "Play";
}

/** Shows a frame, and after a while the next. @param {number} index */
function playFrom(index) {
  show(index);
  if (current === lastFrame) return pause();
  timer = setTimeout(() => playFrom(current + 1), Number(speed.value));
  byId("play").textContent = "Pause";
}

function togglePlay() {
  if (timer === undefined) playFrom(current === lastFrame ? 0 : current + 1);
  else pause();
}

/** @param {number} index */
function go(index) {
  pause();
  show(index);
}

/** @type {Record<string, (() => void) | undefined>} */
const KEYS = {
  Home: () => go(0),
  End: () => go(lastFrame),
  ArrowLeft: () => go(current - 1),
  ArrowRight: () => go(current + 1),
  ArrowUp: () => go(groupStart(Math.max(current - 1, 0))),
  ArrowDown: () => go(nextGroup()),
  " ": togglePlay,
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const action = KEYS[event.key];
  const presses = event.key === " " && (event.target instanceof HTMLButtonElement || event.target === fit);
  if (!action || presses || event.target === speed || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
}

/** Writes the parts of the page that no frame changes. */
function fillPage() {
  document.title = byId("title").textContent = animation.title;
  for (const symbol of animation.message) {
    const label = animation.labels[symbol];
    const text = label === "space" ? " " : label;
    addText(byId("message"), "span", text, isName(text) ? "name" : "");
  }
  for (const [kind, bits] of animation.pieces) addText(byId("bits"), "span", bits, kind);
  byId(animation.direction === "encode" ? "bits" : "message").classList.add("growing");
  const adaptive = !["huffman", "static"].includes(animation.method);
  byId("model").textContent = adaptive ? "fixed code" : "header";
  byId("model").className = adaptive ? "fixed" : "header";
  byId("model").hidden = animation.method === "huffman";
  byId("tapes").hidden = animation.direction === "build";
  byId("reading").hidden = animation.method === "static" && animation.direction === "decode";
  for (const [name, value] of animation.totals) {
    addText(byId("totals"), "dt", name);
    addText(byId("totals"), "dd", value);
  }
  byId("codes-title").textContent = adaptive ? "Fixed codes" : "Code table, with the canonical codes in brackets";
  for (const [symbol, code, canonical] of animation.codes) {
    const item = addText(byId("codes"), "li", "");
    addText(item, "bdi", animation.labels[symbol]);
    item.append(code);
    if (canonical) addText(item, "span", ` (${canonical})`);
  }
  for (const remark of animation.remarks) addText(byId("remarks"), "p", remark);
  slider.max = String(lastFrame);
}

/** An address that ends in #12 opens at step 12. */
function followAddress() {
  go(parseInt(location.hash.slice(1), 10) || 0);
}

fillPage();
followAddress();
byId("first").addEventListener("click", () => go(0));
byId("back").addEventListener("click", () => go(current - 1));
byId("play").addEventListener("click", togglePlay);
byId("next").addEventListener("click", () => go(current + 1));
byId("last").addEventListener("click", () => go(lastFrame));
slider.addEventListener("input", () => go(slider.valueAsNumber));
fit.addEventListener("change", () => show(current));
addEventListener("resize", () => show(current));
addEventListener("hashchange", followAddress);
addEventListener("keydown", onKey);
