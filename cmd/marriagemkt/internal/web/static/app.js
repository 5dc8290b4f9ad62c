// The page holds the settings. The server runs them and draws every chart.
import { element, policyFields, showProblems, slider } from "./fields.js";
import { byId, call, figuresOf, inWords } from "./server.js";
import { setUpTables } from "./tables.js";

const page = String(Math.random());
let described; // the chosen scenario, as the server describes it
let request; // what has been changed
let sent = null; // the run in progress
let waiting = false;
let evidence = [];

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

const showFigures = (id, figures) => byId(id).replaceChildren(...figuresOf(figures));

function show(answer) {
  const { effect, start, end, result } = answer;
  const count = (n, signDisplay) => Math.round(n).toLocaleString("en-US", { maximumSignificantDigits: 3, signDisplay });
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
  byId("policies").replaceChildren(...policies.map((policy, i) => policyFields(policy, i + 1, levers, evidence.find(({ name }) => name === policy.like), {
    changed, rebuilt, removed: () => {
      policies.splice(i, 1);
      rebuilt("add-policy");
    },
  })));
  const from = Math.min(described.start + 5, described.end - 1);
  byId("add-evidence").onclick = () => {
    const like = byId("evidence").value;
    policies.push({ name: like, like, from });
    rebuilt(`policy.${policies.length}.from`);
  };
  byId("add-policy").onclick = () => {
    const [{ name, size }] = levers;
    let number = policies.length + 1;
    while (policies.some((policy) => policy.name === `Policy ${number}`)) number++;
    policies.push({ name: `Policy ${number}`, lever: name, from, [size.key]: size.value, source: "illustrative" });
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
  byId("download-study").hidden = !described.calibrated;
  byId("download-toml").hidden = described.calibrated; // alone, it would lack its tables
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
byId("download-study").onclick = () => download("/api/study", "study.zip");
byId("download-report").onclick = () => download("/api/report", "report.html", { draws: byId("draws").checked ? 500 : 0 });
setUpTables((value, label) => {
  byId("scenario").prepend(element("option", { value }, label));
  byId("scenario").value = value;
  return choose();
});
try {
  evidence = (await (await call("/api/evidence")).json()).entries;
  byId("evidence").append(...evidence.map(({ name, title }) => element("option", { value: name }, `${name}: ${title}`)));
  const { scenarios } = await (await call("/api/scenarios")).json();
  byId("scenario").append(...scenarios.map((value) => element("option", { value }, value === "own" ? "your scenario" : value)));
  await choose();
} catch (errors) {
  fail(errors);
}
