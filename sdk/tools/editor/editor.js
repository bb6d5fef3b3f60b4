// The specification's text beside its picture. Whatever comes from the file is set as text.
"use strict";

const PAUSE_MS = 150;
const WATCH_MS = 1000;
const ZOOM_STEP = 1.25;
const GONE = "The editor does not answer. Is tactus draw still running? Your text is still here.";

const element = (id) => document.getElementById(id);
const text = element("text");

// What the page last loaded or saved, and what the editor has said of the file since: its
// `revision` and whether it `exists`, or an `other_file` that it serves now, or a `failure`.
const file = { name: "", revision: null, saved: null, now: {} };
let remark = ""; // on the last load or save
let findings = [];
let zoom = null; // null fits the picture to its pane
let timer = 0;
let checking = false;
let saving = false;

async function ask(path, body) {
  let response;
  try {
    response = await fetch(path, body === undefined ? {} : { method: "POST", body });
  } catch {
    throw new Error(GONE);
  }
  if (response.headers.get("Content-Type") !== "application/json")
    throw new Error(await response.text());
  const reply = await response.json();
  if (response.status >= 500) throw new Error(reply.error);
  return { ...reply, conflict: response.status === 409 };
}

const isChanged = () => !text.disabled && text.value !== file.saved;

// How the file differs from what the page knows of it, if it does, and what can be done about that.
function difference() {
  const { revision, exists, other_file: other, failure } = file.now;
  if (failure) return { state: "Unknown", notice: failure };
  if (other)
    return { state: "Not connected", reload: "Open that file, and drop this text",
             notice: `The editor at this address now has another file, ${other}. To save this text, start it on ${file.name} again.` };
  if (!revision || revision === file.revision) return null;
  return exists
    ? { state: "Changed on disk", notice: "The file has been changed by something else.",
        overwrite: "Save over it", reload: "Load it, and drop this text" }
    : { state: "Deleted on disk", notice: "The file has been deleted or moved.", overwrite: "Save it again" };
}

function showState() {
  const differs = difference();
  const notice = [remark, differs?.notice].filter(Boolean).join(" ");
  const show = (id, words) => {
    element(id).hidden = !words;
    if (element(id).textContent !== (words ?? "")) element(id).textContent = words;
  };
  element("save").disabled = text.disabled || Boolean(file.now.other_file) || !(isChanged() || differs);
  element("state").classList.toggle("amiss", Boolean(differs));
  show("state", differs?.state ?? (text.disabled ? "" : file.saved === null ? "A new file" : isChanged() ? "Changed" : "Saved"));
  element("notice").hidden = !notice;
  show("notice-text", notice);
  show("overwrite", differs?.overwrite);
  show("reload", differs?.reload);
}

function showLines() {
  const lines = element("lines");
  const count = text.value.split("\n").length;
  while (lines.childElementCount > count) lines.lastChild.remove();
  for (let number = lines.childElementCount + 1; number <= count; number++)
    lines.appendChild(document.createElement("div")).textContent = number;
  for (const marked of lines.querySelectorAll("[class]")) {
    marked.removeAttribute("class");
    marked.removeAttribute("title");
  }
  for (const { line, severity, message } of findings) {
    const marked = lines.children[Math.min(line, count) - 1];
    if (!marked || marked.className === "error") continue;
    marked.className = severity;
    marked.title = message;
  }
  lines.scrollTop = text.scrollTop;
}

function goToLine(number) {
  const lines = text.value.split("\n");
  const index = Math.min(number, lines.length) - 1;
  const start = lines.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);
  text.focus();
  text.setSelectionRange(start, start + lines[index].length);
  text.scrollTop = index * element("lines").firstChild.offsetHeight - text.clientHeight / 3;
  text.scrollLeft = 0;
}

function listFindings(report) {
  const { violation, coverage, error } = report;
  const list = [...report.problems];
  if (error) list.push({ severity: "error", message: error });
  if (violation) {
    const message = `${violation.model} at time ${violation.time}: ${violation.happened}`;
    list.push({ severity: "error", line: violation.line, message });
  }
  if (coverage) {
    const { transitions, transitions_reached: reached } = coverage;
    const message = `The run conforms, and takes ${reached} of ${transitions} transitions.`;
    list.push({ severity: "good", message });
    for (const { line, phase, transition } of coverage.never_reached)
      list.push({ severity: "warning", line, message: `never reached: ${phase ?? transition}` });
  }
  // A warning often only follows from an error.
  list.sort((a, b) => (b.severity === "error") - (a.severity === "error"));
  return list.length ? list : [{ severity: "good", message: "No problems." }];
}

