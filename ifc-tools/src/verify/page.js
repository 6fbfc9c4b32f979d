"use strict";
/**
 * @typedef {(string | null)[]} Row An element's id, class, name and GlobalId, and what was found.
 * @typedef {{name: string, description: ?string, notes: string[], status: string, level: string,
 *   applicable: number, passed: number, failed: number, unevaluated: number, groups: [string, Row[]][]}} Requirement
 */
const ROWS_AT_A_TIME = 100;
/** Groups are open from the start if there are no more than so many. */
const MOST_OPEN = 12;

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);
/** @type {{title: string, met: boolean, requirements: Requirement[]}} */
const report = JSON.parse(byId("data").textContent);
/** @type {(count: number) => string} */
const number = (count) => count.toLocaleString("en");

/** Strings among the children become text. @type {(tag: string, style: string, ...children: (Node | string)[]) => HTMLElement} */
function make(tag, style, ...children) {
  const element = document.createElement(tag);
  element.className = style;
  element.append(...children);
  return element;
}

/** @type {(parts: [string, number][]) => HTMLElement} */
function bar(parts) {
  const whole = make("div", "bar");
  for (const [status, count] of parts.filter((part) => part[1] > 0)) {
    whole.appendChild(make("div", status)).style.flexGrow = String(count);
  }
  return whole;
}

/** @type {(requirement: Requirement, index: number) => HTMLElement} */
function summaryRow(requirement, index) {
  const { name, status, level, applicable, passed, failed, unevaluated } = requirement;
  const title = make(failed ? "a" : "span", "", name);
  if (failed) {
    title.href = `#failures-${index}`;
    title.onclick = () => search((byId("search").value = ""));
  }
  const about = make("div", "", title, make("span", "quiet", level === "mandatory" ? "" : ` (${level})`));
  requirement.notes.forEach((note) => about.append(make("p", "quiet", note)));
  const counts = applicable ? `${number(passed)} of ${number(applicable)}` : "none applies";
  const shares = bar([["pass", passed], ["fail", failed], ["unevaluated", unevaluated]]);
  return make("div", "row", make("span", `status ${status}`, status), about, shares, make("span", "", counts));
}

/** Its rows are made when it opens, a few at a time. @type {(expected: string, rows: Row[], isOpen: boolean) => HTMLElement} */
function group(expected, rows, isOpen) {
  const details = make("details", "", make("summary", "", `Expected ${expected} `, make("span", "quiet", `(${number(rows.length)})`)));
  const heads = ["Id", "Class", "Name", "GlobalId", "Found"].map((head) => make("th", "", head));
  const [table, more] = [make("table", "", make("tr", "", ...heads)), make("button", "")];
  let shown = 0;
  more.onclick = () => {
    for (const row of rows.slice(shown, (shown += ROWS_AT_A_TIME))) {
      table.append(make("tr", "", ...row.map((cell) => make("td", "", cell ?? ""))));
    }
    more.hidden = shown >= rows.length;
    more.textContent = `Show more (${number(rows.length - shown)} left)`;
  };
  details.ontoggle = () => shown || more.onclick();
  details.append(table, more);
  details.open = isOpen;
  return details;
}

/** Shows the failures that have each word of a text. @type {(text: string) => void} */
function search(text) {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const found = report.requirements.map(({ name, groups }) => groups.map(([expected, rows]) => {
    const rest = words.filter((word) => !`${name} ${expected}`.toLowerCase().includes(word));
    const fits = (row) => rest.every((word) => (row.text ??= row.join(" ").toLowerCase()).includes(word));
    return [expected, rows.filter(fits)];
  }).filter(([, rows]) => rows.length));
  const all = found.flat();
  const total = all.reduce((sum, [, rows]) => sum + rows.length, 0);
  byId("count").textContent = `${number(total)} ${total === 1 ? "failure" : "failures"}`;
  byId("failures").replaceChildren();
  report.requirements.forEach(({ name, description }, index) => {
    if (!found[index].length) return;
    const section = make("section", "", make("h3", "", name), make("p", "quiet", description ?? ""));
    section.id = `failures-${index}`;
    found[index].forEach(([expected, rows]) => section.append(group(expected, rows, all.length <= MOST_OPEN)));
    byId("failures").append(section);
  });
}

document.title = byId("title").textContent = report.title;
const statuses = ["pass", "fail", "unevaluated", "invalid"].map((it) => [it, report.requirements.filter((other) => other.status === it).length]);
byId("total").append(
  make("p", report.met ? "status pass" : "status fail", report.met ? "Every mandatory requirement is met." : "Not every mandatory requirement is met."),
  bar(statuses),
  make("p", "quiet", statuses.filter((it) => it[1]).map(([status, count]) => `${number(count)} ${status}`).join(", ")),
);
// A model view has hundreds of concepts for entities that the model lacks.
const idle = make("details", "");
report.requirements.forEach((it, index) => (it.applicable || it.status !== "pass" ? byId("summary") : idle).append(summaryRow(it, index)));
if (idle.children.length) {
  idle.prepend(make("summary", "quiet", `${number(idle.children.length)} more passed because nothing applies`));
  byId("summary").append(idle);
}
byId("search").oninput = (event) => search(event.target.value);
search("");
