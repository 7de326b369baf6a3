// Draws the plots. A record's samples are fetched anew for each zoom, thinned by the server.
"use strict";
const FEW_SAMPLES = 200; // Few enough to mark each one.
const CHANNEL_PX = 130;
const CONFIG = { displaylogo: false, showTips: false, responsive: true, displayModeBar: true, doubleClick: "autosize",
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "autoScale2d"]] };
const LAYOUT = { margin: { l: 65, r: 15, t: 28, b: 45 }, font: { family: "system-ui, sans-serif" }, hovermode: "closest",
  separators: document.documentElement.lang === "id" ? ", " : ". ", uirevision: 1 };
const record = document.getElementById("record");

async function ask(what, values = {}) {
  const answer = await fetch(`record/${what}${record.dataset.query}&${new URLSearchParams(values)}`);
  if (answer.ok) return answer.json();
  say("refused", await answer.text());
  return null;
}

// Only the answer to the latest zoom is drawn.
function onZoom(plot, draw) {
  let latest = 0;
  plot.on("plotly_relayout", () => {
    const turn = ++latest;
    draw(() => turn === latest);
  });
}

// With a Pick button pressed, a click on a sample fills that button's field.
function onPick(plot, valuesAt) {
  plot.on("plotly_click", async ({ points: [point] }) => {
    const button = document.querySelector('[data-pick][aria-pressed="true"]');
    const value = button && point.customdata && (await valuesAt(point))?.[button.dataset.pick];
    if (typeof value !== "number") return;
    const field = document.getElementById(button.dataset.pick);
    field.value = String(value).replace(".", LAYOUT.separators[0]);
    field.dispatchEvent(new Event("input", { bubbles: true }));
    button.setAttribute("aria-pressed", "false");
    field.focus({ preventScroll: true });
  });
}

async function drawPlot(plot) {
  const { kind, x, y, traces } = JSON.parse(plot.dataset.plot);
  const layout = { ...LAYOUT, xaxis: { title: { text: x } }, yaxis: { title: { text: y } } };
  const index = kind === "record" && record ? traces.findIndex((trace) => trace.meta === "trace") : -1;
  for (const trace of traces) trace.hovertemplate = index < 0 || trace === traces[index] ? "%{x}; %{y}" : "";
  if (index >= 0) traces.forEach((trace, own) => own === index || (trace.hoverinfo = "skip"));
  await Plotly.newPlot(plot, traces, layout, CONFIG);
  if (index < 0) return;
  async function fetchSamples(isLatest) {
    const { xaxis, yaxis } = plot.layout;
    const [[left, right], [bottom, top]] = [xaxis.range, yaxis.range];
    const found = await ask("trace", xaxis.autorange && yaxis.autorange ? {} : { left, right, bottom, top });
    if (!found || !isLatest()) return;
    const mode = found.count <= FEW_SAMPLES ? "lines+markers" : "lines";
    await Plotly.restyle(plot, { x: [found.x], y: [found.y], customdata: [found.customdata], mode, "marker.size": 7 }, index);
    plot.dataset.samples = found.count;
  }
  onZoom(plot, fetchSamples);
  onPick(plot, (point) => ask("reading", { sample: point.customdata }));
  await fetchSamples(() => true);
}

function offer(channels) {
  for (const list of document.querySelectorAll("select[data-channels]")) {
    const fitting = channels.filter((channel) => !channel.quantity || list.dataset.channels.includes(channel.quantity));
    for (const { name } of fitting) [...list.options].some((option) => option.value === name) || list.add(new Option(name, name));
  }
  const template = document.getElementById("unit");
  for (const { name, unit } of channels.filter((channel) => !channel.quantity)) {
    const field = template.content.cloneNode(true);
    field.querySelector("b").textContent = unit ? `${name} (${unit})` : name;
    Object.assign(field.querySelector("select"), { name: `unit:${name}`, id: `unit:${name}` });
    field.querySelector("label").htmlFor = `unit:${name}`;
    field.querySelector("input").name = `scale:${name}`;
    template.before(field);
  }
}

async function drawChannels() {
  const plot = document.getElementById("channels");
  document.getElementById("read").disabled = true;
  const traces = ({ channels, count }) => channels.filter((channel) => channel.x).map((channel, index) => ({
    x: channel.x, y: channel.y, customdata: channel.customdata, name: channel.label, yaxis: `y${index + 1}`,
    mode: count <= FEW_SAMPLES ? "lines+markers" : "lines", line: { color: "#0072B2", width: 1, simplify: false },
    hovertemplate: `${record.dataset.line} %{customdata}: %{y}<extra></extra>` }));
  const whole = await ask("channels");
  document.getElementById("read").hidden = true;
  if (!whole) return;
  offer(whole.channels);
  const shown = traces(whole);
  const layout = { ...LAYOUT, showlegend: false, height: 80 + CHANNEL_PX * shown.length,
    grid: { rows: shown.length, columns: 1, ygap: 0.25 }, xaxis: { title: { text: record.dataset.row } },
    annotations: shown.map((trace, index) => ({ text: trace.name, showarrow: false, xref: "paper", x: 0, y: 1,
      yref: `y${index ? index + 1 : ""} domain`, yanchor: "bottom" })) };
  shown.forEach((_, index) => (layout[`yaxis${index ? index + 1 : ""}`] = { fixedrange: true }));
  await Plotly.newPlot(plot, shown, layout, CONFIG);
  onZoom(plot, async (isLatest) => {
    const { autorange, range: [left, right] } = plot.layout.xaxis;
    const found = await ask("channels", autorange ? {} : { left, right });
    const own = found && isLatest() ? traces(found) : [];
    const column = (name) => [name, own.map((trace) => trace[name])];
    if (own.length) Plotly.restyle(plot, Object.fromEntries(["x", "y", "customdata", "mode"].map(column)));
  });
  onPick(plot, (point) => ({ first_line: point.customdata, last_line: point.customdata }));
}

document.querySelectorAll(".plot").forEach(drawPlot);
for (const button of document.querySelectorAll("[data-pick]")) {
  button.addEventListener("click", () => {
    const wasPressed = button.getAttribute("aria-pressed") === "true";
    document.querySelectorAll("[data-pick]").forEach((own) => own.setAttribute("aria-pressed", own === button && !wasPressed));
  });
}
if (record) {
  const read = document.getElementById("read");
  read.hidden ? drawChannels() : read.addEventListener("click", drawChannels);
}