function showFindings(list) {
  findings = list;
  element("problems").replaceChildren(...list.map(({ line, severity, message }) => {
    const item = document.createElement("li");
    const button = item.appendChild(document.createElement("button"));
    item.className = severity;
    button.textContent = line ? `Line ${line}: ${message}` : message;
    button.disabled = !line;
    button.onclick = () => goToLine(line);
    return item;
  }));
  showLines();
}

const drawing = () => element("picture").querySelector("svg");

function applyZoom() {
  const svg = drawing();
  if (!svg) return;
  const { width } = svg.viewBox.baseVal;
  svg.style.width = zoom ? `${width * zoom}px` : "100%";
  svg.style.maxWidth = zoom ? "none" : `${width * 1.5}px`;
}

function zoomBy(factor) {
  const svg = drawing();
  if (!svg) return;
  zoom = factor ? (factor * svg.getBoundingClientRect().width) / svg.viewBox.baseVal.width : null;
  applyZoom();
}

// Text that cannot be read leaves the last picture, dimmed.
function showPicture(source) {
  const svg = source && new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  const isDrawn = svg instanceof SVGSVGElement;
  element("picture").classList.toggle("stale", !isDrawn);
  if (!isDrawn) return;
  for (const title of svg.querySelectorAll("title")) title.remove();
  element("picture").replaceChildren(svg);
  applyZoom();
}

// One check is under way at a time, and only that of the latest text is shown.
async function check() {
  if (checking) return;
  checking = true;
  try {
    let sent, report;
    do {
      sent = text.value;
      report = await ask(`check?revision=${file.revision}`, sent);
    } while (sent !== text.value);
    if (report.other_file) throw new Error("Not checked: the editor has another file now.");
    showFindings(listFindings(report));
    showPicture(report.picture);
  } catch (failure) {
    showFindings([{ severity: "error", message: failure.message }]);
    showPicture(null);
  }
  checking = false;
}

async function load() {
  try {
    const loaded = await ask("file");
    text.value = loaded.text;
    text.disabled = false;
    Object.assign(file, { name: loaded.name, revision: loaded.revision, now: {},
                          saved: loaded.exists ? text.value : null });
    element("name").textContent = loaded.name;
    document.title = `${loaded.name} - Tactus`;
    remark = loaded.guessed_line
      ? `The file is not UTF-8, and was read as Windows-1252. Check line ${loaded.guessed_line} before you save.`
      : "";
    showLines();
    check();
  } catch (failure) {
    remark = failure.message;
  }
  showState();
}

async function save(revision) {
  if (saving || text.disabled) return;
  saving = true;
  const sent = text.value;
  try {
    file.now = await ask(`save?revision=${revision}`, sent);
    if (!file.now.conflict) Object.assign(file, { revision: file.now.revision, saved: sent });
    remark = file.now.conflict ? "Not saved." : "";
  } catch (failure) {
    if (failure.message === GONE) file.now = { failure: GONE };
    remark = failure.message === GONE ? "Not saved." : `Not saved: ${failure.message}.`;
  }
  saving = false;
  showState();
}

// An answer that a load or a save has overtaken is dropped.
async function watch() {
  const before = file.now;
  if (!document.hidden && !text.disabled) {
    const now = await ask(`revision?revision=${file.revision}`).catch(({ message }) => ({ failure: message }));
    if (file.now === before && !saving) {
      file.now = now;
      showState();
      if (now.revision && (before.failure || before.other_file)) check();
    }
  }
  setTimeout(watch, WATCH_MS);
}

// A new line starts as far in as the one before it. This way of inserting keeps undo working.
function keepIndent(event) {
  if (event.key !== "Enter" || event.isComposing) return;
  const before = text.value.slice(0, text.selectionStart);
  const indent = before.slice(before.lastIndexOf("\n") + 1).match(/^ */)[0];
  if (document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
}

text.addEventListener("input", () => {
  showState();
  showLines();
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MS);
});
text.addEventListener("scroll", () => (element("lines").scrollTop = text.scrollTop));
text.addEventListener("keydown", keepIndent);
element("picture").addEventListener("click", (event) => {
  const part = event.target.closest("[class*='line-']");
  if (part) goToLine(Number(part.getAttribute("class").match(/line-(\d+)/)[1]));
});
element("save").onclick = () => save(file.revision);
element("overwrite").onclick = () => save(file.now.revision);
element("reload").onclick = load;
element("smaller").onclick = () => zoomBy(1 / ZOOM_STEP);
element("larger").onclick = () => zoomBy(ZOOM_STEP);
element("fit").onclick = () => zoomBy(null);
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
  event.preventDefault();
  save(file.revision);
});
addEventListener("beforeunload", (event) => {
  // The text may be the only copy that is left.
  if (isChanged() || file.now.exists === false) event.preventDefault();
});
load().then(watch);
