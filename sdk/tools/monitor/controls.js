// Real time and receivers that are behind, and with --control the operator's commands.
import {$, count, duration, setText, showList, some} from "./text.js";

// The page is served below the root only at the address that has the secret.
const mayControl = location.pathname !== "/";
let shown = null;

async function give(command, argument) {
  const query = new URLSearchParams({command, federation: shown.name, ...(argument === undefined ? {} : {argument})});
  let text, failed = true;
  setText($("#control-result"), "…");
  try {
    const reply = await fetch(`control?${query}`, {method: "POST"});
    [text, failed] = [await reply.text(), !reply.ok];
  } catch {
    text = "The executive does not answer.";
  }
  setText($("#control-result"), text.trim());
  $("#control-result").classList.toggle("refused", failed);
}

function remarksOn({paused, speed, catch_up: catchesUp, removed, federates}) {
  const remarks = [];
  if (paused) remarks.push(["The federation", "is paused", ""]);
  if (speed) remarks.push([`Speed ${speed}`, catchesUp ? "catches up after an overrun" : "does not catch up after an overrun", ""]);
  const held = new Map();
  for (const {name, sends_held_by: receiver} of federates)
    if (receiver) held.set(receiver, [...held.get(receiver) ?? [], name]);
  for (const [receiver, senders] of held) remarks.push([receiver, "is not reading, and holds back the sends of", some(senders)]);
  const worst = (key) => federates.filter((federate) => federate[key]).sort((a, b) => b[key] - a[key]).slice(0, 8);
  for (const {name, overruns, worst_overrun: lateness} of worst("overruns"))
    remarks.push([name, "has had", `${count(overruns, "overrun")}, of up to ${duration(lateness)}`]);
  for (const {name, dropped} of worst("dropped"))
    remarks.push([name, "has fallen behind, and lost", count(dropped, "best-effort value")]);
  if (removed?.length) remarks.push(["An operator", "has removed", some(removed)]);
  return remarks;
}

function showChoices(names) {
  const choice = $("#control-federate"), chosen = choice.value;
  if (JSON.stringify(names) === JSON.stringify([...choice.options].slice(1).map(({value}) => value))) return;
  // One that has left must not pass its place to another.
  choice.replaceChildren(new Option("Federate", ""), ...names.map((name) => new Option(name, name)));
  choice.value = names.includes(chosen) ? chosen : "";
}

export function showControls(federation, isDead) {
  shown = federation;
  const remarks = federation.destroyed ? [] : remarksOn(federation);
  $("#live").hidden = !mayControl && !remarks.length;
  $("#controls").hidden = !mayControl;
  $("#controls").disabled = isDead || federation.destroyed;
  showList($("#remarks"), "#wait-item", remarks, (item, parts) =>
    parts.forEach((part, index) => setText(item.children[index], part)));
  setText($("#control-pause"), federation.paused ? "Resume federation" : "Pause federation");
  showChoices([...new Set([...federation.federates.filter(({joined}) => joined).map(({name}) => name),
                           ...federation.not_ready ?? []])]);
}

// What cannot be undone takes a second click.
function onSecondClick(button, act) {
  const label = button.textContent, reset = () => setText(button, label);
  button.onblur = reset;
  button.onclick = () => {
    if (button.textContent === label) return setText(button, `${label}: click again`);
    reset();
    act();
  };
}

for (const [command, field] of [["speed", "#control-speed"], ["save", "#control-label"]]) {
  $(`${field} + button`).onclick = () => give(command, $(field).value.trim());
  $(field).onkeydown = ({key}) => void (key === "Enter" && give(command, $(field).value.trim()));
}
$("#control-pause").onclick = () => give(shown.paused ? "resume" : "pause");
onSecondClick($("#control-remove"), () => give("remove", $("#control-federate").value));
onSecondClick($("#control-destroy"), () => give("destroy"));
