// The monitor's page: it polls the executive, and keeps the last minute of what it has seen.
import {$, amount, byName, count, duration, logical, percent, place, setText, showList, some} from "./text.js";
import {showControls} from "./controls.js";
import {awaitEnding, departureOf, presentHolders, standingOf} from "./standing.js";
import {WINDOW, drawStrip, drawTimeline, style} from "./timeline.js";
import {showTraffic} from "./traffic.js";

const POLL_MILLISECONDS = 500;
const LEAST_PATIENCE_MILLISECONDS = 2000;
const OBJECTS_A_PAGE = 25;

const view = {federations: [], chosen: null, history: [], objects: null, skip: 0, order: "name",
              pointedAt: null, pickedByHand: false, paused: false,
              explanation: null, answeredAt: null, silence: null, ending: null};

const current = () => view.federations.find(({name}) => name === view.chosen);
const isManaged = (federate) => federate.regulating || federate.constrained;
const sum = (items, part) => items.reduce((total, item) => total + part(item), 0);
const least = (times) => times.reduce((a, b) => (a === "final" || place(b) < place(a) ? b : a), times[0]);
const greatest = (times) => times.reduce((a, b) => (b === "final" || place(b) > place(a) ? b : a), times[0]);

// An int64 time may not fit a JavaScript number.
const parse = (text) => JSON.parse(text, /:\d{16}/.test(text) ? (key, value, context) =>
  (typeof value === "number" && /^\d{16,}$/.test(context?.source) ? BigInt(context.source) : value) : undefined);

async function load(path) {
  const reply = await fetch(path);
  if (!reply.ok) throw new Error(await reply.text());
  return parse(await reply.text());
}

function showHeader(federation, {kind, label, account = "", isDead}) {
  $("#status").className = $("#account").className = kind;
  setText($("#status"), label);
  setText($("#account"), account);
  $("#account").hidden = !account;
  $("main").classList.toggle("dead", isDead);
  $("#pause").disabled = Boolean(view.ending);
  setText($("#pause"), view.paused ? "Resume" : "Pause");
  setText($("#name"), federation?.name ?? "");
  setText($("#settings"), !federation || federation.destroyed ? ""
    : `${federation.time_type} time${federation.resolution ? ` to ${federation.resolution}` : ""} · ${federation.routes} routes · GALT by ${federation.galt_algorithm}`);
  document.title = federation ? `${federation.name} · Tactus monitor` : "Tactus monitor";
  const names = view.federations.map(({name}) => name), choice = $("#choice");
  if (JSON.stringify(names) !== JSON.stringify([...choice.options].map(({value}) => value)))
    choice.replaceChildren(...names.map((name) => new Option(name, name)));
  if (choice.value !== view.chosen) choice.value = view.chosen;
  choice.hidden = names.length < 2;
  $("#name").hidden = !choice.hidden;
}

function timeOf(federation) {
  const present = federation.federates.filter((federate) => federate.joined && isManaged(federate));
  return present.length ? least(present.map(({time}) => time)) : null;
}

function showTime({federates, until, seconds}, isDead, isHeld) {
  const now = view.history.at(-1), before = view.history.find(({at}) => at >= now.at - 5);
  const isStalled = isHeld && view.history.at(-2)?.time === now.time;
  const speed = isStalled ? 0 : (place(now.time) - place(before.time)) / (now.at - before.at);
  const isOver = federates.length && !federates.some(({joined}) => joined);
  const time = isOver ? greatest(federates.map((federate) => federate.time)) : now.time;
  setText($("#time"), logical(time) + (time !== null && (until ?? null) !== null ? ` of ${logical(until)}` : ""));
  setText($("#time-note"), (isOver ? "the furthest reached · " : speed >= 0 && !isDead ? `+${amount(speed)} a second · ` : "") +
                           `run for ${duration(seconds)}`);
}

