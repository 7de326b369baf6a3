// Live progress, forms that are sent in place, and dropped files. Users' text is only ever set as textContent.
"use strict";
const POLL_MS = 700;
// A reload would cancel the link that was just clicked. A download looks the same, but never leaves.
const LEAVING_MS = 30000;
let isEditing = false;
let leftAt = 0;
addEventListener("beforeunload", () => (leftAt = Date.now()));

function say(id, text) {
  const place = document.getElementById(id);
  place.textContent = text || "";
  place.hidden = !text;
}

async function send(address, body) {
  const answer = await fetch(address, { method: "POST", body });
  say("refused", answer.ok || answer.status === 409 ? "" : await answer.text());
  return answer;
}

async function follow() {
  try {
    const state = await (await fetch("state")).json();
    const bar = document.querySelector("#working progress");
    bar.hidden = !state.step;
    state.progress ? ([bar.value, bar.max] = [state.progress[0] / state.progress[1], 1]) : bar.removeAttribute("value");
    const step = document.querySelector("#working span");
    if (step.textContent !== (state.step || "")) step.textContent = state.step || "";
    say("failure", state.failure);
    say("notices", state.notices.join(" "));
    // What a person is typing, or has yet to read, is not taken away.
    const isFree = !isEditing && document.getElementById("refused").hidden && Date.now() - leftAt > LEAVING_MS;
    const { follows, version } = document.body.dataset;
    if (follows && state[follows] !== version && isFree) return location.reload();
  } catch {
    say("failure", document.body.dataset.gone);
  }
  setTimeout(follow, POLL_MS);
}

document.addEventListener("input", (event) => (isEditing ||= event.target.type !== "file"));

for (const form of document.querySelectorAll("form[data-send]")) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const fields = new FormData(form);
    const body = new URLSearchParams([...fields.keys()].map((name) => [name, fields.getAll(name).filter(Boolean).join("|")]));
    if ((await send(form.getAttribute("action"), body)).ok) {
      isEditing = false;
      if (form.dataset.send === "reload") location.reload();
    }
  });
}

async function upload(files) {
  const address = document.getElementById("drop").dataset.address;
  // Sheets first, since they say where their logger files belong.
  const isSheet = (file) => /\.(xls.?|ods)$|^(specimens|frames|benda.?uji|portal)\./i.test(file.name);
  const refused = [];
  isEditing = true;
  for (const file of [...files].sort((a, b) => isSheet(b) - isSheet(a))) {
    const own = `${address}&file=${encodeURIComponent(file.name)}`;
    document.querySelector("#drop .note").textContent = `${file.name} …`;
    try {
      const answer = await send(own, file);
      if (answer.status === 409 && confirm(await answer.text())) await send(`${own}&replace`, file);
      refused.push(document.getElementById("refused").textContent && `${file.name}: ${document.getElementById("refused").textContent}`);
    } catch (error) {
      refused.push(`${file.name}: ${error.message}`);
    }
  }
  await send("run");
  say("refused", refused.filter(Boolean).join(" "));
  isEditing = false;
}

if (document.getElementById("drop")) {
  const chooser = document.querySelector("#drop input");
  // A reload would lose the files that are being chosen.
  chooser.addEventListener("click", () => (isEditing = true));
  chooser.addEventListener("cancel", () => (isEditing = false));
  chooser.addEventListener("change", () => upload(chooser.files));
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    upload(event.dataTransfer.files);
  });
}

follow();
