// Finding people, following their lines and stepping through the years. All that is shown follows
// from `state`, which the address holds too.
const data = JSON.parse($("data").textContent);
const { depth, scope, colours, snapshots } = data;
const [FEW, MOST_MATCHES, ROOM_FOR_NAMES, LONGEST_LABEL, PINNED_MS] = [10, 8, 600, 22, 5000];

const people = data.names.map((name) => {
  return { name, words: wordsOf(name), ranks: [], estimated: [], best: null };
});
const listed = snapshots.flatMap(({ rows }, at) => rows.map(([number, rank]) => [number, at, rank]));
for (const [number, at, rank, isEstimate] of [...listed, ...data.others]) {
  const person = people[number];
  [person.ranks[at], person.estimated[at]] = [rank, isEstimate];
  if (!person.best || rank < person.ranks[person.best.at]) person.best = { at };
}

// `followed` maps each person to a colour.
const state = { at: 0, followed: new Map(), all: false };

const byColour = () => [...state.followed].sort(([, a], [, b]) => a - b);

function ordinal(number) {
  const teens = number % 100 > 10 && number % 100 < 14;
  return number.toLocaleString("en") + ((!teens && ["th", "st", "nd", "rd"][number % 10]) || "th");
}

const rankOf = ({ ranks, estimated }, at) =>
  `${estimated[at] ? "about " : ""}${ordinal(ranks[at])} in ${snapshots[at].year}`;

// The page has every rank of those whom the report follows, and only the high ranks of others.
const isWhollyKnown = (person) => data.followed.some((number) => people[number] === person);
const never = (person) => (isWhollyKnown(person) ? "never ranked here" : `never ${scope}`);

const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS($("lines").namespaceURI, tag), attributes, children);

function button(attributes, onclick, ...children) {
  return Object.assign(html("button", { type: "button", ...attributes }, ...children), { onclick });
}

function key(person) {
  if (!state.followed.has(person)) return "";
  return html("span", { class: `key c${state.followed.get(person)}`, "aria-hidden": true });
}

function say(text) {
  holdingStill(() => ($("status").textContent = text));
}

// A refusal must be seen from anywhere in the table, so for a while it stays on the screen.
let unpinning;
function pinStatus() {
  $("status").classList.add("pinned");
  clearTimeout(unpinning);
  unpinning = setTimeout(() => $("status").classList.remove("pinned"), PINNED_MS);
}

// It returns what happened, in words.
function follow(person) {
  const taken = new Set(state.followed.values());
  const colour = state.followed.get(person) ?? [...Array(colours).keys()].find((free) => !taken.has(free));
  if (colour === undefined) {
    pinStatus();
    return `The chart has only ${colours} colours. To follow ${person.name}, stop following someone else.`;
  }
  state.followed.set(person, colour);
  return `Following ${person.name}, at best ${rankOf(person, person.best.at)}.`;
}

function toggle(person) {
  say(state.followed.delete(person) ? `No longer following ${person.name}.` : follow(person));
  change();
}

function step(at) {
  state.at = Math.max(0, Math.min(at, snapshots.length - 1));
  change();
}

function search() {
  const { found, areGuesses } = matching(people, $("name").value);
  const isEmpty = !wordsOf($("name").value).length;
  const choices = found.slice(0, MOST_MATCHES).map((person) => {
    const best = html("small", {}, person.best ? rankOf(person, person.best.at) : never(person));
    return button({}, () => choose(person), `${person.name} `, best);
  });
  $("matches").replaceChildren(...choices);
  const isMissing = !isEmpty && (areGuesses || !found.length);
  $("how").hidden = !isMissing;
  if (isMissing) {
    const first = found.length ? `Did you mean ${found[0].name}?` : "Nobody of that name is here.";
    say(`${first} This page has only those whom the report names or who were ever ${scope}.`);
  } else if (found.length > choices.length) {
    say(`The best ${choices.length} of ${found.length} matches. Type more of the name for the others.`);
  } else {
    say(isEmpty ? "" : `${found.length === 1 ? "1 match" : `${found.length} matches`}, with the best rank. Enter takes the first.`);
  }
}

// The matches stay where they are, so that a second tap presses the same one.
function choose(person) {
  $("how").hidden = Boolean(person.best);
  say(person.best ? follow(person) : `${person.name} is named in the report, but was ${never(person)}.`);
  change();
}

