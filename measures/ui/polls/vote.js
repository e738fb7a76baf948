// The phone's side of phones.py. It makes one request at a time: the ballot, if one is waiting, and
// otherwise a look at the poll. Only what the server says is stored is ever shown as stored.
const PATIENCE = 6000; // milliseconds
const RETRY = 2000;
const ROUNDS = ["", "First round", "Second round"];
const WAITING = {
  ready: "It will appear here by itself.",
  between: "The second round will appear here by itself.",
  done: "Keep this page for the next question.",
};
const OFFLINE = "No connection. This page keeps trying.";
const ENDED = "This poll has ended, or its address is wrong. Type a code to join one.";

const element = (id) => document.getElementById(id);
let code = new URLSearchParams(location.search).get("code") ?? "";
let screen = null; // as the server last sent it
let isStale = false; // another tab may have answered since
let ballot = null; // chosen, and not yet confirmed
let watched = null; // the question whose round this tab saw open
let refusal = ""; // stands until the next choice or round
let trouble = ""; // stands until a request succeeds
let wake = () => {};

// These outlast a reload, unless storage is blocked.
function remember() {
  try {
    sessionStorage.setItem("offdiagonal-vote", JSON.stringify({ code, ballot, watched }));
  } catch {}
}

function restore() {
  try {
    const kept = JSON.parse(sessionStorage.getItem("offdiagonal-vote"));
    if (kept?.code === code) ({ ballot, watched } = kept);
  } catch {}
}

// A student who comes back for the second round is not reminded of what they said in the first.
const shownAnswer = () => (screen.stage === "between" && watched === null ? null : screen.answer);
const isThisRound = (one) => one?.question === screen.question && one?.round === screen.round;

// Rewriting the same text would make a screen reader say it again.
function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

function answerButton(text, position) {
  const button = document.createElement("button");
  const letter = button.appendChild(document.createElement("b"));
  letter.textContent = screen.letters[position];
  if (letter.textContent !== text) {
    const words = Object.assign(document.createElement("span"), { textContent: text, dir: "auto" });
    button.append(" ", words);
  }
  button.addEventListener("click", () => {
    ballot = { question: screen.question, round: screen.round, answer: position };
    refusal = "";
    draw();
    wake();
  });
  return button;
}

function status() {
  if (!screen) return code && !trouble ? "Joining…" : "";
  if (ballot) return trouble ? "Your new answer is not stored yet." : "Sending…";
  const letter = screen.letters[shownAnswer()] ?? "your first answer";
  const stored = screen.answer === null ? "" : `Stored: ${letter}.`;
  // With their number, since some may lie below a small screen.
  if (screen.open && !stored) return `Tap one of the ${screen.answers.length} answers.`;
  if (screen.open) return `${stored} You can still change it.`;
  return `${stored} ${WAITING[screen.stage]}`.trim();
}

function draw() {
  remember();
  const closed = screen?.open ? "" : ": closed";
  setText("round", screen?.round ? ROUNDS[screen.round] + closed : "");
  setText("question", screen ? screen.text || "You have joined. Wait for the question." : "Join a poll");
  setText("status", status());
  setText("problem", trouble || refusal);
  element("join").hidden = Boolean(code);
  element("rehearsal").hidden = !screen?.rehearsal;
  element("privacy").hidden = Boolean(screen?.open || screen?.stage === "done");
  element("link").hidden = !screen?.link;
  element("link").href = `./${screen?.link ?? ""}`;
  [...element("answers").children].forEach((button, position) => {
    button.disabled = !screen.open;
    button.setAttribute("aria-pressed", position === shownAnswer());
    button.classList.toggle("sending", isThisRound(ballot) && position === ballot.answer);
  });
}

function show(next) {
  const isNew = !screen || !isThisRound(next);
  if (isNew || next.open) refusal = "";
  [screen, code, isStale] = [next, next.code, false];
  if (next.open || watched !== next.question) watched = next.open ? next.question : null;
  if (!isNew) return;
  element("answers").replaceChildren(...screen.answers.map(answerButton));
  history.replaceState(null, "", `?code=${code}`); // so that a reload needs no code
  scrollTo(0, 0);
}

function leave(reason) {
  [refusal, screen, code, ballot, watched] = [reason, null, "", null, null];
  element("answers").replaceChildren();
}

// Throws if no reply comes, or if it is not ours, as from a proxy whose server is down.
async function request(address, query, options) {
  const control = new AbortController();
  const timer = setTimeout(() => control.abort(), PATIENCE);
  try {
    const url = `vote/${address}?${new URLSearchParams({ code, ...query })}`;
    const response = await fetch(url, { ...options, signal: control.signal });
    return { ...(await response.json()), status: response.status };
  } finally {
    clearTimeout(timer);
  }
}

const look = () => request("screen", { seen: screen && !isStale ? screen.version : "" });

async function send() {
  const sent = ballot;
  const body = JSON.stringify({ ...sent, replaces: screen.answer });
  const headers = { "Content-Type": "application/json" };
  const reply = await request("answer", {}, { method: "POST", headers, body });
  const now = reply.screen;
  // An earlier ballot was stored without this page hearing of it. The next try replaces that one.
  const isIgnored =
    reply.status === 200 && now.question === sent.question && now.round === sent.round &&
    now.answer !== sent.answer;
  if (now && !isIgnored && ballot === sent) ballot = null;
  return reply;
}

// Make one request, and return the milliseconds until the next.
async function step() {
  const reply = await (screen && ballot ? send() : look());
  trouble = "";
  if (reply.status === 404 || reply.status === 429) {
    leave(screen || code.length > 12 ? ENDED : reply.refusal);
  } else if (reply.status === 200 || reply.status === 409) {
    if (reply.screen) show(reply.screen);
    refusal = reply.refusal || refusal;
    return ballot ? 0 : 1000 * reply.wait;
  } else {
    trouble = reply.refusal;
  }
  return RETRY;
}

async function follow() {
  for (;;) {
    let pause = RETRY;
    if (code && (ballot || !document.hidden)) {
      try {
        pause = await step();
      } catch {
        trouble = OFFLINE;
      }
    }
    draw();
    await new Promise((done) => setTimeout((wake = done), pause));
  }
}

element("join").addEventListener("submit", (event) => {
  event.preventDefault();
  [code, refusal] = [element("code").value, ""];
  draw();
  wake();
});
document.addEventListener("visibilitychange", () => {
  isStale = true;
  wake();
});
addEventListener("online", () => wake());
restore();
draw();
follow();