// Red is for those that hold the others back at present, and never for the past.
function showBottleneck({federates, bottleneck}, holders) {
  const worst = federates.find(({name}) => name === bottleneck), share = worst && percent(worst.bottleneck_share);
  setText($("#bottleneck-title"), holders.length ? "Holding others back now" : "Bottleneck of the whole run");
  setText($("#bottleneck"), holders.length ? some(holders, 2) : worst?.name ?? "None");
  $("#bottleneck").className = holders.length ? "hot" : "";
  setText($("#bottleneck-note"), !worst ? (holders.length ? "" : "nobody has been held back")
    : holders.length ? `whole run: ${worst.name}, ${share}` : `for ${share} of the wall time`);
}

function showTiles({federates, objects}, isDead) {
  const joined = federates.filter((federate) => !departureOf(federate, view.ending));
  setText($("#messages"), isDead ? "–" : `${amount(sum(joined, ({sent}) => sent.per_second))} / s`);
  setText($("#messages-note"), (isDead ? "" : `${amount(sum(joined, ({bytes_sent}) => bytes_sent.per_second), "B")} / s · `) +
                               `${sum(federates, ({sent}) => sent.total).toLocaleString("en")} in all`);
  const tally = new Map([["blocked", joined.filter(({request}) => request).length]]);
  for (const departure of federates.map((federate) => departureOf(federate, view.ending)).filter(Boolean))
    tally.set(departure, (tally.get(departure) ?? 0) + 1);
  if (!joined.length) tally.delete("blocked");
  setText($("#joined"), String(joined.length));
  setText($("#joined-note"), [...[...tally].map(([word, number]) => `${number} ${word}`), count(objects ?? 0, "object")].join(" · "));
}

function showSentences(list, sentences, otherwise, isDead) {
  showList(list, "#wait-item", sentences.length ? sentences : [["", otherwise, []]], (item, [subject, verb, names]) => {
    setText(item.children[0], subject);
    setText(item.children[1], isDead ? verb.replace(/\bis\b/, "was").replace(/\bare\b/, "were") : verb);
    setText(item.children[2], some(names), names.join(", "));
  });
}

// A holder that is blocked itself only passes the wait on, and is left out if there is any other.
// Holders of the very same federates share a line.
function holds(federates) {
  const held = new Map(federates.map(({name}) => [name, []]));
  for (const {name, held_by} of federates)
    for (const holder of held_by ?? []) held.get(holder)?.push(name);
  const holders = federates.filter(({name}) => held.get(name).length);
  const free = holders.filter(({request}) => !request);
  const groups = new Map();
  for (const {name} of (free.length ? free : holders).sort((a, b) => b.is_bottleneck - a.is_bottleneck)) {
    const key = JSON.stringify(held.get(name));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(name);
  }
  return [...groups.values()].map((names) =>
    [some(names, 3), names.length > 1 ? "are holding back" : "is holding back", held.get(names[0])]);
}

function showWaits({federates, not_ready = [], synchronization_points = []}, isDead) {
  const sentences = not_ready.length ? [["The roster", "is waiting for", not_ready]] : holds(federates);
  const culprits = federates.filter((federate) => federate.is_bottleneck).map(({name}) => name);
  if (!sentences.length && culprits.length)
    sentences.push(["", "A sender or a synchronization point is waiting for", culprits]);
  showSentences($("#holds"), sentences, "Nobody is held back.", isDead);
  showSentences($("#points"), synchronization_points.map(({label, waiting_for}) =>
    [label, "is waiting for", waiting_for]), "None is pending.", isDead);
}

// Colours tell a few federates apart. In a crowd only the foremost, and the one pointed at, have one.
function coloursOf({federates}, foremost, isHolder) {
  const series = style("--series").split(","), [strong, crowd] = [style(isHolder ? "--hot" : "--ink"), style("--crowd")];
  return new Map(federates.map(({name}, index) => [name,
    federates.length <= series.length ? series[index]
      : name === foremost ? strong : name === view.pointedAt ? series[0] : crowd]));
}

