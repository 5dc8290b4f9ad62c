// Shows a chart's values under the pointer, or by the arrow keys, and steps a figure through its frames.
// The page reads and prints without it.
const parsed = new WeakMap();

function chartOf(target) {
  const holder = target.closest?.("[data-readout]");
  if (holder && !parsed.has(holder)) {
    const make = (className) => holder.appendChild(Object.assign(document.createElement("div"), { className }));
    const chart = { holder, data: JSON.parse(holder.dataset.readout), x: 0, y: 0, lines: [make("cursor across"), make("cursor down")], tip: make("tip") };
    chart.tip.setAttribute("role", "status");
    parsed.set(holder, chart);
  }
  return parsed.get(holder);
}

const nearest = (stops, at) => stops.reduce((best, stop, i) => (Math.abs(stop - at) < Math.abs(stops[best] - at) ? i : best), 0);

function show({ holder, data, x, y, lines, tip }) {
  const { width, height } = holder.querySelector("svg").viewBox.baseVal;
  const words = (v) => v.toLocaleString("en-US", { maximumSignificantDigits: 3, style: data.Share ? "percent" : "decimal" });
  const place = [[data.X, x], [data.Y, y]].filter(([stops]) => stops.At.length).map(([stops, i]) => `${stops.Label} ${stops.Names[i]}`.trim());
  const cell = y * Math.max(data.X.At.length, 1) + x;
  const values = data.Series.filter((s) => s.Values[cell] != null).map(({ Label, Values, Low, High }) =>
    `${Label}: ${words(Values[cell])}${Low[cell] != null && High[cell] != null ? ` (${words(Low[cell])} to ${words(High[cell])})` : ""}`);
  tip.textContent = [place.join(", "), ...(values.length ? values : ["No value"])].join("\n");
  lines[0].hidden = !data.X.At.length;
  lines[1].hidden = !data.Y.At.length;
  lines[0].style.left = `${100 * data.X.At[x] / width}%`;
  lines[1].style.top = `${100 * data.Y.At[y] / height}%`;
  tip.classList.toggle("left", data.X.At[x] > width / 2);
}

document.addEventListener("pointermove", (event) => {
  const chart = chartOf(event.target);
  if (!chart) return;
  const svg = chart.holder.querySelector("svg");
  const box = svg.getBoundingClientRect();
  const scale = svg.viewBox.baseVal.width / box.width;
  chart.x = nearest(chart.data.X.At, (event.clientX - box.left) * scale);
  chart.y = nearest(chart.data.Y.At, (event.clientY - box.top) * scale);
  show(chart);
});

document.addEventListener("focusin", (event) => {
  const chart = chartOf(event.target);
  if (chart) show(chart);
});

document.addEventListener("keydown", (event) => {
  const chart = chartOf(event.target);
  const steps = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10, End: Infinity, Home: -Infinity };
  if (!chart || !(event.key in steps)) return;
  event.preventDefault();
  const { X, Y } = chart.data;
  const upright = !X.At.length || (Y.At.length && /Arrow(Up|Down)/.test(event.key));
  const within = (i, stops) => Math.min(Math.max(i, 0), stops.At.length - 1);
  if (upright) chart.y = within(chart.y + steps[event.key] * (Y.At[1] > Y.At[0] && event.key.startsWith("Arrow") ? -1 : 1), Y);
  else chart.x = within(chart.x + steps[event.key], X);
  show(chart);
});

for (const label of document.querySelectorAll("label.frames")) {
  const frames = [...label.parentElement.querySelectorAll("[data-frame]")];
  const slider = label.querySelector("input");
  slider.oninput = () => {
    frames.forEach((frame, i) => (frame.hidden = i !== Number(slider.value)));
    slider.ariaValueText = label.querySelector("output").value = frames[slider.value].dataset.frame;
  };
  slider.oninput();
  label.hidden = false;
}
