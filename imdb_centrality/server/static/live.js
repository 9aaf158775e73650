
// Changing the question without a reload. The server renders all that is shown, and every page works
// without this.
//
// A form or a link with `data-live` changes only its own parameters, and does so in the question
// that was last asked, so no action undoes one that is still unanswered. The answer is merged into
// the page node by node, so focus and scroll survive it, and so does any field that has been edited.

const [POLL_PAUSE_MS, YEAR_PAUSE_MS] = [300, 120];
const CARRIED = document.body.dataset.carried.split(" "); // What every link keeps.
const SEVERAL = "with"; // Its values are added and removed one by one.

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const inAddressBar = () => location.pathname + location.search;
const shownQuestion = () => new URL($("page").dataset.address, location);

let unanswered = null; // The URL of the question that was last asked, until its answer is shown.
let [shownAddress, followedAddress] = [inAddressBar(), inAddressBar()];
let latest = new AbortController(); // Aborting a request also stops its work on the server.
const edited = new Set(); // The fields that the visitor has changed, and has not yet sent.

function say(text, isFault = false) {
  $("status").textContent = text;
  $("status").classList.toggle("aside", isFault);
}

// Asking

// Show the page at an address, and ask for it again while any part of it is unfinished.
async function load(address, { isNew = false, delay = 0 } = {}) {
  latest.abort();
  const { signal } = (latest = new AbortController());
  document.body.classList.toggle("loading", address !== shownAddress);
  if (delay) await pause(delay);
  if (isNew && !signal.aborted && address !== inAddressBar()) history.pushState(null, "", address);
  followedAddress = inAddressBar();
  while (!signal.aborted) {
    const page = await fetchPage(address, signal);
    if (signal.aborted) return;
    document.body.classList.remove("loading");
    if (!page) return;
    show(page, address);
    if (!document.querySelector("[data-busy]")) return say(page.title);
    await pause(POLL_PAUSE_MS);
  }
}

// It is null if there is no answer. The page then stays as it is, with a word on why.
async function fetchPage(address, signal) {
  let fault = "The server does not answer. Start it, and reload this page.";
  try {
    const text = await (await fetch(address, { signal })).text();
    const page = new DOMParser().parseFromString(text, "text/html");
    if (page.getElementById("refusal")) fault = page.getElementById("refusal").textContent;
    else if (page.getElementById("page")) return page;
  } catch {
    // The fault above stands.
  }
  if (!signal.aborted) say(fault, true);
  return null;
}

function show(page, address) {
  [unanswered, shownAddress, document.title] = [null, address, page.title];
  const focused = lineage(document.activeElement);
  holdingStill(() => merge($("page"), page.getElementById("page")));
  // A link that has done its work may be gone, or be no link now. The focus stays as near as it can.
  if (focused[0] !== document.body && !(focused[0].isConnected && focused[0].matches("a[href], :not(a)"))) {
    filled(focused.find((node) => node.isConnected), { tabindex: -1 }, []).focus({ preventScroll: true });
  }
  if ($("status").classList.contains("aside")) say("");
  enhance();
}

// Ask the last question again, with these parameters as they are in `source`.
function change(names, source, delay) {
  const shown = shownQuestion().searchParams;
  const { pathname, searchParams: query } = (unanswered ??= shownQuestion());
  for (const name of names) {
    let values = source.getAll(name);
    if (name === SEVERAL) {
      const wasShown = (value) => shown.getAll(name).includes(value);
      const kept = query.getAll(name).filter((value) => values.includes(value) || !wasShown(value));
      values = [...kept, ...values.filter((value) => !wasShown(value))];
    } else if (name === "page" && values.length) {
      const turned = values[0] - (shown.get(name) ?? 1); // Next and Previous add up.
      values = [Math.max(Number(query.get(name) ?? 1) + turned, 1)];
    }
    setAll(query, name, new Set(values));
  }
  if (names.includes("year")) showYear(query.get("year"));
  load(addressOf(pathname, query), { isNew: true, delay });
}

// The next step then starts from this year, whether or not its answer has come.
function showYear(year) {
  if (!year || !$("year")) return;
  if ($("year").value !== year) $("year").value = year;
  $("slider").value = year;
  for (const id of ["year", "slider"]) edited.delete($(id));
}

function setAll(query, name, values) {
  query.delete(name);
  for (const value of values) query.append(name, value);
}

const addressOf = (path, query) => (`${query}` ? `${path}?${query}` : path);

// A link to another page was made for the question that is shown, which may have been changed since.
// If it keeps the people who are compared, `rivalsAs` is its parameter for them, or for the first.
function leaveFor(path, query, rivalsAs) {
  const shown = shownQuestion().searchParams;
  const own = path === unanswered?.pathname ? unanswered.searchParams.keys() : [];
  for (const name of unanswered ? new Set([...CARRIED, ...own]) : []) {
    if (`${query.getAll(name)}` === `${shown.getAll(name)}`) setAll(query, name, unanswered.searchParams.getAll(name));
  }
  if (rivalsAs) {
    const rivals = unanswered.searchParams.getAll(SEVERAL);
    setAll(query, rivalsAs, rivalsAs === SEVERAL ? rivals : rivals.slice(0, 1));
  }
  location.assign(addressOf(path, query));
}

