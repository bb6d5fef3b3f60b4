// The two pictures of the last minute. A sample is {at, federates}: seconds, and a Map by name.
import {logical, place} from "./text.js";

export const WINDOW = 60;
const LEAST_WINDOW = 10;

export const style = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);

function roundStep(span, parts) {
  const power = 10 ** Math.floor(Math.log10(span / parts));
  return power * [1, 2, 5, 10].find((factor) => factor * power * parts >= span * 0.999);
}

// The parts of a federate's line, which breaks where it is away or has no time.
function stretches(history, name) {
  const all = [[]];
  for (const {at, federates} of history) {
    const {joined, managed, time, lookahead} = federates.get(name) ?? {};
    if (joined && managed && Number.isFinite(place(time)))
      all.at(-1).push({at, time: place(time), promise: place(time) + (place(lookahead) || 0)});
    else if (all.at(-1).length) all.push([]);
  }
  return all.filter((stretch) => stretch.length);
}

// One huge lookahead must not flatten every line, so it may run off the top.
function rangeOf(points) {
  let low = Infinity, high = -Infinity, promise = -Infinity;
  for (const point of points) {
    low = Math.min(low, point.time);
    high = Math.max(high, point.time);
    promise = Math.max(promise, point.promise);
  }
  high = high > low ? Math.min(promise, high + (high - low)) : promise;
  return [low, high > low ? high : low + Math.max(1, low * 1e-9)];
}

function drawAxes(pen, {x, y, low, high, end, span, box}, isDead) {
  pen.strokeStyle = style("--rule");
  pen.fillStyle = style("--faint");
  pen.textAlign = "right";
  const step = roundStep(high - low, 5);
  for (let index = 0; index < 7; index++) {
    const time = (Math.ceil(low / step) + index) * step;
    if (!(time <= high)) break;
    pen.strokeRect(box.left, Math.round(y(time)) + 0.5, box.right - box.left, 0);
    pen.fillText(logical(time), box.left - 8, y(time) + 4);
  }
  pen.textAlign = "center";
  for (let ago = 0; ago <= span; ago += span > 30 ? 10 : span > 12 ? 5 : 2)
    pen.fillText(ago ? `−${ago} s` : isDead ? "last" : "now", x(end - ago), box.bottom + 17);
}

// A lone sample is drawn a little wide, so that it shows.
function trace(pen, {x, y}, stretch) {
  pen.moveTo(x(stretch[0].at) - 2, y(stretch[0].time));
  for (const {at, time} of stretch) pen.lineTo(x(at), y(time));
}

// Bands of one colour are one shape, so that a crowd is no darker than one federate.
function drawLines(pen, axes, parts, colour, width) {
  Object.assign(pen, {strokeStyle: colour, fillStyle: colour, lineWidth: width, globalAlpha: 0.15});
  const top = ({promise}) => Math.max(axes.y(promise), -1e4);
  pen.beginPath();
  for (const stretch of parts) {
    trace(pen, axes, stretch);
    for (const point of [...stretch].reverse()) pen.lineTo(axes.x(point.at), top(point));
    pen.lineTo(axes.x(stretch[0].at) - 2, top(stretch[0]));
  }
  pen.fill();
  pen.globalAlpha = 1;
  pen.beginPath();
  for (const stretch of parts) trace(pen, axes, stretch);
  pen.stroke();
}

// `colours` is a Map by name. The federate named `foremost` is drawn over the others.
export function drawTimeline(canvas, history, colours, foremost, isDead) {
  const {clientWidth: width, clientHeight: height} = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";
  const lines = [...colours.keys()].map((name) => ({name, parts: stretches(history, name)}))
    .sort((a, b) => (a.name === foremost) - (b.name === foremost));
  const points = lines.flatMap((line) => line.parts.flat());
  if (!points.length) {
    Object.assign(pen, {fillStyle: style("--faint"), textAlign: "center", font: "13px system-ui, sans-serif"});
    pen.fillText(isDead ? "No time was seen to pass." : "No federate is regulating or constrained.", width / 2, height / 2);
    return;
  }
  const [low, high] = rangeOf(points), end = history.at(-1).at;
  const span = Math.min(WINDOW, Math.max(LEAST_WINDOW, end - history[0].at));
  const widest = logical(Math.floor(high / roundStep(high - low, 5)) * roundStep(high - low, 5));
  const box = {left: pen.measureText(widest).width + 26, right: width - 14, top: 8, bottom: height - 22};
  const axes = {low, high, end, span, box,
    x: (at) => box.right - ((end - at) / span) * (box.right - box.left),
    y: (time) => box.bottom - ((time - low) / (high - low)) * (box.bottom - box.top)};
  drawAxes(pen, axes, isDead);
  pen.rect(box.left, 0, width, height);
  pen.clip();
  pen.lineJoin = "round";
  for (const colour of new Set(lines.map(({name}) => colours.get(name)))) {
    const alike = lines.filter(({name}) => colours.get(name) === colour);
    drawLines(pen, axes, alike.flatMap(({parts}) => parts), colour,
              alike.length > 1 ? 1 : alike[0].name === foremost ? 2.25 : 1.5);
  }
}

// Shades each stretch between two samples by how much of it the federate was the bottleneck.
export function drawStrip(canvas, history, name, colour) {
  const pen = canvas.getContext("2d"), end = history.at(-1).at;
  const span = Math.min(WINDOW, Math.max(LEAST_WINDOW, end - history[0].at));
  const x = (at) => Math.round(canvas.width * (1 - (end - at) / span));
  pen.clearRect(0, 0, canvas.width, 1);
  pen.fillStyle = colour;
  for (let index = 1; index < history.length; index++) {
    const [before, after] = [history[index - 1], history[index]];
    const spent = (sample) => sample.federates.get(name)?.bottleneck ?? 0;
    pen.globalAlpha = Math.max(0, Math.min(1, (spent(after) - spent(before)) / (after.at - before.at)));
    pen.fillRect(x(before.at), 0, x(after.at) - x(before.at), 1);
  }
}