// All lanes share one axis. A request for the far future points off its end.
function laneScale(federates) {
  const placed = federates.filter((federate) => isManaged(federate) && Number.isFinite(place(federate.time)));
  const low = Math.min(...placed.map(({time}) => place(time)));
  const reach = Math.max(...placed.map(({time, lookahead}) => place(time) + (place(lookahead) || 0)));
  const near = placed.map(({requested}) => place(requested))
    .filter((time) => reach === low || time <= low + 20 * (reach - low)).filter(Number.isFinite);
  return {low, high: Math.max(reach, ...near), isEmpty: !placed.length};
}

function showLane(lane, federate, {low, high}) {
  const time = place(federate.time);
  lane.hidden = !isManaged(federate) || !Number.isFinite(time);
  const at = (moment) => (moment <= high ? (100 * (moment - low)) / (high - low || 1) : 100);
  const span = (part, from, to) => Object.assign($(part, lane).style, {left: `${at(from)}%`, width: `${at(to) - at(from)}%`});
  const requested = federate.requested ?? null;
  $(".now", lane).style.left = `${at(time)}%`;
  span(".ahead", time, federate.lookahead === "final" ? Infinity : time + (place(federate.lookahead) || 0));
  span(".reach", time, requested === null ? time : place(requested));
  $(".wanted", lane).hidden = requested === null;
  $(".wanted", lane).style.left = `${at(place(requested))}%`;
  $(".wanted", lane).classList.toggle("beyond", !(place(requested) <= high));
}

function stateOf({request, requested, is_bottleneck}) {
  if (request) return `blocked: ${request}${requested === null ? "" : ` ${logical(requested)}`}`;
  return is_bottleneck ? "holding others back" : "running";
}

const orders = {
  name: () => 0,
  time: ({time}) => (time === "final" ? Number.MAX_VALUE : place(time)),
  share: (federate) => -federate.bottleneck_seconds,
  grant: (federate) => -(federate.grant_latency?.p99 ?? 0),
  step: (federate) => -(federate.step_latency?.p99 ?? 0),
  sent: ({sent}) => -sent.per_second,
  received: ({received}) => -received.per_second,
};

function showFederates(federation, colours, isDead) {
  const key = orders[view.order], scale = laneScale(federation.federates), hot = style("--hot");
  const rows = [...federation.federates].sort((a, b) => key(a) - key(b) || byName(a.name, b.name));
  setText($("#scale-from"), scale.isEmpty ? "" : logical(scale.low));
  setText($("#scale-to"), scale.isEmpty ? "" : logical(scale.high));
  showList($("#federates tbody"), "#federate-row", rows, (row, federate) => {
    const {name, joined, grant_latency: grant, step_latency: step} = federate;
    const departure = departureOf(federate, view.ending);
    row.classList.toggle("left", Boolean(departure));
    row.classList.toggle("lost", departure === "lost");
    row.classList.toggle("worst", name === federation.bottleneck);
    row.style.setProperty("--own", colours.get(name));
    setText($(".name", row), name, joined ? `${name}, over ${federate.link}` : name);
    setText($(".state", row), departure ?? (isDead ? "was " : "") + stateOf(federate),
            federate.request ? `GALT ${logical(federate.galt)}; held by ${some(federate.held_by, 20)}` : "");
    $(".state", row).classList.toggle("hot", federate.is_bottleneck && !departure);
    $(".state", row).classList.toggle("faint", Boolean(federate.request));
    setText($(".time", row), logical(federate.time));
    setText($(".lookahead", row), logical(federate.lookahead));
    showLane($(".lane", row), federate, scale);
    $(".bar i", row).style.width = `${100 * federate.bottleneck_share}%`;
    setText($(".share span", row), percent(federate.bottleneck_share),
            `${duration(federate.bottleneck_seconds)}; blocked itself for ${percent(federate.blocked_share)}`);
    drawStrip($(".strip", row), view.history, name, hot);
    const figures = [...[grant?.p50, grant?.p90, grant?.p99, step?.p50, step?.p99].map(duration),
                     ...[federate.sent, federate.received].map(({per_second}) => (isDead || departure ? "–" : amount(per_second)))];
    row.querySelectorAll(".figure").forEach((cell, index) => setText(cell, figures[index]));
  });
}