function showFollowed() {
  const { year, tied } = snapshots[state.at];
  const chips = byColour().map(([person]) => {
    const absence = isWhollyKnown(person) ? "unranked" : tied ? "not listed" : `not in the top ${depth}`;
    const place = person.ranks[state.at] ? rankOf(person, state.at) : `${absence} in ${year}`;
    const drop = () => {
      toggle(person);
      ($("followed").firstChild ?? $("more")).focus({ preventScroll: true });
    };
    const cross = html("span", { role: "img", "aria-label": "Stop following" }, " ×");
    const rankNote = html("small", {}, place);
    return button({}, drop, key(person), `${person.name} `, rankNote, cross);
  });
  $("followed").replaceChildren(...chips);
}

function showLines() {
  const width = $("lines").clientWidth;
  const lowest = Math.max(depth, ...[...state.followed.keys()].flatMap(({ ranks }) => ranks.flat()));
  const left = 20 + 8 * lowest.toLocaleString("en").length;
  // Names stand in the margin, where they cover no line. Without it, the chips below are the key.
  const hasNames = width >= ROOM_FOR_NAMES;
  const [right, top, bottom] = [width - (hasNames ? 8 * LONGEST_LABEL : 18), 30, hasNames ? 270 : 210];
  const [first, last] = [snapshots[0].year, snapshots.at(-1).year];
  const x = (year) => left + (right - left) * (last > first ? (year - first) / (last - first) : 0.5);
  const y = (rank) => top + ((bottom - top) * Math.log(rank)) / Math.log(lowest);
  const text = (x, y, style, words) => svg("text", { x, y: y + 4, class: style }, words);
  const path = (d, style) => svg("path", { d, class: style });

  const parts = [];
  const powers = [0, 1, 2, 3, 4, 5, 6, 7].map((power) => 10 ** power);
  const ticks = powers.flatMap((power) => (lowest < 1000 ? [power, 2 * power, 5 * power] : power));
  for (const rank of ticks.filter((tick) => tick <= lowest)) {
    parts.push(path(`M${left - 6},${y(rank)}H${right + 6}`, "grid"));
    parts.push(text(left - 12, y(rank), "faint end", rank.toLocaleString("en")));
  }
  const every = [1, 2, 5, 10, 20, 50].find((years) => x(first + years) - x(first) >= 44) ?? 100;
  for (let year = Math.ceil(first / every) * every; year <= last; year += every) {
    parts.push(text(x(year), bottom + 18, "faint middle", year));
  }
  const { year } = snapshots[state.at];
  parts.push(path(`M${x(year)},${top - 12}V${bottom}`, "line dashed faint"));
  parts.push(text(x(year), 6, "bold middle", year));

  const labels = [];
  for (const [{ name, ranks, estimated }, colour] of byColour()) {
    const point = (at) => `${x(snapshots[at].year)},${y(ranks[at])}`;
    const steps = ranks.map((_, at) => (ranks[at - 1] ? "L" : "M") + point(at));
    parts.push(path(steps.join(""), `line c${colour}`));
    ranks.forEach((rank, at) => {
      const alone = !ranks[at - 1] && !ranks[at + 1];
      const r = at === state.at ? 5 : alone || snapshots.length * 12 < width ? 3 : 0;
      const [cx, cy] = [x(snapshots[at].year), y(rank)];
      if (r) parts.push(svg("circle", { cx, cy, r, class: `${estimated[at] ? "hollow" : "mark"} c${colour}` }));
    });
    const short = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    if (hasNames) labels.push({ short, colour, y: y(ranks.at(-1)) });
  }
  // Each name is as near as the others allow to the height at which its line ends.
  let taken = -Infinity;
  labels.sort((a, b) => a.y - b.y).forEach((label, place) => {
    taken = Math.min(Math.max(label.y, taken + 16), bottom - 16 * (labels.length - 1 - place));
    parts.push(text(right + 12, taken, `bold c${label.colour}`, label.short));
  });
  $("lines").setAttribute("height", bottom + 30);
  $("lines").replaceChildren(...parts);
  $("lines").onclick = ({ clientX }) => {
    const across = clientX - $("lines").getBoundingClientRect().left;
    const gaps = snapshots.map(({ year }) => Math.abs(x(year) - across));
    step(gaps.indexOf(Math.min(...gaps)));
  };
}

