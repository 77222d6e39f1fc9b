// Sends each field as it is typed, and puts the parts of the answer that are marked data-live in place of the old ones.
"use strict";

const state = document.body.dataset;
const typed = new Map(); // the fields that are not sent yet
let queue = Promise.resolve();
let timer;

const offline = (is) => { document.getElementById("offline").hidden = !is; };
const inTurn = (work) => (queue = queue.then(work).then(() => offline(false), () => offline(true)));
const holdsTyping = (part) =>
  [...part.querySelectorAll("[data-keep]")].some((field) => field.value !== field.defaultValue);

async function show(answer, withMessage) {
  if (answer.status === 409) return location.reload();
  if (!answer.ok) throw new Error(answer.statusText);
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  for (const part of page.querySelectorAll("[data-live]")) {
    const old = document.getElementById(part.id);
    if (!old || (part.id === "message" && !withMessage) || old.isEqualNode(part)) continue;
    if (!withMessage && holdsTyping(old)) continue;
    const stops = (inside) => [...inside.querySelectorAll("a, button, summary")];
    const focused = stops(old).indexOf(document.activeElement);
    old.replaceWith(part);
    stops(part)[focused]?.focus({ preventScroll: true });
  }
  for (const field of document.querySelectorAll("[data-key]")) {
    field.setAttribute("aria-invalid", !!field.closest(".field").querySelector(".problem"));
  }
  return page.body.dataset;
}

function send() {
  clearTimeout(timer);
  return inTurn(async () => {
    for (const [field] of typed) {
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
  });
}

async function refresh() {
  const now = await show(await fetch(location.href, { headers: { "X-Refresh": "1" } }), false);
  if (now && now.revision === state.revision) state.pending = now.pending;
  else if (now) follow();
}

// The project changed elsewhere. A text that is being written is not thrown away for that.
function follow() {
  if (!typed.size && !holdsTyping(document)) location.reload();
}

function watch() {
  inTurn(async () => {
    if (typed.size) return;
    if (Number(state.pending)) return refresh();
    if (String(await (await fetch(state.poll)).json()) !== state.revision) follow();
  }).then(() => setTimeout(watch, Number(state.pending) && offlineIsHidden() ? 250 : 1000));
}
const offlineIsHidden = () => document.getElementById("offline").hidden;

document.addEventListener("input", ({ target }) => {
  if (target.dataset.key) {
    typed.set(target, true);
    state.busy = "";
    clearTimeout(timer);
    timer = setTimeout(send, 200);
  } else if (target.form && "search" in target.form.dataset) {
    history.replaceState(null, "", "?" + new URLSearchParams(new FormData(target.form)));
    clearTimeout(timer);
    timer = setTimeout(() => inTurn(refresh), 150);
  }
});

document.addEventListener("change", ({ target }) => {
  if ("submit" in target.dataset) target.form.requestSubmit();
  if (target.dataset.append && target.value) {
    const field = document.getElementById(target.dataset.append);
    field.value = [field.value.trim(), target.value].filter(Boolean).join(" + ");
    target.value = "";
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
});

// What is typed is sent before a link or a button leaves the page.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  event.preventDefault();
  const action = event.submitter?.getAttribute("formaction") || form.getAttribute("action");
  await send();
  if (form.getAttribute("id") === "fields" || "leaving" in state) return;
  state.leaving = "";
  form.elements.revision.value = state.revision;
  form.setAttribute("action", action);
  if (!form.isConnected) document.body.append(Object.assign(form, { hidden: true }));
  HTMLFormElement.prototype.submit.call(form);
  queue = new Promise(() => {}); // nothing more is asked for this page
});

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]");
  if (!link || !typed.size) return;
  event.preventDefault();
  await send();
  location.assign(link.getAttribute("href"));
});

addEventListener("pageshow", (event) => event.persisted && location.reload());
document.querySelector(":target")?.closest("details")?.setAttribute("open", "");
watch();