function absenceOf({state, problem, bytes}) {
  return {unsent: "not sent yet", too_large: "over 4 KiB, and not kept",
          direct: "sent on a direct route, past the executive", not_kept: "not known since a restore, or past the 16 MiB kept",
          undecodable: `${bytes?.replace(/../g, "$& ") || "no bytes "}(${problem})`}[state];
}

function showObjects() {
  const {objects = [], more = false} = view.objects ?? {};
  const rows = objects.flatMap((object) => (object.attributes.length ? object.attributes : [null])
    .map((attribute, index) => ({object: index ? null : object, attribute})));
  setText($("#object-range"), objects.length ? `${view.skip + 1} to ${view.skip + objects.length}`
    : $("#filter").value ? "none matches" : "none is registered");
  $("#objects").hidden = !rows.length;
  $("#previous").disabled = !view.skip;
  $("#next").disabled = !more;
  showList($("#objects tbody"), "#attribute-row", rows, (row, {object, attribute}) => {
    const [name, kind, member, value, owner, time, updates] = row.cells;
    row.classList.toggle("opening", Boolean(object));
    setText(name, object?.name ?? "", object?.name);
    setText(kind, object?.class.replace(/^HLAobjectRoot\./, "") ?? "", object?.class);
    setText(member, attribute?.name ?? "", attribute?.data_type ?? "");
    setText(value.firstChild, attribute ? attribute.text ?? absenceOf(attribute) : "");
    value.firstChild.classList.toggle("faint", attribute?.text === null);
    setText(owner, attribute ? attribute.owner ?? "–" : "");
    setText(time, attribute ? logical(attribute.time) : "");
    setText(updates, attribute?.updates.toLocaleString("en") ?? "");
  });
}

function show() {
  const federation = current(), standing = standingOf(view, federation), {isDead} = standing;
  showHeader(federation, standing);
  $("main").hidden = !federation;
  $("#empty").hidden = Boolean(federation) || isDead;
  if (!federation) return;
  const holders = isDead ? [] : presentHolders(federation, view.history);
  const foremost = holders[0] ?? federation.bottleneck;
  const colours = coloursOf(federation, foremost, holders.length > 0);
  showTime(federation, isDead, holders.length > 0);
  showControls(federation, isDead);
  showBottleneck(federation, holders);
  showTiles(federation, isDead);
  showWaits(federation, isDead);
  showTraffic(federation, view.explanation, (federate) => departureOf(federate, view.ending), isDead);
  showFederates(federation, colours, isDead);
  drawTimeline($("#timeline"), view.history, colours, view.pointedAt ?? foremost, isDead);
  showObjects();
}

function remember(federation) {
  const at = performance.now() / 1000;
  // Once all have gone the timeline stays as it is, and does not scroll away.
  if (!federation.federates.some(({joined}) => joined) && view.history.at(-1)?.seconds === federation.seconds) return;
  // A clock that has gone back belongs to a new federation of the same name.
  if (federation.seconds < view.history.at(-1)?.seconds) view.history = [];
  view.history = view.history.filter((sample) => sample.at > at - WINDOW - 2);
  view.history.push({at, seconds: federation.seconds, time: timeOf(federation),
    federates: new Map(federation.federates.map((federate) => [federate.name, {
      joined: federate.joined, managed: isManaged(federate), time: federate.time,
      lookahead: federate.lookahead, bottleneck: federate.bottleneck_seconds}]))});
}

function choose(name) {
  Object.assign(view, {chosen: name, history: [], objects: null, explanation: null, skip: 0, pointedAt: null});
}

// It goes by the name in the reply, since a name that is not UTF-8 cannot be sent back.
const aboutChosen = () => (view.chosen.includes("\ufffd") ? {} : {federation: view.chosen});