function showBoard() {
  const { caption, rows, tied } = snapshots[state.at];
  const shown = state.all ? rows : rows.slice(0, FEW);
  const lines = shown.map(([number, rank, score, move]) => {
    const person = people[number];
    const press = () => {
      toggle(person);
      $(`person-${number}`).focus({ preventScroll: true });
    };
    const attributes = { id: `person-${number}`, "aria-pressed": state.followed.has(person) };
    const name = html("td", {}, button(attributes, press, key(person), person.name));
    const figure = (value) => html("td", { class: "r" }, value);
    return html("tr", {}, figure(rank), name, figure(move), figure(score.toFixed(4)));
  });
  $("board").tBodies[0].replaceChildren(...lines);
  if ($("board").caption.textContent !== caption) $("board").caption.textContent = caption;
  $("more").hidden = rows.length <= FEW;
  $("more").textContent = state.all ? `Show the first ${FEW}` : `Show all ${rows.length}`;
  $("more").setAttribute("aria-expanded", state.all);
  const isTied = ([, rank]) => rank === shown.at(-1)[1];
  const more = rows.slice(shown.length).filter(isTied).length + (isTied(rows.at(-1)) ? tied : 0);
  $("tied").textContent = more ? `${more.toLocaleString("en")} more ${more === 1 ? "ties" : "tie"} with the last.` : "";
}

function show() {
  $("year").value = $("snapshot").selectedIndex = state.at;
  $("year").setAttribute("aria-valuetext", snapshots[state.at].year);
  $("earlier").setAttribute("aria-disabled", state.at === 0);
  $("later").setAttribute("aria-disabled", state.at === snapshots.length - 1);
  holdingStill(() => {
    showFollowed();
    showLines();
    showBoard();
  });
}

// The address names people by their labels, which still hold when the report is made again.
// They stand in the order of their colours, with an empty name for one that is free.
function change() {
  show();
  const query = new URLSearchParams({ year: snapshots[state.at].year });
  const names = [""];
  for (const [{ name }, colour] of state.followed) names[colour] = name;
  for (const name of names) query.append("who", name ?? "");
  if (state.all) query.set("all", "true");
  try {
    history.replaceState(null, "", `?${query}#explorer`);
  } catch {
    // A preview, as in a mail program, may not let the address change.
  }
}

// What the page does not have is said, and the address stays as it is until the visitor acts.
function readAddress() {
  const [query, faults] = [new URLSearchParams(location.search.replaceAll("&amp;", "&")), []];
  const year = Number(query.get("year")) || data.start.year;
  const gaps = snapshots.map((snapshot) => Math.abs(snapshot.year - year));
  state.at = gaps.indexOf(Math.min(...gaps));
  if (query.get("year") && query.get("year") !== `${snapshots[state.at].year}`) {
    faults.push(`There is no snapshot of ${query.get("year")}, so this is ${snapshots[state.at].year}.`);
  }
  state.all = query.has("all");
  state.followed.clear();
  const names = query.has("who") ? query.getAll("who") : data.start.people.map((number) => people[number].name);
  names.forEach((name, colour) => {
    const person = people.find((other) => other.name === name) ?? people.find(({ words }) => `${words}` === `${wordsOf(name)}`);
    if (!name) return;
    if (!person?.best) faults.push(`This page has no ranks of “${name}”.`);
    else if (colour >= colours) faults.push(`${name} is left out, as the chart has only ${colours} colours.`);
    else state.followed.set(person, colour);
  });
  say(faults.join(" "));
  show();
  return query.has("year") || query.has("who");
}

$("name").oninput = search;
$("search").onsubmit = (event) => {
  event.preventDefault();
  $("matches").firstChild?.click();
  $("name").select(); // The next name replaces this one.
};
$("year").max = snapshots.length - 1;
// Browsers limit how often the address may change, so it waits until the slider is let go.
$("year").oninput = () => {
  state.at = Number($("year").value);
  show();
};
$("year").onchange = change;
$("snapshot").append(...snapshots.map(({ year }) => html("option", {}, year)));
$("snapshot").onchange = () => step($("snapshot").selectedIndex);
$("earlier").onclick = () => step(state.at - 1);
$("later").onclick = () => step(state.at + 1);
$("more").onclick = () => {
  state.all = !state.all;
  change();
};
addEventListener("resize", showLines);
addEventListener("popstate", readAddress);

$("stepper").hidden = snapshots.length === 1;
$("lines").toggleAttribute("hidden", snapshots.length === 1);
$("explorer").hidden = $("to-explorer").hidden = false;
if (readAddress() && !location.hash) $("explorer").scrollIntoView();