// A form's parameters, with no empty fields, and with the id of each person who was chosen.
function queryOf(form) {
  const query = new URLSearchParams();
  for (const { name, value, type, checked, dataset } of form.elements) {
    if (name && value && (type !== "checkbox" || checked)) query.append(name, dataset.id ?? value);
  }
  return query;
}

// Only what was edited is sent, since the other fields may be of a question that has been changed
// meanwhile. `data-live` on a form lists the parameters that it resets.
function send(form) {
  if (!("live" in form.dataset)) return leaveFor(form.getAttribute("action"), queryOf(form));
  const fields = [...form.elements].filter((field) => edited.has(field) || field.hasAttribute("aria-invalid"));
  const names = [...fields.map(({ name }) => name), ...form.dataset.live.split(" ")];
  change([...new Set(names)].filter(Boolean), queryOf(form));
  for (const field of fields) {
    edited.delete(field);
    if (field.name !== SEVERAL) continue;
    field.value = ""; // It is ready for the next name.
    delete field.dataset.id;
  }
}

// The pause spares the server and the history a question for each year that a held key passes.
const sendYear = (year) => change(["year", "page"], new URLSearchParams({ year }), YEAR_PAUSE_MS);

// Merging an answer into the page

function merge(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
  } else if (fresh.hasAttribute("data-awaited") && old.childElementCount) {
    old.classList.add("stale"); // The earlier answer holds the place until the new one comes.
  } else if (old.matches("input:not([type=hidden]), select")) {
    mergeField(old, fresh);
  } else if (!old.matches(".suggestions")) {
    if (old.matches("details[open]")) fresh.open = true;
    if (old.matches(":focus[tabindex='-1']:not([href])") && !fresh.href) fresh.tabIndex = -1;
    mergeAttributes(old, fresh, [...old.getAttributeNames(), ...fresh.getAttributeNames()]);
    mergeChildren(old, fresh);
  }
}

function mergeAttributes(old, fresh, names) {
  for (const name of names) {
    const value = fresh.getAttribute(name);
    if (value === null) old.removeAttribute(name);
    else if (value !== old.getAttribute(name)) old.setAttribute(name, value);
  }
}

function mergeField(old, fresh) {
  const { value, checked } = fresh;
  mergeAttributes(old, fresh, ["aria-invalid", "aria-describedby", "min", "max"]);
  if (edited.has(old)) return;
  mergeAttributes(old, fresh, ["data-id"]);
  mergeChildren(old, fresh);
  if (old.value !== value) old.value = value;
  old.checked = checked;
}

// Children are matched by id, or else by position. None is moved, as that would take its focus.
function mergeChildren(old, fresh) {
  const children = [...fresh.childNodes];
  const ids = new Set(children.map(({ id }) => id));
  for (const child of [...old.children]) if (child.id && !ids.has(child.id)) child.remove();
  let next = old.firstChild;
  const removeUpTo = (stop) => {
    while (next !== stop) {
      const gone = next;
      next = next.nextSibling;
      gone.remove();
    }
  };
  for (const child of children) {
    let match = next;
    while (child.id && match && match.id !== child.id) match = match.nextSibling;
    if (match?.nodeName === child.nodeName && match.id === child.id) {
      removeUpTo(match);
      merge(match, child);
      next = match.nextSibling;
    } else {
      old.insertBefore(child, next);
    }
  }
  removeUpTo(null);
}

// Events

addEventListener("submit", (event) => {
  event.preventDefault();
  send(event.target);
});

addEventListener("click", (event) => {
  const link = event.target.closest?.("a[href]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  const { origin, pathname, searchParams, hash } = new URL(link.getAttribute("href"), location);
  if (link.dataset.step) {
    const { min, max, value } = $("slider");
    sendYear(Math.max(min, Math.min(Number(value) + Number(link.dataset.step), max)));
  } else if (link.dataset.live) {
    const names = link.dataset.live.split(" ");
    // The link takes the place of what was typed for it, but a name that is being added is another.
    const isReplaced = (field) => field.name !== SEVERAL || field.hasAttribute("aria-invalid");
    for (const field of edited) if (names.includes(field.name) && isReplaced(field)) edited.delete(field);
    change(names, searchParams);
  } else if (unanswered && origin === location.origin && !hash && !link.closest(".downloads")) {
    leaveFor(pathname, searchParams, link.dataset.rivalsAs);
  } else {
    return;
  }
  event.preventDefault();
});

addEventListener("input", ({ target }) => {
  edited.add(target);
  if (target.id === "slider") {
    $("year").value = target.value;
    edited.add($("year"));
  } else if (target.id === "year" && /^\d{4}$/.test(target.value)) {
    sendYear(target.value);
  }
});

addEventListener("focusin", ({ target }) => {
  if (target.id === "year") target.select();
});

addEventListener("change", ({ target }) => {
  if (target.id === "slider") sendYear(target.value);
});

// After Back or Forward, the address alone decides what the page and its fields show.
function followAddress() {
  if (inAddressBar() === followedAddress) return; // It was a link within the page.
  edited.clear();
  unanswered = new URL(location);
  showYear(unanswered.searchParams.get("year"));
  load(inAddressBar());
}
addEventListener("popstate", followAddress);
// The page may come from the browser's cache, as it was when the visitor left.
addEventListener("pageshow", () => {
  if (unanswered || document.querySelector("[data-busy]")) load(inAddressBar(), { delay: POLL_PAUSE_MS });
});