async function loadExplanation() {
  const {federations} = await load(`explanation.json?${new URLSearchParams(aboutChosen())}`);
  view.explanation = federations.find(({name}) => name === view.chosen);
}

async function loadObjects() {
  const query = () => String(new URLSearchParams({filter: $("#filter").value, skip: view.skip, limit: OBJECTS_A_PAGE,
    ...aboutChosen()}));
  const asked = query(), {federations} = await load(`objects.json?${asked}`);
  if (asked !== query()) return;
  view.objects = federations.find(({name}) => name === view.chosen);
  if (!view.objects?.objects.length) view.skip = Math.max(0, view.skip - OBJECTS_A_PAGE);
}

function take(federations) {
  view.federations = federations;
  const running = federations.findLast(({destroyed}) => !destroyed);
  if (!current() || (current().destroyed && running && !view.pickedByHand))
    choose((running ?? federations.at(-1))?.name ?? null);
  if (current()) remember(current());
  if (!current()?.objects) view.objects = null;
}

// An executive that has been frozen keeps the question, and neither answers nor fails.
async function refresh(withObjects, patience) {
  const ending = view.ending, start = performance.now();
  const watchdog = setInterval(() => {
    if (performance.now() - start < patience) return;
    view.silence = "frozen";
    show();
  }, POLL_MILLISECONDS);
  try {
    const {federations} = await load("state.json");
    renewWait();
    view.silence = null;
    if (view.paused || view.ending !== ending) return;
    Object.assign(view, {answeredAt: new Date(), ending: null});
    take(federations);
    if (current()?.objects && (withObjects || !view.objects)) await loadObjects();
    if (current() && (!withObjects || !view.explanation)) await loadExplanation();
    view.silence = null;
  } catch {
    view.silence = "gone";
  } finally {
    clearInterval(watchdog);
  }
}

// Questions get rarer in a large federation, and when answers are slow. A page that is hidden or
// paused asks nothing. After the end it asks on, for another executive may take the port.
async function poll(round) {
  const start = performance.now(), asks = !view.paused && !document.hidden;
  const crowd = current()?.federates.length ?? 0;
  if (asks) await refresh(round % 2 === 0, Math.max(LEAST_PATIENCE_MILLISECONDS, 5 * crowd));
  const rest = view.silence ? 2000 : Math.max(POLL_MILLISECONDS, 5 * crowd, 2 * (performance.now() - start));
  setTimeout(poll, Math.min(5000, rest), round + 1);
  if (asks) show();
}

function end(text) {
  const {federations, run} = parse(text);
  Object.assign(view, {ending: {run, stopped: new Set(run?.stopped), at: new Date()}, paused: false});
  take(federations);
  show();
}

function turnTo(skip) {
  view.skip = skip;
  loadObjects().catch(() => {}).then(show);
}

function pointAt(name) {
  if (name === view.pointedAt) return;
  view.pointedAt = name;
  show();
}

$("#pause").onclick = () => {
  view.paused = !view.paused;
  show();
};
$("#choice").onchange = ({target}) => {
  choose(target.value);
  view.pickedByHand = true;
  remember(current());
  turnTo(0);
};
$("#class-filter").oninput = show;
$("#filter").oninput = () => turnTo(0);
$("#previous").onclick = () => turnTo(Math.max(0, view.skip - OBJECTS_A_PAGE));
$("#next").onclick = () => turnTo(view.skip + OBJECTS_A_PAGE);
$("#federates thead").onclick = ({target}) => {
  view.order = target.dataset.order ?? view.order;
  for (const button of document.querySelectorAll("[data-order]"))
    button.setAttribute("aria-pressed", button.dataset.order === view.order);
  show();
};
$("#federates tbody").onmouseover = ({target}) => pointAt($(".name", target.closest("tr") ?? target).textContent);
$("#federates tbody").onmouseleave = () => pointAt(null);
matchMedia("(prefers-color-scheme: dark)").onchange = window.onresize = show;
const renewWait = awaitEnding(end);
poll(0);
