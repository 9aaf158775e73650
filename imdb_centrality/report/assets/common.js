// What the explorer and the server's pages share: changing a page without disturbing its visitor.
"use strict";

const $ = (id) => document.getElementById(id);

// Children that are strings become text nodes, so a name is never read as markup.
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);

const CONTROLS = "a, button, input, label, select, summary, [role=option]";
const [DOUBLE_TAP_MS, DOUBLE_TAP_PIXELS] = [350, 16];

let pointer = null; // Its latest event, or null while the visitor uses the keys.
for (const type of ["pointermove", "pointerdown"]) addEventListener(type, (event) => (pointer = event));
addEventListener("keydown", () => (pointer = null));

// The control under the pointer, or else the one with the focus, or else what tops the screen.
function whatIsAttendedTo() {
  const pointed = pointer && document.elementFromPoint(pointer.clientX, pointer.clientY)?.closest(CONTROLS);
  const focused = document.activeElement.closest(CONTROLS);
  const top = focused?.getBoundingClientRect().top;
  return pointed ?? (top >= 0 && top < innerHeight ? focused : document.elementFromPoint(innerWidth / 2, 0));
}

const lineage = (node) => (node ? [node, ...lineage(node.parentElement)] : []);

// Make a change, and scroll so that this stays where it was. If it goes, its nearest ancestor stays.
function holdingStill(change) {
  const anchors = lineage(whatIsAttendedTo()).map((node) => [node, node.getBoundingClientRect().top]);
  // A page that got shorter could not be scrolled as far.
  const keepRoom = (more) => (document.body.style.minHeight = `${scrollY + innerHeight + more}px`);
  keepRoom(0);
  change();
  const [node, top] = anchors.find(([node]) => node.getClientRects().length) ?? [];
  const shift = node ? node.getBoundingClientRect().top - top : 0;
  if (Math.abs(shift) < 1) return;
  keepRoom(Math.max(shift, 0));
  scrollBy(0, shift);
}

// The second half of a double click must not press whatever has come to lie under it.
let lastClick = { control: null, event: null };
addEventListener("click", (event) => {
  const [control, last] = [event.target.closest?.(CONTROLS), lastClick.event];
  const isNear = last && Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < DOUBLE_TAP_PIXELS;
  const isDoubleTap = pointer?.pointerType === "touch" && isNear && event.timeStamp - last.timeStamp < DOUBLE_TAP_MS;
  const isOnItsLabel = [...(control?.labels ?? [])].includes(lastClick.control);
  if ((event.detail > 1 || isDoubleTap) && control !== lastClick.control && !isOnItsLabel) {
    event.preventDefault();
    event.stopPropagation();
  } else {
    lastClick = { control, event };
  }
}, { capture: true });

// Print has every table. page.css does the same without scripts, but only in newer browsers.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
