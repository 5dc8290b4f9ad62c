// From a user's tables to a scenario. The browser keeps the files, and sends them with each question.
import { element } from "./fields.js";
import { byId, call, figuresOf, inWords } from "./server.js";

const limit = 32 * 2 ** 20; // as the server's
const roles = [
  ["population", "People by sex, age and marital status, in two years or more"],
  ["mortality", "Death rates, or a life table"],
  ["fertility", "Birth rates by age"],
  ["events", "Optional: registered marriages, divorces and births by year"],
  ["cohabiting", "Optional: cohabitants by sex and age"],
];
const needed = ["population", "mortality", "fertility"];
// Each option has a label and an example. The first three take several values, with semicolons between.
const options = {
  where: ["Keep the rows with", "geo=AT"], sum: ["Add up", "region"], label: ["A word means", "1=male"],
  unit: ["Unit", "thousands"], decimal: ["Decimal mark", "comma"], measure: ["Measure", "qx"],
};
const several = ["where", "sum", "label"];
const tables = {}; // by role: the file, and whether it was understood

function answersOf(role) {
  return Object.fromEntries(Object.keys(options).map((option) => {
    const text = byId(`${role}-${option}`)?.value.trim() ?? "";
    return [option, several.includes(option) ? text.split(";").map((part) => part.trim()).filter(Boolean) : text];
  }));
}

function formOf(sent, settings = {}) {
  if (sent.reduce((bytes, role) => bytes + tables[role].file.size, 0) > limit) {
    throw [{ key: "", message: "This is past the limit of 32 MiB; cut the tables to one country, or use marriagemkt calibrate." }];
  }
  const form = new FormData();
  form.append("settings", JSON.stringify({ ...settings, options: Object.fromEntries(sent.map((role) => [role, answersOf(role)])) }));
  for (const role of sent) form.append(role, tables[role].file);
  return form;
}

function offer(role, { option, value }) {
  const onclick = () => {
    const input = byId(`${role}-${option}`);
    input.value = several.includes(option) && input.value ? `${input.value}; ${value}` : value;
    byId(`${role}-options`).open = true;
    if (/VALUE|MEANING|YEAR|NAME/.test(value)) input.focus(); // it has a blank to fill in
    else inspect(role);
  };
  return element("button", { type: "button", onclick }, `${options[option][0]} ${value}`);
}

async function inspect(role) {
  const table = tables[role];
  const shown = byId(`${role}-read`);
  if (!table) return shown.replaceChildren();
  const turn = (table.turn = {});
  table.sound = false;
  update();
  shown.ariaBusy = "true";
  let answer;
  try {
    answer = (await (await call("/api/inspect", formOf([role]))).json())[role];
  } catch (errors) {
    answer = { problems: [inWords(errors)] };
  }
  if (tables[role]?.turn !== turn) return;
  const list = (lines, className) => element("ul", { className }, ...(lines ?? []).map((line) => element("li", {}, line)));
  shown.replaceChildren(list(answer.problems, "problem"), list(answer.warnings, "warned"),
    ...(answer.answers ?? []).map((one) => offer(role, one)), list(answer.read, "read"));
  shown.ariaBusy = "false";
  table.sound = !answer.problems;
  if (role === "population") byId("tables-year").placeholder = answer.years?.at(-1) ?? "the latest";
  update();
}

function update() {
  byId("calibrate").disabled = !needed.every((role) => tables[role]) || !Object.values(tables).every((table) => table.sound);
}

function tableField([role, label]) {
  const input = element("input", { type: "file", id: `${role}-file` });
  input.onchange = () => {
    if (input.files.length) tables[role] = { file: input.files[0] };
    else delete tables[role];
    update();
    inspect(role);
  };
  const answers = Object.entries(options).filter(([option]) => option !== "measure" || role === "mortality").map(([option, [words, example]]) =>
    element("div", { className: "field" }, element("label", { htmlFor: `${role}-${option}` }, words),
      element("input", { type: "text", id: `${role}-${option}`, placeholder: `such as ${example}`, onchange: () => inspect(role) })));
  const ondrop = (event) => {
    event.preventDefault();
    input.files = event.dataTransfer.files;
    input.onchange();
  };
  return element("div", { className: "drop", ondrop, ondragover: (event) => event.preventDefault() },
    element("label", { htmlFor: input.id }, label), input,
    element("div", { id: `${role}-read`, role: "status" }),
    element("details", { id: `${role}-options` }, element("summary", {}, "Say how to read it"), ...answers));
}

function showSummary(id, { title, finding, warnings, figures, tables }) {
  const details = element("details", { innerHTML: tables, open: !figures.length });
  details.prepend(element("summary", {}, "The figures and assumptions"));
  byId(id).replaceChildren(element("h2", {}, title), ...finding.map((sentence) => element("p", {}, sentence)),
    element("ul", { className: "warned" }, ...warnings.map((warning) => element("li", {}, `Warning: ${warning}`))),
    element("section", { className: "figures" }, ...figuresOf(figures, id)), details);
}

// setUpTables calls chosen with each scenario that is calibrated.
export function setUpTables(chosen) {
  byId("table-fields").append(...roles.map(tableField));
  byId("calibrate").onclick = async () => {
    const status = byId("tables-status");
    const number = (id) => {
      const value = Number(byId(id).value.replace(",", "."));
      if (!Number.isFinite(value)) throw [{ key: "", message: `"${byId(id).value}" is not a number.` }];
      return value;
    };
    for (const id of ["calibration", "backtest"]) byId(id).replaceChildren();
    status.ariaBusy = "true";
    let done = "Nothing was calibrated.";
    try {
      const settings = { year: number("tables-year"), date: byId("tables-date").value.trim(), unmarried_share: number("tables-share") };
      const form = formOf(Object.keys(tables), settings);
      status.textContent = "Calibrating...";
      const calibration = await (await call("/api/calibrate", form)).json();
      showSummary("calibration", calibration);
      await chosen(calibration.scenario, `your tables, to ${calibration.year}`);
      done = "Calibrated: the projection is below.";
      status.textContent = `${done} Testing it on the past...`;
      showSummary("backtest", await (await call("/api/backtest", form)).json());
      status.textContent = done;
    } catch (errors) {
      if (!Array.isArray(errors)) throw errors;
      status.textContent = `${done} ${inWords(errors)}`;
    }
    status.ariaBusy = "false";
  };
}
