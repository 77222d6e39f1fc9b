// Sends each field as it is typed, and puts the parts of the answer that are marked data-live in place of the old ones.
"use strict";

const state = document.body.dataset;
const typed = new Set(); // the fields that are not sent yet
const begun = new Map(); // the boxes with a reason in them, by id, so that they outlast a new answer
let queue = Promise.resolve();
let timer;

function setOffline(is) {
  document.getElementById("offline").hidden = !is;
  document.body.toggleAttribute("data-offline", is);
}
const inTurn = (work) => (queue = queue.then(work).then(() => setOffline(false), () => setOffline(true)));
const unsent = () => [...document.querySelectorAll("[data-keep]")].filter((box) => box.value !== box.defaultValue);

async function show(answer, withMessage) {
  if (answer.status === 409) return leave(() => location.reload());
  if (!answer.ok) throw new Error(answer.statusText);
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  for (const box of unsent().map((text) => text.closest("details")).filter(Boolean)) begun.set(box.id, box);
  for (const part of page.querySelectorAll("[data-live]")) {
    const old = document.getElementById(part.id);
    if (!old || (part.id === "message" && !withMessage) || old.isEqualNode(part)) continue;
    const stops = (inside) => [...inside.querySelectorAll("a, button, summary, input, textarea")];
    const focused = stops(old).indexOf(document.activeElement);
    old.replaceWith(part);
    for (const box of part.querySelectorAll("details[id]")) box.replaceWith(begun.get(box.id) ?? box);
    stops(part)[focused]?.focus({ preventScroll: true });
  }
  for (const field of document.querySelectorAll("[data-key]")) {
    field.setAttribute("aria-invalid", !!field.closest(".field").querySelector(".problem"));
  }
  return page.body.dataset;
}

async function send() {
  for (const field of typed) {
    const body = new URLSearchParams(new FormData(field.form));
    const text = field.value;
    body.set("revision", state.revision);
    body.set("key", field.dataset.key);
    body.set("text", text);
    const answer = await fetch(field.form.getAttribute("action"), { method: "POST", body, headers: { "X-Live": "1" } });
    Object.assign(state, await show(answer, true));
    if (field.value === text) typed.delete(field);
  }
  if (!typed.size) delete state.busy;
}

async function refresh() {
  const now = await show(await fetch(location.href, { headers: { "X-Refresh": "1" } }), false);
  if (now?.revision === state.revision) state.pending = now.pending;
  else follow();
}

// The project changed elsewhere. A text that is being written is not thrown away for that.
function follow() {
  if (!typed.size && !unsent().length) return location.reload();
  document.getElementById("stale").hidden = typed.size > 0;
  document.body.toggleAttribute("data-stale", !typed.size);
}

async function poll() {
  if (typed.size) return send();
  if (Number(state.pending)) return refresh();
  if (String(await (await fetch(state.poll)).json()) !== state.revision) follow();
}

function watch() {
  inTurn(poll).then(() => setTimeout(watch, Number(state.pending) && !("offline" in state) ? 250 : 1000));
}

function leave(go) {
  state.leaving = "";
  go();
  return new Promise(() => {}); // nothing more is asked for this page
}

document.addEventListener("input", ({ target }) => {
  // An answer never stands under another question than its own.
  if (target.form?.dataset.answer) document.getElementById(target.form.dataset.answer).hidden = true;
  const isSearch = target.form && "search" in target.form.dataset;
  if (!target.dataset.key && !isSearch) return;
  if (isSearch) history.replaceState(null, "", "?" + new URLSearchParams(new FormData(target.form)));
  else typed.add(target);
  if (!isSearch) state.busy = "";
  clearTimeout(timer);
  timer = setTimeout(() => inTurn(isSearch ? refresh : send), 200);
});

document.addEventListener("change", ({ target }) => {
  if ("submit" in target.dataset) target.form.requestSubmit();
  if (target.dataset.append && target.value) {
    const field = document.getElementById(target.dataset.append);
    field.value = [field.value.trim(), target.value].filter(Boolean).join(target.dataset.joiner ?? " + ");
    target.value = "";
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
});

// What is typed is sent before a link or a button leaves the page.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  event.preventDefault();
  const action = event.submitter?.getAttribute("formaction") || form.getAttribute("action");
  inTurn(async () => {
    await send();
    if (form.getAttribute("id") === "fields") return;
    if (unsent().some((box) => box.form !== form) && !confirm("A text that you began is not taken yet. Drop it?")) return;
    if (unsent().some((box) => box.form === form)) await poll();
    if ("stale" in state && unsent().some((box) => box.form === form)) return;
    form.elements.revision.value = state.revision;
    form.setAttribute("action", action);
    if (!form.isConnected) document.body.append(Object.assign(form, { hidden: true }));
    return leave(() => HTMLFormElement.prototype.submit.call(form));
  });
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || !typed.size) return;
  event.preventDefault();
  inTurn(() => send().then(() => location.assign(link.getAttribute("href"))));
});

addEventListener("beforeunload", (event) => {
  if (!("leaving" in state) && (typed.size || unsent().length)) event.preventDefault();
});
addEventListener("pageshow", (event) => event.persisted && location.reload());
document.querySelector(":target")?.closest("details")?.setAttribute("open", "");
watch();
