// Why messages do or do not arrive: declarations, the last interactions, and rates and queues.
import {$, amount, byName, count, logical, setText, showList, some} from "./text.js";

const MOST_CLASSES = 100, MOST_FEDERATES = 12, MOST_REGIONS = 4;
const KINDS = {object: "object", interaction: "interaction", directed: "directed interactions"};

// One that has left has no policy any more, but its requests still count.
const hasNoTime = ({federates}) => federates.length > 0 &&
  !federates.some(({regulating, constrained, request, requests}) => regulating || constrained || request || requests.total);

function showRates({federates}, departureOf, isDead) {
  const queues = federates.map(({name, queued_bytes = 0}) => ({name, queued_bytes})).sort((a, b) => b.queued_bytes - a.queued_bytes);
  setText($("#queued"), amount(queues.reduce((total, {queued_bytes}) => total + queued_bytes, 0), "B"));
  setText($("#queued-note"), queues[0].queued_bytes ? `most for ${queues[0].name}` : "all has been read");
  const holders = new Set(federates.map(({sends_held_by}) => sends_held_by));
  showList($("#rates tbody"), "#rate-row", [...federates].sort((a, b) => byName(a.name, b.name)), (row, federate) => {
    const departure = departureOf(federate), holds = holders.has(federate.name);
    const rate = ({per_second}, unit) => (isDead || departure ? "" : amount(per_second, unit));
    const state = departure ?? (holds ? "holding senders back" : federate.sends_held_by ? `waiting for ${federate.sends_held_by}` : "running");
    [federate.name, state, rate(federate.sent), rate(federate.bytes_sent, "B"), rate(federate.received),
     departure ? "" : amount(federate.queued_bytes, "B"), federate.dropped?.toLocaleString("en") ?? ""]
      .forEach((text, index) => setText(row.cells[index], text));
    row.cells[1].classList.toggle("hot", holds || departure === "lost");
  });
}

function showSave(save) {
  $("#pending-save").hidden = !save;
  if (!save) return;
  const names = save.waiting_for;
  setText($("#pending-save"), `The save ‘${save.label}’${save.time === null ? "" : ` at ${logical(save.time)}`} is ` +
          `${save.stage.replace("_", " ")}${names.length ? `, and is waiting for ${some(names)}` : ""}.`, names.join(", "));
}

function showUnmatched(list, entries) {
  showList(list, "#wait-item", entries.length ? entries : [null], (item, entry) => {
    const [subject, members, federates] = item.children;
    setText(subject, entry ? `${entry.kind === "directed" ? "Directed at " : ""}${entry.class}` : "");
    setText(members, entry ? some(entry.members) : "Nothing.", entry?.members.join(", "));
    setText(federates, entry ? `by ${some(entry.federates)}` : "", entry?.federates.join(", "));
  });
}

const textOfRegion = ({object, members, ranges}) => `${object === null ? "" : `${object} `}in ` +
  ranges.map(({dimension, lower, upper}) => `${dimension} [${lower}, ${upper})`).join(", ") + (members.length ? `: ${some(members, 3)}` : "");

function textOfLimits({regions, region_count, only_in_regions, by_ownership = []}, most) {
  const lines = regions.slice(0, most).map(textOfRegion);
  if (region_count > lines.length) lines.push(`and ${region_count - lines.length} more`);
  if (only_in_regions) lines.unshift("only in regions");
  if (by_ownership.length) lines.push(`only for objects that it owns a part of: ${some(by_ownership)}`);
  return lines.join("\n");
}

function showDeclarations(list, all, isWanted) {
  const declarations = [...all].sort((a, b) => isWanted(b.federate) - isWanted(a.federate));
  const rest = declarations.splice(MOST_FEDERATES).map(({federate}) => federate);
  showList(list, "#declaration-item", rest.length ? [...declarations, null] : declarations, (item, declaration) => {
    const [name, members, limits] = item.children;
    setText(name, declaration?.federate ?? "");
    setText(members, declaration ? some(declaration.members, 8) : `and ${rest.length} more`, (declaration?.members ?? rest).join(", "));
    setText(limits, declaration ? textOfLimits(declaration, MOST_REGIONS) : "", declaration ? textOfLimits(declaration, Infinity) : "");
  });
}

function showClasses({classes, never_subscribed, never_published}) {
  const filter = $("#class-filter").value.toLowerCase(), isWanted = (name) => name.toLowerCase().includes(filter);
  const wanted = classes.filter((entry) => isWanted(entry.class) ||
    [...entry.publishers, ...entry.subscribers].some(({federate}) => isWanted(federate)));
  const concerns = (entry) => isWanted(entry.class) || entry.federates.some(isWanted);
  setText($("#class-range"), !classes.length ? "nothing is declared" : !wanted.length ? "none matches"
    : wanted.length > MOST_CLASSES ? `the first ${MOST_CLASSES} of ${wanted.length} classes` : "");
  $("#unmatched").hidden = $("#classes").hidden = !wanted.length;
  showUnmatched($("#never-subscribed"), never_subscribed.filter(concerns));
  showUnmatched($("#never-published"), never_published.filter(concerns));
  showList($("#classes tbody"), "#class-row", wanted.slice(0, MOST_CLASSES), (row, entry) => {
    setText(row.cells[0].children[0], entry.class);
    setText(row.cells[0].children[1], KINDS[entry.kind]);
    showDeclarations(row.cells[1].firstChild, entry.publishers, isWanted);
    showDeclarations(row.cells[2].firstChild, entry.subscribers, isWanted);
  });
}

function showInteractions(interactions) {
  setText($("#interaction-count"), interactions.length ? `the latest first, of ${count(interactions[0].number, "interaction")}` : "none has been sent");
  $("#interactions").hidden = !interactions.length;
  showList($("#interactions tbody"), "#interaction-row", interactions, (row, interaction) => {
    const [kind, sender, object, values, time, receivers] = row.cells;
    const absence = {too_large: "over 1 KiB, and not kept", direct: "sent on a direct route, past the executive"}[interaction.state];
    setText(kind, interaction.class);
    setText(sender, interaction.sender);
    setText(object, interaction.object ?? "");
    setText(values.firstChild, absence ?? interaction.parameters.map(({name, text, bytes}) => `${name} = ${text ?? `hex:${bytes}`}`).join("\n"));
    values.firstChild.classList.toggle("faint", Boolean(absence));
    setText(time, interaction.time === null ? "" : logical(interaction.time), `in ${interaction.order} order`);
    setText(receivers, interaction.receivers ? String(interaction.receivers) : "nobody");
    receivers.classList.toggle("hot", !interaction.receivers);
  });
}

// `explanation` is missing until it has been loaded, and once the federation has been destroyed.
export function showTraffic(federation, explanation, departureOf, isDead) {
  if ($("main").classList.toggle("without-time", hasNoTime(federation))) showRates(federation, departureOf, isDead);
  $("#declarations").hidden = $("#last-interactions").hidden = !explanation;
  showSave(isDead ? null : explanation?.pending_save);
  if (!explanation) return;
  showClasses(explanation);
  showInteractions(explanation.last_interactions);
}
