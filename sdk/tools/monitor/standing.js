// How a run stands: whether its figures are alive, who holds it back, and how it has ended.
import {some} from "./text.js";

const RETRY_MILLISECONDS = 2000;
const MOST_OF_THE_TIME = 0.9;

// The executive answers this one request as it ends, so a hidden or paused page learns of that too.
// A browser opens only six connections to a host, so one of its tabs asks for all of them.
// The function that it gives asks again at once, if no request is waiting.
export function awaitEnding(end) {
  const tabs = new BroadcastChannel("ending");
  let askAgain = () => {};
  tabs.onmessage = ({data}) => end(data);
  navigator.locks.request("ending", async () => {
    for (;;) {
      const text = await fetch("ending.json").then((reply) => reply.status === 200 && reply.text()).catch(() => null);
      if (text) {
        tabs.postMessage(text);
        end(text);
      }
      await new Promise((wake) => setTimeout(askAgain = wake, RETRY_MILLISECONDS));
    }
  });
  return () => askAgain();
}

// Null while it is joined. The executive cannot tell one that a failed run has stopped from one that
// was lost, and may not have heard yet of the last to go.
export function departureOf({name, departure}, ending) {
  if (departure === "resigned") return "left";
  if (departure === "dismissed" || ending?.stopped.has(name)) return "stopped";
  return departure || ending?.run ? "lost" : null;
}

// The federates that hold others back now, and have done so for most of the time since the last look.
export function presentHolders({federates, seconds}, history) {
  const holders = federates.filter(({joined, is_bottleneck}) => joined && is_bottleneck), before = history.at(-2);
  const spent = holders.reduce((total, {name, bottleneck_seconds}) =>
    total + bottleneck_seconds - (before?.federates.get(name)?.bottleneck ?? 0), 0);
  return !before || spent >= MOST_OF_THE_TIME * (seconds - before.seconds) ? holders.map(({name}) => name) : [];
}

const clock = (date) => date.toLocaleTimeString("en-GB");
const dead = (kind, label, account) => ({kind, label, account, isDead: true});

function standingAtEnd({run, at}, losses) {
  if (!run) return dead("", "Ended", `The executive was stopped at ${clock(at)}. ${losses}`);
  if (!run.ok) return dead("bad", "Failed", `The run failed at ${clock(at)}: ${run.cause}.`);
  return dead(losses ? "bad" : "", "Finished", `The run finished at ${clock(at)}. ${losses || "Every federate ended well."}`);
}

// The status in a word, with a sentence unless all is well. Figures are dead unless they follow a run.
export function standingOf({ending, silence, answeredAt, paused}, federation) {
  const federates = federation?.federates ?? [];
  const lost = federates.filter((federate) => departureOf(federate, ending) === "lost").map(({name}) => name);
  const losses = lost.length ? `${some(lost)} ${lost.length > 1 ? "were" : "was"} lost, and did not resign.` : "";
  const age = answeredAt ? ` These figures are from ${clock(answeredAt)}.` : "";
  if (ending) return standingAtEnd(ending, losses);
  if (paused) return dead("", "Paused");
  if (silence === "frozen") return dead("bad", "Not answering", `The executive does not answer; it may be suspended or overloaded.${age}`);
  if (silence) return dead("bad", "No connection", `The executive has gone without a word, or cannot be reached.${age}`);
  if (!answeredAt) return dead("", "Connecting");
  if (federates.some(({departure}) => departure === "dismissed") && !federates.some(({joined}) => joined))
    return dead("bad", "Aborted", `The federation aborted. ${losses}`);
  if (federation?.destroyed)
    return dead(losses ? "bad" : "", "Destroyed", `The federation has been destroyed. ${losses || "No federate was lost."}`);
  if (federates.length && !federates.some(({joined}) => joined) && !federation.not_ready.length)
    return dead(losses ? "bad" : "", "All have left", losses || "Every federate has resigned.");
  return {kind: losses ? "bad" : "live", label: losses ? `Live, ${lost.length} lost` : "Live", account: losses, isDead: false};
}
