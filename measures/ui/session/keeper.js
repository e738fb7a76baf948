// The browser's side of browser_storage.py. Storage holds workspace files as text, described in
// docs/formats.md. A file's last part, its view, is stored again beside it, so that a change of
// setting writes only that. A file that has lost its view is behind: later work could not be kept.
const TAB = "offdiagonal";
const TAB_VIEW = "offdiagonal-view";
const EARLIER = "offdiagonal-earlier";
const ENTRY = "offdiagonal-entry";
const REMEMBER = "offdiagonal-remember";
const WORK = "offdiagonal-work-";
const WORK_VIEW = "offdiagonal-view-";
const BEFORE_VIEWS = /^\{"format":"offdiagonal-workspace","version":[12],/;

// This lasts as long as the page, through any number of the server's sessions.
const page = (window.offdiagonalKeeper ??= {
  entry: WORK + crypto.getRandomValues(new Uint32Array(2)).join("-"),
  taken: [],
  failed: false,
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
const localKeys = (start) =>
  attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(start));
const localValue = (key) => attempt(() => JSON.parse(localStorage.getItem(key)), {});
const viewKey = (entry) => entry.replace(WORK, WORK_VIEW);

// Stored files, the first of them with its latest view.
function viewed([first, ...rest], view) {
  if (typeof first !== "string") return { texts: [], behind: false };
  const text = view ? first.slice(0, first.lastIndexOf(',"current":')) + view : first;
  return { texts: [text, ...rest], behind: view == null && !BEFORE_VIEWS.test(first) };
}

// A tab that has work keeps to it. A new one takes over all that the browser remembers.
function look() {
  const tab = attempt(() => sessionStorage.getItem(TAB), null);
  if (tab !== null) {
    page.taken = [sessionStorage.getItem(ENTRY)].filter(Boolean);
    const earlier = attempt(() => JSON.parse(sessionStorage.getItem(EARLIER)), []);
    return viewed([tab, ...earlier], sessionStorage.getItem(TAB_VIEW));
  }
  page.taken = localKeys(WORK);
  const found = page.taken
    .map((key) => ({ ...localValue(key), ...localValue(viewKey(key)) }))
    .sort((a, b) => b.changed - a.changed)
    .map((entry) => viewed(entry.texts ?? [], entry.view));
  return { texts: found.flatMap((one) => one.texts), behind: found.some((one) => one.behind) };
}

function obey(order) {
  if (!order || order.id === page.order) return;
  page.order = order.id;
  if (order.remember) localStorage.setItem(REMEMBER, "yes");
  else localStorage.removeItem(REMEMBER);
}

// Another tab can write its entry again just before it learns that remembering is off. So every tab
// clears up, whenever it starts, writes or hears of a change.
function forgetUnlessRemembering() {
  if (remembering()) return;
  page.inEntry = null;
  for (const key of [...localKeys(WORK), ...localKeys(WORK_VIEW)]) localStorage.removeItem(key);
}

// All of these values or, if they do not fit, none. Null removes a key.
function writeAll(storage, values) {
  const put = (key, text) => (text === null ? storage.removeItem(key) : storage.setItem(key, text));
  const growth = ({ text, old }) => (text?.length ?? 0) - (old?.length ?? 0);
  const changes = Object.entries(values)
    .map(([key, text]) => ({ key, text, old: storage.getItem(key) }))
    .sort((a, b) => growth(a) - growth(b));
  const done = [];
  try {
    for (const change of changes) {
      put(change.key, change.text);
      done.unshift(change);
    }
  } catch (error) {
    for (const { key, old } of done) put(key, old);
    throw error;
  }
}

const succeeds = (action) => attempt(() => (action(), true), false);

// Each of the two writers tries one version of the tables once, and says whether it is up to date.
function writeTab({ version, view, text, earlier, tooLarge }) {
  if (page.inTab?.version !== version) {
    const values = () => ({ [TAB]: text + view, [EARLIER]: JSON.stringify(earlier) });
    const kept = !tooLarge && succeeds(() => writeAll(sessionStorage, values()));
    page.inTab = { version, kept };
  }
  if (page.inTab.kept && succeeds(() => sessionStorage.setItem(TAB_VIEW, view))) return true;
  attempt(() => sessionStorage.removeItem(TAB_VIEW));
  return false;
}

// Each tab writes only its own entry, and writes it again if a new tab has taken it over.
function writeEntry({ version, view, text, earlier, hasTables, tooLarge }) {
  if (!remembering()) return true;
  if (page.latest !== version + view) [page.latest, page.changed] = [version + view, Date.now()];
  const { entry, changed } = page;
  const isEmpty = !tooLarge && !hasTables && !earlier.length;
  const wasTaken = page.inEntry?.kept && !isEmpty && !localKeys(entry).length;
  if (page.inEntry?.version !== version || wasTaken) {
    const write = () => {
      const values = {};
      for (const key of [...page.taken, entry]) values[key] = values[viewKey(key)] = null;
      const texts = hasTables ? [text + view, ...earlier] : earlier;
      if (!isEmpty) values[entry] = JSON.stringify({ changed, texts });
      writeAll(localStorage, values);
      page.taken = [];
    };
    page.inEntry = { version, kept: !tooLarge && succeeds(write) };
    if (page.inEntry.kept) attempt(() => sessionStorage.setItem(ENTRY, entry));
    else for (const key of page.taken) localStorage.removeItem(viewKey(key));
  }
  if (page.inEntry.kept && isEmpty) return true;
  const latest = JSON.stringify({ changed, view: hasTables ? view : "" });
  if (page.inEntry.kept && succeeds(() => localStorage.setItem(viewKey(entry), latest))) return true;
  localStorage.removeItem(viewKey(entry));
  return false;
}

// After a lost session the page itself has the last copy, even if storage is full or blocked.
function held() {
  if (!page.work) return look();
  const { text, view, earlier } = page.work;
  return { texts: [text + view, ...earlier], behind: page.isBehind, resumed: true };
}

export default function ({ data, setTriggerValue }) {
  const facts = () => ({ remember: remembering(), failed: page.failed, framed: top !== window });
  const tell = (news) => setTriggerValue("news", { session: data.session, ...facts(), ...news });

  const obeyed = succeeds(() => obey(data.order));
  forgetUnlessRemembering();
  window.onstorage = forgetUnlessRemembering;

  if (data.work) page.received = { ...data.work, version: data.version };
  if (page.received?.version !== data.version) return tell({ missed: true });
  const work = { ...page.received, view: data.view };

  // Nothing is written for a session until it has heard of all that would be overwritten.
  if (!data.heard && page.session !== data.session) {
    const found = held();
    const differs = found.behind || found.texts.some((text) => text !== work.text + work.view);
    const lostUpload = page.uploadingAt === location.pathname;
    if (data.awaited || remembering() || differs || lostUpload)
      return tell({ ...found, lostUpload });
  }
  page.uploadingAt = data.uploading ? location.pathname : null;
  [page.session, page.isBehind] = [data.session, Boolean(work.tooLarge)];
  if (!work.tooLarge) page.work = work;

  function write() {
    forgetUnlessRemembering();
    page.failed = ![obeyed, writeTab(work), writeEntry(work)].every(Boolean);
    if (Object.entries(facts()).some(([name, value]) => value !== data[name])) tell({});
  }
  write();
  window.onstorage = write;
}
