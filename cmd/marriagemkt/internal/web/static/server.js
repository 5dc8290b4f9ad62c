// Calls to the server, and what they share in showing its answers.
import { element } from "./fields.js";

export const byId = (id) => document.getElementById(id);

// call throws a list of errors. A form goes as it is, and any other body as JSON.
export async function call(path, body, signal) {
  const json = { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const options = body && { signal, method: "POST", ...(body instanceof FormData ? { body } : json) };
  const response = await fetch(path, options).catch(() => {
    throw [{ key: "", message: "The server does not answer. Is marriagemkt serve still running?" }];
  });
  if (!response.ok) throw (await response.json()).errors;
  return response;
}

export const inWords = (errors) => errors.map(({ key, message }) => (key ? `${key}: ${message}` : message)).join(" ");

// The server has escaped any user's text in the SVG and the tables.
export function figuresOf(figures, prefix = "chart") {
  return figures.map(({ name, svg, caption, readout }) => {
    const chart = element("div", { className: "chart", innerHTML: svg });
    if (readout) {
      chart.dataset.readout = readout;
      chart.tabIndex = 0;
    }
    return element("figure", { id: `${prefix}-${name}` }, chart, element("figcaption", {}, caption));
  });
}
