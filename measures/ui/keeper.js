// The browser's side of browser.py. Storage holds workspace files as text, described in
// docs/formats.md.
const TAB = "offdiagonal";
const EARLIER = "offdiagonal-earlier";
const ENTRY = "offdiagonal-entry";
const REMEMBER = "offdiagonal-remember";
const WORK = "offdiagonal-work-";

// This lasts as long as the page, through any number of the server's sessions.
const page = (window.offdiagonalKeeper ??= {
  entry: WORK + crypto.getRandomValues(new Uint32Array(2)).join("-"),
  taken: [],
});

// Streamlit adds a history entry for every new query string. Back should mean the last page.
history.pushState = (state, title, url) =>
  new URL(url, location).pathname === location.pathname
    ? history.replaceState(state, title, url)
    : History.prototype.pushState.call(history, state, title, url);

function attempt(action, otherwise) {
  try {
    return action() ?? otherwise;
  } catch {
    return otherwise;
  }
}

const remembering = () => attempt(() => localStorage.getItem(REMEMBER) !== null, false);
const entries = () => attempt(() => Object.keys(localStorage), []).filter((k) => k.startsWith(WORK));

// A tab that has work keeps to it. A new one takes over all that the browser remembers.
function look() {
  const tab = attempt(() => sessionStorage.getItem(TAB), null);
  if (tab !== null) {
    page.taken = [attempt(() => sessionStorage.getItem(ENTRY), "")];
    return [tab, ...attempt(() => JSON.parse(sessionStorage.getItem(EARLIER)), [])];
  }
  page.taken = entries();
  return page.taken
    .map((key) => attempt(() => JSON.parse(localStorage.getItem(key)), {}))
    .sort((a, b) => b.changed - a.changed)
    .flatMap((entry) => entry.texts ?? []);
}

function obey({ order, remember }) {
  if (!order || order === page.order) return;
  page.order = order;
  if (remember) localStorage.setItem(REMEMBER, "yes");
  else for (const key of [REMEMBER, ...entries()]) localStorage.removeItem(key);
}

function writeTab({ text, earlier }) {
  sessionStorage.setItem(EARLIER, JSON.stringify(earlier));
  sessionStorage.setItem(TAB, text);
}

// Each tab writes only its own entry, and writes it again if a new tab has taken it over.
function writeEntry({ text, earlier, tables }) {
  if (!remembering()) return;
  const texts = tables ? [text, ...earlier] : earlier;
  if (texts.join() !== page.texts) [page.texts, page.changed] = [texts.join(), Date.now()];
  if (texts.length) localStorage.setItem(page.entry, JSON.stringify({ changed: page.changed, texts }));
  else localStorage.removeItem(page.entry);
  for (const key of page.taken.splice(0)) if (key !== page.entry) localStorage.removeItem(key);
  sessionStorage.setItem(ENTRY, page.entry);
}

export default function ({ data, setTriggerValue }) {
  const tell = (news) =>
    setTriggerValue("news", { session: data.session, remember: remembering(), ...news });

  window.onstorage = null;
  // Nothing is written for a session until it has heard of all that would be overwritten.
  if (!data.heard && page.session !== data.session) {
    // After a lost session the page itself has the last copy, even if storage is full or blocked.
    const texts = page.data ? [page.data.text, ...page.data.earlier] : look();
    if (data.awaited || remembering() || texts.some((text) => text !== data.text)) {
      tell({ texts, resumed: Boolean(page.data) });
      return;
    }
  }
  [page.session, page.data] = [data.session, data];

  function write() {
    let failed = false;
    for (const step of [obey, writeTab, writeEntry]) {
      try {
        step(data);
      } catch {
        failed = true;
      }
    }
    if (failed !== data.failed || remembering() !== data.remember) tell({ failed });
  }
  write();
  window.onstorage = write;
}
