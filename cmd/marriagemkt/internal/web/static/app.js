// The page holds the settings. The server runs them and draws every chart.
import { element, policyFields, showProblems, slider } from "./fields.js";

const byId = (id) => document.getElementById(id);
const page = String(Math.random());
let described; // the chosen scenario, as the server describes it
let request; // what has been changed
let sent = null; // the run in progress
let waiting = false;

async function call(path, body, signal) {
  const options = body && { signal, method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, options).catch(() => {
    throw [{ key: "", message: "The server does not answer. Is marriagemkt serve still running?" }];
  });
  if (!response.ok) throw (await response.json()).errors;
  return response;
}

const inWords = (errors) => errors.map(({ key, message }) => (key ? `${key}: ${message}` : message)).join(" ");

function fail(errors) {
  if (!Array.isArray(errors)) throw errors;
  byId("problem").textContent = `${inWords(showProblems(errors)) || "A setting will not do; see the message beside it."} What is shown here is of the last settings that ran.`;
}

// A moving slider waits for a quick run, so that the charts follow it, and replaces a slow one.
async function run() {
  if (sent && performance.now() - sent.at < 500) {
    waiting = true;
    return;
  }
  sent?.stop.abort();
  const own = (sent = { at: performance.now(), stop: new AbortController() });
  waiting = false;
  byId("results").setAttribute("aria-busy", "true");
  try {
    const result = await (await call("/api/run", { ...request, page }, own.stop.signal)).json();
    if (sent === own) show(result);
  } catch (errors) {
    if (sent === own) fail(errors);
  }
  if (sent !== own) return;
  sent = null;
  if (waiting) run();
  else byId("results").setAttribute("aria-busy", "false");
}

// The server has escaped any user's text in the SVG and the tables.
function showFigures(id, figures) {
  byId(id).replaceChildren(...figures.map(({ name, svg, caption }) => {
    const figure = element("figure", { id: `chart-${name}`, innerHTML: svg });
    figure.append(element("figcaption", {}, caption));
    return figure;
  }));
}

function show(answer) {
  const { effect, start, end, result } = answer;
  const count = (n, signDisplay) => n.toLocaleString("en-US", { maximumFractionDigits: 0, signDisplay });
  const item = (id, label, value) => element("div", {}, element("dt", {}, label), element("dd", { id }, value));
  byId("headline").replaceChildren(
    item("population", `Population in ${end}${effect ? ", with the policies" : ""}`, count((result.policy ?? result.baseline).population.at(-1), "auto")),
    ...(effect ? ["marriages", "births"] : []).map((of) => item(`added-${of}`, `Effect on ${of}, all years`, count(effect[of], "exceptZero"))));
  showProblems([]);
  byId("problem").textContent = "";
  document.title = byId("title").textContent = answer.name;
  byId("finding").replaceChildren(...answer.finding.map((sentence) => element("p", {}, sentence)));
  byId("warnings").replaceChildren(...answer.warnings.map((warning) => element("li", {}, `Warning: ${warning}`)));
  showFigures("trends", answer.trends);
  showFigures("in-year", answer.in_year);
  byId("tables").innerHTML = answer.tables;
  Object.assign(byId("year"), { min: start, max: end });
  if (!waiting) byId("year").value = byId("year-shown").value = answer.year;
}

function showPolicies(focus) {
  const { policies, levers } = described;
  const changed = () => {
    request.policies = policies;
    run();
  };
  const rebuilt = (focus) => {
    showPolicies(focus);
    changed();
  };
  byId("policies").replaceChildren(...policies.map((policy, i) => policyFields(policy, i + 1, levers, {
    changed, rebuilt, removed: () => {
      policies.splice(i, 1);
      rebuilt("add-policy");
    },
  })));
  byId("add-policy").onclick = () => {
    const [{ name, size }] = levers;
    let number = policies.length + 1;
    while (policies.some((policy) => policy.name === `Policy ${number}`)) number++;
    policies.push({ name: `Policy ${number}`, lever: name, from: Math.min(described.start + 5, described.end - 1), [size.key]: size.value, source: "illustrative" });
    rebuilt(`policy.${policies.length}.name`);
  };
  if (focus) byId(focus).focus();
}

async function choose() {
  const scenario = byId("scenario").value;
  byId("results").setAttribute("aria-busy", "true");
  const description = await (await call(`/api/scenarios/${encodeURIComponent(scenario)}`)).json();
  if (byId("scenario").value !== scenario) return;
  [described, request] = [description, { scenario, set: {}, policies: null, year: 0 }];
  byId("controls").replaceChildren(...described.controls.map((control) => slider(control.key, control, control.value, (value) => {
    request.set[control.key] = value;
    run();
  })));
  byId("download-status").textContent = "";
  showPolicies();
  sent?.stop.abort();
  sent = null;
  await run();
}

async function download(path, name, extra) {
  const status = byId("download-status");
  status.textContent = `Making ${name}...`;
  try {
    const href = URL.createObjectURL(await (await call(path, { ...request, ...extra })).blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    status.textContent = `${name} is in your downloads.`;
  } catch (errors) {
    status.textContent = `Nothing was downloaded. ${inWords(errors)}`;
  }
}

byId("scenario").onchange = () => choose().catch(fail);
byId("year").oninput = () => {
  if (!request) return;
  request.year = Number((byId("year-shown").value = byId("year").value));
  run();
};
byId("download-toml").onclick = () => download("/api/toml", "scenario.toml");
byId("download-report").onclick = () => download("/api/report", "report.html", { draws: byId("draws").checked ? 500 : 0 });
try {
  const { scenarios } = await (await call("/api/scenarios")).json();
  byId("scenario").append(...scenarios.map((value) => element("option", { value }, value === "own" ? "your scenario" : value)));
  await choose();
} catch (errors) {
  fail(errors);
}
