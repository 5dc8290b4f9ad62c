// The form's fields. Each is named by its scenario key, so that an error finds its place.

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function field(key, label, inputs, className = "") {
  const problem = element("p", { className: "problem", id: `${key}:problem` });
  inputs.at(-1).id = key;
  for (const input of inputs) input.setAttribute("aria-describedby", problem.id);
  const row = inputs.length > 1 ? element("div", { className: "pair" }, ...inputs) : inputs[0];
  return element("div", { className: `field ${className}` }, element("label", { htmlFor: key }, label), row, problem);
}

// Text that is no number is sent as it is, so that the server says what is wrong with it.
function numberOrText(text) {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

export function slider(key, control, value, change) {
  const { min, max, step, label } = control;
  const isPath = typeof value === "object";
  const range = element("input", { type: "range", id: `${key}:slider`, min, max, step, value: isPath ? Object.values(value)[0] : value });
  const box = element("input", { type: "text", inputMode: "decimal", value: isPath ? "" : value, placeholder: isPath ? "by year" : "" });
  range.setAttribute("aria-label", label);
  range.oninput = () => change(Number((box.value = range.value)));
  box.onchange = () => {
    const typed = numberOrText(box.value);
    if (typeof typed === "number") range.value = typed;
    change(typed);
  };
  return field(key, label, [range, box], "wide");
}

const words = (name) => name.replaceAll("_", " ");

// policyFields returns the fields of one policy, which they edit in place. Its entry of the evidence, if it has one, fills in what it lacks.
export function policyFields(policy, number, levers, entry, { changed, rebuilt, removed }) {
  const shown = { ...entry?.policy, ...policy };
  const key = (name) => `policy.${number}.${name}`;
  const put = (name, value) => {
    if (value === "") delete policy[name];
    else policy[name] = value;
    changed();
  };
  const text = (name, label, placeholder, parse = numberOrText, className = "") => {
    const value = shown[name] ?? "";
    const isPath = typeof value === "object" && !Array.isArray(value);
    const input = element("input", { type: "text", value: isPath ? "" : value, placeholder: isPath ? "by year" : placeholder });
    input.onchange = () => put(name, parse(input.value.trim()));
    return field(key(name), label, [input], className);
  };
  const choice = (name, label, options, change = (value) => put(name, value.includes(",") ? value.split(",") : value), className = "") => {
    const current = String(shown[name] ?? "");
    const select = element("select", {}, ...[...new Set([...options, current])].map((value) => element("option", { value }, words(value) || "all")));
    select.value = current;
    select.onchange = () => change(select.value);
    return field(key(name), label, [select], className);
  };
  const chooseLever = (name) => {
    const { size } = levers.find((lever) => lever.name === name);
    for (const old of Object.keys(policy)) if (!["name", "from", "to", "baseline"].includes(old)) delete policy[old];
    Object.assign(policy, { lever: name, [size.key]: size.value, source: "illustrative" });
    rebuilt(key("lever"));
  };
  const lever = shown.lever.trim().toLowerCase(); // as the scenario's reader takes it
  let { size } = levers.find(({ name }) => name === lever);
  if ("elasticity" in policy) size = { key: "elasticity", label: "Elasticity to the payment", min: 0, max: 2, step: 0.05 };
  const resize = (value) => {
    // A source vouches only for the size that it came with.
    if (!/illustrative/.test(policy.source)) policy.source = "chosen on the page";
    put(size.key, value);
  };
  const list = (typed) => (typed.includes(",") ? typed.split(",").map((item) => item.trim()) : typed);
  const onBirths = lever.startsWith("birth");
  return element("fieldset", {},
    element("legend", {}, `${policy.baseline ? "Current law" : "Policy"} ${number}`),
    text("name", "Name", "", String, "wide"),
    ...(entry ? [element("p", { className: "wide cautions" }, `${entry.title}. ${entry.cautions.join(" ")}`)] : []),
    choice("lever", "Acts on", levers.map((lever) => lever.name), chooseLever, "wide"),
    slider(key(size.key), size, shown[size.key], resize),
    text("from", "From", "year"), text("to", "To", entry?.years ? `${entry.years} year` : "lasts"),
    ...(["marriage", "divorce", "births"].includes(lever) ? [text("borrowed", "Share borrowed", "0, up to 1"), text("lag", "Lag, in years", "0")] : []),
    text("ages", "Ages", "all, or 20-34", String),
    onBirths ? text("orders", "Birth orders", "all, or 3+", list) : choice("sex", "Sex", ["", "male", "female"]),
    choice("status", "Status", ["", "never_married", "married", "divorced", "widowed"]),
    text("payment", `Pays, per ${policy.per ?? (onBirths ? "birth" : "marriage")}`, "nothing"),
    element("p", { className: "problem", id: `policy.${number}:problem` }),
    element("button", { type: "button", id: `policy.${number}:remove`, onclick: removed }, `Remove policy ${number}`));
}

// showProblems puts each error beside its field, and returns those that have none.
export function showProblems(errors) {
  for (const node of document.querySelectorAll("aside .problem")) node.textContent = "";
  for (const node of document.querySelectorAll("[aria-invalid]")) node.removeAttribute("aria-invalid");
  const places = [...document.querySelectorAll("aside .problem")].map((node) => [node.id.replace(/:problem$/, ""), node]);
  return errors.filter(({ key, message }) => {
    const exact = places.find(([name]) => name === key || name.startsWith(`${key}.`) && !key.startsWith("policy"));
    const place = exact ?? places.find(([name]) => key.startsWith(`${name}.`));
    if (!place) return true;
    place[1].textContent += `${exact ? "" : key.split(".").at(-1) + ": "}${message} `;
    document.getElementById(place[0])?.setAttribute("aria-invalid", "true");
    return false;
  });
}
