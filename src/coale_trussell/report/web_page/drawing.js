// Making the page's tables and its chart.
"use strict";

const byId = (id) => document.getElementById(id);
const fixed = (x, decimals) => (Number.isFinite(x) ? x.toFixed(decimals) : "-");
const colour = (i, count) => `hsl(${215 + (175 * i) / Math.max(count - 1, 1)} 70% var(--lightness))`;

function element(tag, attributes, ...children) {
  const drawn = ["circle", "line", "polyline", "text", "title"].includes(tag);
  const made = drawn ? document.createElementNS(byId("curves").namespaceURI, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function tableParts(caption, headings, body) {
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  const line = ([first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, first), ...rest.map((cell) => element("td", {}, cell)));
  return [element("caption", {}, caption), element("thead", {}, head), element("tbody", {}, ...body.map(line))];
}

// Each curve is { name, rates }, at the `middles` of its ages. Each of `observed` is { start, width, rate }.
function drawChart({ unit, middles, curves, observed }) {
  const svg = byId("curves");
  const width = Math.max(svg.parentElement.clientWidth, 280);
  const height = Math.min(0.7 * width, 330);
  const [left, right, top, bottom] = [62, width - 12, 10, height - 40];
  const peak = Math.max(...observed.map(({ rate }) => rate), ...curves.map((curve) => Math.max(...curve.rates)));
  const power = 10 ** Math.floor(Math.log10(peak / 5));
  const step = power * [1, 2, 5, 10].find((size) => size * power >= peak / 6);
  const steps = Math.ceil(peak / step);
  const oldest = Math.max(50, ...observed.map(({ start, width }) => 5 * Math.ceil((start + width) / 5)));
  const x = (age) => left + ((age - 10) / (oldest - 10)) * (right - left);
  const y = (rate) => bottom - (rate / (steps * step)) * (bottom - top);
  const label = (text, at) => element("text", { "text-anchor": "middle", ...at }, text);

  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.replaceChildren(
    label("Age (years)", { x: x(30), y: height - 4 }),
    label(unit, { transform: `translate(12 ${height / 2}) rotate(-90)` }),
  );
  for (let age = 10; age <= oldest; age += 5) svg.append(label(age, { x: x(age), y: bottom + 17 }));
  for (let i = 0; i <= steps; i++) {
    const level = y(i * step);
    svg.append(element("line", { x1: left, x2: right, y1: level, y2: level }));
    svg.append(label(Number((i * step).toPrecision(3)), { x: left - 6, y: level + 4, "text-anchor": "end" }));
  }
  curves.forEach(({ name, rates }, i) => {
    const points = middles.map((age, a) => `${x(age)},${y(rates[a])}`).join(" ");
    svg.append(element("polyline", { points, style: `stroke: ${colour(i, curves.length)}` }, element("title", {}, name)));
  });
  for (const { start, width: years, rate } of observed) {
    if (years > 1) svg.append(element("line", { class: "observed", x1: x(start), x2: x(start + years), y1: y(rate), y2: y(rate) }));
    svg.append(element("circle", { cx: x(start + years / 2), cy: y(rate), r: years > 1 ? 3.5 : 2.5 }));
  }
  if (observed.length) svg.append(label("\u25CF your rates", { class: "key", x: right, y: top + 14, "text-anchor": "end" }));
}
