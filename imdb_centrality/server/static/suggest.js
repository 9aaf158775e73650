
// Suggestions in the name boxes, as ARIA's combobox.

const [SUGGESTED, TYPING_PAUSE_MS] = [8, 80];

function suggestIn(box) {
  const list = $(`${box.id}-list`);
  let [people, active, asking] = [[], -1, new AbortController()];
  filled(box, { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id }, []);

  // One more is asked for than is shown, which tells whether the list is cut.
  function offer(found) {
    people = found.slice(0, SUGGESTED);
    list.replaceChildren(...people.map(option));
    list.hidden = !people.length;
    list.dataset.more = found.length > SUGGESTED ? "More names match. Type on, or press Enter to count and list them." : "";
    box.setAttribute("aria-expanded", people.length > 0);
    activate(-1);
  }

  function option(person, index) {
    const { name, films, first_year: first, last_year: last, known_for: knownFor } = person;
    const career = `${films} ${films === 1 ? "film" : "films"}, ${first}${last > first ? `–${last}` : ""}`;
    const facts = html("small", {}, `${career}: ${knownFor}`);
    const item = html("li", { id: `${list.id}-${index}`, role: "option" }, name, facts);
    item.onclick = () => choose(person);
    return item;
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === index));
    if (index < 0) box.removeAttribute("aria-activedescendant");
    else box.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function close() {
    asking.abort();
    offer([]);
  }

  function choose({ id, name }) {
    close();
    box.value = name;
    edited.add(box);
    box.dataset.id = id === name ? `id:${id}` : id; // A bare name may fit other spellings too.
    const empty = [...box.form.querySelectorAll("[data-suggest]")].find(({ value }) => !value);
    if (empty) empty.focus();
    else send(box.form);
  }

  box.oninput = async () => {
    delete box.dataset.id;
    asking.abort();
    const { signal } = (asking = new AbortController());
    if (!box.value.trim()) return offer([]);
    await pause(TYPING_PAUSE_MS);
    try {
      const query = new URLSearchParams({ text: box.value, limit: SUGGESTED + 1 });
      const response = await fetch(`${box.dataset.suggest}?${query}`, { signal });
      offer(response.ok ? await response.json() : []);
      say(people.length ? `${people.length} suggested. ${list.dataset.more}` : "No name is like that.");
    } catch {
      // Further typing aborted the request, or the server is gone, which submitting will report.
    }
  };
  list.onmousedown = (event) => event.preventDefault(); // The box keeps the focus.
  box.onblur = close;
  box.form.addEventListener("submit", close);
  box.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!people.length || event.isComposing) return;
    if (step) activate(((step < 0 ? Math.max(active, 0) : active) + step + people.length) % people.length);
    else if (event.key === "Enter" && active >= 0) choose(people[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  };
  offer([]);
}

// For the page as it loads, and for whatever an answer has added to it.
function enhance() {
  document.querySelectorAll("[data-suggest]:not([role])").forEach(suggestIn);
}

enhance();
